// Written by `cargo xtask generate` from Vulkan 1.4.363. Do not edit.

use std::mem::offset_of;

use crate::registry::{Extension, LimitField, Need, PropertyStruct, Requirement, Version, vk_ext};

named_enum! { Limit, "",
    bufferDescriptorAlignment,
    cooperativeMatrixSupportedStages,
    imageDescriptorAlignment,
    maxDescriptorHeapEmbeddedSamplers,
    maxPerStageResources,
    maxPerStageUpdateAfterBindResources,
    maxPushConstantsSize,
    maxPushDataSize,
    maxRayHitAttributeSize,
    maxRayRecursionDepth,
    maxRecursionDepth,
    maxSamplerAllocationCount,
    maxShaderGroupStride,
    maxSubgroupSize,
    minSamplerHeapReservedRangeWithEmbedded,
    minSubgroupSize,
    minUniformBufferOffsetAlignment,
    requiredSubgroupSizeStages,
    robustBufferAccessUpdateAfterBind,
    samplerDescriptorAlignment,
    samplerDescriptorSize,
    shaderDenormFlushToZeroFloat16,
    shaderDenormFlushToZeroFloat32,
    shaderDenormFlushToZeroFloat64,
    shaderDenormPreserveFloat16,
    shaderDenormPreserveFloat32,
    shaderDenormPreserveFloat64,
    shaderGroupHandleCaptureReplaySize,
    shaderGroupHandleSize,
    shaderRoundingModeRTEFloat16,
    shaderRoundingModeRTEFloat32,
    shaderRoundingModeRTEFloat64,
    shaderRoundingModeRTZFloat16,
    shaderRoundingModeRTZFloat32,
    shaderRoundingModeRTZFloat64,
    shaderSignedZeroInfNanPreserveFloat16,
    shaderSignedZeroInfNanPreserveFloat32,
    shaderSignedZeroInfNanPreserveFloat64,
    subgroupSize,
    subgroupSupportedOperations,
    tensorDescriptorAlignment,
}

pub static CORE_LIMITS: &[LimitField] = &[
        LimitField { limit: Limit::maxPushConstantsSize, member: "maxPushConstantsSize", offset: offset_of!(ash::vk::PhysicalDeviceLimits, max_push_constants_size), wide: false },
        LimitField { limit: Limit::maxSamplerAllocationCount, member: "maxSamplerAllocationCount", offset: offset_of!(ash::vk::PhysicalDeviceLimits, max_sampler_allocation_count), wide: false },
        LimitField { limit: Limit::maxPerStageResources, member: "maxPerStageResources", offset: offset_of!(ash::vk::PhysicalDeviceLimits, max_per_stage_resources), wide: false },
        LimitField { limit: Limit::minUniformBufferOffsetAlignment, member: "minUniformBufferOffsetAlignment", offset: offset_of!(ash::vk::PhysicalDeviceLimits, min_uniform_buffer_offset_alignment), wide: true },
];

