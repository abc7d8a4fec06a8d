//! Which shaders go with which ray generation shader.
//!
//! Places and names come before types. A shader whose payload is out of date fits nothing, or a
//! stranger's ray by chance, and going by types would take it out of the pipeline that it breaks.

use std::collections::{BTreeMap, BTreeSet};

use raylint_core::creation::linking;
use raylint_spirv::{DataType, ExecutionModel as Model, Trace};

use super::found::{Found, Place};

/// Why a shader is in a pipeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Start,
    Place(Place),
    Name,
    Fits,
    TakesNothing,
    Resembles,
    Attribute,
    /// It fits nothing, and must be checked somewhere.
    Stray,
    /// A ray has no miss shader, and this is the nearest.
    LastResort,
    MissIndex,
}

pub struct Pipeline {
    /// The ray generation shader. Like the members, an index into what was found.
    pub start: usize,
    pub members: BTreeMap<usize, Reason>,
}

/// How a shader's incoming data relates to what is sent. The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    TakesNothing,
    Alike,
    Other,
}

/// A trace, or without one a call.
#[derive(Clone, Copy)]
struct Ray<'a> {
    trace: Option<&'a Trace>,
    sends: Option<&'a DataType>,
}

impl Ray<'_> {
    /// `None` if it cannot run this shader at all.
    fn fit(&self, found: &Found) -> Option<Fit> {
        let shader = found.shader.as_deref()?;
        let runs = match (self.trace, shader.entry_point.model) {
            (None, model) => model == Model::CALLABLE,
            (Some(trace), Model::MISS | Model::CLOSEST_HIT | Model::ANY_HIT) => {
                linking::can_run(trace, shader)
            }
            _ => false,
        };
        runs.then(|| match (linking::received(shader), self.sends) {
            (Some((_, received)), Some(sent)) => compare(received, sent),
            _ => Fit::TakesNothing,
        })
    }
}

fn compare(one: &DataType, other: &DataType) -> Fit {
    if one.fingerprint() == other.fingerprint() {
        Fit::Exact
    } else if one.resembles(other) {
        Fit::Alike
    } else {
        Fit::Other
    }
}

fn best_fit(rays: &[Ray], found: &Found) -> Option<Fit> {
    rays.iter().filter_map(|ray| ray.fit(found)).min()
}

/// All the items that have the least key. One without a key is left out.
fn least<T, K: Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> Option<K>) -> Vec<T> {
    let keyed = items
        .into_iter()
        .filter_map(|item| Some((key(&item)?, item)));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_by(|one, other| one.0.cmp(&other.0));
    keyed.truncate(keyed.partition_point(|each| each.0 == keyed[0].0));
    keyed.into_iter().map(|(_, item)| item).collect()
}

/// A pipeline, a shader for it, and why.
type Addition = (usize, usize, Reason);

struct Guess<'a> {
    found: &'a [Found<'a>],
    pipelines: Vec<Pipeline>,
    /// The rays of each pipeline's members so far.
    rays: Vec<Vec<Ray<'a>>>,
    /// For each shader, the pipelines that are nearest to it.
    homes: Vec<Vec<usize>>,
}

/// One for each ray generation shader. If there is any, every shader is in some pipeline.
pub fn pipelines<'a>(found: &'a [Found<'a>]) -> Vec<Pipeline> {
    let mut guess = Guess::new(found);
    // Closest hit shaders send rays of their own, which the other kinds must be held against.
    let (first, second) = (
        &[Model::CLOSEST_HIT],
        &[Model::MISS, Model::CALLABLE, Model::ANY_HIT],
    );
    while guess.add(guess.those_that_fit())
        || guess.add(guess.misfits(first))
        || guess.add(guess.borrowings(first))
        || guess.add(guess.misfits(second))
        || guess.add(guess.borrowings(second))
    {}
    guess.add(guess.misses_by_index());
    guess.add(guess.intersections());
    guess.add(guess.strays());
    guess.pipelines
}

