//! Takes out the non-semantic instructions that SPIRV-Tools would misjudge.
//!
//! It knows where debug information may stand and what it may refer to only for version 100. Today's
//! glslang writes a later one, whose forward references it would reject.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use spirv::Op;

use crate::instruction::{HEADER_WORDS, Instruction};

const KNOWN_DEBUG_INFO: &str = "NonSemantic.Shader.DebugInfo.100";

/// `code` was read without a problem.
pub fn without_unknown(code: &[u32]) -> Cow<'_, [u32]> {
    let instructions = || {
        std::iter::successors(Some(Instruction::at(code, HEADER_WORDS as u32)), |last| {
            let next = last.at as usize + last.words.len();
            (next < code.len()).then(|| Instruction::at(code, next as u32))
        })
    };
    let is_unknown = |name: String| name.starts_with("NonSemantic.") && name != KNOWN_DEBUG_INFO;
    let sets: FxHashSet<u32> = instructions()
        .take_while(|each| each.op() != Op::MemoryModel)
        .filter(|each| each.op() == Op::ExtInstImport && is_unknown(each.string(2)))
        .map(|import| import.word(1))
        .collect();
    if sets.is_empty() {
        return code.into();
    }

    let is_dropped = |each: &Instruction| {
        matches!(each.op(), Op::ExtInst | Op::ExtInstWithForwardRefsKHR)
            && sets.contains(&each.word(3))
    };
    let dropped = instructions().filter(is_dropped).map(|each| each.word(2));
    let dropped: FxHashSet<u32> = dropped.collect();
    let mut kept = code[..HEADER_WORDS].to_vec();
    for each in instructions().filter(|each| !is_dropped(each)) {
        if !(matches!(each.op(), Op::Name | Op::Decorate) && dropped.contains(&each.word(1))) {
            kept.extend_from_slice(each.words);
        }
    }
    kept.into()
}
