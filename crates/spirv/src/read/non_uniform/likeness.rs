//! Whether two ids stand for one expression. Unoptimized code loads a value anew for each use.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::{SmallVec, smallvec};
use spirv::Op;

use super::pointers::access_chain;
use super::shape::Shape;
use crate::instruction::Instruction;
use crate::read::scan::Scan;

/// How many instructions of an expression are looked at.
const MOST_PARTS: usize = 16;

/// For some functions, the position of the call that runs them.
pub type Calls = FxHashMap<usize, u32>;

/// The instruction that gives a value, behind copies, parameters and variables that are set once.
pub fn source<'a>(shape: &Shape<'a>, mut id: u32, calls: &Calls) -> Option<Instruction<'a>> {
    let (scan, ids) = (shape.scan, &shape.scan.ids);
    let argument = |parameter: Instruction| {
        let call = calls.get(&scan.function_around(parameter.at)?)?;
        shape.argument(*call, parameter)
    };
    let stored = |pointer: u32| {
        let mut root = ids.definition(pointer)?;
        if root.op() == Op::FunctionParameter && shape.writes(root).is_empty() {
            root = ids.definition(argument(root)?)?;
        }
        let is_bare_variable = root.op() == Op::Variable && root.words.len() == 4;
        let writes = (is_bare_variable && !shape.is_global(root)).then(|| shape.writes(root))?;
        let store = scan.instruction(*writes.first().filter(|_| writes.len() == 1)?);
        (store.op() == Op::Store && store.word(1) == root.word(2)).then(|| store.word(2))
    };
    for _ in 0..MOST_PARTS {
        let definition = ids.definition(id)?;
        let earlier = match definition.op() {
            Op::CopyObject | Op::Bitcast => Some(definition.word(3)),
            Op::FunctionParameter => argument(definition),
            Op::Load => stored(definition.word(3)),
            _ => None,
        };
        match earlier {
            Some(earlier) => id = earlier,
            None => break,
        }
    }
    ids.definition(id)
}

/// Equal for equal expressions, whenever they are evaluated.
pub fn fingerprint(shape: &Shape, id: u32) -> u64 {
    let (mut hasher, no_calls) = (FxHasher::default(), Calls::default());
    let mut pending: SmallVec<[u32; 8]> = smallvec![id];
    for _ in 0..MOST_PARTS {
        let Some(part) = pending.pop().and_then(|id| source(shape, id, &no_calls)) else {
            break;
        };
        shape.spend(1);
        let operands = &part.tail(3)[..part.tail(3).len().min(MOST_PARTS)];
        part.opcode().hash(&mut hasher);
        match part.op() {
            Op::Constant => operands.hash(&mut hasher),
            Op::Load | Op::CompositeExtract => {
                pending.push(part.word(3));
                if part.op() == Op::CompositeExtract {
                    operands[1..].hash(&mut hasher);
                }
            }
            op if is_arithmetic(op) || access_chain(part).is_some() => {
                pending.extend_from_slice(operands);
            }
            _ => part.at.hash(&mut hasher),
        }
    }
    hasher.finish()
}

/// Conversions, arithmetic, comparisons and bit operations, whose operands are all values.
pub fn is_arithmetic(op: Op) -> bool {
    (Op::ConvertFToU as u32..=Op::BitCount as u32).contains(&(op as u32))
}

/// A variable's name, cut to a length that cannot swell what is remembered.
pub fn name(scan: &Scan, id: u32) -> Arc<str> {
    const MOST_WORDS: usize = 64;
    let at = scan.ids.slot(id).name;
    if at == 0 {
        return Arc::default();
    }
    let words = scan.instruction(at).words;
    let words = &words[..words.len().min(2 + MOST_WORDS)];
    Instruction { at, words }.string(2).into()
}
