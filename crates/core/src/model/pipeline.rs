//! A pipeline as it is remembered, and the one place that flattens its libraries.

use std::sync::Arc;

use raylint_spirv::Shader;
use smallvec::SmallVec;

use super::{Layout, PipelineFlags, Ref};
use crate::creation::linking;

/// `VK_SHADER_UNUSED_KHR`.
pub const UNUSED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PipelineKind {
    #[default]
    RayTracing,
    Graphics,
    Compute,
    ExecutionGraph,
    DataGraph,
}

impl PipelineKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::RayTracing => "a ray tracing pipeline",
            Self::Graphics => "a graphics pipeline",
            Self::Compute => "a compute pipeline",
            Self::ExecutionGraph => "an execution graph pipeline",
            Self::DataGraph => "a data graph pipeline",
        }
    }
}

/// `VkRayTracingPipelineInterfaceCreateInfoKHR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interface {
    pub max_payload_size: u32,
    pub max_hit_attribute_size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    General,
    Triangles,
    Procedural,
    /// Not a value that the tables know.
    Unknown,
}

/// A shader group as given. Its indices, which may be out of range, count the flattened stages
/// of the pipeline that defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group {
    pub kind: GroupKind,
    /// Means nothing in a hit group.
    pub general: u32,
    pub closest_hit: u32,
    pub any_hit: u32,
    pub intersection: u32,
    pub has_replay_handle: bool,
}

pub type Groups = SmallVec<[Group; 4]>;

#[derive(Clone, Debug)]
pub struct CompiledStage {
    /// The `VkShaderStageFlagBits` as given.
    pub stage: u32,
    /// The handle of its module, which may be gone by now; 0 without one.
    pub module: u64,
    /// `None` if we cannot see the code.
    pub shader: Option<Arc<Shader>>,
}

pub type CompiledStages = SmallVec<[CompiledStage; 4]>;

/// A buffer that a descriptor mapping finds through the data in a stage's shader record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordMapping {
    /// An index into the pipeline's own stages.
    pub stage: usize,
    /// From the end of the handle.
    pub offset: u32,
    /// The record holds the buffer's address, and not its index or its content.
    pub is_address: bool,
}

/// A library as part of the pipeline that links it.
#[derive(Clone)]
pub struct Linked {
    pub handle: u64,
    pub pipeline: Arc<Pipeline>,
    /// The flattened index of its first stage. Counts saturate.
    pub first_stage: u64,
    pub first_group: u64,
}

/// A way past `levels` levels of libraries, each time into the largest. The lengths are those of a
/// skew binary list, so a descent takes steps in the logarithm of its depth.
struct Shortcut {
    to: Linked,
    levels: u64,
}

impl Shortcut {
    fn through(library: &Linked) -> Self {
        let (mut to, mut levels) = (library.clone(), 1);
        if let Some(first) = &library.pipeline.contents.shortcut
            && let Some(second) = &first.to.pipeline.contents.shortcut
            && first.levels == second.levels
        {
            let steps = [library, &first.to, &second.to];
            let sum =
                |of: fn(&Linked) -> u64| steps.map(of).into_iter().fold(0, u64::saturating_add);
            to = Linked {
                first_stage: sum(|step| step.first_stage),
                first_group: sum(|step| step.first_group),
                ..second.to.clone()
            };
            levels += 2 * first.levels;
        }
        Self { to, levels }
    }
}

/// Once created, only a ray tracing library has all of this. A complete pipeline lacks its
/// layout and its modules' handles, and of one that traces no rays the kind and the flags hold.
#[derive(Default)]
pub struct Pipeline {
    pub kind: PipelineKind,
    pub flags: PipelineFlags,
    pub max_recursion_depth: u32,
    pub has_dynamic_stack_size: bool,
    pub interface: Option<Interface>,
    pub layout: Option<Arc<Layout>>,
    pub contents: Contents,
    /// One of its own stages names its code by a module identifier.
    pub uses_identifier: bool,
    /// Tokens that keep its embedded samplers counted.
    pub embedded_samplers: Vec<Arc<u64>>,
    pub linking: linking::Summary,
}

