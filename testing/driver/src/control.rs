//! A test's side of the driver: what it is to do next, and what it has seen.

use crate::Config;
use ash::vk;
use std::collections::VecDeque;
use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::Duration;

const ENGINE_PREFIX: &str = "raylint-test-driver@";

/// What a creation call does when it is given a deferred operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Deferral {
    /// The work is split over this many joins, from any threads. The last returns `VK_SUCCESS`.
    Joins(u32),
    /// One join does the work but returns `VK_THREAD_DONE_KHR`; only the result query tells.
    SeenByResultOnly,
    NotDeferred,
    /// Ignores the operation, as lavapipe does.
    PlainSuccess,
}

/// The arguments of a ray tracing pipeline creation, as they arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Creation {
    pub deferred: vk::DeferredOperationKHR,
    pub cache: vk::PipelineCache,
    pub count: u32,
    pub create_infos: usize,
    pub allocator: usize,
    pub pipelines: usize,
}

#[derive(Default)]
struct Script {
    deferral: Option<Deferral>,
    failure: Option<(Vec<usize>, vk::Result)>,
    next_handles: VecDeque<u64>,
    free_handles: Option<Vec<u64>>,
    creations: Option<Vec<Creation>>,
    commands: Option<Vec<&'static str>>,
    fatal: Option<&'static str>,
    holds: Vec<(&'static str, Arc<Gate>)>,
}

/// Steers one instance and its devices. The test and the driver each have their own copy of the
/// standard library, so this holds only what works across that border.
#[derive(Default)]
pub struct Control {
    pub config: Config,
    /// Until a test gives an order, no call takes the lock.
    scripted: AtomicBool,
    script: Mutex<Script>,
}

impl Control {
    pub fn new(config: Config) -> Arc<Self> {
        Arc::new(Self {
            config,
            ..Default::default()
        })
    }

    /// The `pEngineName` that ties an instance to this control, which must outlive
    /// `vkCreateInstance`.
    pub fn engine_name(self: &Arc<Self>) -> CString {
        let address = Arc::as_ptr(self).expose_provenance();
        CString::new(format!("{ENGINE_PREFIX}{address}")).expect("a number has no NUL")
    }

    pub(crate) unsafe fn from_engine_name(name: &CStr) -> Option<Arc<Self>> {
        let address = name.to_str().ok()?.strip_prefix(ENGINE_PREFIX)?;
        let control = std::ptr::with_exposed_provenance(address.parse().ok()?);
        // SAFETY: only `engine_name` writes such a name, and its `Arc` is still alive.
        unsafe {
            Arc::<Self>::increment_strong_count(control);
            Some(Arc::from_raw(control))
        }
    }

    fn order(&self) -> MutexGuard<'_, Script> {
        self.scripted.store(true, Relaxed);
        self.script.lock().unwrap()
    }

    fn follow<T>(&self, step: impl FnOnce(&mut Script) -> Option<T>) -> Option<T> {
        let scripted = self.scripted.load(Relaxed);
        scripted.then(|| step(&mut self.script.lock().unwrap()))?
    }

    /// From now on. The default is `Deferral::Joins(1)`.
    pub fn defer(&self, deferral: Deferral) {
        self.order().deferral = Some(deferral);
    }

    /// The next pipeline creation leaves these elements null and ends with `result`.
    pub fn fail_next(&self, elements: &[usize], result: vk::Result) {
        self.order().failure = Some((elements.to_vec(), result));
    }

    /// The next object gets this handle value, even if a live one has it.
    pub fn next_handle(&self, handle: impl vk::Handle) {
        self.order().next_handles.push_back(handle.as_raw());
    }

    /// From now on a new object gets the handle value that was freed last.
    pub fn recycle_handles(&self) {
        self.order().free_handles = Some(Vec::new());
    }

    /// Starts a fresh record for `creations` and `commands`.
    pub fn record(&self) {
        let mut script = self.order();
        script.creations = Some(Vec::new());
        script.commands = Some(Vec::new());
    }

    pub fn creations(&self) -> Vec<Creation> {
        let recorded = self.order().creations.clone();
        recorded.expect("call `record` first")
    }

    /// The device commands that have arrived, named as in `vkDestroyPipeline`.
    pub fn commands(&self) -> Vec<&'static str> {
        let recorded = self.order().commands.clone();
        recorded.expect("call `record` first")
    }

    /// The next call of `command` does its work, then stays in the driver until the hold is
    /// dropped.
    pub fn hold(&self, command: &'static str) -> Hold {
        let gate = Arc::<Gate>::default();
        self.order().holds.push((command, gate.clone()));
        Hold(gate)
    }

    /// The next call of `command` ends the process at once, with nothing flushed.
    pub fn crash_in(&self, command: &'static str) {
        self.order().fatal = Some(command);
    }

    pub(crate) fn deferral(&self) -> Deferral {
        let ordered = self.follow(|script| script.deferral);
        ordered.unwrap_or(Deferral::Joins(1))
    }

    pub(crate) fn note_creation(&self, creation: Creation) {
        self.follow(|script| script.creations.as_mut().map(|seen| seen.push(creation)));
    }

    pub(crate) fn take_failure(&self) -> (Vec<usize>, vk::Result) {
        let ordered = self.follow(|script| script.failure.take());
        ordered.unwrap_or((Vec::new(), vk::Result::SUCCESS))
    }

    pub(crate) fn new_handle(&self) -> u64 {
        // Counted across devices, so that one device's handle is no other's by chance.
        static NEXT: AtomicU64 = AtomicU64::new(0x1000_0000);
        self.follow(|script| {
            let ordered = script.next_handles.pop_front();
            ordered.or_else(|| script.free_handles.as_mut()?.pop())
        })
        .unwrap_or_else(|| NEXT.fetch_add(0x10, Relaxed))
    }

    pub(crate) fn free_handle(&self, handle: u64) {
        if handle != 0 {
            self.follow(|script| script.free_handles.as_mut().map(|free| free.push(handle)));
        }
    }

    /// The last step of every device command.
    pub(crate) fn leave(&self, command: &'static str) {
        let gate = self.follow(|script| {
            if script.fatal == Some(command) {
                std::process::abort();
            }
            if let Some(commands) = &mut script.commands {
                commands.push(command);
            }
            let index = script.holds.iter().position(|hold| hold.0 == command)?;
            Some(script.holds.remove(index).1)
        });
        if let Some(gate) = gate {
            gate.advance(Phase::Reached);
            gate.wait_for(Phase::Released);
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Phase {
    #[default]
    Armed,
    Reached,
    Released,
}

#[derive(Default)]
struct Gate {
    phase: Mutex<Phase>,
    changed: Condvar,
}

impl Gate {
    fn advance(&self, to: Phase) {
        let mut phase = self.phase.lock().unwrap();
        if *phase < to {
            *phase = to;
        }
        self.changed.notify_all();
    }

    fn wait_for(&self, wanted: Phase) {
        let (phase, patience) = (self.phase.lock().unwrap(), Duration::from_secs(100));
        let waited = self
            .changed
            .wait_timeout_while(phase, patience, |phase| *phase < wanted);
        let timed_out = waited.unwrap().1.timed_out();
        assert!(
            !timed_out,
            "a held call never arrived or was never released"
        );
    }
}

/// Keeps one call inside the driver.
pub struct Hold(Arc<Gate>);

impl Hold {
    pub fn wait_until_reached(&self) {
        self.0.wait_for(Phase::Reached);
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.0.advance(Phase::Released);
    }
}