impl<'a> Guess<'a> {
    /// Gives each pipeline the shaders that are nearer to it than to any other.
    fn new(found: &'a [Found<'a>]) -> Self {
        let starts = (0..found.len()).filter(|&index| found[index].is(Model::RAY_GENERATION));
        let starts: Vec<_> = starts.collect();
        let (mut homes, mut additions) = (Vec::new(), Vec::new());
        for (index, shader) in found.iter().enumerate() {
            let distance = |pipeline: usize| shader.distance(&found[starts[pipeline]]);
            let own = starts.binary_search(&index).ok();
            let nearest = match own {
                Some(pipeline) => vec![pipeline],
                None => least(0..starts.len(), |&pipeline| Some(distance(pipeline))),
            };
            if let [only] = nearest[..] {
                let place = distance(only).0;
                let rivals = (0..starts.len()).filter(|&each| distance(each).0 == place);
                let reason = match (own, rivals.count()) {
                    (Some(_), _) => Reason::Start,
                    (None, 1) => Reason::Place(place),
                    (None, _) => Reason::Name,
                };
                additions.push((only, index, reason));
            }
            homes.push(nearest);
        }
        let pipeline = |&start| Pipeline {
            start,
            members: BTreeMap::new(),
        };
        let mut guess = Self {
            found,
            pipelines: starts.iter().map(pipeline).collect(),
            rays: vec![Vec::new(); starts.len()],
            homes,
        };
        guess.add(additions);
        guess
    }

    /// Returns whether any of them was new.
    fn add(&mut self, additions: Vec<Addition>) -> bool {
        let mut is_changed = false;
        for (pipeline, index, reason) in additions {
            if self.has(pipeline, index) {
                continue;
            }
            is_changed = true;
            self.pipelines[pipeline].members.insert(index, reason);
            if let Some(shader) = &self.found[index].shader {
                let traces = shader
                    .rays
                    .traces
                    .iter()
                    .map(|trace| (Some(trace), &trace.payload));
                let calls = shader.rays.calls.iter().map(|call| (None, &call.data));
                self.rays[pipeline].extend(traces.chain(calls).map(|(trace, data)| Ray {
                    trace,
                    sends: data.of.as_deref(),
                }));
            }
        }
        is_changed
    }

    fn has(&self, pipeline: usize, index: usize) -> bool {
        self.pipelines[pipeline].members.contains_key(&index)
    }

    fn start(&self, pipeline: usize) -> &Found<'a> {
        &self.found[self.pipelines[pipeline].start]
    }

    fn of_kind(&self, model: Model) -> impl Iterator<Item = (usize, &Found<'a>)> + Clone {
        let all = self.found.iter().enumerate();
        all.filter(move |(_, shader)| shader.is(model))
    }

    fn members(&self, pipeline: usize) -> impl Iterator<Item = &Found<'a>> + Clone {
        let indices = self.pipelines[pipeline].members.keys();
        indices.map(|&index| &self.found[index])
    }

    /// A shader that is equally near to several pipelines goes to those that have a ray for it.
    fn those_that_fit(&self) -> Vec<Addition> {
        let mut additions = Vec::new();
        for (index, shader) in self.found.iter().enumerate() {
            for &pipeline in &self.homes[index] {
                match best_fit(&self.rays[pipeline], shader) {
                    Some(Fit::Exact) => additions.push((pipeline, index, Reason::Fits)),
                    Some(Fit::TakesNothing) => {
                        additions.push((pipeline, index, Reason::TakesNothing))
                    }
                    _ => {}
                }
            }
        }
        additions
    }

    /// One that fits no ray at home goes where it is likely to be meant: where a ray is like its
    /// payload, or else has no shader of this kind.
    fn misfits(&self, models: &[Model]) -> Vec<Addition> {
        let mut additions = Vec::new();
        for &model in models {
            for (index, shader) in self.of_kind(model) {
                let fit = |pipeline: usize| best_fit(&self.rays[pipeline], shader);
                let fits = |pipeline| fit(pipeline).is_some_and(|fit| fit < Fit::Alike);
                let homes = || self.homes[index].iter().copied();
                if homes().any(fits) {
                    continue;
                }
                let all = 0..self.pipelines.len();
                let is_needed_elsewhere = all.clone().any(fits);
                let alike = least(all, |&pipeline| {
                    let may_go = !is_needed_elsewhere || self.homes[index].contains(&pipeline);
                    (may_go && fit(pipeline) == Some(Fit::Alike))
                        .then(|| shader.distance(self.start(pipeline)).0)
                });
                additions.extend(alike.iter().map(|&each| (each, index, Reason::Resembles)));
                let wants = |&pipeline: &usize| {
                    let mut rays = self.rays[pipeline].iter();
                    alike.is_empty()
                        && rays.any(|ray| {
                            ray.fit(shader).is_some() && !self.has_one_for(pipeline, ray, model)
                        })
                };
                additions.extend(
                    homes()
                        .filter(wants)
                        .map(|each| (each, index, Reason::Stray)),
                );
            }
        }
        additions
    }

    fn has_one_for(&self, pipeline: usize, ray: &Ray, model: Model) -> bool {
        let mut members = self.members(pipeline);
        members.any(|member| member.is(model) && ray.fit(member) == Some(Fit::Exact))
    }

    /// For a ray that has no shader of some kind yet, the nearest from further away.
    fn borrowings(&self, models: &[Model]) -> Vec<Addition> {
        let mut additions = Vec::new();
        for (pipeline, rays) in self.rays.iter().enumerate() {
            for (ray, &model) in rays
                .iter()
                .flat_map(|ray| models.iter().map(move |model| (ray, model)))
            {
                // A member that fits no ray, and none better, is likely meant for this one, and a stand-in would
                // make it look unused.
                let is_suspect = |member: &Found| {
                    let fit = ray.fit(member);
                    member.is(model) && fit >= Some(Fit::Alike) && fit == best_fit(rays, member)
                };
                if !self.has_one_for(pipeline, ray, model)
                    && !self.members(pipeline).any(is_suspect)
                {
                    additions.extend(self.lenders(pipeline, ray, model));
                }
            }
        }
        additions
    }

    /// One in a stranger's folder is that pipeline's own, as far as anything says.
    fn is_shared(&self, index: usize, start: &Found) -> bool {
        let folder = self.found[index].folder();
        start.folder().starts_with(folder)
            || (self.homes[index].iter()).all(|&home| self.start(home).folder() != folder)
    }

    /// A ray that is sent with the wrong variable fits the wrong miss shader, and only its miss
    /// index still tells of the right one.
    fn misses_by_index(&self) -> Vec<Addition> {
        let mut additions = Vec::new();
        for (pipeline, rays) in self.rays.iter().enumerate() {
            let traces = rays.iter().filter_map(|ray| ray.trace);
            let indices: BTreeSet<_> = traces.filter_map(|trace| trace.ray.miss_index).collect();
            let misses = self.members(pipeline).filter(|each| each.is(Model::MISS));
            let start = self.start(pipeline);
            let mut others: Vec<_> = (self.of_kind(Model::MISS))
                .filter(|&(index, _)| !self.has(pipeline, index) && self.is_shared(index, start))
                .collect();
            others.sort_by_cached_key(|(_, shader)| shader.distance(start));
            others.truncate(indices.len().saturating_sub(misses.count()));
            additions.extend(
                others
                    .iter()
                    .map(|&(index, _)| (pipeline, index, Reason::MissIndex)),
            );
        }
        additions
    }

    fn lenders(&self, pipeline: usize, ray: &Ray, model: Model) -> Vec<Addition> {
        let start = self.start(pipeline);
        let has_any = (self.members(pipeline))
            .any(|member| member.is(model) && ray.fit(member) == Some(Fit::TakesNothing));
        let rank = |&(index, shader): &(usize, &Found)| {
            Some(
                match (ray.fit(shader)?, self.is_shared(index, start), model) {
                    (Fit::Exact, true, _) => (0, Reason::Fits),
                    (_, _, Model::ANY_HIT) => return None,
                    (Fit::Alike, true, _) => (1, Reason::Resembles),
                    _ if has_any => return None,
                    (Fit::TakesNothing, true, Model::MISS) => (2, Reason::TakesNothing),
                    (Fit::Exact, false, _) => (3, Reason::Fits),
                    (Fit::Alike, false, Model::MISS) => (4, Reason::Resembles),
                    (Fit::Other, true, Model::MISS) => (5, Reason::LastResort),
                    _ => return None,
                },
            )
        };
        let ranked = self
            .of_kind(model)
            .filter_map(|each| Some((each, rank(&each)?)));
        let best = least(ranked, |((_, shader), (rank, _))| {
            Some((*rank, shader.distance(start), shader.folder()))
        });
        let addition = |((index, _), (_, reason))| (pipeline, index, reason);
        best.into_iter().map(addition).collect()
    }

    /// An intersection shader follows the hit shaders beside it that read what it writes.
    fn intersections(&self) -> Vec<Addition> {
        fn attributes<'s>(found: &'s Found) -> impl Iterator<Item = &'s DataType> {
            let all = found
                .shader
                .iter()
                .flat_map(|shader| &shader.rays.attributes);
            all.filter_map(|data| data.of.as_deref())
        }
        let mut additions = Vec::new();
        for (index, writer) in self.of_kind(Model::INTERSECTION) {
            for pipeline in 0..self.pipelines.len() {
                let reads_it = |(&member, _): (&usize, &Reason)| {
                    let reader = &self.found[member];
                    let mut homes = self.homes[member].iter();
                    !reader.is(Model::INTERSECTION)
                        && homes.any(|home| self.homes[index].contains(home))
                        && attributes(reader).any(|read| {
                            attributes(writer).any(|written| compare(read, written) == Fit::Exact)
                        })
                };
                if self.pipelines[pipeline].members.iter().any(reads_it) {
                    additions.push((pipeline, index, Reason::Attribute));
                }
            }
        }
        additions
    }

    /// What is still in no pipeline goes to all the nearest.
    fn strays(&self) -> Vec<Addition> {
        let is_placed = |index| (0..self.pipelines.len()).any(|each| self.has(each, index));
        let strays = (0..self.found.len()).filter(|&index| !is_placed(index));
        strays
            .flat_map(|index| {
                self.homes[index]
                    .iter()
                    .map(move |&each| (each, index, Reason::Stray))
            })
            .collect()
    }
}
