//! Structures that the host fills. Creation hooks these commands, for their deferred operations.
//!
//! The unsafe functions here share one contract: the arguments are the application's.

use std::ffi::c_void;

use ash::vk::{self, AccelerationStructureTypeKHR as Level, Handle};

use crate::raw;
use crate::tracing::Tracing;
use crate::tracing::structures::Built;
use crate::tracing::unknown::Unknown;

const UNFOLLOWED: Built = Built::Unknown(Unknown::UnfollowedBuild);

pub unsafe fn build(tracing: &Tracing, count: u32, infos: *const c_void) {
    let infos = infos.cast::<vk::AccelerationStructureBuildGeometryInfoKHR>();
    // SAFETY: by the module's contract.
    for info in unsafe { raw::slice(infos, count) }.unwrap_or_default() {
        let built = if info.ty == Level::BOTTOM_LEVEL {
            Built::Bottom(None)
        } else {
            UNFOLLOWED
        };
        fill(tracing, info.dst_acceleration_structure, built);
    }
}

pub unsafe fn copy(tracing: &Tracing, info: *const c_void) {
    let info = info.cast::<vk::CopyAccelerationStructureInfoKHR>();
    // SAFETY: by the module's contract.
    if let Some(info) = unsafe { raw::reference(info) } {
        fill(tracing, info.dst, UNFOLLOWED);
    }
}

pub unsafe fn load(tracing: &Tracing, info: *const c_void) {
    let info = info.cast::<vk::CopyMemoryToAccelerationStructureInfoKHR>();
    // SAFETY: by the module's contract.
    if let Some(info) = unsafe { raw::reference(info) } {
        fill(tracing, info.dst, UNFOLLOWED);
    }
}

fn fill(tracing: &Tracing, handle: vk::AccelerationStructureKHR, built: Built) {
    if let Some(structure) = tracing.khr_structures.get(handle.as_raw()).get() {
        tracing.structures.lock().set(structure, Some(built));
    }
}
