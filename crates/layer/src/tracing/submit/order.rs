//! Queues, semaphores, fences and events: which work may start, and what its completion implies.
//!
//! In a valid program, work that is free to start touches memory in the order in which it was
//! submitted, on whichever queue. The rest is held.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::tracing::progress::{Clock, Progress, Runs};
use crate::tracing::steps::Recording;

/// Forgetting an old signal only makes completion known later.
const MOST_SIGNALS: usize = 16;

/// Past this, the oldest is taken to have been released unseen.
const MOST_HELD: usize = 1024;

#[derive(Clone, Copy)]
pub struct Signal {
    pub semaphore: u64,
    pub value: u64,
    /// It waits for all that came before it on the queue, and not only for some stages.
    pub follows_all: bool,
}

#[derive(Clone, Default)]
pub struct Batch {
    /// Semaphores and values.
    pub waits: SmallVec<[(u64, u64); 2]>,
    pub recordings: SmallVec<[Arc<Recording>; 2]>,
    pub signals: SmallVec<[Signal; 2]>,
}

struct Semaphore {
    /// What a timeline has reached, or will without the host's help. `None` for a binary one.
    assured: Option<u64>,
    /// Values, and the work that is complete once they are reached.
    signals: VecDeque<(u64, Clock)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// By the host.
    Set,
    Unset,
    /// A recorded command resets it, so it may be unset whatever the host has done.
    Unsure,
}

#[derive(Default)]
pub struct Queue {
    handle: u64,
    /// The work that is complete once the queue's last batch is.
    clock: Clock,
    /// Those of command buffers that are still open, outermost first.
    pub command_labels: Vec<Arc<str>>,
    pub own_labels: Vec<Arc<str>>,
}

pub struct Held {
    pub queue: usize,
    pub batch: Batch,
    number: u64,
}

pub struct Undo {
    queue: usize,
    clock: Clock,
    runs: Runs,
    semaphores: SmallVec<[(u64, Option<u64>); 2]>,
    pub last_batch: u64,
}

#[derive(Default)]
pub struct Order {
    pub queues: Vec<Queue>,
    semaphores: FxHashMap<u64, Semaphore>,
    fences: FxHashMap<u64, Clock>,
    events: FxHashMap<u64, Event>,
    /// In the order of submission.
    held: Vec<Held>,
}

impl Order {
    /// Its index.
    pub fn queue(&mut self, handle: u64) -> usize {
        let known = self.queues.iter().position(|it| it.handle == handle);
        known.unwrap_or_else(|| {
            self.queues.push(Queue {
                handle,
                ..Queue::default()
            });
            self.queues.len() - 1
        })
    }

    pub fn queue_clock(&mut self, handle: u64) -> Clock {
        let queue = self.queue(handle);
        self.queues[queue].clock.clone()
    }

    /// `initial` is the value of a timeline.
    pub fn add_semaphore(&mut self, handle: u64, initial: Option<u64>) {
        let semaphore = Semaphore {
            assured: initial,
            signals: VecDeque::new(),
        };
        self.semaphores.insert(handle, semaphore);
    }

    pub fn forget_semaphore(&mut self, handle: u64) {
        self.semaphores.remove(&handle);
    }

    /// It has another payload now, of which nothing is known.
    pub fn import_semaphore(&mut self, handle: u64) {
        if let Some(semaphore) = self.semaphores.get_mut(&handle) {
            semaphore.assured = semaphore.assured.map(|_| 0);
            semaphore.signals.clear();
        }
    }

    pub fn reach(&mut self, semaphore: u64, value: u64) {
        if let Some(assured) = self
            .semaphores
            .get_mut(&semaphore)
            .and_then(|it| it.assured.as_mut())
        {
            *assured = value.max(*assured);
        }
    }

    /// Adds the work that is complete once the semaphore has this value.
    pub fn join_signals(&self, clock: &mut Clock, semaphore: u64, value: u64) {
        let Some(semaphore) = self.semaphores.get(&semaphore) else {
            return;
        };
        for (signalled, work) in &semaphore.signals {
            if semaphore.assured.is_none() || *signalled <= value {
                clock.join(work);
            }
        }
    }

    pub fn change_event(&mut self, handle: u64, state: Event) {
        let known = self.events.entry(handle).or_insert(state);
        if *known != Event::Unsure {
            *known = state;
        }
    }

    pub fn forget_event(&mut self, handle: u64) {
        self.events.remove(&handle);
    }

