//! Devices and their commands. Objects are handle values and nothing more.

use crate::deferred::{Operations, Work};
use crate::{Control, Creation, LOADER_MAGIC, commands, find_command, instance};
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

type Unread = *const c_void;

#[repr(C)]
pub struct Device {
    /// The loader writes to both of these while the device is shared.
    loader_data: AtomicUsize,
    queue: AtomicUsize,
    control: Arc<Control>,
    extensions: Vec<String>,
    operations: Operations,
}

macro_rules! creator {
    ($command:literal) => {{
        unsafe extern "system" fn create(
            device: &Device,
            _: Unread,
            _: Unread,
            out: *mut u64,
        ) -> vk::Result {
            // SAFETY: the application passes room for the handle.
            unsafe { out.write(device.control.new_handle()) };
            device.leave($command, vk::Result::SUCCESS)
        }
        create
    }};
}

macro_rules! destroyer {
    ($command:literal) => {{
        extern "system" fn destroy(device: &Device, handle: u64, _: Unread) {
            device.control.free_handle(handle);
            device.control.leave($command);
        }
        destroy
    }};
}

/// A command that takes any arguments after the device and succeeds.
macro_rules! no_op {
    ($command:literal) => {{
        extern "system" fn succeed(device: &Device) -> vk::Result {
            device.leave($command, vk::Result::SUCCESS)
        }
        succeed
    }};
}

pub fn command(name: &str) -> *const () {
    commands!(name, {
        "GetDeviceProcAddr" => get_proc_addr,
        "DestroyDevice" => destroy,
        "GetDeviceQueue" => get_queue,
        "DeviceWaitIdle" => no_op!("vkDeviceWaitIdle"),
        "SetDebugUtilsObjectNameEXT" => no_op!("vkSetDebugUtilsObjectNameEXT"),
        "DebugMarkerSetObjectNameEXT" => no_op!("vkDebugMarkerSetObjectNameEXT"),
        "CreateShaderModule" => creator!("vkCreateShaderModule"),
        "DestroyShaderModule" => destroyer!("vkDestroyShaderModule"),
        "GetShaderModuleIdentifierEXT"
        | "GetShaderModuleCreateInfoIdentifierEXT" => get_module_identifier,
        "CreateSampler" => creator!("vkCreateSampler"),
        "DestroySampler" => destroyer!("vkDestroySampler"),
        "CreateDescriptorSetLayout" => creator!("vkCreateDescriptorSetLayout"),
        "DestroyDescriptorSetLayout" => destroyer!("vkDestroyDescriptorSetLayout"),
        "GetDescriptorSetLayoutSupport" => get_set_layout_support,
        "GetDescriptorSetLayoutSizeEXT" => no_op!("vkGetDescriptorSetLayoutSizeEXT"),
        "CreatePipelineLayout" => creator!("vkCreatePipelineLayout"),
        "DestroyPipelineLayout" => destroyer!("vkDestroyPipelineLayout"),
        "CreatePipelineCache" => creator!("vkCreatePipelineCache"),
        "DestroyPipelineCache" => destroyer!("vkDestroyPipelineCache"),
        "MergePipelineCaches" => no_op!("vkMergePipelineCaches"),
        "CreateValidationCacheEXT" => creator!("vkCreateValidationCacheEXT"),
        "DestroyValidationCacheEXT" => destroyer!("vkDestroyValidationCacheEXT"),
        "CreatePipelineBinariesKHR" => create_binaries,
        "DestroyPipelineBinaryKHR" => destroyer!("vkDestroyPipelineBinaryKHR"),
        "ReleaseCapturedPipelineDataKHR" => no_op!("vkReleaseCapturedPipelineDataKHR"),
        "CreateComputePipelines" | "CreateGraphicsPipelines" => create_other_pipelines,
        "CreateRayTracingPipelinesKHR" => create_pipelines_khr,
        "CreateRayTracingPipelinesNV" => create_pipelines_nv,
        "DestroyPipeline" => destroyer!("vkDestroyPipeline"),
        "CompileDeferredNV" => no_op!("vkCompileDeferredNV"),
        "GetRayTracingShaderGroupHandlesKHR"
        | "GetRayTracingShaderGroupHandlesNV" => get_group_handles::<false>,
        "GetRayTracingCaptureReplayShaderGroupHandlesKHR" => get_group_handles::<true>,
        "GetRayTracingShaderGroupStackSizeKHR" => get_stack_size,
        "CreateDeferredOperationKHR" => create_operation,
        "DestroyDeferredOperationKHR" => destroy_operation,
        "DeferredOperationJoinKHR" => join_operation,
        "GetDeferredOperationResultKHR" => get_operation_result,
        "GetDeferredOperationMaxConcurrencyKHR" => get_operation_concurrency,
    })
}

