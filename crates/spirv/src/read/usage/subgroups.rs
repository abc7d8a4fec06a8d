//! Group operations, whose scope in Vulkan is always the subgroup.

use spirv::Op;

use super::gatherer::{Gatherer, is_between};
use crate::UsageKind as Kind;
use crate::instruction::Instruction;

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    let is_quad = matches!(
        op,
        Op::GroupNonUniformQuadBroadcast
            | Op::GroupNonUniformQuadSwap
            | Op::GroupNonUniformQuadAllKHR
            | Op::GroupNonUniformQuadAnyKHR
    );
    let typed = match op {
        Op::GroupNonUniformAllEqual => 4,
        Op::GroupNonUniformPartitionEXT => 3,
        Op::GroupNonUniformRotateKHR => 2,
        _ if is_quad || is_between(op, Op::GroupNonUniformElect, Op::GroupNonUniformQuadSwap) => 2,
        _ => return,
    };
    let scalar = gatherer.scalar_of(instruction.word(typed));
    gatherer.add(Kind::SubgroupOperation.note().of(scalar));
    if is_quad {
        gatherer.add(Kind::QuadOperation.note());
    }

    let scan = gatherer.scan;
    let is_dynamic = scan
        .function_around(scan.ids.slot(instruction.word(5)).at)
        .is_some();
    let kind = match (op, scan.declarations.version < (1, 5)) {
        (Op::GroupNonUniformRotateKHR, _) if instruction.words.len() > 6 => Kind::ClusteredRotation,
        _ if !is_dynamic => return,
        (Op::GroupNonUniformBroadcast, false) => Kind::DynamicBroadcast,
        (Op::GroupNonUniformBroadcast, true) => Kind::DynamicBroadcastBeforeSpirv15,
        (Op::GroupNonUniformQuadBroadcast, false) => Kind::DynamicQuadBroadcast,
        (Op::GroupNonUniformQuadBroadcast, true) => Kind::DynamicQuadBroadcastBeforeSpirv15,
        _ => return,
    };
    gatherer.add(kind.note());
}
