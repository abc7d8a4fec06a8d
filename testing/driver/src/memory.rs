//! Memory and buffers. Only the host ever writes to them: no command is executed.

use crate::device::{Device, Unread, creator, destroyer, no_op};
use crate::{commands, slice};
use ash::vk::{self, Handle};
use region::Protection;
use std::collections::BTreeMap;

/// The one memory type that is not host-visible.
const DEVICE_ONLY: u32 = 0;

struct Memory {
    size: u64,
    kind: u32,
    /// Made by the first mapping. A read while it is not mapped ends the process.
    pages: Option<region::Allocation>,
    is_mapped: bool,
}

// SAFETY: the pages belong to no thread.
unsafe impl Send for Memory {}

#[derive(Clone, Copy, Default)]
struct Buffer {
    size: u64,
    address: u64,
}

#[derive(Default)]
pub struct Storage {
    memories: BTreeMap<u64, Memory>,
    buffers: BTreeMap<u64, Buffer>,
}

pub fn command(name: &str) -> *const () {
    commands!(name.trim_end_matches("KHR"), {
        "AllocateMemory" => allocate,
        "FreeMemory" => free,
        "MapMemory" => map,
        "MapMemory2" => map2,
        "UnmapMemory" => unmap,
        "UnmapMemory2" => unmap2,
        "FlushMappedMemoryRanges" => no_op!("vkFlushMappedMemoryRanges"),
        "InvalidateMappedMemoryRanges" => no_op!("vkInvalidateMappedMemoryRanges"),
        "CreateBuffer" => create_buffer,
        "DestroyBuffer" => destroy_buffer,
        "GetBufferMemoryRequirements" => buffer_requirements,
        "GetBufferMemoryRequirements2" => buffer_requirements2,
        "BindBufferMemory" => bind,
        "BindBufferMemory2" => bind2,
        "GetBufferDeviceAddress" | "GetBufferDeviceAddressEXT" => buffer_address,
        "CreateBufferView" => creator!("vkCreateBufferView"),
        "DestroyBufferView" => destroyer!("vkDestroyBufferView"),
        "CreateImage" => creator!("vkCreateImage"),
        "DestroyImage" => destroyer!("vkDestroyImage"),
        "GetImageMemoryRequirements" => buffer_requirements,
        "BindImageMemory" => no_op!("vkBindImageMemory"),
        "BindImageMemory2" => no_op!("vkBindImageMemory2"),
    })
}

impl Device {
    fn buffer(&self, handle: u64) -> Buffer {
        let storage = self.storage.lock().unwrap();
        storage.buffers.get(&handle).copied().unwrap_or_default()
    }

    pub(crate) fn address_of(&self, buffer: vk::Buffer) -> u64 {
        self.buffer(buffer.as_raw()).address
    }

    /// Ends the process on a call that no driver has to survive.
    fn set_mapped(&self, handle: u64, is_mapped: bool) -> *mut u8 {
        let mut storage = self.storage.lock().unwrap();
        let memory = storage.memories.get_mut(&handle).expect("live memory");
        assert_ne!(memory.kind, DEVICE_ONLY, "this memory cannot be mapped");
        assert_ne!(memory.is_mapped, is_mapped, "mappings must not nest");
        memory.is_mapped = is_mapped;
        let new = || region::alloc(memory.size as usize, Protection::NONE).expect("pages");
        let pages = memory.pages.get_or_insert_with(new);
        let access = match is_mapped {
            true => Protection::READ_WRITE,
            false => Protection::NONE,
        };
        // SAFETY: these are our own pages, and no reference leads into them.
        unsafe { region::protect(pages.as_ptr::<u8>(), pages.len(), access) }.expect("access");
        pages.as_mut_ptr()
    }

    /// Memory that gets a recycled handle has the old addresses too.
    fn bind(&self, buffer: u64, memory: u64, offset: u64) {
        if let Some(buffer) = self.storage.lock().unwrap().buffers.get_mut(&buffer) {
            buffer.address = (memory << 28) + offset;
        }
    }
}

