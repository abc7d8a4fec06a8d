//! The two commands that create ray tracing pipelines.

use ash::vk;
use raylint_core::Findings;
use raylint_core::creation::{self};
use raylint_core::model::{Call, Circumstances, CreateInfo, Dialect, PipelineKind};
use raylint_core::registry::{Feature, vk_ext};
use raylint_report::{Path, rule};
use smallvec::SmallVec;

use super::find_or_report;
use crate::commands::{Allocator, REFUSED};
use crate::creation::implicit::{self, Walk};
use crate::creation::lower::Lowering;
use crate::creation::pending::Batch;
use crate::raw::{self, OutHandles};
use crate::state::DeviceState;
use crate::tracing::AddressWriters;

/// What the two dialects have in common.
struct CreationCall {
    dialect: Dialect,
    operation: u64,
    cache: u64,
    handles: OutHandles,
}

/// A create info of either dialect. Its plausible pointers must lead to what Vulkan says they do.
trait Given {
    unsafe fn walk(&self, walk: &mut Walk, at: &Path);
    unsafe fn lower(&self, lowering: &mut Lowering, info: &mut CreateInfo);
    unsafe fn note_code(&self, writers: &AddressWriters);
}

macro_rules! given {
    ($structure:ident, $walk:ident, $lower:ident) => {
        impl Given for vk_ext::$structure {
            unsafe fn walk(&self, walk: &mut Walk, at: &Path) {
                // SAFETY: by the trait's contract.
                unsafe { implicit::$walk(walk, self, at) }
            }

            unsafe fn lower(&self, lowering: &mut Lowering, info: &mut CreateInfo) {
                // SAFETY: by the trait's contract.
                unsafe { lowering.$lower(self, info) }
            }

            unsafe fn note_code(&self, writers: &AddressWriters) {
                let kind = PipelineKind::RayTracing;
                // SAFETY: by the trait's contract.
                unsafe { writers.add_stages(kind, self.p_next, self.p_stages, self.stage_count) }
            }
        }
    };
}

given!(
    RayTracingPipelineCreateInfoKHR,
    ray_tracing_pipeline_create_info_khr,
    khr
);
given!(
    RayTracingPipelineCreateInfoNV,
    ray_tracing_pipeline_create_info_nv,
    nv
);

pub unsafe extern "system" fn create_khr(
    device: vk::Device,
    operation: u64,
    cache: u64,
    count: u32,
    infos: *const vk_ext::RayTracingPipelineCreateInfoKHR,
    allocator: Allocator,
    pipelines: *mut u64,
) -> vk::Result {
    let creation = CreationCall {
        dialect: Dialect::Khr,
        operation,
        cache,
        handles: OutHandles::new(pipelines, count),
    };
    let unknown = rule!("VUID-vkCreateRayTracingPipelinesKHR-device-parameter");
    // SAFETY: the arguments are the application's.
    unsafe {
        let Some((state, next)) = find_or_report(
            device,
            |next| next.create_khr,
            Dialect::Khr.command(),
            unknown,
        ) else {
            return creation.refuse();
        };
        creation.run(
            &state,
            |walk| {
                implicit::create_ray_tracing_pipelines_khr(
                    walk, operation, cache, count, infos, allocator, pipelines,
                )
            },
            raw::slice(infos, count).unwrap_or_default(),
            || next(device, operation, cache, count, infos, allocator, pipelines),
        )
    }
}

pub unsafe extern "system" fn create_nv(
    device: vk::Device,
    cache: u64,
    count: u32,
    infos: *const vk_ext::RayTracingPipelineCreateInfoNV,
    allocator: Allocator,
    pipelines: *mut u64,
) -> vk::Result {
    let creation = CreationCall {
        dialect: Dialect::Nv,
        operation: 0,
        cache,
        handles: OutHandles::new(pipelines, count),
    };
    let unknown = rule!("VUID-vkCreateRayTracingPipelinesNV-device-parameter");
    // SAFETY: the arguments are the application's.
    unsafe {
        let Some((state, next)) = find_or_report(
            device,
            |next| next.create_nv,
            Dialect::Nv.command(),
            unknown,
        ) else {
            return creation.refuse();
        };
        creation.run(
            &state,
            |walk| {
                implicit::create_ray_tracing_pipelines_nv(
                    walk, cache, count, infos, allocator, pipelines,
                )
            },
            raw::slice(infos, count).unwrap_or_default(),
            || next(device, cache, count, infos, allocator, pipelines),
        )
    }
}

