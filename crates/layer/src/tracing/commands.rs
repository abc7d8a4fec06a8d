//! The commands that tracing hooks or calls.

use std::ffi::c_void;

use ash::vk;

use super::bytes::{Map, Unmap};
use crate::commands::{Create, Destroy, GetHandles, commands};

type WithInfo = unsafe extern "system" fn(vk::CommandBuffer, *const c_void);
pub type Submit<Info> = unsafe extern "system" fn(vk::Queue, u32, *const Info, u64) -> vk::Result;

commands!(Commands {
    group_handles: GetHandles = c"vkGetRayTracingShaderGroupHandlesKHR";
    group_handles_nv: GetHandles = c"vkGetRayTracingShaderGroupHandlesNV";
    stack_size: unsafe extern "system" fn(vk::Device, u64, u32, vk::ShaderGroupShaderKHR) -> u64 = c"vkGetRayTracingShaderGroupStackSizeKHR";

    allocate: Create<vk::MemoryAllocateInfo<'static>> = c"vkAllocateMemory";
    free: Destroy = c"vkFreeMemory";
    map: Map = c"vkMapMemory";
    unmap: Unmap = c"vkUnmapMemory";
    map2: vk::PFN_vkMapMemory2KHR = c"vkMapMemory2";
    map2_khr: vk::PFN_vkMapMemory2KHR = c"vkMapMemory2KHR";
    unmap2: vk::PFN_vkUnmapMemory2KHR = c"vkUnmapMemory2";
    unmap2_khr: vk::PFN_vkUnmapMemory2KHR = c"vkUnmapMemory2KHR";
    create_buffer: Create<vk::BufferCreateInfo<'static>> = c"vkCreateBuffer";
    destroy_buffer: Destroy = c"vkDestroyBuffer";
    bind_buffer: unsafe extern "system" fn(vk::Device, u64, u64, u64) -> vk::Result = c"vkBindBufferMemory";
    bind_buffers: vk::PFN_vkBindBufferMemory2 = c"vkBindBufferMemory2";
    bind_buffers_khr: vk::PFN_vkBindBufferMemory2 = c"vkBindBufferMemory2KHR";
    bind_image: unsafe extern "system" fn(vk::Device, u64, u64, u64) -> vk::Result = c"vkBindImageMemory";
    bind_images: unsafe extern "system" fn(vk::Device, u32, *const c_void) -> vk::Result = c"vkBindImageMemory2";
    bind_images_khr: unsafe extern "system" fn(vk::Device, u32, *const c_void) -> vk::Result = c"vkBindImageMemory2KHR";
    bind_structures_nv: unsafe extern "system" fn(vk::Device, u32, *const c_void) -> vk::Result = c"vkBindAccelerationStructureMemoryNV";
    address: vk::PFN_vkGetBufferDeviceAddress = c"vkGetBufferDeviceAddress";
    address_khr: vk::PFN_vkGetBufferDeviceAddress = c"vkGetBufferDeviceAddressKHR";
    address_ext: vk::PFN_vkGetBufferDeviceAddress = c"vkGetBufferDeviceAddressEXT";

    create_structure: Create<vk::AccelerationStructureCreateInfoKHR<'static>> = c"vkCreateAccelerationStructureKHR";
    create_structure2: Create<c_void> = c"vkCreateAccelerationStructure2KHR";
    create_structure_nv: Create<vk::AccelerationStructureCreateInfoNV<'static>> = c"vkCreateAccelerationStructureNV";
    destroy_structure: Destroy = c"vkDestroyAccelerationStructureKHR";
    destroy_structure_nv: Destroy = c"vkDestroyAccelerationStructureNV";
    structure_address: vk::PFN_vkGetAccelerationStructureDeviceAddressKHR = c"vkGetAccelerationStructureDeviceAddressKHR";
    structure_handle_nv: unsafe extern "system" fn(vk::Device, u64, usize, *mut c_void) -> vk::Result = c"vkGetAccelerationStructureHandleNV";
    build: vk::PFN_vkCmdBuildAccelerationStructuresKHR = c"vkCmdBuildAccelerationStructuresKHR";
    build_indirect: vk::PFN_vkCmdBuildAccelerationStructuresIndirectKHR = c"vkCmdBuildAccelerationStructuresIndirectKHR";
    build_nv: unsafe extern "system" fn(vk::CommandBuffer, *const vk::AccelerationStructureInfoNV, u64, u64, u32, u64, u64, u64, u64) = c"vkCmdBuildAccelerationStructureNV";
    build_partitioned: WithInfo = c"vkCmdBuildPartitionedAccelerationStructuresNV";
    copy_structure: vk::PFN_vkCmdCopyAccelerationStructureKHR = c"vkCmdCopyAccelerationStructureKHR";
    copy_structure_nv: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, i32) = c"vkCmdCopyAccelerationStructureNV";
    load_structure: vk::PFN_vkCmdCopyMemoryToAccelerationStructureKHR = c"vkCmdCopyMemoryToAccelerationStructureKHR";

    allocate_command_buffers: vk::PFN_vkAllocateCommandBuffers = c"vkAllocateCommandBuffers";
    free_command_buffers: unsafe extern "system" fn(vk::Device, u64, u32, *const vk::CommandBuffer) = c"vkFreeCommandBuffers";
    reset_pool: unsafe extern "system" fn(vk::Device, u64, u32) -> vk::Result = c"vkResetCommandPool";
    destroy_pool: Destroy = c"vkDestroyCommandPool";
    begin: unsafe extern "system" fn(vk::CommandBuffer, *const c_void) -> vk::Result = c"vkBeginCommandBuffer";
    end: vk::PFN_vkEndCommandBuffer = c"vkEndCommandBuffer";
    reset: unsafe extern "system" fn(vk::CommandBuffer, u32) -> vk::Result = c"vkResetCommandBuffer";
    execute: vk::PFN_vkCmdExecuteCommands = c"vkCmdExecuteCommands";

    update: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64, *const c_void) = c"vkCmdUpdateBuffer";
    fill: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64, u32) = c"vkCmdFillBuffer";
    copy: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u32, *const vk::BufferCopy) = c"vkCmdCopyBuffer";
    copy2: vk::PFN_vkCmdCopyBuffer2 = c"vkCmdCopyBuffer2";
    copy2_khr: vk::PFN_vkCmdCopyBuffer2 = c"vkCmdCopyBuffer2KHR";
    copy_image: unsafe extern "system" fn(vk::CommandBuffer, u64, i32, u64, u32, *const vk::BufferImageCopy) = c"vkCmdCopyImageToBuffer";
    copy_image2: vk::PFN_vkCmdCopyImageToBuffer2 = c"vkCmdCopyImageToBuffer2";
    copy_image2_khr: vk::PFN_vkCmdCopyImageToBuffer2 = c"vkCmdCopyImageToBuffer2KHR";
    copy_queries: unsafe extern "system" fn(vk::CommandBuffer, u64, u32, u32, u64, u64, u64, u32) = c"vkCmdCopyQueryPoolResults";
    write_marker: unsafe extern "system" fn(vk::CommandBuffer, u32, u64, u64, u32) = c"vkCmdWriteBufferMarkerAMD";
    write_marker2: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64, u32) = c"vkCmdWriteBufferMarker2AMD";
    store_structure: vk::PFN_vkCmdCopyAccelerationStructureToMemoryKHR = c"vkCmdCopyAccelerationStructureToMemoryKHR";
    store_micromap: vk::PFN_vkCmdCopyMicromapToMemoryEXT = c"vkCmdCopyMicromapToMemoryEXT";

    create_shaders: vk::PFN_vkCreateShadersEXT = c"vkCreateShadersEXT";
    dispatch: unsafe extern "system" fn(vk::CommandBuffer, u32, u32, u32) = c"vkCmdDispatch";
    dispatch_base: unsafe extern "system" fn(vk::CommandBuffer, u32, u32, u32, u32, u32, u32) = c"vkCmdDispatchBase";
    dispatch_base_khr: unsafe extern "system" fn(vk::CommandBuffer, u32, u32, u32, u32, u32, u32) = c"vkCmdDispatchBaseKHR";
    dispatch_indirect: unsafe extern "system" fn(vk::CommandBuffer, u64, u64) = c"vkCmdDispatchIndirect";
    dispatch_indirect2: WithInfo = c"vkCmdDispatchIndirect2KHR";
    dispatch_tile: WithInfo = c"vkCmdDispatchTileQCOM";
    begin_pass: unsafe extern "system" fn(vk::CommandBuffer, *const c_void, i32) = c"vkCmdBeginRenderPass";
    begin_pass2: unsafe extern "system" fn(vk::CommandBuffer, *const c_void, *const c_void) = c"vkCmdBeginRenderPass2";
    begin_pass2_khr: unsafe extern "system" fn(vk::CommandBuffer, *const c_void, *const c_void) = c"vkCmdBeginRenderPass2KHR";
    begin_rendering: WithInfo = c"vkCmdBeginRendering";
    begin_rendering_khr: WithInfo = c"vkCmdBeginRenderingKHR";
    generated: unsafe extern "system" fn(vk::CommandBuffer, u32, *const c_void) = c"vkCmdExecuteGeneratedCommandsEXT";
    generated_nv: unsafe extern "system" fn(vk::CommandBuffer, u32, *const c_void) = c"vkCmdExecuteGeneratedCommandsNV";
    copy_memory: WithInfo = c"vkCmdCopyMemoryKHR";
    copy_image_to_memory: WithInfo = c"vkCmdCopyImageToMemoryKHR";
    update_memory: unsafe extern "system" fn(vk::CommandBuffer, *const c_void, u32, u64, *const c_void) = c"vkCmdUpdateMemoryKHR";
    fill_memory: unsafe extern "system" fn(vk::CommandBuffer, *const c_void, u32, u32) = c"vkCmdFillMemoryKHR";
    copy_queries_to_memory: unsafe extern "system" fn(vk::CommandBuffer, u64, u32, u32, *const c_void, u32, u32) = c"vkCmdCopyQueryPoolResultsToMemoryKHR";
    write_marker_to_memory: WithInfo = c"vkCmdWriteMarkerToMemoryAMD";
    copy_indirect: WithInfo = c"vkCmdCopyMemoryIndirectKHR";
    copy_indirect_nv: unsafe extern "system" fn(vk::CommandBuffer, u64, u32, u32) = c"vkCmdCopyMemoryIndirectNV";
    decompress: WithInfo = c"vkCmdDecompressMemoryEXT";
    decompress_nv: unsafe extern "system" fn(vk::CommandBuffer, u32, *const c_void) = c"vkCmdDecompressMemoryNV";
    decompress_indirect: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64, u32, u32) = c"vkCmdDecompressMemoryIndirectCountEXT";
    decompress_indirect_nv: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u32) = c"vkCmdDecompressMemoryIndirectCountNV";
    launch_cu: WithInfo = c"vkCmdCuLaunchKernelNVX";
    launch_cuda: WithInfo = c"vkCmdCudaLaunchKernelNV";
    dispatch_graph: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, *const c_void) = c"vkCmdDispatchGraphAMDX";
    dispatch_graph_indirect: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, *const c_void) = c"vkCmdDispatchGraphIndirectAMDX";
    dispatch_graph_count: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64) = c"vkCmdDispatchGraphIndirectCountAMDX";
    dispatch_data_graph: unsafe extern "system" fn(vk::CommandBuffer, u64, *const c_void) = c"vkCmdDispatchDataGraphARM";
    build_clusters: WithInfo = c"vkCmdBuildClusterAccelerationStructureIndirectNV";
    convert_matrices: unsafe extern "system" fn(vk::CommandBuffer, u32, *const c_void) = c"vkCmdConvertCooperativeVectorMatrixNV";

    bind_pipeline: unsafe extern "system" fn(vk::CommandBuffer, vk::PipelineBindPoint, u64) = c"vkCmdBindPipeline";
    set_stack_size: vk::PFN_vkCmdSetRayTracingPipelineStackSizeKHR = c"vkCmdSetRayTracingPipelineStackSizeKHR";
    trace: vk::PFN_vkCmdTraceRaysKHR = c"vkCmdTraceRaysKHR";
    trace_indirect: vk::PFN_vkCmdTraceRaysIndirectKHR = c"vkCmdTraceRaysIndirectKHR";
    trace_indirect2: vk::PFN_vkCmdTraceRaysIndirect2KHR = c"vkCmdTraceRaysIndirect2KHR";
    trace_nv: unsafe extern "system" fn(vk::CommandBuffer, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u32, u32, u32) = c"vkCmdTraceRaysNV";

    submit: Submit<vk::SubmitInfo<'static>> = c"vkQueueSubmit";
    submit2: Submit<vk::SubmitInfo2<'static>> = c"vkQueueSubmit2";
    submit2_khr: Submit<vk::SubmitInfo2<'static>> = c"vkQueueSubmit2KHR";
    bind_sparse: Submit<vk::BindSparseInfo<'static>> = c"vkQueueBindSparse";

    create_semaphore: Create<vk::SemaphoreCreateInfo<'static>> = c"vkCreateSemaphore";
    destroy_semaphore: Destroy = c"vkDestroySemaphore";
    import_semaphore_fd: vk::PFN_vkImportSemaphoreFdKHR = c"vkImportSemaphoreFdKHR";
    import_semaphore_win32: vk::PFN_vkImportSemaphoreWin32HandleKHR = c"vkImportSemaphoreWin32HandleKHR";
    signal: vk::PFN_vkSignalSemaphore = c"vkSignalSemaphore";
    signal_khr: vk::PFN_vkSignalSemaphore = c"vkSignalSemaphoreKHR";
    wait_semaphores: vk::PFN_vkWaitSemaphores = c"vkWaitSemaphores";
    wait_semaphores_khr: vk::PFN_vkWaitSemaphores = c"vkWaitSemaphoresKHR";
    semaphore_value: unsafe extern "system" fn(vk::Device, u64, *mut u64) -> vk::Result = c"vkGetSemaphoreCounterValue";
    semaphore_value_khr: unsafe extern "system" fn(vk::Device, u64, *mut u64) -> vk::Result = c"vkGetSemaphoreCounterValueKHR";
    destroy_fence: Destroy = c"vkDestroyFence";
    wait_fences: unsafe extern "system" fn(vk::Device, u32, *const u64, u32, u64) -> vk::Result = c"vkWaitForFences";
    fence_status: unsafe extern "system" fn(vk::Device, u64) -> vk::Result = c"vkGetFenceStatus";
    wait_queue: vk::PFN_vkQueueWaitIdle = c"vkQueueWaitIdle";
    wait_device: vk::PFN_vkDeviceWaitIdle = c"vkDeviceWaitIdle";
    event_status: unsafe extern "system" fn(vk::Device, u64) -> vk::Result = c"vkGetEventStatus";
    query_results: unsafe extern "system" fn(vk::Device, u64, u32, u32, usize, *mut c_void, u64, u32) -> vk::Result = c"vkGetQueryPoolResults";

    set_event: unsafe extern "system" fn(vk::Device, u64) -> vk::Result = c"vkSetEvent";
    reset_event: unsafe extern "system" fn(vk::Device, u64) -> vk::Result = c"vkResetEvent";
    destroy_event: Destroy = c"vkDestroyEvent";
    record_reset: unsafe extern "system" fn(vk::CommandBuffer, u64, u32) = c"vkCmdResetEvent";
    record_reset2: unsafe extern "system" fn(vk::CommandBuffer, u64, u64) = c"vkCmdResetEvent2";
    record_reset2_khr: unsafe extern "system" fn(vk::CommandBuffer, u64, u64) = c"vkCmdResetEvent2KHR";
    wait_events: unsafe extern "system" fn(vk::CommandBuffer, u32, *const u64, vk::PipelineStageFlags, u32, u32, *const c_void, u32, *const c_void, u32, *const c_void) = c"vkCmdWaitEvents";
    wait_events2: vk::PFN_vkCmdWaitEvents2 = c"vkCmdWaitEvents2";
    wait_events2_khr: vk::PFN_vkCmdWaitEvents2 = c"vkCmdWaitEvents2KHR";
});

// Device commands of an instance extension, which the loader asks the instance for.
commands!(LabelCommands {
    begin_label: vk::PFN_vkCmdBeginDebugUtilsLabelEXT = c"vkCmdBeginDebugUtilsLabelEXT";
    end_label: vk::PFN_vkCmdEndDebugUtilsLabelEXT = c"vkCmdEndDebugUtilsLabelEXT";
    begin_queue_label: vk::PFN_vkQueueBeginDebugUtilsLabelEXT = c"vkQueueBeginDebugUtilsLabelEXT";
    end_queue_label: vk::PFN_vkQueueEndDebugUtilsLabelEXT = c"vkQueueEndDebugUtilsLabelEXT";
});
