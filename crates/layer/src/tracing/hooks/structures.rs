//! Acceleration structures, and the commands that fill them.

use std::ffi::c_void;
use std::sync::Arc;

use ash::vk::{self, AccelerationStructureTypeKHR as Level, Handle};
use raylint_core::tracing::{Geometries, Geometry, GeometryKind};
use raylint_report::ObjectKind;

use super::{on_device, recorded};
use crate::commands::Allocator;
use crate::raw;
use crate::state::{DeviceState, Table};
use crate::tracing::Tracing;
use crate::tracing::bytes::Span;
use crate::tracing::recorder::Recorder;
use crate::tracing::steps::{Build, Instances, Step, work};
use crate::tracing::structures::Structure;
use crate::tracing::submit::INSTANCE_SIZE;
use crate::tracing::unknown::Unknown;

type BuildInfo<'a> = vk::AccelerationStructureBuildGeometryInfoKHR<'a>;
type BuildRange = vk::AccelerationStructureBuildRangeInfoKHR;

const UNFOLLOWED: Build = Build::Unknown(Unknown::UnfollowedBuild);

on_device! {
    create_structure(
        info: *const vk::AccelerationStructureCreateInfoKHR<'static>, allocator: Allocator, handle: *mut u64,
    ) -> vk::Result => |state, forward| {
        add(&state.tracing, &state.tracing.khr_structures, forward(), handle, || (*info).ty)
    };
    create_structure2(info: *const c_void, allocator: Allocator, handle: *mut u64)
        -> vk::Result => |state, forward| {
        add(&state.tracing, &state.tracing.khr_structures, forward(), handle, || Level::GENERIC)
    };
    create_structure_nv(
        info: *const vk::AccelerationStructureCreateInfoNV<'static>, allocator: Allocator, handle: *mut u64,
    ) -> vk::Result => |state, forward| {
        add(&state.tracing, &state.tracing.nv_structures, forward(), handle, || (*info).info.ty)
    };
    destroy_structure(handle: u64, allocator: Allocator) => |state, forward| {
        forget(&state, &state.tracing.khr_structures, ObjectKind::AccelerationStructure, handle);
        forward()
    };
    destroy_structure_nv(handle: u64, allocator: Allocator) => |state, forward| {
        forget(&state, &state.tracing.nv_structures, ObjectKind::AccelerationStructureNv, handle);
        forward()
    };
    structure_address(info: *const vk::AccelerationStructureDeviceAddressInfoKHR)
        -> vk::DeviceAddress => |state, forward| {
        let (address, tracing) = (forward(), &state.tracing);
        let handle = raw::reference(info).map_or(0, |it| it.acceleration_structure.as_raw());
        if let Some(structure) = tracing.khr_structures.get(handle).get() {
            tracing.structures.lock().set_reference(structure, address);
        }
        address
    };
    structure_handle_nv(handle: u64, size: usize, data: *mut c_void) -> vk::Result => |state, forward| {
        let (result, tracing) = (forward(), &state.tracing);
        let structure = tracing.nv_structures.get(handle);
        if let (vk::Result::SUCCESS, 8.., Some(structure)) = (result, size, structure.get()) {
            tracing.structures.lock().set_reference(structure, data.cast::<u64>().read_unaligned());
        }
        result
    };
}

/// # Safety
/// The handle is what a call with this result wrote.
unsafe fn add(
    tracing: &Tracing,
    table: &Table<Structure>,
    result: vk::Result,
    handle: *mut u64,
    level: impl FnOnce() -> Level,
) -> vk::Result {
    if result == vk::Result::SUCCESS {
        // SAFETY: by this function's contract.
        let handle = unsafe { handle.read_unaligned() };
        let (mut structures, is_new) = (tracing.structures.lock(), !table.contains(handle));
        if let Some(twin) = table.get(handle).get() {
            structures.destroy(twin);
            structures.add_untracked();
        }
        table.insert(
            handle,
            is_new.then(|| Arc::new(structures.create(handle, level()))),
        );
    }
    result
}