    pub fn set_fence(&mut self, fence: u64, queue: usize) {
        if fence != 0 {
            self.fences.insert(fence, self.queues[queue].clock.clone());
        }
    }

    pub fn forget_fence(&mut self, fence: u64) {
        self.fences.remove(&fence);
    }

    pub fn fence_clock(&self, fences: &[u64]) -> Clock {
        let mut clock = Clock::default();
        for work in fences.iter().filter_map(|fence| self.fences.get(fence)) {
            clock.join(work);
        }
        clock
    }

    /// Returns whether the batch is free to start. If not, it is held.
    pub fn submit(&mut self, progress: &mut Progress, queue: usize, batch: &Batch) -> bool {
        let number = progress.next_batch();
        progress.submitted.set(queue, number);
        let mut clock = std::mem::take(&mut self.queues[queue].clock);
        clock.set(queue, number);
        for &(semaphore, value) in &batch.waits {
            self.join_signals(&mut clock, semaphore, value);
        }
        let is_free = self.is_free(queue, batch, &self.held);
        for signal in &batch.signals {
            self.remember(signal, &clock);
            if is_free {
                self.reach(signal.semaphore, signal.value);
            }
        }
        if !is_free {
            let batch = batch.clone();
            self.held.push(Held {
                queue,
                batch,
                number,
            });
        }
        self.queues[queue].clock = clock;
        is_free
    }

    fn remember(&mut self, signal: &Signal, clock: &Clock) {
        if let Some(semaphore) = self.semaphores.get_mut(&signal.semaphore) {
            if semaphore.assured.is_none() || semaphore.signals.len() == MOST_SIGNALS {
                semaphore.signals.pop_front();
            }
            if signal.follows_all {
                semaphore.signals.push_back((signal.value, clock.clone()));
            }
        }
    }

    fn is_free(&self, queue: usize, batch: &Batch, earlier: &[Held]) -> bool {
        let is_assured = |&(handle, value): &(u64, u64)| match self
            .semaphores
            .get(&handle)
            .and_then(|it| it.assured)
        {
            Some(assured) => assured >= value,
            None => {
                let mut signals = earlier.iter().flat_map(|held| &held.batch.signals);
                signals.all(|signal| signal.semaphore != handle)
            }
        };
        let mut events = batch.recordings.iter().flat_map(|it| &it.host_events);
        earlier.iter().all(|held| held.queue != queue)
            && batch.waits.iter().all(is_assured)
            && events.all(|event| self.events.get(event) == Some(&Event::Set))
    }

    pub fn holds_any(&self) -> bool {
        !self.held.is_empty()
    }

    /// A held batch that is free to start now, or has run. Also tells if it may have run unseen.
    pub fn release(&mut self, progress: &Progress) -> Option<(Held, bool)> {
        let (index, is_unseen) = self.held.iter().enumerate().find_map(|(index, held)| {
            let is_unseen =
                progress.has_completed(held.queue, held.number) || self.held.len() > MOST_HELD;
            (is_unseen || self.is_free(held.queue, &held.batch, &self.held[..index]))
                .then_some((index, is_unseen))
        })?;
        let held = self.held.remove(index);
        for signal in &held.batch.signals {
            self.reach(signal.semaphore, signal.value);
        }
        Some((held, is_unseen))
    }

    pub fn undo_point(&self, progress: &Progress, queue: usize, batches: &[Batch]) -> Undo {
        let signals = batches.iter().flat_map(|batch| &batch.signals);
        let before = |signal: &Signal| {
            Some((
                signal.semaphore,
                self.semaphores.get(&signal.semaphore)?.assured,
            ))
        };
        Undo {
            queue,
            clock: self.queues[queue].clock.clone(),
            runs: progress.runs,
            semaphores: signals.filter_map(before).collect(),
            last_batch: 0,
        }
    }

    pub fn undo(&mut self, progress: &mut Progress, undo: Undo) {
        let last_kept = undo.clock.of(undo.queue);
        self.held
            .retain(|held| held.queue != undo.queue || held.number <= last_kept);
        progress.submitted.set(undo.queue, last_kept);
        self.queues[undo.queue].clock = undo.clock;
        if progress.now.batch == undo.last_batch {
            progress.runs = undo.runs;
        }
        for (handle, assured) in undo.semaphores {
            self.add_semaphore(handle, assured);
        }
    }
}
