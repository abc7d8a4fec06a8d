//! The start and the end of a device.

use std::ffi::CStr;
use std::mem::transmute;

use ash::vk;
use raylint_core::creation::Checker;
use raylint_core::model::Device;
use raylint_core::registry::Extension;

use crate::commands::{Allocator, DeviceCommands};
use crate::creation::{self, Creation};
use crate::state::{DeviceState, InstanceState};
use crate::{device_model, dispatch, loader};

pub unsafe extern "system" fn create(
    physical_device: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo,
    allocator: *const vk::AllocationCallbacks,
    p_device: *mut vk::Device,
) -> vk::Result {
    // SAFETY: the loader has read all of `info` before us, and added its list of layers.
    unsafe {
        let next_layer =
            loader::take_next_layer((*info).p_next, vk::StructureType::LOADER_DEVICE_CREATE_INFO);
        let (Some(instance), Some(next_layer)) = (dispatch::instance(physical_device), next_layer)
        else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let next = (next_layer.get_instance_proc_addr)(instance.handle, c"vkCreateDevice".as_ptr());
        let Some(next) = transmute::<vk::PFN_vkVoidFunction, Option<vk::PFN_vkCreateDevice>>(next)
        else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let result = next(physical_device, info, allocator, p_device);
        if result != vk::Result::SUCCESS {
            return result;
        }

        let (handle, next_get_proc_addr): (_, vk::PFN_vkGetDeviceProcAddr) =
            (*p_device, next_layer.other);
        let checker = instance
            .guarded("vkCreateDevice", || {
                checker(&instance, physical_device, &*info)
            })
            .flatten();
        log::info!(
            "new device, {}",
            if checker.is_some() {
                "checked"
            } else {
                "without ray tracing pipelines"
            }
        );
        let look_up = |name: &CStr| next_get_proc_addr(handle, name.as_ptr());
        let model = checker.as_ref().map(|checker| &checker.device);
        let next = DeviceCommands::load(|name| {
            (model.is_some() || name == c"vkDestroyDevice").then(|| look_up(name))?
        });
        dispatch::add_device(DeviceState {
            handle,
            next_get_proc_addr,
            next,
            creation: Creation::new(model, look_up),
            checker: checker.unwrap_or_else(|| {
                Checker::new(
                    Device::new(instance.version, []),
                    creation::unchecked(),
                    &[],
                )
            }),
            instance,
            objects: Default::default(),
            beside_wrapping_layer: Default::default(),
        });
        result
    }
}

/// `None` for a device that cannot create ray tracing pipelines.
///
/// # Safety
/// The arguments are those of a `vkCreateDevice` that succeeded.
unsafe fn checker(
    instance: &InstanceState,
    physical_device: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo,
) -> Option<Checker> {
    let reporter = instance.reporter.as_ref()?;
    // SAFETY: by this function's contract.
    let device = unsafe {
        device_model::extensions(
            info.pp_enabled_extension_names,
            info.enabled_extension_count,
        )
        .flatten()
        .find(|extension| {
            matches!(
                extension,
                Extension::KHR_ray_tracing_pipeline | Extension::NV_ray_tracing
            )
        })?;
        device_model::device(instance, physical_device, info)
    };
    log::debug!("{device:?}");
    let options = creation::options(reporter.settings());
    Some(Checker::new(device, options, reporter.profiles()))
}

pub unsafe extern "system" fn destroy(device: vk::Device, allocator: Allocator) {
    if let Some(next) = dispatch::remove_device(device).and_then(|state| state.next.destroy_device)
    {
        // SAFETY: the arguments are the application's.
        unsafe { next(device, allocator) };
    }
}
