//! The findings for senders and receivers that disagree.

use raylint_report::{Finding, Rule, Severity, rule};
use raylint_spirv::Channel;
use rustc_hash::{FxHashMap, FxHashSet};

use super::describe::{Declared, difference};
use super::members::{Member, Role, Summary, members};
use super::rays::{Kind, Sent, Typed, sends};
use super::traffic::{Fault, Side, Verdict};
use super::{LINKING, MEMBER_ORDER, Scope};
use crate::Findings;
use crate::model::Dialect;

/// How many shaders of the other side a finding shows.
const SHOWN: usize = 4;

pub fn rule_of(channel: Channel, findings: &Findings) -> &'static Rule {
    match (channel, findings.dialect()) {
        (Channel::Callable, _) => rule!("RAYLINT-callable-data-mismatch"),
        (Channel::Payload, Dialect::Khr) => rule!("VUID-RuntimeSpirv-OpTraceRayKHR-11855"),
        (Channel::Payload, Dialect::Nv) => LINKING,
    }
}

/// What is handed over, and what hands it over.
fn words(channel: Channel) -> (&'static str, &'static str) {
    match channel {
        Channel::Payload => ("payload", "ray"),
        Channel::Callable => ("data", "call"),
    }
}

#[cold]
pub fn report(scope: &Scope, summary: &Summary, verdicts: &[Verdict], findings: &mut Findings) {
    let members = members(scope.pipeline);
    let mut by_role = FxHashMap::<Role, Vec<&Member>>::default();
    for member in &members {
        by_role
            .entry(Role::of(member.shader))
            .or_default()
            .push(member);
    }
    let playing = |role: usize| {
        let members = by_role.get(&summary.roles[role].role);
        members.into_iter().flatten().copied()
    };
    let mut known = FxHashSet::default();
    let all_sent = (members.iter()).flat_map(|by| sends(by.shader).map(move |sent| (by, sent)));
    let all_sent: Vec<_> = all_sent
        .filter(|(_, sent)| known.insert((sent.channel, sent.what.of.fingerprint())))
        .collect();

    let mut blamed = Vec::new();
    for verdict in verdicts {
        let (role, most) = match (verdict.blames, verdict.fault) {
            (Side::Receiver, _) => (verdict.receivers[0].role, usize::MAX),
            // The missing shader is one mistake, however many send to it.
            (Side::Sender, Fault::Unreceived) => (verdict.origin.role, 1),
            (Side::Sender, _) => (verdict.origin.role, usize::MAX),
        };
        blamed.extend(playing(role).take(most).map(|member| (member, verdict)));
    }
    blamed.sort_by_key(|(member, _)| member.stage);

    for (member, verdict) in blamed {
        let sender = match verdict.blames {
            Side::Sender => Some(member),
            Side::Receiver => playing(verdict.origin.role).next(),
        };
        // The shaders of one role send alike, but each has its own names and lines.
        let sent = sender.and_then(|it| Some((it, sends(it.shader).nth(verdict.origin.place)?)));
        let Some((sender, sent)) = sent else {
            continue;
        };
        let rule = match verdict.fault {
            Fault::MemberOrder => MEMBER_ORDER,
            _ => rule_of(sent.channel, findings),
        };
        let finding = findings.raise(rule, "");
        if verdict.fault != Fault::Mismatch {
            finding.level(Severity::Warning);
        }
        let (what, _) = words(sent.channel);
        finding.fixed_by(format!(
            "Compile sender and receiver from one definition of the {what}."
        ));
        match verdict.blames {
            Side::Receiver => {
                blame_receiver(scope, finding, verdict.fault, member, (sender, sent));
                list_other_types(scope, finding, member, sent, &all_sent);
            }
            Side::Sender => {
                let receivers = verdict.receivers.iter().flat_map(|it| playing(it.role));
                blame_sender(scope, finding, verdict.fault, (sender, sent), receivers);
            }
        }
        scope.name_group(finding, member);
    }
}

