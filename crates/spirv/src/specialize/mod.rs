//! From a [`Program`] to the facts of one entry point under one specialization.

mod faults;
mod layout;
mod rays;
mod resources;
mod usage;

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::program::{Access, Call, Function, Program, Use};
use crate::term::{Setting, Values};
use crate::{Declarations, EntryPoint, Shader, SpecializationFault};
use layout::{Layout, StructEnds};

pub type Settings = SmallVec<[Setting; 4]>;

/// The map entries that set a constant of this module, sorted by id.
pub fn settings<'a>(
    declared: &Declarations,
    entries: impl IntoIterator<Item = (u32, &'a [u8])>,
) -> Settings {
    let mut settings = Settings::new();
    for (id, bytes) in entries {
        if declared.spec_constants_with_id(id).is_empty() {
            continue;
        }
        let mut padded = [0; 8];
        let size = if bytes.len() > 8 { 0 } else { bytes.len() };
        let start = if cfg!(target_endian = "big") {
            8 - size
        } else {
            0
        };
        padded[start..start + size].copy_from_slice(&bytes[..size]);
        let (size, bits) = (size as u8, u64::from_ne_bytes(padded));
        settings.push(Setting { id, size, bits });
    }
    settings.sort_unstable();
    settings.dedup_by(|later, kept| {
        if later.id == kept.id && later != kept {
            (kept.size, kept.bits) = (0, 0);
        }
        later.id == kept.id
    });
    settings
}

/// What a specialization makes of a module, whichever entry point is asked for.
#[derive(Debug)]
pub struct Outcome {
    pub settings: Settings,
    values: Values,
    struct_ends: StructEnds,
    faults: Vec<SpecializationFault>,
}

impl Outcome {
    pub fn of(program: &Program, settings: &Settings) -> Self {
        let values = program.nodes.specialize(settings);
        let mut layout = Layout {
            program,
            values: &values,
            struct_ends: Cow::default(),
        };
        for &index in &program.specialized_types {
            layout.end(index, None);
        }
        Self {
            settings: settings.clone(),
            faults: faults::faults(&mut layout),
            struct_ends: layout.struct_ends.into_owned(),
            values,
        }
    }

    /// About how many bytes this keeps allocated.
    pub fn weight(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.settings[..])
            + self.values.weight()
            + self.struct_ends.capacity() * 32
            + self.faults.len() * 256
    }
}

/// The shader, and about how many bytes it keeps allocated.
pub fn shader(
    program: &Program,
    index: usize,
    entry_point: &EntryPoint,
    outcome: &Outcome,
) -> (Shader, usize) {
    let values = &outcome.values;
    let entry = &program.entries[index];
    let tree = CallTree::of(program, entry.function, values);
    let mut layout = Layout {
        program,
        values,
        struct_ends: Cow::Borrowed(&outcome.struct_ends),
    };
    let (mut rays, rays_weight) =
        rays::interface(program, entry, entry_point.model, &tree, &layout);
    rays.shader_record = resources::shader_record(&tree.uses, &mut layout);
    let push_constants = resources::push_constants(&tree.uses, &mut layout);
    let shader = Shader {
        id: crate::fresh_id(),
        entry_point: entry_point.clone(),
        line: program.functions[entry.function as usize].line.clone(),
        declarations: program.declarations.clone(),
        resources: resources::resources(&tree.uses, &mut layout),
        queries: usage::queries(&tree.functions, values),
        usages: usage::usages(program, &tree.functions, &push_constants, values),
        push_constants,
        specialization_faults: outcome.faults.clone(),
        non_uniform_indices: program.non_uniform.of(index, values),
        rays,
    };
    let weight = size_of::<Shader>()
        + crate::program::list_weight(&shader.resources)
        + crate::program::list_weight(&shader.push_constants)
        + crate::program::list_weight(&shader.queries)
        + crate::program::list_weight(&shader.usages)
        + shader.specialization_faults.len() * 256
        + size_of_val(&outcome.settings[..])
        + 2 * size_of_val(&shader.non_uniform_indices[..])
        + rays_weight;
    (shader, weight)
}

struct CallTree<'a> {
    /// Each function, and whether a chain of calls that constants leave open leads to it.
    functions: Vec<(&'a Function, bool)>,
    /// Sorted by variable, each once.
    uses: Vec<Use>,
}

impl<'a> CallTree<'a> {
    fn of(program: &'a Program, root: u32, values: &Values) -> Self {
        let is_live = |call: &Call| values.of(call.reached).truth() != Some(false);
        let (_, live) = called(program, root, is_live);
        let (all, _) = called(program, root, |_| true);
        let function = |index: u32| (&program.functions[index as usize], live.contains(&index));
        let functions: Vec<_> = all.into_iter().map(function).collect();

        let uses = functions.iter().flat_map(|(function, _)| &function.uses);
        let mut uses: Vec<Use> = uses.cloned().collect();
        uses.sort_by_key(|each| (each.variable, each.access == Access::UNKNOWN));
        uses.dedup_by(|later, kept| {
            if later.variable == kept.variable {
                kept.access = kept.access | later.access;
                kept.members.append(&mut later.members);
                kept.line = kept.line.take().or(later.line.take());
            }
            later.variable == kept.variable
        });
        Self { functions, uses }
    }
}

/// The functions that such calls lead to, nearest first, and the same as a set.
fn called(
    program: &Program,
    root: u32,
    follows: impl Fn(&Call) -> bool,
) -> (Vec<u32>, FxHashSet<u32>) {
    let (mut order, mut seen) = (vec![root], FxHashSet::from_iter([root]));
    let mut next = 0;
    while let Some(&caller) = order.get(next) {
        let calls = program.functions[caller as usize].calls.iter();
        let callees = calls.filter(|call| follows(call)).map(|call| call.callee);
        order.extend(callees.filter(|&callee| seen.insert(callee)));
        next += 1;
    }
    (order, seen)
}
