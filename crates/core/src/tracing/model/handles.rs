//! Which group a shader group handle stands for, and which pipeline gave it out.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use ash::vk::ShaderGroupShaderKHR;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// What the driver says of one pipeline's groups, those of its libraries included.
#[derive(Clone, Debug, Default)]
pub struct GroupHandles {
    /// Equal groups may share a handle.
    groups: FxHashMap<Box<[u8]>, SmallVec<[u32; 2]>>,
    stack_sizes: FxHashMap<(u32, ShaderGroupShaderKHR), u64>,
}

impl GroupHandles {
    /// `data` is what `vkGetRayTracingShaderGroupHandlesKHR` wrote, and no more.
    pub fn add(&mut self, first_group: u32, data: &[u8], handle_size: usize) {
        for (group, handle) in (first_group..=u32::MAX).zip(data.chunks_exact(handle_size.max(1))) {
            let groups = self.groups.entry(handle.into()).or_default();
            if let Err(place) = groups.binary_search(&group) {
                groups.insert(place, group);
            }
        }
    }

    pub fn set_stack_size(&mut self, group: u32, shader: ShaderGroupShaderKHR, size: u64) {
        self.stack_sizes.insert((group, shader), size);
    }

    /// In rising order; none if the handle is not this pipeline's.
    pub fn groups_of(&self, handle: &[u8]) -> &[u32] {
        self.groups.get(handle).map_or(&[], |groups| groups)
    }

    pub fn stack_size(&self, group: u32, shader: ShaderGroupShaderKHR) -> Option<u64> {
        self.stack_sizes.get(&(group, shader)).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HandleOwner {
    pub pipeline: u64,
    pub group: u32,
    pub is_destroyed: bool,
}

/// The handles that the application has got from each pipeline. They only explain a finding, so
/// a digest of each will do, and the oldest of the destroyed pipelines' are forgotten.
#[derive(Default)]
pub struct HandleOwners {
    /// By pipeline, the group of each digest.
    live: FxHashMap<u64, FxHashMap<u64, u32>>,
    /// Digest, pipeline and group, the newest last.
    destroyed: VecDeque<(u64, u64, u32)>,
}

impl HandleOwners {
    const MOST_DESTROYED: usize = 2048;

    /// `data` is as for [`GroupHandles::add`].
    pub fn add(&mut self, pipeline: u64, first_group: u32, data: &[u8], handle_size: usize) {
        let digests = data.chunks_exact(handle_size.max(1)).map(digest);
        let known = self.live.entry(pipeline).or_default();
        known.extend(digests.zip(first_group..=u32::MAX));
    }

    pub fn destroy(&mut self, pipeline: u64) {
        for (digest, group) in self.live.remove(&pipeline).unwrap_or_default() {
            if self.destroyed.len() == Self::MOST_DESTROYED {
                self.destroyed.pop_front();
            }
            self.destroyed.push_back((digest, pipeline, group));
        }
    }

    pub fn owner_of(&self, handle: &[u8]) -> Option<HandleOwner> {
        let wanted = digest(handle);
        let live = (self.live.iter())
            .filter_map(|(&pipeline, known)| Some((pipeline, *known.get(&wanted)?, false)));
        let destroyed = || {
            let found = self.destroyed.iter().rfind(|(each, ..)| *each == wanted);
            found.map(|&(_, pipeline, group)| (pipeline, group, true))
        };
        let (pipeline, group, is_destroyed) = live.min().or_else(destroyed)?;
        Some(HandleOwner {
            pipeline,
            group,
            is_destroyed,
        })
    }
}

fn digest(handle: &[u8]) -> u64 {
    FxBuildHasher.hash_one(handle)
}
