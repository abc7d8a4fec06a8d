//! Events, through which submitted work can wait for the host.

use std::ffi::c_void;

use ash::vk::{self, Handle};

use super::{on_device, recorded};
use crate::commands::Allocator;
use crate::raw;
use crate::state::DeviceState;
use crate::tracing::submit::{self, Event};

on_device! {
    set_event(event: u64) -> vk::Result => |state, forward| {
        state.instance.guarded("vkSetEvent", || submit::set_event(&state, event));
        forward()
    };
    reset_event(event: u64) -> vk::Result => |state, forward| {
        change(&state, event, Event::Unset);
        forward()
    };
    destroy_event(event: u64, allocator: Allocator) => |state, forward| {
        state.tracing.ledger.lock().order.forget_event(event);
        forward()
    };
}

fn change(state: &DeviceState, event: u64, to: Event) {
    state.tracing.ledger.lock().order.change_event(event, to);
}

recorded! {
    record_reset(event: u64, stages: u32) => |recorder| change(&recorder.device, event, Event::Unsure);
    record_reset2 | record_reset2_khr(event: u64, stages: u64)
        => |recorder| change(&recorder.device, event, Event::Unsure);
    wait_events(
        count: u32, events: *const u64, before: vk::PipelineStageFlags, after: u32,
        memory_count: u32, memory: *const c_void, buffer_count: u32, buffers: *const c_void,
        image_count: u32, images: *const c_void,
    ) => |recorder| if before.contains(vk::PipelineStageFlags::HOST) {
        recorder.draft().recording.host_events.extend(raw::slice(events, count).unwrap_or_default());
    };
    wait_events2 | wait_events2_khr(count: u32, events: *const vk::Event, infos: *const vk::DependencyInfo)
        => |recorder| {
        let events = raw::slice(events, count).unwrap_or_default().iter();
        for (event, info) in events.zip(raw::slice(infos, count).unwrap_or_default()) {
            if may_follow_host(info) {
                recorder.draft().recording.host_events.push(event.as_raw());
            }
        }
    };
}

/// Without any barrier, nothing says who sets the event.
///
/// # Safety
/// The info is the application's.
unsafe fn may_follow_host(info: &vk::DependencyInfo) -> bool {
    // SAFETY: by this function's contract.
    let (memory, buffers, images) = unsafe {
        (
            raw::slice(info.p_memory_barriers, info.memory_barrier_count).unwrap_or_default(),
            raw::slice(
                info.p_buffer_memory_barriers,
                info.buffer_memory_barrier_count,
            )
            .unwrap_or_default(),
            raw::slice(
                info.p_image_memory_barriers,
                info.image_memory_barrier_count,
            )
            .unwrap_or_default(),
        )
    };
    let stages = (memory.iter().map(|it| it.src_stage_mask))
        .chain(buffers.iter().map(|it| it.src_stage_mask))
        .chain(images.iter().map(|it| it.src_stage_mask));
    stages
        .reduce(|all, it| all | it)
        .is_none_or(|all| all.contains(vk::PipelineStageFlags2::HOST))
}
