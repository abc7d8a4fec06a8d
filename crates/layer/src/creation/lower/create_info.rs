//! The KHR and NV create infos, into one model.

use std::ffi::c_void;

use ash::vk::RayTracingShaderGroupTypeKHR as GroupType;
use raylint_core::model::{
    Base, CreateInfo, Dialect, Feedback, Group, GroupKind, Interface, PipelineFlags,
};
use raylint_core::registry::vk_ext;
use raylint_report::ObjectKind;

use super::{Ignored, Lowering, pointee, stage};
use crate::chain::chained;
use crate::raw;

/// Fills in the members that both create infos have, under the same names.
macro_rules! lower_shared {
    ($lowering:expr, $given:ident, $info:ident, $has_replay_handle:expr) => {
        $info.legacy_flags = $given.flags;
        $info.stage_count = $given.stage_count;
        let ignored = Ignored::of($given.p_next);
        for stage in raw::slice($given.p_stages, $given.stage_count).unwrap_or_default() {
            $info.stages.push($lowering.stage(stage, ignored));
        }
        $info.group_count = $given.group_count;
        $info.groups.extend(
            raw::slice($given.p_groups, $given.group_count)
                .unwrap_or_default()
                .iter()
                .map(|group| Group {
                    kind: group_kind(group.ty),
                    general: group.general_shader,
                    closest_hit: group.closest_hit_shader,
                    any_hit: group.any_hit_shader,
                    intersection: group.intersection_shader,
                    has_replay_handle: $has_replay_handle(group),
                }),
        );
        $info.layout = $lowering.state.objects.layouts.get($given.layout);
        if !$given.p_next.is_null() {
            $lowering.pipeline_chain($given.p_next, $info);
        }
        if $info.flags().has(PipelineFlags::DERIVATIVE) {
            $info.base =
                Some($lowering.base($given.base_pipeline_handle, $given.base_pipeline_index));
        }
    };
}

/// A model is large, so it is filled in where it stays.
impl Lowering<'_> {
    pub unsafe fn khr(
        &mut self,
        given: &vk_ext::RayTracingPipelineCreateInfoKHR,
        info: &mut CreateInfo,
    ) {
        // SAFETY: by the module's contract.
        unsafe {
            lower_shared!(self, given, info, has_replay_handle);
            info.max_recursion_depth = given.max_pipeline_ray_recursion_depth;
            info.libraries = pointee(given.p_library_info, |libraries| {
                info.library_count = libraries.library_count;
                let handles = raw::slice(libraries.p_libraries, libraries.library_count)?;
                Some(self.state.objects.pipelines.get_all(handles))
            });
            info.interface = pointee(given.p_library_interface, |interface| {
                Some(Interface {
                    max_payload_size: interface.max_pipeline_ray_payload_size,
                    max_hit_attribute_size: interface.max_pipeline_ray_hit_attribute_size,
                })
            });
            info.dynamic_states = raw::reference(given.p_dynamic_state)
                .and_then(|dynamic| {
                    raw::slice(dynamic.p_dynamic_states, dynamic.dynamic_state_count)
                })
                .unwrap_or_default();
        }
    }

    pub unsafe fn nv(
        &mut self,
        given: &vk_ext::RayTracingPipelineCreateInfoNV,
        info: &mut CreateInfo,
    ) {
        // SAFETY: by the module's contract.
        unsafe {
            info.dialect = Dialect::Nv;
            lower_shared!(self, given, info, |_| false);
            info.max_recursion_depth = given.max_recursion_depth;
        }
    }

    unsafe fn pipeline_chain(&self, p_next: *const c_void, info: &mut CreateInfo) {
        // SAFETY: by the module's contract.
        unsafe {
            info.flags2 = chained!(p_next, PipelineCreateFlags2CreateInfo).map(|it| it.flags);
            if let Some(binaries) = chained!(p_next, PipelineBinaryInfoKHR) {
                let handles = raw::slice(binaries.p_pipeline_binaries, binaries.binary_count);
                info.binary_count = binaries.binary_count;
                info.binaries = self
                    .state
                    .objects
                    .binaries
                    .get_all(handles.unwrap_or_default());
            }
            info.feedback = chained!(p_next, PipelineCreationFeedbackCreateInfo).map(|feedback| {
                let whole = feedback.p_pipeline_creation_feedback;
                let is_judged = info.binary_count > 0 && raw::is_plausible(whole);
                Feedback {
                    stage_count: feedback.pipeline_stage_creation_feedback_count,
                    // Volatile, since the application need not have written it.
                    flags: if is_judged {
                        (&raw const (*whole).flags).read_volatile()
                    } else {
                        0
                    },
                }
            });
            // On an NV create info these are faults of the chain, and no more.
            if info.dialect == Dialect::Khr {
                info.robustness = stage::robustness(p_next);
                info.has_cluster_info = chained!(
                    p_next,
                    RayTracingPipelineClusterAccelerationStructureCreateInfoNV
                )
                .is_some();
                info.validation_features = stage::validation_features(p_next);
            }
        }
    }

    fn base(&self, handle: u64, index: i32) -> Base {
        Base {
            pipeline: self.state.objects.pipelines.get(handle),
            liveness: if handle == 0 {
                Default::default()
            } else {
                self.state.liveness(ObjectKind::Pipeline, handle)
            },
            index,
        }
    }
}

#[inline]
fn has_replay_handle(group: &vk_ext::RayTracingShaderGroupCreateInfoKHR) -> bool {
    !group.p_shader_group_capture_replay_handle.is_null()
}

#[inline]
fn group_kind(ty: i32) -> GroupKind {
    match GroupType::from_raw(ty) {
        GroupType::GENERAL => GroupKind::General,
        GroupType::TRIANGLES_HIT_GROUP => GroupKind::Triangles,
        GroupType::PROCEDURAL_HIT_GROUP => GroupKind::Procedural,
        _ => GroupKind::Unknown,
    }
}
