//! Semaphores and fences, and every way in which the host can see that work is complete.
//!
//! What a wait will prove is taken before it is forwarded: afterwards, another thread may already
//! have given the fence or the queue new work.

use std::ffi::c_void;

use ash::vk::{self, Handle};
use smallvec::SmallVec;

use super::{find_owner, on_device};
use crate::commands::{Allocator, REFUSED};
use crate::state::DeviceState;
use crate::tracing::progress::Clock;
use crate::tracing::submit;
use crate::{chain, raw};

on_device! {
    create_semaphore(info: *const vk::SemaphoreCreateInfo<'static>, allocator: Allocator, handle: *mut u64)
        -> vk::Result => |state, forward| {
        let result = forward();
        if result == vk::Result::SUCCESS {
            let s_type = vk::StructureType::SEMAPHORE_TYPE_CREATE_INFO.as_raw();
            let kind = chain::find::<vk::SemaphoreTypeCreateInfo>((*info).p_next, s_type);
            let timeline = kind.filter(|it| it.semaphore_type == vk::SemaphoreType::TIMELINE);
            let order = &mut state.tracing.ledger.lock().order;
            order.add_semaphore(handle.read_unaligned(), timeline.map(|it| it.initial_value));
        }
        result
    };
    destroy_semaphore(handle: u64, allocator: Allocator) => |state, forward| {
        state.tracing.ledger.lock().order.forget_semaphore(handle);
        forward()
    };
    import_semaphore_fd(info: *const vk::ImportSemaphoreFdInfoKHR) -> vk::Result => |state, forward| {
        import(&state, raw::reference(info).map(|it| it.semaphore));
        forward()
    };
    import_semaphore_win32(info: *const vk::ImportSemaphoreWin32HandleInfoKHR)
        -> vk::Result => |state, forward| {
        import(&state, raw::reference(info).map(|it| it.semaphore));
        forward()
    };
    signal | signal_khr(info: *const vk::SemaphoreSignalInfo) -> vk::Result => |state, forward| {
        if let Some(info) = raw::reference(info) {
            let signal = || submit::signal(&state, info.semaphore.as_raw(), info.value);
            state.instance.guarded("vkSignalSemaphore", signal);
        }
        forward()
    };
    wait_semaphores | wait_semaphores_khr(info: *const vk::SemaphoreWaitInfo, timeout: u64)
        -> vk::Result => |state, forward| {
        let values = raw::reference(info).and_then(|info| awaited_values(info));
        observed(&state, forward(), Clock::default(), &values.unwrap_or_default())
    };
    semaphore_value | semaphore_value_khr(semaphore: u64, value: *mut u64)
        -> vk::Result => |state, forward| match forward() {
        result @ vk::Result::SUCCESS => observed(&state, result, Clock::default(), &[(semaphore, *value)]),
        failure => failure,
    };

    destroy_fence(handle: u64, allocator: Allocator) => |state, forward| {
        state.tracing.ledger.lock().order.forget_fence(handle);
        forward()
    };
    wait_fences(count: u32, fences: *const u64, for_all: u32, timeout: u64)
        -> vk::Result => |state, forward| {
        let fences = raw::slice(fences, count).filter(|_| for_all != vk::FALSE || count == 1);
        let clock = state.tracing.ledger.lock().order.fence_clock(fences.unwrap_or_default());
        observed(&state, forward(), clock, &[])
    };
    fence_status(fence: u64) -> vk::Result => |state, forward| {
        let clock = state.tracing.ledger.lock().order.fence_clock(&[fence]);
        observed(&state, forward(), clock, &[])
    };
    wait_device() -> vk::Result => |state, forward| {
        let clock = state.tracing.ledger.lock().progress.submitted.clone();
        observed(&state, forward(), clock, &[])
    };

    // These show that some work is done, but not which.
    event_status(event: u64) -> vk::Result => |state, forward| glimpsed(&state, forward());
    query_results(pool: u64, first: u32, count: u32, size: usize, data: *mut c_void, stride: u64, flags: u32)
        -> vk::Result => |state, forward| glimpsed(&state, forward());
}

pub unsafe extern "system" fn wait_queue(queue: vk::Queue) -> vk::Result {
    // SAFETY: the queue is the application's.
    unsafe {
        let Some((state, next)) = find_owner(queue, |next| next.wait_queue) else {
            return REFUSED;
        };
        let clock = state
            .tracing
            .ledger
            .lock()
            .order
            .queue_clock(queue.as_raw());
        observed(&state, next(queue), clock, &[])
    }
}

fn import(state: &DeviceState, semaphore: Option<vk::Semaphore>) {
    let handle = semaphore.unwrap_or_default().as_raw();
    state.tracing.ledger.lock().order.import_semaphore(handle);
}

/// The semaphores and values that are sure once the wait has succeeded.
///
/// # Safety
/// The info is the application's.
unsafe fn awaited_values(info: &vk::SemaphoreWaitInfo) -> Option<SmallVec<[(u64, u64); 2]>> {
    let count = info.semaphore_count;
    // SAFETY: by this function's contract.
    let (semaphores, values) = unsafe {
        (
            raw::slice(info.p_semaphores, count)?,
            raw::slice(info.p_values, count)?,
        )
    };
    let pairs = semaphores
        .iter()
        .map(|it| it.as_raw())
        .zip(values.iter().copied());
    (count == 1 || !info.flags.contains(vk::SemaphoreWaitFlags::ANY)).then(|| pairs.collect())
}

fn observed(
    state: &DeviceState,
    result: vk::Result,
    clock: Clock,
    values: &[(u64, u64)],
) -> vk::Result {
    if result == vk::Result::SUCCESS {
        state
            .instance
            .guarded("", || submit::observe(state, clock, values));
    }
    result
}

fn glimpsed(state: &DeviceState, result: vk::Result) -> vk::Result {
    state.tracing.ledger.lock().progress.glimpse();
    result
}
