//! Payloads and callable data: senders against receivers, and the wrong qualifier.

use raylint_report::{Severity, rule};
use raylint_spirv::{Channel, ExecutionModel};

use super::describe::Declared;
use super::members::{Member, Summary};
use super::mismatch::{self, rule_of};
use super::{Scope, traffic};
use crate::Findings;

/// A shader that writes its result to an outgoing variable, where nobody will look for it.
#[inline]
pub fn check_qualifier(scope: &Scope, member: &Member, findings: &mut Findings) {
    let rays = &member.shader.rays;
    let (channel, message, fix) = match member.shader.entry_point.model {
        ExecutionModel::RAY_GENERATION | ExecutionModel::INTERSECTION => return,
        _ if rays.declares_incoming || rays.incoming.is_some() => return,
        ExecutionModel::CALLABLE => (
            Channel::Callable,
            "This shader has no incoming callable data, but writes outgoing data that it never sends, so the caller does not see it.",
            "Declare the variable as incoming: callableDataInEXT in place of callableDataEXT.",
        ),
        _ => (
            Channel::Payload,
            "This shader has no incoming payload, but writes an outgoing one that it never sends, so the ray does not see it.",
            "Declare the variable as incoming: rayPayloadInEXT in place of rayPayloadEXT.",
        ),
    };
    if let Some(lost) = rays
        .outgoing
        .iter()
        .find(|each| each.channel == channel && each.is_written && !each.is_sent)
        // The validator has said the same of an any-hit shader.
        && !(member.shader.entry_point.model == ExecutionModel::ANY_HIT
            && findings.has_raised(rule!("VUID-StandaloneSpirv-RayPayloadKHR-04698")))
    {
        let finding = findings.raise(rule_of(channel, findings), "");
        scope.blame(finding, member, &lost.data.line);
        finding
            .level(Severity::Warning)
            .saying(message)
            .note("writes", Declared(&lost.data))
            .fixed_by(fix);
    }
}

pub fn check_receivers(scope: &Scope, summary: &Summary, findings: &mut Findings) {
    let verdicts = traffic::judge(summary);
    if !verdicts.is_empty() {
        mismatch::report(scope, summary, &verdicts, findings);
    }
}
