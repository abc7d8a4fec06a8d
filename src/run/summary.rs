//! What the journal of a run comes to.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};
use raylint_report::journal::{self, Event};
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
    printed: bool,
}

impl Summary {
    pub fn read(journal: &Path, tally: &mut Tally) -> Result<Self> {
        let mut summary = Self::default();
        for event in journal::read(journal).context(UNREADABLE)? {
            match event {
                Ok(Event::Loaded) => summary.loaded = true,
                Ok(Event::Pipelines(count)) => summary.pipelines += count,
                Ok(Event::Finding { record, printed }) => {
                    summary.unreported = tally.add(&record).err().or(summary.unreported);
                    summary.add(record, printed);
                }
                Err(error) if error.kind() == ErrorKind::InvalidData => summary.lost += 1,
                Err(error) => return Err(error).context(UNREADABLE),
            }
        }
        Ok(summary)
    }

    fn add(&mut self, first: Box<Record>, printed: bool) {
        let key = (first.severity.clone(), first.id.clone());
        let group = self.groups.entry(key).or_insert(Group {
            first,
            count: 0,
            printed,
        });
        group.count += 1;
        group.printed |= printed;
    }

    pub fn print(&self, tally: &Tally) {
        let mut groups: Vec<_> = self.groups.values().collect();
        groups.sort_by_key(|group| {
            let rank = ["error", "warning"].map(|severity| group.first.severity != severity);
            (rank, std::cmp::Reverse(group.count))
        });
        // The application's own messenger may have kept these to itself.
        for group in groups.iter().filter(|group| !group.printed) {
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
