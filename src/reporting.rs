//! What `run` and `check` share: `--report`, `--deny`, and the status that findings lead to.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use raylint_platform::Stream;
use raylint_report::{Filter, Finding, Record, ReportFile, Severity};
use raylint_settings::{Loaded, Settings, Sources};

use crate::Status;
use crate::output::counted;

#[derive(clap::Args)]
pub struct Options {
    /// Write the findings to FILE as JSON Lines, or as SARIF 2.1.0 if its name ends in .sarif
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Exit with 1 for warnings too
    #[arg(long, value_name = "LEVEL", ignore_case = true)]
    deny: Option<Deny>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Deny {
    #[value(alias = "warning", alias = "warn")]
    Warnings,
}

impl Options {
    /// For findings that the layer has already muted and printed.
    pub fn tally(&self) -> Result<Tally> {
        let create = |path: &PathBuf| -> Result<_> {
            // `--report *.spv` or `--report ./game` has lost its file name, not asked for this.
            ensure!(
                !is_binary(path),
                "{}: it would replace a binary file",
                unwritable(path)
            );
            ensure!(
                !crate::project::is_named(path),
                "{}: that is the name of a project file",
                unwritable(path)
            );
            let file = ReportFile::create(path).with_context(|| unwritable(path))?;
            Ok((path.clone(), file))
        };
        Ok(Tally {
            file: self.report.as_ref().map(create).transpose()?,
            denies_warnings: self.deny.is_some(),
            errors: 0,
            warnings: 0,
        })
    }

    /// For findings of the command's own.
    pub fn open(&self) -> Result<Report> {
        let (settings, mut problems) = {
            let loaded = Loaded::new(&Sources::of_process());
            (loaded.settings, loaded.problems)
        };
        let report_takes_stdout = self.report.as_deref().and_then(Stream::named);
        let mut report = Report {
            tally: self.tally()?,
            filter: Filter::new(&settings.message_id_filter, &mut problems),
            stream: match report_takes_stdout {
                Some(Stream::Stdout) => Stream::Stderr,
                _ => Stream::Stdout,
            },
            settings,
        };
        report.print(&problems.iter().map(Finding::from).collect::<Vec<_>>())?;
        Ok(report)
    }
}

fn is_binary(path: &Path) -> bool {
    let mut start = Vec::new();
    Stream::named(path).is_none()
        && path.is_file()
        && File::open(path)
            .and_then(|file| file.take(64).read_to_end(&mut start))
            .is_ok()
        && start.contains(&0)
}

fn unwritable(path: &Path) -> String {
    format!("cannot write the report {}", path.display())
}

/// Counts findings, and stores them in the report file.
pub struct Tally {
    file: Option<(PathBuf, ReportFile)>,
    denies_warnings: bool,
    errors: usize,
    warnings: usize,
}

impl Tally {
    pub fn add(&mut self, record: &Record) -> Result<()> {
        self.errors += usize::from(record.severity == Severity::Error.name());
        self.warnings += usize::from(record.severity == Severity::Warning.name());
        let Some((path, file)) = &self.file else {
            return Ok(());
        };
        file.write(std::slice::from_ref(record))
            .with_context(|| unwritable(path))
    }

    /// Such as "1 error, 2 warnings".
    pub fn counts(&self) -> String {
        let (errors, warnings) = (self.errors, self.warnings);
        format!(
            "{}, {}",
            counted(errors, "error"),
            counted(warnings, "warning")
        )
    }

    pub fn status(&self) -> Status {
        if self.errors > 0 || self.denies_warnings && self.warnings > 0 {
            Status::Findings
        } else {
            Status::Clean
        }
    }
}

/// Prints, counts and stores findings, as far as the settings do not mute them.
pub struct Report {
    tally: Tally,
    settings: Settings,
    filter: Filter,
    stream: Stream,
}

impl Report {
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn drops(&self, finding: &Finding) -> bool {
        self.filter.drops(finding)
    }

    pub fn print(&mut self, findings: &[Finding]) -> Result<()> {
        for finding in findings {
            if !self.drops(finding) {
                self.print_one(finding, Vec::new())?;
            }
        }
        Ok(())
    }

    /// A finding of these pipelines that has passed the filter.
    pub fn print_one(&mut self, finding: &Finding, pipelines: Vec<String>) -> Result<()> {
        let text = finding.render(self.stream.wants_colour());
        crate::output::print(self.stream, format_args!("{text}\n\n"));
        self.tally.add(&Record {
            pipelines,
            ..finding.into()
        })
    }

    /// Text for people, where the findings go.
    pub fn show(&self, text: &str) {
        crate::output::print(self.stream, format_args!("{text}"));
    }

    pub fn finish(self) -> Status {
        errln!("raylint: {}", self.tally.counts());
        self.tally.status()
    }
}
