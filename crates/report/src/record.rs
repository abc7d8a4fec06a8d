//! A finding as it is stored: one line of a JSON Lines report.

use serde::{Deserialize, Serialize};

use crate::Finding;

/// Raised only when a field changes its meaning or goes. New fields may come without that.
const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    pub id: String,
    pub severity: String,
    pub message: String,
    /// The executable that made the call. Empty outside the layer.
    #[serde(default)]
    pub program: String,
    /// The pipelines of `raylint.toml` that have the fault.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pipelines: Vec<String>,
    pub command: String,
    pub path: String,
    pub subject: String,
    pub notes: Vec<NoteRecord>,
    pub fix: String,
    pub link: Option<String>,
    pub objects: Vec<ObjectRecord>,
    pub sources: Vec<SourceRecord>,
    /// The whole finding as the log shows it.
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NoteRecord {
    pub label: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ObjectRecord {
    #[serde(rename = "type")]
    pub kind: String,
    /// In hex, because many JSON readers round 64-bit numbers.
    pub handle: String,
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceRecord {
    pub file: String,
    pub line: Option<u32>,
}

impl From<&Finding> for Record {
    fn from(finding: &Finding) -> Self {
        let notes = finding.notes.iter().map(|note| NoteRecord {
            label: note.label.to_string(),
            text: note.text.clone(),
        });
        let objects = finding.objects.iter().map(|object| ObjectRecord {
            kind: object.kind.type_name().into(),
            handle: format!("{:#x}", object.handle),
            name: object.name.clone(),
        });
        let sources = finding.sources.iter().map(|source| SourceRecord {
            file: source.file.clone(),
            line: (source.line != 0).then_some(source.line),
        });
        Self {
            version: VERSION,
            id: finding.rule.id.into(),
            severity: finding.severity.name().into(),
            message: finding.message.to_string(),
            program: String::new(),
            pipelines: Vec::new(),
            command: finding.command.into(),
            path: finding.path.clone(),
            subject: finding.subject.clone(),
            notes: notes.collect(),
            fix: finding.fix.to_string(),
            link: finding.rule.link(),
            objects: objects.collect(),
            sources: sources.collect(),
            text: finding.to_string(),
        }
    }
}

/// Each item as JSON on a line of its own.
pub(crate) fn json_lines(
    items: impl IntoIterator<Item = impl Serialize>,
) -> serde_json::Result<Vec<u8>> {
    let mut lines = Vec::new();
    for item in items {
        serde_json::to_writer(&mut lines, &item)?;
        lines.push(b'\n');
    }
    Ok(lines)
}
