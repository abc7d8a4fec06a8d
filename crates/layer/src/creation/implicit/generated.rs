// Written by `cargo xtask generate` from Vulkan 1.4.363. Do not edit.

use std::ffi::c_void;

use raylint_core::registry::vk_ext::*;
use raylint_core::registry::{Extension, Need, Requirement, Version, values};
use raylint_report::{ObjectKind, Path, rule};

use super::{Chain, Chained, Walk};

pub unsafe fn create_ray_tracing_pipelines_khr(w: &mut Walk, deferred_operation: u64, pipeline_cache: u64, create_info_count: u32, p_create_infos: *const RayTracingPipelineCreateInfoKHR, p_allocator: *const c_void, p_pipelines: *mut u64) {
    let at = &Path::ROOT;
    w.optional_handle(rule!("VUID-vkCreateRayTracingPipelinesKHR-deferredOperation-parameter"), rule!("VUID-vkCreateRayTracingPipelinesKHR-deferredOperation-parent"), &at.field("deferredOperation"), ObjectKind::DeferredOperation, deferred_operation);
    w.optional_handle(rule!("VUID-vkCreateRayTracingPipelinesKHR-pipelineCache-parameter"), rule!("VUID-vkCreateRayTracingPipelinesKHR-pipelineCache-parent"), &at.field("pipelineCache"), ObjectKind::PipelineCache, pipeline_cache);
    w.not_empty(rule!("VUID-vkCreateRayTracingPipelinesKHR-createInfoCount-arraylength"), &at.field("createInfoCount"), create_info_count as usize);
    w.array(rule!("VUID-vkCreateRayTracingPipelinesKHR-pCreateInfos-parameter"), &at.field("pCreateInfos"), p_create_infos, "createInfoCount", create_info_count as usize);
    w.allocator(rule!("VUID-vkCreateRayTracingPipelinesKHR-pAllocator-parameter"), &at.field("pAllocator"), p_allocator.cast());
    w.buffer(rule!("VUID-vkCreateRayTracingPipelinesKHR-pPipelines-parameter"), &at.field("pPipelines"), p_pipelines, "createInfoCount", create_info_count as usize);
}

pub unsafe fn create_ray_tracing_pipelines_nv(w: &mut Walk, pipeline_cache: u64, create_info_count: u32, p_create_infos: *const RayTracingPipelineCreateInfoNV, p_allocator: *const c_void, p_pipelines: *mut u64) {
    let at = &Path::ROOT;
    w.optional_handle(rule!("VUID-vkCreateRayTracingPipelinesNV-pipelineCache-parameter"), rule!("VUID-vkCreateRayTracingPipelinesNV-pipelineCache-parent"), &at.field("pipelineCache"), ObjectKind::PipelineCache, pipeline_cache);
    w.not_empty(rule!("VUID-vkCreateRayTracingPipelinesNV-createInfoCount-arraylength"), &at.field("createInfoCount"), create_info_count as usize);
    w.array(rule!("VUID-vkCreateRayTracingPipelinesNV-pCreateInfos-parameter"), &at.field("pCreateInfos"), p_create_infos, "createInfoCount", create_info_count as usize);
    w.allocator(rule!("VUID-vkCreateRayTracingPipelinesNV-pAllocator-parameter"), &at.field("pAllocator"), p_allocator.cast());
    w.buffer(rule!("VUID-vkCreateRayTracingPipelinesNV-pPipelines-parameter"), &at.field("pPipelines"), p_pipelines, "createInfoCount", create_info_count as usize);
}

pub unsafe fn get_ray_tracing_shader_group_handles_khr(w: &mut Walk, pipeline: u64, first_group: u32, group_count: u32, data_size: usize, p_data: *mut c_void) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-pipeline-parameter"), rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-pipeline-parent"), &at.field("pipeline"), ObjectKind::Pipeline, pipeline);
    w.not_empty(rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-dataSize-arraylength"), &at.field("dataSize"), data_size as usize);
    w.buffer(rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-pData-parameter"), &at.field("pData"), p_data, "dataSize", data_size as usize);
}

pub unsafe fn get_ray_tracing_capture_replay_shader_group_handles_khr(w: &mut Walk, pipeline: u64, first_group: u32, group_count: u32, data_size: usize, p_data: *mut c_void) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pipeline-parameter"), rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pipeline-parent"), &at.field("pipeline"), ObjectKind::Pipeline, pipeline);
    w.not_empty(rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-dataSize-arraylength"), &at.field("dataSize"), data_size as usize);
    w.buffer(rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pData-parameter"), &at.field("pData"), p_data, "dataSize", data_size as usize);
}

pub unsafe fn get_ray_tracing_shader_group_stack_size_khr(w: &mut Walk, pipeline: u64, group: u32, group_shader: i32) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-pipeline-parameter"), rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-pipeline-parent"), &at.field("pipeline"), ObjectKind::Pipeline, pipeline);
    w.enumerant(rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-groupShader-parameter"), &at.field("groupShader"), &values::SHADER_GROUP_SHADER_KHR, group_shader);
}