impl CreationCall {
    /// # Safety
    /// The handles are those of the call under way.
    unsafe fn refuse(&self) -> vk::Result {
        // SAFETY: by this function's contract.
        unsafe { self.handles.clear() };
        REFUSED
    }

    /// # Safety
    /// The handles are those of the call that `forward` makes.
    #[inline]
    unsafe fn run(
        &self,
        state: &DeviceState,
        walk: impl FnOnce(&mut Walk),
        given: &[impl Given],
        forward: impl FnOnce() -> vk::Result,
    ) -> vk::Result {
        let mut batch = Batch::new(self.handles);
        let must_fail = state.check(self.dialect.command(), self.dialect, |findings| {
            panic_if_a_test_asks();
            if !Walk::run(state, findings, walk) {
                return;
            }
            let (mut lowering, mut infos) = (Lowering::new(state), SmallVec::<[_; 1]>::new());
            batch.made.reserve(given.len());
            for part in given.chunks(state.checker.part_size()) {
                infos.clear();
                infos.resize_with(part.len(), CreateInfo::default);
                for ((given, info), index) in part.iter().zip(&mut infos).zip(batch.made.len()..) {
                    let at = &Path::ROOT.element("pCreateInfos", index);
                    // SAFETY: the create info is the application's.
                    unsafe {
                        if !Walk::run(state, findings, |walk| given.walk(walk, at)) {
                            return;
                        }
                        given.lower(&mut lowering, info);
                        if state.tracing.is_on {
                            given.note_code(&state.tracing.address_writers);
                        }
                    }
                }
                self.check(state, &mut infos, given.len(), &mut batch, findings);
            }
        });
        // SAFETY: by this function's contract.
        unsafe {
            if must_fail {
                return self.refuse();
            }
            state.creation.activity.note_forwarded(&batch.visits);
            let result = forward();
            state.conclude(batch, self.operation, result);
            result
        }
    }

    /// One part of a batch of `count`.
    fn check(
        &self,
        state: &DeviceState,
        infos: &mut [CreateInfo],
        count: usize,
        batch: &mut Batch,
        findings: &mut Findings,
    ) {
        let device = &state.checker.device;
        let (first, mut now) = (batch.made.len(), Circumstances::default());
        if first == 0 {
            let cache = state.objects.caches.get(self.cache);
            now.cache_is_busy = batch.visits.enter_cache(cache.get());
            now.operation_is_busy = state.is_busy(self.operation);
        }
        if self.dialect == Dialect::Khr && creation::forbids_mixed_replay(device) {
            state
                .creation
                .activity
                .enter_replay(infos, &mut batch.visits, &mut now);
        }
        let embeds = |info: &CreateInfo| info.embedded_samplers().next().is_some();
        if device.has(Feature::descriptorHeap) && infos.iter().any(embeds) {
            state.creation.activity.embed_samplers(infos, &mut now);
        }

        if let Some(reporter) = &state.instance.reporter {
            reporter.count_pipelines(infos.len());
        }
        let call = Call {
            deferred_operation: self.operation,
            cache: self.cache,
            count,
            first,
            infos,
            circumstances: now,
        };
        state
            .checker
            .check_creation(&call, findings, &mut batch.made);
    }
}

/// The only way to test what a panic does. Release builds leave it out.
#[inline]
fn panic_if_a_test_asks() {
    #[cfg(debug_assertions)]
    {
        static ASKED: std::sync::LazyLock<bool> =
            std::sync::LazyLock::new(|| std::env::var_os("RAYLINT_TEST_PANIC").is_some());
        assert!(!*ASKED, "RAYLINT_TEST_PANIC is set");
    }
}
