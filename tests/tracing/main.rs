//! Trace commands and their binding tables against the pipeline and the scene.

use std::process::ExitCode;

fn main() -> ExitCode {
    raylint_harness::run("tracing", Vec::new())
}