fn forget(state: &DeviceState, table: &Table<Structure>, kind: ObjectKind, handle: u64) {
    if let Some(structure) = table.get(handle).get() {
        state.tracing.structures.lock().destroy(structure);
    }
    table.remove(handle);
    state.objects.set_name(kind, handle, b"");
}

recorded! {
    build(count: u32, infos: *const BuildInfo, ranges: *const *const BuildRange) => |recorder| {
        let ranges = raw::slice(ranges, count).unwrap_or_default();
        for (index, info) in raw::slice(infos, count).unwrap_or_default().iter().enumerate() {
            let build = ranges.get(index).and_then(|it| describe(&recorder.device.tracing, info, *it));
            add_khr(recorder, info.dst_acceleration_structure, build.unwrap_or(UNFOLLOWED));
        }
    };
    build_indirect(
        count: u32, infos: *const BuildInfo, addresses: *const u64, strides: *const u32, most: *const *const u32,
    ) => |recorder| for info in raw::slice(infos, count).unwrap_or_default() {
        let build = if info.ty == Level::BOTTOM_LEVEL { Build::Bottom(None) } else { UNFOLLOWED };
        add_khr(recorder, info.dst_acceleration_structure, build);
    };
    copy_structure(info: *const vk::CopyAccelerationStructureInfoKHR) => |recorder| {
        if let Some(info) = raw::reference(info) {
            let source = recorder.device.tracing.khr_structures.get(info.src.as_raw()).object;
            add_khr(recorder, info.dst, source.map_or(UNFOLLOWED, Build::CopyOf));
        }
    };
    load_structure(info: *const vk::CopyMemoryToAccelerationStructureInfoKHR)
        => |recorder| raw::reference(info).map(|info| add_khr(recorder, info.dst, UNFOLLOWED));
    build_partitioned(info: *const c_void) => |recorder| {
        recorder.device.tracing.structures.lock().add_untracked();
        recorder.add_work(work::ADDRESSES);
    };

    build_nv(
        info: *const vk::AccelerationStructureInfoNV, instances: u64, offset: u64, update: u32,
        destination: u64, source: u64, scratch: u64, scratch_offset: u64,
    ) => |recorder| {
        let tracing = &recorder.device.tracing;
        let build = raw::reference(info).and_then(|it| describe_nv(tracing, it, instances, offset));
        add_nv(recorder, destination, build.unwrap_or(UNFOLLOWED));
    };
    copy_structure_nv(destination: u64, source: u64, mode: i32) => |recorder| {
        let source = recorder.device.tracing.nv_structures.get(source).object;
        add_nv(recorder, destination, source.map_or(UNFOLLOWED, Build::CopyOf));
    };
}

fn add_khr(recorder: &Recorder, destination: vk::AccelerationStructureKHR, build: Build) {
    if let Some(structure) = recorder
        .device
        .tracing
        .khr_structures
        .get(destination.as_raw())
        .object
    {
        recorder.add(Step::Build(structure, build));
    }
}

fn add_nv(recorder: &Recorder, destination: u64, build: Build) {
    if let Some(structure) = recorder
        .device
        .tracing
        .nv_structures
        .get(destination)
        .object
    {
        recorder.add(Step::Build(structure, build));
    }
}

