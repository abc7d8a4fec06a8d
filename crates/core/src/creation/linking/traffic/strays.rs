//! Shaders that no ray reaches: unused, or meant for a ray that they do not fit.

use std::cmp::Reverse;

use raylint_spirv::{ExecutionModel, Fingerprint, Likeness};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fault, Kind, Origin, Receiver, Slot, Traffic, Verdict, near, sends};

/// A shader that is blamed counts as running, which may bring its own rays to light. This many
/// such layers are looked at.
const ROUNDS: usize = 16;

pub fn judge(traffic: &mut Traffic) {
    for _ in 0..ROUNDS {
        let strays = traffic.receivers.iter().copied();
        let strays: Vec<_> = strays.filter(|it| !traffic.is_reached[it.role]).collect();
        if strays.is_empty() {
            return;
        }
        let kinds = Kind::ALL.into_iter();
        let mut verdicts: Vec<_> = kinds
            .flat_map(|kind| pair(traffic, kind, &strays))
            .collect();
        keep_first_in_chain(traffic, &strays, &mut verdicts);
        if verdicts.is_empty() {
            return;
        }
        for verdict in &verdicts {
            let (sent, taken) = (verdict.origin.sent, verdict.receivers[0].takes.of);
            let key = (sent.channel, sent.what.of.fingerprint());
            let mistaken = traffic.mistaken_for.entry(key).or_default();
            if !mistaken.contains(&taken.fingerprint()) {
                mistaken.push(taken.fingerprint());
            }
        }
        traffic.reach(verdicts.iter().map(|it| it.receivers[0].role).collect());
        traffic.deliver(verdicts, |traffic, origin| !traffic.has_taker(origin.sent));
    }
}

/// What another stray would reach is right once that one is, so it waits.
fn keep_first_in_chain(traffic: &Traffic, strays: &[Receiver], verdicts: &mut Vec<Verdict>) {
    let sends_of = |role: usize| sends(&traffic.summary.roles[role].shader);
    // Who sends to a slot; `None` if several do.
    let mut feeders: FxHashMap<Slot, Option<usize>> = FxHashMap::default();
    for stray in strays {
        for sent in sends_of(stray.role) {
            for slot in sent.kinds().map(|kind| (kind, sent.what.of.fingerprint())) {
                let feeder = feeders.entry(slot).or_insert(Some(stray.role));
                feeder.take_if(|role| *role != stray.role);
            }
        }
    }
    let rank = |verdict: &Verdict| {
        let Receiver { role, kind, takes } = verdict.receivers[0];
        let feeder = feeders.get(&(kind, takes.of.fingerprint()));
        let waits = feeder.is_some_and(|&feeder| feeder != Some(role));
        (waits, waits && sends_of(role).next().is_none())
    };
    let first = verdicts.iter().map(rank).min();
    verdicts.retain(|verdict| Some(rank(verdict)) == first);
}

/// The rays of one spelling that can run one kind of shader.
struct Demand<'a> {
    origin: Origin<'a>,
    /// How many more shaders of the kind its type needs.
    lacking: u64,
    /// Its indices are constant, and each has a shader of its type.
    is_complete: bool,
    /// It resembles a shader that another ray runs, so it may be the sender that is stale.
    has_lookalike: bool,
}

/// How many distinct records the rays of a type select.
#[derive(Default)]
struct Records {
    is_needed: bool,
    is_open: bool,
    /// With the ray generation shader that uses it, since each may have a table of its own.
    indices: FxHashSet<(Option<usize>, u32)>,
}

impl Records {
    fn count(&self) -> u64 {
        let is_shared = |index| self.indices.contains(&(None, index));
        let mut own = FxHashMap::<usize, u64>::default();
        let mut shared = 0;
        for &(role, index) in &self.indices {
            match role {
                None => shared += 1,
                Some(role) => *own.entry(role).or_default() += u64::from(!is_shared(index)),
            }
        }
        (shared + own.into_values().max().unwrap_or(0)).max(self.is_needed.into())
    }
}

