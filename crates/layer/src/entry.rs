//! The function that the loader starts with, and the look-ups that it hands to the loader.

use std::ffi::{CStr, c_char};
use std::mem::transmute;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk;

use crate::dispatch;
use crate::hooks::{self, device, instance, tool};
use crate::loader::{INTERFACE_VERSION, Negotiation};
use crate::tracing::LABEL_HOOKS;

/// # Safety
/// Only the Vulkan loader calls this.
#[unsafe(export_name = "vkNegotiateLoaderLayerInterfaceVersion")]
unsafe extern "system" fn negotiate(negotiation: *mut Negotiation) -> vk::Result {
    // SAFETY: the loader passes its structure for us to fill in.
    let Some(negotiation) =
        unsafe { negotiation.as_mut() }.filter(|it| it.version >= INTERFACE_VERSION)
    else {
        return vk::Result::ERROR_INITIALIZATION_FAILED;
    };
    // It fails only when the layer is loaded a second time, and then the logger is there.
    _ = env_logger::try_init_from_env(env_logger::Env::new().filter_or("RAYLINT_LOG", "off"));
    negotiation.version = INTERFACE_VERSION;
    negotiation.get_instance_proc_addr = Some(get_instance_proc_addr);
    negotiation.get_device_proc_addr = Some(get_device_proc_addr);
    negotiation.get_physical_device_proc_addr = Some(get_physical_device_proc_addr);
    vk::Result::SUCCESS
}

pub unsafe extern "system" fn get_instance_proc_addr(
    instance: vk::Instance,
    p_name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a string, and the instance is null or live.
    unsafe {
        let name = CStr::from_ptr(p_name.as_ref()?);
        own_hook(name).or_else(|| {
            let state = dispatch::instance(instance)?;
            state
                .next
                .hook(&hooks::OF_INSTANCE, name)
                .or_else(|| {
                    let is_traced = state.last_device_is_traced.load(Relaxed);
                    state.labels.hook(&LABEL_HOOKS, name).filter(|_| is_traced)
                })
                .or_else(|| (state.next_layer.get_instance_proc_addr)(instance, p_name))
        })
    }
}

unsafe extern "system" fn get_physical_device_proc_addr(
    instance: vk::Instance,
    p_name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a string, and the instance is live.
    unsafe {
        let name = CStr::from_ptr(p_name.as_ref()?);
        if name
            .to_bytes()
            .starts_with(b"vkGetPhysicalDeviceToolProperties")
        {
            return own_hook(name);
        }
        dispatch::instance(instance)?.next_layer.other?(instance, p_name)
    }
}

pub unsafe extern "system" fn get_device_proc_addr(
    device: vk::Device,
    p_name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a string, and a device that we know is live.
    unsafe {
        let name = CStr::from_ptr(p_name.as_ref()?);
        if name == c"vkGetDeviceProcAddr" {
            return own_hook(name);
        }
        let state = dispatch::device(device)?;
        state
            .next
            .hook(&hooks::OF_DEVICE, name)
            .or_else(|| state.creation.hook(name))
            .or_else(|| state.tracing.hook(name))
            .or_else(|| {
                (state.instance.labels.hook(&LABEL_HOOKS, name)).filter(|_| state.tracing.is_on)
            })
            .or_else(|| (state.next_get_proc_addr)(device, p_name))
    }
}

/// The hooks that exist whether or not the next layer has the command.
fn own_hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    let hook = match name.to_bytes() {
        b"vkGetInstanceProcAddr" => get_instance_proc_addr as *const (),
        b"vkGetDeviceProcAddr" => get_device_proc_addr as *const (),
        b"vkCreateInstance" => instance::create as *const (),
        b"vkCreateDevice" => device::create as *const (),
        b"vkGetPhysicalDeviceToolProperties" => tool::list as *const (),
        b"vkGetPhysicalDeviceToolPropertiesEXT" => tool::list_ext as *const (),
        _ => return None,
    };
    // SAFETY: the caller casts it back to the type that goes with the name.
    Some(unsafe { transmute::<*const (), unsafe extern "system" fn()>(hook) })
}
