//! The ways into each block and function, and the branches that a block lies behind.

use std::cell::OnceCell;

use smallvec::SmallVec;
use spirv::Op;

use crate::instruction::Instruction;
use crate::read::scan::{self, Scan};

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

pub struct Control<'a> {
    scan: &'a Scan<'a>,
    functions: Vec<OnceCell<Function>>,
}

#[derive(Clone)]
struct Function {
    blocks: Vec<Block>,
    /// The positions of the instructions that return from it.
    exits: Vec<u32>,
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

impl Function {
    fn of(scan: &Scan, function: &scan::Function) -> Self {
        let own = &function.blocks;
        let (mut blocks, mut exits) = (vec![Block::default(); own.len()], Vec::new());
        for instruction in scan.body(function) {
            let op = instruction.op();
            if matches!(op, Op::Return | Op::ReturnValue) {
                exits.push(instruction.at);
            }
            let targets = labels(scan, instruction).filter_map(|label| scan.block(label));
            for to in targets.filter(|to| own.contains(to)) {
                let from = scan
                    .block_around(instruction.at)
                    .filter(|it| own.contains(it));
                let block = &mut blocks[to - own.start];
                match op {
                    Op::SelectionMerge | Op::LoopMerge => {
                        (block.header, block.ends_selection) = (from, op == Op::SelectionMerge);
                    }
                    _ if block.ways_in.last() != from.as_ref() => block.ways_in.extend(from),
                    _ => {}
                }
            }
        }
        Self { blocks, exits }
    }
}

/// The blocks that a branch or a merge instruction names.
fn labels<'a>(scan: &Scan, instruction: Instruction<'a>) -> impl Iterator<Item = u32> + use<'a> {
    let (words, stride) = match instruction.op() {
        Op::Branch | Op::SelectionMerge => (&instruction.words[1..2], 1),
        Op::LoopMerge => (&instruction.words[1..3], 1),
        Op::BranchConditional => (&instruction.words[2..4], 1),
        // After the default, each case is a literal and a label.
        Op::Switch => {
            let width = scan.ids.type_of(instruction.word(1)).map(|of| of.word(2));
            (instruction.tail(2), 2 + usize::from(width > Some(32)))
        }
        _ => (&[][..], 1),
    };
    words.iter().step_by(stride).copied()
}

impl<'a> Control<'a> {
    pub fn new(scan: &'a Scan<'a>) -> Self {
        let functions = vec![OnceCell::new(); scan.functions.len()];
        Self { scan, functions }
    }

    fn function(&self, index: usize) -> &Function {
        self.functions[index].get_or_init(|| Function::of(self.scan, &self.scan.functions[index]))
    }

    pub fn block(&self, index: usize) -> &Block {
        let functions = &self.scan.functions;
        let function = functions.partition_point(|each| each.blocks.end <= index);
        &self.function(function).blocks[index - functions[function].blocks.start]
    }

    pub fn exits(&self, function: usize) -> &[u32] {
        &self.function(function).exits
    }

    /// The header of the `if` or `switch` whose arms meet in this block.
    pub fn selection_ending_in(&self, block: usize) -> Option<usize> {
        let block = self.block(block);
        (block.header).filter(|_| block.ends_selection && block.ways_in.len() > 1)
    }

    /// The blocks that every way to this one passes, nearest first, each with the branch that has
    /// to be taken from it, if there is one.
    pub fn dominators(&self, block: usize) -> impl Iterator<Item = (usize, Option<Edge>)> {
        let step = |to: usize| {
            let block = self.block(to);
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