fn extension_of(command: &str) -> Option<&'static str> {
    let by_name_part = [
        ("NV", "VK_NV_ray_tracing"),
        ("RayTracing", "VK_KHR_ray_tracing_pipeline"),
        ("DeferredOperation", "VK_KHR_deferred_host_operations"),
        ("PipelineBinar", "VK_KHR_pipeline_binary"),
        ("CapturedPipeline", "VK_KHR_pipeline_binary"),
        ("ValidationCache", "VK_EXT_validation_cache"),
        ("Identifier", "VK_EXT_shader_module_identifier"),
        ("DebugMarker", "VK_EXT_debug_marker"),
    ];
    let found = by_name_part.iter().find(|(part, _)| command.contains(part));
    found.map(|(_, extension)| *extension)
}

impl Device {
    fn leave<T>(&self, command: &'static str, answer: T) -> T {
        self.control.leave(command);
        answer
    }

    unsafe fn create_pipelines(&self, deferred: u64, count: u32, out: *mut u64) -> vk::Result {
        if out.is_null() {
            return vk::Result::ERROR_UNKNOWN;
        }
        let (failing, result) = self.control.take_failure();
        let handles = (0..count as usize).map(|index| match failing.contains(&index) {
            true => 0,
            false => self.control.new_handle(),
        });
        if deferred != 0 {
            let (handles, out) = (handles.collect(), out as usize);
            let work = Work {
                handles,
                out,
                result,
            };
            // SAFETY: `pPipelines` has `count` elements, and lives until completion.
            return unsafe {
                self.operations
                    .start(deferred, work, self.control.deferral())
            };
        }
        for (index, handle) in handles.enumerate() {
            // SAFETY: `pPipelines` has `count` elements.
            unsafe { out.add(index).write(handle) };
        }
        result
    }

    unsafe fn create_ray_tracing(&self, command: &'static str, call: Creation) -> vk::Result {
        self.control.note_creation(call);
        let (deferred, out) = (call.deferred.as_raw(), call.pipelines as *mut u64);
        // SAFETY: the caller's own arguments.
        self.leave(command, unsafe {
            self.create_pipelines(deferred, call.count, out)
        })
    }
}

pub unsafe extern "system" fn create(
    physical_device: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo,
    _: Unread,
    out: *mut *mut Device,
) -> vk::Result {
    // SAFETY: the handle is ours, the info lists that many C strings, and `out` is writable.
    unsafe {
        let extensions = (0..info.enabled_extension_count as usize)
            .map(|index| CStr::from_ptr(*info.pp_enabled_extension_names.add(index)))
            .map(|name| name.to_string_lossy().into_owned());
        out.write(Box::into_raw(Box::new(Device {
            loader_data: LOADER_MAGIC.into(),
            queue: LOADER_MAGIC.into(),
            control: instance::control(physical_device).clone(),
            extensions: extensions.collect(),
            operations: Operations::default(),
        })));
    }
    vk::Result::SUCCESS
}

extern "system" fn destroy(device: Option<Box<Device>>, _: Unread) {
    drop(device);
}

unsafe extern "system" fn get_proc_addr(
    device: &Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let find = |name: &str| match extension_of(name) {
        Some(needed) if !device.extensions.iter().any(|on| on == needed) => std::ptr::null(),
        _ => command(name),
    };
    // SAFETY: the name comes from the loader.
    unsafe { find_command(name, find) }
}

unsafe extern "system" fn get_queue(device: &Device, _: u32, _: u32, out: *mut *mut usize) {
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(device.queue.as_ptr()) };
}

extern "system" fn get_module_identifier(
    _: &Device,
    _: Unread,
    out: &mut vk::ShaderModuleIdentifierEXT,
) {
    *out = out.identifier(&[0x1d; 16]);
}

extern "system" fn get_set_layout_support(
    _: &Device,
    _: Unread,
    out: &mut vk::DescriptorSetLayoutSupport,
) {
    out.supported = vk::TRUE;
}

