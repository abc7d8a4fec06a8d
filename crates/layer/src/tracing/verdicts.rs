//! What the rules have made of a pipeline's traces, and which bytes that rests on.

use std::ops::Range;

use raylint_core::tracing::RegionKind;
use rustc_hash::FxHashMap;

use super::budget::Turn;

/// For each pipeline. Past this they are all forgotten.
const MOST_VERDICTS: usize = 256;

/// Reads that are nearer than this are repeated as one, with the bytes between them.
pub const NEAR: u64 = 256;

/// The parts of each region that a verdict rests on.
#[derive(Default)]
pub struct Footprint(pub Vec<(RegionKind, Range<u64>)>);

impl Footprint {
    pub fn add(&mut self, region: RegionKind, range: Range<u64>) {
        // The rules may come back to a record many times.
        if self.0.len() == self.0.capacity() && self.0.len() >= 1024 {
            *self = std::mem::take(self).tidy();
            self.0.reserve(self.0.len());
        }
        self.append(region, range);
    }

    fn append(&mut self, region: RegionKind, range: Range<u64>) {
        match self.0.last_mut() {
            Some((kind, last))
                if *kind == region && (last.start..=last.end + NEAR).contains(&range.start) =>
            {
                last.end = last.end.max(range.end);
            }
            _ => self.0.push((region, range)),
        }
    }

    pub fn tidy(mut self) -> Self {
        self.0
            .sort_unstable_by_key(|(region, range)| (*region, range.start));
        let mut tidy = Self::default();
        for (region, range) in self.0 {
            tidy.append(region, range);
        }
        tidy
    }
}

pub struct Verdict {
    pub footprint: Footprint,
    /// Of the bytes in the footprint.
    pub digest: u64,
    /// `None` if only reading can tell whether the table has changed.
    pub version: Option<u64>,
    pub faults: Vec<u64>,
    pub turn: Turn,
}

/// The digests of a trace and of the scenes.
pub type Key = (u64, u64);

#[derive(Default)]
pub struct Verdicts(FxHashMap<Key, Verdict>);

impl Verdicts {
    pub fn get(&mut self, key: Key) -> Option<&mut Verdict> {
        self.0.get_mut(&key)
    }

    /// It takes over the turn of the one that it replaces.
    pub fn set(&mut self, key: Key, mut verdict: Verdict) {
        match self.0.remove(&key) {
            Some(old) => verdict.turn = old.turn,
            None if self.0.len() >= MOST_VERDICTS => self.0.clear(),
            None => {}
        }
        self.0.insert(key, verdict);
    }
}
