use raylint_harness::{Case, Ran, Sandbox, System, scenario};
use raylint_report::Rule;
use serde_json::Value;

/// A finding in the log has this line.
const LOGGED: &str = "= fix:";
const FAILED: &str = "result -1000011001";

fn run(sandbox: &Sandbox, steps: &str) -> Ran {
    Ran::of(&mut sandbox.under_layer(steps))
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "debug_action chooses between the log and the messenger",
            |_| {
                let sandbox = Sandbox::new();
                for (steps, logged, called) in [
                    ("", 1, 0),
                    ("messenger", 0, 1),
                    ("messenger debug_action=VK_DBG_LAYER_ACTION_LOG_MSG", 1, 1),
                    ("debug_action=VK_DBG_LAYER_ACTION_IGNORE", 0, 0),
                    ("debug_action=VK_DBG_LAYER_ACTION_DEBUG_OUTPUT", 0, 0),
                    ("debug_action=log,debug_output", 1, 0),
                    ("report_flags=warn", 0, 0),
                    ("messenger report_flags=warn", 0, 1),
                ] {
                    run(&sandbox, &format!("{steps} error"))
                        .says(&["result 0"])
                        .says_times(LOGGED, logged)
                        .says_times("messenger got", called);
                }
            },
        ),
        scenario(
            "findings reach the debugger by default, also beside a messenger",
            |_| {
                let sandbox = Sandbox::new();
                let first_line = format!("debugger: error[{}]", Sandbox::ERROR);
                for (steps, shown) in [
                    ("", 1),
                    ("messenger", 1),
                    ("debug_action=VK_DBG_LAYER_ACTION_DEBUG_OUTPUT", 1),
                    ("debug_action=VK_DBG_LAYER_ACTION_LOG_MSG", 0),
                    ("report_flags=warn", 0),
                ] {
                    let ran = run(&sandbox, &format!("debugger {steps} error"));
                    let is_fix =
                        |line: &&str| line.starts_with("debugger:") && line.contains(LOGGED);
                    ran.says_times(&first_line, shown);
                    assert_eq!(ran.stdout.lines().filter(is_fix).count(), shown, "{ran}");
                }
            },
        )
        .only_on(System::Windows),
        scenario(
            "the action FAIL fails invalid calls only, also past the duplicate limit",
            |_| {
                let steps = "debug_action=VK_DBG_LAYER_ACTION_FAIL duplicate_message_limit=1 error valid error";
                run(&Sandbox::new(), steps)
                    .says_times(FAILED, 2)
                    .says_times("result 0", 1)
                    .says_times(LOGGED, 1);
            },
        ),
        scenario("the action BREAK stops after the message", |_| {
            run(
                &Sandbox::new(),
                "debug_action=VK_DBG_LAYER_ACTION_BREAK valid error",
            )
            .exits(Sandbox::STOPPED.cast_signed())
            .says_times("result", 1)
            .says(&[Sandbox::ERROR]);
        }),
        scenario(
            "the last message within the duplicate limit says that more are held back",
            |_| {
                let sandbox = Sandbox::new();
                for (setting, logged, notes) in [
                    ("", 10, 1),
                    ("duplicate_message_limit=2", 2, 1),
                    ("duplicate_message_limit=0", 12, 0),
                    ("enable_message_limit=false", 12, 0),
                ] {
                    let ran = run(&sandbox, &format!("{setting} {}", "error ".repeat(12)));
                    ran.says_times(LOGGED, logged)
                        .says_times("held back", notes);
                    let last = ran.stdout.rsplit("error[").next().unwrap();
                    assert_eq!(last.matches("held back").count(), notes);
                }
            },
        ),
        scenario(
            "each form of an id mutes it, and then it fails nothing",
            |_| {
                let sandbox = Sandbox::new();
                let hash = Rule::checked(Sandbox::ERROR).number();
                let forms = [
                    Sandbox::ERROR.into(),
                    "03589".into(),
                    format!("{hash:#x}"),
                    hash.to_string(),
                ];
                let filtered = |entry: &str| {
                    let mut command = sandbox.under_layer("debug_action=fail error");
                    Ran::of(command.env(
                        "VK_RAYLINT_VALIDATION_MESSAGE_ID_FILTER",
                        format!("00912, \"{entry}\" "),
                    ))
                };
                for form in forms {
                    assert_eq!(filtered(&form).stdout, "result 0\n");
                }
                filtered("03590").says(&[FAILED, LOGGED]);
            },
        ),
        scenario(
            "log_filename and report_file start afresh, and survive a crash",
            |_| {
                let sandbox = Sandbox::new();
                sandbox.write("rays.log", "stale");
                let ran = run(
                    &sandbox,
                    "log_filename=rays.log report_file=rays.sarif error crash",
                );
                ran.exits(Sandbox::ABORTED.cast_signed())
                    .says_times(LOGGED, 0);
                assert!(
                    sandbox
                        .read("rays.log")
                        .starts_with(&format!("error[{}]", Sandbox::ERROR))
                );
                let report: Value = serde_json::from_str(&sandbox.read("rays.sarif")).unwrap();
                assert_eq!(report["runs"][0]["results"][0]["ruleId"], Sandbox::ERROR);
            },
        ),
        scenario(
            "a log that cannot be opened falls back to the standard output",
            |_| {
                run(&Sandbox::new(), "log_filename=no/such.log error")
                    .exits(0)
                    .says(&["RAYLINT-invalid-setting", "no/such.log", Sandbox::ERROR]);
            },
        ),
        scenario(
            "message_format_json gives one object for each message",
            |_| {
                let ran = run(&Sandbox::new(), "message_format_json=true error");
                let message: Value =
                    serde_json::from_str(ran.stdout.lines().next().unwrap()).unwrap();
                assert_eq!(message["VUID"], Sandbox::ERROR);
                assert_eq!(message["Severity"], "Error");
            },
        ),
        scenario(
            "check_shaders=false leaves the rules on the structures",
            |_| {
                let sandbox = Sandbox::new();
                run(&sandbox, "mismatch error").says_times(LOGGED, 2);
                run(&sandbox, "check_shaders=false mismatch error")
                    .says_times(LOGGED, 1)
                    .says(&[Sandbox::ERROR]);
            },
        ),
    ]
}
