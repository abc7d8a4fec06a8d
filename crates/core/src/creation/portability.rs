//! The same checks, on a device that a profile describes.

use raylint_report::{Finding, Note, Severity, rule};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::Findings;
use crate::model::{Call, Device, Dialect, Made};
use crate::registry::{Extension, Feature};

impl Checker {
    /// Runs `check` on each profile's device, after it has run on this one.
    pub fn check_on_profiles(&self, findings: &mut Findings, check: impl Fn(&Self, &mut Findings)) {
        for (profile, elsewhere) in &self.profiles {
            compare(profile, elsewhere, findings, &check);
        }
    }
}

pub fn check(profile: &str, elsewhere: &Checker, call: &Call, findings: &mut Findings) {
    compare(profile, elsewhere, findings, |elsewhere, there| {
        elsewhere.check_creation(call, there, &mut Made::new());
    });
}

/// What keeps a device from making any pipeline of this dialect.
fn lack(device: &Device, dialect: Dialect) -> Option<&'static str> {
    let (extension, feature) = match dialect {
        Dialect::Khr => (
            Extension::KHR_ray_tracing_pipeline,
            Some(Feature::rayTracingPipeline),
        ),
        Dialect::Nv => (Extension::NV_ray_tracing, None),
    };
    match device.enables(extension) {
        true => feature
            .filter(|&feature| !device.has(feature))
            .map(Feature::name),
        false => Some(extension.name()),
    }
}

/// Warns of what is wrong there and was not already found wrong on the real device.
fn compare(
    profile: &str,
    elsewhere: &Checker,
    findings: &mut Findings,
    check: impl Fn(&Checker, &mut Findings),
) {
    let dialect = findings.dialect();
    if let Some(lacking) = lack(&elsewhere.device, dialect) {
        let needs_feature = rule!("VUID-vkCreateRayTracingPipelinesKHR-rayTracingPipeline-03586");
        if !findings.has_raised(needs_feature) {
            let warning = findings.raise(rule!("RAYLINT-portability"), "device");
            warning.note("profile", profile);
            if dialect == Dialect::Khr {
                warning.note("rule", needs_feature.id);
            }
            warning
                .saying("The device of this profile cannot run the pipeline: it has no ray tracing pipelines.")
                .note("lacks", lacking)
                .fixed_by("Give such devices another way to render, or take this profile off the list.");
        }
        return;
    }
    let mut there = findings.sibling();
    check(elsewhere, &mut there);
    let mut there = there.finish();
    if there.is_empty() {
        return;
    }
    let place = |finding: &Finding| {
        (
            finding.rule.id,
            finding.path.clone(),
            finding.subject.clone(),
        )
    };
    let here: FxHashSet<_> = findings.since(0).iter().map(place).collect();
    there.retain(|finding| finding.severity > Severity::Info && !here.contains(&place(finding)));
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
            message: match original.command {
                "" => "This is not valid on the device that a profile describes.".into(),
                _ => warning.message.clone(),
            },
            fix: warning.fix.clone(),
            stands_for: Vec::new(),
            notes: heading.into_iter().chain(original.notes).collect(),
            ..original
        };
    }
}
