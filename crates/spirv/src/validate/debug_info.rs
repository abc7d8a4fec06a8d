//! Takes debug information out of what a validator sees.
//!
//! It has no meaning for a driver, and what compilers write there changes faster than validators
//! do. Only `OpName` stays, since it makes the messages readable.

use rustc_hash::FxHashSet;
use spirv::Op;

use super::draft::{Draft, instructions};
use crate::instruction::Instruction;

fn is_debug_set(name: &str) -> bool {
    name.starts_with("NonSemantic.") || matches!(name, "DebugInfo" | "OpenCL.DebugInfo.100")
}

/// `code` was read without a problem.
pub fn without(code: &[u32]) -> Draft {
    let mut draft = Draft::start(code);
    // The ids of debug instructions and of their sets.
    let mut dropped = FxHashSet::default();
    // Set aside until the preamble ends, which is their place. Later ones go.
    let mut names = Some(Vec::new());
    for each in instructions(code) {
        match each.op() {
            Op::ExtInstImport if is_debug_set(&each.string(2)) => _ = dropped.insert(each.word(1)),
            Op::ExtInst | Op::ExtInstWithForwardRefsKHR if dropped.contains(&each.word(3)) => {
                dropped.insert(each.word(2));
            }
            Op::String => _ = dropped.insert(each.word(1)),
            Op::Name => names.iter_mut().for_each(|names| names.push(each)),
            Op::Source
            | Op::SourceContinued
            | Op::SourceExtension
            | Op::MemberName
            | Op::ModuleProcessed
            | Op::Line
            | Op::NoLine => {}
            Op::Capability
            | Op::Extension
            | Op::ExtInstImport
            | Op::MemoryModel
            | Op::SamplerImageAddressingModeNV
            | Op::EntryPoint
            | Op::ExecutionMode
            | Op::ExecutionModeId => draft.keep(each),
            _ => {
                if let Some(names) = names.take() {
                    add_names(&names, &mut draft);
                }
                draft.keep(each);
            }
        }
    }
    if dropped.is_empty() {
        return draft;
    }
    let describes_dropped = |each: Instruction| {
        let describers = [Op::Name, Op::Decorate, Op::DecorateId, Op::DecorateString];
        describers.contains(&each.op()) && dropped.contains(&each.word(1))
    };
    draft.edited(|each, copy| {
        if !describes_dropped(each) {
            copy.keep(each);
        }
    })
}

/// Each text once. To word a complaint, a validator numbers equal names in quadratic time, and
/// glslang calls thousands of variables `param`.
fn add_names(names: &[Instruction], draft: &mut Draft) {
    let mut seen = FxHashSet::default();
    for &name in names {
        let end = 2 + name.string_words(2).unwrap_or(0);
        if seen.insert(&name.words[2..end]) {
            draft.add(name, Op::Name, &name.words[1..end]);
        }
    }
}