pub unsafe fn compile_deferred_nv(w: &mut Walk, pipeline: u64, shader: u32) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkCompileDeferredNV-pipeline-parameter"), rule!("VUID-vkCompileDeferredNV-pipeline-parent"), &at.field("pipeline"), ObjectKind::Pipeline, pipeline);
}

pub unsafe fn deferred_operation_join_khr(w: &mut Walk, operation: u64) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkDeferredOperationJoinKHR-operation-parameter"), rule!("VUID-vkDeferredOperationJoinKHR-operation-parent"), &at.field("operation"), ObjectKind::DeferredOperation, operation);
}

pub unsafe fn get_deferred_operation_result_khr(w: &mut Walk, operation: u64) {
    let at = &Path::ROOT;
    w.handle(rule!("VUID-vkGetDeferredOperationResultKHR-operation-parameter"), rule!("VUID-vkGetDeferredOperationResultKHR-operation-parent"), &at.field("operation"), ObjectKind::DeferredOperation, operation);
}

pub unsafe fn destroy_deferred_operation_khr(w: &mut Walk, operation: u64, p_allocator: *const c_void) {
    let at = &Path::ROOT;
    w.optional_handle(rule!("VUID-vkDestroyDeferredOperationKHR-operation-parameter"), rule!("VUID-vkDestroyDeferredOperationKHR-operation-parent"), &at.field("operation"), ObjectKind::DeferredOperation, operation);
    w.allocator(rule!("VUID-vkDestroyDeferredOperationKHR-pAllocator-parameter"), &at.field("pAllocator"), p_allocator.cast());
}

#[inline]
pub unsafe fn debug_utils_object_name_info_ext(w: &mut Walk, s: &DebugUtilsObjectNameInfoEXT, at: &Path) {
    w.enumerant(rule!("VUID-VkDebugUtilsObjectNameInfoEXT-objectType-parameter"), &at.field("objectType"), &values::OBJECT_TYPE, s.object_type);
    w.string(rule!("VUID-VkDebugUtilsObjectNameInfoEXT-pObjectName-parameter"), &at.field("pObjectName"), s.p_object_name, true);
}

#[inline]
pub unsafe fn descriptor_mapping_source_constant_offset_ext(w: &mut Walk, s: &DescriptorMappingSourceConstantOffsetEXT, at: &Path) {
    w.foreign_structure(rule!("VUID-VkDescriptorMappingSourceConstantOffsetEXT-pEmbeddedSampler-parameter"), &at.field("pEmbeddedSampler"), s.p_embedded_sampler.cast(), 31);
}

#[inline]
pub unsafe fn descriptor_mapping_source_heap_data_ext(w: &mut Walk, s: &DescriptorMappingSourceHeapDataEXT, at: &Path) {
}

#[inline]
pub unsafe fn descriptor_mapping_source_indirect_address_ext(w: &mut Walk, s: &DescriptorMappingSourceIndirectAddressEXT, at: &Path) {
}

#[inline]
pub unsafe fn descriptor_mapping_source_indirect_index_array_ext(w: &mut Walk, s: &DescriptorMappingSourceIndirectIndexArrayEXT, at: &Path) {
    w.foreign_structure(rule!("VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pEmbeddedSampler-parameter"), &at.field("pEmbeddedSampler"), s.p_embedded_sampler.cast(), 31);
}

