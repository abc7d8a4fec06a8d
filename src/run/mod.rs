//! `raylint run`.

mod session;
mod summary;

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use raylint_core::profile::{MINIMUM, Profile};
use raylint_platform::{Family, SharedFile};
use raylint_report::Plain;
use raylint_report::journal::Journal;
use raylint_settings::{Sources, VARIABLE_PREFIX};

use crate::{Status, reporting};
pub use session::{ELEVATED_ADVICE, Session};
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  raylint run -- ./game --level 1
  raylint run --tables -- ./game
  raylint run --deny warnings --report rays.sarif -- ctest
  raylint run --profile minimum --profile steam-deck.json -- ./game

Exit status: the program's own if it failed; else 1 for errors; 3 if the layer never loaded or no
ray tracing pipeline was created; else 0.";

/// How long a process that the program left behind has to load the layer.
const GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "raylint run [OPTIONS] -- <COMMAND>...")]
pub struct Args {
    #[command(flatten)]
    reporting: reporting::Options,
    /// Also check against another device: a Vulkan Profiles JSON file, or `minimum` for the limits
    /// that the specification guarantees. May be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    profile: Vec<String>,
    /// Print each distinct shader binding table once, decoded
    #[arg(long)]
    tables: bool,
    /// Exit with 0, not 3, if nothing was checked
    #[arg(long)]
    allow_empty: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

pub fn main(args: Args) -> Result<Status> {
    let (program, arguments) = args.command.split_first().context("name a program")?;
    let mut command = raylint_platform::command_for(program);
    command.args(arguments);
    if !args.profile.is_empty() {
        command.env(
            format!("{VARIABLE_PREFIX}PROFILES"),
            profiles_setting(&args.profile)?,
        );
    }
    if args.tables {
        command.env(format!("{VARIABLE_PREFIX}PRINT_TABLES"), "true");
    }
    pin_settings_path(&mut command);
    let outer = Journal::of_enclosing_run();
    let mut tally = args.reporting.tally()?;
    let session = Session::new()?;
    session.turn_on(&mut command);

    let program = program.to_string_lossy();
    let mut family = Family::start(&mut command).with_context(|| cannot_start(&program))?;
    let ending = family.wait_for_program()?;
    wait_for_the_rest(&mut family, &session.journal());

    let summary = Summary::read(&session.journal(), &mut tally)?;
    summary.print(&tally);
    if let Some(outer) = outer {
        summary.pass_on(&session.journal(), &outer)?;
    }
    let unchecked = why_unchecked(&summary);
    if let Some(reason) = unchecked.as_ref().filter(|_| !args.allow_empty) {
        errln!("raylint: nothing was checked: {reason}");
    }
    if summary.lost > 0 {
        errln!("raylint: some findings were lost; is the temporary folder full?");
    }
    if ending.status != 0 {
        if let Some(error) = summary.unreported {
            crate::output::error(&error);
        }
        match ending.cause {
            Some(cause) => errln!("raylint: {} was ended by {cause}", Plain(&program)),
            None => errln!("raylint: {} exited with {}", Plain(&program), ending.status),
        }
        return Ok(Status::OfProgram(ending.status as _));
    }
    if let Some(error) = summary.unreported {
        return Err(error);
    }
    Ok(match tally.status() {
        Status::Clean if summary.lost > 0 || unchecked.is_some() && !args.allow_empty => {
            Status::NothingChecked
        }
        status => status,
    })
}

fn cannot_start(program: &str) -> String {
    if !program.contains(std::path::is_separator) && Path::new(program).is_file() {
        format!("cannot start {program} (for the file in this folder, write ./{program})")
    } else {
        format!("cannot start {program}")
    }
}

/// Test runners change the working directory, and a relative path would then lead nowhere.
fn pin_settings_path(command: &mut Command) {
    const NAME: &str = "VK_LAYER_SETTINGS_PATH";
    let Some(path) = raylint_platform::variable(NAME) else {
        return;
    };
    let path = std::path::absolute(&path).unwrap_or(path.into());
    let file = Sources::file_at(&path);
    if file.exists() {
        command.env(NAME, path);
    } else {
        errln!(
            "raylint: warning: {NAME} leads to {}, which does not exist",
            Plain(&file.to_string_lossy())
        );
    }
}

/// A profile that cannot be used stops the run here; the layer would only warn and go on.
fn profiles_setting(names: &[String]) -> Result<String> {
    let mut items = Vec::new();
    for name in names {
        if let Err(error) = Profile::load(name) {
            bail!("{}; {}", error.message, error.fix);
        }
        if name.eq_ignore_ascii_case(MINIMUM) {
            items.push(name.clone());
            continue;
        }
        // The program may change its folder, and each of its processes reads the file anew.
        let path = std::path::absolute(name)?;
        ensure!(path.is_file(), "the profile {name} is not a regular file");
        let path = path.to_str().filter(|path| !path.contains('"'));
        let path = path.with_context(|| {
            format!("the path of the profile {name} holds a double quote or is not UTF-8")
        })?;
        items.push(format!("\"{path}\""));
    }
    Ok(items.join(","))
}

/// A launcher may leave the real program running, and a build tool a daemon that never ends.
fn wait_for_the_rest(family: &mut Family, journal: &Path) {
    let (mut last_use, mut announced) = (Instant::now(), false);
    while family.outlives_program(Duration::from_millis(50)) {
        if !family.told_to_stop() && SharedFile::is_in_use(journal) {
            last_use = Instant::now();
            if !std::mem::replace(&mut announced, true) {
                errln!("raylint: waiting for processes that still use the layer");
            }
        } else if last_use.elapsed() > GRACE {
            errln!(
                "raylint: the program left processes running; what they do from now on is not collected"
            );
            return;
        }
    }
}

fn why_unchecked(summary: &Summary) -> Option<String> {
    let reason = match summary {
        Summary { loaded: false, .. } => {
            "the layer was never loaded.\n  \
             Either the program created no Vulkan instance, or it runs where the layer cannot follow:\n  \
             with a cleared environment or VK_LOADER_LAYERS_DISABLE, in a container, as another user or in 32 bits."
        }
        Summary { pipelines: 0, .. } => {
            "the layer was loaded, but no ray tracing pipeline was created.\n  \
             The program may have chosen a device without ray tracing, or skipped that work."
        }
        _ => return None,
    };
    let overruled = raylint_platform::loader_settings_file().filter(|_| !summary.loaded);
    let overruled = overruled.map(|file| {
        format!(
            "\n  Also, {} may turn the layer off; vkconfig writes it.",
            Plain(&file.to_string_lossy())
        )
    });
    let overruled = overruled.unwrap_or_default();
    let elevated = match !summary.loaded && raylint_platform::is_elevated() {
        true => format!("\n  {ELEVATED_ADVICE}"),
        false => String::new(),
    };
    Some(format!(
        "{reason}{overruled}{elevated}\n  `raylint doctor` shows the drivers and tries the layer; --allow-empty accepts this."
    ))
}
