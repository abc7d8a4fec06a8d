//! An installed spirv-val, played by shell scripts.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use raylint_harness::*;

use crate::linux;
use crate::validator::{check, create, shader, with_payloads, with_unsized_uniform_array};

const TWO_PAYLOADS: &str = "VUID-StandaloneSpirv-IncomingRayPayloadKHR-04700";
const CHOICE: &str = "RAYLINT_SPIRV_VAL";
const ACCEPTS: &str = "cat >/dev/null";
const NEWER: &str = "2099.1";

struct Machine(Sandbox);

impl Machine {
    fn new() -> Self {
        Self(Sandbox::new())
    }

    /// The script notes its arguments, and does `validation` unless it is asked for its version.
    fn install(&self, folder: &str, release: &str, validation: &str) -> PathBuf {
        let script = format!(
            "#!/bin/sh\necho \"{folder} $*\" >>'{}'\n\
             [ \"$1\" = --version ] && echo 'SPIRV-Tools v{release} unknown hash' && exit\n{validation}\n",
            self.0.path("calls").display()
        );
        let path = self.0.write(&format!("{folder}/spirv-val"), script);
        linux::set_mode(&path, 0o755);
        path
    }

    /// Since this was last asked.
    fn calls(&self) -> Vec<String> {
        let calls = fs::read_to_string(self.0.path("calls")).unwrap_or_default();
        self.0.write("calls", "");
        calls.lines().map(String::from).collect()
    }

    /// With the script in `bin` as the only spirv-val.
    fn check(&self, code: &[u32]) -> Command {
        let mut command = check(&self.0, code);
        command.env(CHOICE, self.0.path("bin/spirv-val"));
        command
    }

    /// The same for the layer in this process.
    fn gpu(&self, t: &Test) -> Gpu {
        // SAFETY: a case has a process of its own, and this one has no other thread yet.
        unsafe { env::set_var(CHOICE, self.0.path("bin/spirv-val")) };
        t.gpu()
    }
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
                machine.install("bin", NEWER, ACCEPTS);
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
                let rejects = "cat >/dev/null; echo 'error: line 22: [VUID-StandaloneSpirv-None-99999] No.' >&2; exit 1";
                let path = machine.install("bin", NEWER, rejects);
                Ran::of(&mut machine.check(&too_new())).exits(1).says(&[
                    "error[VUID-StandaloneSpirv-None-99999]",
                    "function \"shade\"",
                    &format!("{NEWER} ({})", path.display()),
                ]);
                machine.install(
                    "bin",
                    NEWER,
                    "echo 'error: line 1: Invalid capability operand: 5128' >&2; exit 1",
                );
                Ran::of(&mut machine.check(&too_new())).exits(0).says(&[
                    "RAYLINT-module-skipped",
                    "newer than the installed SPIRV-Tools 2099.1",
                ]);
            },
        ),
        scenario("no process starts for a module that passes", |t| {
            let machine = Machine::new();
            machine.install("bin", NEWER, "exit 1");
            create(&machine.gpu(t), Kind::Miss, &with_payloads(1));
            Ran::of(&mut machine.check(&with_unsized_uniform_array(""))).exits(0);
            assert_eq!(machine.calls(), [""; 0]);
        }),
        scenario(
            "a pass of the installed spirv-val holds for that build alone",
            |_| {
                let machine = Machine::new();
                machine.install("bin", NEWER, ACCEPTS);
                for calls in [2, 1] {
                    Ran::of(&mut machine.check(&with_payloads(2))).exits(0);
                    assert_eq!(machine.calls().len(), calls);
                }
                Ran::of(&mut check(&machine.0, &with_payloads(2))).exits(1);
                machine.install("bin", NEWER, "exit 1");
                Ran::of(&mut machine.check(&with_payloads(2))).exits(1);
            },
        ),
        scenario(
            "spirv-val is sought in the SDK, then in the absolute folders of PATH",
            |_| {
                let machine = Machine::new();
                for folder in [".", "relative", "bin"] {
                    machine.install(folder, NEWER, ":");
                }
                let path = format!(":.:relative:{}", machine.0.path("bin").display());
                let asked = |release| {
                    machine.install("sdk/bin", release, ":");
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
        ("is older", "2023.1", ACCEPTS),
        ("has no version", "?", ACCEPTS),
        ("dies", NEWER, "kill -SEGV $$"),
        ("fails without a word", NEWER, "exit 1"),
        (
            "prints garbage and succeeds",
            NEWER,
            r"printf '\377\033[2J garbage'",
        ),
        (
            "prints garbage and fails",
            NEWER,
            "echo 'error: garbage'; exit 1",
        ),
        ("prints without end", NEWER, "yes garbage"),
    ];
    let cases = failures.map(|(failure, release, validation)| {
        scenario(
            &format!("a spirv-val that {failure} changes nothing"),
            move |_| {
                let machine = Machine::new();
                machine.install("bin", release, validation);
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
            let lock = machine.0.write("lock", "");
            machine.install(
                "bin",
                NEWER,
                &format!("flock '{}' sleep 100", lock.display()),
            );
            let gpu = machine.gpu(t);
            for number in 0..3 {
                create(&gpu, Kind::Miss, &large(number));
                t.findings.expect(&["VkShaderModuleCreateInfo-pCode-08737"]);
            }
            assert_eq!(machine.calls().len(), 2);
            Ran::of(
                Command::new("flock")
                    .args(["-w", "20"])
                    .arg(lock)
                    .arg("true"),
            )
            .exits(0);
        },
    );
    cases.into_iter().chain([hangs]).collect()
}

fn in_the_application() -> Case {
    scenario(
        "the application may ignore SIGCHLD and die of SIGPIPE",
        |t| {
            let machine = Machine::new();
            // It reads none of its input.
            machine.install("bin", NEWER, ":");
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
        .chain([in_the_application()])
        .map(|case| case.only_on(System::Linux))
        .collect()
}
