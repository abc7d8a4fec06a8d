//! What is kept of a ray tracing pipeline once it is bound, or asked for its handles.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::{Mutex, RwLock};
use raylint_core::model::{Pipeline, PipelineFlags, PipelineKind};
use raylint_core::registry::Limit;
use raylint_core::tracing::{self as rules, GroupHandles, HandleOwners};
use rustc_hash::FxHashMap;

use super::faults::Faults;
use super::verdicts::Verdicts;
use crate::state::DeviceState;

/// A few libraries can stand for more groups than there is memory for.
const MOST_GROUPS: u64 = 1 << 20;

pub struct BoundPipeline {
    pub handle: u64,
    pub model: Arc<Pipeline>,
    pub faults: Faults,
    /// `None` once it is destroyed. Holding the lock keeps it alive in the driver.
    pub traced: Mutex<Option<Traced>>,
}

#[derive(Default)]
pub struct Traced {
    /// Asked for at the first trace that is submitted.
    pub handles: std::cell::OnceCell<Option<GroupHandles>>,
    pub verdicts: Verdicts,
}

#[derive(Default)]
pub struct Pipelines {
    /// Until then, destroying a pipeline takes no lock here.
    is_used: AtomicBool,
    bound: RwLock<FxHashMap<u64, Arc<BoundPipeline>>>,
    pub owners: Mutex<HandleOwners>,
}

impl Pipelines {
    /// `None` unless the model is that of a pipeline that can trace.
    pub fn bind(&self, handle: u64, model: Option<Arc<Pipeline>>) -> Option<Arc<BoundPipeline>> {
        let model = model.filter(|it| {
            it.kind == PipelineKind::RayTracing && !it.flags.has(PipelineFlags::LIBRARY)
        })?;
        let known = self.bound.read().get(&handle).cloned();
        known.or_else(|| {
            self.is_used.store(true, Relaxed);
            let new = || {
                Arc::new(BoundPipeline {
                    handle,
                    model,
                    faults: Faults::default(),
                    traced: Mutex::new(Some(Traced::default())),
                })
            };
            Some(Arc::clone(
                self.bound.write().entry(handle).or_insert_with(new),
            ))
        })
    }

    /// `data` is what the application got, perhaps with room to spare.
    pub fn add_handles(
        &self,
        device: &DeviceState,
        pipeline: u64,
        first_group: u32,
        count: u32,
        data: &[u8],
    ) {
        let groups = (device.objects.pipelines.get(pipeline).get())
            .map_or(0, |it| it.contents.group_count());
        // After a call with a range that the pipeline lacks, the driver may have written nothing.
        if u64::from(first_group) + u64::from(count) <= groups.min(MOST_GROUPS)
            && let Some(size) = handle_size(device)
            && let Some(data) = data.get(..size.saturating_mul(count as usize))
        {
            self.is_used.store(true, Relaxed);
            self.owners.lock().add(pipeline, first_group, data, size);
        }
    }

    /// Call it before the driver destroys the pipeline.
    #[inline]
    pub fn destroy(&self, handle: u64) {
        if self.is_used.load(Relaxed) {
            self.owners.lock().destroy(handle);
            let bound = self.bound.write().remove(&handle);
            if let Some(bound) = bound {
                *bound.traced.lock() = None;
            }
        }
    }
}

fn handle_size(device: &DeviceState) -> Option<usize> {
    let size = device.checker.device.limit(Limit::shaderGroupHandleSize)?;
    (1..=256).contains(&size).then_some(size as usize)
}

impl BoundPipeline {
    /// The application may have asked only for some handles, or those of the libraries.
    ///
    /// # Safety
    /// The pipeline is live.
    pub unsafe fn ask_driver(&self, device: &DeviceState) -> Option<GroupHandles> {
        let (next, contents) = (&device.tracing.next, &self.model.contents);
        let (count, size) = (contents.group_count(), handle_size(device)?);
        if !contents.is_whole() || !(1..=MOST_GROUPS).contains(&count) {
            return None;
        }
        let query = next.group_handles.or(next.group_handles_nv)?;
        let mut data = vec![0_u8; count as usize * size];
        let out = data.as_mut_ptr().cast();
        // SAFETY: the pipeline has so many groups, and the data has room for them.
        unsafe { query(device.handle, self.handle, 0, count as u32, data.len(), out) }
            .result()
            .ok()?;
        let mut handles = GroupHandles::default();
        handles.add(0, &data, size);
        if let Some(query) = next
            .stack_size
            .filter(|_| self.model.has_dynamic_stack_size)
        {
            for (group, shader) in rules::stack_queries(&self.model) {
                // SAFETY: the group has such a shader.
                let size = unsafe { query(device.handle, self.handle, group, shader) };
                handles.set_stack_size(group, shader, size);
            }
        }
        Some(handles)
    }
}
