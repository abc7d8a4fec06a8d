//! Answers to the queries on a physical device.

use crate::instance::{control, extension_properties, write_text};
use crate::{Config, commands, device, enumerate, registry};
use ash::vk;
use std::ffi::{c_char, c_void};

pub fn command(name: &str) -> *const () {
    commands!(name.trim_end_matches("KHR"), {
        "CreateDevice" => device::create,
        "EnumerateDeviceExtensionProperties" => extensions,
        "GetPhysicalDeviceFeatures" => features,
        "GetPhysicalDeviceFeatures2" => features2,
        "GetPhysicalDeviceProperties" => properties,
        "GetPhysicalDeviceProperties2" => properties2,
        "GetPhysicalDeviceQueueFamilyProperties" => queue_families,
        "GetPhysicalDeviceQueueFamilyProperties2" => queue_families2,
        "GetPhysicalDeviceMemoryProperties" => memory,
        "GetPhysicalDeviceMemoryProperties2" => memory2,
        "GetPhysicalDeviceFormatProperties" => format,
        "GetPhysicalDeviceFormatProperties2" => format2,
        "GetPhysicalDeviceImageFormatProperties" => image_format,
        "GetPhysicalDeviceSparseImageFormatProperties" => sparse_format,
        "GetPhysicalDeviceDescriptorSizeEXT" => descriptor_size,
        "GetPhysicalDeviceToolProperties"
        | "GetPhysicalDeviceToolPropertiesEXT"
        | "GetPhysicalDeviceCalibrateableTimeDomains"
        | "GetPhysicalDeviceCalibrateableTimeDomainsEXT"
        | "GetPhysicalDeviceFragmentShadingRates"
        | "GetPhysicalDeviceCooperativeMatrixProperties"
        | "GetPhysicalDeviceCooperativeMatrixPropertiesNV"
        | "GetPhysicalDeviceCooperativeMatrixFlexibleDimensionsPropertiesNV" => empty_list,
        "GetPhysicalDeviceCooperativeVectorPropertiesNV" => vector_types,
    })
}

unsafe fn config<'a>(handle: vk::PhysicalDevice) -> &'a Config {
    // SAFETY: the handle is one of ours.
    unsafe { &control(handle).config }
}

unsafe extern "system" fn extensions(
    handle: vk::PhysicalDevice,
    _: *const c_char,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: the caller's own arguments.
    unsafe {
        enumerate(
            &extension_properties(&config(handle).extensions),
            count,
            out,
        )
    }
}

unsafe fn report_features(config: &Config, s_type: vk::StructureType, out: *mut vk::Bool32) {
    let mut known = registry::feature_structs().iter();
    let Some(found) = known.find(|known| known.s_type == s_type) else {
        return;
    };
    for (index, member) in found.members.iter().enumerate() {
        let supported = !config.unsupported_features.contains(member);
        // SAFETY: a struct of this type has that many members.
        unsafe { out.add(index).write(supported.into()) };
    }
}

unsafe extern "system" fn features(handle: vk::PhysicalDevice, out: *mut vk::Bool32) {
    let s_type = vk::StructureType::PHYSICAL_DEVICE_FEATURES_2;
    // SAFETY: `VkPhysicalDeviceFeatures` is the body of the struct of that type.
    unsafe { report_features(config(handle), s_type, out) }
}

unsafe extern "system" fn features2(
    handle: vk::PhysicalDevice,
    mut out: *mut vk::BaseOutStructure,
) {
    while !out.is_null() {
        // SAFETY: each link is a writable struct whose members follow its header.
        unsafe {
            report_features(config(handle), (*out).s_type, out.add(1).cast());
            out = (*out).p_next;
        }
    }
}

unsafe extern "system" fn properties(
    handle: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties,
) {
    // SAFETY: the handle is one of ours.
    let config = unsafe { config(handle) };
    let mut properties = vk::PhysicalDeviceProperties::default()
        .api_version(config.api_version)
        .device_type(vk::PhysicalDeviceType::VIRTUAL_GPU)
        .limits(config.limits.core);
    write_text(&mut properties.device_name, "raylint test driver");
    // SAFETY: the caller passes room for the struct.
    unsafe { out.write(properties) };
}

unsafe extern "system" fn properties2(
    handle: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties2,
) {
    // SAFETY: the struct and each link of its chain are writable.
    unsafe {
        properties(handle, &raw mut (*out).properties);
        let mut link = (*out).p_next.cast::<vk::BaseOutStructure>();
        while !link.is_null() {
            config(handle).limits.report(link);
            link = (*link).p_next;
        }
    }
}

fn families(config: &Config) -> Vec<vk::QueueFamilyProperties> {
    let family = vk::QueueFamilyProperties::default().queue_count(2);
    let flags = config.queue_families.iter();
    flags.map(|flags| family.queue_flags(*flags)).collect()
}

