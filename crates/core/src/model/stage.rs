//! One `VkPipelineShaderStageCreateInfo`, with its chain. With pipeline binaries it has no module,
//! identifier, code or mappings, whatever was given.

use std::sync::Arc;

use raylint_spirv::Module;

use super::{Liveness, Mapping, Pointee, Ref};
use crate::registry::vk_ext::SpecializationMapEntry;

#[derive(Default)]
pub struct Stage<'a> {
    pub flags: u32,
    /// The `VkShaderStageFlagBits` as given, which may be any number.
    pub stage: u32,
    /// The object is missing too if `check_shaders` is off.
    pub module: Ref<Module>,
    /// Without its terminator; `None` if it cannot be read.
    pub name: Option<&'a [u8]>,
    pub specialization: Pointee<Specialization<'a>>,
    /// `None` if `pNext` is null.
    pub chain: Option<Box<StageChain<'a>>>,
}

#[derive(Clone, Copy)]
pub struct Specialization<'a> {
    pub entries: &'a [SpecializationMapEntry],
    pub data: &'a [u8],
}

#[derive(Default)]
pub struct StageChain<'a> {
    pub code: Option<ChainedCode>,
    /// 0 without a module identifier.
    pub identifier_size: u32,
    pub required_subgroup_size: Option<u32>,
    pub robustness: Option<Robustness>,
    pub debug_name: Option<DebugName<'a>>,
    pub validation_features: &'a [i32],
    pub mapping_count: u32,
    /// Null without a `VkShaderDescriptorSetAndBindingMappingInfoEXT` or the descriptor heap flag.
    pub mappings: Pointee<Vec<Mapping>>,
}

/// A chained `VkShaderModuleCreateInfo`.
pub struct ChainedCode {
    /// In bytes.
    pub size: usize,
    /// `None` if the code cannot be read, or `check_shaders` is off.
    pub module: Option<Arc<Module>>,
}

/// The members of `VkPipelineRobustnessCreateInfo`, as given.
#[derive(Clone, Copy)]
pub struct Robustness {
    pub storage_buffers: i32,
    pub uniform_buffers: i32,
    pub vertex_inputs: i32,
    pub images: i32,
}

/// A chained `VkDebugUtilsObjectNameInfoEXT`.
pub struct DebugName<'a> {
    pub object_type: i32,
    pub handle: u64,
    /// Live for a type of object that is not tracked.
    pub liveness: Liveness,
    pub name: Option<&'a [u8]>,
}

impl Stage<'_> {
    pub fn has_identifier(&self) -> bool {
        self.chain
            .as_ref()
            .is_some_and(|chain| chain.identifier_size > 0)
    }

    pub fn chained_code(&self) -> Option<&ChainedCode> {
        self.chain.as_ref()?.code.as_ref()
    }

    pub fn chained_name(&self) -> Option<&[u8]> {
        let name = self.chain.as_ref()?.debug_name.as_ref()?.name;
        name.filter(|name| !name.is_empty())
    }

    pub fn mappings(&self) -> &[Mapping] {
        let mappings = self.chain.as_ref().and_then(|chain| chain.mappings.get());
        mappings.map_or(&[], Vec::as_slice)
    }
}
