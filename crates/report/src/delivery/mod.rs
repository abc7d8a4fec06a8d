//! Decides where each finding of the layer goes, and takes it there.

mod message;

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use raylint_platform::{HAS_DEBUGGER_OUTPUT, Stream};
use raylint_settings::{Loaded, Problem, Settings, Severities};

use crate::journal::{Event, Journal};
use crate::report_file::Sink;
use crate::{Filter, Finding, Record, ReportFile, Severity, rule};

/// A file that is no settings file at all should not flood the log.
const MAX_PROBLEMS: usize = 100;

/// The application's debug callbacks.
pub trait Callbacks {
    fn is_empty(&self) -> bool;
    /// Whether any of them asked for findings of this severity.
    fn want(&self, severity: Severity) -> bool;
    /// Calls those that asked. Returns whether any of them wants the call to fail.
    fn call(&self, finding: &Finding, text: &str) -> bool;
}

impl Severity {
    pub fn is_in(self, flags: Severities) -> bool {
        match self {
            Self::Error => flags.error,
            Self::Warning => flags.warn,
            Self::Info => flags.info,
        }
    }
}

/// The destinations, filter and duplicate counts of one instance.
#[derive(Debug)]
pub struct Delivery {
    settings: Settings,
    filter: Filter,
    log: Sink,
    report: Option<ReportFile>,
    journal: Option<Journal>,
    counts: Mutex<HashMap<&'static str, u32>>,
    told_of_loss: AtomicBool,
}

/// A finding on its way to the log, the debugger or the callbacks.
struct Routed {
    finding: Finding,
    logged: bool,
    to_debugger: bool,
}

