//! A spirv-val on this machine that is newer than the bundled one.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{env, io};

use raylint_platform::{run_helper, variable};

use super::answer::{Complaint, Failure, Release};
use super::tools;
use crate::Target;

/// The path of the one spirv-val to consider, or `none`.
const CHOICE: &str = "RAYLINT_SPIRV_VAL";

/// Time on the clock, to which each MB of code adds as much again.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Installed {
    pub path: PathBuf,
    pub release: Release,
    /// The file's size and time, which tell builds of one release apart.
    pub build: (u64, Option<SystemTime>),
    /// It is not waited for a second time.
    has_hung: AtomicBool,
}

/// The first of the candidates that is newer. They are asked once in the life of the process.
pub fn newer() -> Option<&'static Installed> {
    static NEWER: OnceLock<Option<Installed>> = OnceLock::new();
    let search = || candidates().into_iter().find_map(Installed::if_newer);
    NEWER.get_or_init(search).as_ref()
}

fn candidates() -> Vec<PathBuf> {
    let name = format!("spirv-val{}", env::consts::EXE_SUFFIX);
    let listed = match variable(CHOICE) {
        Some(choice) => vec![PathBuf::from(choice)],
        None => {
            let sdk = variable("VULKAN_SDK").map(|sdk| Path::new(&sdk).join("bin"));
            let path = variable("PATH").unwrap_or_default();
            let folders = sdk.into_iter().chain(env::split_paths(&path));
            folders.map(|folder| folder.join(&name)).collect()
        }
    };
    // A relative one would run whatever lies in the application's working directory.
    let mut files: Vec<_> = listed
        .into_iter()
        .filter(|it| it.is_absolute() && it.is_file())
        .collect();
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().ok()));
    files
}

impl Installed {
    fn if_newer(path: PathBuf) -> Option<Self> {
        let answer = run_helper(&path, &["--version"], &[], PATIENCE);
        let printed = answer.ok().filter(|(status, _)| *status == 0);
        let release = printed.and_then(|(_, printed)| release(&String::from_utf8_lossy(&printed)));
        log::info!("{} is of release {release:?}", path.display());
        let metadata = path.metadata().ok()?;
        Some(Self {
            release: release.filter(|&release| release > tools::RELEASE)?,
            build: (metadata.len(), metadata.modified().ok()),
            path,
            has_hung: AtomicBool::new(false),
        })
    }

    pub fn validate(&self, code: &[u32], target: &Target) -> Result<(), Failure> {
        if self.has_hung.load(Relaxed) {
            return Err(Failure::GaveUp);
        }
        let input: Vec<_> = code.iter().flat_map(|word| word.to_ne_bytes()).collect();
        let patience = PATIENCE * (1 + (input.len() >> 20) as u32);
        match run_helper(&self.path, &arguments(target), &input, patience) {
            Ok((status, printed)) => answer(status, &String::from_utf8_lossy(&printed)),
            Err(error) => {
                log::info!("no answer from {}: {error}", self.path.display());
                self.has_hung
                    .fetch_or(error.kind() == io::ErrorKind::TimedOut, Relaxed);
                Err(Failure::GaveUp)
            }
        }
    }
}

fn release(printed: &str) -> Option<Release> {
    let (_, version) = printed.split_once("SPIRV-Tools v")?;
    let mut numbers = version.split(|character: char| !character.is_ascii_digit());
    Some(Release(
        numbers.next()?.parse().ok()?,
        numbers.next()?.parse().ok()?,
    ))
}

fn arguments(target: &Target) -> Vec<&'static str> {
    let environment = match target.vulkan_minor {
        0 => "vulkan1.0",
        1 if target.spirv_1_4 => "vulkan1.1spv1.4",
        1 => "vulkan1.1",
        2 => "vulkan1.2",
        3 => "vulkan1.3",
        _ => "vulkan1.4",
    };
    let options = [
        (target.relaxed_block_layout, "--relax-block-layout"),
        (
            target.uniform_buffer_standard_layout,
            "--uniform-buffer-standard-layout",
        ),
        (target.scalar_block_layout, "--scalar-block-layout"),
        (
            target.workgroup_scalar_block_layout,
            "--workgroup-scalar-block-layout",
        ),
        (target.maintenance4, "--allow-localsizeid"),
        (true, "--allow-offset-texture-operand"),
        (true, "--allow-vulkan-32-bit-bitwise"),
    ];
    let options = options
        .into_iter()
        .filter_map(|(is_on, option)| is_on.then_some(option));
    ["--target-env", environment]
        .into_iter()
        .chain(options)
        .chain(["-"])
        .collect()
}

/// Only what spirv-val says of a module counts, and not what it or a wrapper says of anything else.
fn answer(status: u32, printed: &str) -> Result<(), Failure> {
    let printed = format!("\n{}", printed.replace("\r\n", "\n").trim());
    let is_quiet = printed == "\n" || printed.starts_with("\nwarning: ");
    let complaint = printed.split_once("\nerror: ").and_then(|(_, error)| {
        let placed = ["line ", "stdin:"].into_iter().find_map(|start| {
            let (number, message) = error.strip_prefix(start)?.split_once(": ")?;
            Some((number.parse().ok()?, message))
        });
        placed.or(error.starts_with("[VUID-").then_some((0, error)))
    });
    match (status, complaint) {
        (0, None) if is_quiet => Ok(()),
        // It cannot judge what it does not know.
        _ if printed.contains("Found unrecognized extension") => Err(Failure::GaveUp),
        (1, Some((instruction, message))) => Err(Failure::Rejected(Complaint {
            message: message.to_owned(),
            instruction,
        })),
        _ => Err(Failure::GaveUp),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_release_is_read_from_each_kind_of_build() {
        for (printed, expected) in [
            (
                "SPIRV-Tools v2026.4 unknown hash, 2026-10-02",
                Some(Release(2026, 4)),
            ),
            (
                "SPIRV-Tools v2025.10 v2025.10.rc1-0-gabc\r\n",
                Some(Release(2025, 10)),
            ),
            ("SPIRV-Tools v2026.1-dev\nTargets:", Some(Release(2026, 1))),
            ("SPIRV-Tools vNext", None),
            ("Python 3.11", None),
        ] {
            assert_eq!(release(printed), expected, "{printed}");
        }
    }

    #[test]
    fn only_a_verdict_on_the_module_is_an_answer() {
        assert_eq!(answer(0, ""), Ok(()));
        assert_eq!(answer(0, "warning: line 3: old\n  OpNop\n"), Ok(()));
        let rejected = Err(Failure::Rejected(Complaint {
            message: "bad\n  OpNop".to_owned(),
            instruction: 12,
        }));
        assert_eq!(
            answer(1, "error: line 12: bad\r\n  OpNop\r\n\r\n"),
            rejected
        );
        assert_eq!(
            answer(1, "warning: line 1: old\nerror: stdin:12: bad\n  OpNop"),
            rejected
        );
        for (status, printed) in [
            (0, "usage: spirv-val"),
            (0, "error: line 12: bad"),
            (1, ""),
            (1, "error: Unrecognized target env: vulkan1.4"),
            (
                1,
                "warning: line 2: Found unrecognized extension SPV_X\nerror: line 9: bad",
            ),
            (127, "error while loading shared libraries"),
            (139, "error: line 12: bad"),
        ] {
            assert_eq!(answer(status, printed), Err(Failure::GaveUp), "{printed}");
        }
    }
}
