//! Loops that specialization leaves without a first round.

use spirv::Op;

use super::memory::Kind;
use super::scan::{Block, Scan};
use super::values::Values;
use crate::instruction::Instruction;
use crate::term::{Operation, Term};

/// For a block that ends in the test of a loop, whether the first test passes. `None` unless
/// specialization decides that.
pub fn is_entered(values: &mut Values, block: usize) -> Option<Term> {
    let scan = values.scan;
    let branch = scan.instruction(scan.blocks[block].branch);
    if scan.spec_constants.is_empty() || branch.op() != Op::BranchConditional {
        return None;
    }
    let header = header_of(scan, block)?;
    let otherwise = &scan.blocks[scan.block(branch.word(3))?];
    if ![Some(branch.word(3)), only_target(scan, otherwise)].contains(&Some(header.loop_exit)) {
        return None;
    }
    let test = scan.ids.definition(branch.word(1))?;
    if !(Op::IEqual as u32..=Op::SLessThanEqual as u32).contains(&test.opcode()) {
        return None;
    }
    let (op, width, from) = (test.op(), 1, values.width(test.word(3))?);
    let operands = [3, 4].map(|position| {
        let id = test.word(position);
        values.term(on_entry(scan, id, header.at).unwrap_or(id), &[])
    });
    let nodes = &mut values.nodes;
    let passes = nodes.apply(Operation::Spirv { op, width, from }, &operands);
    let likely = Operation::CounterBelow { start: 0, width };
    passes
        .is_specialized()
        .then(|| nodes.apply(likely, &[passes]))
}

/// The header of the loop whose every round starts by getting to this block.
fn header_of<'a>(scan: &'a Scan, block: usize) -> Option<&'a Block> {
    /// Unoptimized Slang takes the most blocks to get from the header to the test.
    const MOST: usize = 4;
    for index in (block.saturating_sub(MOST)..=block).rev() {
        let earlier = &scan.blocks[index];
        if index < block && scan.block(only_target(scan, earlier)?)? != index + 1 {
            break;
        }
        if earlier.loop_exit != 0 {
            return Some(earlier);
        }
    }
    None
}

/// The label that a block always goes to.
fn only_target(scan: &Scan, block: &Block) -> Option<u32> {
    let branch = (block.branch != 0).then(|| scan.instruction(block.branch))?;
    match (branch.op(), branch.tail(1)) {
        (Op::Branch, &[label]) | (Op::Switch, &[_, label]) => Some(label),
        _ => None,
    }
}

/// The id of the value that a counter has when control first gets to the loop at `header`.
fn on_entry(scan: &Scan, counter: u32, header: u32) -> Option<u32> {
    let definition = scan.ids.definition(counter).filter(|it| it.at > header)?;
    match definition.op() {
        Op::Phi => match definition.tail(3) {
            &[value, from, _, back] | &[_, back, value, from]
                if scan.ids.slot(from).at < header && scan.ids.slot(back).at >= header =>
            {
                Some(value)
            }
            _ => None,
        },
        Op::Load => only_earlier_store(scan, definition).map(|store| store.word(2)),
        _ => None,
    }
}

fn only_earlier_store<'a>(scan: &Scan<'a>, load: Instruction) -> Option<Instruction<'a>> {
    /// A counter has few stores, and the search has to stay short.
    const MOST: usize = 8;
    let memory = scan.memories.of(&scan.ids, load.word(3))?;
    let is_own = scan.function_around(memory.at) == scan.function_around(load.at);
    let changes = || scan.memories.changes(memory);
    if memory.kind != Kind::Local || memory.escapes || !is_own || changes().nth(MOST).is_some() {
        return None;
    }
    let mut earlier = changes().filter(|change| change.at < load.at);
    let store = scan.instruction(earlier.next()?.at);
    let is_whole = store.op() == Op::Store && store.word(1) == load.word(3);
    (is_whole && earlier.next().is_none()).then_some(store)
}
