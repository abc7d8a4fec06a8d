//! Senders and receivers whose scalars agree, but whose members stand in another order.

use raylint_spirv::{Fingerprint, MemberOrder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fault, NEIGHBOURS, Origin, Receiver, Traffic, Verdict};

/// The distinct spellings of one list of scalars.
#[derive(Default)]
struct Spellings<'a> {
    origins: Vec<Origin<'a>>,
    receivers: Vec<Receiver<'a>>,
}

fn order(origin: &Origin, receiver: &Receiver) -> MemberOrder {
    match origin.sent.can_run(receiver.kind) {
        true => receiver.takes.of.member_order(origin.sent.what.of),
        false => MemberOrder::Renamed,
    }
}

fn agree(origin: &Origin, receiver: &Receiver) -> bool {
    matches!(
        order(origin, receiver),
        MemberOrder::Same | MemberOrder::Unknown
    )
}

fn is_swapped(origin: &Origin, receiver: &Receiver) -> bool {
    matches!(order(origin, receiver), MemberOrder::Changed { .. })
}

/// Two orders are two payloads if each has its sender and its receiver.
pub fn judge(traffic: &mut Traffic) {
    let receivers = traffic
        .receivers
        .iter()
        .filter(|it| it.takes.of.is_struct());
    if receivers.clone().next().is_none() {
        return;
    }
    let mut types = FxHashMap::<Fingerprint, Spellings>::default();
    let mut known = FxHashSet::default();
    for &origin in &traffic.origins {
        let of = origin.sent.what.of;
        if known.insert((origin.sent.runs, of.spelling())) {
            types
                .entry(of.fingerprint())
                .or_default()
                .origins
                .push(origin);
        }
    }
    let mut known = FxHashSet::default();
    for &receiver in receivers.clone() {
        if let Some(spellings) = types.get_mut(&receiver.takes.of.fingerprint())
            && known.insert((receiver.kind, receiver.takes.of.spelling()))
        {
            spellings.receivers.push(receiver);
        }
    }
    types.retain(|_, it| it.origins.len().min(it.receivers.len()) <= 2 * NEIGHBOURS);

    let on_receivers = receivers.filter_map(|receiver| {
        let origins = &types.get(&receiver.takes.of.fingerprint())?.origins;
        let swapped = origins.iter().find(|it| is_swapped(it, receiver))?;
        (!origins.iter().any(|it| agree(it, receiver)))
            .then(|| Verdict::on_receiver(Fault::MemberOrder, *swapped, *receiver))
    });
    let on_receivers: Vec<_> = on_receivers.collect();
    let mut blamed: FxHashSet<_> = (on_receivers.iter())
        .map(|it| it.origin.sent.what.of.spelling())
        .collect();
    let partners = |origin: &Origin| {
        let spellings = types.get(&origin.sent.what.of.fingerprint());
        spellings.map_or(&[][..], |it| &it.receivers)
    };
    let is_alone = |origin: &Origin| !partners(origin).iter().any(|it| agree(origin, it));
    traffic.deliver(on_receivers, |_, origin| is_alone(&origin));

    for index in 0..traffic.origins.len() {
        let origin = traffic.origins[index];
        let swapped = partners(&origin).iter().copied();
        let swapped: Vec<_> = swapped.filter(|it| is_swapped(&origin, it)).collect();
        if !swapped.is_empty() && is_alone(&origin) && blamed.insert(origin.sent.what.of.spelling())
        {
            traffic.blame_senders(Fault::MemberOrder, origin, &swapped);
        }
    }
}
