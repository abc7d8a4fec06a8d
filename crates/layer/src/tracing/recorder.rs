//! Command buffers and their pools. Finding a command buffer's state shares no lock and no counter
//! with the threads that record others.

use std::cell::Cell;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use ash::vk::{self, Handle};
use parking_lot::{Mutex, MutexGuard};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pipelines::BoundPipeline;
use super::steps::{Recording, Step, work};
use crate::state::{DeviceState, Table};

/// By handle, for all devices.
static RECORDERS: LazyLock<Table<Recorder>> = LazyLock::new(Table::default);

/// Rises when a command buffer is freed, which makes each thread forget its last one.
static GENERATION: AtomicU64 = AtomicU64::new(1);

thread_local! {
    /// A handle, the generation in which it was found, and its state.
    static LAST: Cell<(u64, u64, *const Recorder)> = const { Cell::new((0, 0, std::ptr::null())) };
}

/// On cache lines of its own.
#[repr(align(64))]
pub struct Recorder {
    pub device: Arc<DeviceState>,
    pub handle: u64,
    /// The [`work`] since the last step. One thread records at a time, so it needs no lock.
    work: AtomicU8,
    /// The [`work`] that a dispatch of the bound pipeline is.
    dispatch: AtomicU8,
    state: Mutex<Draft>,
}

#[derive(Default)]
pub struct Draft {
    pub recording: Recording,
    pub pipeline: Option<Arc<BoundPipeline>>,
    pub stack_size: Option<u32>,
    pub labels: Labels,
    /// After `vkEndCommandBuffer`, unless nothing in it matters.
    finished: Option<Arc<Recording>>,
}

/// The open labels, in one allocation that is used again.
#[derive(Default)]
pub struct Labels {
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl Labels {
    pub fn begin(&mut self, name: &[u8]) {
        self.starts.push(self.text.len());
        self.text.extend_from_slice(name);
    }

    /// Returns whether one was open.
    pub fn end(&mut self) -> bool {
        self.starts
            .pop()
            .map(|start| self.text.truncate(start))
            .is_some()
    }

    pub fn innermost(&self) -> Option<Arc<str>> {
        Some(String::from_utf8_lossy(&self.text[*self.starts.last()?..]).into())
    }
}

impl Recorder {
    /// # Safety
    /// The command buffer is not freed during `'a`.
    #[inline]
    pub unsafe fn of<'a>(command_buffer: vk::CommandBuffer) -> Option<&'a Self> {
        let wanted = (command_buffer.as_raw(), GENERATION.load(Relaxed));
        let (handle, generation, mut recorder) = LAST.get();
        if (handle, generation) != wanted {
            recorder = Self::look_up(wanted)?;
        }
        // SAFETY: the table keeps it until the command buffer is freed.
        Some(unsafe { &*recorder })
    }

    #[inline(never)]
    fn look_up((handle, generation): (u64, u64)) -> Option<*const Self> {
        let recorder = Arc::as_ptr(&RECORDERS.get(handle).object?);
        LAST.set((handle, generation, recorder));
        Some(recorder)
    }

    /// What a submit of the command buffer plays.
    pub fn finished(command_buffer: vk::CommandBuffer) -> Option<Arc<Recording>> {
        let recorder = RECORDERS.get(command_buffer.as_raw()).object?;
        recorder.state.lock().finished.clone()
    }

    #[inline]
    pub fn add_work(&self, work: u8) {
        self.work.store(self.work.load(Relaxed) | work, Relaxed);
    }

    #[inline]
    pub fn bind_compute(&self, stores_through_addresses: bool) {
        let more = if stores_through_addresses {
            work::ADDRESSES
        } else {
            0
        };
        self.dispatch.store(work::DISPATCH | more, Relaxed);
    }

    #[inline]
    pub fn dispatch(&self) {
        self.add_work(self.dispatch.load(Relaxed));
    }

    pub fn draft(&self) -> MutexGuard<'_, Draft> {
        self.state.lock()
    }

