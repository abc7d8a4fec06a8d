//! Any bytes as a shader module.

#![no_main]

#[path = "../../crates/spirv/tests/reader/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::exercise(bytes);
});
