//! Where descriptors lie in structures and in heaps, as far as constants say.

use spirv::{BuiltIn, Capability, Decoration, Op};

use super::gatherer::{DEPTH, Gatherer};
use crate::UsageKind as Kind;
use crate::instruction::Instruction;
use crate::read::ids::ITSELF;
use crate::read::scan::Place;
use crate::term::Term;

/// The kinds of a descriptor type as a member, and as what is loaded from a heap.
fn kinds(of: Instruction) -> Option<(Kind, Kind)> {
    Some(match of.op() {
        Op::TypeSampler => (Kind::SamplerMember, Kind::HeapSampler),
        Op::TypeImage => (Kind::ImageMember, Kind::HeapImage),
        Op::TypeBufferEXT => (Kind::BufferMember, Kind::HeapBuffer),
        Op::TypeAccelerationStructureKHR => (
            Kind::AccelerationStructureMember,
            Kind::HeapAccelerationStructure,
        ),
        Op::TypeTensorARM => (Kind::TensorMember, Kind::HeapTensor),
        _ => return None,
    })
}

/// An offset or a stride, given as a literal or by an id.
fn distance(gatherer: &mut Gatherer, id: u32, member: u32) -> Term {
    let [literal, by_id] = match member {
        ITSELF => [Decoration::ArrayStride, Decoration::ArrayStrideIdEXT],
        _ => [Decoration::Offset, Decoration::OffsetIdEXT],
    }
    .map(|decoration| gatherer.scan.ids.decoration(id, member, decoration));
    match (literal, by_id) {
        (Some(bytes), _) => Term::Known(bytes.into()),
        (_, Some(id)) => gatherer.term(id),
        _ => Term::Any,
    }
}

pub fn gather_members(gatherer: &mut Gatherer) {
    if !gatherer.declares(Capability::DescriptorHeapEXT as u32) {
        return;
    }
    let scan = gatherer.scan;
    let types = scan.types.iter().map(|&at| scan.instruction(at));
    for structure in types.filter(|of| of.op() == Op::TypeStruct) {
        gatherer.place = Place {
            at: structure.at,
            line: 0,
        };
        for (member, &of) in (0..).zip(structure.tail(2)) {
            if let Some((kind, _)) = scan.ids.definition(of).and_then(kinds) {
                let id = structure.word(1);
                let offset = distance(gatherer, id, member);
                gatherer.add_as(kind.note().value(offset), || match &*scan.ids.name(id) {
                    "" => format!("member {member} of a structure"),
                    name => format!("member {member} of `{name}`"),
                });
            }
        }
    }
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    let (kind, position) = match op {
        Op::Load => match gatherer
            .scan
            .ids
            .definition(instruction.word(1))
            .and_then(kinds)
        {
            Some((_, kind)) => (kind, 3),
            None => return,
        },
        Op::BufferPointerEXT => (Kind::HeapBuffer, 3),
        Op::ImageTexelPointer => (Kind::HeapTexel, 3),
        Op::UntypedImageTexelPointerEXT => (Kind::HeapTexel, 4),
        _ => return,
    };
    if let Some(offset) = heap_offset(gatherer, instruction.word(position)) {
        gatherer.add(kind.note().value(offset));
    }
}

/// `None` for a member of a structure, which [`gather_members`] has, so that a fault is found once.
fn heap_offset(gatherer: &mut Gatherer, mut pointer: u32) -> Option<Term> {
    let ids = &gatherer.scan.ids;
    let mut offset = Term::Known(0);
    for _ in 0..DEPTH {
        let chain = ids.definition(pointer)?;
        if !matches!(
            chain.op(),
            Op::UntypedAccessChainKHR | Op::UntypedInBoundsAccessChainKHR
        ) {
            let heaps = [
                BuiltIn::SamplerHeapEXT as u32,
                BuiltIn::ResourceHeapEXT as u32,
            ];
            return heaps
                .contains(&ids.decoration(pointer, ITSELF, Decoration::BuiltIn)?)
                .then_some(offset);
        }
        let mut of = ids.definition(chain.word(3))?;
        for &index in Some(chain.tail(5)).filter(|indices| indices.len() <= DEPTH)? {
            let (id, step) = match of.op() {
                Op::TypeArray | Op::TypeRuntimeArray => {
                    let (index, stride) =
                        (gatherer.term(index), distance(gatherer, of.word(1), ITSELF));
                    (of.word(2), gatherer.compute(Op::IMul, index, stride))
                }
                Op::TypeStruct => {
                    let member = ids.literal(index)?;
                    let id = *of.tail(2).get(member as usize)?;
                    match kinds(ids.definition(id)?) {
                        Some(_) => return None,
                        None => (id, distance(gatherer, of.word(1), member)),
                    }
                }
                _ => return None,
            };
            offset = gatherer.compute(Op::IAdd, offset, step);
            of = ids.definition(id)?;
        }
        pointer = chain.word(4);
    }
    None
}
