//! The most that the reader takes on. All are far above what compilers produce.

/// The size of one module, in bytes.
pub const MODULE_BYTES: usize = 64 << 20;

/// How deep arrays and structures nest. SPIR-V guarantees 255 levels of structures.
pub const TYPE_NESTING: usize = 256;

/// The memory, in bytes, that remembers results by content.
pub const CACHE_BYTES: usize = 16 << 20;
