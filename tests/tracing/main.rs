//! Trace commands and their binding tables against the pipeline and the scene.

mod pictures;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cases = [pictures::cases()];
    raylint_harness::run("tracing", cases.into_iter().flatten().collect())
}
