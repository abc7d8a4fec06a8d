//! The queue of a search, and what it has seen.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::non_uniform::trail::{Frame, State, Step, Via};

#[derive(Default)]
pub struct Frontier {
    /// Those of the search at hand.
    pub steps: Vec<Step>,
    pub current: usize,
    /// Their states, and those that earlier searches found uniform.
    seen: FxHashSet<State>,
    /// Chain `n + 1` is a call's position, and the chain around it.
    chains: Vec<(u32, u32)>,
    chain_numbers: FxHashMap<(u32, u32), u32>,
}

impl Frontier {
    pub fn queue(&mut self, state: State, via: Via) {
        if self.seen.insert(state.clone()) {
            let from = self.current;
            self.steps.push(Step { state, via, from });
        }
    }

    /// Ends a search that has not shown its states to be uniform.
    pub fn abandon(&mut self) {
        for step in self.steps.drain(..) {
            self.seen.remove(&step.state);
        }
    }

    pub fn way_to_current(&self) -> Vec<Step> {
        let earlier = |&index: &usize| (index > 0).then(|| self.steps[index].from);
        let way = std::iter::successors(Some(self.current), earlier);
        let mut steps: Vec<_> = way.map(|index| self.steps[index].clone()).collect();
        steps.reverse();
        steps
    }

    /// The frame inside the call at this position.
    pub fn enter(&mut self, call: u32, frame: Frame) -> Frame {
        let chain = (call, frame.calls);
        let calls = *self.chain_numbers.entry(chain).or_insert_with(|| {
            self.chains.push(chain);
            self.chains.len() as u32
        });
        Frame { calls, ..frame }
    }

    /// The call that the search last went into, and the frame around it.
    pub fn leave(&self, frame: Frame) -> Option<(u32, Frame)> {
        let (call, calls) = self.chains[frame.calls.checked_sub(1)? as usize];
        Some((call, Frame { calls, ..frame }))
    }
}
