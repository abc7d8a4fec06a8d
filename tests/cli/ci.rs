//! The log of a job says why it failed.

use std::fs::File;
use std::process::Stdio;

use raylint_harness::{Case, Ran, Sandbox, System, scenario};

use crate::{RAYLINT, run, run_command};

const INNER: [&str; 3] = [RAYLINT, "run", "--"];

fn under_run(sandbox: &Sandbox, wrapper: &[&str], steps: &str) -> Ran {
    Ran::of(&mut sandbox.application(&[&INNER, wrapper].concat(), steps))
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "ci: what a test runner swallows is shown, once for each id",
            |_| {
                let sandbox = Sandbox::new();
                for runner in [r#"hidden=$("$@")"#, r#""$@" >log 2>&1"#] {
                    under_run(
                        &sandbox,
                        &["sh", "-c", runner, "sh"],
                        "error mismatch error",
                    )
                    .exits(1)
                    .says(&["3 errors", "sky.rmiss"])
                    .says_times("= fix:", 2);
                }
            },
        )
        .only_on(System::Linux),
        scenario(
            "ci: what reached the summary's place is not repeated",
            |_| {
                let sandbox = Sandbox::new();
                let log = File::create(sandbox.path("log")).unwrap();
                let mut command = run_command(&sandbox, &[], "error");
                Ran::of(command.stdout(log.try_clone().unwrap()).stderr(log)).exits(1);
                assert_eq!(sandbox.read("log").matches("= fix:").count(), 1);
                run(&sandbox, &[], "error").says_times("= fix:", 1);

                let mut command = run_command(&sandbox, &[], "log_filename=stderr error");
                Ran::of(command.stdout(Stdio::null())).says_times("= fix:", 1);
            },
        ),
        scenario(
            "ci: what went to a redirected standard output is shown",
            |_| {
                let sandbox = Sandbox::new();
                let file = File::create(sandbox.path("log")).unwrap();
                for output in [Stdio::null(), file.into()] {
                    Ran::of(run_command(&sandbox, &[], "error").stdout(output))
                        .says_times("= fix:", 1);
                }
            },
        ),
        scenario("ci: a run inside a run counts for both", |_| {
            let sandbox = Sandbox::new();
            under_run(&sandbox, &INNER, "valid")
                .exits(0)
                .says_times("1 pipeline checked, 0 errors", 2);
            for steps in ["error", "messenger error"] {
                let words = [
                    &[RAYLINT, "run", "--report", "outer.jsonl", "--"][..],
                    &INNER,
                ]
                .concat();
                Ran::of(&mut sandbox.application(&words, steps))
                    .exits(1)
                    .says_times("1 pipeline checked, 1 error", 2)
                    .says_times("= fix:", 1);
                assert_eq!(sandbox.read("outer.jsonl").lines().count(), 1);
            }
        }),
        scenario(
            "ci: the outer run shows what a hidden inner run found",
            |_| {
                let runner = ["sh", "-c", r#""$@" >log 2>&1 || true"#, "sh"];
                under_run(&Sandbox::new(), &[&runner[..], &INNER].concat(), "error")
                    .exits(1)
                    .says_times("= fix:", 1);
            },
        )
        .only_on(System::Linux),
        scenario(
            "ci: a relative settings path outlasts a change of folder",
            |_| {
                let sandbox = Sandbox::new();
                let muting = "raylint_validation.message_id_filter = 03589";
                sandbox.write("ci/vk_layer_settings.txt", muting);
                for (path, status, warnings) in [
                    ("ci", 0, 0),
                    ("ci/vk_layer_settings.txt", 0, 0),
                    ("cl/vk_layer_settings.txt", 1, 1),
                    ("tmp", 1, 1),
                ] {
                    let mut command = run_command(&sandbox, &[], "elsewhere error");
                    Ran::of(command.env("VK_LAYER_SETTINGS_PATH", path))
                        .exits(status)
                        .says_times("vk_layer_settings.txt, which does not exist", warnings);
                }
            },
        ),
        scenario("run: --tables sets print_tables", |_| {
            let sandbox = Sandbox::new();
            let setting = "VK_RAYLINT_VALIDATION_PRINT_TABLES=true";
            run(&sandbox, &["--tables"], "environment").says(&[setting]);
            run(&sandbox, &[], "environment").says_times(setting, 0);
        }),
    ]
}
