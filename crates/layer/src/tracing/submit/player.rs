//! Goes through the steps of a batch.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::report::{Report, Skipped};
use super::{Batch, Ledger};
use crate::state::DeviceState;
use crate::tracing::budget::Occasion;
use crate::tracing::bytes::{Content, Reader};
use crate::tracing::progress::Reach;
use crate::tracing::steps::{Build, Step, work};
use crate::tracing::structures::{Built, Structure};
use crate::tracing::unknown::Unknown;

/// An application that never ends its labels must not fill the memory.
pub const MOST_LABELS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Check,
    /// It cannot start yet, and the host may still write what it will read.
    Hold,
    /// It was held, and is about to start.
    Release,
    /// It was held, and may have run already.
    ReleaseLate,
    /// The driver never got it.
    TakeBack,
}

impl Mode {
    /// Why what the batch writes is not known.
    fn blindness(self) -> Option<Unknown> {
        match self {
            Self::Check | Self::Release => None,
            Self::Hold | Self::ReleaseLate => Some(Unknown::Held),
            Self::TakeBack => Some(Unknown::Refused),
        }
    }
}

pub struct Player<'a> {
    pub device: &'a DeviceState,
    pub ledger: &'a mut Ledger,
    pub report: &'a mut Report,
    pub reader: Reader<'a>,
    time: Option<Instant>,
}

impl<'a> Player<'a> {
    pub fn new(device: &'a DeviceState, ledger: &'a mut Ledger, report: &'a mut Report) -> Self {
        ledger.occasions += 1;
        Self {
            device,
            ledger,
            report,
            reader: Reader::new(&device.tracing.mapper),
            time: None,
        }
    }

    pub fn occasion(&mut self) -> Occasion {
        Occasion {
            number: self.ledger.occasions,
            time: *self.time.get_or_insert_with(Instant::now),
        }
    }

    /// Plays the held batches that are free now, since it is now that they write.
    pub fn release(&mut self, is_in_time: bool) {
        let mut is_in_time = is_in_time && !self.device.tracing.shares_semaphores;
        while let Some((held, is_unseen)) = self.ledger.order.release(&self.ledger.progress) {
            is_in_time &= !is_unseen;
            self.ledger.progress.next_batch();
            let mode = if is_in_time {
                Mode::Release
            } else {
                Mode::ReleaseLate
            };
            self.play(held.queue, &held.batch, mode);
        }
    }

    pub fn play(&mut self, queue: usize, batch: &Batch, mode: Mode) {
        let (blindness, is_new) = (mode.blindness(), matches!(mode, Mode::Check | Mode::Hold));
        for step in batch.recordings.iter().flat_map(|it| &it.steps) {
            let labels = &mut self.ledger.order.queues[queue];
            // What made a submit fail must be read when it comes again.
            match (step, mode) {
                (Step::Copy(transfer), Mode::TakeBack) => transfer.destination.turn.renew(),
                (Step::Build(structure, _), Mode::TakeBack) => structure.turn.renew(),
                _ => {}
            }
            match step {
                Step::Work(work) if mode != Mode::TakeBack => {
                    let reach = self.reach(*work);
                    self.ledger.progress.run(reach);
                }
                Step::Write(span, content) => {
                    let content = blindness.map_or_else(|| content.clone(), Content::Unknown);
                    let now = self.ledger.progress.next_step();
                    span.buffer
                        .write(span.range.clone(), content, span.range.start, now);
                }
                Step::Copy(transfer) => self.copy(transfer, blindness),
                Step::Build(structure, build) => self.build(structure, build, blindness),
                Step::Trace(trace, label) if is_new => {
                    let open = labels.command_labels.last().or(labels.own_labels.last());
                    self.report.label = label.as_ref().or(open).cloned();
                    match blindness {
                        None => self.trace(trace),
                        Some(cause) => self.skip(trace, Skipped::Trace, cause, 0),
                    }
                }
                Step::BeginLabel(label) if is_new && labels.command_labels.len() < MOST_LABELS => {
                    labels.command_labels.push(Arc::clone(label));
                }
                Step::EndLabel if is_new => _ = labels.command_labels.pop(),
                _ => {}
            }
        }
    }

    fn reach(&self, all: u8) -> Reach {
        let tracing = &self.device.tracing;
        let (writers, has) = (&tracing.address_writers, |work| all & work != 0);
        Reach {
            storage: has(work::DISPATCH | work::TRACE) || has(work::DRAW) && tracing.draws_store,
            addresses: has(work::ADDRESSES)
                || has(work::DISPATCH) && writers.compute_objects.load(Relaxed)
                || has(work::DRAW) && writers.graphics.load(Relaxed)
                || has(work::TRACE) && writers.rays.load(Relaxed),
            anything: has(work::ANYTHING),
        }
    }

    fn build(&mut self, structure: &Structure, build: &Build, blindness: Option<Unknown>) {
        let structures = &self.device.tracing.structures;
        let built = match (build, blindness) {
            (Build::Bottom(_), Some(_)) => Built::Bottom(None),
            (_, Some(cause)) | (&Build::Unknown(cause), None) => Built::Unknown(cause),
            (Build::Bottom(geometries), None) => Built::Bottom(geometries.clone()),
            (Build::Top(instances), None) => self.scene(structure, instances.as_ref()),
            (Build::CopyOf(source), None) => {
                (structures.lock().get(source)).unwrap_or(Built::Unknown(Unknown::UnfollowedBuild))
            }
        };
        structures.lock().set(structure, Some(built));
    }
}
