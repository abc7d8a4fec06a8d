//! Objects that are only tracked. An object is known after the driver made it, and is forgotten
//! before the driver frees its handle.

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use ash::vk;
use raylint_core::model::Binary;
use raylint_core::registry::{Extension, vk_ext};
use raylint_spirv::Module;

use super::find;
use crate::commands::{Allocator, REFUSED};
use crate::creation::activity::Cache;
use crate::creation::lower;
use crate::raw::{self, OutHandles};
use crate::state::DeviceState;

/// A creating hook. `$model` is an unsafe function from the state, the create info and the handle
/// to the model.
macro_rules! create {
    ($hook:ident, $command:literal, $info:ty, $table:ident, $model:expr) => {
        pub unsafe extern "system" fn $hook(
            device: vk::Device,
            info: *const $info,
            allocator: Allocator,
            handle: *mut u64,
        ) -> vk::Result {
            let Some((state, next)) = find(device, |next| next.$hook) else {
                return REFUSED;
            };
            // SAFETY: the arguments are the application's, and the driver has accepted them.
            unsafe {
                let result = next(device, info, allocator, handle);
                if result == vk::Result::SUCCESS {
                    let handle = handle.read_unaligned();
                    let model = state
                        .instance
                        .guarded($command, || $model(&state, raw::reference(info)?, handle));
                    state.objects.$table.insert(handle, model.flatten());
                }
                result
            }
        }
    };
}

/// A destroying hook. `$forget` takes the state and the handle.
macro_rules! destroy {
    ($hook:ident, $table:ident) => {
        destroy!($hook => |state: &DeviceState, handle| state.objects.$table.remove(handle));
    };
    ($hook:ident => $forget:expr) => {
        pub unsafe extern "system" fn $hook(device: vk::Device, handle: u64, allocator: Allocator) {
            if let Some((state, next)) = find(device, |next| next.$hook) {
                state.instance.guarded("", || $forget(&state, handle));
                // SAFETY: the arguments are the application's.
                unsafe { next(device, handle, allocator) };
            }
        }
    };
}

create!(
    create_module,
    "vkCreateShaderModule",
    vk_ext::ShaderModuleCreateInfo,
    modules,
    module
);
create!(
    create_set_layout,
    "vkCreateDescriptorSetLayout",
    vk::DescriptorSetLayoutCreateInfo<'static>,
    set_layouts,
    |_, info, _| lower::set_layout(info).map(Arc::new)
);
create!(
    create_layout,
    "vkCreatePipelineLayout",
    vk::PipelineLayoutCreateInfo<'static>,
    layouts,
    |state: &DeviceState, info, _| lower::layout(&state.objects, info).map(Arc::new)
);
create!(
    create_cache,
    "vkCreatePipelineCache",
    vk::PipelineCacheCreateInfo<'static>,
    caches,
    cache
);
create!(
    create_validation_cache,
    "vkCreateValidationCacheEXT",
    c_void,
    validation_caches,
    |_, _, _| None
);

destroy!(destroy_module => forget_module);
destroy!(destroy_set_layout, set_layouts);
destroy!(destroy_layout, layouts);
destroy!(destroy_cache, caches);
destroy!(destroy_validation_cache, validation_caches);
destroy!(destroy_binary, binaries);
destroy!(destroy_pipeline => forget_pipeline);
destroy!(destroy_sampler => forget_sampler);

/// # Safety
/// The info is the application's.
#[inline]
unsafe fn module(
    state: &DeviceState,
    info: &vk_ext::ShaderModuleCreateInfo,
    handle: u64,
) -> Option<Arc<Module>> {
    // SAFETY: by this function's contract.
    unsafe {
        if state.tracing.is_on {
            state.tracing.address_writers.add_module(handle, info);
        }
        lower::code_to_check(state, info).map(Module::load)
    }
}

#[inline]
fn forget_module(state: &DeviceState, handle: u64) {
    state.objects.modules.remove(handle);
    (state.tracing.address_writers.compute_modules)
        .remove_unless(handle, || state.objects.modules.contains(handle));
}

fn cache(_: &DeviceState, info: &vk::PipelineCacheCreateInfo, _: u64) -> Option<Arc<Cache>> {
    info.flags
        .contains(vk::PipelineCacheCreateFlags::EXTERNALLY_SYNCHRONIZED)
        .then(Arc::default)
}

#[inline]
fn forget_pipeline(state: &DeviceState, handle: u64) {
    state.objects.pipelines.remove(handle);
    state.tracing.pipelines.destroy(handle);
    (state.tracing.address_writers.compute_pipelines)
        .remove_unless(handle, || state.objects.pipelines.contains(handle));
    if state.checker.device.enables(Extension::NV_ray_tracing) {
        state.objects.compiled_shaders.lock().remove(&handle);
    }
}

fn forget_sampler(state: &DeviceState, handle: u64) {
    if handle != 0 {
        // It stays at 0 if the application destroys a sampler twice.
        _ = state
            .creation
            .activity
            .live_samplers
            .fetch_update(SeqCst, SeqCst, |count| count.checked_sub(1));
    }
}

pub unsafe extern "system" fn create_sampler(
    device: vk::Device,
    info: *const c_void,
    allocator: Allocator,
    handle: *mut u64,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.create_sampler) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's.
    let result = unsafe { next(device, info, allocator, handle) };
    state
        .creation
        .activity
        .live_samplers
        .fetch_add((result == vk::Result::SUCCESS).into(), SeqCst);
    result
}

pub unsafe extern "system" fn create_binaries(
    device: vk::Device,
    info: *const vk_ext::PipelineBinaryCreateInfoKHR,
    allocator: Allocator,
    binaries: *mut vk_ext::PipelineBinaryHandlesInfoKHR,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.create_binaries) else {
        return REFUSED;
    };
    // SAFETY: the arguments are the application's. Even a call that fails sets each handle.
    unsafe {
        let result = next(device, info, allocator, binaries);
        let (Some(info), Some(binaries), false) = (
            raw::reference(info),
            raw::reference(binaries),
            result == REFUSED,
        ) else {
            return result;
        };
        // Binaries rebuilt from stored data may be any part of any number of pipelines.
        let is_one_pipeline = result == vk::Result::SUCCESS && info.p_keys_and_data_info.is_null();
        let of = binaries.pipeline_binary_count;
        for (index, handle) in (0..).zip(OutHandles::new(binaries.p_pipeline_binaries, of).read()) {
            if handle != 0 {
                state.objects.binaries.insert(
                    handle,
                    is_one_pipeline.then(|| Arc::new(Binary { index, of })),
                );
            }
        }
        result
    }
}
