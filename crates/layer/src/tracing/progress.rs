//! How far the device is known to have got, and which shaders may have written memory since.

use smallvec::SmallVec;

use super::unknown::Unknown;

/// A place in the order in which work was submitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment {
    /// Counts from 1, over all queues.
    pub batch: u64,
    pub step: u64,
}

/// For each queue, a batch.
#[derive(Clone, Default)]
pub struct Clock(SmallVec<[u64; 4]>);

impl Clock {
    pub fn of(&self, queue: usize) -> u64 {
        self.0.get(queue).copied().unwrap_or(0)
    }

    pub fn set(&mut self, queue: usize, batch: u64) {
        if self.0.len() <= queue {
            self.0.resize(queue + 1, 0);
        }
        self.0[queue] = batch;
    }

    pub fn join(&mut self, other: &Self) {
        for (queue, &batch) in other.0.iter().enumerate() {
            self.set(queue, batch.max(self.of(queue)));
        }
    }
}

/// The buffers that some work may write without naming them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    pub storage: bool,
    pub addresses: bool,
    pub anything: bool,
}

/// When work of each reach last ran.
#[derive(Clone, Copy, Default)]
pub struct Runs {
    storage: Moment,
    addresses: Moment,
    anything: Moment,
}

#[derive(Default)]
pub struct Progress {
    pub now: Moment,
    /// The last batch of each queue.
    pub submitted: Clock,
    completed: Clock,
    /// The last batch that had been submitted when the host looked at any sign of progress.
    glimpsed: u64,
    pub runs: Runs,
}

impl Progress {
    pub fn next_batch(&mut self) -> u64 {
        self.now = Moment {
            batch: self.now.batch + 1,
            step: 0,
        };
        self.now.batch
    }

    pub fn next_step(&mut self) -> Moment {
        self.now.step += 1;
        self.now
    }

    pub fn complete(&mut self, clock: &Clock) {
        self.completed.join(clock);
        self.glimpse();
    }

    pub fn glimpse(&mut self) {
        self.glimpsed = self.now.batch;
    }

    pub fn has_completed(&self, queue: usize, batch: u64) -> bool {
        self.completed.of(queue) >= batch
    }

    /// All that was submitted up to then, on any queue, is known to be complete.
    pub fn is_past(&self, moment: Moment) -> bool {
        let mut queues = self.submitted.0.iter().enumerate();
        queues.all(|(queue, &last)| self.has_completed(queue, last.min(moment.batch)))
    }

    /// The application may have learnt that this work is complete.
    pub fn may_seem_past(&self, moment: Moment) -> bool {
        self.glimpsed >= moment.batch
    }

    pub fn run(&mut self, reach: Reach) {
        let (now, runs) = (self.next_step(), &mut self.runs);
        for (reaches, last) in [
            (reach.storage, &mut runs.storage),
            (reach.addresses, &mut runs.addresses),
            (reach.anything, &mut runs.anything),
        ] {
            if reaches {
                *last = now;
            }
        }
    }

    /// The last work after this batch that could write a buffer within such reach.
    pub fn last_run(&self, within: Reach, after: u64) -> Option<(Moment, Unknown)> {
        let runs = &self.runs;
        let all = [
            (within.addresses, runs.addresses, Unknown::AddressWrite),
            (within.storage, runs.storage, Unknown::StorageWrite),
            (within.anything, runs.anything, Unknown::UnfollowedWrite),
        ];
        all.into_iter()
            .filter(|(reaches, moment, _)| *reaches && moment.batch > after)
            .map(|(_, moment, cause)| (moment, cause))
            .max_by_key(|(moment, _)| *moment)
    }
}
