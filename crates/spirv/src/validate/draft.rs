//! The copy of a module that a validator sees.

use spirv::Op;

use crate::instruction::{HEADER_WORDS, Instruction};

/// Edited code that knows where each of its instructions stands in the module.
#[derive(Clone, PartialEq)]
pub struct Draft {
    pub words: Vec<u32>,
    origins: Vec<u32>,
}

/// `code` was read without a problem.
pub fn instructions(code: &[u32]) -> impl Iterator<Item = Instruction<'_>> {
    std::iter::successors(Some(Instruction::at(code, HEADER_WORDS as u32)), |last| {
        let next = last.at as usize + last.words.len();
        (next < code.len()).then(|| Instruction::at(code, next as u32))
    })
}

impl Draft {
    /// Only the header of `code`, with room for the rest.
    pub fn start(code: &[u32]) -> Self {
        let mut words = Vec::with_capacity(code.len());
        words.extend_from_slice(&code[..HEADER_WORDS]);
        let origins = Vec::with_capacity(code.len() / 4);
        Self { words, origins }
    }

    /// Each with its position in the module.
    pub fn instructions(&self) -> impl Iterator<Item = Instruction<'_>> {
        let placed = instructions(&self.words).zip(&self.origins);
        placed.map(|(instruction, &at)| Instruction { at, ..instruction })
    }

    /// A copy in which `edit` writes what replaces each instruction.
    pub fn edited(&self, mut edit: impl FnMut(Instruction, &mut Self)) -> Self {
        let mut copy = Self::start(&self.words);
        self.instructions().for_each(|each| edit(each, &mut copy));
        copy
    }

    pub fn keep(&mut self, instruction: Instruction) {
        self.origins.push(instruction.at);
        self.words.extend_from_slice(instruction.words);
    }

    /// A new instruction, whose faults are those of `origin`.
    pub fn add(&mut self, origin: Instruction, op: Op, operands: &[u32]) {
        self.origins.push(origin.at);
        let count = 1 + operands.len() as u32;
        self.words.push(count << 16 | op as u32);
        self.words.extend_from_slice(operands);
    }

    pub fn fresh_id(&mut self) -> u32 {
        self.words[3] += 1;
        self.words[3] - 1
    }

    /// Where in the module the instruction with this number, counted from 1, stands.
    pub fn origin(&self, number: usize) -> Option<u32> {
        self.origins.get(number.checked_sub(1)?).copied()
    }
}
