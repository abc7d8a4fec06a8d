//! Atomics, the scopes of memory operations, and clocks.

use spirv::{MemoryAccess, Op, Scope};

use super::gatherer::{Gatherer, is_between};
use crate::instruction::Instruction;
use crate::{ScalarKind, UsageKind as Kind};

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    match op {
        Op::Load | Op::CopyMemorySized => memory_operands(gatherer, instruction.tail(4)),
        Op::Store | Op::CopyMemory => memory_operands(gatherer, instruction.tail(3)),
        Op::CooperativeVectorLoadNV => memory_operands(gatherer, instruction.tail(5)),
        Op::CooperativeVectorStoreNV => memory_operands(gatherer, instruction.tail(4)),
        Op::CooperativeMatrixLoadKHR | Op::CooperativeMatrixLoadNV => {
            memory_operands(gatherer, instruction.tail(6))
        }
        Op::CooperativeMatrixStoreKHR | Op::CooperativeMatrixStoreNV => {
            memory_operands(gatherer, instruction.tail(5))
        }
        Op::MemoryBarrier => shared_scope(gatherer, instruction.word(1)),
        Op::ControlBarrier => {
            scope(
                gatherer,
                instruction.word(1),
                Scope::Subgroup,
                Kind::SubgroupScope,
            );
            shared_scope(gatherer, instruction.word(2));
        }
        Op::ReadClockKHR => {
            scope(
                gatherer,
                instruction.word(3),
                Scope::Subgroup,
                Kind::SubgroupClock,
            );
            scope(
                gatherer,
                instruction.word(3),
                Scope::Device,
                Kind::DeviceClock,
            );
        }
        Op::AtomicFAddEXT | Op::AtomicFMinEXT | Op::AtomicFMaxEXT => atomic(gatherer, instruction),
        _ if is_between(op, Op::AtomicLoad, Op::AtomicXor) => atomic(gatherer, instruction),
        _ => {}
    }
}

fn atomic(gatherer: &mut Gatherer, instruction: Instruction) {
    let op = instruction.op();
    let [pointer, scope, value] = match op {
        Op::AtomicStore => [1, 2, 4],
        _ => [3, 4, 2],
    }
    .map(|position| instruction.word(position));
    let of = gatherer.scan.ids.type_of(value);
    let scalar = gatherer.scalar_of(value);
    let kind = match op {
        _ if of.is_some_and(|of| of.op() == Op::TypeVector) => Kind::VectorAtomic,
        _ if scalar.is_none_or(|scalar| scalar.kind != ScalarKind::Float) => Kind::IntegerAtomic,
        Op::AtomicFAddEXT => Kind::FloatAtomicAdd,
        Op::AtomicFMinEXT | Op::AtomicFMaxEXT => Kind::FloatAtomicMinMax,
        _ => Kind::FloatAtomic,
    };
    gatherer.add(kind.note().of(scalar).stored(gatherer.storage_of(pointer)));
    shared_scope(gatherer, scope);
}

/// A copy may have two masks, each with its operands.
fn memory_operands(gatherer: &mut Gatherer, mut words: &[u32]) {
    let scoped = MemoryAccess::MAKE_POINTER_AVAILABLE | MemoryAccess::MAKE_POINTER_VISIBLE;
    while let Some((&mask, rest)) = words.split_first() {
        let literals = usize::from(mask & MemoryAccess::ALIGNED.bits() != 0);
        let count = literals + (mask & scoped.bits()).count_ones() as usize;
        let Some((operands, rest)) = rest.split_at_checked(count) else {
            return;
        };
        for &id in &operands[literals..] {
            memory_scope(gatherer, id);
        }
        words = rest;
    }
}

/// With the scope of a subgroup, barriers and atomics are group operations.
fn shared_scope(gatherer: &mut Gatherer, id: u32) {
    scope(gatherer, id, Scope::Subgroup, Kind::SubgroupScope);
    memory_scope(gatherer, id);
}

pub fn memory_scope(gatherer: &mut Gatherer, id: u32) {
    scope(gatherer, id, Scope::Device, Kind::DeviceScope);
    scope(gatherer, id, Scope::QueueFamily, Kind::QueueFamilyScope);
}

fn scope(gatherer: &mut Gatherer, id: u32, scope: Scope, kind: Kind) {
    let is_it = gatherer.equals(id, scope as u32);
    gatherer.add(kind.note().when(is_it));
}
