//! Payloads and callable data: senders against receivers, and the wrong qualifier.

use std::cmp::Reverse;

use raylint_report::{Rule, Severity, rule};
use raylint_spirv::{Channel, Data, DataType, ExecutionModel};
use rustc_hash::FxHashSet;

use super::chain::{self, Misfit};
use super::describe::{Declared, difference};
use super::members::{Member, Role, Summary, members};
use super::{LINKING, Scope};
use crate::Findings;
use crate::model::Dialect;

/// How many of the types that are sent a finding shows.
const SHOWN: usize = 4;
/// They are chosen among this many on either side of the received type, in [`DataType::order`].
const NEIGHBOURS: usize = 32;

fn rule_of(channel: Channel, findings: &Findings) -> &'static Rule {
    match (channel, findings.dialect()) {
        (Channel::Callable, _) => rule!("RAYLINT-callable-data-mismatch"),
        (Channel::Payload, Dialect::Khr) => rule!("VUID-RuntimeSpirv-OpTraceRayKHR-11855"),
        (Channel::Payload, Dialect::Nv) => LINKING,
    }
}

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
    let misfits = chain::misfits(summary);
    if misfits.is_empty() {
        return;
    }
    let members = members(scope.pipeline);
    // Each type once, by a sender that is not to blame itself where there is one.
    let mut senders: Vec<_> = members.iter().collect();
    senders.sort_by_key(|member| misfits.contains_key(&Role::of(member.shader)));
    let mut known = FxHashSet::default();
    let sent = senders.into_iter().flat_map(|by| {
        chain::sent(by.shader).map(move |(channel, data, of)| Sent {
            channel,
            data,
            of,
            by,
        })
    });
    let mut sent: Vec<_> = sent
        .filter(|sent| known.insert((sent.channel, sent.of.fingerprint())))
        .collect();
    sent.sort_by(|one, other| {
        let is_callable = |sent: &Sent| sent.channel == Channel::Callable;
        (is_callable(one).cmp(&is_callable(other))).then_with(|| one.of.order(other.of))
    });
    for member in &members {
        if let Some(&misfit) = misfits.get(&Role::of(member.shader)) {
            report(scope, member, misfit, &sent, findings);
        }
    }
}

struct Sent<'a> {
    channel: Channel,
    data: &'a Data,
    of: &'a DataType,
    by: &'a Member<'a>,
}

/// `sent` is sorted: payloads first, then by type.
#[cold]
fn report(scope: &Scope, member: &Member, misfit: Misfit, sent: &[Sent], findings: &mut Findings) {
    let (Some((channel, of)), Some(incoming)) =
        (chain::received(member.shader), &member.shader.rays.incoming)
    else {
        return;
    };
    let (what, sending) = match channel {
        Channel::Payload => ("payload", "ray that the pipeline traces"),
        Channel::Callable => ("data", "call that the pipeline makes"),
    };
    let model = member.shader.entry_point.model;
    let finding = findings.raise(rule_of(channel, findings), "");
    scope.blame(finding, member, &incoming.line);
    finding
        .note("receives", Declared(incoming))
        .fixed_by(format!(
            "Compile sender and receiver from one definition of the {what}."
        ));
    match misfit {
        Misfit::Mismatch => {
            finding.saying(format!("This {model} shader's {what} fits no {sending}."))
        }
        Misfit::Prefix => finding.level(Severity::Warning).saying(format!(
            "This {model} shader's {what} is only the start of what is sent to it."
        )),
    };

    let (payloads, calls) =
        sent.split_at(sent.partition_point(|sent| sent.channel == Channel::Payload));
    let sent = match channel {
        Channel::Payload => payloads,
        Channel::Callable => calls,
    };
    let place = sent.partition_point(|sent| sent.of.order(of).is_lt());
    let near = &sent[place.saturating_sub(NEIGHBOURS)..sent.len().min(place + NEIGHBOURS)];
    let (same, mut others): (Vec<_>, Vec<_>) = near
        .iter()
        .partition(|sent| sent.of.fingerprint() == of.fingerprint());
    others.sort_by_cached_key(|sent| {
        let is_first_ray = sent.by.shader.entry_point.model == ExecutionModel::RAY_GENERATION;
        Reverse((
            of.common_scalars(sent.of),
            is_first_ray,
            Reverse(of.size().abs_diff(sent.of.size())),
            Reverse(sent.by.stage),
        ))
    });
    for (index, sent) in others.iter().take(SHOWN).enumerate() {
        let by = scope.cite(finding, sent.by, &sent.data.line);
        finding.note(
            if index == 0 { "sent" } else { "also sent" },
            format_args!("{}  by {by}", Declared(sent.data)),
        );
        if index == 0 {
            finding.note(
                "differs",
                difference(incoming, sent.data, "received", "sent"),
            );
        }
    }
    if others.len() > SHOWN {
        finding.note(
            "also sent",
            format_args!("{} more types", sent.len() - same.len() - SHOWN),
        );
    }
    if let Some(sent) = same.first() {
        let by = scope.cite(finding, sent.by, &sent.data.line);
        finding.note(
            "note",
            format_args!("it fits what {by} sends, but no chain from ray generation leads there"),
        );
    }
    scope.name_group(finding, member);
}
