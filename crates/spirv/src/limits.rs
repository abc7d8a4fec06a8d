//! The most that the reader takes on. All are far above what compilers produce.

/// The size of one module, in bytes.
pub const MODULE_BYTES: usize = 64 << 20;

/// How deep arrays and structures nest. SPIR-V guarantees 255 levels of structures.
pub const TYPE_NESTING: usize = 256;

/// The memory, in bytes, that remembers results by content.
pub const CACHE_BYTES: usize = 16 << 20;

/// How many distinct modules that memory holds at most.
pub const CACHE_MODULES: usize = 4096;

/// The members and array elements of one shader's payloads and attributes, in all. A part whose
/// scalars are of one type, such as `vec4[1000]`, counts once.
pub const FLAT_PARTS: usize = 1 << 16;

/// The work on the call trees of a module's entry points, in all, beyond four steps for each word.
/// A function or a call is one step, and a variable that a function uses is eight.
pub const ENTRY_POINT_STEPS: usize = 1 << 24;

/// The size of a module that is validated in full, in bytes.
pub const VALIDATED_BYTES: usize = 8 << 20;

/// For full validation, the module's words times the parts of its largest type.
pub const VALIDATED_TYPE_WORK: u64 = 1 << 30;

/// The processor time that SPIRV-Tools gets for a module of this many bytes.
pub fn validator_seconds(bytes: usize) -> f64 {
    1.0 + bytes as f64 / f64::from(2 << 20)
}

/// All that SPIRV-Tools may allocate for such a module, whether it frees it again or not.
pub fn validator_bytes(bytes: usize) -> u64 {
    (128 << 20) + 128 * bytes as u64
}