/// `VkPipelineBinaryCreateInfoKHR`, up to the count of binaries that it restores.
#[repr(C)]
struct BinaryCreateInfo<'a> {
    header: vk::BaseInStructure<'a>,
    restored: Option<&'a u32>,
}

/// `VkPipelineBinaryHandlesInfoKHR`
#[repr(C)]
struct BinaryHandles<'a> {
    header: vk::BaseOutStructure<'a>,
    count: u32,
    binaries: *mut u64,
}

/// A pipeline always comes to two binaries.
unsafe extern "system" fn create_binaries(
    device: &Device,
    info: &BinaryCreateInfo,
    _: Unread,
    out: &mut BinaryHandles,
) -> vk::Result {
    let available = info.restored.copied().unwrap_or(2);
    let room = if out.binaries.is_null() {
        available
    } else {
        out.count
    };
    out.count = room.min(available);
    if !out.binaries.is_null() {
        for index in 0..out.count as usize {
            // SAFETY: the array has at least that many elements.
            unsafe { out.binaries.add(index).write(device.control.new_handle()) };
        }
    }
    let result = if room < available {
        vk::Result::INCOMPLETE
    } else {
        vk::Result::SUCCESS
    };
    device.leave("vkCreatePipelineBinariesKHR", result)
}

unsafe extern "system" fn create_other_pipelines(
    device: &Device,
    _: vk::PipelineCache,
    count: u32,
    _: Unread,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    // SAFETY: the caller's own arguments.
    unsafe { device.create_pipelines(0, count, out) }
}

unsafe extern "system" fn create_pipelines_khr(
    device: &Device,
    deferred: vk::DeferredOperationKHR,
    cache: vk::PipelineCache,
    count: u32,
    create_infos: usize,
    allocator: usize,
    pipelines: usize,
) -> vk::Result {
    let call = Creation {
        deferred,
        cache,
        count,
        create_infos,
        allocator,
        pipelines,
    };
    // SAFETY: the caller's own arguments.
    unsafe { device.create_ray_tracing("vkCreateRayTracingPipelinesKHR", call) }
}

unsafe extern "system" fn create_pipelines_nv(
    device: &Device,
    cache: vk::PipelineCache,
    count: u32,
    create_infos: usize,
    allocator: usize,
    pipelines: usize,
) -> vk::Result {
    let deferred = vk::DeferredOperationKHR::null();
    let call = Creation {
        deferred,
        cache,
        count,
        create_infos,
        allocator,
        pipelines,
    };
    // SAFETY: the caller's own arguments.
    unsafe { device.create_ray_tracing("vkCreateRayTracingPipelinesNV", call) }
}

unsafe extern "system" fn get_group_handles<const REPLAY: bool>(
    device: &Device,
    _: vk::Pipeline,
    _: u32,
    _: u32,
    size: usize,
    data: *mut u8,
) -> vk::Result {
    if !data.is_null() && size > 0 {
        // SAFETY: one byte is there, even if a test overstates the size.
        unsafe { data.write(1) };
    }
    let command = match REPLAY {
        true => "vkGetRayTracingCaptureReplayShaderGroupHandlesKHR",
        false => "vkGetRayTracingShaderGroupHandlesKHR",
    };
    device.leave(command, vk::Result::SUCCESS)
}

extern "system" fn get_stack_size(device: &Device) -> vk::DeviceSize {
    device.leave("vkGetRayTracingShaderGroupStackSizeKHR", 64)
}

unsafe extern "system" fn create_operation(
    device: &Device,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(device.control.new_handle()) };
    device.leave("vkCreateDeferredOperationKHR", vk::Result::SUCCESS)
}

extern "system" fn destroy_operation(device: &Device, operation: u64, _: Unread) {
    device.operations.forget(operation);
    device.control.free_handle(operation);
    device.control.leave("vkDestroyDeferredOperationKHR");
}

unsafe extern "system" fn join_operation(device: &Device, operation: u64) -> vk::Result {
    // SAFETY: the arguments of a pending creation are still alive.
    let answer = unsafe { device.operations.join(operation) };
    device.leave("vkDeferredOperationJoinKHR", answer)
}

extern "system" fn get_operation_result(device: &Device, operation: u64) -> vk::Result {
    device.leave(
        "vkGetDeferredOperationResultKHR",
        device.operations.result(operation),
    )
}

extern "system" fn get_operation_concurrency(device: &Device, operation: u64) -> u32 {
    device.operations.concurrency(operation)
}