/// A pipeline's own stages and groups, then each library's, to any depth. Nothing is copied:
/// forty libraries can stand for 2^40 groups.
#[derive(Default)]
pub struct Contents {
    pub own_stages: CompiledStages,
    pub own_groups: Groups,
    /// Sorted by stage.
    pub record_mappings: Box<[RecordMapping]>,
    libraries: Vec<Linked>,
    shortcut: Option<Box<Shortcut>>,
    stage_count: u64,
    group_count: u64,
    stage_mask: u32,
    has_gap: bool,
}

/// The answer to an index into the flattened stages or groups.
pub enum Lookup<'a, T> {
    Found(&'a T),
    OutOfRange,
    /// It lies past something that we could not read.
    Unknown,
}

impl Contents {
    #[inline]
    pub fn new(own_stages: CompiledStages, own_groups: Groups) -> Self {
        Self {
            stage_count: own_stages.len() as u64,
            group_count: own_groups.len() as u64,
            stage_mask: own_stages.iter().fold(0, |mask, own| mask | own.stage),
            own_stages,
            own_groups,
            record_mappings: Box::default(),
            libraries: Vec::new(),
            shortcut: None,
            has_gap: false,
        }
    }

    /// Something unreadable follows, so nothing after it has a known index.
    pub fn add_gap(&mut self) {
        self.has_gap = true;
    }

    pub fn link(&mut self, libraries: &[Ref<Pipeline>]) {
        self.libraries.reserve_exact(libraries.len());
        let (mut largest, mut most) = (0, 0);
        for library in libraries {
            let known = library.object.as_ref().filter(|it| {
                it.kind == PipelineKind::RayTracing && it.flags.has(PipelineFlags::LIBRARY)
            });
            let (Some(pipeline), false) = (known, self.has_gap) else {
                self.add_gap();
                break;
            };
            self.libraries.push(Linked {
                handle: library.handle,
                pipeline: Arc::clone(pipeline),
                first_stage: self.stage_count,
                first_group: self.group_count,
            });
            let added = &pipeline.contents;
            self.stage_count = self.stage_count.saturating_add(added.stage_count);
            self.group_count = self.group_count.saturating_add(added.group_count);
            self.stage_mask |= added.stage_mask;
            self.has_gap |= added.has_gap;
            let size = added.stage_count.saturating_add(added.group_count);
            if size > most {
                (largest, most) = (self.libraries.len() - 1, size);
            }
        }
        let nested = self
            .libraries
            .get(largest)
            .filter(|it| !it.pipeline.contents.libraries.is_empty());
        self.shortcut = nested.map(|library| Box::new(Shortcut::through(library)));
    }

    /// No stage, group or library is missing from what we know.
    pub fn is_whole(&self) -> bool {
        !self.has_gap
    }

    /// The direct ones, in order, up to the first gap.
    pub fn libraries(&self) -> &[Linked] {
        &self.libraries
    }

    /// Flattened, up to the first gap.
    pub fn stage_count(&self) -> u64 {
        self.stage_count
    }

    /// Flattened, up to the first gap.
    pub fn group_count(&self) -> u64 {
        self.group_count
    }

    /// The union of the flattened stages' bits.
    pub fn stage_mask(&self) -> u32 {
        self.stage_mask
    }

