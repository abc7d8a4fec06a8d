//! Who sends to whom, from ray generation on, and where the two disagree.
//!
//! Rays are judged first: each reaches the shaders that it can run and fits. A shader that is left
//! over is to blame only if it is evidently meant for one of them (`strays`). Then come the rays
//! that no shader fits (`senders`), and the fitting pairs whose members are swapped (`order`).

mod order;
mod senders;
mod strays;

use raylint_spirv::{Channel, ExecutionModel, Fingerprint};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::members::Summary;
use super::rays::{Kind, Sent, Typed, sends};

/// A type is compared with this many on either side of it in `DataType::order`, so that the work
/// does not grow with the pairs.
const NEIGHBOURS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fault {
    Mismatch,
    /// The receiver takes only the start of what is sent.
    Prefix,
    MemberOrder,
    /// All miss shaders, or all callable ones, take something else.
    Unreceived,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Sender,
    Receiver,
}

/// One trace or call. Roles are counted as in the summary.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub role: usize,
    /// Its place among the shader's [`sends`].
    pub place: usize,
    pub sent: Sent<'a>,
}

#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub role: usize,
    pub kind: Kind,
    pub takes: Typed<'a>,
}

pub struct Verdict<'a> {
    pub fault: Fault,
    pub blames: Side,
    pub origin: Origin<'a>,
    /// One, if it is to blame.
    pub receivers: Vec<Receiver<'a>>,
}

impl<'a> Verdict<'a> {
    fn on_receiver(fault: Fault, origin: Origin<'a>, receiver: Receiver<'a>) -> Self {
        Self {
            fault,
            blames: Side::Receiver,
            origin,
            receivers: vec![receiver],
        }
    }
}

impl Fault {
    fn between(sent: Typed, taken: Typed) -> Self {
        match taken.of.is_shorter_prefix_of(sent.of) {
            true => Self::Prefix,
            false => Self::Mismatch,
        }
    }
}

type Slot = (Kind, Fingerprint);

struct Traffic<'a> {
    summary: &'a Summary,
    /// Whether payloads are judged, and whether callable data is.
    judges: [bool; 2],
    receivers: Vec<Receiver<'a>>,
    /// The roles that take each type.
    takers: FxHashMap<Slot, SmallVec<[usize; 2]>>,
    /// For each kind, how many shaders take nothing and so serve any ray.
    indifferent: [u64; 4],
    is_reached: Vec<bool>,
    /// What the reached shaders send, nearest to ray generation first.
    origins: Vec<Origin<'a>>,
    offered: FxHashSet<Slot>,
    /// For a type that is sent, those that a finding has already set against it.
    mistaken_for: FxHashMap<(Channel, Fingerprint), SmallVec<[Fingerprint; 2]>>,
    verdicts: Vec<Verdict<'a>>,
}

pub fn judge(summary: &Summary) -> Vec<Verdict<'_>> {
    let mut traffic = Traffic::new(summary);
    strays::judge(&mut traffic);
    senders::judge(&mut traffic);
    order::judge(&mut traffic);
    traffic.verdicts
}

impl<'a> Traffic<'a> {
    fn new(summary: &'a Summary) -> Self {
        // Only if a chain can start, and nothing unknown could be sent.
        let is_judged = |channel, can_start: fn(ExecutionModel) -> bool| {
            let shaders = summary.roles.iter().map(|played| &played.shader);
            let mut starters = shaders.filter(|shader| can_start(shader.entry_point.model));
            !summary.blind.to(channel)
                && starters.any(|shader| sends(shader).any(|sent| sent.channel == channel))
        };
        let mut traffic = Self {
            summary,
            judges: [
                is_judged(Channel::Payload, |it| it == ExecutionModel::RAY_GENERATION),
                is_judged(Channel::Callable, |it| it != ExecutionModel::CALLABLE),
            ],
            receivers: Vec::new(),
            takers: FxHashMap::default(),
            indifferent: [0; 4],
            is_reached: vec![false; summary.roles.len()],
            origins: Vec::new(),
            offered: FxHashSet::default(),
            mistaken_for: FxHashMap::default(),
            verdicts: Vec::new(),
        };
        traffic.indifferent[Kind::AnyHit as usize] = summary.blind.hides_any_hit().into();
        let (mut first, mut unconditional) = (Vec::new(), Vec::new());
        for (role, played) in summary.roles.iter().enumerate() {
            match (Kind::of(&played.shader), Typed::incoming(&played.shader)) {
                (None, _) => first.push(role),
                (Some(kind), Some(takes)) if traffic.judges[kind.channel() as usize] => {
                    traffic.receivers.push(Receiver { role, kind, takes });
                    let slot = (kind, takes.of.fingerprint());
                    traffic.takers.entry(slot).or_default().push(role);
                }
                (Some(kind), _) => {
                    traffic.indifferent[kind as usize] += u64::from(played.times);
                    unconditional.push(role);
                }
            }
        }
        traffic.reach(first);
        traffic.reach(unconditional);
        traffic
    }

