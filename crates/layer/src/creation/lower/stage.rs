//! A shader stage and its chain.

use std::ffi::c_void;
use std::sync::Arc;

use raylint_core::model::{
    ChainedCode, DebugName, Liveness, Pointee, Ref, Robustness, Specialization, Stage, StageChain,
};
use raylint_core::registry::vk_ext;
use raylint_report::ObjectKind;
use raylint_spirv::Module;

use super::{Ignored, Lowering, mappings, pointee};
use crate::chain::chained;
use crate::raw;
use crate::state::DeviceState;

impl Lowering<'_> {
    #[inline]
    pub(super) unsafe fn stage<'a>(
        &mut self,
        given: &vk_ext::PipelineShaderStageCreateInfo,
        ignored: Ignored,
    ) -> Stage<'a> {
        // SAFETY: by the module's contract.
        unsafe {
            Stage {
                flags: given.flags,
                stage: given.stage.cast_unsigned(),
                module: match ignored.code {
                    true => Ref::default(),
                    false => self.state.objects.modules.get(given.module),
                },
                name: raw::string(given.p_name).filter(|name| raw::is_utf8(name)),
                specialization: pointee(given.p_specialization_info, |info| {
                    Some(Specialization {
                        entries: raw::slice(info.p_map_entries, info.map_entry_count)?,
                        data: raw::bytes(info.p_data, info.data_size)?,
                    })
                }),
                chain: (!given.p_next.is_null())
                    .then(|| Box::new(self.stage_chain(given.p_next, ignored))),
            }
        }
    }

    unsafe fn stage_chain<'a>(
        &mut self,
        p_next: *const c_void,
        ignored: Ignored,
    ) -> StageChain<'a> {
        // SAFETY: by the module's contract.
        unsafe {
            let for_code = if ignored.code {
                std::ptr::null()
            } else {
                p_next
            };
            let mappings = chained!(for_code, ShaderDescriptorSetAndBindingMappingInfoEXT);
            StageChain {
                code: chained!(for_code, ShaderModuleCreateInfo).map(|info| ChainedCode {
                    size: info.code_size,
                    module: self.code(info),
                }),
                identifier_size: chained!(
                    for_code,
                    PipelineShaderStageModuleIdentifierCreateInfoEXT
                )
                .map_or(0, |it| it.identifier_size),
                required_subgroup_size: chained!(
                    p_next,
                    PipelineShaderStageRequiredSubgroupSizeCreateInfo
                )
                .map(|it| it.required_subgroup_size),
                robustness: robustness(p_next),
                debug_name: chained!(p_next, DebugUtilsObjectNameInfoEXT)
                    .map(|info| self.debug_name(info)),
                validation_features: validation_features(p_next),
                mapping_count: mappings.map_or(0, |info| info.mapping_count),
                mappings: mappings
                    .filter(|_| !ignored.mappings)
                    .map_or(Pointee::Null, |info| mappings::lower(info)),
            }
        }
    }

    unsafe fn code(&mut self, info: &vk_ext::ShaderModuleCreateInfo) -> Option<Arc<Module>> {
        // SAFETY: by the module's contract.
        let code = unsafe { code_to_check(self.state, info) }?;
        let place = (code.as_ptr().addr(), code.len());
        Some(Arc::clone(
            self.chained_code
                .entry(place)
                .or_insert_with(|| Module::load(code)),
        ))
    }

    unsafe fn debug_name<'a>(&self, info: &vk_ext::DebugUtilsObjectNameInfoEXT) -> DebugName<'a> {
        let kind =
            ObjectKind::from_object_type(info.object_type).filter(|_| info.object_handle != 0);
        DebugName {
            object_type: info.object_type,
            handle: info.object_handle,
            // A layer that wraps handles need not translate this plain integer.
            liveness: kind
                .map(|kind| self.state.liveness(kind, info.object_handle))
                .filter(|liveness| {
                    *liveness != Liveness::Dead || !self.state.handles_may_be_wrapped()
                })
                .unwrap_or(Liveness::Live),
            // SAFETY: by the module's contract.
            name: unsafe { raw::string(info.p_object_name) },
        }
    }
}

/// `None` if it cannot be read, or `check_shaders` is off.
pub unsafe fn code_to_check<'a>(
    state: &DeviceState,
    info: &vk_ext::ShaderModuleCreateInfo,
) -> Option<&'a [u8]> {
    // SAFETY: by the module's contract.
    unsafe { raw::bytes(info.p_code, info.code_size) }
        .filter(|_| state.checker.options.check_shaders)
}

pub unsafe fn robustness(p_next: *const c_void) -> Option<Robustness> {
    // SAFETY: by the module's contract.
    let info = unsafe { chained!(p_next, PipelineRobustnessCreateInfo) }?;
    Some(Robustness {
        storage_buffers: info.storage_buffers,
        uniform_buffers: info.uniform_buffers,
        vertex_inputs: info.vertex_inputs,
        images: info.images,
    })
}

/// The enabled ones.
pub unsafe fn validation_features<'a>(p_next: *const c_void) -> &'a [i32] {
    // SAFETY: by the module's contract.
    unsafe {
        chained!(p_next, ValidationFeaturesEXT)
            .and_then(|it| {
                raw::slice(
                    it.p_enabled_validation_features,
                    it.enabled_validation_feature_count,
                )
            })
            .unwrap_or_default()
    }
}
