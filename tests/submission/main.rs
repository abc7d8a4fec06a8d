//! Where the bytes of tables and instances come from, and when they are judged.

use std::process::ExitCode;

fn main() -> ExitCode {
    raylint_harness::run("submission", Vec::new())
}