/// An update reads the same as a build.
///
/// # Safety
/// The info and its ranges are the application's.
unsafe fn describe(
    tracing: &Tracing,
    info: &BuildInfo,
    ranges: *const BuildRange,
) -> Option<Build> {
    // SAFETY: by this function's contract, and a geometry's type says which member it holds.
    unsafe {
        let ranges = raw::slice(ranges, info.geometry_count)?;
        let mut geometries = ranges.iter().enumerate().map(|(index, range)| {
            let geometry = match raw::slice(info.p_geometries, info.geometry_count) {
                Some(all) => &all[index],
                None => {
                    raw::reference(raw::slice(info.pp_geometries, info.geometry_count)?[index])?
                }
            };
            Some((geometry, range))
        });
        if info.ty == Level::BOTTOM_LEVEL {
            let list = geometries.map(|it| {
                let (given, range) = it?;
                let is_triangles = given.geometry_type == vk::GeometryTypeKHR::TRIANGLES;
                // Whatever is chained to the triangles could be a micromap.
                let has_micromap = is_triangles && !given.geometry.triangles.p_next.is_null();
                Some(geometry(
                    given.geometry_type,
                    given.flags,
                    range.primitive_count,
                    has_micromap,
                ))
            });
            return Some(bottom(list.collect::<Option<Vec<_>>>()?));
        }
        let (geometry, range) = geometries.next()??;
        let has_motion = info
            .flags
            .contains(vk::BuildAccelerationStructureFlagsKHR::MOTION_NV);
        if has_motion || geometry.geometry_type != vk::GeometryTypeKHR::INSTANCES {
            return None;
        }
        let given = geometry.geometry.instances;
        let are_pointers = given.array_of_pointers != vk::FALSE;
        let stride = if are_pointers {
            size_of::<vk::DeviceAddress>()
        } else {
            INSTANCE_SIZE
        };
        let size = u64::from(range.primitive_count) * stride as u64;
        let address = given
            .data
            .device_address
            .checked_add(range.primitive_offset.into())?;
        let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        Some(top(
            tracing.find(address, size, usage).1,
            size,
            are_pointers,
        ))
    }
}

/// # Safety
/// The info is the application's.
unsafe fn describe_nv(
    tracing: &Tracing,
    info: &vk::AccelerationStructureInfoNV,
    instances: u64,
    offset: u64,
) -> Option<Build> {
    if info.ty == Level::TOP_LEVEL {
        let size = u64::from(info.instance_count) * INSTANCE_SIZE as u64;
        let span = tracing
            .buffers
            .get(instances)
            .object
            .map(|it| Span::new(it, offset, size));
        return Some(top(span, size, false));
    }
    // SAFETY: by this function's contract.
    let list = unsafe { raw::slice(info.p_geometries, info.geometry_count) }?;
    Some(bottom(list.iter().map(|given| {
        let triangles = &given.geometry.triangles;
        let primitives = match given.geometry_type {
            vk::GeometryTypeKHR::AABBS => given.geometry.aabbs.num_aab_bs,
            _ if triangles.index_type == vk::IndexType::NONE_KHR => triangles.vertex_count / 3,
            _ => triangles.index_count / 3,
        };
        geometry(given.geometry_type, given.flags, primitives, false)
    })))
}

fn geometry(
    kind: vk::GeometryTypeKHR,
    flags: vk::GeometryFlagsKHR,
    primitives: u32,
    has_micromap: bool,
) -> Geometry {
    Geometry {
        kind: match (kind, primitives) {
            (vk::GeometryTypeKHR::TRIANGLES, 1..) => GeometryKind::Triangles,
            (vk::GeometryTypeKHR::AABBS, 1..) => GeometryKind::Boxes,
            _ => GeometryKind::Ignored,
        },
        is_opaque: flags.contains(vk::GeometryFlagsKHR::OPAQUE),
        has_micromap,
    }
}

fn bottom(geometries: impl IntoIterator<Item = Geometry>) -> Build {
    Build::Bottom(Some(Arc::new(Geometries::new(geometries))))
}

fn top(span: Option<Span>, size: u64, are_pointers: bool) -> Build {
    match span {
        _ if size == 0 => Build::Top(None),
        Some(span) => Build::Top(Some(Instances {
            span: span.holding_instances(),
            are_pointers,
        })),
        None => Build::Unknown(Unknown::NoBuffer),
    }
}
