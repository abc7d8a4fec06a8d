//! Plays submitted work against what is known, before the driver gets it.

mod copies;
mod instances;
mod judge;
mod order;
mod player;
mod report;
mod table;

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashSet;

pub use instances::INSTANCE_SIZE;
pub use order::{Batch, Event, Order, Signal};
pub use player::MOST_LABELS;

use super::budget::Budgets;
use super::progress::{Clock, Progress};
use super::unknown::Unknown;
use crate::state::DeviceState;
use order::Undo;
use player::{Mode, Player};
use report::{Report, Skipped};

/// What submits change. One lock guards it, which is never held while findings are delivered or
/// the driver submits.
#[derive(Default)]
pub struct Ledger {
    pub order: Order,
    pub progress: Progress,
    budgets: Budgets,
    occasions: u64,
    skipped: FxHashSet<(Skipped, Unknown)>,
    /// Digests of the tables that were printed.
    printed: FxHashSet<u64>,
    /// Room for reading, which is used again.
    scratch: Vec<u8>,
}

/// A call that submits batches.
pub struct Submit<'a> {
    pub device: &'a DeviceState,
    pub command: &'static str,
    pub queue: u64,
    pub batches: &'a [Batch],
    pub fence: u64,
}

impl Submit<'_> {
    /// Returns whether the call must fail, and what takes it back if the driver never gets it.
    pub fn check(&self) -> (bool, Undo) {
        let mut report = Report::new(self.command, self.queue);
        let undo = play(self.device, &mut report, |player| {
            let Ledger {
                order, progress, ..
            } = &mut *player.ledger;
            let queue = order.queue(self.queue);
            let mut undo = order.undo_point(progress, queue, self.batches);
            for batch in self.batches {
                let ledger = &mut *player.ledger;
                if ledger.order.submit(&mut ledger.progress, queue, batch) {
                    player.play(queue, batch, Mode::Check);
                    player.release(true);
                } else {
                    player.play(queue, batch, Mode::Hold);
                }
            }
            player.ledger.order.set_fence(self.fence, queue);
            undo.last_batch = player.ledger.progress.now.batch;
            undo
        });
        (report.deliver(self.device), undo)
    }

    pub fn take_back(&self, undo: Undo) {
        play(
            self.device,
            &mut Report::new(self.command, self.queue),
            |player| {
                let ledger = &mut *player.ledger;
                let queue = ledger.order.queue(self.queue);
                ledger.order.forget_fence(self.fence);
                ledger.order.undo(&mut ledger.progress, undo);
                for batch in self.batches {
                    player.play(queue, batch, Mode::TakeBack);
                }
            },
        );
    }
}

/// The host is about to signal, so the work that waits for it has not begun.
pub fn signal(device: &DeviceState, semaphore: u64, value: u64) {
    play(device, &mut Report::new("", 0), |player| {
        player.ledger.order.reach(semaphore, value);
        player.release(true);
    });
}

/// Work that waits for the event may have run up to its wait.
pub fn set_event(device: &DeviceState, event: u64) {
    play(device, &mut Report::new("", 0), |player| {
        player.ledger.order.change_event(event, Event::Set);
        player.release(false);
    });
}

/// The host has seen that work is complete, and that these semaphores have these values.
pub fn observe(device: &DeviceState, mut clock: Clock, values: &[(u64, u64)]) {
    let mut ledger = device.tracing.ledger.lock();
    for &(semaphore, value) in values {
        ledger.order.reach(semaphore, value);
        ledger.order.join_signals(&mut clock, semaphore, value);
    }
    ledger.progress.complete(&clock);
    if ledger.order.holds_any() {
        let mut report = Report::new("", 0);
        Player::new(device, &mut ledger, &mut report).release(false);
        device
            .tracing
            .last_batch
            .store(ledger.progress.now.batch, Relaxed);
    }
}

fn play<T>(device: &DeviceState, report: &mut Report, work: impl FnOnce(&mut Player) -> T) -> T {
    let mut ledger = device.tracing.ledger.lock();
    let outcome = work(&mut Player::new(device, &mut ledger, report));
    device
        .tracing
        .last_batch
        .store(ledger.progress.now.batch, Relaxed);
    outcome
}
