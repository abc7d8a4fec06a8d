//! What a shader does, against the device's features and properties.

use std::process::ExitCode;

fn main() -> ExitCode {
    raylint_harness::run("runtime", Vec::new())
}
