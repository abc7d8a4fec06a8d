//! Which shaders store through buffer addresses. That needs no storage usage, so it can reach any
//! table and any instances.

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ash::vk;
use parking_lot::RwLock;
use raylint_core::model::{PipelineFlags, PipelineKind};
use raylint_core::registry::vk_ext;
use rustc_hash::FxHashSet;
use spirv::{Capability, ExecutionModel, GlslStd450Op, Op, StorageClass};

use crate::chain::{self, chained};
use crate::raw;

/// Mostly empty, and then it costs no lock.
#[derive(Default)]
pub struct HandleSet {
    is_used: AtomicBool,
    handles: RwLock<FxHashSet<u64>>,
}

impl HandleSet {
    fn insert(&self, handle: u64) {
        self.is_used.store(true, Relaxed);
        self.handles.write().insert(handle);
    }

    /// Two objects may share a handle.
    #[inline]
    pub fn remove_unless(&self, handle: u64, is_still_live: impl FnOnce() -> bool) {
        if self.contains(handle) && !is_still_live() {
            self.handles.write().remove(&handle);
        }
    }

    pub fn was_ever_used(&self) -> bool {
        self.is_used.load(Relaxed)
    }

    #[inline]
    pub fn contains(&self, handle: u64) -> bool {
        self.was_ever_used() && self.handles.read().contains(&handle)
    }
}

/// Compute pipelines are told apart. For the rest, one such shader speaks for all of its kind.
#[derive(Default)]
pub struct AddressWriters {
    pub compute_modules: HandleSet,
    pub compute_pipelines: HandleSet,
    pub compute_objects: AtomicBool,
    pub graphics: AtomicBool,
    pub rays: AtomicBool,
}

impl AddressWriters {
    /// # Safety
    /// The info is the application's.
    #[inline]
    pub unsafe fn add_module(&self, handle: u64, info: &vk_ext::ShaderModuleCreateInfo) {
        // SAFETY: by this function's contract.
        if let Some(code) = unsafe { words(info.p_code, info.code_size) }
            && stores_through_addresses(code)
        {
            for entry_point in instructions(code).filter(|it| op(it) == Op::EntryPoint) {
                match entry_point
                    .get(1)
                    .copied()
                    .and_then(ExecutionModel::from_u32)
                {
                    Some(ExecutionModel::GLCompute) => self.compute_modules.insert(handle),
                    Some(
                        ExecutionModel::RayGenerationKHR
                        | ExecutionModel::IntersectionKHR
                        | ExecutionModel::AnyHitKHR
                        | ExecutionModel::ClosestHitKHR
                        | ExecutionModel::MissKHR
                        | ExecutionModel::CallableKHR,
                    ) => self.rays.store(true, Relaxed),
                    _ => self.graphics.store(true, Relaxed),
                }
            }
        }
    }

    /// # Safety
    /// The info is the application's.
    pub unsafe fn add_object(&self, info: &vk::ShaderCreateInfoEXT) {
        let is_spirv = info.code_type == vk::ShaderCodeTypeEXT::SPIRV;
        // SAFETY: by this function's contract.
        let code = is_spirv.then(|| unsafe { words(info.p_code.cast(), info.code_size) });
        if code.flatten().is_none_or(stores_through_addresses) {
            match info.stage {
                vk::ShaderStageFlags::COMPUTE => self.compute_objects.store(true, Relaxed),
                _ => self.graphics.store(true, Relaxed),
            }
        }
    }

    /// # Safety
    /// The info is the application's.
    #[inline]
    pub unsafe fn add_compute(&self, handle: u64, info: &vk::ComputePipelineCreateInfo) {
        let stage = std::ptr::from_ref(&info.stage).cast();
        // SAFETY: by this function's contract.
        if unsafe { stores_outside_modules(info.p_next, stage, 1) }
            || self
                .compute_modules
                .contains(vk::Handle::as_raw(info.stage.module))
        {
            self.compute_pipelines.insert(handle);
        }
    }

    /// # Safety
    /// The info is the application's, and these are its effective flags.
    #[inline]
    pub unsafe fn add_graphics(&self, info: &vk::GraphicsPipelineCreateInfo, flags: PipelineFlags) {
        use vk::GraphicsPipelineLibraryFlagsEXT as Part;
        let part_type = vk::StructureType::GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT.as_raw();
        // SAFETY: by this function's contract. The stages are read only where the driver reads them.
        unsafe {
            let part =
                chain::find::<vk::GraphicsPipelineLibraryCreateInfoEXT>(info.p_next, part_type);
            let libraries = chained!(info.p_next, PipelineLibraryCreateInfoKHR);
            let has_stages = match part {
                Some(part) => part
                    .flags
                    .intersects(Part::PRE_RASTERIZATION_SHADERS | Part::FRAGMENT_SHADER),
                None => {
                    !flags.has(PipelineFlags::LIBRARY)
                        && libraries.is_none_or(|it| it.library_count == 0)
                }
            };
            if has_stages {
                self.add_stages(
                    PipelineKind::Graphics,
                    info.p_next,
                    info.p_stages.cast(),
                    info.stage_count,
                );
            }
        }
    }