unsafe extern "system" fn queue_families(
    handle: vk::PhysicalDevice,
    count: *mut u32,
    out: *mut vk::QueueFamilyProperties,
) {
    // SAFETY: the caller's own arguments.
    let _ = unsafe { enumerate(&families(config(handle)), count, out) };
}

unsafe extern "system" fn queue_families2(
    handle: vk::PhysicalDevice,
    count: *mut u32,
    out: *mut vk::QueueFamilyProperties2,
) {
    // SAFETY: `count` is writable, and `out` is null or has room for that many structs.
    unsafe {
        let mut families = families(config(handle));
        if !out.is_null() {
            families.truncate(*count as usize);
            for (index, family) in families.iter().enumerate() {
                (*out.add(index)).queue_family_properties = *family;
            }
        }
        *count = families.len() as u32;
    }
}

unsafe extern "system" fn memory(
    _: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceMemoryProperties,
) {
    use vk::MemoryPropertyFlags as Flags;
    let mappable = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
    let types = [
        Flags::DEVICE_LOCAL,
        mappable | Flags::HOST_CACHED,
        mappable | Flags::DEVICE_LOCAL,
    ];
    let heap = vk::MemoryHeap::default().flags(vk::MemoryHeapFlags::DEVICE_LOCAL);
    let memory = vk::PhysicalDeviceMemoryProperties::default()
        .memory_types(&types.map(|flags| vk::MemoryType::default().property_flags(flags)))
        .memory_heaps(&[heap.size(1 << 34)]);
    // SAFETY: the caller passes room for the struct.
    unsafe { out.write(memory) };
}

unsafe extern "system" fn memory2(
    handle: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceMemoryProperties2,
) {
    // SAFETY: the caller passes room for the struct.
    unsafe { memory(handle, &raw mut (*out).memory_properties) };
}

unsafe extern "system" fn format(
    _: vk::PhysicalDevice,
    _: vk::Format,
    out: *mut vk::FormatProperties,
) {
    let features = vk::FormatFeatureFlags::ACCELERATION_STRUCTURE_VERTEX_BUFFER_KHR;
    // SAFETY: the caller passes room for the struct.
    unsafe { out.write(vk::FormatProperties::default().buffer_features(features)) };
}

unsafe extern "system" fn format2(
    handle: vk::PhysicalDevice,
    of: vk::Format,
    out: *mut vk::FormatProperties2,
) {
    // SAFETY: the struct and each link of its chain are writable, and of the type that they state.
    unsafe {
        format(handle, of, &raw mut (*out).format_properties);
        let mut link = (*out).p_next.cast::<vk::BaseOutStructure>();
        while !link.is_null() {
            if (*link).s_type == vk::StructureType::FORMAT_PROPERTIES_3 {
                let features = vk::FormatFeatureFlags2::ACCELERATION_STRUCTURE_VERTEX_BUFFER_KHR;
                let none = vk::FormatFeatureFlags2::empty();
                let wide = &mut *link.cast::<vk::FormatProperties3>();
                (wide.linear_tiling_features, wide.optimal_tiling_features) = (none, none);
                wide.buffer_features = features;
            }
            link = (*link).p_next;
        }
    }
}

extern "system" fn descriptor_size() -> vk::DeviceSize {
    32
}

extern "system" fn image_format() -> vk::Result {
    vk::Result::ERROR_FORMAT_NOT_SUPPORTED
}

unsafe extern "system" fn sparse_format(
    _: vk::PhysicalDevice,
    _: vk::Format,
    _: vk::ImageType,
    _: vk::SampleCountFlags,
    _: vk::ImageUsageFlags,
    _: vk::ImageTiling,
    count: *mut u32,
    _: *mut c_void,
) {
    // SAFETY: the caller passes room for the count.
    unsafe { count.write(0) };
}

/// `VkCooperativeVectorPropertiesNV`.
#[repr(C)]
struct VectorTypes(vk::BaseOutStructure<'static>, [u32; 6]);

unsafe extern "system" fn vector_types(
    handle: vk::PhysicalDevice,
    count: *mut u32,
    out: *mut VectorTypes,
) -> vk::Result {
    // SAFETY: `count` is writable, and `out` is null or has room for that many structs.
    unsafe {
        let mut listed = config(handle).limits.shading.vector_types;
        if !out.is_null() {
            listed = &listed[..listed.len().min(*count as usize)];
            for (index, members) in listed.iter().enumerate() {
                (*out.add(index)).1 = *members;
            }
        }
        *count = listed.len() as u32;
    }
    vk::Result::SUCCESS
}

unsafe extern "system" fn empty_list(
    _: vk::PhysicalDevice,
    count: *mut u32,
    _: *mut c_void,
) -> vk::Result {
    // SAFETY: the caller passes room for the count.
    unsafe { count.write(0) };
    vk::Result::SUCCESS
}
