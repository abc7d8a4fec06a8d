//! The shaders that a pipeline's groups can run, through its libraries to any depth.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use raylint_spirv::{Channel, ExecutionModel as Model, Shader};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use smallvec::SmallVec;

use super::rays::{Typed, sends};
use crate::model::{Contents, GroupKind, Lookup, Pipeline, UNUSED};

/// A shader at one place. The indices are flattened ones of the pipeline being created.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub shader: &'a Arc<Shader>,
    pub stage: u64,
    pub group: Option<u64>,
}

pub enum Seen<'a> {
    Unused,
    Shader(&'a Arc<Shader>),
    /// A stage whose code we cannot see.
    Hidden(Model),
    /// The index is wrong, which has its own finding, so any stage may have been meant.
    Wrong,
}

#[inline]
pub fn seen<'a>(contents: &'a Contents, index: u32, allowed: &[Model]) -> Seen<'a> {
    if index == UNUSED {
        return Seen::Unused;
    }
    let Lookup::Found(stage) = contents.stage(index) else {
        return Seen::Wrong;
    };
    match Model::of_stage(stage.stage).filter(|model| allowed.contains(model)) {
        Some(model) => stage
            .shader
            .as_ref()
            .map_or(Seen::Hidden(model), Seen::Shader),
        None => Seen::Wrong,
    }
}

/// Visits, with its group's and its stage's index, each shader of the pipeline's own groups that
/// can send or receive. Intersection shaders can do neither.
fn own_groups<'a>(contents: &'a Contents, mut visit: impl FnMut(usize, u32, Seen<'a>)) {
    for (index, group) in contents.own_groups.iter().enumerate() {
        let mut slot =
            |stage, allowed: &[Model]| visit(index, stage, seen(contents, stage, allowed));
        match group.kind {
            GroupKind::Triangles | GroupKind::Procedural => {
                slot(group.closest_hit, &[Model::CLOSEST_HIT]);
                slot(group.any_hit, &[Model::ANY_HIT]);
            }
            GroupKind::General if group.general != UNUSED => {
                slot(
                    group.general,
                    &[Model::RAY_GENERATION, Model::MISS, Model::CALLABLE],
                );
            }
            _ => visit(index, UNUSED, Seen::Wrong),
        }
    }
}

/// The channels on which something may be sent that we don't know of.
#[derive(Clone, Copy, Default)]
pub struct Blind {
    payload: bool,
    callable: bool,
    /// An any-hit shader sends nothing, but may take anything.
    any_hit: bool,
}

impl Blind {
    pub const ALL: Self = Self {
        payload: true,
        callable: true,
        any_hit: true,
    };

    pub fn to(self, channel: Channel) -> bool {
        match channel {
            Channel::Payload => self.payload,
            Channel::Callable => self.callable,
        }
    }

    pub fn add(&mut self, other: Self) {
        self.payload |= other.payload;
        self.callable |= other.callable;
        self.any_hit |= other.any_hit;
    }

    pub fn hides_any_hit(self) -> bool {
        self.any_hit
    }

    fn of_hidden(model: Model) -> Self {
        Self {
            payload: !matches!(model, Model::ANY_HIT | Model::CALLABLE),
            callable: model != Model::ANY_HIT,
            any_hit: model == Model::ANY_HIT,
        }
    }

    fn of_shader(shader: &Shader) -> Self {
        let rays = &shader.rays;
        Self {
            payload: rays.is_incomplete
                || rays.traces.iter().any(|trace| trace.payload.of.is_none()),
            callable: rays.is_incomplete || rays.calls.iter().any(|call| call.data.of.is_none()),
            any_hit: false,
        }
    }
}

/// Equal for shaders that take and send the same types in the same way, and so are judged alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role(u64);