    /// # Safety
    /// The chain and the stages are those of one create info of the application's.
    #[inline]
    pub unsafe fn add_stages(
        &self,
        kind: PipelineKind,
        p_next: *const c_void,
        stages: *const vk_ext::PipelineShaderStageCreateInfo,
        count: u32,
    ) {
        let any = match kind {
            PipelineKind::RayTracing => &self.rays,
            _ => &self.graphics,
        };
        // SAFETY: by this function's contract.
        if !any.load(Relaxed) && unsafe { stores_outside_modules(p_next, stages, count) } {
            any.store(true, Relaxed);
        }
    }
}

/// Code that cannot be seen may do anything.
///
/// # Safety
/// As for [`AddressWriters::add_stages`].
#[inline]
unsafe fn stores_outside_modules(
    p_next: *const c_void,
    stages: *const vk_ext::PipelineShaderStageCreateInfo,
    count: u32,
) -> bool {
    // SAFETY: by this function's contract. With binaries, a stage's code may dangle.
    unsafe {
        chained!(p_next, PipelineBinaryInfoKHR).is_some_and(|it| it.binary_count > 0)
            || raw::slice(stages, count)
                .unwrap_or_default()
                .iter()
                .any(|stage| {
                    stage.module == 0
                        && chained!(stage.p_next, ShaderModuleCreateInfo)
                            .and_then(|info| words(info.p_code, info.code_size))
                            .is_none_or(stores_through_addresses)
                })
    }
}

/// # Safety
/// A plausible pointer leads to `size` bytes.
unsafe fn words<'a>(code: *const u32, size: usize) -> Option<&'a [u32]> {
    // SAFETY: by this function's contract.
    unsafe { raw::slice(code, u32::try_from(size / 4).ok()?) }
}

/// Ends at the first damage.
fn instructions(code: &[u32]) -> impl Iterator<Item = &[u32]> {
    let mut rest = code.get(5..).unwrap_or_default();
    std::iter::from_fn(move || {
        let count = (*rest.first()? >> 16) as usize;
        rest.split_off(..count).filter(|_| count > 0)
    })
}

fn op(instruction: &[u32]) -> Op {
    Op::from_u32(instruction[0] & 0xffff).unwrap_or(Op::Nop)
}

fn stores_through_addresses(code: &[u32]) -> bool {
    let mut capabilities =
        instructions(code).take_while(|it| it[0] & 0xffff == Op::Capability as u32);
    capabilities.any(|it| it.get(1) == Some(&(Capability::PhysicalStorageBufferAddresses as u32)))
        && has_store_through_address(code)
}

/// One pass will do, since types and values are defined before a store can use them.
fn has_store_through_address(code: &[u32]) -> bool {
    #[derive(Clone, Copy, PartialEq)]
    enum Id {
        Other,
        AddressType,
        Address,
    }
    let mut ids = vec![Id::Other; (code[3] as usize).min(raw::MAX_ELEMENTS)];
    instructions(code).any(|instruction| {
        let word = |position: usize| instruction.get(position).map_or(0, |it| *it as usize);
        let is = |ids: &[Id], position, kind| ids.get(word(position)) == Some(&kind);
        let (defined, target) = match op(instruction) {
            Op::TypePointer | Op::TypeForwardPointer | Op::TypeUntypedPointerKHR => {
                let is_address = word(2) == StorageClass::PhysicalStorageBuffer as usize;
                (is_address.then_some((1, Id::AddressType)), None)
            }
            Op::Store
            | Op::CopyMemory
            | Op::CopyMemorySized
            | Op::AtomicStore
            | Op::CooperativeMatrixStoreKHR
            | Op::CooperativeMatrixStoreNV
            | Op::CooperativeMatrixStoreTensorNV
            | Op::CooperativeVectorStoreNV
            | Op::CooperativeVectorOuterProductAccumulateNV
            | Op::CooperativeVectorReduceSumAccumulateNV => (None, Some(1)),
            Op::AtomicFMinEXT | Op::AtomicFMaxEXT | Op::AtomicFAddEXT => (None, Some(3)),
            it if (Op::AtomicExchange as u32..=Op::AtomicXor as u32).contains(&(it as u32)) => {
                (None, Some(3))
            }
            Op::ExtInst
                if [GlslStd450Op::Modf as usize, GlslStd450Op::Frexp as usize]
                    .contains(&word(4)) =>
            {
                (None, Some(6))
            }
            _ => (
                is(&ids, 1, Id::AddressType).then_some((2, Id::Address)),
                None,
            ),
        };
        if let Some((position, kind)) = defined
            && let Some(id) = ids.get_mut(word(position)).filter(|id| **id == Id::Other)
        {
            *id = kind;
        }
        target.is_some_and(|position| is(&ids, position, Id::Address))
    })
}
