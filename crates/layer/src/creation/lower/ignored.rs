//! The parts of a stage that the specification has the driver ignore. They may dangle, so neither
//! the walk nor the lowering looks at them.

use std::ffi::c_void;

use raylint_core::model::PipelineFlags;
use raylint_core::registry::vk_ext;

use crate::chain::chained;

#[derive(Clone, Copy, Default)]
pub struct Ignored {
    /// The module, the module identifier and the chained code.
    pub code: bool,
    pub mappings: bool,
}

impl Ignored {
    /// For the stages of the create info with this chain.
    #[inline]
    pub unsafe fn of(p_next: *const c_void) -> Self {
        // SAFETY: by the module's contract.
        let (binaries, flags2) = unsafe {
            (
                chained!(p_next, PipelineBinaryInfoKHR),
                chained!(p_next, PipelineCreateFlags2CreateInfo),
            )
        };
        let code = binaries.is_some_and(|it| it.binary_count > 0);
        let flags = PipelineFlags::effective(0, flags2.map(|it| it.flags));
        Self {
            code,
            mappings: code || !flags.has(PipelineFlags::DESCRIPTOR_HEAP),
        }
    }

    /// Whether a chained structure is no more than a link.
    #[inline]
    pub fn covers(self, s_type: i32) -> bool {
        match s_type {
            vk_ext::ShaderModuleCreateInfo::TYPE
            | vk_ext::ShaderModuleValidationCacheCreateInfoEXT::TYPE
            | vk_ext::PipelineShaderStageModuleIdentifierCreateInfoEXT::TYPE => self.code,
            vk_ext::ShaderDescriptorSetAndBindingMappingInfoEXT::TYPE => self.mappings,
            _ => false,
        }
    }
}
