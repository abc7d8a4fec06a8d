//! The one pass over a module's words. It proves that every instruction is whole and every id
//! defined, and notes where the few instructions are that later steps look at.

use std::ops::Range;

use spirv::Op;

use super::forms;
use super::ids::{ITSELF, Ids};
use super::interest::Interest;
use super::memory::Memories;
use crate::grammar::{self, Signature};
use crate::instruction::{HEADER_WORDS, Instruction};
use crate::{Declarations, Problem};

/// Instructions of `NonSemantic.Shader.DebugInfo`.
const DEBUG_VALUE: u32 = 29;
pub const DEBUG_LINE: u32 = 103;
pub const DEBUG_NO_LINE: u32 = 104;

/// A position in the code, and that of the line instruction in force there (0 for none).
#[derive(Clone, Copy)]
pub struct Place {
    pub at: u32,
    pub line: u32,
}

pub struct Function {
    /// The line is the one in force at its start, else the first inside it.
    pub start: Place,
    pub blocks: Range<usize>,
    pub calls: Vec<Place>,
    pub sites: Vec<Place>,
    /// The instructions that [`Scan::interest`] covers.
    pub kept: Vec<Place>,
    pub returns: Vec<u32>,
    /// It holds a `DebugValue`.
    pub shows_values: bool,
}

pub struct Block {
    /// Its `OpLabel`.
    pub at: u32,
    /// Its branch; 0 if it ends otherwise.
    pub branch: u32,
    /// If it is the header of a loop, the label of the block after that; else 0.
    pub loop_exit: u32,
}

pub struct Scan<'a> {
    pub ids: Ids<'a>,
    pub memories: Memories,
    pub declarations: Declarations,
    /// The positions of these instructions, in order.
    pub entry_points: Vec<u32>,
    pub types: Vec<u32>,
    pub spec_constants: Vec<u32>,
    pub modes: Vec<u32>,
    /// `OpConstantSizeOfEXT` and `OpExtInstWithForwardRefsKHR`.
    pub oddities: Vec<u32>,
    pub interest: Interest,
    pub functions: Vec<Function>,
    pub blocks: Vec<Block>,
    /// It holds instructions that the grammar lacks, so some ids may seem undefined.
    pub is_newer: bool,
    /// Ids used before their definition, and where.
    pending: Vec<(u32, u32)>,
    glsl_sets: Vec<u32>,
    debug_sets: Vec<u32>,
    in_function: bool,
    has_memory_model: bool,
    line: u32,
}

impl<'a> Scan<'a> {
    /// `code` has a sound header.
    pub fn of(code: &'a [u32]) -> Result<Self, Problem> {
        let mut scan = Self {
            ids: Ids::new(code),
            memories: Memories::default(),
            declarations: Declarations {
                version: ((code[1] >> 16) as u8, (code[1] >> 8) as u8),
                ..Declarations::default()
            },
            entry_points: Vec::new(),
            types: Vec::new(),
            spec_constants: Vec::new(),
            modes: Vec::new(),
            oddities: Vec::new(),
            interest: Interest::new(),
            functions: Vec::new(),
            blocks: Vec::new(),
            is_newer: false,
            pending: Vec::new(),
            glsl_sets: Vec::new(),
            debug_sets: Vec::new(),
            in_function: false,
            has_memory_model: false,
            line: 0,
        };
        let mut at = HEADER_WORDS;
        while at < code.len() {
            let instruction = Instruction::decode(code, at)?;
            match Signature::of(instruction.opcode()) {
                Some(signature) => scan.known(instruction, signature)?,
                None => scan.unknown(instruction)?,
            }
            at += instruction.words.len();
        }
        scan.finish()?;
        Ok(scan)
    }

