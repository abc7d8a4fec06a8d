//! An installed spirv-val, played by a stand-in.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use raylint_harness::*;
use raylint_platform::SharedFile;

use crate::linux;
use crate::stand_in::Validation::{self, *};
use crate::stand_in::{self, CALLS, HELD};
use crate::validator::{check, create, shader, with_payloads, with_unsized_uniform_array};

const TWO_PAYLOADS: &str = "VUID-StandaloneSpirv-IncomingRayPayloadKHR-04700";
const CHOICE: &str = "RAYLINT_SPIRV_VAL";
const NEWER: &str = "2099.1";

struct Machine(Sandbox);

impl Machine {
    fn new() -> Self {
        Self(Sandbox::new())
    }

    fn install(&self, folder: &str, release: &str, validation: Validation) -> PathBuf {
        stand_in::install(&self.0, folder, release, validation)
    }

    /// Since this was last asked.
    fn calls(&self) -> Vec<String> {
        let calls = fs::read_to_string(self.0.path(CALLS)).unwrap_or_default();
        self.0.write(CALLS, "");
        calls.lines().map(String::from).collect()
    }

    /// With the one in `bin` as the only spirv-val.
    fn check(&self, code: &[u32]) -> Command {
        let mut command = check(&self.0, code);
        command.env(CHOICE, stand_in::program(&self.0, "bin"));
        command
    }

    /// The same for the layer in this process.
    fn gpu(&self, t: &Test) -> Gpu {
        // SAFETY: a case has a process of its own, and this one has no other thread yet.
        unsafe { env::set_var(CHOICE, stand_in::program(&self.0, "bin")) };
        t.gpu()
    }
}

fn answers(text: impl AsRef<[u8]>, status: u8) -> Validation {
    Answers(text.as_ref().into(), status)
}

/// The bundled validator does not know its capability.
fn too_new() -> Vec<u32> {
    const OP_CAPABILITY: u32 = 2 << 16 | 17;
    const DESCRIPTOR_HEAP: u32 = 5128;
    let mut code = with_payloads(1);
    code.splice(5..5, [OP_CAPABILITY, DESCRIPTOR_HEAP]);
    code
}

/// Too large for a pipe to hold, and invalid.
fn large(number: u32) -> Vec<u32> {
    let constant = |index| format!("%c{index} = OpConstant %float {index}.{number}\n");
    let constants: String = (0..6000).map(constant).collect();
    shader(
        Kind::Miss,
        "",
        &constants,
        "%sum = OpFAdd %uint %zero %zero",
    )
}

fn last_word() -> Vec<Case> {
    vec![
        scenario(
            "a newer spirv-val may accept what the bundled one rejects",
            |t| {
                let machine = Machine::new();
                machine.install("bin", NEWER, Accepts);
                let gpu = machine.gpu(t);
                create(&gpu, Kind::Miss, &with_payloads(2));
                create(&gpu, Kind::Miss, &large(0));
                assert!(t.findings.all().is_empty());
                let calls = machine.calls();
                assert_eq!((calls.len(), &*calls[0]), (3, "bin --version"));
                assert!(
                    calls[1].starts_with("bin --target-env vulkan1.")
                        && !calls[1].contains("scalar")
                );

                Ran::of(&mut machine.check(&with_payloads(2))).exits(0);
                assert!(machine.calls()[1].contains("vulkan1.4 --relax-block-layout"));
            },
        ),
        scenario(
            "a newer spirv-val may reject what the bundled one cannot read",
            |_| {
                let machine = Machine::new();
                let rejects = answers("error: line 22: [VUID-StandaloneSpirv-None-99999] No.\n", 1);
                let path = machine.install("bin", NEWER, rejects);
                Ran::of(&mut machine.check(&too_new())).exits(1).says(&[
                    "error[VUID-StandaloneSpirv-None-99999]",
                    "function \"shade\"",
                    &format!("{NEWER} ({})", path.display()),
                ]);
                machine.install(
                    "bin",
                    NEWER,
                    answers("error: line 1: Invalid capability operand: 5128\r\n", 1),
                );
                Ran::of(&mut machine.check(&too_new())).exits(0).says(&[
                    "RAYLINT-module-skipped",
                    "newer than the installed SPIRV-Tools 2099.1",
                ]);
            },
        ),
        scenario("no process starts for a module that passes", |t| {
            let machine = Machine::new();
            machine.install("bin", NEWER, answers("", 1));
            create(&machine.gpu(t), Kind::Miss, &with_payloads(1));
            Ran::of(&mut machine.check(&with_unsized_uniform_array(""))).exits(0);
            assert_eq!(machine.calls(), [""; 0]);
        }),
        scenario(
            "a pass of the installed spirv-val holds for that build alone",
            |_| {
                let machine = Machine::new();
                machine.install("bin", NEWER, Accepts);
                for calls in [2, 1] {
                    Ran::of(&mut machine.check(&with_payloads(2))).exits(0);
                    assert_eq!(machine.calls().len(), calls);
                }
                Ran::of(&mut check(&machine.0, &with_payloads(2))).exits(1);
                machine.install("bin", NEWER, answers("", 1));
                Ran::of(&mut machine.check(&with_payloads(2))).exits(1);
            },
        ),
        scenario(
            "spirv-val is sought in the SDK, then in the absolute folders of PATH",
            |_| {
                let machine = Machine::new();
                for folder in [".", "relative", "bin"] {
                    machine.install(folder, NEWER, AcceptsUnread);
                }
                let path = [
                    "".into(),
                    ".".into(),
                    "relative".into(),
                    machine.0.path("bin"),
                ];
                let path = env::join_paths(path).unwrap();
                let asked = |release| {
                    machine.install("sdk/bin", release, AcceptsUnread);
                    let mut command = check(&machine.0, &with_payloads(2));
                    command.env_remove(CHOICE).env("PATH", &path);
                    Ran::of(command.env("VULKAN_SDK", machine.0.path("sdk"))).exits(0);
                    let calls = machine.calls();
                    Vec::from_iter(
                        calls
                            .iter()
                            .map(|call| call.split(' ').next().unwrap().to_owned()),
                    )
                };
                assert_eq!(asked(NEWER), ["sdk/bin", "sdk/bin"]);
                assert_eq!(asked("2025.3"), ["sdk/bin", "bin", "bin"]);
            },
        ),
    ]
}

