//! Ray queries, and operands of ray tracing instructions that depend on the device or the module.

use spirv::{Capability, Op, RayFlags};

use super::gatherer::Gatherer;
use crate::instruction::Instruction;
use crate::program::{Query, RayTerms};
use crate::read::forms::{Form, form};
use crate::term::Term;
use crate::{TraceFamily, UsageKind as Kind};

/// `RayTracingOpacityMicromapExecutionModeKHR`, which is newer than the grammar.
const MICROMAP_MODE_CAPABILITY: u32 = 6032;

/// Beside the traces.
pub fn has_operands(op: Op) -> bool {
    matches!(
        op,
        Op::RayQueryInitializeKHR
            | Op::HitObjectRecordMissEXT
            | Op::HitObjectRecordMissMotionEXT
            | Op::HitObjectSetShaderBindingTableRecordIndexEXT
    )
}

/// The specification's list of invocation repack instructions.
pub fn repacks(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        TraceRayKHR
            | TraceRayMotionNV
            | ReportIntersectionKHR
            | ExecuteCallableKHR
            | ReorderThreadWithHintNV
            | ReorderThreadWithHitObjectNV
            | ReorderThreadWithHintEXT
            | ReorderThreadWithHitObjectEXT
            | HitObjectTraceRayEXT
            | HitObjectTraceRayMotionEXT
            | HitObjectReorderExecuteShaderEXT
            | HitObjectTraceReorderExecuteEXT
            | HitObjectTraceMotionReorderExecuteEXT
    )
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    let position = match (op, form(op)) {
        (Op::HitObjectSetShaderBindingTableRecordIndexEXT, _) => {
            let index = gatherer.term(instruction.word(2));
            return gatherer.add_if_run(Kind::RecordIndex.note().value(index));
        }
        (Op::HitObjectRecordMissEXT | Op::HitObjectRecordMissMotionEXT, _) => 2,
        (Op::RayQueryInitializeKHR, _) => 3,
        (_, Some(Form::Trace(trace))) => match trace.family {
            TraceFamily::TraceRay | TraceFamily::TraceNv => 2,
            TraceFamily::HitObjectNv | TraceFamily::HitObjectExt => 3,
        },
        _ => return,
    };
    if !gatherer.declares(Capability::RayTracingOpacityMicromapEXT as u32)
        && !gatherer.declares(MICROMAP_MODE_CAPABILITY)
    {
        let flags = gatherer.term(instruction.word(position));
        let bit = Term::Known(RayFlags::FORCE_OPACITY_MICROMAP2_STATE_EXT.bits().into());
        let has_it = gatherer.compute(Op::BitwiseAnd, flags, bit);
        gatherer.add_if_run(
            Kind::UndeclaredMicromapFlag
                .note()
                .value(flags)
                .when(has_it),
        );
    }
}

pub fn query(gatherer: &mut Gatherer, instruction: Instruction) -> Option<Query> {
    if instruction.opcode() != Op::RayQueryInitializeKHR as u32 {
        return None;
    }
    let mut term = |position, path: &[u32]| gatherer.values.term(instruction.word(position), path);
    let ray = RayTerms {
        flags: term(3, &[]),
        flags_set: 0,
        cull_mask: term(4, &[]),
        origin: [0, 1, 2].map(|axis| term(5, &[axis])),
        t_min: term(6, &[]),
        direction: [0, 1, 2].map(|axis| term(7, &[axis])),
        t_max: term(8, &[]),
        record_offset: Term::Any,
        record_stride: Term::Any,
        miss_index: Term::Any,
        time: Term::Any,
    };
    Some(Query {
        ray,
        reached: gatherer.values.reaches(instruction.at),
        line: gatherer.lines.at(gatherer.place.line),
    })
}