#[inline]
pub unsafe fn descriptor_mapping_source_indirect_index_ext(w: &mut Walk, s: &DescriptorMappingSourceIndirectIndexEXT, at: &Path) {
    w.foreign_structure(rule!("VUID-VkDescriptorMappingSourceIndirectIndexEXT-pEmbeddedSampler-parameter"), &at.field("pEmbeddedSampler"), s.p_embedded_sampler.cast(), 31);
}

#[inline]
pub unsafe fn descriptor_mapping_source_push_index_ext(w: &mut Walk, s: &DescriptorMappingSourcePushIndexEXT, at: &Path) {
    w.foreign_structure(rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pEmbeddedSampler-parameter"), &at.field("pEmbeddedSampler"), s.p_embedded_sampler.cast(), 31);
}

#[inline]
pub unsafe fn descriptor_mapping_source_shader_record_index_ext(w: &mut Walk, s: &DescriptorMappingSourceShaderRecordIndexEXT, at: &Path) {
    w.foreign_structure(rule!("VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-pEmbeddedSampler-parameter"), &at.field("pEmbeddedSampler"), s.p_embedded_sampler.cast(), 31);
}

#[inline]
pub unsafe fn descriptor_set_and_binding_mapping_ext(w: &mut Walk, s: &DescriptorSetAndBindingMappingEXT, at: &Path) {
    w.structure_type(rule!("VUID-VkDescriptorSetAndBindingMappingEXT-sType-sType"), at, s.s_type, DescriptorSetAndBindingMappingEXT::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkDescriptorSetAndBindingMappingEXT-pNext-pNext"), unique: rule!("VUID-VkDescriptorSetAndBindingMappingEXT-sType-unique"), allowed: &[
        Chained { s_type: PushConstantBankInfoNV::TYPE, name: "VkPushConstantBankInfoNV", requirement: Requirement(&[&[Need::Extension(Extension::NV_push_constant_bank)]]), check: |w, s, at| push_constant_bank_info_nv(w, &*s.cast(), at) },] });
    w.flags(rule!("VUID-VkDescriptorSetAndBindingMappingEXT-resourceMask-parameter"), &at.field("resourceMask"), &values::SPIRV_RESOURCE_TYPE_FLAG_BITS_EXT, s.resource_mask.into());
    w.enumerant(rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-parameter"), &at.field("source"), &values::DESCRIPTOR_MAPPING_SOURCE_EXT, s.source);
    match s.source {
        0 => descriptor_mapping_source_constant_offset_ext(w, &s.source_data.constant_offset, &at.field("sourceData").field("constantOffset")),
        1 => descriptor_mapping_source_push_index_ext(w, &s.source_data.push_index, &at.field("sourceData").field("pushIndex")),
        2 => descriptor_mapping_source_indirect_index_ext(w, &s.source_data.indirect_index, &at.field("sourceData").field("indirectIndex")),
        3 => descriptor_mapping_source_indirect_index_array_ext(w, &s.source_data.indirect_index_array, &at.field("sourceData").field("indirectIndexArray")),
        4 => descriptor_mapping_source_heap_data_ext(w, &s.source_data.heap_data, &at.field("sourceData").field("heapData")),
        7 => descriptor_mapping_source_indirect_address_ext(w, &s.source_data.indirect_address, &at.field("sourceData").field("indirectAddress")),
        8 => descriptor_mapping_source_shader_record_index_ext(w, &s.source_data.shader_record_index, &at.field("sourceData").field("shaderRecordIndex")),
        _ => {}
    }
}

#[inline]
pub unsafe fn pipeline_binary_info_khr(w: &mut Walk, s: &PipelineBinaryInfoKHR, at: &Path) {
    for (i, e) in w.array(rule!("VUID-VkPipelineBinaryInfoKHR-pPipelineBinaries-parameter"), &at.field("pPipelineBinaries"), s.p_pipeline_binaries, "binaryCount", s.binary_count as usize).iter().enumerate() {
        w.handle(rule!("VUID-VkPipelineBinaryInfoKHR-pPipelineBinaries-parameter"), rule!("VUID-VkPipelineBinaryInfoKHR-pPipelineBinaries-parameter"), &at.element("pPipelineBinaries", i), ObjectKind::PipelineBinary, *e);
    }
}

#[inline]
pub unsafe fn pipeline_create_flags2_create_info(w: &mut Walk, s: &PipelineCreateFlags2CreateInfo, at: &Path) {
    w.flags(rule!("VUID-VkPipelineCreateFlags2CreateInfo-flags-parameter"), &at.field("flags"), &values::PIPELINE_CREATE_FLAG_BITS2, s.flags.into());
}