impl Delivery {
    /// Opens the files that the settings name, and delivers the settings' problems.
    pub fn new(mut loaded: Loaded, callbacks: &dyn Callbacks) -> Self {
        let mut problems = std::mem::take(&mut loaded.problems);
        let filter = Filter::new(&loaded.settings.message_id_filter, &mut problems);
        let mut unwritable = |key: &str, path: &Path, error: &io::Error| {
            let message = format!(
                "cannot write to {}, which {key} names: {error}",
                path.display()
            );
            let fix = "name a file in a folder that exists and is writable".into();
            problems.push(Problem::bad_value(loaded.origin(key), message, fix));
        };
        let log = loaded.settings.log_filename.as_deref().and_then(|path| {
            Sink::open(path)
                .inspect_err(|error| unwritable("log_filename", path, error))
                .ok()
        });
        let report = loaded.settings.report_file.as_deref().and_then(|path| {
            ReportFile::create(path)
                .inspect_err(|error| unwritable("report_file", path, error))
                .ok()
        });
        let delivery = Self {
            settings: loaded.settings,
            filter,
            log: log.unwrap_or(Sink::Stream(Stream::Stdout)),
            report,
            journal: Journal::join(),
            counts: Mutex::default(),
            told_of_loss: AtomicBool::new(false),
        };
        delivery.deliver_problems(&problems, callbacks);
        delivery
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Tells `raylint run` that pipelines were checked.
    #[inline]
    pub fn count_pipelines(&self, count: usize) {
        if let Some(journal) = &self.journal {
            self.expect_written(journal.write([Event::Pipelines(count)]));
        }
    }

    /// Writes text that the user asked for to the log, whatever the callbacks and filters.
    pub fn print(&self, text: &str) {
        self.write_log(text);
        if self.has_debugger_output() {
            raylint_platform::debug_output(text);
        }
    }

    /// Returns whether the call must fail. No lock is held while a callback runs.
    pub fn deliver(&self, findings: &[Finding], callbacks: &dyn Callbacks) -> bool {
        let (actions, flags) = (self.settings.debug_action, self.settings.report_flags);
        // Failing or stopping without a word would leave the user guessing.
        let as_fallback = actions.log_without_callback || actions.fail || actions.stop;
        let logs = actions.log
            || as_fallback && (callbacks.is_empty() || matches!(self.log, Sink::File(_)));
        let (mut routed, mut acts) = (Vec::new(), false);
        for finding in findings
            .iter()
            .filter(|finding| !self.filter.drops(finding))
        {
            let selected = finding.severity.is_in(flags);
            let logged = logs && selected;
            let to_debugger = selected && self.has_debugger_output();
            let shown = (logged || to_debugger || callbacks.want(finding.severity))
                .then(|| self.within_limit(finding))
                .flatten();
            self.store(finding, selected, logged && shown.is_some());
            routed.extend(shown.map(|finding| Routed {
                finding,
                logged,
                to_debugger,
            }));
            acts |= selected && finding.severity != Severity::Info && may_fail(finding);
        }
        let refused = self.show(&routed, callbacks);
        if acts && actions.stop {
            raylint_platform::break_into_debugger();
        }
        refused || acts && actions.fail
    }

    /// The settings that choose what is logged may be the broken ones, so they have no say here.
    fn deliver_problems(&self, problems: &[Problem], callbacks: &dyn Callbacks) {
        // Many applications create several instances, and each reads the same settings.
        static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        let logged = self.settings.debug_action.log
            || matches!(self.log, Sink::File(_))
            || !callbacks.want(Severity::Warning);
        let findings = problems.iter().take(MAX_PROBLEMS).map(Finding::from);
        let routed: Vec<_> = findings
            .filter(|finding| !self.filter.drops(finding))
            .map(|finding| {
                let mut told = TOLD.lock().unwrap_or_else(PoisonError::into_inner);
                let is_news = told.insert(finding.to_string());
                if is_news {
                    self.store(&finding, true, logged);
                }
                Routed {
                    finding,
                    logged: logged && is_news,
                    to_debugger: is_news && self.has_debugger_output(),
                }
            })
            .collect();
        self.show(&routed, callbacks);
    }

    /// Counts the finding. The last one within the limit says so.
    fn within_limit(&self, finding: &Finding) -> Option<Finding> {
        let limit = self.settings.duplicate_message_limit;
        if !self.settings.enable_message_limit || limit == 0 {
            return Some(finding.clone());
        }
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        let count = counts.entry(finding.rule.id).or_default();
        if *count == limit {
            return None;
        }
        *count += 1;
        let mut finding = finding.clone();
        if *count == limit {
            finding.note(
                "note",
                format_args!(
                    "more findings with this id are held back (duplicate_message_limit is {limit})"
                ),
            );
        }
        Some(finding)
    }

    fn store(&self, finding: &Finding, selected: bool, logged: bool) {
        let report = self.report.as_ref().filter(|_| selected);
        // A quiet log must not make a failing run pass.
        let counts = selected || finding.severity != Severity::Info;
        let journal = self.journal.as_ref().filter(|_| counts);
        if report.is_none() && journal.is_none() {
            return;
        }
        let program = std::env::current_exe().unwrap_or_default();
        let record = Box::new(Record {
            program: program.display().to_string(),
            ..finding.into()
        });
        if let Some(report) = report {
            self.expect_written(report.write(std::slice::from_ref(&record)));
        }
        if let Some(journal) = journal {
            let stream = match self.log {
                Sink::Stream(stream) if logged => Some(stream),
                _ => None,
            };
            self.expect_written(journal.finding(record, stream));
        }
    }

    /// The log comes first, because many callbacks abort on the first error.
    fn show(&self, routed: &[Routed], callbacks: &dyn Callbacks) -> bool {
        for Routed { finding, .. } in routed.iter().filter(|routed| routed.logged) {
            let colour = matches!(self.log, Sink::Stream(stream) if stream.wants_colour());
            let end = if self.settings.message_format_json {
                "\n"
            } else {
                "\n\n"
            };
            self.write_log(&(self.text(finding, colour) + end));
        }
        for Routed { finding, .. } in routed.iter().filter(|routed| routed.to_debugger) {
            raylint_platform::debug_output(&(self.text(finding, false) + "\n"));
        }
        let mut refused = false;
        for Routed { finding, .. } in routed {
            if callbacks.want(finding.severity) {
                refused |= callbacks.call(finding, &self.text(finding, false)) && may_fail(finding);
            }
        }
        refused
    }

    fn write_log(&self, text: &str) {
        let written = self.log.write(text.as_bytes());
        // Whoever closes a standard output wants no more of it.
        if matches!(self.log, Sink::File(_)) {
            self.expect_written(written);
        }
    }

    fn has_debugger_output(&self) -> bool {
        HAS_DEBUGGER_OUTPUT && self.settings.debug_action.debug_output
    }

    fn text(&self, finding: &Finding, colour: bool) -> String {
        if self.settings.message_format_json {
            message::json(finding)
        } else {
            finding.render(colour).to_string()
        }
    }

    fn expect_written(&self, written: io::Result<()>) {
        if let Err(error) = written
            && !self.told_of_loss.swap(true, Ordering::Relaxed)
        {
            let text = format!("raylint: a log or report file is incomplete: {error}\n");
            let _ = Stream::Stderr.write(text.as_bytes());
        }
    }
}

/// A fault of ours is no reason to fail the application's call.
fn may_fail(finding: &Finding) -> bool {
    finding.rule != rule!("RAYLINT-internal-error")
}
