//! Shader group handles: each pipeline's own, or equal for equal groups.

use crate::device::Device;
use crate::slice;
use ash::vk::{self, Handle};
use std::collections::BTreeMap;
use std::ffi::CStr;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A pipeline whose create info was read: a digest of each stage and group, libraries included.
#[derive(Clone, Default)]
pub struct Digests {
    stages: Vec<u64>,
    groups: Vec<u64>,
}

pub type Pipelines = BTreeMap<u64, Digests>;

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

unsafe fn stage_digest(stage: &vk::PipelineShaderStageCreateInfo) -> u64 {
    // SAFETY: the stage is valid.
    let (name, constants) = unsafe {
        let constants = (stage.p_specialization_info.as_ref())
            .map(|info| slice(info.p_data.cast::<u8>(), info.data_size as u32));
        (CStr::from_ptr(stage.p_name), constants)
    };
    digest((stage.module, name, constants))
}

impl Device {
    /// The create info must be valid, and name its code by modules.
    pub(crate) unsafe fn read_groups(
        &self,
        pipeline: u64,
        info: &vk::RayTracingPipelineCreateInfoKHR,
    ) {
        let mut pipelines = self.pipelines.lock().unwrap();
        // SAFETY: the create info is valid.
        let (mut stages, groups, libraries) = unsafe {
            let stages = slice(info.p_stages, info.stage_count).iter();
            let libraries = (info.p_library_info.as_ref())
                .map_or(&[][..], |list| slice(list.p_libraries, list.library_count));
            let stages: Vec<_> = stages.map(|stage| stage_digest(stage)).collect();
            (stages, slice(info.p_groups, info.group_count), libraries)
        };
        let libraries = || {
            libraries
                .iter()
                .map(|library| &pipelines[&library.as_raw()])
        };
        stages.extend(libraries().flat_map(|library| &library.stages));
        let own = groups.iter().map(|group| {
            let used = [
                group.general_shader,
                group.closest_hit_shader,
                group.any_hit_shader,
                group.intersection_shader,
            ];
            digest((group.ty, used.map(|index| stages.get(index as usize))))
        });
        let linked = libraries().flat_map(|library| library.groups.iter().copied());
        let groups = own.chain(linked).collect();
        pipelines.insert(pipeline, Digests { stages, groups });
    }

    /// Fills as many whole handles as there is room for.
    pub(crate) fn write_handles(&self, pipeline: u64, first: u32, out: &mut [u8], size: usize) {
        let pipelines = self.pipelines.lock().unwrap();
        for (group, handle) in (first as usize..).zip(out.chunks_exact_mut(size)) {
            let by_content = (pipelines.get(&pipeline)).and_then(|read| read.groups.get(group));
            let seed = by_content.map_or_else(|| digest((pipeline, group)), |seed| *seed);
            for (turn, part) in (0..).zip(handle.chunks_mut(8)) {
                part.copy_from_slice(&seed.rotate_left(turn).to_le_bytes()[..part.len()]);
            }
        }
    }
}