    pub fn instruction(&self, at: u32) -> Instruction<'a> {
        Instruction::at(self.ids.code, at)
    }

    /// From its `OpFunction` to its `OpFunctionEnd`.
    pub fn body(&self, function: &Function) -> impl Iterator<Item = Instruction<'a>> + use<'a> {
        let code = self.ids.code;
        std::iter::successors(Some(self.instruction(function.start.at)), move |last| {
            (last.op() != Op::FunctionEnd)
                .then(|| Instruction::at(code, last.at + last.words.len() as u32))
        })
    }

    /// Whether an `OpExtInst` is one of GLSL's.
    pub fn is_glsl(&self, instruction: Instruction) -> bool {
        self.glsl_sets.contains(&instruction.word(3))
    }

    pub fn is_debug_info(&self, instruction: Instruction) -> bool {
        let is_extended = matches!(
            instruction.op(),
            Op::ExtInst | Op::ExtInstWithForwardRefsKHR
        );
        is_extended && self.debug_sets.contains(&instruction.word(3))
    }

    /// If this debug information is a `DebugValue`, the position of the value.
    pub fn shown_value(instruction: Instruction) -> Option<usize> {
        (instruction.word(4) == DEBUG_VALUE).then_some(6)
    }

    /// The index of the function with this id.
    pub fn function(&self, id: u32) -> Option<usize> {
        let at = self.ids.defined_by(id, Op::Function)?.at;
        self.function_around(at)
    }

    pub fn function_around(&self, at: u32) -> Option<usize> {
        let after = self.functions.partition_point(|each| each.start.at <= at);
        after.checked_sub(1)
    }

    /// The index of the block with this label.
    pub fn block(&self, id: u32) -> Option<usize> {
        self.block_around(self.ids.defined_by(id, Op::Label)?.at)
    }

    pub fn block_around(&self, at: u32) -> Option<usize> {
        let after = self.blocks.partition_point(|block| block.at <= at);
        after.checked_sub(1)
    }

    fn place(&self, instruction: Instruction) -> Place {
        let (at, line) = (instruction.at, self.line);
        Place { at, line }
    }

    #[inline]
    fn known(&mut self, instruction: Instruction, signature: Signature) -> Result<(), Problem> {
        let (count, least) = (instruction.words.len(), signature.least_words);
        if count < least.into() {
            let what = format_args!("has {count} words, but needs at least {least}");
            return Err(instruction.damaged(what));
        }
        for position in (1..count).filter(|&position| signature.is_id(position)) {
            self.operand(instruction, position)?;
        }
        if signature.result != 0 {
            let id = instruction.word(signature.result.into());
            self.check_bound(instruction, id)?;
            let earlier = std::mem::replace(&mut self.ids.slot_mut(id).at, instruction.at);
            if earlier != 0 {
                let what = format_args!("defines id {id}, which word {earlier} already defined");
                return Err(instruction.damaged(what));
            }
        }
        if self.in_function && self.interest.covers(instruction.opcode()) {
            self.keep(instruction);
        }
        self.note(instruction, signature)
    }

    fn keep(&mut self, instruction: Instruction) {
        let place = self.place(instruction);
        if let Some(function) = self.functions.last_mut() {
            function.kept.push(place);
        }
    }

    #[cold]
    fn unknown(&mut self, instruction: Instruction) -> Result<(), Problem> {
        self.is_newer = self.is_newer || grammar::is_newer(&self.declarations);
        if !self.is_newer {
            return Err(instruction.damaged(format_args!("is not part of SPIR-V")));
        }
        if self.in_function {
            for &word in instruction.tail(1) {
                self.memories
                    .maybe_used(self.ids.slot(word).memory, self.line);
            }
        }
        Ok(())
    }

    #[inline]
    fn check_bound(&self, instruction: Instruction, id: u32) -> Result<(), Problem> {
        let last = self.ids.bound() - 1;
        if (1..=last).contains(&id) {
            return Ok(());
        }
        let what = format_args!("has id {id}, but the header allows ids from 1 to {last}");
        Err(instruction.damaged(what))
    }

    #[inline]
    fn operand(&mut self, instruction: Instruction, position: usize) -> Result<(), Problem> {
        let id = instruction.word(position);
        let slot = self.ids.slot(id);
        if slot.at == 0 {
            self.check_bound(instruction, id)?;
            self.pending.push((id, instruction.at));
        } else if slot.memory != 0 && self.in_function {
            let (ids, line) = (&mut self.ids, self.line);
            self.memories.used(ids, instruction, position, line);
        }
        Ok(())
    }

    fn operands_from(&mut self, instruction: Instruction, first: usize) -> Result<(), Problem> {
        (first..instruction.words.len()).try_for_each(|at| self.operand(instruction, at))
    }

    #[inline]
    fn note(&mut self, instruction: Instruction, signature: Signature) -> Result<(), Problem> {
        match instruction.op() {
            Op::Line => self.set_line(instruction),
            Op::NoLine => self.line = 0,
            Op::ExtInst | Op::ExtInstWithForwardRefsKHR => self.extended(instruction)?,
            Op::Variable | Op::UntypedVariableKHR | Op::FunctionParameter => {
                self.memories.declare(&mut self.ids, instruction);
            }
            Op::Function if self.in_function => {
                return Err(instruction.damaged(format_args!("is inside another function")));
            }
            Op::Function => {
                self.in_function = true;
                self.memories.enter_function();
                self.functions.push(Function {
                    start: self.place(instruction),
                    blocks: self.blocks.len()..self.blocks.len(),
                    calls: Vec::new(),
                    sites: Vec::new(),
                    kept: Vec::new(),
                    returns: Vec::new(),
                    shows_values: false,
                });
            }
            op if self.in_function => self.in_body(instruction, op),
            Op::FunctionEnd | Op::Label | Op::FunctionCall | Op::Load | Op::Store => {
                return Err(instruction.damaged(format_args!("is outside any function")));
            }
            op => self.declaration(instruction, op, signature)?,
        }
        Ok(())
    }

    fn set_line(&mut self, instruction: Instruction) {
        self.line = instruction.at;
        if let Some(function) = self.functions.last_mut()
            && self.in_function
            && function.start.line == 0
        {
            function.start.line = instruction.at;
        }
    }

    /// Only GLSL's instructions touch memory. Those for debugging name variables without using them.
    fn extended(&mut self, instruction: Instruction) -> Result<(), Problem> {
        let set = instruction.word(3);
        if instruction.opcode() == Op::ExtInstWithForwardRefsKHR as u32 {
            self.oddities.push(instruction.at);
        }
        if self.is_glsl(instruction) {
            return self.operands_from(instruction, 5);
        }
        match instruction.word(4) {
            DEBUG_LINE if self.debug_sets.contains(&set) => self.set_line(instruction),
            DEBUG_NO_LINE if self.debug_sets.contains(&set) => self.line = 0,
            DEBUG_VALUE if self.debug_sets.contains(&set) => {
                if let Some(function) = self.functions.last_mut() {
                    function.shows_values = true;
                }
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn in_body(&mut self, instruction: Instruction, op: Op) {
        let place = self.place(instruction);
        let Some(function) = self.functions.last_mut() else {
            return;
        };
        match op {
            Op::Label => {
                let at = instruction.at;
                self.blocks.push(Block {
                    at,
                    branch: 0,
                    loop_exit: 0,
                });
                function.blocks.end = self.blocks.len();
            }
            Op::Branch | Op::BranchConditional | Op::Switch => {
                if let Some(block) = self.blocks[function.blocks.clone()].last_mut() {
                    block.branch = instruction.at;
                }
            }
            Op::LoopMerge => {
                if let Some(block) = self.blocks[function.blocks.clone()].last_mut() {
                    block.loop_exit = instruction.word(1);
                }
            }
            Op::FunctionCall => function.calls.push(place),
            Op::ReturnValue => function.returns.push(instruction.at),
            Op::FunctionEnd => (self.in_function, self.line) = (false, 0),
            _ if forms::form(op).is_some() => function.sites.push(place),
            _ => {}
        }
    }

    fn declaration(
        &mut self,
        instruction: Instruction,
        op: Op,
        signature: Signature,
    ) -> Result<(), Problem> {
        let [first, second, third, fourth] = [1, 2, 3, 4].map(|at| instruction.word(at));
        self.interest.widen(instruction, op);
        match op {
            Op::Capability => self.declarations.capabilities.push(first),
            Op::Extension => {
                instruction.string_words(1)?;
                let name = instruction.string(1);
                self.declarations.extensions.push(name.into());
            }
            Op::ExtInstImport => self.import(instruction)?,
            Op::MemoryModel => self.has_memory_model = true,
            Op::EntryPoint if !self.has_memory_model => {
                return Err(instruction.damaged(format_args!("comes before any OpMemoryModel")));
            }
            Op::EntryPoint => {
                self.operands_from(instruction, 3 + instruction.string_words(3)?)?;
                self.entry_points.push(instruction.at);
            }
            Op::String => _ = instruction.string_words(2)?,
            Op::Name => {
                instruction.string_words(2)?;
                self.ids.slot_mut(first).name = instruction.at;
            }
            Op::MemberName => {
                instruction.string_words(3)?;
                self.ids.name_member(instruction);
            }
            Op::ExecutionMode | Op::ExecutionModeId => self.modes.push(instruction.at),
            Op::ConstantSizeOfEXT => self.oddities.push(instruction.at),
            Op::Decorate | Op::DecorateId => self.ids.decorate(first, ITSELF, second, third),
            Op::MemberDecorate | Op::MemberDecorateIdEXT => {
                self.ids.decorate(first, second, third, fourth)
            }
            Op::GroupDecorate => {
                for &target in instruction.tail(2) {
                    self.ids.decorate_like(target, ITSELF, first);
                }
            }
            Op::GroupMemberDecorate => {
                for &[target, member] in instruction.tail(2).as_chunks().0 {
                    self.ids.decorate_like(target, member, first);
                }
            }
            Op::SpecConstantTrue
            | Op::SpecConstantFalse
            | Op::SpecConstant
            | Op::SpecConstantOp => {
                self.spec_constants.push(instruction.at);
            }
            Op::DecorationGroup => {}
            // What is left with a result but no result type is a type.
            _ if signature.result == 1 || op == Op::TypeForwardPointer => {
                self.types.push(instruction.at);
            }
            _ => {}
        }
        Ok(())
    }

    fn import(&mut self, instruction: Instruction) -> Result<(), Problem> {
        instruction.string_words(2)?;
        let sets = match instruction.string(2) {
            name if name == "GLSL.std.450" => &mut self.glsl_sets,
            name if name.starts_with("NonSemantic.Shader.DebugInfo.") => &mut self.debug_sets,
            _ => return Ok(()),
        };
        // A linker may leave a set imported twice. The lists are searched often, so they stay short.
        if sets.len() < 16 {
            sets.push(instruction.word(1));
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Problem> {
        let Declarations {
            capabilities,
            extensions,
            ..
        } = &mut self.declarations;
        capabilities.sort_unstable();
        capabilities.dedup();
        extensions.sort_unstable();
        extensions.dedup();

        let end = self.ids.code.len();
        if let Some(function) = self.functions.last().filter(|_| self.in_function) {
            let start = function.start.at;
            let what = format!("the code is cut short inside the function from word {start}");
            return Err(Problem::damaged(end, what));
        }
        if self.functions.is_empty() {
            let what = "the code is cut short before its first function";
            return Err(Problem::damaged(end, what));
        }
        let mut pending = self.pending.iter();
        match pending.find(|&&(id, _)| self.ids.slot(id).at == 0) {
            Some(&(id, at)) if !self.is_newer => Err(self.instruction(at).damaged(format_args!(
                "refers to id {id}, which is not defined when the code ends at word {end}"
            ))),
            _ => Ok(()),
        }
    }
}
