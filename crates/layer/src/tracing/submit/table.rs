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
use crate::tracing::steps::Trace;
use crate::tracing::structures::Candidates;
use crate::tracing::unknown::Unknown;
use crate::tracing::verdicts::{Footprint, NEAR};

const PART_SIZE: u64 = 16 << 10;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    reader: &'a Reader<'a>,
    progress: &'a Progress,
    regions: &'a [Option<Span>; 4],
}

impl<'a> Table<'a> {
    pub fn new(reader: &'a Reader<'a>, progress: &'a Progress, trace: &'a Trace) -> Self {
        Self {
            reader,
            progress,
            regions: &trace.regions,
        }
    }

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

/// The bytes that were read last. While the rules go from record to record, it reads ever further
/// ahead of them.
#[derive(Default)]
struct Window {
    start: u64,
    bytes: Vec<u8>,
}

impl Window {
    fn read(&mut self, table: &Table, span: &Span, range: Range<u64>) -> Result<&[u8], Unknown> {
        let (wanted, end) = (
            range.end - range.start,
            self.start + self.bytes.len() as u64,
        );
        if range.start < self.start || range.end > end {
            let goes_on = (self.start..=end + NEAR).contains(&range.start);
            let ahead = if goes_on {
                2 * self.bytes.len() as u64
            } else {
                0
            };
            let size = ahead
                .min(PART_SIZE)
                .clamp(wanted, span.size() - range.start);
            self.start = range.start;
            let mut read = |size: u64| {
                self.bytes.resize(size as usize, 0);
                let read = table
                    .reader
                    .read(table.progress, span, range.start, &mut self.bytes);
                read.inspect_err(|_| self.bytes.clear())
            };
            read(size).or_else(|cause| {
                if size > wanted {
                    read(wanted)
                } else {
                    Err(cause)
                }
            })?;
        }
        Ok(&self.bytes[(range.start - self.start) as usize..][..wanted as usize])
    }
}

pub struct Visit<'a> {
    table: Table<'a>,
    tracing: &'a Tracing,
    candidates: &'a Candidates,
    footprint: RefCell<Footprint>,
    /// For each region.
    windows: RefCell<[Window; 4]>,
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
            windows: RefCell::default(),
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
        let range = offset..offset.saturating_add(bytes.len() as u64);
        let span = self.table.regions[region as usize].as_ref();
        let Some(span) = span.filter(|span| range.end <= span.size()) else {
            return false;
        };
        self.reads.set(self.reads.get() + 1);
        self.footprint.borrow_mut().add(region, range.clone());
        let window = &mut self.windows.borrow_mut()[region as usize];
        let read = window.read(&self.table, span, range);
        match read {
            Ok(known) => bytes.copy_from_slice(known),
            Err(cause) => self
                .gap
                .set(self.gap.get().or(Some((cause, span.buffer.handle)))),
        }
        read.is_ok()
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
