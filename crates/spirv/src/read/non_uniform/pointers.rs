//! What a pointer points at.

use smallvec::SmallVec;
use spirv::{Op, StorageClass};

use crate::instruction::Instruction;
use crate::read::ids::Ids;

/// The indices that select a part of a composite. None at all stand for the whole.
pub type Path = SmallVec<[u32; 4]>;

/// In a path, an index that is not a constant.
pub const ANY: u32 = u32::MAX;

/// The most indices in a path, and the most instructions between a pointer and its root.
pub const LONGEST_PATH: usize = 16;

pub struct Place<'a> {
    /// A variable, a parameter, or whatever gave an address.
    pub root: Instruction<'a>,
    /// The ids of the indices from there.
    pub indices: SmallVec<[u32; 4]>,
}

impl<'a> Place<'a> {
    pub fn of(ids: &Ids<'a>, mut pointer: u32) -> Option<Self> {
        let mut indices = SmallVec::new();
        for _ in 0..LONGEST_PATH {
            let root = ids.definition(pointer)?;
            pointer = match access_chain(root) {
                Some((_, steps)) if indices.len() + steps.len() > LONGEST_PATH => return None,
                Some((base, steps)) => {
                    indices.insert_from_slice(0, steps);
                    base
                }
                None if root.op() == Op::CopyObject => root.word(3),
                None => return Some(Self { root, indices }),
            };
        }
        None
    }

    pub fn id(&self) -> u32 {
        self.root.word(2)
    }

    pub fn path(&self, ids: &Ids) -> Path {
        let literal = |&index| ids.literal(index).unwrap_or(ANY);
        self.indices.iter().map(literal).collect()
    }
}

/// The base and the indices, if this is an access chain that starts at what its base points at.
#[inline]
pub fn access_chain(instruction: Instruction<'_>) -> Option<(u32, &[u32])> {
    let base = match instruction.op() {
        Op::AccessChain | Op::InBoundsAccessChain => 3,
        Op::UntypedAccessChainKHR | Op::UntypedInBoundsAccessChainKHR => 4,
        _ => return None,
    };
    Some((instruction.word(base), instruction.tail(base + 1)))
}

pub fn storage_class(ids: &Ids, pointer: u32) -> Option<StorageClass> {
    let of = ids.type_of(pointer)?;
    let is_pointer = matches!(of.op(), Op::TypePointer | Op::TypeUntypedPointerKHR);
    StorageClass::from_u32(of.word(2)).filter(|_| is_pointer)
}

/// How the part that is written bears on the part that is read.
pub struct Overlap<'p> {
    /// What is read of the written value.
    pub rest: &'p [u32],
    /// Nothing that was there before is read.
    pub covers: bool,
}

pub fn overlap<'p>(written: &[u32], read: &'p [u32]) -> Option<Overlap<'p>> {
    let mut covers = written.len() <= read.len();
    for (&written, &read) in written.iter().zip(read) {
        match (written, read) {
            (ANY, _) | (_, ANY) => covers = false,
            _ if written != read => return None,
            _ => {}
        }
    }
    let rest = read.get(written.len()..).unwrap_or_default();
    Some(Overlap { rest, covers })
}