fn useless() -> Vec<Case> {
    let failures = [
        ("is older", "2023.1", Accepts),
        ("has no version", "?", Accepts),
        ("dies", NEWER, Dies),
        ("fails without a word", NEWER, answers("", 1)),
        (
            "prints garbage and succeeds",
            NEWER,
            answers(b"\xff\x1b[2J garbage", 0),
        ),
        (
            "prints garbage and fails",
            NEWER,
            answers("error: garbage\n", 1),
        ),
        ("prints without end", NEWER, PrintsWithoutEnd),
    ];
    let cases = failures.map(|(failure, release, validation)| {
        scenario(
            &format!("a spirv-val that {failure} changes nothing"),
            move |_| {
                let machine = Machine::new();
                machine.install("bin", release, validation.clone());
                for code in [with_payloads(2), too_new()] {
                    let with = Ran::of(&mut machine.check(&code));
                    let without = Ran::of(&mut check(&machine.0, &code));
                    assert!(without.count(TWO_PAYLOADS) + without.count("module-skipped") > 0);
                    assert_eq!(with.to_string(), without.to_string());
                }
                assert!(!machine.calls().is_empty());
            },
        )
    });
    let hangs = scenario(
        "a spirv-val that hangs is waited for once, and ended",
        |t| {
            let machine = Machine::new();
            let held = machine.0.write(HELD, "");
            machine.install("bin", NEWER, Hangs);
            let gpu = machine.gpu(t);
            for number in 0..3 {
                create(&gpu, Kind::Miss, &large(number));
                t.findings.expect(&["VkShaderModuleCreateInfo-pCode-08737"]);
            }
            assert_eq!(machine.calls().len(), 2);
            assert_eq!(machine.0.read(HELD), "held");
            let start = Instant::now();
            while SharedFile::is_in_use(&held) {
                assert!(start.elapsed().as_secs() < 20, "its child lives on");
                thread::sleep(Duration::from_millis(50));
            }
        },
    );
    cases.into_iter().chain([hangs]).collect()
}

fn in_the_application() -> Case {
    scenario(
        "the application may ignore SIGCHLD and die of SIGPIPE",
        |t| {
            let machine = Machine::new();
            machine.install("bin", NEWER, AcceptsUnread);
            let (gpu, code) = (machine.gpu(t), large(0));
            linux::ignore_children_and_die_of_pipes();
            create(&gpu, Kind::Miss, &code);
            assert_eq!(machine.calls().len(), 2);
        },
    )
}

pub fn cases() -> Vec<Case> {
    last_word()
        .into_iter()
        .chain(useless())
        .chain([in_the_application().only_on(System::Linux)])
        .collect()
}
