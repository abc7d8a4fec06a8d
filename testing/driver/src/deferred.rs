//! Deferred operations, whose work advances only through joins.

use crate::Deferral;
use ash::vk;
use std::collections::BTreeMap;
use std::sync::Mutex;

/// The outcome of a creation call, not yet handed over.
pub struct Work {
    pub handles: Vec<u64>,
    /// The application's `pPipelines`.
    pub out: usize,
    pub result: vk::Result,
}

impl Work {
    unsafe fn finish(&self) {
        let out = self.out as *mut u64;
        // SAFETY: `pPipelines` has an element for each handle, and lives until completion.
        unsafe { out.copy_from_nonoverlapping(self.handles.as_ptr(), self.handles.len()) };
    }
}

enum Operation {
    Pending(Work, Deferral),
    Complete(vk::Result),
}

/// An operation that is not in here has never been used.
#[derive(Default)]
pub struct Operations(Mutex<BTreeMap<u64, Operation>>);

impl Operations {
    /// Returns what the creation command returns.
    pub unsafe fn start(&self, operation: u64, work: Work, deferral: Deferral) -> vk::Result {
        let mut operations = self.0.lock().unwrap();
        if let Deferral::Joins(_) | Deferral::SeenByResultOnly = deferral {
            operations.insert(operation, Operation::Pending(work, deferral));
            return vk::Result::OPERATION_DEFERRED_KHR;
        }
        operations.remove(&operation);
        // SAFETY: the creation call is still running.
        unsafe { work.finish() };
        match (deferral, work.result) {
            (Deferral::NotDeferred, vk::Result::SUCCESS) => vk::Result::OPERATION_NOT_DEFERRED_KHR,
            (_, result) => result,
        }
    }

    pub unsafe fn join(&self, operation: u64) -> vk::Result {
        let mut operations = self.0.lock().unwrap();
        let Some(Operation::Pending(work, deferral)) = operations.get_mut(&operation) else {
            return vk::Result::SUCCESS;
        };
        let answer = match deferral {
            Deferral::Joins(left @ 2..) => {
                *left -= 1;
                return [vk::Result::THREAD_IDLE_KHR, vk::Result::THREAD_DONE_KHR]
                    [*left as usize % 2];
            }
            Deferral::SeenByResultOnly => vk::Result::THREAD_DONE_KHR,
            _ => vk::Result::SUCCESS,
        };
        // SAFETY: the operation was pending until now.
        unsafe { work.finish() };
        let result = work.result;
        operations.insert(operation, Operation::Complete(result));
        answer
    }

    pub fn result(&self, operation: u64) -> vk::Result {
        match self.0.lock().unwrap().get(&operation) {
            Some(Operation::Pending(..)) => vk::Result::NOT_READY,
            Some(Operation::Complete(result)) => *result,
            None => vk::Result::SUCCESS,
        }
    }

    pub fn concurrency(&self, operation: u64) -> u32 {
        match self.0.lock().unwrap().get(&operation) {
            Some(Operation::Pending(_, Deferral::Joins(left))) => *left,
            Some(Operation::Pending(..)) => 1,
            _ => 0,
        }
    }

    pub fn forget(&self, operation: u64) {
        self.0.lock().unwrap().remove(&operation);
    }
}
