//! Reads that only serve a debugger.
//!
//! With `-g`, Slang loads every parameter of an entry point in order to show it, so a payload or
//! an attribute that the source never touches would seem to be read.

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::{Op, StorageClass};

use super::memory::{Kind, Memory};
use super::scan::{Function, Scan};
use crate::grammar::Signature;
use crate::instruction::Instruction;

/// The incoming variables whose loaded values, in this function, reach a `DebugValue` and nothing
/// that the shader computes.
pub fn only_shown(scan: &Scan, function: &Function) -> FxHashSet<u32> {
    let mut shown = FxHashSet::default();
    if !function.shows_values {
        return shown;
    }
    let mut sources = FxHashMap::default();
    for instruction in scan.body(function) {
        let source = match instruction.op() {
            Op::Load => incoming(scan, instruction.word(3)),
            op if is_copy(op) => sources.get(&instruction.word(3)).copied(),
            _ => None,
        };
        sources.extend(source.map(|variable| (instruction.word(2), variable)));
    }
    if sources.is_empty() {
        return shown;
    }

    let mut used = FxHashSet::default();
    for instruction in scan.body(function) {
        let source = |position| sources.get(&instruction.word(position)).copied();
        match instruction.op() {
            op if is_copy(op) => {}
            Op::Store if is_never_read(scan, instruction.word(1)) => {}
            _ if scan.is_debug_info(instruction) => {
                shown.extend(Scan::shown_value(instruction).and_then(source));
            }
            _ => used.extend(operands(instruction).filter_map(source)),
        }
    }
    &shown - &used
}

fn is_copy(op: Op) -> bool {
    matches!(op, Op::CompositeExtract | Op::CopyObject | Op::CopyLogical)
}

fn incoming(scan: &Scan, pointer: u32) -> Option<u32> {
    use StorageClass::{HitAttributeKHR, IncomingCallableDataKHR, IncomingRayPayloadKHR};
    match scan.memories.of(&scan.ids, pointer)?.kind {
        Kind::Shared(
            variable,
            IncomingRayPayloadKHR | IncomingCallableDataKHR | HitAttributeKHR,
        ) => Some(variable),
        _ => None,
    }
}

fn is_never_read(scan: &Scan, pointer: u32) -> bool {
    let is_unread = |memory: &Memory| {
        let is_variable = scan.instruction(memory.at).op() == Op::Variable;
        memory.kind == Kind::Local && is_variable && !memory.escapes && !memory.is_read
    };
    scan.memories.of(&scan.ids, pointer).is_some_and(is_unread)
}

/// The positions of the words that may refer to an id. Any optional operand may.
fn operands(instruction: Instruction) -> impl Iterator<Item = usize> {
    let signature = Signature::of(instruction.opcode());
    (1..instruction.words.len()).filter(move |&position| {
        signature.is_none_or(|known| known.is_id(position) || position >= known.least_words.into())
    })
}
