//! Memory and buffers. An object is known after the driver made it, and is forgotten before the
//! driver frees its handle.

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::{self, Handle, StructureType as Type};
use raylint_report::ObjectKind;

use super::on_device;
use crate::commands::{Allocator, REFUSED};
use crate::state::DeviceState;
use crate::tracing::Tracing;
use crate::tracing::bytes::{Buffer, Memory};
use crate::{chain, raw};

on_device! {
    allocate(info: *const vk::MemoryAllocateInfo<'static>, allocator: Allocator, handle: *mut u64)
        -> vk::Result => |state, forward| {
        let result = forward();
        if result == vk::Result::SUCCESS {
            add_memory(&state.tracing, handle.read_unaligned(), &*info);
        }
        result
    };
    free(handle: u64, allocator: Allocator) => |state, forward| {
        if let Some(memory) = state.tracing.memories.get(handle).get() {
            memory.free(&state.tracing.mapper);
        }
        state.tracing.memories.remove(handle);
        forward()
    };
    map(handle: u64, offset: u64, size: u64, flags: u32, data: *mut *mut c_void)
        -> vk::Result => |state, forward| map_range(&state.tracing, handle, offset, size, data, forward);
    map2 | map2_khr(info: *const vk::MemoryMapInfoKHR, data: *mut *mut c_void)
        -> vk::Result => |state, forward| match raw::reference(info) {
        Some(it) => map_range(&state.tracing, it.memory.as_raw(), it.offset, it.size, data, forward),
        None => forward(),
    };
    unmap(handle: u64) => |state, forward| unmap_all(&state.tracing, handle, forward, |()| true);
    unmap2 | unmap2_khr(info: *const vk::MemoryUnmapInfoKHR) -> vk::Result => |state, forward| {
        let handle = raw::reference(info).map_or(0, |it| it.memory.as_raw());
        unmap_all(&state.tracing, handle, forward, |result| *result == vk::Result::SUCCESS)
    };

    create_buffer(info: *const vk::BufferCreateInfo<'static>, allocator: Allocator, handle: *mut u64)
        -> vk::Result => |state, forward| {
        let result = forward();
        if result == vk::Result::SUCCESS {
            add_buffer(&state.tracing, handle.read_unaligned(), &*info);
        }
        result
    };
    destroy_buffer(handle: u64, allocator: Allocator) => |state, forward| {
        state.instance.guarded("vkDestroyBuffer", || forget_buffer(&state, handle));
        forward()
    };
    bind_buffer(buffer: u64, memory: u64, offset: u64) -> vk::Result => |state, forward| {
        let result = binding(&state, forward);
        if result == vk::Result::SUCCESS {
            bind(&state, buffer, memory, offset);
        }
        result
    };
    bind_buffers | bind_buffers_khr(count: u32, infos: *const vk::BindBufferMemoryInfo)
        -> vk::Result => |state, forward| {
        let result = binding(&state, forward);
        for info in raw::slice(infos, count).unwrap_or_default() {
            if result_of(info, result) == vk::Result::SUCCESS {
                bind(&state, info.buffer.as_raw(), info.memory.as_raw(), info.memory_offset);
            }
        }
        result
    };
    bind_image(image: u64, memory: u64, offset: u64)
        -> vk::Result => |state, forward| binding(&state, forward);
    bind_images | bind_images_khr | bind_structures_nv(count: u32, infos: *const c_void)
        -> vk::Result => |state, forward| binding(&state, forward);
    address | address_khr | address_ext(info: *const vk::BufferDeviceAddressInfo)
        -> vk::DeviceAddress => |state, forward| {
        let (address, tracing) = (forward(), &state.tracing);
        let handle = raw::reference(info).map_or(0, |it| it.buffer.as_raw());
        if let Some(buffer) = tracing.buffers.get(handle).object {
            tracing.addresses.add(&buffer, address);
        }
        address
    };
}

/// # Safety
/// The info is the application's.
unsafe fn add_memory(tracing: &Tracing, handle: u64, info: &vk::MemoryAllocateInfo) {
    let flags = tracing.memory_types.get(info.memory_type_index as usize);
    let memory = Memory::new(
        handle,
        info.allocation_size,
        flags.copied().unwrap_or_default(),
    );
    // SAFETY: each link is the structure that its sType names.
    let is_private = unsafe {
        chain::iter(info.p_next).all(|link| match (*link).s_type {
            Type::MEMORY_ALLOCATE_FLAGS_INFO
            | Type::MEMORY_DEDICATED_ALLOCATE_INFO
            | Type::DEDICATED_ALLOCATION_MEMORY_ALLOCATE_INFO_NV
            | Type::MEMORY_PRIORITY_ALLOCATE_INFO_EXT
            | Type::MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO => true,
            Type::EXPORT_MEMORY_ALLOCATE_INFO => (*link.cast::<vk::ExportMemoryAllocateInfo>())
                .handle_types
                .is_empty(),
            _ => false,
        })
    };
    if flags.is_none() || !is_private {
        memory.make_foreign();
    }
    if let Some(twin) = tracing.memories.get(handle).get() {
        twin.make_foreign();
    }
    tracing.memories.insert(handle, Some(Arc::new(memory)));
}

/// # Safety
/// `forward` maps the range, and writes its address to `data`.
unsafe fn map_range(
    tracing: &Tracing,
    handle: u64,
    offset: u64,
    size: u64,
    data: *mut *mut c_void,
    forward: impl FnOnce() -> vk::Result,
) -> vk::Result {
    let Some(memory) = tracing.memories.get(handle).object else {
        return forward();
    };
    let mut result = REFUSED;
    memory.map(&tracing.mapper, offset, size, || {
        result = forward();
        // SAFETY: by this function's contract.
        (result == vk::Result::SUCCESS)
            .then(|| unsafe { data.read_unaligned() }.expose_provenance())
    });
    result
}

fn unmap_all<T>(
    tracing: &Tracing,
    handle: u64,
    forward: impl FnOnce() -> T,
    succeeded: fn(&T) -> bool,
) -> T {
    match tracing.memories.get(handle).get() {
        Some(memory) => memory.unmap(forward, succeeded),
        None => forward(),
    }
}

/// # Safety
/// The info is the application's.
unsafe fn add_buffer(tracing: &Tracing, handle: u64, info: &vk::BufferCreateInfo) {
    let usage2_type = Type::BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR.as_raw();
    // SAFETY: by this function's contract.
    let usage2 =
        unsafe { chain::find::<vk::BufferUsageFlags2CreateInfoKHR>(info.p_next, usage2_type) };
    let usage = usage2.map_or(info.usage.as_raw().into(), |it| it.usage.as_raw());
    let is_sparse = info.flags.contains(vk::BufferCreateFlags::SPARSE_BINDING);
    let born = tracing.last_batch.load(Relaxed);
    if let Some(twin) = tracing.buffers.get(handle).get() {
        tracing.lost_a_buffer.store(true, Relaxed);
        tracing.addresses.remove(twin);
        twin.destroy(born);
    }
    let buffer = Buffer::new(handle, info.size, usage, is_sparse, born);
    tracing.buffers.insert(handle, Some(Arc::new(buffer)));
}

fn forget_buffer(state: &DeviceState, handle: u64) {
    let tracing = &state.tracing;
    if let Some(buffer) = tracing.buffers.get(handle).get() {
        tracing.addresses.remove(buffer);
        buffer.destroy(tracing.last_batch.load(Relaxed));
    }
    tracing.buffers.remove(handle);
    state.objects.set_name(ObjectKind::Buffer, handle, b"");
}

fn binding(state: &DeviceState, forward: impl FnOnce() -> vk::Result) -> vk::Result {
    let _not_while_we_map = state.tracing.mapper.binding.read();
    forward()
}

/// Of several binds, some may succeed.
///
/// # Safety
/// The info is that of a call that has just given this result.
unsafe fn result_of(info: &vk::BindBufferMemoryInfo, of_all: vk::Result) -> vk::Result {
    if [vk::Result::SUCCESS, REFUSED].contains(&of_all) {
        return of_all;
    }
    // SAFETY: by this function's contract.
    unsafe {
        let status = chain::find::<vk::BindMemoryStatusKHR>(
            info.p_next,
            Type::BIND_MEMORY_STATUS_KHR.as_raw(),
        );
        *status
            .and_then(|it| raw::reference(it.p_result))
            .unwrap_or(&of_all)
    }
}

fn bind(state: &DeviceState, buffer: u64, memory: u64, offset: u64) {
    let tracing = &state.tracing;
    state.instance.guarded("vkBindBufferMemory", || {
        match (
            tracing.buffers.get(buffer).object,
            tracing.memories.get(memory).object,
        ) {
            (Some(buffer), Some(memory)) => buffer.bind(memory, offset),
            (None, Some(memory)) => memory.make_foreign(),
            // Memory of which we know nothing gets no size, so that no range of it can be read.
            (Some(buffer), None) => buffer.bind(Arc::new(Memory::new(0, 0, Default::default())), 0),
            (None, None) => {}
        }
    });
}
