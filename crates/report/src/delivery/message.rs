//! The text that the log and the callbacks get.

use raylint_settings::{Origin, Problem, ProblemKind};
use serde_json::json;

use crate::record::Record;
use crate::{Finding, Severity, rule};

/// `message_format_json`, with the Khronos layer's member names so that one script reads both.
pub(super) fn json(finding: &Finding) -> String {
    let record = Record::from(finding);
    let severity = match finding.severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Info => "Info",
    };
    let notes = record
        .notes
        .iter()
        .map(|note| format!("{}: {}", note.label, note.text));
    let lines = [record.message, record.subject]
        .into_iter()
        .filter(|line| !line.is_empty())
        .chain(notes);
    json!({
        "Severity": severity,
        "VUID": record.id,
        "MessageID": format!("{:#x}", finding.rule.number()),
        "Function": record.command,
        "Location": record.path,
        "MainMessage": lines.collect::<Vec<_>>().join("\n"),
        "Objects": record.objects,
        "DebugRegion": "",
        "SpecText": finding.rule.summary,
        "SpecUrl": record.link.unwrap_or_default(),
        "Fix": record.fix,
    })
    .to_string()
}

impl From<&Problem> for Finding {
    fn from(problem: &Problem) -> Self {
        let rule = match problem.kind {
            ProblemKind::UnknownKey => rule!("RAYLINT-unknown-setting"),
            ProblemKind::BadValue => rule!("RAYLINT-invalid-setting"),
        };
        let mut finding = Finding::new(rule, "", "");
        finding
            .saying(problem.message.clone())
            .fixed_by(problem.fix.clone())
            .about(&problem.origin);
        if let Origin::File { path, line } = &problem.origin {
            finding.source(path.to_string_lossy(), u32::try_from(*line).unwrap_or(0));
        }
        finding
    }
}
