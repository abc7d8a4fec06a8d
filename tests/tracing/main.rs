//! Trace commands and their binding tables against the pipeline and the scene.

mod arguments;
mod chains;
mod mappings;
mod payloads;
mod pictures;
mod printing;
mod records;
mod scenes;
mod support;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cases = [
        arguments::cases(),
        chains::cases(),
        mappings::cases(),
        payloads::cases(),
        pictures::cases(),
        printing::cases(),
        records::cases(),
        scenes::cases(),
    ];
    raylint_harness::run("tracing", cases.into_iter().flatten().collect())
}
