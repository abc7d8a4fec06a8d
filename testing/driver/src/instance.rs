//! Instances, each with one physical device.

use crate::{Control, LOADER_MAGIC, commands, enumerate};
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

#[repr(C)]
struct Instance {
    loader_data: usize,
    physical_device: PhysicalDevice,
}

#[repr(C)]
struct PhysicalDevice {
    loader_data: usize,
    control: Arc<Control>,
}

pub unsafe fn control<'a>(handle: vk::PhysicalDevice) -> &'a Arc<Control> {
    // SAFETY: the handle came from `enumerate_physical_devices`.
    unsafe { &(*(handle.as_raw() as *const PhysicalDevice)).control }
}

pub fn command(name: &str) -> *const () {
    commands!(name, {
        "CreateInstance" => create_instance,
        "DestroyInstance" => destroy_instance,
        "EnumerateInstanceVersion" => enumerate_version,
        "EnumerateInstanceExtensionProperties" => enumerate_extensions,
        "EnumeratePhysicalDevices" => enumerate_physical_devices,
    })
}

pub fn extension_properties(names: &[&str]) -> Vec<vk::ExtensionProperties> {
    let describe = |name: &&str| {
        // New enough for any rule that depends on an extension's revision.
        let mut properties = vk::ExtensionProperties::default().spec_version(100);
        write_text(&mut properties.extension_name, name);
        properties
    };
    names.iter().map(describe).collect()
}

pub fn write_text(field: &mut [c_char], text: &str) {
    for (slot, byte) in field.iter_mut().zip(text.bytes()) {
        *slot = byte as c_char;
    }
}

unsafe extern "system" fn create_instance(
    info: &vk::InstanceCreateInfo,
    _: *const c_void,
    out: *mut vk::Instance,
) -> vk::Result {
    // SAFETY: the application info and its engine name are null or valid.
    let control = unsafe {
        let application = info.p_application_info.as_ref();
        application
            .filter(|application| !application.p_engine_name.is_null())
            .and_then(|found| Control::from_engine_name(CStr::from_ptr(found.p_engine_name)))
    };
    let instance = Box::new(Instance {
        loader_data: LOADER_MAGIC,
        physical_device: PhysicalDevice {
            loader_data: LOADER_MAGIC,
            control: control.unwrap_or_default(),
        },
    });
    // SAFETY: the loader passes room for the handle.
    unsafe { out.write(vk::Instance::from_raw(Box::into_raw(instance) as u64)) };
    vk::Result::SUCCESS
}

unsafe extern "system" fn destroy_instance(instance: Option<Box<Instance>>, _: *const c_void) {
    drop(instance);
}

unsafe extern "system" fn enumerate_version(out: *mut u32) -> vk::Result {
    // SAFETY: the loader passes room for the version.
    unsafe { out.write(vk::make_api_version(0, 1, 4, 0)) };
    vk::Result::SUCCESS
}

unsafe extern "system" fn enumerate_extensions(
    _: *const c_char,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    let names = [
        "VK_KHR_get_physical_device_properties2",
        "VK_EXT_validation_features",
    ];
    // SAFETY: the caller's own arguments.
    unsafe { enumerate(&extension_properties(&names), count, out) }
}

unsafe extern "system" fn enumerate_physical_devices(
    instance: *mut Instance,
    count: *mut u32,
    out: *mut *mut PhysicalDevice,
) -> vk::Result {
    // SAFETY: the instance is alive, and the rest are the caller's own arguments.
    unsafe { enumerate(&[&raw mut (*instance).physical_device], count, out) }
}
