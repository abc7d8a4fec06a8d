//! The start and the end of an instance.

use std::mem::transmute;

use ash::vk;
use raylint_core::registry::Version;

use crate::commands::InstanceCommands;
use crate::reporting::Reporter;
use crate::state::{InstanceState, catch_panic};
use crate::tracing::LabelCommands;
use crate::{device_model, dispatch, loader, raw};

pub unsafe extern "system" fn create(
    info: *const vk::InstanceCreateInfo,
    allocator: *const vk::AllocationCallbacks,
    p_instance: *mut vk::Instance,
) -> vk::Result {
    // SAFETY: the loader has read all of `info` before us, and added its list of layers.
    unsafe {
        let Some(next_layer) = loader::take_next_layer(
            (*info).p_next,
            vk::StructureType::LOADER_INSTANCE_CREATE_INFO,
        ) else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let look_up = next_layer.get_instance_proc_addr;
        let next = look_up(vk::Instance::null(), c"vkCreateInstance".as_ptr());
        let Some(next) =
            transmute::<vk::PFN_vkVoidFunction, Option<vk::PFN_vkCreateInstance>>(next)
        else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let result = next(info, allocator, p_instance);
        if result != vk::Result::SUCCESS {
            return result;
        }

        let (info, handle) = (&*info, *p_instance);
        let version =
            Version::unpack(raw::reference(info.p_application_info).map_or(0, |it| it.api_version));
        log::info!("new instance for {version}");
        dispatch::add_instance(InstanceState {
            handle,
            next_layer,
            next: InstanceCommands::load(|name| look_up(handle, name.as_ptr())),
            labels: LabelCommands::load(|name| look_up(handle, name.as_ptr())),
            last_device_is_traced: Default::default(),
            version,
            extensions: device_model::extensions(
                info.pp_enabled_extension_names,
                info.enabled_extension_count,
            )
            .flatten()
            .collect(),
            reporter: catch_panic(|| Reporter::new(info)).ok(),
        });
        result
    }
}

pub unsafe extern "system" fn destroy(
    instance: vk::Instance,
    allocator: *const vk::AllocationCallbacks,
) {
    // SAFETY: the instance is null or live, and the arguments are the application's.
    unsafe {
        if let Some(next) =
            dispatch::remove_instance(instance).and_then(|state| state.next.destroy_instance)
        {
            next(instance, allocator);
        }
    }
}
