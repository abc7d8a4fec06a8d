//! How the layer, in any number of processes, tells `raylint run` what happened.
//!
//! Every event is appended to one file at once, so a crash loses nothing.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use raylint_platform::{SharedFile, Stream};
use serde::{Deserialize, Serialize};

use crate::record::{Record, json_lines};

/// Names the file. The number is the version of [`Event`]: an installed layer may be older.
pub const VARIABLE: &str = "RAYLINT_JOURNAL_V1";

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    /// An instance was created with the layer.
    Loaded,
    Pipelines(usize),
    Finding {
        record: Box<Record>,
        /// Whether the layer wrote it to a standard output.
        printed: bool,
        /// What that led to, as [`Stream::destination`] names it. An older layer does not say.
        #[serde(default)]
        destination: Option<String>,
    },
}

#[derive(Debug)]
pub struct Journal(Arc<SharedFile>);

impl Journal {
    /// The journal of the `raylint run` that this process descends from, if that is still running.
    pub fn of_enclosing_run() -> Option<Self> {
        let path = raylint_platform::variable(VARIABLE)?;
        SharedFile::join(Path::new(&path)).ok().map(Self)
    }

    /// The same, told that the layer is there.
    pub(crate) fn join() -> Option<Self> {
        Self::of_enclosing_run().filter(|journal| journal.write([Event::Loaded]).is_ok())
    }

    /// `stream` is where the layer has printed it.
    pub(crate) fn finding(&self, record: Box<Record>, stream: Option<Stream>) -> io::Result<()> {
        self.write([Event::Finding {
            record,
            printed: stream.is_some(),
            destination: stream.and_then(Stream::destination),
        }])
    }

    pub fn write(&self, events: impl IntoIterator<Item = Event>) -> io::Result<()> {
        self.0.append(&json_lines(events)?)
    }
}

/// The events in order. A line that was cut short, by a full disk for one, is `InvalidData`.
pub fn read(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Event>>> {
    let lines = BufReader::new(File::open(path)?).split(b'\n');
    Ok(lines.map(|line| {
        serde_json::from_slice(&line?)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))
    }))
}
