//! Enum values and flag bits against what the device knows.

use raylint_report::{Finding, Path, Rule, Severity};

use crate::Findings;
use crate::model::Device;
use crate::registry::{self, RELEASE, ValueSet};

/// More names than this would bury the message.
const MAX_LISTED: usize = 8;

#[inline]
pub fn check_enumerant(
    device: &Device,
    rule: &'static Rule,
    at: &Path,
    set: &ValueSet,
    number: i32,
    findings: &mut Findings,
) {
    if !set
        .find(number.into())
        .is_some_and(|value| device.meets(&value.2))
    {
        report_enumerant(device, rule, at, set, number, findings);
    }
}

#[cold]
fn report_enumerant(
    device: &Device,
    rule: &'static Rule,
    at: &Path,
    set: &ValueSet,
    number: i32,
    findings: &mut Findings,
) {
    if let Some(value) = set.find(number.into()) {
        findings
            .raise_weak(rule, at, Findings::WHOLE)
            .found(value.1)
            .note("needs", value.2);
        return;
    }
    let valid: Vec<_> = set
        .values
        .iter()
        .filter(|value| device.meets(&value.2))
        .map(|value| value.1)
        .collect();
    let finding = findings
        .raise(rule, at)
        .found(format_args!("{number} ({number:#x})"));
    match valid.len() {
        ..=MAX_LISTED => finding.allowed(valid.join(", ")),
        _ => finding.allowed(format_args!("a value of {}", set.name)),
    };
    excuse_if_newer(device, finding);
}

#[inline]
pub fn check_flags(
    device: &Device,
    rule: &'static Rule,
    at: &Path,
    set: &ValueSet,
    mask: u64,
    findings: &mut Findings,
) {
    if mask != 0 {
        check_bits(device, rule, at, set, mask, findings);
    }
}

fn check_bits(
    device: &Device,
    rule: &'static Rule,
    at: &Path,
    set: &ValueSet,
    mask: u64,
    findings: &mut Findings,
) {
    // A value of several bits, such as "all", is valid as a whole.
    if set
        .find(mask.cast_signed())
        .is_some_and(|value| device.meets(&value.2))
    {
        return;
    }
    let mut unknown = 0;
    for bit in registry::bits(mask) {
        match set.find(bit.cast_signed()) {
            Some(value) if device.meets(&value.2) => {}
            Some(value) => {
                _ = findings
                    .raise_weak(rule, at, bit)
                    .found(value.1)
                    .note("needs", value.2)
            }
            None => unknown |= bit,
        }
    }
    if unknown != 0 {
        let finding = findings.raise(rule, at);
        finding.found(format_args!(
            "{mask:#x}, in which {unknown:#x} has no meaning"
        ));
        excuse_if_newer(
            device,
            finding.allowed(format_args!("bits of {}", set.name)),
        );
    }
}

/// For a finding about something that the tables don't know.
pub fn excuse_if_newer(device: &Device, finding: &mut Finding) {
    if let Some(novelty) = &device.novelty {
        finding
            .note("newer", novelty)
            .level(Severity::Info)
            .saying(format!("raylint knows Vulkan {RELEASE} and the device uses something newer, so this was not checked."))
            .fixed_by("If it comes from a newer extension, nothing is wrong; a newer raylint will check it.");
    }
}
