//! Keeps `VK_EXT_layer_settings` out of the instance extensions where the loader would refuse it.
//!
//! A loader lists the extensions of an implicit layer that is on. An old one then fails
//! `vkCreateInstance` for this one, so an application that takes what is offered would not start.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use ash::vk;

/// Every release exports this, and no other layer does.
pub const EXPORT: &CStr = c"raylint_enumerate_instance_extensions";

/// The first loader that knows the extension.
const KNOWN_SINCE: u32 = vk::make_api_version(0, 1, 3, 272);
const LAYER_SETTINGS: &CStr = c"VK_EXT_layer_settings";

type Enumerate = unsafe extern "system" fn(
    *const Chain,
    *const c_char,
    *mut u32,
    *mut vk::ExtensionProperties,
) -> vk::Result;

/// `VkEnumerateInstanceExtensionPropertiesChain`
#[repr(C)]
struct Chain {
    header: [u32; 3],
    next_layer: Enumerate,
    next_link: *const Chain,
}

/// # Safety
/// Only the Vulkan loader calls this, by the name that the implicit manifest gives.
#[unsafe(export_name = "raylint_enumerate_instance_extensions")]
unsafe extern "system" fn enumerate(
    chain: &Chain,
    p_layer_name: *const c_char,
    p_count: *mut u32,
    p_properties: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: the chain is the loader's, and the rest is as `vkEnumerateInstanceExtensionProperties`
    // requires. Our own array has as many elements as the count that goes with it.
    unsafe {
        let next = |count, array| (chain.next_layer)(chain.next_link, p_layer_name, count, array);
        let is_too_old = || loader_version(chain).is_some_and(|version| version < KNOWN_SINCE);
        if !p_layer_name.is_null() || p_count.is_null() || !is_too_old() {
            return next(p_count, p_properties);
        }

        let mut count = 0;
        let mut result = next(&raw mut count, ptr::null_mut());
        let mut all = vec![vk::ExtensionProperties::default(); count as usize];
        if result == vk::Result::SUCCESS && count > 0 {
            result = next(&raw mut count, all.as_mut_ptr());
        }
        if result.as_raw() < 0 {
            return result;
        }
        all.truncate(count as usize);
        all.retain(|each| each.extension_name_as_c_str() != Ok(LAYER_SETTINGS));

        let mut given = all.len();
        if !p_properties.is_null() {
            given = given.min(*p_count as usize);
            ptr::copy_nonoverlapping(all.as_ptr(), p_properties, given);
        }
        *p_count = given as u32;
        match given < all.len() {
            true => vk::Result::INCOMPLETE,
            false => vk::Result::SUCCESS,
        }
    }
}

/// # Safety
/// The chain is the loader's, so its last function lies in the loader.
unsafe fn loader_version(mut chain: &Chain) -> Option<u32> {
    // SAFETY: by this function's contract. The loader exports the command with this signature.
    unsafe {
        while let Some(next) = chain.next_link.as_ref() {
            chain = next;
        }
        let inside = chain.next_layer as *const c_void;
        let command = raylint_platform::exported_beside(inside, c"vkEnumerateInstanceVersion")?;
        let command: vk::PFN_vkEnumerateInstanceVersion = std::mem::transmute(command);
        let mut version = 0;
        command(&mut version).result().ok().map(|()| version)
    }
}
