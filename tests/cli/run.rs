use std::process::Command;

use raylint_harness::{Case, LAYER, Ran, Sandbox, System, scenario};
use raylint_platform::LIST_SEPARATOR;

use crate::{RAYLINT, installed_library, raylint, run, run_command, start_until_waiting};

const ABORT: &str = match cfg!(windows) {
    true => "exception 0xC0000409 (abort",
    false => "signal 6",
};

/// Runs a shell script in which `"$@"` is the application.
fn script(sandbox: &Sandbox, script: &str, steps: &str) -> Ran {
    Ran::of(&mut sandbox.application(&[RAYLINT, "run", "--", "sh", "-c", script, "sh"], steps))
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "run: a clean program on lavapipe passes, and nothing is left behind",
            |_| {
                let sandbox = Sandbox::new();
                let ran = run(&sandbox, &[], "lavapipe valid valid");
                ran.exits(0)
                    .says(&["2 pipelines checked, 0 errors, 0 warnings"]);
                assert_eq!(ran.stdout, "result 0\nresult 0\n");
                assert_eq!(sandbox.path("tmp").read_dir().unwrap().count(), 0);
            },
        ),
        scenario(
            "run: errors exit with 1, and are counted past the duplicate limit",
            |_| {
                run(&Sandbox::new(), &[], &"error ".repeat(12))
                    .exits(1)
                    .says(&[
                        "12 pipelines checked, 12 errors",
                        &format!("12  error  {}", Sandbox::ERROR),
                    ])
                    .says_times("= fix:", 10);
            },
        ),
        scenario("run: warnings fail only with --deny warnings", |_| {
            let sandbox = Sandbox::new();
            run(&sandbox, &["--profile", "minimum"], "deep")
                .exits(0)
                .says(&["0 errors, 1 warning"]);
            let denying = ["--profile", "minimum", "--deny", "warnings"];
            run(&sandbox, &denying, "deep").exits(1);
            run(&sandbox, &denying, "valid").exits(0);
        }),
        scenario(
            "run: a run that checked nothing exits with 3 and the reason",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["run", "--", RAYLINT, "--version"])
                    .exits(3)
                    .says(&["never loaded"]);
                run(&sandbox, &[], "")
                    .exits(3)
                    .says(&["no ray tracing pipeline was created"]);
                raylint(&sandbox, &["run", "--allow-empty", "--", RAYLINT, "-V"]).exits(0);
                run(&sandbox, &["--allow-empty"], "").exits(0);
            },
        ),
        scenario("run: the status of a failing program comes first", |_| {
            let sandbox = Sandbox::new();
            run(&sandbox, &[], "error exit:7")
                .exits(7)
                .says(&["1 error", "exited with 7"]);
        }),
        scenario("run: a crash loses nothing", |_| {
            let sandbox = Sandbox::new();
            run(
                &sandbox,
                &["--report", "out.jsonl"],
                "messenger error crash",
            )
            .exits(Sandbox::ABORTED.cast_signed())
            .says(&["1 pipeline checked, 1 error", ABORT]);
            assert!(sandbox.read("out.jsonl").contains(Sandbox::ERROR));
        }),
        scenario(
            "run: what only the application's messenger got is shown once",
            |_| {
                run(&Sandbox::new(), &[], "messenger error error")
                    .exits(1)
                    .says_times("messenger got", 2)
                    .says_times("= fix:", 1);
            },
        ),
        scenario(
            "run: a quiet log does not hide an error, a filter does",
            |_| {
                let sandbox = Sandbox::new();
                run(&sandbox, &[], "debug_action=ignore report_flags=info error").exits(1);
                run(&sandbox, &[], "message_id_filter=03589 error").exits(0);
            },
        ),
        scenario(
            "run: collects from processes in turn, side by side and in other folders",
            |_| {
                script(
                    &Sandbox::new(),
                    r#""$@"; cd /; "$@" & "$@" & "$@"; wait"#,
                    "valid error",
                )
                .exits(1)
                .says(&["8 pipelines checked, 4 errors"]);
            },
        )
        .only_on(System::Linux),
        scenario(
            "run: waits for a program that a launcher leaves behind",
            |_| {
                let sandbox = Sandbox::new();
                // The launcher ends once the layer is loaded; the error comes well after the grace time.
                let launcher =
                    r#"(sleep 4 | "$@" >log &); until grep -qs waiting log; do sleep 0.1; done"#;
                script(&sandbox, launcher, "wait error")
                    .exits(1)
                    .says(&["1 error"]);
            },
        )
        .only_on(System::Linux),
        scenario("run: does not wait for a daemon", |_| {
            let sandbox = Sandbox::new();
            let ran = script(
                &sandbox,
                r#""$@"; sleep 600 >&- 2>&- & echo $! >daemon"#,
                "valid",
            );
            assert!(kill("TERM", sandbox.read("daemon").trim()));
            ran.exits(0).says(&["left processes running"]);
        })
        .only_on(System::Linux),
        scenario("run: passes signals on, and still sums up", |_| {
            let sandbox = Sandbox::new();
            for (signal, status) in [("TERM", 143), ("USR1", 138)] {
                let mut child = start_until_waiting(&mut run_command(&sandbox, &[], "error wait"));
                let _open = child.stdin.take();
                assert!(kill(signal, &child.id().to_string()));
                Ran::from(child.wait_with_output().unwrap())
                    .exits(status)
                    .says(&["1 error"]);
            }
        })
        .only_on(System::Linux),
        scenario("run: keeps the user's layers and search paths", |_| {
            let sandbox = Sandbox::new();
            for search in ["VK_LAYER_PATH", "VK_ADD_LAYER_PATH"] {
                let mut command = run_command(&sandbox, &[], "environment");
                command
                    .env("VK_INSTANCE_LAYERS", "VK_LAYER_other")
                    .env(search, "/theirs");
                Ran::of(&mut command).says(&[
                    &format!("VK_INSTANCE_LAYERS={LAYER}{LIST_SEPARATOR}VK_LAYER_other\n"),
                    &format!("explicit_layer.d{LIST_SEPARATOR}/theirs\n"),
                ]);
            }
        }),
        scenario(
            "run: survives a script that sets the loader's variables",
            |_| {
                let sandbox = Sandbox::new();
                for variables in [
                    "VK_INSTANCE_LAYERS= VK_LAYER_PATH=/none",
                    "XDG_CONFIG_DIRS=/none",
                    "XDG_DATA_DIRS=/none",
                    "VK_LOADER_LAYERS_DISABLE='~implicit~'",
                ] {
                    script(&sandbox, &format!(r#"{variables} "$@""#), "error")
                        .exits(1)
                        .says(&["1 error"]);
                }
            },
        )
        .only_on(System::Linux),
        scenario(
            "run: uses its own layer, once, beside an installed one",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["install"]).exits(0);
                run(&sandbox, &[], "error").says(&["1 pipeline checked, 1 error"]);
                sandbox.write(&installed_library(), "broken");
                run(&sandbox, &[], "error").says(&["1 pipeline checked, 1 error"]);
            },
        ),
        scenario(
            "run: a profile is found from any folder, whatever its name",
            |_| {
                let sandbox = Sandbox::new();
                let profile = r#"{"profiles": {"VP_flat": {"capabilities": ["a"]}}, "capabilities": {"a": {"properties":
                {"VkPhysicalDeviceRayTracingPipelinePropertiesKHR": {"maxRayRecursionDepth": 1}}}}}"#;
                let name = if cfg!(windows) {
                    "a, b; (c.json"
                } else {
                    "a, b: (c.json"
                };
                sandbox.write(name, profile);
                let options = ["--profile", name, "--profile", "MINIMUM"];
                run(&sandbox, &options, "elsewhere deep")
                    .exits(0)
                    .says(&["VP_flat", "minimum"]);
            },
        ),
        scenario(
            "run: what cannot be used is named before the program starts",
            |_| {
                let sandbox = Sandbox::new();
                sandbox.write("cut.json", "{\"profiles\": {");
                sandbox.write("sky.spv", [3, 2, 0x23, 7, 0, 0, 0, 0]);
                for (options, cause) in [
                    (["--profile", "none.json"], "os error 2"),
                    (["--profile", "cut.json"], "line 1"),
                    (["--profile", "minimal"], "minimum"),
                    (["--report", "no/folder.sarif"], "no/folder.sarif"),
                    (["--report", "sky.spv"], "binary"),
                ] {
                    run(&sandbox, &options, "valid")
                        .exits(2)
                        .says(&[cause])
                        .says_times("result", 0);
                }
                assert_eq!(sandbox.read("sky.spv").len(), 8);
                raylint(&sandbox, &["run", "--", "./none"])
                    .exits(2)
                    .says(&["cannot start ./none"]);
            },
        ),
    ]
}

fn kill(signal: &str, process: &str) -> bool {
    let script = format!("kill -{signal} {process}");
    Command::new("sh")
        .args(["-c", &script])
        .status()
        .unwrap()
        .success()
}
