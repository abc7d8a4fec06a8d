//! Command pools, command buffers and descriptor sets. Nothing that is recorded is kept.

use crate::device::{Child, Device, Unread, creator, destroyer, no_op};
use crate::{commands, slice};
use ash::vk::{self, Handle};
use std::collections::BTreeMap;

/// By pool, each command buffer under its address.
pub type Pools = BTreeMap<u64, BTreeMap<usize, Box<Child>>>;

/// Commands on a command buffer or a queue that take any arguments and succeed.
macro_rules! child_no_ops {
    ($name:expr, $($command:literal)+) => {
        match $name {
            $($command => {
                extern "system" fn succeed(child: &Child) -> vk::Result {
                    child.device().leave(concat!("vk", $command), vk::Result::SUCCESS)
                }
                succeed as *const ()
            })+
            _ => std::ptr::null(),
        }
    };
}

pub fn command(name: &str) -> *const () {
    commands!(name.trim_end_matches("KHR"), {
        "CreateCommandPool" => creator!("vkCreateCommandPool"),
        "DestroyCommandPool" => destroy_pool,
        "ResetCommandPool" => no_op!("vkResetCommandPool"),
        "TrimCommandPool" => no_op!("vkTrimCommandPool"),
        "AllocateCommandBuffers" => allocate,
        "FreeCommandBuffers" => free,
        "CreateDescriptorPool" => creator!("vkCreateDescriptorPool"),
        "DestroyDescriptorPool" => destroyer!("vkDestroyDescriptorPool"),
        "AllocateDescriptorSets" => allocate_sets,
        "UpdateDescriptorSets" => no_op!("vkUpdateDescriptorSets"),
        "CreateQueryPool" => creator!("vkCreateQueryPool"),
        "DestroyQueryPool" => destroyer!("vkDestroyQueryPool"),
    })
}

pub fn core_command(name: &str) -> *const () {
    child_no_ops!(name.trim_end_matches("KHR"),
        "BeginCommandBuffer" "EndCommandBuffer" "ResetCommandBuffer" "CmdExecuteCommands"
        "CmdBindPipeline" "CmdBindDescriptorSets" "CmdPushConstants"
        "CmdDispatch" "CmdDispatchBase" "CmdDispatchIndirect" "CmdDraw" "CmdDrawIndexed"
        "CmdBeginRenderPass" "CmdBeginRenderPass2" "CmdBeginRendering"
        "CmdEndRenderPass" "CmdEndRenderPass2" "CmdEndRendering"
        "CmdUpdateBuffer" "CmdFillBuffer" "CmdCopyBuffer" "CmdCopyBuffer2"
        "CmdCopyImageToBuffer" "CmdCopyImageToBuffer2" "CmdCopyQueryPoolResults" "CmdResetQueryPool"
        "CmdPipelineBarrier" "CmdPipelineBarrier2" "CmdSetEvent" "CmdSetEvent2"
        "CmdResetEvent" "CmdResetEvent2" "CmdWaitEvents" "CmdWaitEvents2"
        "QueueWaitIdle" "QueueBindSparse")
}

pub fn extension_command(name: &str) -> *const () {
    child_no_ops!(name,
        "CmdBeginDebugUtilsLabelEXT" "CmdEndDebugUtilsLabelEXT" "CmdInsertDebugUtilsLabelEXT"
        "QueueBeginDebugUtilsLabelEXT" "QueueEndDebugUtilsLabelEXT"
        "CmdTraceRaysKHR" "CmdTraceRaysIndirectKHR" "CmdTraceRaysIndirect2KHR" "CmdTraceRaysNV"
        "CmdSetRayTracingPipelineStackSizeKHR"
        "CmdBuildAccelerationStructuresKHR" "CmdBuildAccelerationStructuresIndirectKHR"
        "CmdCopyAccelerationStructureKHR" "CmdCopyAccelerationStructureToMemoryKHR"
        "CmdCopyMemoryToAccelerationStructureKHR" "CmdWriteAccelerationStructuresPropertiesKHR"
        "CmdBuildAccelerationStructureNV" "CmdCopyAccelerationStructureNV")
}

extern "system" fn destroy_pool(device: &Device, pool: u64, _: Unread) {
    device.pools.lock().unwrap().remove(&pool);
    device.control.free_handle(pool);
    device.control.leave("vkDestroyCommandPool");
}

unsafe extern "system" fn allocate(
    device: &Device,
    info: &vk::CommandBufferAllocateInfo,
    out: *mut usize,
) -> vk::Result {
    let mut pools = device.pools.lock().unwrap();
    let pool = pools.entry(info.command_pool.as_raw()).or_default();
    for index in 0..info.command_buffer_count as usize {
        let buffer = Child::of(device);
        let address = std::ptr::from_ref(&*buffer).expose_provenance();
        pool.insert(address, buffer);
        // SAFETY: the application passes room for that many handles.
        unsafe { out.add(index).write(address) };
    }
    drop(pools);
    device.leave("vkAllocateCommandBuffers", vk::Result::SUCCESS)
}

unsafe extern "system" fn free(device: &Device, pool: u64, count: u32, buffers: *const usize) {
    if let Some(pool) = device.pools.lock().unwrap().get_mut(&pool) {
        // SAFETY: the array has that many elements.
        for address in unsafe { slice(buffers, count) } {
            pool.remove(address);
        }
    }
    device.control.leave("vkFreeCommandBuffers");
}

unsafe extern "system" fn allocate_sets(
    device: &Device,
    info: &vk::DescriptorSetAllocateInfo,
    out: *mut u64,
) -> vk::Result {
    for index in 0..info.descriptor_set_count as usize {
        // SAFETY: the application passes room for that many handles.
        unsafe { out.add(index).write(device.control.new_handle()) };
    }
    device.leave("vkAllocateDescriptorSets", vk::Result::SUCCESS)
}
