//! A pipeline's effective flags. The constants are generated.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::registry::values;

/// Bits of `VkPipelineCreateFlags2`, of which `VkPipelineCreateFlags` is the lower part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PipelineFlags(pub u64);

impl PipelineFlags {
    pub const NONE: Self = Self(0);

    /// A chained `VkPipelineCreateFlags2CreateInfo` replaces `flags` entirely.
    pub fn effective(flags: u32, flags2: Option<u64>) -> Self {
        // The top bit means nothing in `flags`, although it does in flags2.
        Self(flags2.unwrap_or(u64::from(flags & 0x7fff_ffff)))
    }

    /// Whether any of these bits is set.
    pub const fn has(self, bits: Self) -> bool {
        self.0 & bits.0 != 0
    }
}

impl BitAnd for PipelineFlags {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for PipelineFlags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for PipelineFlags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Sub for PipelineFlags {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// With the names of `VkPipelineCreateFlagBits` if all bits have one.
impl fmt::Display for PipelineFlags {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = match self.0 >> 31 {
            0 => &values::PIPELINE_CREATE_FLAG_BITS,
            _ => &values::PIPELINE_CREATE_FLAG_BITS2,
        };
        f.write_str(&names.names_of(self.0))
    }
}
