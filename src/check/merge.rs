//! One fault in a shader that several pipelines share is one finding.

use std::collections::HashMap;

use raylint_report::{Finding, Severity};

/// The notes that tell two faults of one shader apart, besides the first. The rest cite other
/// shaders, which differ from pipeline to pipeline.
const TELLING: [&str; 4] = ["profile", "rule", "found", "allowed"];

#[derive(Clone, PartialEq, Eq, Hash)]
struct Fault {
    id: &'static str,
    is_info: bool,
    path: String,
    subject: String,
    notes: Vec<String>,
}

impl Fault {
    fn of(finding: &Finding) -> Self {
        let notes = finding.notes.iter().enumerate().filter(|(index, note)| {
            *index == 0 || finding.subject.is_empty() || TELLING.contains(&&*note.label)
        });
        Self {
            id: finding.rule.id,
            is_info: finding.severity == Severity::Info,
            path: finding.path.clone(),
            subject: finding.subject.clone(),
            notes: notes.map(|(_, note)| note.text.clone()).collect(),
        }
    }
}

/// Each fault as the pipeline that it hurts most shows it, with the indices of all that have it.
pub fn merge<'a>(pipelines: impl Iterator<Item = &'a [Finding]>) -> Vec<(&'a Finding, Vec<usize>)> {
    let mut merged: Vec<(&Finding, Vec<usize>)> = Vec::new();
    let mut places = HashMap::new();
    for (pipeline, findings) in pipelines.enumerate() {
        // Within a pipeline, two findings are two faults, however alike they look.
        let mut counts = HashMap::new();
        for finding in findings {
            let fault = Fault::of(finding);
            let count: &mut usize = counts.entry(fault.clone()).or_default();
            *count += 1;
            let place = *places.entry((fault, *count)).or_insert_with(|| {
                merged.push((finding, Vec::new()));
                merged.len() - 1
            });
            let (shown, pipelines) = &mut merged[place];
            if finding.severity > shown.severity {
                *shown = finding;
            }
            pipelines.push(pipeline);
        }
    }
    merged
}
