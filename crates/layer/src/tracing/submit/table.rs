//! A binding table as the rules see it, and a note of which parts of it they looked at.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use ash::vk::BufferUsageFlags;
use raylint_core::tracing::{Backing, HandleOwner, RegionKind, Scene, Surroundings};
use xxhash_rust::xxh3::Xxh3Default;

use crate::tracing::Tracing;
use crate::tracing::bytes::{Reader, Span};
use crate::tracing::progress::Progress;
use crate::tracing::structures::Candidates;
use crate::tracing::unknown::Unknown;

/// Reads that are nearer than this are repeated as one, with the bytes between them.
const NEAR: u64 = 256;

const PART_SIZE: u64 = 16 << 10;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub reader: &'a Reader<'a>,
    pub progress: &'a Progress,
    pub regions: &'a [Option<Span>; 4],
}

/// The parts of each region that a verdict rests on.
#[derive(Default)]
pub struct Footprint(Vec<(RegionKind, Range<u64>)>);

impl Footprint {
    fn add(&mut self, region: RegionKind, range: Range<u64>) {
        match self.0.last_mut() {
            Some((kind, last))
                if *kind == region && (last.start..=last.end + NEAR).contains(&range.start) =>
            {
                last.end = last.end.max(range.end);
            }
            _ => self.0.push((region, range)),
        }
    }

    fn tidy(mut self) -> Self {
        self.0
            .sort_unstable_by_key(|(region, range)| (*region, range.start));
        let mut tidy = Self::default();
        for (region, range) in self.0 {
            tidy.add(region, range);
        }
        tidy
    }
}

impl Table<'_> {
    fn parts<'b>(
        &'b self,
        footprint: &'b Footprint,
    ) -> impl Iterator<Item = (&'b Span, &'b Range<u64>)> {
        let parts = footprint.0.iter();
        parts.filter_map(|(region, range)| Some((self.regions[*region as usize].as_ref()?, range)))
    }

    pub fn cost(&self, footprint: &Footprint) -> u64 {
        let costs = self
            .parts(footprint)
            .map(|(span, range)| span.buffer.cost(range.end - range.start));
        costs.fold(0, u64::saturating_add)
    }

    /// Of the bytes, and of which are not known and why. Also tells whether all are.
    pub fn digest(&self, footprint: &Footprint, part: &mut Vec<u8>) -> (u64, bool) {
        let (mut digest, mut gaps, mut is_whole) = (Xxh3Default::new(), Vec::new(), true);
        for (span, range) in self.parts(footprint) {
            for offset in range.clone().step_by(PART_SIZE as usize) {
                part.resize((range.end - offset).min(PART_SIZE) as usize, 0);
                self.reader
                    .read_known(self.progress, span, offset, part, |gap, cause| {
                        gaps.push((gap, cause))
                    });
                for (gap, cause) in gaps.drain(..) {
                    digest.update(&gap.start.to_ne_bytes());
                    part[gap].fill(cause as u8);
                    is_whole = false;
                }
                digest.update(part);
            }
        }
        (digest.digest(), is_whole)
    }

    /// Stays the same while the table surely does.
    pub fn version(&self) -> Option<u64> {
        self.regions.iter().flatten().try_fold(0_u64, |all, span| {
            Some(all.rotate_left(16) ^ Reader::version(self.progress, span)?)
        })
    }
}

pub struct Visit<'a> {
    table: Table<'a>,
    tracing: &'a Tracing,
    candidates: &'a Candidates,
    footprint: RefCell<Footprint>,
    pub reads: Cell<u64>,
    /// The first read that failed, and its buffer.
    pub gap: Cell<Option<(Unknown, u64)>>,
    pub needed_scenes: Cell<bool>,
}

impl<'a> Visit<'a> {
    pub fn new(table: Table<'a>, tracing: &'a Tracing, candidates: &'a Candidates) -> Self {
        Self {
            table,
            tracing,
            candidates,
            footprint: RefCell::default(),
            reads: Cell::new(0),
            gap: Cell::new(None),
            needed_scenes: Cell::new(false),
        }
    }

    pub fn footprint(&self) -> Footprint {
        self.footprint.take().tidy()
    }
}

impl Surroundings for Visit<'_> {
    fn read(&self, region: RegionKind, offset: u64, bytes: &mut [u8]) -> bool {
        let Table {
            reader,
            progress,
            regions,
        } = self.table;
        let end = offset.saturating_add(bytes.len() as u64);
        let Some(span) = regions[region as usize]
            .as_ref()
            .filter(|span| end <= span.size())
        else {
            return false;
        };
        self.reads.set(self.reads.get() + 1);
        self.footprint.borrow_mut().add(region, offset..end);
        let gap = reader.read(progress, span, offset, bytes).err();
        self.gap.set(
            self.gap
                .get()
                .or(gap.map(|cause| (cause, span.buffer.handle))),
        );
        gap.is_none()
    }

    fn scenes(&self) -> Vec<Arc<Scene>> {
        self.needed_scenes.set(true);
        self.candidates.scenes.clone()
    }

    fn owner_of(&self, handle: &[u8]) -> Option<HandleOwner> {
        self.tracing.pipelines.owners.lock().owner_of(handle)
    }

    fn buffer_at(&self, address: u64) -> Backing {
        self.tracing.find(address, 1, BufferUsageFlags::empty()).0
    }
}
