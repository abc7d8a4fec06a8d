//! Descriptor arrays indexed by values that differ between rays.

use std::process::ExitCode;

fn main() -> ExitCode {
    raylint_harness::run("non_uniform", Vec::new())
}
