//! `raylint check` and `raylint init` on projects of many pipelines.

use std::process::ExitCode;

fn main() -> ExitCode {
    raylint_harness::run("project", Vec::new())
}
