//! Shaders against each other: through the layer, and with `raylint check`.

mod attributes;
mod command;
mod examples;
mod libraries;
mod operands;
mod payloads;
mod rays;
mod recursion;
mod sizes;
mod slang;
mod sources;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cases = [
        attributes::cases(),
        command::cases(),
        libraries::cases(),
        operands::cases(),
        payloads::cases(),
        rays::cases(),
        recursion::cases(),
        sizes::cases(),
        slang::cases(),
    ];
    raylint_harness::run("linking", cases.into_iter().flatten().collect())
}
