//! The commands that creation hooks.

use std::ffi::c_void;

use ash::vk;
use raylint_core::registry::vk_ext;

use crate::commands::{Allocator, Create, Destroy, GetHandles, commands};

type CreatePipelines<Info> =
    unsafe extern "system" fn(vk::Device, u64, u32, *const Info, Allocator, *mut u64) -> vk::Result;
type CreateDeferrable<Info> = unsafe extern "system" fn(
    vk::Device,
    u64,
    u64,
    u32,
    *const Info,
    Allocator,
    *mut u64,
) -> vk::Result;
type CreateBinaries = unsafe extern "system" fn(
    vk::Device,
    *const vk_ext::PipelineBinaryCreateInfoKHR,
    Allocator,
    *mut vk_ext::PipelineBinaryHandlesInfoKHR,
) -> vk::Result;
type OnOperation<Return> = unsafe extern "system" fn(vk::Device, u64) -> Return;
type HostCopy = unsafe extern "system" fn(vk::Device, u64, *const c_void) -> vk::Result;
type HostBuild =
    unsafe extern "system" fn(vk::Device, u64, u32, *const c_void, *const c_void) -> vk::Result;
type HostMicromapBuild =
    unsafe extern "system" fn(vk::Device, u64, u32, *const c_void) -> vk::Result;

commands!(Commands {
    create_module: Create<vk_ext::ShaderModuleCreateInfo> = c"vkCreateShaderModule";
    destroy_module: Destroy = c"vkDestroyShaderModule";
    create_set_layout: Create<vk::DescriptorSetLayoutCreateInfo<'static>> = c"vkCreateDescriptorSetLayout";
    destroy_set_layout: Destroy = c"vkDestroyDescriptorSetLayout";
    create_layout: Create<vk::PipelineLayoutCreateInfo<'static>> = c"vkCreatePipelineLayout";
    destroy_layout: Destroy = c"vkDestroyPipelineLayout";
    create_cache: Create<vk::PipelineCacheCreateInfo<'static>> = c"vkCreatePipelineCache";
    destroy_cache: Destroy = c"vkDestroyPipelineCache";
    create_validation_cache: Create<c_void> = c"vkCreateValidationCacheEXT";
    destroy_validation_cache: Destroy = c"vkDestroyValidationCacheEXT";
    create_binaries: CreateBinaries = c"vkCreatePipelineBinariesKHR";
    destroy_binary: Destroy = c"vkDestroyPipelineBinaryKHR";
    create_sampler: Create<c_void> = c"vkCreateSampler";
    destroy_sampler: Destroy = c"vkDestroySampler";
    destroy_pipeline: Destroy = c"vkDestroyPipeline";

    create_khr: CreateDeferrable<vk_ext::RayTracingPipelineCreateInfoKHR> = c"vkCreateRayTracingPipelinesKHR";
    create_nv: CreatePipelines<vk_ext::RayTracingPipelineCreateInfoNV> = c"vkCreateRayTracingPipelinesNV";
    create_graphics: CreatePipelines<vk::GraphicsPipelineCreateInfo<'static>> = c"vkCreateGraphicsPipelines";
    create_compute: CreatePipelines<vk::ComputePipelineCreateInfo<'static>> = c"vkCreateComputePipelines";
    create_execution_graphs: CreatePipelines<c_void> = c"vkCreateExecutionGraphPipelinesAMDX";
    create_data_graphs: CreateDeferrable<c_void> = c"vkCreateDataGraphPipelinesARM";
    merge_caches: unsafe extern "system" fn(vk::Device, u64, u32, *const u64) -> vk::Result = c"vkMergePipelineCaches";

    group_handles: GetHandles = c"vkGetRayTracingShaderGroupHandlesKHR";
    group_handles_nv: GetHandles = c"vkGetRayTracingShaderGroupHandlesNV";
    replay_handles: GetHandles = c"vkGetRayTracingCaptureReplayShaderGroupHandlesKHR";
    stack_size: unsafe extern "system" fn(vk::Device, u64, u32, i32) -> u64 = c"vkGetRayTracingShaderGroupStackSizeKHR";
    compile_deferred: unsafe extern "system" fn(vk::Device, u64, u32) -> vk::Result = c"vkCompileDeferredNV";

    create_operation: unsafe extern "system" fn(vk::Device, Allocator, *mut u64) -> vk::Result = c"vkCreateDeferredOperationKHR";
    destroy_operation: Destroy = c"vkDestroyDeferredOperationKHR";
    join: OnOperation<vk::Result> = c"vkDeferredOperationJoinKHR";
    operation_result: OnOperation<vk::Result> = c"vkGetDeferredOperationResultKHR";
    max_concurrency: OnOperation<u32> = c"vkGetDeferredOperationMaxConcurrencyKHR";

    build_structures: HostBuild = c"vkBuildAccelerationStructuresKHR";
    copy_structure: HostCopy = c"vkCopyAccelerationStructureKHR";
    store_structure: HostCopy = c"vkCopyAccelerationStructureToMemoryKHR";
    load_structure: HostCopy = c"vkCopyMemoryToAccelerationStructureKHR";
    build_micromaps: HostMicromapBuild = c"vkBuildMicromapsEXT";
    copy_micromap: HostCopy = c"vkCopyMicromapEXT";
    store_micromap: HostCopy = c"vkCopyMicromapToMemoryEXT";
    load_micromap: HostCopy = c"vkCopyMemoryToMicromapEXT";
});