#[inline]
pub unsafe fn pipeline_creation_feedback_create_info(w: &mut Walk, s: &PipelineCreationFeedbackCreateInfo, at: &Path) {
    w.pointer(rule!("VUID-VkPipelineCreationFeedbackCreateInfo-pPipelineCreationFeedback-parameter"), &at.field("pPipelineCreationFeedback"), s.p_pipeline_creation_feedback, false);
    w.buffer(rule!("VUID-VkPipelineCreationFeedbackCreateInfo-pPipelineStageCreationFeedbacks-parameter"), &at.field("pPipelineStageCreationFeedbacks"), s.p_pipeline_stage_creation_feedbacks, "pipelineStageCreationFeedbackCount", s.pipeline_stage_creation_feedback_count as usize);
}

#[inline]
pub unsafe fn pipeline_dynamic_state_create_info(w: &mut Walk, s: &PipelineDynamicStateCreateInfo, at: &Path) {
    w.structure_type(rule!("VUID-VkPipelineDynamicStateCreateInfo-sType-sType"), at, s.s_type, PipelineDynamicStateCreateInfo::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkPipelineDynamicStateCreateInfo-pNext-pNext"), unique: rule!("VUID-VkPipelineDynamicStateCreateInfo-pNext-pNext"), allowed: &[] });
    w.zero(rule!("VUID-VkPipelineDynamicStateCreateInfo-flags-zerobitmask"), &at.field("flags"), s.flags);
    for (i, e) in w.array(rule!("VUID-VkPipelineDynamicStateCreateInfo-pDynamicStates-parameter"), &at.field("pDynamicStates"), s.p_dynamic_states, "dynamicStateCount", s.dynamic_state_count as usize).iter().enumerate() {
        w.enumerant(rule!("VUID-VkPipelineDynamicStateCreateInfo-pDynamicStates-parameter"), &at.element("pDynamicStates", i), &values::DYNAMIC_STATE, *e);
    }
}

#[inline]
pub unsafe fn pipeline_library_create_info_khr(w: &mut Walk, s: &PipelineLibraryCreateInfoKHR, at: &Path) {
    w.structure_type(rule!("VUID-VkPipelineLibraryCreateInfoKHR-sType-sType"), at, s.s_type, PipelineLibraryCreateInfoKHR::TYPE);
    for (i, e) in w.array(rule!("VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-parameter"), &at.field("pLibraries"), s.p_libraries, "libraryCount", s.library_count as usize).iter().enumerate() {
        w.handle(rule!("VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-parameter"), rule!("VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-parameter"), &at.element("pLibraries", i), ObjectKind::Pipeline, *e);
    }
}

#[inline]
pub unsafe fn pipeline_robustness_create_info(w: &mut Walk, s: &PipelineRobustnessCreateInfo, at: &Path) {
    w.enumerant(rule!("VUID-VkPipelineRobustnessCreateInfo-storageBuffers-parameter"), &at.field("storageBuffers"), &values::PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR, s.storage_buffers);
    w.enumerant(rule!("VUID-VkPipelineRobustnessCreateInfo-uniformBuffers-parameter"), &at.field("uniformBuffers"), &values::PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR, s.uniform_buffers);
    w.enumerant(rule!("VUID-VkPipelineRobustnessCreateInfo-vertexInputs-parameter"), &at.field("vertexInputs"), &values::PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR, s.vertex_inputs);
    w.enumerant(rule!("VUID-VkPipelineRobustnessCreateInfo-images-parameter"), &at.field("images"), &values::PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR, s.images);
}

#[inline]
pub unsafe fn pipeline_shader_stage_create_info(w: &mut Walk, s: &PipelineShaderStageCreateInfo, at: &Path) {
    w.structure_type(rule!("VUID-VkPipelineShaderStageCreateInfo-sType-sType"), at, s.s_type, PipelineShaderStageCreateInfo::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-pNext"), unique: rule!("VUID-VkPipelineShaderStageCreateInfo-sType-unique"), allowed: &[
        Chained { s_type: DebugUtilsObjectNameInfoEXT::TYPE, name: "VkDebugUtilsObjectNameInfoEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_debug_utils)]]), check: |w, s, at| debug_utils_object_name_info_ext(w, &*s.cast(), at) },
        Chained { s_type: PipelineRobustnessCreateInfo::TYPE, name: "VkPipelineRobustnessCreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 4))], &[Need::Extension(Extension::EXT_pipeline_robustness)]]), check: |w, s, at| pipeline_robustness_create_info(w, &*s.cast(), at) },
        Chained { s_type: PipelineShaderStageModuleIdentifierCreateInfoEXT::TYPE, name: "VkPipelineShaderStageModuleIdentifierCreateInfoEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_shader_module_identifier)]]), check: |w, s, at| pipeline_shader_stage_module_identifier_create_info_ext(w, &*s.cast(), at) },
        Chained { s_type: PipelineShaderStageNodeCreateInfoAMDX::TYPE, name: "VkPipelineShaderStageNodeCreateInfoAMDX", requirement: Requirement(&[&[Need::Extension(Extension::AMDX_shader_enqueue)]]), check: |w, s, at| pipeline_shader_stage_node_create_info_amdx(w, &*s.cast(), at) },
        Chained { s_type: PipelineShaderStageRequiredSubgroupSizeCreateInfo::TYPE, name: "VkPipelineShaderStageRequiredSubgroupSizeCreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 3))], &[Need::Extension(Extension::EXT_subgroup_size_control)], &[Need::Extension(Extension::EXT_shader_object)]]), check: |w, s, at| pipeline_shader_stage_required_subgroup_size_create_info(w, &*s.cast(), at) },
        Chained { s_type: ShaderDescriptorSetAndBindingMappingInfoEXT::TYPE, name: "VkShaderDescriptorSetAndBindingMappingInfoEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_descriptor_heap)]]), check: |w, s, at| shader_descriptor_set_and_binding_mapping_info_ext(w, &*s.cast(), at) },
        Chained { s_type: ShaderModuleCreateInfo::TYPE, name: "VkShaderModuleCreateInfo", requirement: Requirement(&[&[]]), check: |w, s, at| shader_module_create_info(w, &*s.cast(), at) },
        Chained { s_type: ShaderModuleValidationCacheCreateInfoEXT::TYPE, name: "VkShaderModuleValidationCacheCreateInfoEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_validation_cache)]]), check: |w, s, at| shader_module_validation_cache_create_info_ext(w, &*s.cast(), at) },
        Chained { s_type: ValidationFeaturesEXT::TYPE, name: "VkValidationFeaturesEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_validation_features)]]), check: |w, s, at| validation_features_ext(w, &*s.cast(), at) },] });
    w.flags(rule!("VUID-VkPipelineShaderStageCreateInfo-flags-parameter"), &at.field("flags"), &values::PIPELINE_SHADER_STAGE_CREATE_FLAG_BITS, s.flags.into());
    w.enumerant(rule!("VUID-VkPipelineShaderStageCreateInfo-stage-parameter"), &at.field("stage"), &values::SHADER_STAGE_FLAG_BITS, s.stage);
    w.optional_handle(rule!("VUID-VkPipelineShaderStageCreateInfo-module-parameter"), rule!("VUID-VkPipelineShaderStageCreateInfo-module-parameter"), &at.field("module"), ObjectKind::ShaderModule, s.module);
    w.string(rule!("VUID-VkPipelineShaderStageCreateInfo-pName-parameter"), &at.field("pName"), s.p_name, false);
    if let Some(s) = w.pointer(rule!("VUID-VkPipelineShaderStageCreateInfo-pSpecializationInfo-parameter"), &at.field("pSpecializationInfo"), s.p_specialization_info, true) { specialization_info(w, s, &at.field("pSpecializationInfo")); }
}

#[inline]
pub unsafe fn pipeline_shader_stage_module_identifier_create_info_ext(w: &mut Walk, s: &PipelineShaderStageModuleIdentifierCreateInfoEXT, at: &Path) {
    w.buffer(rule!("VUID-VkPipelineShaderStageModuleIdentifierCreateInfoEXT-pIdentifier-parameter"), &at.field("pIdentifier"), s.p_identifier, "identifierSize", s.identifier_size as usize);
}

#[inline]
pub unsafe fn pipeline_shader_stage_node_create_info_amdx(w: &mut Walk, s: &PipelineShaderStageNodeCreateInfoAMDX, at: &Path) {
    w.string(rule!("VUID-VkPipelineShaderStageNodeCreateInfoAMDX-pName-parameter"), &at.field("pName"), s.p_name, true);
}

#[inline]
pub unsafe fn pipeline_shader_stage_required_subgroup_size_create_info(w: &mut Walk, s: &PipelineShaderStageRequiredSubgroupSizeCreateInfo, at: &Path) {
}

#[inline]
pub unsafe fn push_constant_bank_info_nv(w: &mut Walk, s: &PushConstantBankInfoNV, at: &Path) {
}

#[inline]
pub unsafe fn ray_tracing_pipeline_cluster_acceleration_structure_create_info_nv(w: &mut Walk, s: &RayTracingPipelineClusterAccelerationStructureCreateInfoNV, at: &Path) {
}

#[inline]
pub unsafe fn ray_tracing_pipeline_create_info_khr(w: &mut Walk, s: &RayTracingPipelineCreateInfoKHR, at: &Path) {
    w.structure_type(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-sType-sType"), at, s.s_type, RayTracingPipelineCreateInfoKHR::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pNext-pNext"), unique: rule!("VUID-VkRayTracingPipelineCreateInfoKHR-sType-unique"), allowed: &[
        Chained { s_type: PipelineBinaryInfoKHR::TYPE, name: "VkPipelineBinaryInfoKHR", requirement: Requirement(&[&[Need::Extension(Extension::KHR_pipeline_binary)]]), check: |w, s, at| pipeline_binary_info_khr(w, &*s.cast(), at) },
        Chained { s_type: PipelineCreateFlags2CreateInfo::TYPE, name: "VkPipelineCreateFlags2CreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 4))], &[Need::Extension(Extension::KHR_maintenance5)], &[Need::Extension(Extension::KHR_extended_flags)]]), check: |w, s, at| pipeline_create_flags2_create_info(w, &*s.cast(), at) },
        Chained { s_type: PipelineCreationFeedbackCreateInfo::TYPE, name: "VkPipelineCreationFeedbackCreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 3))], &[Need::Extension(Extension::EXT_pipeline_creation_feedback)]]), check: |w, s, at| pipeline_creation_feedback_create_info(w, &*s.cast(), at) },
        Chained { s_type: PipelineRobustnessCreateInfo::TYPE, name: "VkPipelineRobustnessCreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 4))], &[Need::Extension(Extension::EXT_pipeline_robustness)]]), check: |w, s, at| pipeline_robustness_create_info(w, &*s.cast(), at) },
        Chained { s_type: RayTracingPipelineClusterAccelerationStructureCreateInfoNV::TYPE, name: "VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV", requirement: Requirement(&[&[Need::Extension(Extension::KHR_ray_tracing_pipeline), Need::Extension(Extension::NV_cluster_acceleration_structure)]]), check: |w, s, at| ray_tracing_pipeline_cluster_acceleration_structure_create_info_nv(w, &*s.cast(), at) },
        Chained { s_type: ValidationFeaturesEXT::TYPE, name: "VkValidationFeaturesEXT", requirement: Requirement(&[&[Need::Extension(Extension::EXT_validation_features)]]), check: |w, s, at| validation_features_ext(w, &*s.cast(), at) },] });
    for (i, e) in w.array(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pStages-parameter"), &at.field("pStages"), s.p_stages, "stageCount", s.stage_count as usize).iter().enumerate() {
        pipeline_shader_stage_create_info(w, e, &at.element("pStages", i));
    }
    for (i, e) in w.array(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pGroups-parameter"), &at.field("pGroups"), s.p_groups, "groupCount", s.group_count as usize).iter().enumerate() {
        ray_tracing_shader_group_create_info_khr(w, e, &at.element("pGroups", i));
    }
    if let Some(s) = w.pointer(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-parameter"), &at.field("pLibraryInfo"), s.p_library_info, true) { pipeline_library_create_info_khr(w, s, &at.field("pLibraryInfo")); }
    if let Some(s) = w.pointer(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInterface-parameter"), &at.field("pLibraryInterface"), s.p_library_interface, true) { ray_tracing_pipeline_interface_create_info_khr(w, s, &at.field("pLibraryInterface")); }
    if let Some(s) = w.pointer(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pDynamicState-parameter"), &at.field("pDynamicState"), s.p_dynamic_state, true) { pipeline_dynamic_state_create_info(w, s, &at.field("pDynamicState")); }
    w.optional_handle(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-parameter"), rule!("VUID-VkRayTracingPipelineCreateInfoKHR-commonparent"), &at.field("layout"), ObjectKind::PipelineLayout, s.layout);
}

#[inline]
pub unsafe fn ray_tracing_pipeline_create_info_nv(w: &mut Walk, s: &RayTracingPipelineCreateInfoNV, at: &Path) {
    w.structure_type(rule!("VUID-VkRayTracingPipelineCreateInfoNV-sType-sType"), at, s.s_type, RayTracingPipelineCreateInfoNV::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkRayTracingPipelineCreateInfoNV-pNext-pNext"), unique: rule!("VUID-VkRayTracingPipelineCreateInfoNV-sType-unique"), allowed: &[
        Chained { s_type: PipelineCreateFlags2CreateInfo::TYPE, name: "VkPipelineCreateFlags2CreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 4))], &[Need::Extension(Extension::KHR_maintenance5)], &[Need::Extension(Extension::KHR_extended_flags)]]), check: |w, s, at| pipeline_create_flags2_create_info(w, &*s.cast(), at) },
        Chained { s_type: PipelineCreationFeedbackCreateInfo::TYPE, name: "VkPipelineCreationFeedbackCreateInfo", requirement: Requirement(&[&[Need::Version(Version(1, 3))], &[Need::Extension(Extension::EXT_pipeline_creation_feedback)]]), check: |w, s, at| pipeline_creation_feedback_create_info(w, &*s.cast(), at) },] });
    w.not_empty(rule!("VUID-VkRayTracingPipelineCreateInfoNV-stageCount-arraylength"), &at.field("stageCount"), s.stage_count as usize);
    for (i, e) in w.array(rule!("VUID-VkRayTracingPipelineCreateInfoNV-pStages-parameter"), &at.field("pStages"), s.p_stages, "stageCount", s.stage_count as usize).iter().enumerate() {
        pipeline_shader_stage_create_info(w, e, &at.element("pStages", i));
    }
    w.not_empty(rule!("VUID-VkRayTracingPipelineCreateInfoNV-groupCount-arraylength"), &at.field("groupCount"), s.group_count as usize);
    for (i, e) in w.array(rule!("VUID-VkRayTracingPipelineCreateInfoNV-pGroups-parameter"), &at.field("pGroups"), s.p_groups, "groupCount", s.group_count as usize).iter().enumerate() {
        ray_tracing_shader_group_create_info_nv(w, e, &at.element("pGroups", i));
    }
    w.optional_handle(rule!("VUID-VkRayTracingPipelineCreateInfoNV-layout-parameter"), rule!("VUID-VkRayTracingPipelineCreateInfoNV-commonparent"), &at.field("layout"), ObjectKind::PipelineLayout, s.layout);
}

#[inline]
pub unsafe fn ray_tracing_pipeline_interface_create_info_khr(w: &mut Walk, s: &RayTracingPipelineInterfaceCreateInfoKHR, at: &Path) {
    w.structure_type(rule!("VUID-VkRayTracingPipelineInterfaceCreateInfoKHR-sType-sType"), at, s.s_type, RayTracingPipelineInterfaceCreateInfoKHR::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkRayTracingPipelineInterfaceCreateInfoKHR-pNext-pNext"), unique: rule!("VUID-VkRayTracingPipelineInterfaceCreateInfoKHR-pNext-pNext"), allowed: &[] });
}

#[inline]
pub unsafe fn ray_tracing_shader_group_create_info_khr(w: &mut Walk, s: &RayTracingShaderGroupCreateInfoKHR, at: &Path) {
    w.structure_type(rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-sType-sType"), at, s.s_type, RayTracingShaderGroupCreateInfoKHR::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-pNext-pNext"), unique: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-pNext-pNext"), allowed: &[] });
    w.enumerant(rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-type-parameter"), &at.field("type"), &values::RAY_TRACING_SHADER_GROUP_TYPE_KHR, s.ty);
}

#[inline]
pub unsafe fn ray_tracing_shader_group_create_info_nv(w: &mut Walk, s: &RayTracingShaderGroupCreateInfoNV, at: &Path) {
    w.structure_type(rule!("VUID-VkRayTracingShaderGroupCreateInfoNV-sType-sType"), at, s.s_type, RayTracingShaderGroupCreateInfoNV::TYPE);
    w.chain(at, s.p_next.cast(), &Chain { rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoNV-pNext-pNext"), unique: rule!("VUID-VkRayTracingShaderGroupCreateInfoNV-pNext-pNext"), allowed: &[] });
    w.enumerant(rule!("VUID-VkRayTracingShaderGroupCreateInfoNV-type-parameter"), &at.field("type"), &values::RAY_TRACING_SHADER_GROUP_TYPE_KHR, s.ty);
}

#[inline]
pub unsafe fn shader_descriptor_set_and_binding_mapping_info_ext(w: &mut Walk, s: &ShaderDescriptorSetAndBindingMappingInfoEXT, at: &Path) {
    for (i, e) in w.array(rule!("VUID-VkShaderDescriptorSetAndBindingMappingInfoEXT-pMappings-parameter"), &at.field("pMappings"), s.p_mappings, "mappingCount", s.mapping_count as usize).iter().enumerate() {
        descriptor_set_and_binding_mapping_ext(w, e, &at.element("pMappings", i));
    }
}

#[inline]
pub unsafe fn shader_module_create_info(w: &mut Walk, s: &ShaderModuleCreateInfo, at: &Path) {
    w.zero(rule!("VUID-VkShaderModuleCreateInfo-flags-zerobitmask"), &at.field("flags"), s.flags);
    w.buffer(rule!("VUID-VkShaderModuleCreateInfo-pCode-parameter"), &at.field("pCode"), s.p_code, "codeSize", s.code_size as usize);
}

#[inline]
pub unsafe fn shader_module_validation_cache_create_info_ext(w: &mut Walk, s: &ShaderModuleValidationCacheCreateInfoEXT, at: &Path) {
    w.handle(rule!("VUID-VkShaderModuleValidationCacheCreateInfoEXT-validationCache-parameter"), rule!("VUID-VkShaderModuleValidationCacheCreateInfoEXT-validationCache-parameter"), &at.field("validationCache"), ObjectKind::ValidationCache, s.validation_cache);
}

#[inline]
pub unsafe fn specialization_info(w: &mut Walk, s: &SpecializationInfo, at: &Path) {
    for (i, e) in w.array(rule!("VUID-VkSpecializationInfo-pMapEntries-parameter"), &at.field("pMapEntries"), s.p_map_entries, "mapEntryCount", s.map_entry_count as usize).iter().enumerate() {
        specialization_map_entry(w, e, &at.element("pMapEntries", i));
    }
    w.buffer(rule!("VUID-VkSpecializationInfo-pData-parameter"), &at.field("pData"), s.p_data, "dataSize", s.data_size as usize);
}

#[inline]
pub unsafe fn specialization_map_entry(w: &mut Walk, s: &SpecializationMapEntry, at: &Path) {
}

#[inline]
pub unsafe fn validation_features_ext(w: &mut Walk, s: &ValidationFeaturesEXT, at: &Path) {
    for (i, e) in w.array(rule!("VUID-VkValidationFeaturesEXT-pEnabledValidationFeatures-parameter"), &at.field("pEnabledValidationFeatures"), s.p_enabled_validation_features, "enabledValidationFeatureCount", s.enabled_validation_feature_count as usize).iter().enumerate() {
        w.enumerant(rule!("VUID-VkValidationFeaturesEXT-pEnabledValidationFeatures-parameter"), &at.element("pEnabledValidationFeatures", i), &values::VALIDATION_FEATURE_ENABLE_EXT, *e);
    }
    for (i, e) in w.array(rule!("VUID-VkValidationFeaturesEXT-pDisabledValidationFeatures-parameter"), &at.field("pDisabledValidationFeatures"), s.p_disabled_validation_features, "disabledValidationFeatureCount", s.disabled_validation_feature_count as usize).iter().enumerate() {
        w.enumerant(rule!("VUID-VkValidationFeaturesEXT-pDisabledValidationFeatures-parameter"), &at.element("pDisabledValidationFeatures", i), &values::VALIDATION_FEATURE_DISABLE_EXT, *e);
    }
}
