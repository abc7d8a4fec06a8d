//! The loader's side of layer interface 2, as `vk_layer.h` lays it out.

use std::ffi::{c_char, c_void};

use ash::vk;

use crate::{chain, pre_instance};

pub const INTERFACE_VERSION: u32 = 2;

pub type GetPhysicalDeviceProcAddr =
    unsafe extern "system" fn(vk::Instance, *const c_char) -> vk::PFN_vkVoidFunction;

#[repr(C)]
pub struct Negotiation {
    s_type: i32,
    p_next: *mut c_void,
    pub version: u32,
    pub get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    pub get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    pub get_physical_device_proc_addr: Option<GetPhysicalDeviceProcAddr>,
}

/// The next layer. `Other` looks up physical device commands for an instance, and device commands
/// for a device.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct NextLayer<Other> {
    after: *mut Self,
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub other: Other,
}

// SAFETY: `after` is never followed in a copy, and the rest are functions.
unsafe impl<Other: Send> Send for NextLayer<Other> {}
// SAFETY: as for `Send`.
unsafe impl<Other: Sync> Sync for NextLayer<Other> {}

#[repr(C)]
struct LayerCreateInfo<Other> {
    s_type: vk::StructureType,
    p_next: *const c_void,
    function: i32,
    layer: *mut NextLayer<Other>,
}

/// Several of the loader's structures share one `sType`; this `function` marks the list of layers.
const LAYER_LINK_INFO: i32 = 0;

/// Takes the next layer off the loader's list, as each layer must before it calls down.
///
/// # Safety
/// The chain is the one that the loader passed to `vkCreateInstance` or `vkCreateDevice`, and
/// `s_type` and `Other` are those for that command.
pub unsafe fn take_next_layer<Other: Copy>(
    p_next: *const c_void,
    s_type: vk::StructureType,
) -> Option<NextLayer<Other>> {
    // SAFETY: the loader owns these structures and expects each layer to advance the list.
    unsafe {
        let info = chain::iter(p_next)
            .filter(|link| (**link).s_type == s_type)
            .map(|link| link.cast::<LayerCreateInfo<Other>>().cast_mut())
            .find(|info| (**info).function == LAYER_LINK_INFO)?;
        skip_our_copies((*info).layer.cast());
        let next = *(*info).layer.as_ref()?;
        (*info).layer = next.after;
        Some(next)
    }
}

/// Takes raylint out of the layers below. The loader chains it once for each manifest that is
/// switched on, and each finding would come as often.
///
/// # Safety
/// `first` is null or starts the loader's list, whose last link leads into the loader.
unsafe fn skip_our_copies(first: *mut NextLayer<*const c_void>) {
    // SAFETY: by this function's contract. The list is made anew for each call.
    unsafe {
        let mut link = first;
        while !link.is_null() && !(*link).after.is_null() {
            let inside = (*link).get_instance_proc_addr as *const c_void;
            if raylint_platform::exported_beside(inside, pre_instance::EXPORT).is_none() {
                link = (*link).after;
                continue;
            }
            let copy = link.replace(*(*link).after);
            // The link to a layer that looks up no physical device commands holds the next one's.
            let mut earlier = first;
            while earlier != link {
                if (*earlier).other == copy.other {
                    (*earlier).other = (*link).other;
                }
                earlier = (*earlier).after;
            }
        }
    }
}
