//! `raylint doctor`.

mod probe;

use std::path::PathBuf;

use anyhow::Result;
use raylint_core::profile::Profile;
use raylint_platform::{LOADER_ADVICE, Stream, is_elevated, variable};
use raylint_report::{Filter, Finding, Plain};
use raylint_settings::{DISABLE_VARIABLE, ENABLE_VARIABLE, Loaded, Sources, file_candidates};

use crate::Status;
use crate::layer_files::manifests;
use crate::output::table;
use crate::run::{ELEVATED_ADVICE, Session};
use probe::Probe;

const EXAMPLES: &str = "\
Examples:
  raylint doctor
  VK_DRIVER_FILES=lvp_icd.x86_64.json raylint doctor

Exit status: 0 if `raylint run` can check a program on this machine, else 1.";

/// What decides which drivers and layers the loader uses.
const LOADER_VARIABLES: [&str; 14] = [
    "VK_DRIVER_FILES",
    "VK_ADD_DRIVER_FILES",
    "VK_ICD_FILENAMES",
    "VK_LOADER_DRIVERS_SELECT",
    "VK_LOADER_DRIVERS_DISABLE",
    "VK_INSTANCE_LAYERS",
    "VK_LAYER_PATH",
    "VK_ADD_LAYER_PATH",
    "VK_IMPLICIT_LAYER_PATH",
    "VK_ADD_IMPLICIT_LAYER_PATH",
    "VK_LOADER_LAYERS_ENABLE",
    "VK_LOADER_LAYERS_DISABLE",
    ENABLE_VARIABLE,
    DISABLE_VARIABLE,
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(long, hide = true)]
    probe: Option<PathBuf>,
    #[arg(long, hide = true)]
    probe_layer: bool,
}

pub fn main(args: Args) -> Result<Status> {
    if let Some(file) = args.probe {
        return Probe::answer(&file, args.probe_layer).map(|()| Status::Clean);
    }
    let session = Session::new()?;
    let machine = Probe::take(&session, |_| {})?;
    outln!("raylint {}", env!("CARGO_PKG_VERSION"));
    loader(&machine);
    let works = machine.loader.is_some() && drivers(&machine) & layer(&session, &machine)?;
    settings();
    Ok(if works {
        Status::Clean
    } else {
        Status::Findings
    })
}

fn line(text: &str) {
    outln!("  {}", Plain(text));
}

fn failure(probe: &Probe) {
    for text in &probe.failure {
        outln!("    {}", Plain(text));
    }
}

fn loader(machine: &Probe) {
    outln!("\nLoader");
    match &machine.loader {
        Some(loader) => line(loader),
        None => {
            line(&format!("none found; {LOADER_ADVICE}"));
            failure(machine);
        }
    }
    for name in LOADER_VARIABLES {
        if let Some(value) = variable(name) {
            line(&format!("{name}={}", value.display()));
        }
    }
    if is_elevated() {
        line(
            "this process is elevated: the loader may ignore the path variables and the user's layers",
        );
    }
    if let Some(file) = raylint_platform::loader_settings_file() {
        line(&format!(
            "{} turns layers on and off, as vkconfig does",
            file.display()
        ));
    }
}

/// Returns whether any has ray tracing.
fn drivers(machine: &Probe) -> bool {
    outln!("\nDrivers");
    for device in &machine.devices {
        let driver = Some(&device.driver).filter(|driver| !driver.is_empty());
        let driver = driver
            .map(|driver| format!(", driver {driver}"))
            .unwrap_or_default();
        line(&format!(
            "{}: Vulkan {}{driver}",
            device.name, device.version
        ));
        match &device.ray_tracing {
            Some((extension, depth)) => {
                outln!("    ray tracing: yes ({extension}, recursion depth {depth})")
            }
            None => outln!("    ray tracing: no"),
        }
    }
    if machine.devices.is_empty() {
        line("none found");
    }
    failure(machine);
    let found = machine
        .devices
        .iter()
        .any(|device| device.ray_tracing.is_some());
    if !found {
        line(
            "Without a ray tracing GPU, use a recent lavapipe (Mesa 25.0 has it). `raylint check` needs no driver.",
        );
    }
    found
}

/// Returns whether it loads under `raylint run`.
fn layer(session: &Session, machine: &Probe) -> Result<bool> {
    outln!("\nLayer");
    let carried = Probe::take(session, |command| session.turn_on(command))?;
    let works = outcome("under `raylint run`", &carried, machine, "");
    if !works && is_elevated() {
        outln!("  {ELEVATED_ADVICE}");
    }
    if machine.lists_layer {
        let installed = Probe::take(session, |command| {
            command.arg(probe::ASK_FOR_LAYER);
        })?;
        let state = match machine.layer {
            Some(_) => "on in this environment".into(),
            None => format!("off until asked for, as with {ENABLE_VARIABLE}=1"),
        };
        let library = installed.layer.as_deref().unwrap_or_default();
        outcome(
            "installed",
            &installed,
            machine,
            &format!(" from {library}; {state}"),
        );
    } else if raylint_platform::loader_settings_file().is_some() {
        line("installed: no, or turned off in vk_loader_settings.json");
    } else {
        line("installed: no; `raylint install` offers it to vkconfig and any application");
    }
    installed_manifests();
    Ok(works)
}

fn installed_manifests() {
    let found = manifests::ours();
    for manifest in &found {
        let key = manifest
            .key
            .as_ref()
            .map(|key| format!(", registered in {key}"));
        let state = if manifest.is_read {
            ""
        } else {
            " (the loader does not read it here)"
        };
        let (name, file) = (&manifest.name, manifest.file.display());
        line(&format!("{name}: {file}{}{state}", key.unwrap_or_default()));
    }
    if let Some(advice) = manifests::duplicates(&found) {
        line(&advice);
    }
}

fn outcome(way: &str, probe: &Probe, machine: &Probe, details: &str) -> bool {
    let works = probe.layer.is_some() && probe.failure.is_empty();
    if works {
        line(&format!("{way}: loads{details}"));
    } else if !machine.failure.is_empty() && machine.layer.is_none() {
        line(&format!("{way}: cannot be tried without a working driver"));
    } else {
        line(&format!("{way}: does not load"));
        failure(probe);
    }
    works
}

fn settings() {
    outln!("\nSettings");
    let mut loaded = Loaded::new(&Sources::of_process());
    Filter::new(&loaded.settings.message_id_filter, &mut loaded.problems);
    let profiles = Profile::load_all(&loaded.settings.profiles, &mut loaded.problems);
    let rows = loaded.in_force.iter().map(|(key, entry)| {
        let value = if entry.text.is_empty() {
            "(none)"
        } else {
            &entry.text
        };
        vec![key.to_string(), value.into(), entry.origin.to_string()]
    });
    out!("{}", table(&rows.collect::<Vec<_>>()));
    line("An application can replace the defaults through VK_EXT_layer_settings.");
    for profile in profiles {
        line(&format!("profile in use: {}", profile.name()));
    }

    outln!("\nSettings files, of which the first that exists is read");
    let mut found = false;
    let rows = file_candidates().into_iter().map(|file| {
        let state = match (file.exists(), found) {
            (false, _) => "missing",
            (true, false) => "read",
            (true, true) => "not read",
        };
        found |= file.exists();
        vec![state.into(), file.display().to_string()]
    });
    out!("{}", table(&rows.collect::<Vec<_>>()));
    for problem in &loaded.problems {
        outln!(
            "\n{}",
            Finding::from(problem).render(Stream::Stdout.wants_colour())
        );
    }
}