/// In `DataType::order`.
fn demands<'a>(traffic: &Traffic<'a>, kind: Kind) -> Vec<Demand<'a>> {
    let mut origins = traffic.origins.clone();
    origins.retain(|origin| origin.sent.can_run(kind));
    let mut records = FxHashMap::<Fingerprint, Records>::default();
    for &Origin { role, sent, .. } in &origins {
        let records = records.entry(sent.what.of.fingerprint()).or_default();
        let index = sent.index.filter(|_| kind.is_indexed());
        records.is_open |= index.is_none();
        if sent.needs(kind) {
            let model = traffic.summary.roles[role].shader.entry_point.model;
            let table = (model == ExecutionModel::RAY_GENERATION).then_some(role);
            records.is_needed = true;
            records.indices.extend(index.map(|index| (table, index)));
        }
    }
    let takers = |of: &Fingerprint| -> u64 {
        let roles = traffic.takers.get(&(kind, *of)).into_iter().flatten();
        let reached = roles.filter(|&&role| traffic.is_reached[role]);
        (reached.map(|&role| u64::from(traffic.summary.roles[role].times))).sum()
    };
    let supplies = records.iter().map(|(of, records)| {
        let mistaken = traffic.mistaken_for.get(&(kind.channel(), *of));
        let typed = takers(of) + mistaken.into_iter().flatten().map(takers).sum::<u64>();
        let wanted = records.count();
        let lacking = wanted.saturating_sub(typed + traffic.indifferent[kind as usize]);
        (
            of,
            (lacking, !records.is_open && takers(of) >= wanted.max(1)),
        )
    });
    let supplies: FxHashMap<_, _> = supplies.collect();

    // The ray to show is a live one, and the one whose record is not the first of its type.
    origins.sort_by_key(|origin| {
        let has_taker = (traffic.takers).contains_key(&(kind, origin.sent.what.of.fingerprint()));
        let index = origin.sent.index.filter(|_| kind.is_indexed() && has_taker);
        (!origin.sent.needs(kind), Reverse(index))
    });
    let mut known = FxHashSet::default();
    origins.retain(|origin| known.insert(origin.sent.what.spelling()));
    origins.sort_by(|one, other| one.sent.what.of.order(other.sent.what.of));
    let mut running = traffic.receivers.clone();
    running.retain(|it| it.kind == kind && traffic.is_reached[it.role]);
    running.sort_by(|one, other| one.takes.of.order(other.takes.of));
    let demand = |origin: Origin<'a>| {
        let mut others = near(&running, origin.sent.what, |it| it.takes).iter();
        let (lacking, is_complete) = supplies[&origin.sent.what.of.fingerprint()];
        Demand {
            origin,
            lacking,
            is_complete,
            has_lookalike: lacking > 0
                && !traffic.has_taker(origin.sent)
                && others.any(|it| it.takes.likeness(origin.sent.what).resembles()),
        }
    };
    origins.into_iter().map(demand).collect()
}

/// How evident it is that a stray is meant for a ray. The later, the more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It is the start of the ray's type and resembles it, but the ray has its shader.
    Start,
    /// The ray has no other shader of this kind.
    Need,
    Likeness,
    LikenessAndNeed,
}

#[derive(Clone, Copy)]
struct Pair<'d, 'a> {
    stray: Receiver<'a>,
    demand: &'d Demand<'a>,
    fault: Fault,
    evidence: Evidence,
    likeness: Likeness,
}