fn blame_receiver(
    scope: &Scope,
    finding: &mut Finding,
    fault: Fault,
    receiver: &Member,
    (sender, sent): (&Member, Sent),
) {
    let Some(incoming) = &receiver.shader.rays.incoming else {
        return;
    };
    let (model, (what, ray)) = (receiver.shader.entry_point.model, words(sent.channel));
    scope.blame(finding, receiver, &incoming.line);
    let by = scope.cite(finding, sender, &sent.what.data.line);
    finding
        .saying(match fault {
            Fault::Prefix => format!("This {model} shader's {what} is only the start of what is sent to it."),
            Fault::MemberOrder => format!("This {model} shader's {what} has its members in another order than what is sent to it."),
            _ => format!("This {model} shader's {what} does not fit the {ray} that it is meant for."),
        })
        .note("receives", Declared(incoming))
        .note("sent", format_args!("{}  by {by}", Declared(sent.what.data)))
        .note("differs", difference(incoming, sent.what.data, "received", "sent"));
    let Some(taken) = Typed::incoming(receiver.shader) else {
        return;
    };
    if !taken.likeness(sent.what).resembles() {
        let which = match (Kind::of(receiver.shader), sent.index) {
            (Some(Kind::Miss), Some(index)) => format!(", with miss index {index},"),
            (Some(Kind::Callable), Some(index)) => format!(", with index {index},"),
            _ => String::new(),
        };
        finding.note(
            "because",
            format_args!("that {ray}{which} has no other {model} shader that fits it"),
        );
    }
}

fn list_other_types(
    scope: &Scope,
    finding: &mut Finding,
    receiver: &Member,
    meant: Sent,
    all_sent: &[(&Member, Sent)],
) {
    let taken = Typed::incoming(receiver.shader).map(|it| it.of.fingerprint());
    let mut others = all_sent.iter().filter(|(_, sent)| {
        sent.channel == meant.channel && sent.what.of.fingerprint() != meant.what.of.fingerprint()
    });
    for (sender, sent) in others.by_ref().take(SHOWN - 1) {
        let by = scope.cite(finding, sender, &sent.what.data.line);
        let remark = match Some(sent.what.of.fingerprint()) == taken {
            true => "; it fits, but no chain from ray generation leads it here",
            false => "",
        };
        finding.note(
            "also sent",
            format_args!("{}  by {by}{remark}", Declared(sent.what.data)),
        );
    }
    if let more @ 1.. = others.count() {
        finding.note("also sent", format_args!("{more} more types"));
    }
}

fn blame_sender<'a>(
    scope: &Scope,
    finding: &mut Finding,
    fault: Fault,
    (sender, sent): (&Member, Sent),
    mut receivers: impl Iterator<Item = &'a Member<'a>>,
) {
    let (data, (what, ray)) = (sent.what.data, words(sent.channel));
    let kind = match sent.channel {
        Channel::Payload => "miss",
        Channel::Callable => "callable",
    };
    scope.blame(finding, sender, &data.line);
    finding
        .saying(match fault {
            Fault::Mismatch => format!("This {ray}'s {what} does not fit the shaders that are meant for it."),
            Fault::Prefix => format!("The shaders that are meant for this {ray} take only the start of its {what}."),
            Fault::MemberOrder => format!("This {ray}'s {what} has its members in another order than the shaders that receive it."),
            Fault::Unreceived => format!("No {kind} shader can receive this {ray}: all of them take another type."),
        })
        .note("sends", Declared(data));
    if fault == Fault::Unreceived {
        finding.fixed_by(format!("Add the {kind} shader for this {ray}, or compile sender and receiver from one definition of the {what}."));
    }
    for (index, receiver) in receivers.by_ref().take(SHOWN).enumerate() {
        let Some(incoming) = &receiver.shader.rays.incoming else {
            continue;
        };
        let by = scope.cite(finding, receiver, &incoming.line);
        finding.note("received", format_args!("{}  by {by}", Declared(incoming)));
        if index == 0 {
            finding.note("differs", difference(data, incoming, "sent", "received"));
        }
    }
    if let more @ 1.. = receivers.count() {
        finding.note("received", format_args!("by {more} more shaders"));
    }
}
