//! Rays and calls that the shaders of other, right rays do not fit.

use rustc_hash::FxHashSet;

use super::{Fault, Kind, Origin, Receiver, Side, Traffic, Verdict, near};

/// Each finding passes over all rays, so a pipeline of nothing but wrong ones is cut short.
const MOST: usize = 256;

pub fn judge(traffic: &mut Traffic) {
    let mut known = FxHashSet::default();
    let mut open = traffic
        .origins
        .iter()
        .copied()
        .filter(|&Origin { sent, .. }| {
            let of = sent.what.of.fingerprint();
            let lacks = |kind: Kind| sent.needs(kind) && !traffic.takers.contains_key(&(kind, of));
            sent.is_live
                && (lacks(Kind::Miss) || !traffic.has_taker(sent))
                && !traffic.mistaken_for.contains_key(&(sent.channel, of))
                && known.insert((sent.runs, sent.what.spelling()))
        });
    let open: Vec<_> = open.by_ref().take(MOST).collect();
    if open.is_empty() {
        return;
    }
    let by_kind = Kind::ALL.map(|kind| {
        let mut receivers = traffic.receivers.clone();
        receivers.retain(|receiver| receiver.kind == kind);
        receivers.sort_by(|one, other| one.takes.of.order(other.takes.of));
        receivers
    });
    let mut blamed = FxHashSet::default();
    for origin in open {
        let key = (origin.sent.channel, origin.sent.what.spelling());
        if !blamed.contains(&key)
            && (is_stale(traffic, origin, &by_kind) || is_lost(traffic, origin, &by_kind))
        {
            blamed.insert(key);
        }
    }
}

/// It resembles what shaders take that it can run, and has none of its own.
fn is_stale<'a>(
    traffic: &mut Traffic<'a>,
    origin: Origin<'a>,
    by_kind: &[Vec<Receiver<'a>>],
) -> bool {
    let sent = origin.sent;
    let has_taker = traffic.has_taker(sent);
    let kinds = sent
        .kinds()
        .filter(|&kind| !has_taker || kind == Kind::Miss);
    let near = kinds.flat_map(|kind| near(&by_kind[kind as usize], sent.what, |it| it.takes));
    let mut alike: Vec<_> = near
        .map(|&receiver| (receiver.takes.likeness(sent.what), receiver))
        .filter(|&(likeness, Receiver { kind, .. })| {
            let can_do_without = kind == Kind::AnyHit || traffic.indifferent[kind as usize] > 0;
            likeness.by_name && !(has_taker && can_do_without)
                || likeness.by_shape && !can_do_without
        })
        .collect();
    alike.sort_by_key(|&(likeness, _)| std::cmp::Reverse(likeness));
    let Some(&(_, closest)) = alike.first() else {
        return false;
    };
    let receivers = alike.into_iter().map(|(_, receiver)| receiver);
    let receivers: Vec<_> = receivers
        .filter(|it| it.takes.of.fingerprint() == closest.takes.of.fingerprint())
        .collect();
    traffic.blame_senders(Fault::between(sent.what, closest.takes), origin, &receivers);
    true
}

/// Whichever record it selects, the shader there takes something else.
fn is_lost<'a>(
    traffic: &mut Traffic<'a>,
    origin: Origin<'a>,
    by_kind: &[Vec<Receiver<'a>>],
) -> bool {
    let sent = origin.sent;
    let Some(kind) = sent
        .kinds()
        .find(|&kind| kind.is_indexed() && sent.needs(kind))
    else {
        return false;
    };
    let mut receivers = near(&by_kind[kind as usize], sent.what, |it| it.takes).to_vec();
    if sent.is_hit_object || receivers.is_empty() || traffic.indifferent[kind as usize] > 0 {
        return false;
    }
    receivers.sort_by_key(|it| std::cmp::Reverse(it.takes.likeness(sent.what)));
    traffic.verdicts.push(Verdict {
        fault: Fault::Unreceived,
        blames: Side::Sender,
        origin,
        receivers,
    });
    true
}
