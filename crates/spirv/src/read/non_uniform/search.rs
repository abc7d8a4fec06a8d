//! A breadth-first search from an index back to something that differs between rays.

use rustc_hash::FxHashMap;

use super::shape::Shape;
use super::steps::{Frontier, Stepper};
use super::trail::{Frame, Outcome, Trail, Via};
use crate::ExecutionModel;
use crate::read::flow::CallGraph;

/// The searches of one entry point.
pub struct Search<'s, 'a> {
    pub stepper: Stepper<'s, 'a>,
    /// The call tree, nearest first.
    functions: Vec<usize>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        shape: &'s Shape<'a>,
        graph: &CallGraph,
        model: ExecutionModel,
        root: usize,
    ) -> Self {
        let mut functions = vec![root];
        let mut first_calls = FxHashMap::from_iter([(root, None)]);
        let mut next = 0;
        while let Some(&caller) = functions.get(next)
            && shape.spend(1 + graph.callees[caller].len())
        {
            let calls = shape.scan.functions[caller].calls.iter();
            for (call, &callee) in calls.zip(&graph.callees[caller]) {
                first_calls.entry(callee).or_insert_with(|| {
                    functions.push(callee);
                    Some(call.at)
                });
            }
            next += 1;
        }
        let stepper = Stepper {
            shape,
            model,
            first_calls,
            frontier: Frontier::default(),
        };
        Self { stepper, functions }
    }

    pub fn functions(&self) -> Vec<usize> {
        self.functions.clone()
    }

    /// Whether a value that is used at this position can differ between rays, for another reason
    /// than the `passed` nearest ones.
    pub fn run(&mut self, id: u32, at: u32, passed: usize) -> Outcome {
        self.run_in(id, at, true, passed)
    }

    /// Whether it is shown that a value is the same for all rays, decorated or not.
    pub fn is_uniform(&mut self, id: u32, at: u32) -> bool {
        matches!(self.run_in(id, at, false, 0), Outcome::Uniform)
    }

    fn run_in(&mut self, id: u32, at: u32, heeds_decoration: bool, passed: usize) -> Outcome {
        let (shape, stepper) = (self.stepper.shape, &mut self.stepper);
        // One hard index leaves steps for the others.
        let reserve = shape.steps_left() / 2;
        let frame = Frame {
            calls: 0,
            heeds_decoration,
        };
        stepper.frontier.current = 0;
        stepper.value(id, &[], frame, Via::Position(at));
        let (mut outcome, mut origins) = (Outcome::Uniform, 0);
        while let Some(step) = stepper.frontier.steps.get(stepper.frontier.current) {
            if shape.steps_left() <= reserve {
                outcome = Outcome::Unknown;
                break;
            }
            if let Some(found) = stepper.expand(&step.state.clone()) {
                if origins == passed {
                    outcome = Outcome::Varies(Trail {
                        steps: stepper.frontier.way_to_current(),
                        origin: found.origin,
                        origin_at: found.at,
                        origin_variable: found.variable,
                    });
                    break;
                }
                (outcome, origins) = (Outcome::Unknown, origins + 1);
            }
            stepper.frontier.current += 1;
        }
        match outcome {
            // Later searches need not look again at what this one has seen.
            Outcome::Uniform if shape.steps_left() > 0 => stepper.frontier.steps.clear(),
            Outcome::Uniform => outcome = Outcome::Unknown,
            _ => {}
        }
        stepper.frontier.abandon();
        outcome
    }
}
