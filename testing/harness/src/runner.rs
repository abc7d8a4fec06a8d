//! The `main` of a test binary made of cases. Each run gets a process of its own, so a crash or a
//! hang fails one case and names it.

use crate::child::own_command_line;
use crate::loader::Khronos;
use crate::{Case, Dialect, System, coverage, stacked};
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use std::collections::{BTreeSet, HashMap};
use std::env;
use std::io::Read;
use std::process::{Command, ExitCode};
use std::sync::{RwLock, mpsc};
use std::time::Duration;

/// Tells a child what to run: the case, its variant, and whether to make the mistake.
pub(crate) const SELECTION: &str = "RAYLINT_TEST_CASE";

/// How long a run may take before it counts as hanging.
fn patience() -> Duration {
    let seconds = env::var("RAYLINT_TEST_PATIENCE").map_or(180, |text| {
        text.parse()
            .expect("RAYLINT_TEST_PATIENCE is a number of seconds")
    });
    Duration::from_secs(seconds)
}

/// Runs the cases of `tests/<suite>`, and checks that they raise each row the suite answers for.
pub fn run(suite: &'static str, cases: Vec<Case>) -> ExitCode {
    let variants = cases.iter().flat_map(|case| &case.variants);
    let raised: BTreeSet<_> = variants.filter_map(|(_, id)| id.clone()).collect();
    let covered = Trial::test("every checked row is raised by a case", move || {
        let gaps = coverage::gaps(suite, &raised);
        if gaps.is_empty() {
            Ok(())
        } else {
            Err(gaps.join("\n").into())
        }
    });
    run_trials(cases, vec![covered])
}

pub fn run_without_coverage(cases: Vec<Case>) -> ExitCode {
    run_trials(cases, Vec::new())
}

fn run_trials(cases: Vec<Case>, mut trials: Vec<Trial>) -> ExitCode {
    if let Ok(selection) = env::var(SELECTION) {
        let numbers: Vec<usize> = selection
            .split(' ')
            .map(|word| word.parse().unwrap())
            .collect();
        cases[numbers[0]].execute(numbers[1], numbers[2] == 1);
        return ExitCode::SUCCESS;
    }
    let arguments = Arguments::from_args();
    let mut uses = HashMap::new();
    for (index, case) in cases.iter().enumerate() {
        for (variant, (dialect, id)) in case.variants.iter().enumerate() {
            let name = unique_name(id.as_deref(), &case.label, *dialect, &mut uses);
            let job = Job {
                name: name.clone(),
                selection: format!("{index} {variant}"),
                environment: case.environment.clone(),
                has_mistake: id.is_some(),
                is_alone: case.is_alone,
                show_output: arguments.nocapture,
            };
            let elsewhere = case.system.filter(|&system| system != System::CURRENT);
            let unstacked = case.not_stacked.filter(|_| stacked::is_wanted());
            let excuse = elsewhere.map(|system| format!("{system:?} only"));
            trials.push(match excuse.or(unstacked.map(String::from)) {
                Some(excuse) => Trial::test(format!("{name} ({excuse})"), move || job.run())
                    .with_ignored_flag(true),
                None if stacked::is_wanted() => {
                    Trial::ignorable_test(name, move || job.run_stacked())
                }
                None => Trial::test(name, move || job.run()),
            });
        }
    }
    libtest_mimic::run(&arguments, trials).exit_code()
}

fn unique_name(
    id: Option<&str>,
    label: &str,
    dialect: Dialect,
    uses: &mut HashMap<String, u32>,
) -> String {
    let dialect = if dialect == Dialect::Nv { "(NV)" } else { "" };
    let parts = [id.unwrap_or_default(), label, dialect];
    let name = parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    let count = uses.entry(name.clone()).or_default();
    *count += 1;
    if *count == 1 {
        name
    } else {
        format!("{name} #{count}")
    }
}

fn own_command() -> Command {
    let words = own_command_line();
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

struct Job {
    name: String,
    selection: String,
    environment: Vec<(String, String)>,
    has_mistake: bool,
    is_alone: bool,
    show_output: bool,
}

impl Job {
    fn run(&self) -> Result<(), Failed> {
        static TURN: RwLock<()> = RwLock::new(());
        let _alone = self.is_alone.then(|| TURN.write());
        let _beside_others = (!self.is_alone).then(|| TURN.read());
        let runs: &[_] = match self.has_mistake {
            true => &[("the mistake", true), ("the near miss", false)],
            false => &[("the scenario", false)],
        };
        for (run, wrong) in runs {
            let (failure, output) = self.run_child(own_command(), *wrong);
            match failure {
                None if self.show_output => print!("{output}"),
                None => {}
                Some(failure) if Khronos::from_environment() == Khronos::Instead => {
                    let verdict = output.lines().find(|line| line.starts_with("expected ["));
                    let verdict = verdict.unwrap_or(&failure);
                    println!("\nKhronos differs on {run} of {}: {verdict}", self.name);
                }
                Some(failure) => return Err(format!("{run} ({failure}):\n{output}").into()),
            }
        }
        Ok(())
    }

    /// A near miss is valid. Whether a scenario is shows in a run with raylint alone.
    fn run_stacked(&self) -> Result<Completion, Failed> {
        if !self.has_mistake {
            match self.run_child(own_command(), false) {
                (Some(failure), output) => {
                    return Err(format!("alone ({failure}):\n{output}").into());
                }
                (None, output) if output.contains(stacked::VALID) => {}
                _ => {
                    return Ok(Completion::ignored_with(
                        "makes mistakes, or opens no device",
                    ));
                }
            }
        }
        for order in ["above", "below"] {
            if let (Some(failure), output) = self.run_child(stacked::command(order), false) {
                return Err(
                    format!("with the Khronos layer {order} ({failure}):\n{output}").into(),
                );
            }
        }
        Ok(Completion::Completed)
    }

    /// How the child failed, if it did, and all that it printed.
    fn run_child(&self, mut command: Command, wrong: bool) -> (Option<String>, String) {
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut child = command
            .env(SELECTION, format!("{} {}", self.selection, u8::from(wrong)))
            // No case sees the user's remembered validations or spirv-val.
            .env("VK_RAYLINT_VALIDATION_CHECK_SHADERS_CACHING", "false")
            .env("RAYLINT_SPIRV_VAL", "none")
            .envs(self.environment.iter().cloned())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        // It holds the pipe's other end.
        drop(command);
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = Vec::new();
            reader.read_to_end(&mut output).unwrap();
            sender.send(String::from_utf8_lossy(&output).into_owned())
        });
        let Ok(output) = receiver.recv_timeout(patience()) else {
            child.kill().unwrap();
            child.wait().unwrap();
            return (Some("it hangs".into()), String::new());
        };
        let status = child.wait().unwrap();
        ((!status.success()).then(|| status.to_string()), output)
    }
}