pub static PROPERTY_STRUCTS: &[PropertyStruct] = &[
    PropertyStruct { s_type: vk_ext::PhysicalDeviceCooperativeMatrixPropertiesKHR::TYPE, size: size_of::<vk_ext::PhysicalDeviceCooperativeMatrixPropertiesKHR>(), names: &["VkPhysicalDeviceCooperativeMatrixPropertiesKHR"], requirement: Requirement(&[&[Need::Extension(Extension::KHR_cooperative_matrix)]]), fields: &[
        LimitField { limit: Limit::cooperativeMatrixSupportedStages, member: "cooperativeMatrixSupportedStages", offset: offset_of!(vk_ext::PhysicalDeviceCooperativeMatrixPropertiesKHR, cooperative_matrix_supported_stages), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceCooperativeMatrixPropertiesNV::TYPE, size: size_of::<vk_ext::PhysicalDeviceCooperativeMatrixPropertiesNV>(), names: &["VkPhysicalDeviceCooperativeMatrixPropertiesNV"], requirement: Requirement(&[&[Need::Extension(Extension::NV_cooperative_matrix)]]), fields: &[
        LimitField { limit: Limit::cooperativeMatrixSupportedStages, member: "cooperativeMatrixSupportedStages", offset: offset_of!(vk_ext::PhysicalDeviceCooperativeMatrixPropertiesNV, cooperative_matrix_supported_stages), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceDescriptorBufferPropertiesEXT::TYPE, size: size_of::<vk_ext::PhysicalDeviceDescriptorBufferPropertiesEXT>(), names: &["VkPhysicalDeviceDescriptorBufferPropertiesEXT"], requirement: Requirement(&[&[Need::Extension(Extension::EXT_descriptor_buffer)]]), fields: &[
        LimitField { limit: Limit::samplerDescriptorSize, member: "samplerDescriptorSize", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorBufferPropertiesEXT, sampler_descriptor_size), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT::TYPE, size: size_of::<vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT>(), names: &["VkPhysicalDeviceDescriptorHeapPropertiesEXT"], requirement: Requirement(&[&[Need::Extension(Extension::EXT_descriptor_heap)]]), fields: &[
        LimitField { limit: Limit::minSamplerHeapReservedRangeWithEmbedded, member: "minSamplerHeapReservedRangeWithEmbedded", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, min_sampler_heap_reserved_range_with_embedded), wide: true },
        LimitField { limit: Limit::samplerDescriptorSize, member: "samplerDescriptorSize", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, sampler_descriptor_size), wide: true },
        LimitField { limit: Limit::samplerDescriptorAlignment, member: "samplerDescriptorAlignment", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, sampler_descriptor_alignment), wide: true },
        LimitField { limit: Limit::imageDescriptorAlignment, member: "imageDescriptorAlignment", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, image_descriptor_alignment), wide: true },
        LimitField { limit: Limit::bufferDescriptorAlignment, member: "bufferDescriptorAlignment", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, buffer_descriptor_alignment), wide: true },
        LimitField { limit: Limit::maxPushDataSize, member: "maxPushDataSize", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, max_push_data_size), wide: true },
        LimitField { limit: Limit::maxDescriptorHeapEmbeddedSamplers, member: "maxDescriptorHeapEmbeddedSamplers", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapPropertiesEXT, max_descriptor_heap_embedded_samplers), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceDescriptorHeapTensorPropertiesARM::TYPE, size: size_of::<vk_ext::PhysicalDeviceDescriptorHeapTensorPropertiesARM>(), names: &["VkPhysicalDeviceDescriptorHeapTensorPropertiesARM"], requirement: Requirement(&[&[Need::Extension(Extension::ARM_tensors), Need::Extension(Extension::EXT_descriptor_heap)]]), fields: &[
        LimitField { limit: Limit::tensorDescriptorAlignment, member: "tensorDescriptorAlignment", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorHeapTensorPropertiesARM, tensor_descriptor_alignment), wide: true },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceDescriptorIndexingProperties::TYPE, size: size_of::<vk_ext::PhysicalDeviceDescriptorIndexingProperties>(), names: &["VkPhysicalDeviceDescriptorIndexingProperties", "VkPhysicalDeviceDescriptorIndexingPropertiesEXT"], requirement: Requirement(&[&[Need::Version(Version(1, 2))], &[Need::Extension(Extension::EXT_descriptor_indexing)]]), fields: &[
        LimitField { limit: Limit::robustBufferAccessUpdateAfterBind, member: "robustBufferAccessUpdateAfterBind", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorIndexingProperties, robust_buffer_access_update_after_bind), wide: false },
        LimitField { limit: Limit::maxPerStageUpdateAfterBindResources, member: "maxPerStageUpdateAfterBindResources", offset: offset_of!(vk_ext::PhysicalDeviceDescriptorIndexingProperties, max_per_stage_update_after_bind_resources), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceFloatControlsProperties::TYPE, size: size_of::<vk_ext::PhysicalDeviceFloatControlsProperties>(), names: &["VkPhysicalDeviceFloatControlsProperties", "VkPhysicalDeviceFloatControlsPropertiesKHR"], requirement: Requirement(&[&[Need::Version(Version(1, 2))], &[Need::Extension(Extension::KHR_shader_float_controls)]]), fields: &[
        LimitField { limit: Limit::shaderSignedZeroInfNanPreserveFloat16, member: "shaderSignedZeroInfNanPreserveFloat16", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_signed_zero_inf_nan_preserve_float16), wide: false },
        LimitField { limit: Limit::shaderSignedZeroInfNanPreserveFloat32, member: "shaderSignedZeroInfNanPreserveFloat32", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_signed_zero_inf_nan_preserve_float32), wide: false },
        LimitField { limit: Limit::shaderSignedZeroInfNanPreserveFloat64, member: "shaderSignedZeroInfNanPreserveFloat64", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_signed_zero_inf_nan_preserve_float64), wide: false },
        LimitField { limit: Limit::shaderDenormPreserveFloat16, member: "shaderDenormPreserveFloat16", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_preserve_float16), wide: false },
        LimitField { limit: Limit::shaderDenormPreserveFloat32, member: "shaderDenormPreserveFloat32", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_preserve_float32), wide: false },
        LimitField { limit: Limit::shaderDenormPreserveFloat64, member: "shaderDenormPreserveFloat64", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_preserve_float64), wide: false },
        LimitField { limit: Limit::shaderDenormFlushToZeroFloat16, member: "shaderDenormFlushToZeroFloat16", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_flush_to_zero_float16), wide: false },
        LimitField { limit: Limit::shaderDenormFlushToZeroFloat32, member: "shaderDenormFlushToZeroFloat32", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_flush_to_zero_float32), wide: false },
        LimitField { limit: Limit::shaderDenormFlushToZeroFloat64, member: "shaderDenormFlushToZeroFloat64", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_denorm_flush_to_zero_float64), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTEFloat16, member: "shaderRoundingModeRTEFloat16", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rte_float16), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTEFloat32, member: "shaderRoundingModeRTEFloat32", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rte_float32), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTEFloat64, member: "shaderRoundingModeRTEFloat64", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rte_float64), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTZFloat16, member: "shaderRoundingModeRTZFloat16", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rtz_float16), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTZFloat32, member: "shaderRoundingModeRTZFloat32", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rtz_float32), wide: false },
        LimitField { limit: Limit::shaderRoundingModeRTZFloat64, member: "shaderRoundingModeRTZFloat64", offset: offset_of!(vk_ext::PhysicalDeviceFloatControlsProperties, shader_rounding_mode_rtz_float64), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR::TYPE, size: size_of::<vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR>(), names: &["VkPhysicalDeviceRayTracingPipelinePropertiesKHR"], requirement: Requirement(&[&[Need::Extension(Extension::KHR_ray_tracing_pipeline)]]), fields: &[
        LimitField { limit: Limit::shaderGroupHandleSize, member: "shaderGroupHandleSize", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR, shader_group_handle_size), wide: false },
        LimitField { limit: Limit::maxRayRecursionDepth, member: "maxRayRecursionDepth", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR, max_ray_recursion_depth), wide: false },
        LimitField { limit: Limit::maxShaderGroupStride, member: "maxShaderGroupStride", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR, max_shader_group_stride), wide: false },
        LimitField { limit: Limit::shaderGroupHandleCaptureReplaySize, member: "shaderGroupHandleCaptureReplaySize", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR, shader_group_handle_capture_replay_size), wide: false },
        LimitField { limit: Limit::maxRayHitAttributeSize, member: "maxRayHitAttributeSize", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPipelinePropertiesKHR, max_ray_hit_attribute_size), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceRayTracingPropertiesNV::TYPE, size: size_of::<vk_ext::PhysicalDeviceRayTracingPropertiesNV>(), names: &["VkPhysicalDeviceRayTracingPropertiesNV"], requirement: Requirement(&[&[Need::Extension(Extension::NV_ray_tracing)]]), fields: &[
        LimitField { limit: Limit::shaderGroupHandleSize, member: "shaderGroupHandleSize", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPropertiesNV, shader_group_handle_size), wide: false },
        LimitField { limit: Limit::maxRecursionDepth, member: "maxRecursionDepth", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPropertiesNV, max_recursion_depth), wide: false },
        LimitField { limit: Limit::maxShaderGroupStride, member: "maxShaderGroupStride", offset: offset_of!(vk_ext::PhysicalDeviceRayTracingPropertiesNV, max_shader_group_stride), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceSubgroupProperties::TYPE, size: size_of::<vk_ext::PhysicalDeviceSubgroupProperties>(), names: &["VkPhysicalDeviceSubgroupProperties"], requirement: Requirement(&[&[Need::Version(Version(1, 1))]]), fields: &[
        LimitField { limit: Limit::subgroupSize, member: "subgroupSize", offset: offset_of!(vk_ext::PhysicalDeviceSubgroupProperties, subgroup_size), wide: false },
        LimitField { limit: Limit::subgroupSupportedOperations, member: "supportedOperations", offset: offset_of!(vk_ext::PhysicalDeviceSubgroupProperties, supported_operations), wide: false },
    ] },
    PropertyStruct { s_type: vk_ext::PhysicalDeviceSubgroupSizeControlProperties::TYPE, size: size_of::<vk_ext::PhysicalDeviceSubgroupSizeControlProperties>(), names: &["VkPhysicalDeviceSubgroupSizeControlProperties", "VkPhysicalDeviceSubgroupSizeControlPropertiesEXT"], requirement: Requirement(&[&[Need::Version(Version(1, 3))], &[Need::Extension(Extension::EXT_subgroup_size_control)]]), fields: &[
        LimitField { limit: Limit::minSubgroupSize, member: "minSubgroupSize", offset: offset_of!(vk_ext::PhysicalDeviceSubgroupSizeControlProperties, min_subgroup_size), wide: false },
        LimitField { limit: Limit::maxSubgroupSize, member: "maxSubgroupSize", offset: offset_of!(vk_ext::PhysicalDeviceSubgroupSizeControlProperties, max_subgroup_size), wide: false },
        LimitField { limit: Limit::requiredSubgroupSizeStages, member: "requiredSubgroupSizeStages", offset: offset_of!(vk_ext::PhysicalDeviceSubgroupSizeControlProperties, required_subgroup_size_stages), wide: false },
    ] },
];
