//! The application's callbacks and its names for objects.

use std::ffi::c_char;

use ash::vk;
use raylint_report::ObjectKind;

use crate::commands::REFUSED;
use crate::state::DeviceState;
use crate::{dispatch, raw};

/// The two hooks of one kind of callback.
macro_rules! callbacks {
    ($create:ident, $destroy:ident, $info:ty, $handle:ty, $add:ident, $remove:ident) => {
        pub unsafe extern "system" fn $create(
            instance: vk::Instance,
            info: *const $info,
            allocator: *const vk::AllocationCallbacks,
            handle: *mut $handle,
        ) -> vk::Result {
            // SAFETY: the arguments are the application's; its function lives as long as the handle.
            unsafe {
                let Some(state) = dispatch::instance(instance) else {
                    return REFUSED;
                };
                let next = state.next.$create;
                let result = next.map_or(REFUSED, |next| next(instance, info, allocator, handle));
                if let (vk::Result::SUCCESS, Some(reporter)) = (result, &state.reporter) {
                    reporter.$add(*handle, &*info);
                }
                result
            }
        }

        pub unsafe extern "system" fn $destroy(
            instance: vk::Instance,
            handle: $handle,
            allocator: *const vk::AllocationCallbacks,
        ) {
            // SAFETY: the arguments are the application's.
            unsafe {
                let Some(state) = dispatch::instance(instance) else {
                    return;
                };
                if let Some(reporter) = &state.reporter {
                    reporter.$remove(handle);
                }
                if let Some(next) = state.next.$destroy {
                    next(instance, handle, allocator);
                }
            }
        }
    };
}

callbacks!(
    create_messenger,
    destroy_messenger,
    vk::DebugUtilsMessengerCreateInfoEXT,
    vk::DebugUtilsMessengerEXT,
    add_messenger,
    remove_messenger
);
callbacks!(
    create_callback,
    destroy_callback,
    vk::DebugReportCallbackCreateInfoEXT,
    vk::DebugReportCallbackEXT,
    add_report_callback,
    remove_report_callback
);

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
    let Some(state) = dispatch::device(device) else {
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
        let next = state.next.set_marker_name;
        next.map_or(REFUSED, |next| next(device, info))
    }
}

/// # Safety
/// The name is null or a string.
unsafe fn remember(state: &DeviceState, object_type: i32, handle: u64, name: *const c_char) {
    if let Some(kind) = ObjectKind::from_object_type(object_type) {
        // SAFETY: by this function's contract.
        state.set_name(
            kind,
            handle,
            unsafe { raw::string(name) }.unwrap_or_default(),
        );
    }
}
