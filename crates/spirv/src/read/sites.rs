//! The operands of the ray tracing instructions.

use spirv::Op;

use super::flag_bits;
use super::forms::{Form, form};
use super::types::Types;
use super::values::Values;
use crate::TraceFamily;
use crate::instruction::Instruction;
use crate::program::{Action, Passed, RayTerms};
use crate::term::Term;

pub fn action(site: Instruction, values: &mut Values, types: &Types) -> Option<Action> {
    Some(match form(site.op())? {
        Form::Trace(instruction) => {
            let has_hit_object = matches!(
                instruction.family,
                TraceFamily::HitObjectNv | TraceFamily::HitObjectExt
            );
            let operand = |position: usize| site.word(position + usize::from(has_hit_object));
            let flags_set = flag_bits::always_set(values, operand(2));
            let mut term = |position, path: &[u32]| values.term(operand(position), path);
            let ray = RayTerms {
                flags_set,
                flags: term(2, &[]),
                cull_mask: term(3, &[]),
                record_offset: term(4, &[]),
                record_stride: term(5, &[]),
                miss_index: term(6, &[]),
                origin: [0, 1, 2].map(|axis| term(7, &[axis])),
                t_min: term(8, &[]),
                direction: [0, 1, 2].map(|axis| term(9, &[axis])),
                t_max: term(10, &[]),
                time: match instruction.has_motion {
                    true => term(11, &[]),
                    false => Term::Any,
                },
            };
            let payload = operand(11 + usize::from(instruction.has_motion));
            Action::Trace {
                instruction,
                payload: passed(payload, values, types),
                ray: Some(Box::new(ray)),
            }
        }
        Form::Execute(instruction) => Action::Trace {
            instruction,
            payload: passed(site.word(2), values, types),
            ray: None,
        },
        Form::Call => Action::Call {
            data: passed(site.word(2), values, types),
            record: values.term(site.word(1), &[]),
        },
        Form::Report => Action::Report {
            hit_kind: values.term(site.word(4), &[]),
        },
    })
}

fn passed(id: u32, values: &mut Values, types: &Types) -> Passed {
    let scan = values.scan;
    if let Some(variable) = scan.memories.variable(&scan.ids, id) {
        return Passed::Variable(variable);
    }
    match scan.ids.type_of(id) {
        Some(of) if of.op() == Op::TypePointer => Passed::Pointee(types.index(of.word(3))),
        _ => Passed::Location(values.term(id, &[])),
    }
}
