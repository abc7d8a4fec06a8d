//! The command, as a user calls it. `check`, `explain` and `rules` are tested with their rules.

mod ci;
mod doctor;
mod install;
mod reports;
mod run;
mod silence;
mod usage;
mod windows;

use std::io::Read;
use std::process::{Child, Command, ExitCode, Stdio};

use raylint_harness::{Case, Ran, Sandbox};

const RAYLINT: &str = env!("CARGO_BIN_EXE_raylint");

fn main() -> ExitCode {
    let cases = [
        ci::cases,
        doctor::cases,
        install::cases,
        reports::cases,
        run::cases,
        silence::cases,
        usage::cases,
        windows::cases,
    ];
    // Many of them install the layer.
    let cases = cases.iter().flat_map(|cases| cases()).map(Case::alone);
    raylint_harness::run_without_coverage(cases.collect())
}

/// Where `raylint install` writes in a sandbox.
fn installed(name: &str) -> String {
    let prefix = match (cfg!(windows), raylint_platform::is_elevated()) {
        (false, _) => "home/.local",
        (true, false) => "home/.cache/Programs/raylint",
        (true, true) => "programs/raylint",
    };
    format!("{prefix}/{name}")
}

fn installed_library() -> String {
    installed(&format!("lib/{}", raylint_platform::LIBRARY_NAME))
}

fn raylint(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    Ran::of(&mut sandbox.command(RAYLINT, arguments))
}

/// `raylint run OPTIONS -- APPLICATION`
fn run_command(sandbox: &Sandbox, options: &[&str], steps: &str) -> Command {
    sandbox.application(&[&[RAYLINT, "run"], options, &["--"]].concat(), steps)
}

fn run(sandbox: &Sandbox, options: &[&str], steps: &str) -> Ran {
    Ran::of(&mut run_command(sandbox, options, steps))
}

/// Starts a command, and returns once it has printed `waiting`.
fn start_until_waiting(command: &mut Command) -> Child {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut seen, mut byte) = (Vec::new(), [0]);
    while !seen.ends_with(b"waiting\n") {
        child
            .stdout
            .as_mut()
            .unwrap()
            .read_exact(&mut byte)
            .unwrap();
        seen.extend(byte);
    }
    child
}