    /// Marks these roles, and all that their rays and calls can run and fit.
    fn reach(&mut self, mut roles: Vec<usize>) {
        let mut next = 0;
        while let Some(&role) = roles.get(next) {
            next += 1;
            if std::mem::replace(&mut self.is_reached[role], true) {
                continue;
            }
            let all = sends(&self.summary.roles[role].shader).enumerate();
            for (place, sent) in all.filter(|(_, sent)| self.judges[sent.channel as usize]) {
                self.origins.push(Origin { role, place, sent });
                for slot in sent.kinds().map(|kind| (kind, sent.what.of.fingerprint())) {
                    if self.offered.insert(slot) {
                        roles.extend(self.takers.get(&slot).into_iter().flatten());
                    }
                }
            }
        }
    }

    /// Whether a shader that it can run takes exactly its type.
    fn has_taker(&self, sent: Sent) -> bool {
        let mut slots = sent.kinds().map(|kind| (kind, sent.what.of.fingerprint()));
        slots.any(|slot| self.takers.contains_key(&slot))
    }

    /// Where shaders of several kinds agree with each other and none agrees with the ray, there is
    /// one mistake, and it is the sender's. `is_alone` says whether none does.
    fn deliver(
        &mut self,
        verdicts: Vec<Verdict<'a>>,
        is_alone: impl Fn(&Self, Origin<'a>) -> bool,
    ) {
        let mut groups: Vec<Vec<Verdict>> = Vec::new();
        let mut indices = FxHashMap::default();
        for verdict in verdicts {
            let (origin, taken) = (verdict.origin, verdict.receivers[0].takes.of);
            let key = (origin.sent.what.spelling(), taken.fingerprint());
            let index = *indices.entry(key).or_insert(groups.len());
            groups.resize_with(groups.len().max(index + 1), Vec::new);
            groups[index].push(verdict);
        }
        for group in groups {
            let receivers: Vec<_> = group.iter().map(|it| it.receivers[0]).collect();
            let (fault, origin) = (group[0].fault, group[0].origin);
            if receivers.iter().any(|it| it.kind != receivers[0].kind) && is_alone(self, origin) {
                self.blame_senders(fault, origin, &receivers);
            } else {
                self.verdicts.extend(group);
            }
        }
    }

    /// Each shader that sends the same type to one of these.
    fn blame_senders(&mut self, fault: Fault, like: Origin<'a>, receivers: &[Receiver<'a>]) {
        let is_alike = |origin: &&Origin| {
            origin.sent.what.spelling() == like.sent.what.spelling()
                && origin.sent.can_run(receivers[0].kind)
        };
        let mut senders: Vec<_> = self.origins.iter().filter(is_alike).collect();
        senders.dedup_by_key(|origin| origin.role);
        self.verdicts
            .extend(senders.into_iter().map(|&origin| Verdict {
                fault,
                blames: Side::Sender,
                origin,
                receivers: receivers.to_vec(),
            }));
    }
}

/// Those of `sorted`, which is in `DataType::order`, that are worth comparing with this type.
fn near<'s, T>(sorted: &'s [T], typed: Typed, type_of: impl Fn(&T) -> Typed) -> &'s [T] {
    let place = sorted.partition_point(|it| type_of(it).of.order(typed.of).is_lt());
    let start = place.saturating_sub(NEIGHBOURS);
    let end = sorted.len().min(start + 2 * NEIGHBOURS);
    &sorted[end.saturating_sub(2 * NEIGHBOURS)..end]
}
