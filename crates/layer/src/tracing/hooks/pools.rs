//! The life of command buffers.

use std::ffi::c_void;

use ash::vk::{self, Handle};
use raylint_report::ObjectKind;

use super::{note, on_device, recorded};
use crate::commands::{Allocator, REFUSED};
use crate::raw;
use crate::state::DeviceState;
use crate::tracing::recorder::Recorder;

on_device! {
    allocate_command_buffers(info: *const vk::CommandBufferAllocateInfo, handles: *mut vk::CommandBuffer)
        -> vk::Result => |state, forward| {
        let result = forward();
        if result == vk::Result::SUCCESS {
            let handles = raw::slice(handles, (*info).command_buffer_count).unwrap_or_default();
            state.tracing.pools.allocate(&state, (*info).command_pool.as_raw(), handles);
        }
        result
    };
    free_command_buffers(pool: u64, count: u32, handles: *const vk::CommandBuffer) => |state, forward| {
        let freed = state.tracing.pools.free(pool, raw::slice(handles, count).unwrap_or_default());
        forget_names(&state, freed);
        forward()
    };
    reset_pool(pool: u64, flags: u32) -> vk::Result => |state, forward| {
        state.tracing.pools.reset(pool);
        forward()
    };
    destroy_pool(pool: u64, allocator: Allocator) => |state, forward| {
        forget_names(&state, state.tracing.pools.destroy(pool));
        forward()
    };
}

fn forget_names(state: &DeviceState, command_buffers: Vec<u64>) {
    for handle in command_buffers {
        state
            .objects
            .set_name(ObjectKind::CommandBuffer, handle, b"");
    }
}

pub unsafe extern "system" fn begin(
    command_buffer: vk::CommandBuffer,
    info: *const c_void,
) -> vk::Result {
    // SAFETY: the arguments are the application's.
    unsafe {
        note(command_buffer, |next| next.begin, Recorder::reset)
            .map_or(REFUSED, |next| next(command_buffer, info))
    }
}

pub unsafe extern "system" fn end(command_buffer: vk::CommandBuffer) -> vk::Result {
    // SAFETY: the argument is the application's.
    unsafe {
        note(command_buffer, |next| next.end, Recorder::finish)
            .map_or(REFUSED, |next| next(command_buffer))
    }
}

pub unsafe extern "system" fn reset(command_buffer: vk::CommandBuffer, flags: u32) -> vk::Result {
    // SAFETY: the arguments are the application's.
    unsafe {
        note(command_buffer, |next| next.reset, Recorder::reset)
            .map_or(REFUSED, |next| next(command_buffer, flags))
    }
}

recorded! {
    execute(count: u32, secondaries: *const vk::CommandBuffer) => |recorder| {
        for secondary in raw::slice(secondaries, count).unwrap_or_default() {
            recorder.execute(*secondary);
        }
        // What was bound is undefined now, or is what the secondaries left.
        recorder.draft().pipeline = None;
        if recorder.device.tracing.inherits_state {
            recorder.bind_compute(true);
            recorder.draft().stack_size = None;
        }
    };
}
