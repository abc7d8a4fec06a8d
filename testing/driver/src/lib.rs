//! A Vulkan driver for tests. Unless told to, it never reads a pipeline's create info, so no
//! invalid one can harm it, and creation costs one atomic addition. It executes no command.
//!
//! A test steers it through a [`Control`], which it names in `VkApplicationInfo::pEngineName`,
//! since that reaches the driver through any loader and layer. Without one, the driver supports
//! everything.
//!
//! Every entry point trusts the pointers that it reads or writes as far as the specification
//! lets a driver do so; that is the contract behind each `unsafe fn` here.

mod config;
mod control;
mod deferred;
mod device;
mod groups;
mod instance;
mod limits;
mod memory;
mod physical_device;
mod queue;
mod recording;
pub mod registry;
mod structures;

pub use config::Config;
pub use control::{Control, Creation, Deferral, Hold};
pub use limits::{HeapLimits, Limits};

use ash::vk;
use std::ffi::{CStr, c_char, c_void};

/// What the loader expects in the first word of a dispatchable object.
const LOADER_MAGIC: usize = 0x01CD_C0DE;

/// Maps command names, without their `vk`, to entry points.
macro_rules! commands {
    ($name:expr, { $($pattern:pat => $function:expr),* $(,)? }) => {
        match $name {
            $($pattern => $function as *const (),)*
            _ => std::ptr::null(),
        }
    };
}
use commands;

/// Looks a command up under its name without `vk`.
unsafe fn find_command(
    name: *const c_char,
    find: impl FnOnce(&str) -> *const (),
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the loader passes a C string.
    let name = unsafe { CStr::from_ptr(name) }.to_str().ok()?;
    let address = find(name.strip_prefix("vk")?);
    // SAFETY: `commands!` gives null or the address of a function.
    unsafe { std::mem::transmute::<*const (), vk::PFN_vkVoidFunction>(address) }
}

unsafe fn slice<'a, T>(items: *const T, count: u32) -> &'a [T] {
    match count {
        0 => &[],
        // SAFETY: the array has that many elements.
        _ => unsafe { std::slice::from_raw_parts(items, count as usize) },
    }
}

/// The struct of this type in a `pNext` chain.
unsafe fn chained<'a, T: vk::TaggedStructure>(next: *const c_void) -> Option<&'a T> {
    let mut link = next.cast::<vk::BaseInStructure>();
    // SAFETY: each link is a struct of the type that it names.
    unsafe {
        while link.as_ref()?.s_type != T::STRUCTURE_TYPE {
            link = (*link).p_next;
        }
        link.cast::<T>().as_ref()
    }
}

/// Answers either half of Vulkan's two-call enumeration.
unsafe fn enumerate<T: Copy>(items: &[T], count: *mut u32, out: *mut T) -> vk::Result {
    // SAFETY: `count` is writable, and `out` is null or has room for that many items.
    unsafe {
        if out.is_null() {
            *count = items.len() as u32;
            return vk::Result::SUCCESS;
        }
        let written = items.len().min(*count as usize);
        out.copy_from_nonoverlapping(items.as_ptr(), written);
        *count = written as u32;
        if written < items.len() {
            return vk::Result::INCOMPLETE;
        }
    }
    vk::Result::SUCCESS
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdNegotiateLoaderICDInterfaceVersion(
    version: *mut u32,
) -> vk::Result {
    // SAFETY: the loader passes its own version, to be lowered in place.
    unsafe { *version = (*version).min(5) };
    vk::Result::SUCCESS
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetInstanceProcAddr(
    _: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let find = |name: &str| {
        [instance::command, physical_device::command, device::command]
            .iter()
            .map(|table| table(name))
            .find(|address| !address.is_null())
            .unwrap_or_default()
    };
    // SAFETY: the name comes from the loader.
    unsafe { find_command(name, find) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetPhysicalDeviceProcAddr(
    _: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name comes from the loader.
    unsafe { find_command(name, physical_device::command) }
}
