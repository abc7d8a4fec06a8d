//! Descriptor arrays indexed by values that differ between rays.

mod assembly;
mod command;
mod flow;
mod glsl;
mod hostile;
mod origins;
mod slang;
mod stage;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cases = [
        assembly::cases(),
        command::cases(),
        flow::cases(),
        hostile::cases(),
        origins::cases(),
        slang::cases(),
    ];
    raylint_harness::run("non_uniform", cases.into_iter().flatten().collect())
}