pub fn requirements(size: u64) -> vk::MemoryRequirements {
    vk::MemoryRequirements {
        size: size.max(1).next_multiple_of(16),
        alignment: 16,
        memory_type_bits: 0b111,
    }
}

unsafe extern "system" fn allocate(
    device: &Device,
    info: &vk::MemoryAllocateInfo,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    let memory = Memory {
        size: info.allocation_size,
        kind: info.memory_type_index,
        pages: None,
        is_mapped: false,
    };
    let handle = device.control.new_handle();
    (device.storage.lock().unwrap().memories).insert(handle, memory);
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(handle) };
    device.leave("vkAllocateMemory", vk::Result::SUCCESS)
}

extern "system" fn free(device: &Device, memory: u64, _: Unread) {
    device.storage.lock().unwrap().memories.remove(&memory);
    device.control.free_handle(memory);
    device.control.leave("vkFreeMemory");
}

unsafe extern "system" fn map(
    device: &Device,
    memory: u64,
    offset: u64,
    _: u64,
    _: u32,
    out: *mut *mut u8,
) -> vk::Result {
    // SAFETY: the offset lies in the memory, and the application passes room for the pointer.
    unsafe { out.write(device.set_mapped(memory, true).add(offset as usize)) };
    device.leave("vkMapMemory", vk::Result::SUCCESS)
}

unsafe extern "system" fn map2(
    device: &Device,
    info: &vk::MemoryMapInfoKHR,
    out: *mut *mut u8,
) -> vk::Result {
    // SAFETY: the caller's own arguments.
    unsafe { map(device, info.memory.as_raw(), info.offset, info.size, 0, out) }
}

extern "system" fn unmap(device: &Device, memory: u64) {
    device.set_mapped(memory, false);
    device.control.leave("vkUnmapMemory");
}

extern "system" fn unmap2(device: &Device, info: &vk::MemoryUnmapInfoKHR) -> vk::Result {
    unmap(device, info.memory.as_raw());
    vk::Result::SUCCESS
}

unsafe extern "system" fn create_buffer(
    device: &Device,
    info: &vk::BufferCreateInfo,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    let handle = device.control.new_handle();
    let is_sparse = info.flags.contains(vk::BufferCreateFlags::SPARSE_BINDING);
    let buffer = Buffer {
        size: info.size,
        address: if is_sparse { handle << 28 } else { 0 },
    };
    (device.storage.lock().unwrap().buffers).insert(handle, buffer);
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(handle) };
    device.leave("vkCreateBuffer", vk::Result::SUCCESS)
}

extern "system" fn destroy_buffer(device: &Device, buffer: u64, _: Unread) {
    device.storage.lock().unwrap().buffers.remove(&buffer);
    device.control.free_handle(buffer);
    device.control.leave("vkDestroyBuffer");
}

unsafe extern "system" fn buffer_requirements(
    device: &Device,
    buffer: u64,
    out: *mut vk::MemoryRequirements,
) {
    // SAFETY: the application passes room for the struct.
    unsafe { out.write(requirements(device.buffer(buffer).size)) };
}

extern "system" fn buffer_requirements2(
    device: &Device,
    info: &vk::BufferMemoryRequirementsInfo2,
    out: &mut vk::MemoryRequirements2,
) {
    out.memory_requirements = requirements(device.buffer(info.buffer.as_raw()).size);
}

extern "system" fn bind(device: &Device, buffer: u64, memory: u64, offset: u64) -> vk::Result {
    device.bind(buffer, memory, offset);
    device.leave("vkBindBufferMemory", vk::Result::SUCCESS)
}

unsafe extern "system" fn bind2(
    device: &Device,
    count: u32,
    infos: *const vk::BindBufferMemoryInfo,
) -> vk::Result {
    // SAFETY: the array has that many elements.
    for info in unsafe { slice(infos, count) } {
        let (buffer, memory) = (info.buffer.as_raw(), info.memory.as_raw());
        device.bind(buffer, memory, info.memory_offset);
    }
    device.leave("vkBindBufferMemory2", vk::Result::SUCCESS)
}

extern "system" fn buffer_address(device: &Device, info: &vk::BufferDeviceAddressInfo) -> u64 {
    device.address_of(info.buffer)
}
