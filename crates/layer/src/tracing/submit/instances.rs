//! From the instances that a build reads to a scene.

use std::sync::Arc;

use ash::vk;
use raylint_core::tracing::{Geometries, SceneBuilder};

use super::player::Player;
use crate::tracing::budget::FREE;
use crate::tracing::bytes::Span;
use crate::tracing::steps::Instances;
use crate::tracing::structures::{Built, Index, Structure};
use crate::tracing::unknown::Unknown;

pub const INSTANCE_SIZE: usize = size_of::<vk::AccelerationStructureInstanceKHR>();

/// So much is read at a time, which stays in the processor's cache.
const PART_SIZE: usize = 16 << 10;

/// Finding the buffer behind a pointer costs about as much as reading so many bytes.
const POINTER_COST: u64 = 512;

/// Sorting an instance into the scene costs about as much as reading so many bytes.
const SORTING_COST: u64 = 256;

/// Repeats are noticed among so many record offsets.
const MOST_OFFSETS: usize = 1 << 18;

type Instance = [u8; INSTANCE_SIZE];

pub fn reference_of(instance: &Instance) -> u64 {
    u64::from_ne_bytes(instance.as_chunks().0[7])
}

/// Leaving an instance out only makes fewer records reachable, so a part of a scene is sound.
struct Gathering<'a> {
    structures: &'a Index,
    builder: SceneBuilder,
    last: (u64, Option<&'a Arc<Geometries>>),
    /// By record offset, a digest of the rest of the last instance that had it.
    seen: Vec<u64>,
    /// How many instances were not repeats.
    sorted: u64,
    gap: Option<Unknown>,
    /// How many instances were read.
    count: u64,
}

impl Gathering<'_> {
    /// Most instances differ from an earlier one in their transform alone.
    #[inline(always)]
    fn add(&mut self, index: u64, instance: &Instance) {
        self.count += 1;
        let word = |index: usize| u32::from_ne_bytes(instance.as_chunks().0[index]);
        let (reference, words) = (reference_of(instance), [word(12), word(13)]);
        let [mask, flags] = words.map(|word| u64::from(word >> 24));
        let (offset, digest) = (
            words[1] as usize & 0xff_ffff,
            reference ^ mask << 56 ^ flags << 48,
        );
        let is_inactive = reference == 0;
        if !is_inactive && self.seen.get(offset) != Some(&digest) {
            if offset < MOST_OFFSETS {
                self.seen.resize(self.seen.len().max(offset + 1), 0);
                self.seen[offset] = digest;
            }
            self.sort(index as u32, reference, words);
        }
    }

    fn sort(&mut self, index: u32, reference: u64, words: [u32; 2]) {
        self.sorted += 1;
        if self.last.0 != reference {
            self.last = (reference, self.structures.geometries(reference));
        }
        match self.last.1 {
            Some(geometries) => self.builder.add(index, words[0], words[1], geometries),
            None => self.gap = Some(Unknown::BottomLevel),
        }
    }
}

impl Player<'_> {
    pub fn scene(&mut self, structure: &Structure, instances: Option<&Instances>) -> Built {
        let Some(Instances { span, are_pointers }) = instances else {
            return Built::Top(
                Arc::new(SceneBuilder::default().finish(structure.handle)),
                None,
            );
        };
        let (count, cost_of_one) = match are_pointers {
            true => (
                span.size() / 8,
                POINTER_COST + span.buffer.cost(INSTANCE_SIZE as u64),
            ),
            false => (
                span.size() / INSTANCE_SIZE as u64,
                span.buffer.cost(INSTANCE_SIZE as u64),
            ),
        };
        let now = self.occasion();
        if !(self.ledger.budgets.instances).grants(
            count.saturating_mul(cost_of_one),
            &structure.turn,
            now,
        ) {
            return Built::Unknown(Unknown::Budget);
        }

        let tracing = &self.device.tracing;
        let structures = tracing.structures.lock();
        let mut all = Gathering {
            structures: &structures,
            builder: SceneBuilder::default(),
            last: (0, None),
            seen: Vec::new(),
            sorted: 0,
            gap: None,
            count: 0,
        };
        let gap = if *are_pointers {
            self.each(span, |index, pointer| {
                let (address, mut instance) = (u64::from_ne_bytes(*pointer), [0; INSTANCE_SIZE]);
                let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
                let target = tracing
                    .addresses
                    .find(address, INSTANCE_SIZE as u64, usage)
                    .1;
                let read = target.ok_or(Unknown::NoBuffer).and_then(|target| {
                    self.reader.read(
                        &self.ledger.progress,
                        &target.holding_instances(),
                        0,
                        &mut instance,
                    )
                });
                match read {
                    Ok(()) => all.add(index, &instance),
                    Err(cause) => (all.count, all.gap) = (all.count + 1, Some(cause)),
                }
            })
        } else {
            self.each(span, |index, instance| all.add(index, instance))
        };
        // What was granted as too small to count is not counted.
        let cost = all.count.saturating_mul(cost_of_one);
        if cost > FREE {
            (self.ledger.budgets.instances)
                .spend_all(cost.saturating_add(all.sorted * SORTING_COST));
        }
        match gap {
            Some(cause) if all.count == 0 => Built::Unknown(cause),
            _ => Built::Top(
                Arc::new(all.builder.finish(structure.handle)),
                gap.or(all.gap),
            ),
        }
    }

    /// Visits the known elements of an array. Returns why others are not known.
    fn each<const SIZE: usize>(
        &self,
        span: &Span,
        mut visit: impl FnMut(u64, &[u8; SIZE]),
    ) -> Option<Unknown> {
        let mut part = vec![0; span.size().min(PART_SIZE as u64) as usize];
        let (mut gaps, mut unknown) = (Vec::new(), None);
        for offset in (0..span.size()).step_by(PART_SIZE) {
            let part = &mut part[..(span.size() - offset).min(PART_SIZE as u64) as usize];
            self.reader
                .read_known(&self.ledger.progress, span, offset, part, |gap, cause| {
                    gaps.push(gap);
                    unknown = Some(cause);
                });
            gaps.push(part.len()..part.len());
            let (elements, mut known_from) = (part.as_chunks().0, 0_usize);
            for gap in gaps.drain(..) {
                let known = known_from.div_ceil(SIZE)..gap.start / SIZE;
                for (index, element) in known.clone().zip(elements.get(known).unwrap_or_default()) {
                    visit(offset / SIZE as u64 + index as u64, element);
                }
                known_from = gap.end;
            }
        }
        unknown
    }
}
