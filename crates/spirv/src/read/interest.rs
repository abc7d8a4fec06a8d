//! Which instructions of a function the scan keeps for `usage`. Few at first; a declaration may
//! add more, so that a module pays only for the features that it has.

use spirv::{Capability, Decoration, MemoryModel, Op};

use crate::instruction::Instruction;

/// Newer than the grammar.
pub const WAIT_QUEUES_CAPABILITY: u32 = 4539;

/// First and last opcodes.
const ALWAYS: &[(Op, Op)] = &[
    (Op::CopyMemorySized, Op::CopyMemorySized),
    (Op::ArrayLength, Op::ArrayLength),
    (Op::ImageSampleImplicitLod, Op::ImageWrite),
    (Op::BitFieldInsert, Op::BitCount),
    (Op::ControlBarrier, Op::AtomicXor),
    (Op::ImageSparseSampleImplicitLod, Op::ImageSparseRead),
    (Op::GroupNonUniformElect, Op::GroupNonUniformQuadSwap),
    // All that extensions add.
    (Op::ColorAttachmentReadEXT, Op::GroupLogicalXorKHR),
];

/// A bit for each opcode.
pub struct Interest([u64; 128]);

impl Interest {
    const START: Self = {
        let (mut bits, mut index) = ([0; 128], 0);
        while index < ALWAYS.len() {
            let mut opcode = ALWAYS[index].0 as usize;
            while opcode <= ALWAYS[index].1 as usize {
                bits[opcode / 64] |= 1 << (opcode % 64);
                opcode += 1;
            }
            index += 1;
        }
        Self(bits)
    };

    pub fn new() -> Self {
        Self::START
    }

    #[inline]
    pub fn covers(&self, opcode: u32) -> bool {
        let bits = self.0.get(opcode as usize / 64);
        bits.is_some_and(|bits| bits >> (opcode % 64) & 1 != 0)
    }

    /// Any instruction may have a type or a decoration that a rule speaks of.
    pub fn covers_all(&self) -> bool {
        self.covers(Op::Nop as u32)
    }

    #[inline]
    pub fn widen(&mut self, declaration: Instruction, op: Op) {
        let [first, second, third] = [1, 2, 3].map(|position| declaration.word(position));
        match op {
            Op::TypeInt | Op::TypeFloat if second < 32 => self.add(&[Op::Load, Op::Store]),
            Op::MemoryModel if second == MemoryModel::Vulkan as u32 => {
                self.add(&[Op::Load, Op::Store, Op::CopyMemory]);
            }
            Op::Capability if first == Capability::DescriptorHeapEXT as u32 => {
                self.add(&[Op::Load, Op::ImageTexelPointer]);
            }
            Op::Capability if first == WAIT_QUEUES_CAPABILITY => self.add(&[Op::LoopMerge]),
            Op::Decorate if second == Decoration::FPFastMathMode as u32 => self.0.fill(u64::MAX),
            Op::TypeVector if third > 4 => self.0.fill(u64::MAX),
            Op::TypeVectorIdEXT
            | Op::TypeCooperativeMatrixKHR
            | Op::TypeCooperativeMatrixNV
            | Op::TypeTensorARM => self.0.fill(u64::MAX),
            _ => {}
        }
    }

    fn add(&mut self, ops: &[Op]) {
        for &op in ops {
            self.0[op as usize / 64] |= 1 << (op as usize % 64);
        }
    }
}
