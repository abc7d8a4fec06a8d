//! Deferred operations, and every way in which a thread can see one complete.

use std::ffi::c_void;
use std::sync::Arc;

use ash::vk;
use raylint_core::creation::queries::{self, OperationEnd};
use raylint_core::model::Dialect;
use raylint_report::rule;

use super::{find, find_or_report};
use crate::commands::{Allocator, REFUSED};
use crate::creation::implicit::{self, Walk};
use crate::creation::pending::Batch;
use crate::raw::OutHandles;
use crate::state::{DeviceState, Operation};
use crate::tracing::host;

/// Returns whether the call must fail.
fn walk(state: &DeviceState, command: &'static str, walk: impl FnOnce(&mut Walk)) -> bool {
    state.check(command, Dialect::Khr, |findings| {
        _ = Walk::run(state, findings, walk)
    })
}

pub unsafe extern "system" fn create(
    device: vk::Device,
    allocator: Allocator,
    handle: *mut u64,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.create_operation) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        let result = next(device, allocator, handle);
        if result == vk::Result::SUCCESS {
            let operation = Operation {
                has_allocator: !allocator.is_null(),
            };
            state
                .objects
                .operations
                .insert(handle.read_unaligned(), Some(Arc::new(operation)));
        }
        result
    }
}

pub unsafe extern "system" fn destroy(device: vk::Device, handle: u64, allocator: Allocator) {
    const COMMAND: &str = "vkDestroyDeferredOperationKHR";
    let unknown = rule!("VUID-vkDestroyDeferredOperationKHR-device-parameter");
    let Some((state, next)) =
        find_or_report(device, |next| next.destroy_operation, COMMAND, unknown)
    else {
        return;
    };
    let must_fail = state.check(COMMAND, Dialect::Khr, |findings| {
        // SAFETY: the arguments are the application's.
        Walk::run(&state, findings, |walk| unsafe {
            implicit::destroy_deferred_operation_khr(walk, handle, allocator)
        });
        if let Some(operation) = state.objects.operations.get(handle).get() {
            let end = OperationEnd {
                handle,
                is_busy: state.is_busy(handle),
                created_with_allocator: operation.has_allocator,
                destroyed_with_allocator: !allocator.is_null(),
            };
            queries::check_operation_end(&end, findings);
        }
    });
    if !must_fail {
        if state.objects.operations.is_sole_owner(handle) {
            state.creation.pending.forget(handle);
        }
        state.objects.operations.remove(handle);
        // SAFETY: the arguments are the application's.
        unsafe { next(device, handle, allocator) };
    }
}

pub unsafe extern "system" fn join(device: vk::Device, operation: u64) -> vk::Result {
    const COMMAND: &str = "vkDeferredOperationJoinKHR";
    let unknown = rule!("VUID-vkDeferredOperationJoinKHR-device-parameter");
    let Some((state, next)) = find_or_report(device, |next| next.join, COMMAND, unknown) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        if walk(&state, COMMAND, |walk| {
            implicit::deferred_operation_join_khr(walk, operation)
        }) {
            return REFUSED;
        }
        let pending = state.creation.pending.get(operation);
        let result = next(device, operation);
        match (result, pending) {
            (vk::Result::SUCCESS, Some(pending)) => state.settle(&pending),
            // Once all its threads are done, an application may rightly take the work for complete.
            (vk::Result::THREAD_DONE_KHR, Some(pending)) => _ = state.poll(operation, &pending),
            _ => {}
        }
        result
    }
}

pub unsafe extern "system" fn result(device: vk::Device, operation: u64) -> vk::Result {
    const COMMAND: &str = "vkGetDeferredOperationResultKHR";
    let unknown = rule!("VUID-vkGetDeferredOperationResultKHR-device-parameter");
    let Some((state, next)) =
        find_or_report(device, |next| next.operation_result, COMMAND, unknown)
    else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        if walk(&state, COMMAND, |walk| {
            implicit::get_deferred_operation_result_khr(walk, operation)
        }) {
            return REFUSED;
        }
        let pending = state.creation.pending.get(operation);
        let result = next(device, operation);
        if let Some(pending) = pending.filter(|_| result != vk::Result::NOT_READY) {
            state.settle(&pending);
        }
        result
    }
}

pub unsafe extern "system" fn max_concurrency(device: vk::Device, operation: u64) -> u32 {
    let Some((state, next)) = find(device, |next| next.max_concurrency) else {
        return 0;
    };
    let pending = state.creation.pending.get(operation);
    // SAFETY: the arguments are the application's.
    unsafe {
        let threads = next(device, operation);
        // A complete operation answers 0.
        if let (0, Some(pending)) = (threads, pending) {
            state.poll(operation, &pending);
        }
        threads
    }
}

/// A host command that makes no pipeline, but can keep an operation busy.
macro_rules! deferrable {
    ($($hook:ident($($parameter:ident: $type:ty),*) $(=> $fill:ident($($argument:ident),*))?;)*) => {$(
        pub unsafe extern "system" fn $hook(device: vk::Device, operation: u64, $($parameter: $type),*) -> vk::Result {
            let Some((state, next)) = find(device, |next| next.$hook) else { return REFUSED };
            let handles = OutHandles::new(std::ptr::null_mut(), 0);
            // SAFETY: the arguments are the application's, and there are no handles to read.
            unsafe {
                $(host::$fill(&state.tracing, $($argument),*);)?
                let result = next(device, operation, $($parameter),*);
                state.conclude(Batch::new(handles), operation, result);
                result
            }
        }
    )*};
}

deferrable! {
    build_structures(count: u32, infos: *const c_void, ranges: *const c_void) => build(count, infos);
    copy_structure(info: *const c_void) => copy(info);
    store_structure(info: *const c_void);
    load_structure(info: *const c_void) => load(info);
    build_micromaps(count: u32, infos: *const c_void);
    copy_micromap(info: *const c_void);
    store_micromap(info: *const c_void);
    load_micromap(info: *const c_void);
}
