//! Whether a library's layout is compatible with its pipeline's: by definition, not by handle.

use std::collections::BTreeSet;

use crate::model::{Binding, Layout, SetLayout};
use crate::registry::join;
use crate::registry::values::{DESCRIPTOR_TYPE, SHADER_STAGE_FLAG_BITS};

/// What the library has there, and what the pipeline has. The pipeline may have more sets.
#[inline]
pub fn first_difference(library: &Layout, pipeline: &Layout) -> Option<(String, String)> {
    if library.id() == pipeline.id() {
        return None;
    }
    if library.push_constants != pipeline.push_constants {
        return Some((push_constants(library), push_constants(pipeline)));
    }
    // A null or unknown set layout is compatible with any.
    let mut sets = library
        .sets
        .iter()
        .enumerate()
        .filter_map(|(index, set)| Some((index, set.get()?)));
    sets.find_map(|(index, theirs)| {
        let Some(ours) = pipeline.sets.get(index) else {
            let count =
                |layout: &Layout| format!("a layout with setLayoutCount {}", layout.sets.len());
            return Some((count(library), count(pipeline)));
        };
        let ours = ours.get().filter(|ours| !ours.is_defined_like(theirs))?;
        Some(set_difference(index, theirs, ours))
    })
}

#[cold]
fn push_constants(layout: &Layout) -> String {
    let ranges = layout.push_constants.iter().map(|range| {
        let stages = SHADER_STAGE_FLAG_BITS.names_of(range.stages.as_raw());
        format!(
            "{} bytes at offset {} for {stages}",
            range.size, range.offset
        )
    });
    match layout.push_constants.len() {
        0 => "no push constants".to_owned(),
        _ => format!("push constants of {}", join(ranges, "; ")),
    }
}

#[cold]
fn set_difference(index: usize, theirs: &SetLayout, ours: &SetLayout) -> (String, String) {
    let occupied = |set: &SetLayout, number| {
        set.binding(number)
            .filter(|binding| binding.count > 0)
            .cloned()
    };
    let numbers: BTreeSet<_> = theirs
        .occupied_bindings()
        .chain(ours.occupied_bindings())
        .map(|it| it.number)
        .collect();
    let differing = numbers
        .into_iter()
        .find(|number| occupied(theirs, *number) != occupied(ours, *number));
    let describe = |set: &SetLayout| match differing {
        Some(number) => format!(
            "set {index}, binding {number}: {}",
            describe_binding(occupied(set, number))
        ),
        None => format!("set {index} has the flags {:#x}", set.flags.as_raw()),
    };
    (describe(theirs), describe(ours))
}

fn describe_binding(binding: Option<Binding>) -> String {
    let Some(Binding {
        number: _,
        ty,
        count,
        stages,
        flags,
        mutable_types,
        immutable_samplers,
    }) = binding
    else {
        return "nothing".to_owned();
    };
    let type_name = |ty: &ash::vk::DescriptorType| DESCRIPTOR_TYPE.name_of(ty.as_raw());
    let mut text = format!(
        "{count} × {} for {}",
        type_name(&ty),
        SHADER_STAGE_FLAG_BITS.names_of(stages.as_raw())
    );
    if !flags.is_empty() {
        text += &format!(", binding flags {:#x}", flags.as_raw());
    }
    if !mutable_types.is_empty() {
        text += &format!(
            ", mutable to {}",
            join(mutable_types.iter().map(type_name), " or ")
        );
    }
    if !immutable_samplers.is_empty() {
        let handles = immutable_samplers
            .iter()
            .take(8)
            .map(|sampler| format!("{sampler:#x}"));
        text += &format!(", immutable samplers {}", join(handles, ", "));
    }
    text
}
