//! What the journal of a run comes to.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};
use raylint_platform::Stream;
use raylint_report::journal::{self, Event, Journal};
use raylint_report::{Plain, Record};

use crate::output::{counted, table};
use crate::reporting::Tally;

const UNREADABLE: &str =
    "cannot read the findings back; did the program empty the temporary folder?";

#[derive(Default)]
pub struct Summary {
    pub loaded: bool,
    pub pipelines: usize,
    /// Entries of the journal that were cut short.
    pub lost: usize,
    /// Why the report file lacks findings.
    pub unreported: Option<anyhow::Error>,
    /// By severity and id.
    groups: BTreeMap<(String, String), Group>,
}

struct Group {
    first: Box<Record>,
    count: usize,
    /// Whether one of them is known to have reached the reader of the summary.
    seen: bool,
}

impl Summary {
    pub fn read(journal: &Path, tally: &mut Tally) -> Result<Self> {
        let mut summary = Self::default();
        let watched = watched_destinations();
        for event in journal::read(journal).context(UNREADABLE)? {
            match event {
                Ok(Event::Loaded) => summary.loaded = true,
                Ok(Event::Pipelines(count)) => summary.pipelines += count,
                Ok(Event::Finding {
                    record,
                    destination,
                    ..
                }) => {
                    summary.unreported = tally.add(&record).err().or(summary.unreported);
                    summary.add(record, destination.is_some_and(|it| watched.contains(&it)));
                }
                Err(error) if error.kind() == ErrorKind::InvalidData => summary.lost += 1,
                Err(error) => return Err(error).context(UNREADABLE),
            }
        }
        Ok(summary)
    }

    fn add(&mut self, first: Box<Record>, seen: bool) {
        let group = self.groups.entry(key(&first)).or_insert(Group {
            first,
            count: 0,
            seen,
        });
        group.count += 1;
        group.seen |= seen;
    }

    /// Tells the run that this one is part of what happened, and what `print` has shown.
    pub fn pass_on(&self, journal: &Path, outer: &Journal) -> Result<()> {
        // `read` has been through the file, and has counted what is damaged.
        let events = journal::read(journal).context(UNREADABLE)?;
        for mut event in events.flatten() {
            if let Event::Finding {
                record,
                destination,
                ..
            } = &mut event
                && self.groups.get(&key(record)).is_some_and(|it| !it.seen)
            {
                *destination = Stream::Stderr.destination();
            }
            let written = outer.write([event]);
            written.context("cannot pass the findings on to the enclosing raylint run")?;
        }
        Ok(())
    }

    pub fn print(&self, tally: &Tally) {
        let mut groups: Vec<_> = self.groups.values().collect();
        groups.sort_by_key(|group| {
            let rank = ["error", "warning"].map(|severity| group.first.severity != severity);
            (rank, std::cmp::Reverse(group.count))
        });
        // The application's own messenger or a test runner may have kept these to itself.
        for group in groups.iter().filter(|group| !group.seen) {
            for line in group.first.text.lines().chain([""]) {
                errln!("{}", Plain(line));
            }
        }
        let row = |group: &&Group| {
            let Record { severity, id, .. } = &*group.first;
            vec![group.count.to_string(), severity.clone(), id.clone()]
        };
        let rows = table(&groups.iter().map(row).collect::<Vec<_>>());
        let pipelines = counted(self.pipelines, "pipeline");
        let text = format!("raylint: {pipelines} checked, {}\n{rows}", tally.counts());
        errln!("{}", text.trim_end());
    }
}

fn key(record: &Record) -> (String, String) {
    (record.severity.clone(), record.id.clone())
}

/// Where the reader of the summary looks: its own place, and beside a pipe also a second pipe, as
/// that is how a CI job's log is collected.
fn watched_destinations() -> Vec<String> {
    let both_collected = Stream::Stdout.is_pipe() && Stream::Stderr.is_pipe();
    let streams = [
        Some(Stream::Stderr),
        both_collected.then_some(Stream::Stdout),
    ];
    streams
        .into_iter()
        .flatten()
        .filter_map(Stream::destination)
        .collect()
}
