//! A device's model, from its create info and from what the driver says of it.

use std::ffi::c_char;
use std::mem::transmute;
use std::ptr;

use ash::vk;
use raylint_core::creation::SUPPORT_MATTERS;
use raylint_core::model::Device;
use raylint_core::registry::vk_ext::CooperativeVectorPropertiesNV;
use raylint_core::registry::{
    CORE_LIMITS, Extension, FEATURE_STRUCTS, Feature, FeatureStruct, LimitField, NEWEST_VERSION,
    PROPERTY_STRUCTS, Version,
};

use crate::state::InstanceState;
use crate::{chain, raw};

/// A layer above us may provide these and take them off the list, so they count as enabled.
const FROM_LAYERS: [Extension; 3] = [
    Extension::EXT_debug_utils,
    Extension::EXT_validation_cache,
    Extension::EXT_validation_features,
];

const HEADER_SIZE: usize = size_of::<vk::BaseOutStructure>();

/// A name that the tables don't know is the error.
pub unsafe fn extensions(
    names: *const *const c_char,
    count: u32,
) -> impl Iterator<Item = Result<Extension, String>> {
    // SAFETY: by the module's contract.
    unsafe {
        raw::slice(names, count)
            .unwrap_or_default()
            .iter()
            .map(|name| extension(*name))
    }
}

unsafe fn extension(name: *const c_char) -> Result<Extension, String> {
    // SAFETY: by the module's contract.
    let name = String::from_utf8_lossy(unsafe { raw::string(name) }.unwrap_or_default());
    Extension::from_name(&name).ok_or_else(|| name.into_owned())
}

pub unsafe fn device(
    instance: &InstanceState,
    handle: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo,
) -> Device {
    let driver = Driver { instance, handle };
    // SAFETY: by the module's contract; the physical device is the instance's.
    unsafe {
        let mut properties = vk::PhysicalDeviceProperties::default();
        if let Some(query) = instance.next.properties {
            query(handle, &mut properties);
        }
        let version = instance
            .version
            .min(Version::unpack(properties.api_version));
        let (names, count) = (
            info.pp_enabled_extension_names,
            info.enabled_extension_count,
        );
        let enabled = extensions(names, count)
            .flatten()
            .chain(instance.extensions.iter().copied());

        let mut device = Device::new(version, enabled.chain(FROM_LAYERS));
        let unknown = extensions(names, count).find_map(Result::err);
        device.novelty =
            unknown.or_else(|| (version > NEWEST_VERSION).then(|| version.to_string()));
        device.has_compute_queue = driver.has_compute_queue();
        enable_features(&mut device, info);
        read_limits(
            &mut device,
            CORE_LIMITS,
            ptr::from_ref(&properties.limits).cast(),
        );
        // A 0 means that the driver left it unset, or lacks the feature that it goes with.
        for field in CORE_LIMITS {
            let stated = device.limit(field.limit).filter(|value| *value != 0);
            device.set_limit(field.limit, stated);
        }
        driver.add_limits(&mut device);
        if device.has(Feature::cooperativeVector) {
            device.set_vector_types(&driver.vector_types().unwrap_or_default());
        }
        let offered = driver.offered_extensions();
        device.has_format_features2 = Version::unpack(properties.api_version) >= Version(1, 3)
            || (offered.as_ref())
                .is_none_or(|all| all.contains(&Extension::KHR_format_feature_flags2));
        driver.add_support(&mut device, offered);
        device
    }
}

/// The features that are true in an array of `VkBool32` laid out as this structure's members.
unsafe fn true_members(
    structure: &FeatureStruct,
    first: *const vk::Bool32,
) -> impl Iterator<Item = Feature> {
    // SAFETY: by the module's contract.
    let values = unsafe { raw::slice(first, structure.members.len() as u32) }.unwrap_or_default();
    structure
        .members
        .iter()
        .zip(values)
        .filter(|(_, value)| **value != vk::FALSE)
        .map(|((_, feature), _)| *feature)
}

unsafe fn enable_features(device: &mut Device, info: &vk::DeviceCreateInfo) {
    // SAFETY: by the module's contract; in a feature structure the members follow the header.
    unsafe {
        let core = (
            vk::StructureType::PHYSICAL_DEVICE_FEATURES_2,
            info.p_enabled_features.cast(),
        );
        let chained = chain::iter(info.p_next)
            .map(|link| ((*link).s_type, link.byte_add(HEADER_SIZE).cast()));
        for (s_type, first) in chained.chain([core]) {
            if let Some(structure) = FEATURE_STRUCTS
                .iter()
                .find(|known| known.s_type == s_type.as_raw())
            {
                true_members(structure, first)
                    .for_each(|feature| device.set_feature(feature, true));
            }
        }
    }
}

/// All ones is what a [`Blank`] holds where the driver wrote nothing. Several structures may have
/// one limit, and the last that states it counts.
unsafe fn read_limits(device: &mut Device, fields: &[LimitField], structure: *const u8) {
    for field in fields {
        // SAFETY: the offsets are those of this structure's members.
        let value = unsafe {
            let member = structure.add(field.offset);
            match field.wide {
                true => {
                    Some(member.cast::<u64>().read_unaligned()).filter(|value| *value != u64::MAX)
                }
                false => Some(member.cast::<u32>().read())
                    .filter(|value| *value != u32::MAX)
                    .map(u64::from),
            }
        };
        device.set_limit(field.limit, value.or(device.limit(field.limit)));
    }
}

/// Room for the driver to fill in a structure that we know only by its type and size.
struct Blank(Vec<u64>);

