//! From a value that a branch or a selection picks to the condition that picks it.
//!
//! Only scalars count: of two structures, the member that is read may be the same in both.

use rustc_hash::FxHashMap;
use spirv::Op;

use super::Stepper;
use crate::instruction::Instruction;
use crate::read::non_uniform::control::Edge;
use crate::read::non_uniform::likeness::fingerprint;
use crate::read::non_uniform::pointers::{Place, overlap};
use crate::read::non_uniform::shape::between;
use crate::read::non_uniform::trail::{Frame, Via};
use crate::read::scalars::scalar;

/// How many blocks back the last store is looked for.
const MOST_BLOCKS: usize = 32;

/// A value, the block that offers it, and the block that it goes to from there, if any.
struct Offer {
    value: u32,
    from: usize,
    to: Option<usize>,
}

impl Stepper<'_, '_> {
    pub(super) fn choice_of_select(&mut self, select: Instruction, frame: Frame) {
        let [one, other] = [4, 5].map(|position| self.identity(select.word(position)));
        if one.is_some() && other.is_some() && one != other {
            self.value(select.word(3), &[], frame.unheeding(), Via::Choice);
        }
    }

    pub(super) fn choice_of_phi(&mut self, phi: Instruction, block: usize, frame: Frame) {
        let shape = self.shape;
        if let Some(header) = shape.control.selection_ending_in(block) {
            let offers = phi
                .tail(3)
                .as_chunks()
                .0
                .iter()
                .filter_map(|&[value, label]| {
                    let (from, to) = (shape.scan.block(label)?, Some(block));
                    Some(Offer { value, from, to })
                });
            self.choose(offers, header, frame);
        }
    }

    pub(super) fn choice_of_returns(&mut self, function: usize, frame: Frame) {
        let scan = self.shape.scan;
        let function = &scan.functions[function];
        if function.returns.len() > 1 {
            let offers = function.returns.iter().filter_map(|&at| {
                let (value, from) = (scan.instruction(at).word(1), scan.block_around(at)?);
                Some(Offer {
                    value,
                    from,
                    to: None,
                })
            });
            self.choose(offers, function.blocks.start, frame);
        }
    }

    pub(super) fn choice_of_stores(
        &mut self,
        writes: &[u32],
        path: &[u32],
        block: usize,
        frame: Frame,
    ) {
        let (shape, scan) = (self.shape, self.shape.scan);
        let Some(header) = shape.control.selection_ending_in(block) else {
            return;
        };
        let last_stored = |from: usize| {
            let earlier = shape.control.dominators(from).map(|(block, _)| block);
            let blocks = [from].into_iter().chain(earlier).take(MOST_BLOCKS);
            let blocks = blocks
                .take_while(|_| shape.spend(1))
                .map(|it| &scan.blocks[it]);
            let positions = blocks.flat_map(|it| between(writes, it.at, it.branch).iter().rev());
            for &at in positions.take_while(|_| shape.spend(1)) {
                let store = Some(scan.instruction(at)).filter(|it| it.op() == Op::Store)?;
                let written = Place::of(&scan.ids, store.word(1))?.path(&scan.ids);
                if let Some(overlap) = overlap(&written, path) {
                    return overlap.covers.then(|| store.word(2));
                }
            }
            None
        };
        let ways_in = shape.control.block(block).ways_in.iter();
        let offers = ways_in.take_while(|_| shape.spend(1)).filter_map(|&from| {
            let (value, to) = (last_stored(from)?, Some(block));
            Some(Offer { value, from, to })
        });
        self.choose(offers, header, frame);
    }

    /// Queues the conditions, from block `first` on, at which the ways to different values part.
    fn choose(&mut self, offers: impl Iterator<Item = Offer>, first: usize, frame: Frame) {
        let shape = self.shape;
        let mut taken = FxHashMap::default();
        for Offer { value, from, to } in offers.take_while(|_| shape.spend(1)) {
            let Some(identity) = self.identity(value) else {
                continue;
            };
            let earlier = shape.control.dominators(from);
            let earlier = earlier.take_while(|&(block, _)| block >= first && shape.spend(1));
            let last = to.map(|to| Edge { from, to });
            for edge in last.into_iter().chain(earlier.filter_map(|(_, edge)| edge)) {
                let Some(&(other_way, other)) = taken.get(&edge.from) else {
                    taken.insert(edge.from, (edge.to, identity));
                    continue;
                };
                let is_choice = other_way != edge.to && other != identity;
                if let Some(selector) = shape.selector(edge.from).filter(|_| is_choice) {
                    self.value(selector, &[], frame.unheeding(), Via::Choice);
                }
                break;
            }
        }
    }

    /// What tells a scalar from another. An undefined one may be taken for any.
    fn identity(&self, id: u32) -> Option<u64> {
        let ids = &self.shape.scan.ids;
        scalar(ids.type_of(id)?)?;
        let is_defined = ids.defined_by(id, Op::Undef).is_none();
        is_defined.then(|| fingerprint(self.shape, id))
    }
}
