//! Full validation by SPIRV-Tools, where the cargo feature `spirv-val` is on.

#[cfg(feature = "spirv-val")]
mod judge;
#[cfg(feature = "spirv-val")]
mod non_semantic;
#[cfg(feature = "spirv-val")]
mod tools;

#[cfg(feature = "spirv-val")]
pub use {judge::verdict, tools::release_memory};

pub const IS_BUILT: bool = cfg!(feature = "spirv-val");

/// SPIRV-Tools recurses through types and control flow. Pages are only taken as they are touched.
pub const STACK_BYTES: usize = 32 << 20;

#[cfg(not(feature = "spirv-val"))]
pub fn verdict(_: &[u32], _: &crate::program::Program, _: &crate::Target) -> crate::Verdict {
    crate::Verdict::NotRun
}

#[cfg(not(feature = "spirv-val"))]
pub fn release_memory() {}