    #[inline]
    pub fn stage(&self, index: u32) -> Lookup<'_, CompiledStage> {
        let place = self.place_of_stage(index);
        self.lookup(place.map(|(owner, index)| &owner.own_stages[index]))
    }

    pub fn group(&self, index: u32) -> Lookup<'_, Group> {
        let place = self.place_of_group(index);
        self.lookup(place.map(|(owner, index)| &owner.own_groups[index]))
    }

    #[inline]
    fn lookup<'a, T>(&self, found: Option<&'a T>) -> Lookup<'a, T> {
        match found {
            Some(found) => Lookup::Found(found),
            None if self.has_gap => Lookup::Unknown,
            None => Lookup::OutOfRange,
        }
    }

    /// Whose own stage it is, and which of them.
    #[inline]
    pub fn place_of_stage(&self, index: u32) -> Option<(&Self, usize)> {
        self.find(
            index,
            |contents| contents.stage_count,
            |contents| contents.own_stages.len(),
            |linked| linked.first_stage,
        )
    }

    /// Whose own group it is, and which of them.
    pub fn place_of_group(&self, index: u32) -> Option<(&Self, usize)> {
        self.find(
            index,
            |contents| contents.group_count,
            |contents| contents.own_groups.len(),
            |linked| linked.first_group,
        )
    }

    #[inline]
    fn find(
        &self,
        index: u32,
        count: impl Fn(&Self) -> u64,
        own: impl Fn(&Self) -> usize,
        first: impl Fn(&Linked) -> u64,
    ) -> Option<(&Self, usize)> {
        let (mut contents, mut index) = (self, u64::from(index));
        if index >= count(self) {
            return None;
        }
        loop {
            if (index as usize) < own(contents) {
                return Some((contents, index as usize));
            }
            let holds_it = |linked: &&Linked| {
                let inside = index.checked_sub(first(linked));
                inside.is_some_and(|inside| inside < count(&linked.pipeline.contents))
            };
            let far = contents.shortcut.as_ref().map(|shortcut| &shortcut.to);
            let linked = far.filter(holds_it).unwrap_or_else(|| {
                let libraries = &contents.libraries;
                &libraries[libraries.partition_point(|linked| first(linked) <= index) - 1]
            });
            index -= first(linked);
            contents = &linked.pipeline.contents;
        }
    }
}

/// Without recursion, since libraries nest to any depth.
impl Drop for Contents {
    fn drop(&mut self) {
        // First, while the libraries on the way keep its end alive.
        self.shortcut = None;
        while let Some(linked) = self.libraries.pop() {
            if let Some(mut last_use) = Arc::into_inner(linked.pipeline) {
                last_use.contents.shortcut = None;
                self.libraries.append(&mut last_use.contents.libraries);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One stage and up to two groups that bear this number, then the libraries.
    fn library(number: u32, libraries: &[&Arc<Pipeline>]) -> Arc<Pipeline> {
        let stage = CompiledStage {
            stage: 0,
            module: number.into(),
            shader: None,
        };
        let group = Group {
            kind: GroupKind::General,
            general: number,
            closest_hit: UNUSED,
            any_hit: UNUSED,
            intersection: UNUSED,
            has_replay_handle: false,
        };
        let groups = Groups::from_elem(group, number as usize % 3);
        let mut contents = Contents::new(CompiledStages::from_elem(stage, 1), groups);
        let refer = |library: &&Arc<Pipeline>| Ref {
            handle: 1,
            object: Some(Arc::clone(library)),
        };
        contents.link(&libraries.iter().map(refer).collect::<Vec<_>>());
        Arc::new(Pipeline {
            flags: PipelineFlags::LIBRARY,
            contents,
            ..Pipeline::default()
        })
    }

    #[test]
    fn shortcuts_lead_where_a_plain_descent_does() {
        let (leaf, mut top, mut numbers) = (library(1, &[]), library(2, &[]), vec![2]);
        for number in 3..300 {
            (top, numbers) = match number % 4 {
                0 => (
                    library(number, &[&leaf, &top]),
                    [&[number, 1], &*numbers].concat(),
                ),
                1 => (
                    library(number, &[&top, &leaf]),
                    [&[number], &*numbers, &[1]].concat(),
                ),
                _ => (library(number, &[&top]), [&[number], &*numbers].concat()),
            };
        }
        assert!(top.contents.shortcut.as_ref().is_some_and(|it| {
            it.to
                .pipeline
                .contents
                .shortcut
                .as_ref()
                .is_some_and(|next| it.levels + next.levels > 2)
        }));
        for (index, &number) in (0..).zip(&numbers) {
            let found = top.contents.stage(index);
            assert!(matches!(found, Lookup::Found(stage) if stage.module == u64::from(number)));
        }
        let groups = numbers
            .iter()
            .flat_map(|&number| vec![number; number as usize % 3]);
        for (index, number) in (0..).zip(groups) {
            let found = top.contents.group(index);
            assert!(matches!(found, Lookup::Found(group) if group.general == number));
        }
    }
}
