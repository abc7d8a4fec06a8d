//! A call of `vkCreateRayTracingPipelinesKHR` or `...NV`, lowered to one form.

use std::sync::Arc;

use raylint_report::Path;
use raylint_spirv::Module;
use smallvec::SmallVec;

use super::{
    Groups, Interface, Layout, Liveness, Pipeline, PipelineFlags, Pointee, Ref, Robustness, Stage,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Khr,
    Nv,
}

impl Dialect {
    pub fn command(self) -> &'static str {
        match self {
            Self::Khr => "vkCreateRayTracingPipelinesKHR",
            Self::Nv => "vkCreateRayTracingPipelinesNV",
        }
    }

    /// The create info's member that holds the recursion depth.
    pub fn depth_member(self) -> &'static str {
        match self {
            Self::Khr => "maxPipelineRayRecursionDepth",
            Self::Nv => "maxRecursionDepth",
        }
    }
}

/// A call, or one part of a large batch. The parts are checked in order.
#[derive(Default)]
pub struct Call<'c, 'a> {
    pub deferred_operation: u64,
    pub cache: u64,
    /// `createInfoCount`.
    pub count: usize,
    /// The index in `pCreateInfos` of the first of `infos`.
    pub first: usize,
    pub infos: &'c [CreateInfo<'a>],
    pub circumstances: Circumstances,
}

impl<'a> Call<'_, 'a> {
    /// With their indices in `pCreateInfos`.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &CreateInfo<'a>)> {
        (self.first..).zip(self.infos)
    }
}

/// The pipelines that a call would make, in the order of its create infos.
pub type Made = SmallVec<[Arc<Pipeline>; 2]>;

/// What else goes on, or went on, on the device.
#[derive(Default)]
pub struct Circumstances {
    /// The deferred operation has not completed its last command.
    pub operation_is_busy: bool,
    /// The cache is externally synchronized, and another call uses it.
    pub cache_is_busy: bool,
    /// An earlier call gave its groups no capture replay handles.
    pub captured_before: bool,
    /// Another call is under way whose groups have no capture replay handles.
    pub capturing_now: bool,
    /// Another call is under way whose groups have them.
    pub replaying_now: bool,
    pub live_samplers: u64,
    /// Distinct ones, those of this call included.
    pub embedded_samplers: u64,
}

#[derive(Default)]
pub struct CreateInfo<'a> {
    pub dialect: Dialect,
    /// The member `flags`, which is ignored if there is a `flags2`.
    pub legacy_flags: u32,
    pub flags2: Option<u64>,
    pub stages: SmallVec<[Stage<'a>; 4]>,
    /// More than there are `stages` if the array cannot be read.
    pub stage_count: u32,
    pub groups: Groups,
    /// More than there are `groups` if the array cannot be read.
    pub group_count: u32,
    pub max_recursion_depth: u32,
    pub libraries: Pointee<Vec<Ref<Pipeline>>>,
    /// More than there are `libraries` if the array cannot be read.
    pub library_count: u32,
    pub interface: Pointee<Interface>,
    pub dynamic_states: &'a [i32],
    pub layout: Ref<Layout>,
    /// `None` without the derivative flag, when the base fields are ignored.
    pub base: Option<Base>,
    /// Empty unless the count is above 0 and the array can be read.
    pub binaries: Vec<Ref<Binary>>,
    pub binary_count: u32,
    pub feedback: Option<Feedback>,
    pub robustness: Option<Robustness>,
    pub has_cluster_info: bool,
    /// Tokens that keep its embedded samplers counted.
    pub sampler_tokens: Vec<Arc<u64>>,
    pub validation_features: &'a [i32],
}

pub struct Base {
    pub pipeline: Ref<Pipeline>,
    pub liveness: Liveness,
    pub index: i32,
}

/// A pipeline binary's place among those that `vkCreatePipelineBinariesKHR` returned with it.
#[derive(Debug, PartialEq, Eq)]
pub struct Binary {
    pub index: u32,
    pub of: u32,
}

pub struct Feedback {
    pub stage_count: u32,
    /// What the pipeline's feedback structure holds before the call. Read only with binaries.
    pub flags: u32,
}

impl CreateInfo<'_> {
    #[inline]
    pub fn flags(&self) -> PipelineFlags {
        PipelineFlags::effective(self.legacy_flags, self.flags2)
    }

    /// Where the effective flags stand, as text for a finding.
    #[cold]
    pub fn flags_path(&self, at: &Path) -> String {
        match self.flags2 {
            Some(_) => at
                .chained("VkPipelineCreateFlags2CreateInfo")
                .field("flags")
                .to_string(),
            None => at.field("flags").to_string(),
        }
    }

    pub fn libraries(&self) -> &[Ref<Pipeline>] {
        self.libraries.get().map_or(&[], Vec::as_slice)
    }

    /// The code that the driver compiles for a stage, if we can see it.
    #[inline]
    pub fn code_of<'s>(&self, stage: &'s Stage) -> Option<&'s Arc<Module>> {
        if self.binary_count > 0 || stage.has_identifier() {
            None
        } else if stage.module.is_null() {
            stage.chained_code()?.module.as_ref()
        } else {
            stage.module.object.as_ref()
        }
    }

    /// Whether it has groups with capture replay handles, and groups without.
    pub fn replay_use(&self) -> ReplayUse {
        let replays = self.groups.iter().any(|group| group.has_replay_handle);
        let wanted = self
            .flags()
            .has(PipelineFlags::RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY);
        ReplayUse {
            replays: wanted && replays,
            captures: !replays && !self.groups.is_empty(),
        }
    }

    /// The digests of the samplers embedded in its descriptor heap mappings.
    pub fn embedded_samplers(&self) -> impl Iterator<Item = u64> {
        self.stages
            .iter()
            .flat_map(Stage::mappings)
            .filter_map(|mapping| mapping.embedded_sampler)
    }
}

/// A create info that only links libraries does neither.
#[derive(Clone, Copy, Default)]
pub struct ReplayUse {
    /// It provides capture replay handles.
    pub replays: bool,
    /// It has groups, and provides none.
    pub captures: bool,
}
