//! Devices, and the commands of pipeline creation, whose objects are handle values and no more.

use crate::deferred::{Operations, Work};
use crate::{Control, Creation, LOADER_MAGIC, commands, find_command, instance};
use crate::{groups, memory, queue, recording, slice, structures};
use ash::vk::{self, Handle};
use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

pub type Unread = *const c_void;

#[repr(C)]
pub struct Device {
    /// The loader writes to this while the device is shared.
    loader_data: AtomicUsize,
    pub control: Arc<Control>,
    extensions: Vec<String>,
    operations: Operations,
    pub storage: Mutex<memory::Storage>,
    pub pools: Mutex<recording::Pools>,
    pub queues: Mutex<queue::Queues>,
    pub pipelines: Mutex<groups::Pipelines>,
    /// The address of each KHR acceleration structure.
    pub structures: Mutex<BTreeMap<u64, u64>>,
}

/// A queue or a command buffer.
#[repr(C)]
pub struct Child {
    loader_data: AtomicUsize,
    device: usize,
}

impl Child {
    pub fn of(device: &Device) -> Box<Self> {
        Box::new(Self {
            loader_data: LOADER_MAGIC.into(),
            device: std::ptr::from_ref(device).expose_provenance(),
        })
    }

    pub fn device(&self) -> &Device {
        // SAFETY: the device owns its children.
        unsafe { &*std::ptr::with_exposed_provenance(self.device) }
    }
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

pub(crate) use {creator, destroyer, no_op};

pub fn command(name: &str) -> *const () {
    let tables = [
        creation_command,
        memory::command,
        queue::command,
        recording::command,
        recording::core_command,
        recording::extension_command,
        structures::command,
    ];
    let mut found = tables.iter().map(|table| table(name));
    found.find(|address| !address.is_null()).unwrap_or_default()
}

fn creation_command(name: &str) -> *const () {
    commands!(name, {
        "GetDeviceProcAddr" => get_proc_addr,
        "DestroyDevice" => destroy,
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
        ("TraceRaysIndirect2", "VK_KHR_ray_tracing_maintenance1"),
        ("TraceRays", "VK_KHR_ray_tracing_pipeline"),
        ("AccelerationStructure", "VK_KHR_acceleration_structure"),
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
    pub fn leave<T>(&self, command: &'static str, answer: T) -> T {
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
            control: instance::control(physical_device).clone(),
            extensions: extensions.collect(),
            operations: Operations::default(),
            storage: Mutex::default(),
            pools: Mutex::default(),
            queues: Mutex::default(),
            pipelines: Mutex::default(),
            structures: Mutex::default(),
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
    // SAFETY: the caller's own arguments, which are valid if the driver is told to read them.
    unsafe {
        let result = device.create_ray_tracing("vkCreateRayTracingPipelinesKHR", call);
        if device.control.config.shares_group_handles && result == vk::Result::SUCCESS {
            let infos = slice(create_infos as *const _, count);
            for (info, pipeline) in infos.iter().zip(slice(pipelines as *const u64, count)) {
                device.read_groups(*pipeline, info);
            }
        }
        result
    }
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
    pipeline: u64,
    first: u32,
    count: u32,
    size: usize,
    data: *mut u8,
) -> vk::Result {
    let limits = &device.control.config.limits.ray_tracing;
    let handle_size = match REPLAY {
        true => limits.shader_group_handle_capture_replay_size,
        false => limits.shader_group_handle_size,
    } as usize;
    // A test that overstates the size does so grossly.
    if !data.is_null() && u32::try_from(size).is_ok() {
        let length = size.min(count as usize * handle_size);
        // SAFETY: the application passes room for `size` bytes.
        let out = unsafe {
            data.write_bytes(0, length);
            std::slice::from_raw_parts_mut(data, length)
        };
        device.write_handles(pipeline, first, out, handle_size);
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
