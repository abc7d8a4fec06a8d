//! Follows each ray and call from the ray generation record to the shaders that it can run.

mod hits;
mod records;

use std::collections::hash_map::Entry;
use std::sync::Arc;

use raylint_spirv::{Fingerprint, Shader};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::faults::{Fault, Mistake, Problem, Selection};
use super::groups::{Member, ShaderGroup};
use super::rays::{Needs, Selector, Site};
use super::table::Table;
use super::{RegionKind, Scene};

/// How many pairs of a ray and a geometry one trace may cost.
pub const MOST_ENCOUNTERS: u64 = 1 << 22;

/// A shader that runs.
pub struct Node<'a> {
    pub shader: &'a Shader,
    /// The least that the driver names for it in a selected group.
    pub stack_size: Option<u64>,
    /// Each of its traces and calls, with an index into [`Walk::senders`].
    pub sites: Vec<(Site<'a>, usize)>,
}

/// All traces or calls that have the same constant operands and send the same type.
pub struct Sender<'a> {
    /// The first of them; `None` for the trace command itself.
    pub site: Option<Site<'a>>,
    /// Every ray generation invocation sends it.
    is_certain: bool,
    /// The ray generation, miss, closest hit and callable shaders that it can run.
    pub runs: Vec<usize>,
    /// It may also end without a shader, or in one that is not among them.
    pub may_run_none: bool,
}

/// By record, the senders that select it.
pub type Selections = FxHashMap<(RegionKind, u64), SmallVec<[usize; 2]>>;

pub struct Walk<'a> {
    pub table: &'a Table<'a>,
    pub nodes: Vec<Node<'a>>,
    /// The first is the trace command.
    pub senders: Vec<Sender<'a>>,
    /// One for each mistake.
    pub faults: Vec<Fault<'a>>,
    /// No ray runs a closest hit or miss shader that was not followed.
    pub is_complete: bool,
    pub is_over_limit: bool,
    /// A scene with opacity micromaps that a ray meets, if every scene is such.
    pub micromap_scene: Option<u64>,
    pub selections: Option<Selections>,
    scenes: Option<Vec<Arc<Scene>>>,
    encounters: u64,
    node_of: FxHashMap<u64, usize>,
    sender_of: FxHashMap<(Selector, Option<Fingerprint>, bool), usize>,
}

/// What one sender does in one scene, or outside any.
#[derive(Default)]
struct Outcome<'a> {
    faults: Faults<'a>,
    /// With the group of each, in the order of their first selection.
    runs: Vec<(u32, Member<'a>)>,
    may_run_none: bool,
    meets_micromap: bool,
    /// By the first group of a handle.
    verdicts: FxHashMap<(u32, RegionKind, Needs), Verdict<'a>>,
}

/// What holds wherever a handle stands.
#[derive(Clone, Copy, Default)]
struct Verdict<'a> {
    problem: Option<Problem<'a>>,
    /// The group, if a shader of it that runs reads record data.
    reader: Option<ShaderGroup<'a>>,
}

#[derive(Default)]
struct Faults<'a> {
    list: Vec<Fault<'a>>,
    places: FxHashMap<Mistake, usize>,
}

impl<'a> Faults<'a> {
    fn add(&mut self, fault: Fault<'a>) {
        match self.places.entry(fault.mistake()) {
            Entry::Occupied(place) => self.list[*place.get()].absorb(fault),
            Entry::Vacant(place) => {
                place.insert(self.list.len());
                self.list.push(fault);
            }
        }
    }
}

impl<'a> Walk<'a> {
    /// Given `selections`, it notes there who selects each record.
    pub fn of(table: &'a Table<'a>, selections: Option<Selections>) -> Self {
        let launch = Sender {
            site: None,
            is_certain: true,
            runs: Vec::new(),
            may_run_none: false,
        };
        let mut walk = Self {
            table,
            nodes: Vec::new(),
            senders: vec![launch],
            faults: Vec::new(),
            is_complete: true,
            is_over_limit: false,
            micromap_scene: None,
            selections,
            scenes: None,
            encounters: 0,
            node_of: FxHashMap::default(),
            sender_of: FxHashMap::default(),
        };
        let (mut faults, mut next) = (Faults::default(), 0);
        while next < walk.senders.len() {
            for outcome in walk.follow(next) {
                (outcome.faults.list.into_iter()).for_each(|fault| faults.add(fault));
                walk.senders[next].may_run_none |= outcome.may_run_none;
                for (group, member) in outcome.runs {
                    let node = walk.node(group, member, next == 0);
                    walk.senders[next].runs.extend(node);
                }
            }
            let runs = &mut walk.senders[next].runs;
            runs.sort_unstable();
            runs.dedup();
            next += 1;
        }
        walk.faults = faults.list;
        walk
    }

    fn node(&mut self, group: u32, member: Member<'a>, is_first: bool) -> Option<usize> {
        let shader = member.shader?;
        let stack_size = (self.table.launch.handles).stack_size(group, member.slot.raw());
        if let Some(&known) = self.node_of.get(&shader.id()) {
            let node = &mut self.nodes[known];
            node.stack_size = node.stack_size.min(stack_size);
            return Some(known);
        }
        self.is_complete &= !shader.rays.is_incomplete;
        let sites = Site::all_of(shader).map(|site| (site, self.sender(site, is_first)));
        let node = Node {
            shader,
            stack_size,
            sites: sites.collect(),
        };
        self.node_of.insert(shader.id(), self.nodes.len());
        self.nodes.push(node);
        Some(self.nodes.len() - 1)
    }

    fn sender(&mut self, site: Site<'a>, is_first: bool) -> usize {
        let is_certain = is_first && site.is_certain;
        let sent = site.data.of.as_ref().map(|of| of.fingerprint());
        let key = (site.selector, sent, is_certain);
        *self.sender_of.entry(key).or_insert_with(|| {
            self.senders.push(Sender {
                site: Some(site),
                is_certain,
                runs: Vec::new(),
                may_run_none: false,
            });
            self.senders.len() - 1
        })
    }

    fn follow(&mut self, sender: usize) -> Vec<Outcome<'a>> {
        let site = self.senders[sender].site;
        match site.map_or(Selector::Launch, |site| site.selector) {
            Selector::Launch => vec![self.general(sender, RegionKind::RayGeneration, Some(0))],
            Selector::Call(index) => vec![self.general(sender, RegionKind::Callable, index)],
            Selector::Ray(ray) if ray.executes => vec![
                self.general(sender, RegionKind::Miss, ray.miss_index),
                self.hits(sender, &ray),
            ],
            Selector::Ray(ray) => {
                self.senders[sender].may_run_none = true;
                vec![self.hits(sender, &ray)]
            }
        }
    }

    fn general(&mut self, sender: usize, region: RegionKind, index: Option<u32>) -> Outcome<'a> {
        // With no second record, an index that is not constant can only mean the first.
        let has_no_choice = self.senders[sender].is_certain && self.table.length(region) <= 1;
        let mut outcome = Outcome::default();
        match index.or(has_no_choice.then_some(0)) {
            Some(index) => {
                let selection = Selection {
                    region,
                    index: index.into(),
                    needs: Needs::GENERAL,
                    hit: None,
                };
                self.select(sender, selection, &mut outcome);
            }
            None => self.lose_track(&mut outcome),
        }
        outcome
    }

    fn lose_track(&mut self, outcome: &mut Outcome) {
        (self.is_complete, outcome.may_run_none) = (false, true);
    }
}
