//! The `raylint` command.

#[macro_use]
mod output;

mod check;
mod doctor;
mod explain;
mod init;
mod install;
mod layer_files;
mod project;
mod reporting;
mod rules;
mod run;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  raylint run -- ./game --level 1              check a program; nothing needs to be installed
  raylint run --report rays.sarif -- ctest     check a test suite, for CI
  raylint check build/shaders                  check compiled shaders, with no GPU
  raylint init build/shaders                   list a project's pipelines, for `raylint check`
  raylint explain 03589                        look a rule up
  raylint doctor                               see what this machine has

Exit status: 0 clean, 1 findings, 2 wrong call or unreadable input, 3 nothing was checked.";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  raylint completions bash > ~/.local/share/bash-completion/completions/raylint
  raylint completions fish > ~/.config/fish/completions/raylint.fish
  source <(raylint completions zsh)";

#[derive(Parser)]
#[command(name = "raylint", version, about, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program under the layer, and sum up its findings
    Run(run::Args),
    /// Check compiled shaders against each other, with no GPU
    Check(check::Args),
    /// Write a first raylint.toml, which lists a project's pipelines for `check`
    Init(init::Args),
    /// Say what a rule means and how to fix a finding of it
    Explain(explain::Args),
    /// List all rules and their status
    Rules(rules::Args),
    /// Install the layer, so that any application and vkconfig can turn it on
    #[command(after_help = install::EXAMPLES)]
    Install(install::Args),
    /// Remove what `raylint install` put there
    #[command(after_help = install::EXAMPLES)]
    Uninstall(install::Args),
    /// Show the loader, the drivers, whether the layer loads, and the settings in force
    Doctor(doctor::Args),
    /// Print the completion script for a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions { shell: Shell },
}

/// How a subcommand ended. An `Err` in its place is a wrong call or unreadable input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Clean,
    Findings,
    NothingChecked,
    /// The program under `raylint run` failed with this status.
    OfProgram(u32),
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Run(args) => run::main(args),
        Command::Check(args) => check::main(args),
        Command::Init(args) => init::main(args),
        Command::Explain(args) => explain::main(args),
        Command::Rules(args) => rules::main(args),
        Command::Install(args) => install::install(args),
        Command::Uninstall(args) => install::uninstall(args),
        Command::Doctor(args) => doctor::main(args),
        Command::Completions { shell } => completions(shell),
    };
    let result = result.and_then(|status| output::all_written().map(|()| status));
    ExitCode::from(match result {
        Ok(Status::Clean) => 0,
        Ok(Status::Findings) => 1,
        Ok(Status::NothingChecked) => 3,
        // On Windows it has more bits than an `ExitCode` takes.
        Ok(Status::OfProgram(status)) => std::process::exit(status.cast_signed()),
        Err(error) => {
            output::error(&error);
            2
        }
    })
}

fn completions(shell: Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "raylint", &mut script);
    out!("{}", String::from_utf8(script)?);
    Ok(Status::Clean)
}
