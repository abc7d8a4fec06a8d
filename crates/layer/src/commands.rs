//! Each command that is hooked or called: its name, its type and its hook.

use std::ffi::{CStr, c_void};
use std::mem::transmute;

use ash::vk;
use raylint_core::registry::vk_ext;

use crate::creation::hooks::{deferred, objects, other_pipelines, pipelines, queries};
use crate::hooks::{debug, device, instance, tool};

pub type Allocator = *const c_void;
pub type Create<Info> =
    unsafe extern "system" fn(vk::Device, *const Info, Allocator, *mut u64) -> vk::Result;
pub type Destroy = unsafe extern "system" fn(vk::Device, u64, Allocator);
pub type CreatePipelines<Info> =
    unsafe extern "system" fn(vk::Device, u64, u32, *const Info, Allocator, *mut u64) -> vk::Result;
pub type CreateDeferrable<Info> = unsafe extern "system" fn(
    vk::Device,
    u64,
    u64,
    u32,
    *const Info,
    Allocator,
    *mut u64,
) -> vk::Result;
pub type GetHandles =
    unsafe extern "system" fn(vk::Device, u64, u32, u32, usize, *mut c_void) -> vk::Result;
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

/// A struct of the next layer's pointers. Declaring a hook here checks its type.
macro_rules! commands {
    ($table:ident { $($field:ident: $type:ty = $name:literal $(=> $hook:path)?;)* }) => {
        #[derive(Default)]
        pub struct $table { $(pub $field: Option<$type>,)* }

        impl $table {
            /// # Safety
            /// `look_up` gives the command that it is asked for, or nothing.
            pub unsafe fn load(look_up: impl Fn(&CStr) -> vk::PFN_vkVoidFunction) -> Self {
                // SAFETY: each name stands beside its command's type.
                unsafe { Self { $($field: transmute::<vk::PFN_vkVoidFunction, Option<$type>>(look_up($name)),)* } }
            }

            /// Our hook, if the next layer has the command.
            pub fn hook(&self, name: &CStr) -> vk::PFN_vkVoidFunction {
                $($(if name == $name && self.$field.is_some() {
                    // SAFETY: the caller casts it back to the type that goes with the name.
                    return Some(unsafe { transmute::<$type, unsafe extern "system" fn()>($hook) });
                })?)*
                None
            }
        }
    };
}

commands!(InstanceCommands {
    destroy_instance: vk::PFN_vkDestroyInstance = c"vkDestroyInstance" => instance::destroy;
    create_messenger: vk::PFN_vkCreateDebugUtilsMessengerEXT = c"vkCreateDebugUtilsMessengerEXT" => debug::create_messenger;
    destroy_messenger: vk::PFN_vkDestroyDebugUtilsMessengerEXT = c"vkDestroyDebugUtilsMessengerEXT" => debug::destroy_messenger;
    create_callback: vk::PFN_vkCreateDebugReportCallbackEXT = c"vkCreateDebugReportCallbackEXT" => debug::create_callback;
    destroy_callback: vk::PFN_vkDestroyDebugReportCallbackEXT = c"vkDestroyDebugReportCallbackEXT" => debug::destroy_callback;
    // A device command of an instance extension, which the loader asks for here.
    set_name: vk::PFN_vkSetDebugUtilsObjectNameEXT = c"vkSetDebugUtilsObjectNameEXT" => debug::set_name;
    tools: vk::PFN_vkGetPhysicalDeviceToolProperties = c"vkGetPhysicalDeviceToolProperties";
    tools_ext: vk::PFN_vkGetPhysicalDeviceToolProperties = c"vkGetPhysicalDeviceToolPropertiesEXT";
    properties: vk::PFN_vkGetPhysicalDeviceProperties = c"vkGetPhysicalDeviceProperties";
    properties2: vk::PFN_vkGetPhysicalDeviceProperties2 = c"vkGetPhysicalDeviceProperties2";
    properties2_khr: vk::PFN_vkGetPhysicalDeviceProperties2 = c"vkGetPhysicalDeviceProperties2KHR";
    features2: vk::PFN_vkGetPhysicalDeviceFeatures2 = c"vkGetPhysicalDeviceFeatures2";
    features2_khr: vk::PFN_vkGetPhysicalDeviceFeatures2 = c"vkGetPhysicalDeviceFeatures2KHR";
    queue_families: vk::PFN_vkGetPhysicalDeviceQueueFamilyProperties = c"vkGetPhysicalDeviceQueueFamilyProperties";
    extensions: vk::PFN_vkEnumerateDeviceExtensionProperties = c"vkEnumerateDeviceExtensionProperties";
});

/// The hooks that exist whether or not the next layer has the command.
pub fn own_instance_hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    let hook = match name.to_bytes() {
        b"vkGetInstanceProcAddr" => crate::entry::get_instance_proc_addr as *const (),
        b"vkGetDeviceProcAddr" => crate::entry::get_device_proc_addr as *const (),
        b"vkCreateInstance" => instance::create as *const (),
        b"vkCreateDevice" => device::create as *const (),
        b"vkGetPhysicalDeviceToolProperties" => tool::list as *const (),
        b"vkGetPhysicalDeviceToolPropertiesEXT" => tool::list_ext as *const (),
        _ => return None,
    };
    // SAFETY: the caller casts it back to the type that goes with the name.
    Some(unsafe { transmute::<*const (), unsafe extern "system" fn()>(hook) })
}

