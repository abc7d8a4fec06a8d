//! What is known of each id, in memory that follows the module's size and not its stated bound.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spirv::{Decoration, Op};

use crate::instruction::Instruction;

#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// Where it is defined; 0 until then.
    pub at: u32,
    /// Where its `OpName` is; 0 if it has none.
    pub name: u32,
    /// For a pointer, 1 + the index of the memory it points into; else 0.
    pub memory: u32,
}

/// Stands for the id itself where a member index is due.
pub const ITSELF: u32 = u32::MAX;

const KEPT_DECORATIONS: [Decoration; 18] = [
    Decoration::BuiltIn,
    Decoration::NonUniform,
    Decoration::SpecId,
    Decoration::BufferBlock,
    Decoration::RowMajor,
    Decoration::ArrayStride,
    Decoration::MatrixStride,
    Decoration::NonWritable,
    Decoration::Location,
    Decoration::Binding,
    Decoration::DescriptorSet,
    Decoration::Offset,
    Decoration::NonReadable,
    Decoration::FPFastMathMode,
    Decoration::WeightTextureQCOM,
    Decoration::BlockMatchTextureQCOM,
    Decoration::ArrayStrideIdEXT,
    Decoration::OffsetIdEXT,
];

pub struct Ids<'a> {
    pub code: &'a [u32],
    dense: Vec<Slot>,
    sparse: FxHashMap<u32, Slot>,
    member_names: FxHashMap<(u32, u32), u32>,
    decorations: FxHashMap<(u32, u32, u32), u32>,
    no_name: Arc<str>,
}

impl<'a> Ids<'a> {
    pub fn new(code: &'a [u32]) -> Self {
        Self {
            code,
            dense: vec![Slot::default(); code.len().min(code[3] as usize)],
            sparse: FxHashMap::default(),
            member_names: FxHashMap::default(),
            decorations: FxHashMap::default(),
            no_name: Arc::default(),
        }
    }

    pub fn bound(&self) -> u32 {
        self.code[3]
    }

    #[inline]
    pub fn slot(&self, id: u32) -> Slot {
        let slot = self.dense.get(id as usize).or_else(|| self.sparse.get(&id));
        slot.copied().unwrap_or_default()
    }

    #[inline]
    pub fn slot_mut(&mut self, id: u32) -> &mut Slot {
        match self.dense.get_mut(id as usize) {
            Some(slot) => slot,
            None => self.sparse.entry(id).or_default(),
        }
    }

    pub fn definition(&self, id: u32) -> Option<Instruction<'a>> {
        let at = self.slot(id).at;
        (at != 0).then(|| Instruction::at(self.code, at))
    }

    pub fn defined_by(&self, id: u32, op: Op) -> Option<Instruction<'a>> {
        let definition = self.definition(id);
        definition.filter(|definition| definition.opcode() == op as u32)
    }

    /// The definition of a value's type.
    pub fn type_of(&self, id: u32) -> Option<Instruction<'a>> {
        self.definition(self.definition(id)?.word(1))
    }

    /// The low word of an `OpConstant`.
    pub fn literal(&self, id: u32) -> Option<u32> {
        Some(self.defined_by(id, Op::Constant)?.word(3))
    }

    pub fn name_member(&mut self, name: Instruction) {
        let key = (name.word(1), name.word(2));
        self.member_names.insert(key, name.at);
    }

    pub fn name(&self, id: u32) -> Arc<str> {
        self.text(self.slot(id).name, 2)
    }

    pub fn member_name(&self, id: u32, member: u32) -> Arc<str> {
        let at = self.member_names.get(&(id, member));
        self.text(at.copied().unwrap_or(0), 3)
    }

    fn text(&self, at: u32, position: usize) -> Arc<str> {
        match at {
            0 => self.no_name.clone(),
            _ => Instruction::at(self.code, at).string(position).into(),
        }
    }

    pub fn decorate(&mut self, id: u32, member: u32, decoration: u32, value: u32) {
        if KEPT_DECORATIONS
            .map(|kept| kept as u32)
            .contains(&decoration)
        {
            self.decorations.insert((id, member, decoration), value);
        }
    }

    pub fn decorate_like(&mut self, id: u32, member: u32, group: u32) {
        for decoration in KEPT_DECORATIONS {
            if let Some(value) = self.decoration(group, ITSELF, decoration) {
                self.decorate(id, member, decoration as u32, value);
            }
        }
    }

    /// The decoration's first operand, or 0 if it has none.
    pub fn decoration(&self, id: u32, member: u32, decoration: Decoration) -> Option<u32> {
        let key = (id, member, decoration as u32);
        self.decorations.get(&key).copied()
    }
}
