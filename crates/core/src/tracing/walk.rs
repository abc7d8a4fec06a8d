//! Follows each ray and call from the ray generation record to the shaders that it can run.
//!
//! Descriptors are not tracked, so a ray is followed into every live scene, and only what holds in
//! all of them counts.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use raylint_spirv::{DataType, Fingerprint, Shader};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::faults::{self, Fault, Hit, Mistake, Problem, Selection};
use super::groups::{Member, ShaderGroup, Slot};
use super::rays::{Encounter, Needs, Ray, Selector, Site};
use super::table::{Record, Table};
use super::{Backing, RegionKind, Scene};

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

    /// What the ray does in every scene.
    fn hits(&mut self, sender: usize, ray: &Ray) -> Outcome<'a> {
        let mut common = Outcome::default();
        if ray.cull_mask == Some(0) {
            return common;
        }
        if ray.offset.is_none() && self.table.stride(RegionKind::Hit) > 0 {
            self.lose_track(&mut common);
            return common;
        }
        let surroundings = self.table.launch.surroundings;
        let scenes = (self.scenes.get_or_insert_with(|| surroundings.scenes())).clone();
        let Some((first, rest)) = scenes.split_first() else {
            self.lose_track(&mut common);
            return common;
        };
        common = self.hits_in(sender, ray, first);
        let mut seen = FxHashSet::from_iter([first.digest()]);
        for scene in rest.iter().filter(|scene| seen.insert(scene.digest())) {
            let other = self.hits_in(sender, ray, scene);
            let id = |(_, member): &(u32, Member)| member.shader.map(Shader::id);
            let ids = |runs: &[(u32, Member)]| runs.iter().map(id).collect::<FxHashSet<_>>();
            let theirs = ids(&other.runs);
            if theirs != ids(&common.runs) {
                self.lose_track(&mut common);
            }
            common.runs.retain(|run| theirs.contains(&id(run)));
            (common.faults.list).retain(|it| other.faults.places.contains_key(&it.mistake()));
            common.may_run_none |= other.may_run_none;
            common.meets_micromap &= other.meets_micromap;
        }
        if common.meets_micromap {
            self.micromap_scene = Some(first.handle);
        }
        common
    }

    fn hits_in(&mut self, sender: usize, ray: &Ray, scene: &Scene) -> Outcome<'a> {
        let (mut outcome, flags) = (Outcome::default(), self.table.launch.pipeline.flags);
        let has_one_record = self.table.stride(RegionKind::Hit) == 0;
        for class in &scene.classes {
            match ray.sees(class) {
                Some(true) => {}
                Some(false) => continue,
                None => {
                    self.lose_track(&mut outcome);
                    continue;
                }
            }
            let mut steps = FxHashSet::default();
            for (number, geometry) in (0..).zip(class.geometries.list()) {
                outcome.meets_micromap |= geometry.has_micromap;
                let needs = match ray.meet(flags, class, geometry) {
                    Encounter::Culled => continue,
                    Encounter::Opaque => {
                        outcome.may_run_none = true;
                        continue;
                    }
                    Encounter::Needs(needs) => needs,
                };
                let stride = ray.stride.or((number == 0 || has_one_record).then_some(0));
                let Some(step) = stride.map(|stride| number * u64::from(stride)) else {
                    self.lose_track(&mut outcome);
                    continue;
                };
                let is_new = steps.insert((step, needs));
                self.encounters += if is_new {
                    class.offsets.len() as u64
                } else {
                    1
                };
                if self.encounters > MOST_ENCOUNTERS {
                    self.is_over_limit = true;
                    self.lose_track(&mut outcome);
                    return outcome;
                }
                for &(offset, instance) in class.offsets.iter().take_while(|_| is_new) {
                    let selection = Selection {
                        region: RegionKind::Hit,
                        index: u64::from(offset) + step + u64::from(ray.offset.unwrap_or(0)),
                        needs,
                        hit: Some(Hit {
                            scene: scene.handle,
                            instance,
                            offset,
                            geometry: number,
                        }),
                    };
                    self.select(sender, selection, &mut outcome);
                }
            }
        }
        outcome
    }

    fn select(&mut self, sender: usize, mut selection: Selection, outcome: &mut Outcome<'a>) {
        let (table, region, needs) = (self.table, selection.region, selection.needs);
        selection.index = table.effective_index(region, selection.index);
        if let Some(selections) = &mut self.selections {
            let senders = selections.entry((region, selection.index)).or_default();
            if senders.last() != Some(&sender) {
                senders.push(sender);
            }
        }
        let record = table.record(region, selection.index);
        let mut verdict = Verdict::default();
        match record {
            Record::Unknown => self.is_complete = false,
            Record::Outside => verdict.problem = Some(Problem::Outside),
            Record::Stranger => verdict.problem = Some(Problem::Stranger),
            Record::Zero => {
                verdict.problem = faults::of_zero(region, needs, table.launch.pipeline.flags)
            }
            Record::Groups(groups) => {
                let key = (groups[0], region, needs);
                verdict = match outcome.verdicts.get(&key) {
                    Some(known) => *known,
                    None => self.judge(sender, groups, &selection, outcome),
                };
            }
        }
        outcome.may_run_none |= !matches!(record, Record::Groups(_));
        let in_data = (verdict.reader).and_then(|group| self.judge_data(group, &selection));
        for problem in verdict.problem.into_iter().chain(in_data) {
            outcome.faults.add(Fault {
                sender,
                selection,
                problem,
                is_certain: self.senders[sender].is_certain && needs != Needs::UNSURE,
                others: Default::default(),
            });
        }
    }

    /// Of groups that share a handle, the one that suits the ray best is meant.
    fn judge(
        &mut self,
        sender: usize,
        groups: &[u32],
        &Selection { region, needs, .. }: &Selection,
        outcome: &mut Outcome<'a>,
    ) -> Verdict<'a> {
        let site = self.senders[sender].site;
        let sent: Option<&DataType> = site.and_then(|site| site.data.of.as_deref());
        let mut best: Option<(ShaderGroup, Option<Problem>)> = None;
        for group in groups.iter().filter_map(|&index| self.table.group(index)) {
            let problem = faults::of_group(group, region, needs, sent);
            let is_better = problem.is_none_or(|problem| problem.is_harmless());
            if best.is_none() || is_better {
                best = Some((group, problem));
            }
            if problem.is_none() {
                break;
            }
        }
        let problem = best.and_then(|(_, problem)| problem);
        // What a shader would do with the wrong payload only follows from that.
        let group = best.map(|(group, _)| group).filter(|group| {
            group.region().is_some() && problem.is_none_or(|problem| problem.is_harmless())
        });
        let running =
            || (group.iter().flat_map(ShaderGroup::members)).filter(|it| needs.has(it.slot));
        let last = running().find(|it| matches!(it.slot, Slot::General | Slot::ClosestHit));
        outcome.runs.extend(group.map(|it| it.index).zip(last));
        outcome.may_run_none |= last.is_none_or(|member| member.shader.is_none());
        self.is_complete &= group.is_some()
            && needs != Needs::UNSURE
            && last.is_none_or(|member| member.shader.is_some());
        let verdict = Verdict {
            problem,
            reader: group.filter(|_| running().any(|member| member.data_size() > 0)),
        };
        outcome.verdicts.insert((groups[0], region, needs), verdict);
        verdict
    }

    fn judge_data(&self, group: ShaderGroup<'a>, selection: &Selection) -> Option<Problem<'a>> {
        let (table, region, index) = (self.table, selection.region, selection.index);
        let running = || group.members().filter(|it| selection.needs.has(it.slot));
        let greediest = running().max_by_key(Member::data_size)?;
        if greediest.data_size() > table.room(region, index) {
            return Some(Problem::DataSize(group, greediest));
        }
        running().find_map(|member| {
            let mut mappings = member.mappings.iter().filter(|it| it.is_address);
            mappings.find_map(|mapping| {
                let address = table.address_in(region, index, mapping.offset)?;
                let is_dead = address == 0
                    || table.launch.surroundings.buffer_at(address) == Backing::Missing;
                is_dead.then_some(Problem::Address(group, member, mapping.offset, address))
            })
        })
    }
}
