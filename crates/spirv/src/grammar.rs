//! As much of the SPIR-V grammar as it takes to tell ids from literals.

use spirv::{Capability, Op};

use crate::Declarations;

include!(concat!(env!("OUT_DIR"), "/grammar.rs"));

#[derive(Clone, Copy)]
pub struct Signature {
    pub least_words: u8,
    /// Which word holds the result id; 0 if none does.
    pub result: u8,
    /// A bit for each word that refers to an id. The last bit stands for all later words too.
    ids: u32,
}

const UNKNOWN: Signature = Signature {
    least_words: 0,
    result: 0,
    ids: 0,
};

impl Signature {
    #[inline]
    pub fn of(opcode: u32) -> Option<Self> {
        let signature = *SIGNATURES.get(opcode as usize)?;
        (signature.least_words != 0).then_some(signature)
    }

    #[inline]
    pub fn is_id(self, position: usize) -> bool {
        self.ids >> position.min(31) & 1 != 0
    }
}

#[cold]
pub fn name(opcode: u32) -> String {
    match Op::from_u32(opcode) {
        Some(op) => format!("Op{op:?}"),
        None => format!("an instruction with opcode {opcode}"),
    }
}

/// Whether the module declares something that this grammar lacks. Only then can it rightly hold
/// an instruction that the grammar lacks.
pub fn is_newer(declared: &Declarations) -> bool {
    let mut capabilities = declared.capabilities.iter();
    let mut extensions = declared.extensions.iter();
    declared.version > (1, 6)
        || capabilities.any(|&capability| Capability::from_u32(capability).is_none())
        || extensions.any(|extension| EXTENSIONS.binary_search(&&**extension).is_err())
}