    /// With the work so far among its steps, so that the next step comes after it.
    pub fn draft_for_step(&self) -> MutexGuard<'_, Draft> {
        let (mut draft, work) = (self.state.lock(), self.work.load(Relaxed));
        if work != 0 {
            self.work.store(0, Relaxed);
            draft.recording.steps.push(Step::Work(work));
        }
        draft
    }

    pub fn add(&self, step: Step) {
        self.draft_for_step().recording.steps.push(step);
    }

    pub fn reset(&self) {
        self.work.store(0, Relaxed);
        // A dispatch without a pipeline has inherited one, or uses shader objects.
        self.bind_compute(self.device.tracing.inherits_state);
        *self.state.lock() = Draft::default();
    }

    pub fn finish(&self) {
        let mut draft = self.draft_for_step();
        let Draft {
            mut recording,
            mut labels,
            ..
        } = std::mem::take(&mut *draft);
        let first_label = recording.steps.len();
        while let Some(label) = labels.innermost() {
            recording.steps.push(Step::BeginLabel(label));
            labels.end();
        }
        recording.steps[first_label..].reverse();
        let matters = !recording.steps.is_empty() || !recording.host_events.is_empty();
        draft.finished = matters.then(|| Arc::new(recording));
    }

    /// Recording a secondary again invalidates the primary, so its steps can be copied.
    pub fn execute(&self, secondary: vk::CommandBuffer) {
        let Some(secondary) = Self::finished(secondary) else {
            return;
        };
        let mut draft = self.draft_for_step();
        let outer = draft.labels.innermost();
        draft.recording.host_events.extend(&secondary.host_events);
        draft
            .recording
            .steps
            .extend(secondary.steps.iter().map(|step| match step {
                Step::Trace(trace, None) => Step::Trace(Arc::clone(trace), outer.clone()),
                _ => step.clone(),
            }));
    }
}

/// The command buffers of each pool.
#[derive(Default)]
pub struct Pools(Mutex<FxHashMap<u64, FxHashSet<u64>>>);

impl Pools {
    pub fn allocate(&self, device: &Arc<DeviceState>, pool: u64, handles: &[vk::CommandBuffer]) {
        let handles = handles.iter().map(|handle| handle.as_raw());
        self.0
            .lock()
            .entry(pool)
            .or_default()
            .extend(handles.clone());
        for handle in handles {
            let recorder = Recorder {
                device: Arc::clone(device),
                handle,
                work: AtomicU8::new(0),
                dispatch: AtomicU8::new(work::DISPATCH),
                state: Mutex::default(),
            };
            RECORDERS.insert(handle, Some(Arc::new(recorder)));
        }
    }

    /// Call it before the driver frees them.
    pub fn free(&self, pool: u64, handles: &[vk::CommandBuffer]) -> Vec<u64> {
        let mut freed: Vec<_> = handles.iter().map(|handle| handle.as_raw()).collect();
        let mut pools = self.0.lock();
        let mut members = pools.get_mut(&pool);
        freed.retain(|handle| members.as_mut().is_some_and(|it| it.remove(handle)));
        drop(pools);
        forget(freed)
    }

    pub fn reset(&self, pool: u64) {
        let members: Vec<_> = self
            .0
            .lock()
            .get(&pool)
            .into_iter()
            .flatten()
            .copied()
            .collect();
        for recorder in members
            .into_iter()
            .filter_map(|handle| RECORDERS.get(handle).object)
        {
            recorder.reset();
        }
    }

    /// Call it before the driver destroys the pool.
    pub fn destroy(&self, pool: u64) -> Vec<u64> {
        let members = self.0.lock().remove(&pool);
        forget(members.into_iter().flatten().collect())
    }

    /// The recorders keep their device's state alive, so they must go with it.
    pub fn destroy_all(&self) {
        let pools = std::mem::take(&mut *self.0.lock());
        forget(pools.into_values().flatten().collect());
    }
}

fn forget(handles: Vec<u64>) -> Vec<u64> {
    for handle in &handles {
        RECORDERS.remove(*handle);
    }
    GENERATION.fetch_add(1, Relaxed);
    handles
}
