//! The application's callbacks and its names for objects.

use std::ffi::c_char;

use ash::vk;
use raylint_report::ObjectKind;

use super::{REFUSED, find};
use crate::state::DeviceState;
use crate::{dispatch, raw};

pub unsafe extern "system" fn create_messenger(
    instance: vk::Instance,
    info: *const vk::DebugUtilsMessengerCreateInfoEXT,
    allocator: *const vk::AllocationCallbacks,
    messenger: *mut vk::DebugUtilsMessengerEXT,
) -> vk::Result {
    // SAFETY: the arguments are the application's; its callback lives as long as the messenger.
    unsafe {
        let Some(state) = dispatch::instance(instance) else {
            return REFUSED;
        };
        let result = state
            .next
            .create_messenger
            .map_or(REFUSED, |next| next(instance, info, allocator, messenger));
        if let (vk::Result::SUCCESS, Some(reporter)) = (result, &state.reporter) {
            reporter.add_messenger(*messenger, &*info);
        }
        result
    }
}

pub unsafe extern "system" fn destroy_messenger(
    instance: vk::Instance,
    messenger: vk::DebugUtilsMessengerEXT,
    allocator: *const vk::AllocationCallbacks,
) {
    // SAFETY: the arguments are the application's.
    unsafe {
        let Some(state) = dispatch::instance(instance) else {
            return;
        };
        if let Some(reporter) = &state.reporter {
            reporter.remove_messenger(messenger);
        }
        if let Some(next) = state.next.destroy_messenger {
            next(instance, messenger, allocator);
        }
    }
}

pub unsafe extern "system" fn create_callback(
    instance: vk::Instance,
    info: *const vk::DebugReportCallbackCreateInfoEXT,
    allocator: *const vk::AllocationCallbacks,
    callback: *mut vk::DebugReportCallbackEXT,
) -> vk::Result {
    // SAFETY: the arguments are the application's; its function lives as long as the callback.
    unsafe {
        let Some(state) = dispatch::instance(instance) else {
            return REFUSED;
        };
        let result = state
            .next
            .create_callback
            .map_or(REFUSED, |next| next(instance, info, allocator, callback));
        if let (vk::Result::SUCCESS, Some(reporter)) = (result, &state.reporter) {
            reporter.add_report_callback(*callback, &*info);
        }
        result
    }
}

pub unsafe extern "system" fn destroy_callback(
    instance: vk::Instance,
    callback: vk::DebugReportCallbackEXT,
    allocator: *const vk::AllocationCallbacks,
) {
    // SAFETY: the arguments are the application's.
    unsafe {
        let Some(state) = dispatch::instance(instance) else {
            return;
        };
        if let Some(reporter) = &state.reporter {
            reporter.remove_report_callback(callback);
        }
        if let Some(next) = state.next.destroy_callback {
            next(instance, callback, allocator);
        }
    }
}

pub unsafe extern "system" fn set_name(
    device: vk::Device,
    info: *const vk::DebugUtilsObjectNameInfoEXT,
) -> vk::Result {
    let Some(state) = dispatch::device(device) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        if let Some(info) = raw::reference(info) {
            remember(
                &state,
                info.object_type.as_raw(),
                info.object_handle,
                info.p_object_name,
            );
        }
        let next = state.instance.next.set_name.or(state.next.set_name);
        next.map_or(vk::Result::SUCCESS, |next| next(device, info))
    }
}

pub unsafe extern "system" fn set_marker_name(
    device: vk::Device,
    info: *const vk::DebugMarkerObjectNameInfoEXT,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.set_marker_name) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        if let Some(info) = raw::reference(info) {
            // The two enums of object types number the core types alike.
            remember(
                &state,
                info.object_type.as_raw(),
                info.object,
                info.p_object_name,
            );
        }
        next(device, info)
    }
}

/// # Safety
/// The name is null or a string.
unsafe fn remember(state: &DeviceState, object_type: i32, handle: u64, name: *const c_char) {
    if let Some(kind) = ObjectKind::from_object_type(object_type) {
        // SAFETY: by this function's contract.
        state.objects.set_name(
            kind,
            handle,
            unsafe { raw::string(name) }.unwrap_or_default(),
        );
    }
}
