//! The same call, judged on a device that a profile describes.

use raylint_report::{Finding, Note, Severity, rule};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::Findings;
use crate::model::{Call, Made};

/// Warns of what is wrong there and was not already found wrong on the real device.
pub fn check(profile: &str, elsewhere: &Checker, call: &Call, findings: &mut Findings) {
    let mut there = findings.sibling();
    elsewhere.check_creation(call, &mut there, &mut Made::new());
    let mut there = there.finish();
    if there.is_empty() {
        return;
    }
    let here: FxHashSet<_> = findings
        .since(0)
        .iter()
        .map(|finding| (finding.rule.id, finding.path.clone()))
        .collect();
    there.retain(|finding| {
        finding.severity > Severity::Info
            && !here.contains(&(finding.rule.id, finding.path.clone()))
    });
    for original in there {
        let warning = findings.raise(rule!("RAYLINT-portability"), "");
        let heading = [
            ("profile", profile),
            ("rule", original.rule.id),
            ("there", &original.message),
        ];
        let heading = heading.map(|(label, text)| Note {
            label: label.into(),
            text: text.to_owned(),
        });
        *warning = Finding {
            rule: warning.rule,
            severity: warning.severity,
            message: warning.message.clone(),
            fix: warning.fix.clone(),
            notes: heading.into_iter().chain(original.notes).collect(),
            ..original
        };
    }
}