impl<'d, 'a> Pair<'d, 'a> {
    /// `is_sent`: some ray sends the stray's very type, though it cannot run the stray.
    fn new(stray: Receiver<'a>, demand: &'d Demand<'a>, is_sent: bool) -> Option<Self> {
        let sent = demand.origin.sent.what;
        let (likeness, fault) = (
            stray.takes.likeness(sent),
            Fault::between(sent, stray.takes),
        );
        // A shape can agree by chance, with a shader whose own ray an optimiser took out.
        let by_shape = likeness.by_shape && (!demand.is_complete || fault == Fault::Prefix);
        let resembles = (likeness.by_name || by_shape) && !is_sent;
        let evidence = match (resembles, demand.lacking > 0) {
            (true, true) => Evidence::LikenessAndNeed,
            (true, false) if fault == Fault::Prefix => Evidence::Start,
            (true, false) => Evidence::Likeness,
            (false, false) => return None,
            (false, true) if demand.has_lookalike => return None,
            // Most rays have no any-hit shader.
            (false, true) if is_sent && stray.kind == Kind::AnyHit => return None,
            (false, true) => Evidence::Need,
        };
        Some(Self {
            stray,
            demand,
            fault,
            evidence,
            likeness,
        })
    }

    fn sent_type(&self) -> Fingerprint {
        self.demand.origin.sent.what.of.fingerprint()
    }
}

/// Gives each stray of this kind the ray that it is meant for, if there is one.
fn pair<'a>(traffic: &Traffic<'a>, kind: Kind, strays: &[Receiver<'a>]) -> Vec<Verdict<'a>> {
    let strays: Vec<_> = strays.iter().filter(|it| it.kind == kind).collect();
    if strays.is_empty() {
        return Vec::new();
    }
    let demands = demands(traffic, kind);
    let sent = traffic.origins.iter().map(|origin| origin.sent);
    let sent = sent.filter(|sent| sent.channel == kind.channel());
    let sent: FxHashSet<_> = sent.map(|sent| sent.what.of.fingerprint()).collect();
    let mut pairs = Vec::new();
    for &&stray in &strays {
        let is_sent = sent.contains(&stray.takes.of.fingerprint());
        let near = near(&demands, stray.takes, |demand| demand.origin.sent.what).iter();
        pairs.extend(near.filter_map(|demand| Pair::new(stray, demand, is_sent)));
    }
    let starts = pairs.iter().filter(|it| it.evidence == Evidence::Start);
    let starts: FxHashSet<_> = starts.map(|it| it.stray.role).collect();
    let score = |it: &Pair| (it.evidence, !starts.contains(&it.stray.role), it.likeness);
    pairs.sort_by_key(|it| Reverse(score(it)));

    // Need alone points at as many strays as a ray lacks, and at all that are as close as those.
    let mut claims = FxHashMap::<Fingerprint, Vec<_>>::default();
    let mut chosen = FxHashMap::default();
    for pair in &pairs {
        let claimed = claims.entry(pair.sent_type()).or_default();
        let is_tied = claimed.last() == Some(&score(pair));
        let is_met = claimed.len() as u64 >= pair.demand.lacking && !is_tied;
        if chosen.contains_key(&pair.stray.role) || pair.evidence == Evidence::Need && is_met {
            continue;
        }
        chosen.insert(pair.stray.role, *pair);
        if !is_tied {
            claimed.push(score(pair));
        }
    }

    // A `float` starts many a type by chance. If another ray has nothing else, it is for that one.
    let taken = |stray: &Receiver| stray.takes.of.fingerprint();
    if strays.iter().all(|stray| taken(stray) == taken(strays[0])) {
        let is_left =
            |pair: &&Pair| pair.demand.lacking > 0 && claims[&pair.sent_type()].is_empty();
        for left in pairs.iter().rev().filter(is_left) {
            if let Some(pair) = chosen.get_mut(&left.stray.role)
                && (pair.fault, left.fault) == (Fault::Prefix, Fault::Mismatch)
                && !pair.likeness.by_shape
            {
                *pair = *left;
            }
        }
    }
    let chosen = strays.iter().filter_map(|stray| chosen.get(&stray.role));
    (chosen.map(|it| Verdict::on_receiver(it.fault, it.demand.origin, it.stray))).collect()
}