commands!(DeviceCommands {
    destroy_device: unsafe extern "system" fn(vk::Device, Allocator) = c"vkDestroyDevice" => device::destroy;
    set_name: vk::PFN_vkSetDebugUtilsObjectNameEXT = c"vkSetDebugUtilsObjectNameEXT" => debug::set_name;
    set_marker_name: vk::PFN_vkDebugMarkerSetObjectNameEXT = c"vkDebugMarkerSetObjectNameEXT" => debug::set_marker_name;

    create_module: Create<vk_ext::ShaderModuleCreateInfo> = c"vkCreateShaderModule" => objects::create_module;
    destroy_module: Destroy = c"vkDestroyShaderModule" => objects::destroy_module;
    create_set_layout: Create<vk::DescriptorSetLayoutCreateInfo<'static>> = c"vkCreateDescriptorSetLayout" => objects::create_set_layout;
    destroy_set_layout: Destroy = c"vkDestroyDescriptorSetLayout" => objects::destroy_set_layout;
    create_layout: Create<vk::PipelineLayoutCreateInfo<'static>> = c"vkCreatePipelineLayout" => objects::create_layout;
    destroy_layout: Destroy = c"vkDestroyPipelineLayout" => objects::destroy_layout;
    create_cache: Create<vk::PipelineCacheCreateInfo<'static>> = c"vkCreatePipelineCache" => objects::create_cache;
    destroy_cache: Destroy = c"vkDestroyPipelineCache" => objects::destroy_cache;
    create_validation_cache: Create<c_void> = c"vkCreateValidationCacheEXT" => objects::create_validation_cache;
    destroy_validation_cache: Destroy = c"vkDestroyValidationCacheEXT" => objects::destroy_validation_cache;
    create_binaries: CreateBinaries = c"vkCreatePipelineBinariesKHR" => objects::create_binaries;
    destroy_binary: Destroy = c"vkDestroyPipelineBinaryKHR" => objects::destroy_binary;
    create_sampler: Create<c_void> = c"vkCreateSampler" => objects::create_sampler;
    destroy_sampler: Destroy = c"vkDestroySampler" => objects::destroy_sampler;
    destroy_pipeline: Destroy = c"vkDestroyPipeline" => objects::destroy_pipeline;

    create_khr: CreateDeferrable<vk_ext::RayTracingPipelineCreateInfoKHR> = c"vkCreateRayTracingPipelinesKHR" => pipelines::create_khr;
    create_nv: CreatePipelines<vk_ext::RayTracingPipelineCreateInfoNV> = c"vkCreateRayTracingPipelinesNV" => pipelines::create_nv;
    create_graphics: CreatePipelines<vk::GraphicsPipelineCreateInfo<'static>> = c"vkCreateGraphicsPipelines" => other_pipelines::create_graphics;
    create_compute: CreatePipelines<vk::ComputePipelineCreateInfo<'static>> = c"vkCreateComputePipelines" => other_pipelines::create_compute;
    create_execution_graphs: CreatePipelines<c_void> = c"vkCreateExecutionGraphPipelinesAMDX" => other_pipelines::create_execution_graphs;
    create_data_graphs: CreateDeferrable<c_void> = c"vkCreateDataGraphPipelinesARM" => other_pipelines::create_data_graphs;
    merge_caches: unsafe extern "system" fn(vk::Device, u64, u32, *const u64) -> vk::Result = c"vkMergePipelineCaches" => other_pipelines::merge_caches;

    group_handles: GetHandles = c"vkGetRayTracingShaderGroupHandlesKHR" => queries::group_handles;
    group_handles_nv: GetHandles = c"vkGetRayTracingShaderGroupHandlesNV" => queries::group_handles_nv;
    replay_handles: GetHandles = c"vkGetRayTracingCaptureReplayShaderGroupHandlesKHR" => queries::replay_handles;
    stack_size: unsafe extern "system" fn(vk::Device, u64, u32, i32) -> u64 = c"vkGetRayTracingShaderGroupStackSizeKHR" => queries::stack_size;
    compile_deferred: unsafe extern "system" fn(vk::Device, u64, u32) -> vk::Result = c"vkCompileDeferredNV" => queries::compile_deferred;

    create_operation: unsafe extern "system" fn(vk::Device, Allocator, *mut u64) -> vk::Result = c"vkCreateDeferredOperationKHR" => deferred::create;
    destroy_operation: Destroy = c"vkDestroyDeferredOperationKHR" => deferred::destroy;
    join: OnOperation<vk::Result> = c"vkDeferredOperationJoinKHR" => deferred::join;
    operation_result: OnOperation<vk::Result> = c"vkGetDeferredOperationResultKHR" => deferred::result;
    max_concurrency: OnOperation<u32> = c"vkGetDeferredOperationMaxConcurrencyKHR" => deferred::max_concurrency;

    build_structures: HostBuild = c"vkBuildAccelerationStructuresKHR" => deferred::build_structures;
    copy_structure: HostCopy = c"vkCopyAccelerationStructureKHR" => deferred::copy_structure;
    store_structure: HostCopy = c"vkCopyAccelerationStructureToMemoryKHR" => deferred::store_structure;
    load_structure: HostCopy = c"vkCopyMemoryToAccelerationStructureKHR" => deferred::load_structure;
    build_micromaps: HostMicromapBuild = c"vkBuildMicromapsEXT" => deferred::build_micromaps;
    copy_micromap: HostCopy = c"vkCopyMicromapEXT" => deferred::copy_micromap;
    store_micromap: HostCopy = c"vkCopyMicromapToMemoryEXT" => deferred::store_micromap;
    load_micromap: HostCopy = c"vkCopyMemoryToMicromapEXT" => deferred::load_micromap;
});