impl Role {
    pub fn of(shader: &Shader) -> Self {
        let (rays, mut hasher) = (&shader.rays, FxHasher::default());
        let incoming = Typed::incoming(shader).map(Typed::spelling);
        (shader.entry_point.model, incoming).hash(&mut hasher);
        for trace in &rays.traces {
            (trace.is_live, trace.instruction.has_motion).hash(&mut hasher);
        }
        for sent in sends(shader) {
            (sent.what.spelling(), sent.runs, sent.index).hash(&mut hasher);
            (sent.is_live, sent.is_hit_object).hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

#[derive(Clone)]
pub(super) struct Played {
    pub role: Role,
    /// One of those that play it.
    pub shader: Arc<Shader>,
    /// In how many groups.
    pub times: u32,
}

/// What a library keeps of its own groups for the pipelines that link it.
#[derive(Default)]
pub struct Summary {
    pub(super) roles: SmallVec<[Played; 2]>,
    pub(super) blind: Blind,
}

impl Summary {
    pub(super) fn of_own_groups(contents: &Contents) -> Self {
        let mut blind = if contents.is_whole() {
            Blind::default()
        } else {
            Blind::ALL
        };
        let mut roles: SmallVec<[_; 8]> = SmallVec::new();
        own_groups(contents, |_, _, seen| match seen {
            Seen::Unused => {}
            Seen::Wrong => blind = Blind::ALL,
            Seen::Hidden(model) => blind.add(Blind::of_hidden(model)),
            Seen::Shader(shader) => {
                blind.add(Blind::of_shader(shader));
                roles.push((Role::of(shader), shader));
            }
        });
        roles.sort_unstable_by_key(|(role, _)| *role);
        let played = roles
            .chunk_by(|one, other| one.0 == other.0)
            .map(|same| Played {
                role: same[0].0,
                shader: same[0].1.clone(),
                times: same.len() as u32,
            });
        Self {
            roles: played.collect(),
            blind,
        }
    }

    /// Adds those of the pipeline's libraries.
    pub(super) fn with_libraries(mut self, pipeline: &Pipeline) -> Self {
        if pipeline.contents.libraries().is_empty() {
            return self;
        }
        let known = self.roles.iter().map(|played| played.role);
        let mut known: FxHashMap<_, _> = known.zip(0..).collect();
        each_library(pipeline, |library, _, _| {
            self.blind.add(library.linking.blind);
            for played in &library.linking.roles {
                let index = *known.entry(played.role).or_insert(self.roles.len());
                match self.roles.get_mut(index) {
                    Some(same) => same.times = same.times.saturating_add(played.times),
                    None => self.roles.push(played.clone()),
                }
            }
        });
        self
    }
}

/// Visits libraries in flattened order, with the indices of their first stage and group. One that
/// holds libraries itself is visited once, however often it is linked.
fn each_library<'a>(pipeline: &'a Pipeline, mut visit: impl FnMut(&'a Pipeline, u64, u64)) {
    let mut entered = FxHashSet::default();
    let mut stack: SmallVec<[_; 4]> = SmallVec::new();
    stack.push((pipeline.contents.libraries().iter(), 0u64, 0u64));
    while let Some((rest, stage, group)) = stack.last_mut() {
        let Some(linked) = rest.next() else {
            stack.pop();
            continue;
        };
        let (stage, group) = (
            stage.saturating_add(linked.first_stage),
            group.saturating_add(linked.first_group),
        );
        let nested = linked.pipeline.contents.libraries();
        if nested.is_empty() {
            visit(&linked.pipeline, stage, group);
        } else if entered.insert(Arc::as_ptr(&linked.pipeline)) {
            visit(&linked.pipeline, stage, group);
            stack.push((nested.iter(), stage, group));
        }
    }
}

/// The shaders behind the roles, each at its first place. Only findings need this.
#[cold]
pub fn members(pipeline: &Pipeline) -> Vec<Member<'_>> {
    let (mut members, mut known, mut visited) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    let mut add = |contents, first_stage: u64, first_group: u64| {
        if !visited.insert(std::ptr::from_ref(contents)) {
            return;
        }
        own_groups(contents, |group, stage, seen| {
            // Specializations of one entry point that play the same role share their mistakes.
            if let Seen::Shader(shader) = seen
                && known.insert((
                    Arc::as_ptr(&shader.declarations),
                    &shader.entry_point.name,
                    Role::of(shader),
                ))
            {
                let (stage, group) = (
                    first_stage.saturating_add(stage.into()),
                    first_group.saturating_add(group as u64),
                );
                members.push(Member {
                    shader,
                    stage,
                    group: Some(group),
                });
            }
        });
    };
    add(&pipeline.contents, 0, 0);
    each_library(pipeline, |library, stage, group| {
        add(&library.contents, stage, group)
    });
    members
}
