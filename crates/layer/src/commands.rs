//! Tables of Vulkan commands. One value of a table holds the next layer's, and another our hooks.

use std::ffi::c_void;

use ash::vk;

/// What a call returns that a callback failed, or that cannot be forwarded.
pub const REFUSED: vk::Result = vk::Result::ERROR_VALIDATION_FAILED_EXT;

pub type Allocator = *const c_void;
pub type Create<Info> =
    unsafe extern "system" fn(vk::Device, *const Info, Allocator, *mut u64) -> vk::Result;
pub type Destroy = unsafe extern "system" fn(vk::Device, u64, Allocator);
pub type GetHandles =
    unsafe extern "system" fn(vk::Device, u64, u32, u32, usize, *mut c_void) -> vk::Result;

/// Declares a table: each command's field, type and name.
macro_rules! commands {
    ($table:ident { $($field:ident: $type:ty = $name:literal;)* }) => {
        pub struct $table { $(pub $field: Option<$type>,)* }

        impl $table {
            #[allow(dead_code, reason = "only for tables of which a part is hooked")]
            pub const NONE: Self = Self { $($field: None,)* };

            /// # Safety
            /// `look_up` gives the command that it is asked for, or nothing.
            pub unsafe fn load(look_up: impl Fn(&std::ffi::CStr) -> ash::vk::PFN_vkVoidFunction) -> Self {
                // SAFETY: each name stands beside its command's type.
                unsafe { Self { $($field: std::mem::transmute::<ash::vk::PFN_vkVoidFunction, Option<$type>>(look_up($name)),)* } }
            }

            /// The one of `hooks`, if this table has the command.
            pub fn hook(&self, hooks: &Self, name: &std::ffi::CStr) -> ash::vk::PFN_vkVoidFunction {
                $(if name == $name {
                    // SAFETY: the caller casts it back to the type that goes with the name.
                    return unsafe { std::mem::transmute::<Option<$type>, ash::vk::PFN_vkVoidFunction>(self.$field.and(hooks.$field)) };
                })*
                None
            }
        }
    };
}
pub(crate) use commands;

commands!(InstanceCommands {
    destroy_instance: vk::PFN_vkDestroyInstance = c"vkDestroyInstance";
    create_messenger: vk::PFN_vkCreateDebugUtilsMessengerEXT = c"vkCreateDebugUtilsMessengerEXT";
    destroy_messenger: vk::PFN_vkDestroyDebugUtilsMessengerEXT = c"vkDestroyDebugUtilsMessengerEXT";
    create_callback: vk::PFN_vkCreateDebugReportCallbackEXT = c"vkCreateDebugReportCallbackEXT";
    destroy_callback: vk::PFN_vkDestroyDebugReportCallbackEXT = c"vkDestroyDebugReportCallbackEXT";
    // A device command of an instance extension, which the loader asks for here.
    set_name: vk::PFN_vkSetDebugUtilsObjectNameEXT = c"vkSetDebugUtilsObjectNameEXT";
    tools: vk::PFN_vkGetPhysicalDeviceToolProperties = c"vkGetPhysicalDeviceToolProperties";
    tools_ext: vk::PFN_vkGetPhysicalDeviceToolProperties = c"vkGetPhysicalDeviceToolPropertiesEXT";
    properties: vk::PFN_vkGetPhysicalDeviceProperties = c"vkGetPhysicalDeviceProperties";
    properties2: vk::PFN_vkGetPhysicalDeviceProperties2 = c"vkGetPhysicalDeviceProperties2";
    properties2_khr: vk::PFN_vkGetPhysicalDeviceProperties2 = c"vkGetPhysicalDeviceProperties2KHR";
    features2: vk::PFN_vkGetPhysicalDeviceFeatures2 = c"vkGetPhysicalDeviceFeatures2";
    features2_khr: vk::PFN_vkGetPhysicalDeviceFeatures2 = c"vkGetPhysicalDeviceFeatures2KHR";
    memory_properties: vk::PFN_vkGetPhysicalDeviceMemoryProperties = c"vkGetPhysicalDeviceMemoryProperties";
    queue_families: vk::PFN_vkGetPhysicalDeviceQueueFamilyProperties = c"vkGetPhysicalDeviceQueueFamilyProperties";
    extensions: vk::PFN_vkEnumerateDeviceExtensionProperties = c"vkEnumerateDeviceExtensionProperties";
});

commands!(DeviceCommands {
    destroy_device: unsafe extern "system" fn(vk::Device, Allocator) = c"vkDestroyDevice";
    set_name: vk::PFN_vkSetDebugUtilsObjectNameEXT = c"vkSetDebugUtilsObjectNameEXT";
    set_marker_name: vk::PFN_vkDebugMarkerSetObjectNameEXT = c"vkDebugMarkerSetObjectNameEXT";
});
