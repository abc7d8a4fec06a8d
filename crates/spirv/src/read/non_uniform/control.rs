//! The ways into each block and function, and the branches that a block lies behind.

use smallvec::SmallVec;
use spirv::Op;

use crate::instruction::Instruction;
use crate::read::scan::Scan;

/// A branch from one block to another, by their indices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Default)]
pub struct Block {
    pub ways_in: SmallVec<[usize; 2]>,
    /// If it is a merge block or a continue target, the header that names it.
    pub header: Option<usize>,
    /// That header is of an `if` or a `switch`.
    ends_selection: bool,
}

pub struct Control {
    pub blocks: Vec<Block>,
    /// For each function, the positions of the instructions that return from it.
    pub exits: Vec<Vec<u32>>,
}

/// The ids of a function's parameters.
pub fn parameters<'a>(scan: &Scan<'a>, function: usize) -> impl Iterator<Item = u32> + use<'a> {
    /// SPIR-V guarantees 255 parameters, and each may come with a line.
    const MOST_INSTRUCTIONS: usize = 512;
    (scan.body(&scan.functions[function]).take(MOST_INSTRUCTIONS))
        .take_while(|instruction| instruction.op() != Op::Label)
        .filter(|instruction| instruction.op() == Op::FunctionParameter)
        .map(|parameter| parameter.word(2))
}

impl Control {
    pub fn new(scan: &Scan) -> Self {
        Self {
            blocks: vec![Block::default(); scan.blocks.len()],
            exits: vec![Vec::new(); scan.functions.len()],
        }
    }

    #[inline]
    pub fn note(&mut self, scan: &Scan, function: usize, instruction: Instruction) {
        let op = instruction.op();
        let labels = match op {
            Op::Return | Op::ReturnValue => return self.exits[function].push(instruction.at),
            Op::Branch | Op::SelectionMerge => &instruction.words[1..2],
            Op::LoopMerge => &instruction.words[1..3],
            Op::BranchConditional => &instruction.words[2..4],
            Op::Switch => instruction.tail(2),
            _ => return,
        };
        // Each case of a switch is a literal and a label.
        let is_wide = || scan.ids.type_of(instruction.word(1)).map(|of| of.word(2)) > Some(32);
        let stride = if op == Op::Switch {
            2 + usize::from(is_wide())
        } else {
            1
        };
        let own = &scan.functions[function].blocks;
        let Some(from) = scan
            .block_around(instruction.at)
            .filter(|from| own.contains(from))
        else {
            return;
        };
        let targets = labels.iter().step_by(stride);
        let targets = targets.filter_map(|&label| scan.block(label));
        for to in targets.filter(|to| own.contains(to)) {
            let block = &mut self.blocks[to];
            match op {
                Op::SelectionMerge | Op::LoopMerge => {
                    (block.header, block.ends_selection) = (Some(from), op == Op::SelectionMerge);
                }
                _ if block.ways_in.last() != Some(&from) => block.ways_in.push(from),
                _ => {}
            }
        }
    }

    /// The header of the `if` or `switch` whose arms meet in this block.
    pub fn selection_ending_in(&self, block: usize) -> Option<usize> {
        let block = &self.blocks[block];
        (block.header).filter(|_| block.ends_selection && block.ways_in.len() > 1)
    }

    /// The blocks that every way to this one passes, nearest first, each with the branch that has
    /// to be taken from it, if there is one.
    pub fn dominators(&self, block: usize) -> impl Iterator<Item = (usize, Option<Edge>)> {
        let step = |to: usize| {
            let block = &self.blocks[to];
            // Ways in are in the code's order, and those from later blocks go round a loop.
            let from = block.ways_in.first().copied().filter(|&from| from < to)?;
            match block.ways_in.get(1).is_some_and(|&second| second < to) {
                true => Some((block.header.filter(|&it| it < to).unwrap_or(from), None)),
                false => Some((from, Some(Edge { from, to }))),
            }
        };
        std::iter::successors(step(block), move |&(block, _)| step(block))
    }
}
