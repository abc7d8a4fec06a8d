//! Keeps what is copied, since the staging buffer may be gone before a trace needs it.

use std::ops::Range;
use std::sync::Arc;

use super::instances::{INSTANCE_SIZE, reference_of};
use super::player::Player;
use crate::tracing::bytes::{Buffer, Content, Purpose, Span};
use crate::tracing::steps::Transfer;
use crate::tracing::unknown::Unknown;

/// Of a copy with more regions that is not kept, only the first and the last byte are noted.
const MOST_UNKNOWN_REGIONS: usize = 64;

/// Anything larger is meshes or textures, unless it is known to be more.
const LARGEST_GUESS: u64 = 1 << 20;

impl Player<'_> {
    pub fn copy(&mut self, transfer: &Transfer, blindness: Option<Unknown>) {
        let (destination, regions) = (&transfer.destination, &transfer.regions);
        let ranges = || regions.iter().map(|(_, range)| range.clone());
        let Some(hull) = ranges().reduce(|all, it| all.start.min(it.start)..all.end.max(it.end))
        else {
            return;
        };
        let kept = match (&transfer.source, blindness) {
            (_, Some(cause)) => Err(cause),
            (None, _) => Err(Unknown::NoBuffer),
            (Some(source), None) => self.afford(source, transfer, &hull).map(|it| (source, it)),
        };
        let now = self.ledger.progress.next_step();
        let forget = |range, cause| destination.write(range, Content::Unknown(cause), 0, now);
        let (source, purpose) = match kept {
            Ok(kept) => kept,
            Err(cause) if regions.len() > MOST_UNKNOWN_REGIONS => return forget(hull, cause),
            Err(cause) => return ranges().for_each(|range| forget(range, cause)),
        };
        for (offset, range) in regions {
            // First, so that the old bytes make room for the new.
            forget(range.clone(), Unknown::NotKept);
            let size = range.end - range.start;
            let Some(mut kept) = self.device.tracing.store.room(size, purpose) else {
                continue;
            };
            let (span, mut gaps) = (Span::new(Arc::clone(source), *offset, size), Vec::new());
            let gap = |gap, cause| gaps.push((gap, cause));
            self.reader
                .read_known(&self.ledger.progress, &span, 0, &mut kept.bytes, gap);
            destination.write(
                range.clone(),
                Content::Bytes(Arc::new(kept)),
                range.start,
                now,
            );
            for (gap, cause) in gaps {
                forget(
                    range.start + gap.start as u64..range.start + gap.end as u64,
                    cause,
                );
            }
        }
    }

    /// Pays for reading the source, if it is worth it.
    fn afford(
        &mut self,
        source: &Arc<Buffer>,
        transfer: &Transfer,
        hull: &Range<u64>,
    ) -> Result<Purpose, Unknown> {
        let destination = &transfer.destination;
        let sizes = transfer
            .regions
            .iter()
            .map(|(_, range)| range.end - range.start);
        let size = sizes.fold(0, u64::saturating_add);
        let purpose = match destination.purpose(hull) {
            Purpose::None => return Err(Unknown::NotKept),
            Purpose::Guess
                if destination.is_build_input() && self.starts_with_instance(source, transfer) =>
            {
                Purpose::Instances
            }
            Purpose::Guess if size > LARGEST_GUESS => return Err(Unknown::NotKept),
            purpose => purpose,
        };
        let (cost, now) = (source.cost(size), self.occasion());
        let budgets = &mut self.ledger.budgets;
        let budget = match purpose {
            Purpose::Table => &mut budgets.tables,
            Purpose::Instances => &mut budgets.instances,
            _ if budgets.guesses.is_exhausted(now) => return Err(Unknown::NotKept),
            _ => {
                budgets.guesses.spend_all(cost);
                return Ok(purpose);
            }
        };
        if !budget.grants(cost, &destination.turn, now) {
            return Err(Unknown::Budget);
        }
        budget.spend(cost);
        Ok(purpose)
    }

    /// Vertices have the same usage as instances, but name no acceleration structure.
    fn starts_with_instance(&self, source: &Arc<Buffer>, transfer: &Transfer) -> bool {
        let ((offset, range), mut first) = (&transfer.regions[0], [0; INSTANCE_SIZE]);
        let span = Span::new(Arc::clone(source), *offset, INSTANCE_SIZE as u64);
        range.end - range.start >= INSTANCE_SIZE as u64
            && self
                .reader
                .read(&self.ledger.progress, &span, 0, &mut first)
                .is_ok()
            && self
                .device
                .tracing
                .structures
                .lock()
                .is_reference(reference_of(&first))
    }
}
