//! Acceleration structures, which have an address and no content.

use crate::device::{Device, Unread, creator, destroyer, no_op};
use crate::{commands, memory};
use ash::vk::{self, Handle};

/// Of any structure and any scratch space.
const SIZE: u64 = 256;

pub fn command(name: &str) -> *const () {
    commands!(name, {
        "CreateAccelerationStructureKHR" => create,
        "DestroyAccelerationStructureKHR" => destroy,
        "GetAccelerationStructureDeviceAddressKHR" => address,
        "GetAccelerationStructureBuildSizesKHR" => build_sizes,
        "BuildAccelerationStructuresKHR" => no_op!("vkBuildAccelerationStructuresKHR"),
        "CopyAccelerationStructureKHR" => no_op!("vkCopyAccelerationStructureKHR"),
        "CopyMemoryToAccelerationStructureKHR" => no_op!("vkCopyMemoryToAccelerationStructureKHR"),
        "CreateAccelerationStructureNV" => creator!("vkCreateAccelerationStructureNV"),
        "DestroyAccelerationStructureNV" => destroyer!("vkDestroyAccelerationStructureNV"),
        "GetAccelerationStructureMemoryRequirementsNV" => requirements_nv,
        "BindAccelerationStructureMemoryNV" => no_op!("vkBindAccelerationStructureMemoryNV"),
        "GetAccelerationStructureHandleNV" => reference_nv,
    })
}

unsafe extern "system" fn create(
    device: &Device,
    info: &vk::AccelerationStructureCreateInfoKHR,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    let (handle, start) = (device.control.new_handle(), device.address_of(info.buffer));
    (device.structures.lock().unwrap()).insert(handle, start + info.offset);
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(handle) };
    device.leave("vkCreateAccelerationStructureKHR", vk::Result::SUCCESS)
}

extern "system" fn destroy(device: &Device, structure: u64, _: Unread) {
    device.structures.lock().unwrap().remove(&structure);
    device.control.free_handle(structure);
    device.control.leave("vkDestroyAccelerationStructureKHR");
}

extern "system" fn address(
    device: &Device,
    info: &vk::AccelerationStructureDeviceAddressInfoKHR,
) -> u64 {
    let structures = device.structures.lock().unwrap();
    (structures.get(&info.acceleration_structure.as_raw())).map_or(0, |address| *address)
}

extern "system" fn build_sizes(
    _: &Device,
    _: vk::AccelerationStructureBuildTypeKHR,
    _: Unread,
    _: Unread,
    out: &mut vk::AccelerationStructureBuildSizesInfoKHR,
) {
    out.acceleration_structure_size = SIZE;
    (out.build_scratch_size, out.update_scratch_size) = (SIZE, SIZE);
}

extern "system" fn requirements_nv(_: &Device, _: Unread, out: &mut vk::MemoryRequirements2) {
    out.memory_requirements = memory::requirements(SIZE);
}

unsafe extern "system" fn reference_nv(
    device: &Device,
    structure: u64,
    _: usize,
    out: *mut u64,
) -> vk::Result {
    // SAFETY: the application passes room for eight bytes.
    unsafe { out.write_unaligned(!structure) };
    device.leave("vkGetAccelerationStructureHandleNV", vk::Result::SUCCESS)
}