impl Blank {
    fn new(s_type: i32, size: usize) -> Self {
        let mut blank = Self(vec![u64::MAX; size.max(HEADER_SIZE).div_ceil(8)]);
        let header = vk::BaseOutStructure {
            s_type: vk::StructureType::from_raw(s_type),
            ..Default::default()
        };
        // SAFETY: the buffer is large and aligned enough.
        unsafe { blank.start().cast::<vk::BaseOutStructure>().write(header) };
        blank
    }

    fn start(&mut self) -> *mut u8 {
        self.0.as_mut_ptr().cast()
    }
}

/// Its methods need the handle to be a physical device of the instance.
struct Driver<'a> {
    instance: &'a InstanceState,
    handle: vk::PhysicalDevice,
}

impl Driver<'_> {
    /// Of a query that Vulkan 1.1 took over, the form that this instance may call.
    fn usable<Query>(&self, core: Option<Query>, khr: Option<Query>) -> Option<Query> {
        let has_extension = self
            .instance
            .extensions
            .contains(&Extension::KHR_get_physical_device_properties2);
        core.filter(|_| self.instance.version >= Version(1, 1))
            .or(khr.filter(|_| has_extension))
    }

    unsafe fn has_compute_queue(&self) -> bool {
        let Some(query) = self.instance.next.queue_families else {
            return true;
        };
        let mut count = 0;
        // SAFETY: the array has the length that we pass.
        unsafe {
            query(self.handle, &mut count, ptr::null_mut());
            let mut families = vec![vk::QueueFamilyProperties::default(); count as usize];
            query(self.handle, &mut count, families.as_mut_ptr());
            families
                .iter()
                .any(|family| family.queue_flags.contains(vk::QueueFlags::COMPUTE))
        }
    }

    unsafe fn add_limits(&self, device: &mut Device) {
        let next = &self.instance.next;
        let Some(query) = self.usable(next.properties2, next.properties2_khr) else {
            return;
        };
        // Where KHR and NV both have a limit, the rules name that of KHR.
        let mut structures: Vec<_> = PROPERTY_STRUCTS.iter().collect();
        structures.sort_by_key(|structure| !structure.names[0].ends_with("NV"));
        for structure in structures {
            if device.meets(&structure.requirement) {
                let mut blank = Blank::new(structure.s_type, structure.size);
                // SAFETY: the device has this structure, and the blank has its size.
                unsafe {
                    query(
                        self.handle,
                        &mut vk::PhysicalDeviceProperties2 {
                            p_next: blank.start().cast(),
                            ..Default::default()
                        },
                    );
                    read_limits(device, structure.fields, blank.start());
                }
            }
        }
    }

    /// Asked for only now, as an old loader knows this command only from a driver that has it.
    unsafe fn vector_types(&self) -> Option<Vec<CooperativeVectorPropertiesNV>> {
        type Query = unsafe extern "system" fn(
            vk::PhysicalDevice,
            *mut u32,
            *mut CooperativeVectorPropertiesNV,
        ) -> vk::Result;
        let (next, instance) = (&self.instance.next_layer, self.instance.handle);
        let name = c"vkGetPhysicalDeviceCooperativeVectorPropertiesNV".as_ptr();
        // SAFETY: the command has this type, and the array the length that we pass.
        unsafe {
            let found = next.other.and_then(|look_up| look_up(instance, name));
            let found = found.or_else(|| (next.get_instance_proc_addr)(instance, name))?;
            let query = transmute::<unsafe extern "system" fn(), Query>(found);
            let mut count = 0;
            query(self.handle, &mut count, ptr::null_mut())
                .result()
                .ok()?;
            let mut entries = vec![CooperativeVectorPropertiesNV::default(); count as usize];
            query(self.handle, &mut count, entries.as_mut_ptr())
                .result()
                .ok()?;
            entries.truncate(count as usize);
            Some(entries)
        }
    }

    unsafe fn offered_extensions(&self) -> Option<Vec<Extension>> {
        let (list, mut count) = (self.instance.next.extensions?, 0);
        // SAFETY: the array has the length that we pass.
        unsafe {
            _ = list(self.handle, ptr::null(), &mut count, ptr::null_mut());
            let mut offered = vec![vk::ExtensionProperties::default(); count as usize];
            _ = list(self.handle, ptr::null(), &mut count, offered.as_mut_ptr());
            let names = offered.iter().map(|it| it.extension_name.as_ptr());
            Some(names.filter_map(|name| extension(name).ok()).collect())
        }
    }

    unsafe fn add_support(&self, device: &mut Device, offered: Option<Vec<Extension>>) {
        let next = &self.instance.next;
        let (Some(query), Some(offered)) =
            (self.usable(next.features2, next.features2_khr), offered)
        else {
            // Without an answer, no rule may say that support is missing.
            return SUPPORT_MATTERS
                .into_iter()
                .for_each(|feature| device.set_supported(feature, true));
        };
        // SAFETY: each structure is one the device has.
        unsafe {
            let with_all = Device::new(device.version(), offered);
            let matters = |structure: &&FeatureStruct| {
                structure
                    .members
                    .iter()
                    .any(|(_, feature)| SUPPORT_MATTERS.contains(feature))
            };
            for structure in FEATURE_STRUCTS
                .iter()
                .filter(matters)
                .filter(|it| with_all.meets(&it.requirement))
            {
                let mut blank = Blank::new(
                    structure.s_type,
                    HEADER_SIZE + structure.members.len() * size_of::<vk::Bool32>(),
                );
                query(
                    self.handle,
                    &mut vk::PhysicalDeviceFeatures2 {
                        p_next: blank.start().cast(),
                        ..Default::default()
                    },
                );
                true_members(structure, blank.start().add(HEADER_SIZE).cast())
                    .for_each(|feature| device.set_supported(feature, true));
            }
        }
    }
}
