//! Full validation by SPIRV-Tools, where the cargo feature `spirv-val` is on.
//!
//! `judge` shows a `draft` of the module, without its `debug_info`, to the bundled `tools` and if
//! need be to an `installed` spirv-val. `relaxations` has what either may reject wrongly, `place`
//! finds a fault in the source, and `store` remembers passes from run to run.

#[cfg(feature = "spirv-val")]
mod answer;
#[cfg(feature = "spirv-val")]
mod debug_info;
#[cfg(feature = "spirv-val")]
mod draft;
#[cfg(feature = "spirv-val")]
mod installed;
#[cfg(feature = "spirv-val")]
mod judge;
#[cfg(feature = "spirv-val")]
mod place;
#[cfg(feature = "spirv-val")]
mod relaxations;
#[cfg(feature = "spirv-val")]
mod store;
#[cfg(feature = "spirv-val")]
mod tools;

#[cfg(not(feature = "spirv-val"))]
pub use absent::*;
#[cfg(feature = "spirv-val")]
pub use {
    judge::{passed_before, verdict},
    store::Store,
    tools::release_memory,
};

pub const IS_BUILT: bool = cfg!(feature = "spirv-val");

/// SPIRV-Tools recurses through types and control flow. Pages are only taken as they are touched.
pub const STACK_BYTES: usize = 32 << 20;

/// What stands in without the feature.
#[cfg(not(feature = "spirv-val"))]
mod absent {
    use crate::cache::Key;
    use crate::program::Program;
    use crate::{Target, Verdict};

    pub struct Store {
        pub target: Target,
    }

    impl Store {
        pub fn open(target: &Target) -> Self {
            Self { target: *target }
        }
    }

    pub fn passed_before(_: Key, _: &Store) -> bool {
        false
    }

    pub fn verdict(_: &[u32], _: Key, _: &Program, _: &Store) -> Verdict {
        Verdict::NotRun
    }

    pub fn release_memory() {}
}
