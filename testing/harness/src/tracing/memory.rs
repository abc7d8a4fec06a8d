//! Memory, and buffers with a device address.

use crate::Gpu;
use ash::vk::{self, BufferUsageFlags as Usage, MemoryPropertyFlags as Property};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Host,
    /// On the test driver it cannot be mapped.
    Device,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    pub handle: vk::DeviceMemory,
    pub size: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Buffer {
    pub handle: vk::Buffer,
    pub address: vk::DeviceAddress,
    pub size: u64,
    pub memory: Memory,
    /// In its memory.
    pub offset: u64,
}

impl Gpu {
    pub fn memory(&self, size: u64, place: Place) -> Memory {
        let wanted = match place {
            Place::Host => Property::HOST_VISIBLE | Property::HOST_COHERENT,
            Place::Device => Property::DEVICE_LOCAL,
        };
        let (instance, mut flags) = (&self.instance, vk::MemoryAllocateFlagsInfo::default());
        flags.flags = vk::MemoryAllocateFlags::DEVICE_ADDRESS;
        // SAFETY: the physical device is the instance's, and the info is valid.
        let handle = unsafe {
            let all =
                (instance.raw).get_physical_device_memory_properties(instance.physical_device);
            let mut kinds = all.memory_types_as_slice().iter();
            let kind = kinds.position(|kind| kind.property_flags.contains(wanted));
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size(size)
                .memory_type_index(kind.expect("such a memory type") as u32)
                .push_next(&mut flags);
            self.device.allocate_memory(&info, None).expect("memory")
        };
        Memory { handle, size }
    }

    /// A buffer that is bound to no memory.
    pub fn unbound_buffer(&self, size: u64, usage: Usage) -> vk::Buffer {
        let usage = usage | Usage::SHADER_DEVICE_ADDRESS;
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the info has no pointer.
        unsafe { self.device.create_buffer(&info, None) }.expect("a buffer")
    }

    pub fn buffer_in(&self, memory: Memory, offset: u64, size: u64, usage: Usage) -> Buffer {
        let handle = self.unbound_buffer(size, usage);
        let info = vk::BufferDeviceAddressInfo::default().buffer(handle);
        // SAFETY: the buffer is new, and the test leaves room for it.
        let address = unsafe {
            let bound = self
                .device
                .bind_buffer_memory(handle, memory.handle, offset);
            bound.expect("vkBindBufferMemory");
            self.device.get_buffer_device_address(&info)
        };
        Buffer {
            handle,
            address,
            size,
            memory,
            offset,
        }
    }

    /// In memory of its own.
    pub fn buffer(&self, size: u64, usage: Usage, place: Place) -> Buffer {
        let memory = self.memory(size.next_multiple_of(256), place);
        self.buffer_in(memory, 0, size, usage)
    }

    /// In host memory of its own, which is not mapped.
    pub fn buffer_of(&self, bytes: &[u8], usage: Usage) -> Buffer {
        let buffer = self.buffer(bytes.len().max(1) as u64, usage, Place::Host);
        self.write(&buffer, 0, bytes);
        buffer
    }

    /// Maps the buffer's part of its memory. The bytes are good until [`Self::unmap`].
    pub fn map(&self, buffer: &Buffer) -> &'static mut [u8] {
        let (memory, flags) = (buffer.memory.handle, Default::default());
        // SAFETY: the range lies in the memory, and the test keeps it mapped while it uses it.
        unsafe {
            let start = (self.device).map_memory(memory, buffer.offset, buffer.size, flags);
            std::slice::from_raw_parts_mut(start.expect("vkMapMemory").cast(), buffer.size as usize)
        }
    }

    pub fn unmap(&self, buffer: &Buffer) {
        // SAFETY: the test has mapped it.
        unsafe { self.device.unmap_memory(buffer.memory.handle) }
    }

    /// Maps, writes and unmaps.
    pub fn write(&self, buffer: &Buffer, offset: u64, bytes: &[u8]) {
        self.map(buffer)[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        self.unmap(buffer);
    }

    pub fn read(&self, buffer: &Buffer) -> Vec<u8> {
        let bytes = self.map(buffer).to_vec();
        self.unmap(buffer);
        bytes
    }

    /// Destroys the buffer and frees its memory.
    pub fn free(&self, buffer: &Buffer) {
        // SAFETY: the test is done with both.
        unsafe {
            self.device.destroy_buffer(buffer.handle, None);
            self.device.free_memory(buffer.memory.handle, None);
        }
    }
}
