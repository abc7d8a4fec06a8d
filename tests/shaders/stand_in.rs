//! A copy of this program that is named spirv-val plays one.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode};
use std::time::Duration;
use std::{env, thread};

use raylint_harness::{Sandbox, paths};
use raylint_platform::SharedFile;
use serde::{Deserialize, Serialize};

const NAME: &str = "spirv-val";
/// The file of the sandbox in which each call leaves a line: the folder and the arguments.
pub const CALLS: &str = "calls";
/// The file of the sandbox that [`Validation::Hangs`] keeps in use.
pub const HELD: &str = "held";

/// What it does with a module.
#[derive(Clone, Serialize, Deserialize)]
pub enum Validation {
    Accepts,
    AcceptsUnread,
    /// Prints this on the standard error, and exits with this status.
    Answers(Vec<u8>, u8),
    Dies,
    PrintsWithoutEnd,
    /// In a process that it starts, as a wrapper script would.
    Hangs,
}

#[derive(Serialize, Deserialize)]
struct Role {
    sandbox: PathBuf,
    folder: String,
    release: String,
    validation: Validation,
}

pub fn program(sandbox: &Sandbox, folder: &str) -> PathBuf {
    sandbox.path(&format!("{folder}/{NAME}{}", env::consts::EXE_SUFFIX))
}

pub fn install(sandbox: &Sandbox, folder: &str, release: &str, validation: Validation) -> PathBuf {
    let role = Role {
        sandbox: sandbox.path(""),
        folder: folder.into(),
        release: release.into(),
        validation,
    };
    let role = serde_json::to_vec(&role).unwrap();
    sandbox.write(&format!("{folder}/{NAME}.json"), role);
    let program = program(sandbox, folder);
    // Not `fs::copy`, which on Windows keeps the time that tells one build from the next.
    fs::write(&program, fs::read(paths::executable()).unwrap()).unwrap();
    #[cfg(unix)]
    crate::linux::set_mode(&program, 0o755);
    program
}

/// Plays its role, if this process is such a copy.
pub fn main() -> Option<ExitCode> {
    let program = env::current_exe().ok()?;
    (program.file_stem()? == NAME).then(|| play(&program))
}

fn play(program: &Path) -> ExitCode {
    let role = fs::read(program.with_extension("json")).unwrap();
    let role: Role = serde_json::from_slice(&role).unwrap();
    let arguments = Vec::from_iter(env::args().skip(1)).join(" ");
    if arguments == "--hang" {
        let held = SharedFile::join(&role.sandbox.join(HELD)).unwrap();
        held.append(b"held").unwrap();
        thread::sleep(Duration::from_secs(100));
        return ExitCode::SUCCESS;
    }
    let mut options = OpenOptions::new();
    let calls = options.create(true).append(true);
    let mut calls = calls.open(role.sandbox.join(CALLS)).unwrap();
    writeln!(calls, "{} {arguments}", role.folder).unwrap();
    if arguments == "--version" {
        println!("SPIRV-Tools v{} unknown hash", role.release);
        return ExitCode::SUCCESS;
    }
    match role.validation {
        Validation::Accepts => drop(io::copy(&mut io::stdin(), &mut io::sink())),
        Validation::AcceptsUnread => {}
        Validation::Answers(text, status) => {
            io::stderr().write_all(&text).unwrap();
            return status.into();
        }
        Validation::Dies => process::abort(),
        Validation::PrintsWithoutEnd => while io::stdout().write_all(&[b'x'; 4096]).is_ok() {},
        Validation::Hangs => drop(Command::new(program).arg("--hang").status()),
    }
    ExitCode::SUCCESS
}
