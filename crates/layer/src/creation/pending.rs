//! Pipelines on their way from a call to their handles, at once or through a deferred operation.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;
use raylint_core::model::Made;
use rustc_hash::FxHashMap;

use super::activity::Visits;
use crate::raw::OutHandles;
use crate::state::DeviceState;

pub struct Batch {
    /// If some are missing at the end, nothing is known of them.
    pub made: Made,
    pub handles: OutHandles,
    pub visits: Visits,
}

impl Batch {
    #[inline]
    pub fn new(handles: OutHandles) -> Self {
        Self {
            made: Made::new(),
            handles,
            visits: Visits::default(),
        }
    }
}

/// The last command that an operation deferred. It is empty once it is known to be complete.
pub struct Pending(Mutex<Option<Batch>>);

#[derive(Default)]
pub struct Pendings(Mutex<FxHashMap<u64, Arc<Pending>>>);

impl Pendings {
    /// Take it before calling the driver: after that the operation may have its next command.
    pub fn get(&self, operation: u64) -> Option<Arc<Pending>> {
        self.0.lock().get(&operation).cloned()
    }

    pub fn forget(&self, operation: u64) {
        let _unlocked_first = self.0.lock().remove(&operation);
    }
}

impl DeviceState {
    /// # Safety
    /// The driver has just returned this result for the batch.
    #[inline]
    pub unsafe fn conclude(&self, batch: Batch, operation: u64, result: vk::Result) {
        match result {
            vk::Result::OPERATION_DEFERRED_KHR => {
                let pending = Arc::new(Pending(Mutex::new(Some(batch))));
                let _unlocked_first = self.creation.pending.0.lock().insert(operation, pending);
            }
            // A layer below us refused the call, and may have left the handles as they were.
            vk::Result::ERROR_VALIDATION_FAILED_EXT => {}
            // SAFETY: the command is complete. A failed batch may have survivors.
            _ => unsafe { self.register(batch) },
        }
    }

    /// # Safety
    /// The driver is done with the handles, and the application has not been told so yet.
    #[inline]
    unsafe fn register(&self, batch: Batch) {
        let mut made = batch.made.into_iter();
        // SAFETY: by this function's contract.
        for handle in unsafe { batch.handles.read() } {
            let pipeline = made.next();
            if handle != 0 {
                self.objects.pipelines.insert(handle, pipeline);
            }
        }
    }

    /// Every thread that sees completion passes here before it returns to the application, and
    /// waits for the first to finish. So none can use a pipeline that is not known yet.
    ///
    /// # Safety
    /// The driver has said that the command is complete.
    pub unsafe fn settle(&self, pending: &Pending) {
        let mut first_to_come = pending.0.lock();
        if let Some(batch) = first_to_come.take() {
            // SAFETY: the application keeps the array until it learns of completion, through us.
            unsafe { self.register(batch) };
        }
    }

    /// Asks the driver, unless the command is known to be complete.
    ///
    /// # Safety
    /// The operation is live, and `pending` is or was its command.
    pub unsafe fn poll(&self, operation: u64, pending: &Pending) -> bool {
        let is_open = pending.0.lock().is_some();
        let Some(result) = self.creation.next.operation_result.filter(|_| is_open) else {
            return false;
        };
        // SAFETY: by this function's contract.
        unsafe {
            let is_busy = result(self.handle, operation) == vk::Result::NOT_READY;
            if !is_busy {
                self.settle(pending);
            }
            is_busy
        }
    }

    #[inline]
    pub fn is_busy(&self, operation: u64) -> bool {
        // SAFETY: an operation's entry is forgotten before the operation is destroyed.
        operation != 0
            && self
                .creation
                .pending
                .get(operation)
                .is_some_and(|pending| unsafe { self.poll(operation, &pending) })
    }
}
