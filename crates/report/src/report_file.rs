//! A file of findings for tools to read.

use std::io;
use std::path::Path;
use std::sync::Arc;

use raylint_platform::{SharedFile, Stream};

use crate::record::{Record, json_lines};
use crate::sarif;

/// A standard output or a file, by the name that a user gave.
#[derive(Debug)]
pub(crate) enum Sink {
    Stream(Stream),
    File(Arc<SharedFile>),
}

impl Sink {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        match Stream::named(path) {
            Some(stream) => Ok(Self::Stream(stream)),
            None => SharedFile::start(path).map(Self::File),
        }
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write(bytes),
            Self::File(file) => file.append(bytes),
        }
    }
}

/// JSON Lines, or SARIF if the name says so. It is complete and valid after every write.
#[derive(Debug)]
pub struct ReportFile {
    sink: Sink,
    is_sarif: bool,
}

impl ReportFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let name = path.to_string_lossy().to_ascii_lowercase();
        let is_sarif = name.ends_with(".sarif") || name.ends_with(".sarif.json");
        let report = Self {
            sink: Sink::open(path)?,
            is_sarif,
        };
        report.write(&[])?;
        Ok(report)
    }

    pub fn write(&self, records: &[Record]) -> io::Result<()> {
        match &self.sink {
            Sink::File(file) if self.is_sarif => {
                file.replace_last_line(|line| sarif::extend(line, records).into_bytes())
            }
            sink => sink.write(&json_lines(records)?),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::{Finding, rule};

    #[test]
    fn sarif_is_whole_after_each_write_of_each_writer() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("findings.SARIF");
        std::fs::write(&path, "left by an earlier run").unwrap();
        let run = || {
            serde_json::from_slice::<Value>(&std::fs::read(&path).unwrap()).unwrap()["runs"][0]
                .take()
        };
        let mut located = Finding::new(rule!("RAYLINT-portability"), "vkCommand", "field");
        located
            .source("a.rmiss", 7)
            .source("b.rgen", 0)
            .about("Payload { [a](b) }");
        let bare = Finding::new(rule!("RAYLINT-invalid-setting"), "", "");

        let first = ReportFile::create(&path).unwrap();
        assert_eq!(run()["results"], json!([]));
        first.write(&[(&located).into()]).unwrap();
        ReportFile::create(&path)
            .unwrap()
            .write(&[(&bare).into(), (&located).into()])
            .unwrap();

        let run = run();
        let results = run["results"].as_array().unwrap();
        assert_eq!(
            results
                .iter()
                .map(|result| &result["ruleIndex"])
                .collect::<Vec<_>>(),
            [0, 1, 0]
        );
        assert_eq!(
            run["tool"]["driver"]["rules"][1]["id"],
            "RAYLINT-invalid-setting"
        );
        assert_eq!(
            results[0]["locations"][0]["physicalLocation"],
            json!({ "artifactLocation": { "uri": "a.rmiss" }, "region": { "startLine": 7 } })
        );
        assert_eq!(
            results[0]["relatedLocations"][0]["physicalLocation"],
            json!({ "artifactLocation": { "uri": "b.rgen" } })
        );
        assert!(
            results[0]["message"]["text"]
                .as_str()
                .unwrap()
                .contains("Payload {{ [a] (b) }}")
        );
    }
}
