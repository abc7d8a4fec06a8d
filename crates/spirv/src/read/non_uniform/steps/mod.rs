//! One step of a search: from a value or a variable's content to all that it is made of.

mod choices;
mod frontier;
mod memory;
mod origins;
mod values;

use rustc_hash::FxHashMap;

pub use self::frontier::Frontier;
use self::origins::Found;
use super::pointers::{LONGEST_PATH, Path};
use super::shape::Shape;
use super::trail::{Frame, State, Subject, Via};
use crate::ExecutionModel;

pub struct Stepper<'s, 'a> {
    pub shape: &'s Shape<'a>,
    pub model: ExecutionModel,
    /// Each function of the entry point's call tree, with a call of it unless it is the root.
    pub first_calls: FxHashMap<usize, Option<u32>>,
    pub frontier: Frontier,
}

impl Stepper<'_, '_> {
    /// Queues what the state depends on, unless it varies itself.
    pub fn expand(&mut self, state: &State) -> Option<Found> {
        let (ids, State { path, frame, .. }) = (&self.shape.scan.ids, state);
        match state.subject {
            Subject::Value(id) => self.expand_value(ids.definition(id)?, path, *frame),
            Subject::Memory { root, before } => {
                self.expand_memory(ids.definition(root)?, path, before, *frame)
            }
        }
    }

    pub fn value(&mut self, id: u32, path: &[u32], frame: Frame, via: Via) {
        self.queue(Subject::Value(id), path, frame, via);
    }

    fn queue(&mut self, subject: Subject, path: &[u32], frame: Frame, via: Via) {
        if self.shape.spend(1) && path.len() <= LONGEST_PATH {
            let path = Path::from_slice(path);
            let state = State {
                subject,
                path,
                frame,
            };
            self.frontier.queue(state, via);
        }
    }

    /// The calls that may be running this function, each with the caller's frame.
    fn callers(&self, function: usize, frame: Frame) -> Vec<(u32, Frame)> {
        if let Some(known) = self.frontier.leave(frame) {
            return vec![known];
        }
        let all = &self.shape.callers[function];
        if !self.shape.spend(all.len()) {
            return Vec::new();
        }
        let is_in_tree = |&&call: &&u32| {
            let caller = self.shape.scan.function_around(call);
            caller.is_some_and(|caller| self.first_calls.contains_key(&caller))
        };
        let calls = all.iter().filter(is_in_tree);
        calls.map(|&call| (call, frame)).collect()
    }
}
