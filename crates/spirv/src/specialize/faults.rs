//! The ways in which specialization can make a valid module invalid.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use crate::SpecializationFault;
use crate::program::{Array, Program, Struct, Type, TypeIndex};
use crate::term::Term;

/// More would only repeat the point.
const MOST_FAULTS: usize = 8;

pub fn faults(layout: &mut Layout) -> Vec<SpecializationFault> {
    let program = layout.program;
    let faults = program.specialized_types.iter().filter_map(|&index| {
        let (what, lengths) = match program.type_at(index) {
            Type::Array(array) => bad_length(array, layout)
                .or_else(|| overfull(array.element, array.stride, layout))?,
            &Type::RuntimeArray { element, stride } => overfull(element, stride, layout)?,
            Type::Struct(structure) => overlap(structure, layout)?,
            &Type::Vector { count, .. } if layout.values.of(count) == Term::Known(0) => {
                ("a vector gets 0 components".to_owned(), vec![count])
            }
            _ => return None,
        };
        Some(SpecializationFault {
            what,
            constant_ids: program.nodes.inputs(lengths),
        })
    });
    faults.take(MOST_FAULTS).collect()
}

/// What is wrong, and the lengths that lead to it.
type Fault = (String, Vec<Term>);

fn bad_length(array: &Array, layout: &Layout) -> Option<Fault> {
    let length = layout.stated_length(array)?;
    (array.length.is_specialized() && length < 1).then(|| {
        let what = match &array.owner {
            Some(name) => format!("the array `{name}` gets length {length}"),
            None => format!("an array gets length {length}"),
        };
        (what, vec![array.length])
    })
}

/// Strides are fixed when the shader is compiled, and do not grow with their elements.
fn overfull(element: TypeIndex, stride: Option<u32>, layout: &mut Layout) -> Option<Fault> {
    let (stride, size) = (stride?, layout.end(element, None)?);
    if size <= stride.into() {
        return None;
    }
    let lengths = specialized_lengths(layout.program, element)?;
    let what =
        format!("the elements of an array grow to {size} bytes, past its stride of {stride}");
    Some((what, lengths))
}

/// Nor do offsets move.
fn overlap(structure: &Struct, layout: &mut Layout) -> Option<Fault> {
    let mut members: Vec<_> = structure.members.iter().enumerate().collect();
    members.sort_by_key(|(_, member)| member.offset);
    members.windows(2).find_map(|pair| {
        let (end, next) = (layout.bytes(pair[0].1)?.end, pair[1].1.offset?);
        if end <= next.into() {
            return None;
        }
        let lengths = specialized_lengths(layout.program, pair[0].1.of)?;
        let [grown, covered] = [pair[0], pair[1]].map(|(index, member)| match &*member.name {
            "" => format!("member {index}"),
            name => format!("`{name}`"),
        });
        let what = format!("{grown} of a block grows to byte {end}, over {covered} at byte {next}");
        Some((what, lengths))
    })
}

/// `None` if the type's size does not depend on specialization.
fn specialized_lengths(program: &Program, index: TypeIndex) -> Option<Vec<Term>> {
    program.specialized_types.binary_search(&index).ok()?;
    let (mut lengths, mut rest, mut seen) = (Vec::new(), vec![index], FxHashSet::default());
    while let Some(index) = rest.pop() {
        match program.type_at(index) {
            _ if !seen.insert(index) => {}
            Type::Vector { count, .. } => lengths.push(*count),
            Type::Array(array) => {
                lengths.push(array.length);
                rest.push(array.element);
            }
            Type::Struct(structure) => rest.extend(structure.members.iter().map(|each| each.of)),
            _ => {}
        }
    }
    Some(lengths)
}
