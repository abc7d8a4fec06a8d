use std::fs::File;

use raylint_harness::{Case, Ran, Sandbox, System, scenario};

use crate::{RAYLINT, raylint, run_command};

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "usage: every subcommand has examples, and a wrong call exits with 2",
            |_| {
                let sandbox = Sandbox::new();
                let help = raylint(&sandbox, &["--help"]).stdout;
                let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
                let names = listed.map_while(|line| line.split_whitespace().next());
                let names: Vec<_> = names.filter(|name| *name != "help").collect();
                assert!(names.contains(&"run"), "{help}");
                for name in names {
                    raylint(&sandbox, &[name, "--help"])
                        .exits(0)
                        .says(&["Examples:"]);
                }
                for wrong in [
                    &[][..],
                    &["run"],
                    &["rnu"],
                    &["run", "--deny", "all", "--", "true"],
                ] {
                    raylint(&sandbox, wrong).exits(2);
                }
            },
        ),
        scenario("usage: bash completes subcommands", |_| {
            let sandbox = Sandbox::new();
            let script = r#"source <("$0" completions bash); COMP_WORDS=(raylint doc); COMP_CWORD=1
                _raylint raylint doc raylint; echo "${COMPREPLY[@]}""#;
            assert_eq!(
                Ran::of(&mut sandbox.command("bash", &["-c", script, RAYLINT])).stdout,
                "doctor\n"
            );
        })
        .only_on(System::Linux),
        scenario("usage: a closed pipe is quiet, a full disk is not", |_| {
            let sandbox = Sandbox::new();
            for arguments in [&["completions", "zsh"][..], &["doctor"], &["--help"]] {
                let (_, closed) = std::io::pipe().unwrap();
                let ran = Ran::of(sandbox.command(RAYLINT, arguments).stdout(closed));
                assert_eq!(ran.exits(0).stderr, "");
            }
            let mut command = sandbox.command(RAYLINT, &["completions", "zsh"]);
            Ran::of(command.stdout(File::create("/dev/full").unwrap()))
                .exits(2)
                .says(&["No space"]);
        })
        .only_on(System::Linux),
        scenario("usage: NO_COLOR beats a wish for colour", |_| {
            let sandbox = Sandbox::new();
            for mut command in [
                run_command(&sandbox, &[], "error"),
                sandbox.command(RAYLINT, &["--help"]),
            ] {
                Ran::of(&mut command).says_times("\x1b", 0);
                Ran::of(command.env("CLICOLOR_FORCE", "1")).says(&["\x1b["]);
                Ran::of(command.env("NO_COLOR", "1")).says_times("\x1b", 0);
            }
        }),
    ]
}
