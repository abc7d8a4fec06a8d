//! Lists the layer among a physical device's tools.

use std::ffi::c_char;

use ash::vk;

use crate::commands::InstanceCommands;
use crate::dispatch;

pub unsafe extern "system" fn list(
    device: vk::PhysicalDevice,
    count: *mut u32,
    tools: *mut vk::PhysicalDeviceToolProperties,
) -> vk::Result {
    // SAFETY: the arguments are the application's.
    unsafe { list_with(|next| next.tools, device, &mut *count, tools) }
}

pub unsafe extern "system" fn list_ext(
    device: vk::PhysicalDevice,
    count: *mut u32,
    tools: *mut vk::PhysicalDeviceToolProperties,
) -> vk::Result {
    // SAFETY: the arguments are the application's.
    unsafe { list_with(|next| next.tools_ext, device, &mut *count, tools) }
}

/// # Safety
/// `tools` is null or has room for `count` elements.
unsafe fn list_with(
    pick: fn(&InstanceCommands) -> Option<vk::PFN_vkGetPhysicalDeviceToolProperties>,
    device: vk::PhysicalDevice,
    count: &mut u32,
    mut tools: *mut vk::PhysicalDeviceToolProperties,
) -> vk::Result {
    // SAFETY: by this function's contract; we take the first element and pass the rest on.
    unsafe {
        let mut others = 0;
        if !tools.is_null() {
            if *count == 0 {
                return vk::Result::INCOMPLETE;
            }
            describe(&mut *tools);
            (tools, others) = (tools.add(1), *count - 1);
        }
        let result = match dispatch::instance(device).and_then(|state| pick(&state.next)) {
            Some(next) => {
                // SwiftShader writes the count only when it is given no array.
                let mut available = 0;
                let _ = next(device, &mut available, std::ptr::null_mut());
                others = if tools.is_null() {
                    available
                } else {
                    others.min(available)
                };
                next(device, &mut others, tools)
            }
            None => {
                others = 0;
                vk::Result::SUCCESS
            }
        };
        *count = others + 1;
        result
    }
}

fn describe(tool: &mut vk::PhysicalDeviceToolProperties) {
    use vk::ToolPurposeFlags as Purpose;
    tool.name = text("raylint");
    tool.version = text(env!("CARGO_PKG_VERSION"));
    tool.purposes = Purpose::VALIDATION | Purpose::DEBUG_REPORTING_EXT;
    tool.description = text("Validation of ray tracing pipelines and traces");
    tool.layer = text("VK_LAYER_RAYLINT_validation");
}

fn text<const SIZE: usize>(text: &str) -> [c_char; SIZE] {
    std::array::from_fn(|index| text.as_bytes().get(index).map_or(0, |byte| *byte as c_char))
}
