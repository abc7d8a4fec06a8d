//! The start and the end of a device.

use std::ffi::CStr;
use std::mem::transmute;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk;
use raylint_core::creation::Checker;
use raylint_core::model::Device;
use raylint_core::registry::Extension;

use crate::commands::{Allocator, DeviceCommands};
use crate::creation::{self, Creation};
use crate::state::{DeviceState, InstanceState};
use crate::tracing::{self, Tracing};
use crate::{chain, device_model, dispatch, loader};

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
        let setup =
            model.and_then(|model| tracing_setup(&instance, physical_device, &*info, model));
        instance
            .last_device_is_traced
            .store(setup.is_some(), Relaxed);
        dispatch::add_device(DeviceState {
            handle,
            next_get_proc_addr,
            next,
            creation: Creation::new(model, look_up),
            tracing: Tracing::new(handle, setup, look_up),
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
    let checker = Checker::new(device, options, reporter.profiles());
    Some(checker.remembering(reporter.settings().check_shaders_caching))
}

/// `None` if traces are not checked.
///
/// # Safety
/// The arguments are those of a `vkCreateDevice` that succeeded.
unsafe fn tracing_setup<'a>(
    instance: &InstanceState,
    physical_device: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo,
    model: &'a Device,
) -> Option<tracing::Setup<'a>> {
    let settings = Some(instance.reporter.as_ref()?.settings()).filter(|it| it.check_traces)?;
    let group_type = vk::StructureType::DEVICE_GROUP_DEVICE_CREATE_INFO.as_raw();
    let mut memory = vk::PhysicalDeviceMemoryProperties::default();
    // SAFETY: by this function's contract.
    let group = unsafe {
        instance.next.memory_properties?(physical_device, &mut memory);
        chain::find::<vk::DeviceGroupDeviceCreateInfo>(info.p_next, group_type)
    };
    Some(tracing::Setup {
        model,
        memory,
        is_device_group: group.is_some_and(|it| it.physical_device_count > 1),
        prints_tables: settings.print_tables,
    })
}

pub unsafe extern "system" fn destroy(device: vk::Device, allocator: Allocator) {
    let state = dispatch::remove_device(device).inspect(|state| state.tracing.end());
    if let Some(next) = state.and_then(|state| state.next.destroy_device) {
        // SAFETY: the arguments are the application's.
        unsafe { next(device, allocator) };
    }
}
