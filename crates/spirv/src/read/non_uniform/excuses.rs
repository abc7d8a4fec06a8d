//! Holds a way from something that varies to an index against the conditions along it.
//!
//! Constants may close that way, and a test before the access may leave only rays that agree.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use spirv::Op;

use super::control::Edge;
use super::likeness::{Calls, fingerprint, source};
use super::search::Search;
use super::shape::Shape;
use super::trail::{Subject, Trail, Via};
use crate::instruction::Instruction;
use crate::read::flow;
use crate::read::values::Values;
use crate::term::{Operation, Term};

/// How many parts of one condition are looked at.
const MOST_TESTS: usize = 16;

/// Under which specialization the index varies at its access. `None` if it never does.
pub fn reached(search: &mut Search, values: &mut Values, trail: &Trail) -> Option<Term> {
    let shape = search.stepper.shape;
    let guards = guards_of_access(search, trail)?;
    let reached = conditions(search, values, trail, &guards)?;

    let is_chosen = trail.steps.iter().any(|step| step.via == Via::Choice);
    let mut on_trail = None;
    for &edge in &guards {
        let Some(selector) = shape.selector(edge.from) else {
            continue;
        };
        let at = shape.scan.blocks[edge.from].branch;
        // The test may well let through the rays of just one choice.
        if is_chosen && !search.is_uniform(selector, at) {
            return None;
        }
        for (pinned, to) in pins(shape, edge)? {
            let on_trail = on_trail.get_or_insert_with(|| fingerprints(shape, trail));
            if on_trail.contains(&fingerprint(shape, pinned))
                && to.is_none_or(|to| search.is_uniform(to, at))
            {
                return None;
            }
        }
    }
    shape.spend(1).then_some(reached)
}

fn fingerprints(shape: &Shape, trail: &Trail) -> FxHashSet<u64> {
    let steps = trail.steps.iter().take_while(|_| shape.spend(1));
    let values = steps.filter_map(|step| match step.state.subject {
        Subject::Value(id) => Some(fingerprint(shape, id)),
        Subject::Memory { .. } => None,
    });
    values.collect()
}

/// The branches that the access lies behind, in its own function and in those that call it.
fn guards_of_access(search: &Search, trail: &Trail) -> Option<Vec<Edge>> {
    let (shape, scan) = (search.stepper.shape, search.stepper.shape.scan);
    let mut calls = Calls::default();
    for step in &trail.steps {
        if let Via::Call(call) = step.via {
            calls.entry(callee(shape, call)?).or_insert(call);
        }
    }
    let Via::Position(access) = trail.steps.first()?.via else {
        return None;
    };
    let mut guards = Vec::new();
    let mut position = Some(access);
    while let Some(at) = position {
        for (_, edge) in shape.control.dominators(scan.block_around(at)?) {
            shape.spend(1).then_some(())?;
            guards.extend(edge);
        }
        shape.spend(1).then_some(())?;
        let function = scan.function_around(at)?;
        let first_call = *search.stepper.first_calls.get(&function)?;
        position = calls.get(&function).copied().or(first_call);
    }
    Some(guards)
}

fn callee(shape: &Shape, call: u32) -> Option<usize> {
    shape.scan.function(shape.scan.instruction(call).word(3))
}

/// All that has to hold for the trail and the access to be run.
fn conditions(
    search: &Search,
    values: &mut Values,
    trail: &Trail,
    guards: &[Edge],
) -> Option<Term> {
    let (shape, scan) = (search.stepper.shape, search.stepper.shape.scan);
    let mut way = Way {
        shape,
        values,
        calls: Calls::default(),
        blocks: FxHashSet::default(),
        open: Term::TRUE,
    };
    // From the origin on, so that a function's call is known before its body is.
    for step in trail.steps.iter().rev() {
        if let Some((call, _)) = search.stepper.frontier.leave(step.state.frame) {
            way.calls.insert(callee(shape, call)?, call);
        }
        match step.via {
            Via::Operand | Via::Choice => {}
            Via::Position(at) => way.reach(scan.block_around(at)?)?,
            Via::Call(call) => {
                way.reach(scan.block_around(call)?)?;
                way.calls.insert(callee(shape, call)?, call);
            }
            Via::Branch(edge) => {
                way.take(edge)?;
                way.reach(edge.from)?;
            }
            Via::Selected(condition, truth) => {
                way.assume(condition, truth)?;
                let term = way.values.term(condition, &[]);
                let negated = way.values.nodes.apply(Operation::NOT, &[term]);
                way.require(if truth { term } else { negated })?;
            }
        }
    }
    guards.iter().try_for_each(|&edge| way.take(edge))?;
    Some(way.open)
}

/// Each method gives `None` once the way is closed, or the budget spent.
struct Way<'w, 'a, 'v> {
    shape: &'w Shape<'a>,
    values: &'w mut Values<'v>,
    calls: Calls,
    /// Those whose conditions are already counted.
    blocks: FxHashSet<usize>,
    open: Term,
}

impl Way<'_, '_, '_> {
    fn reach(&mut self, block: usize) -> Option<()> {
        let mut dominators = self.shape.control.dominators(block);
        let mut last = block;
        while self.blocks.insert(last)
            && let Some((block, edge)) = dominators.next()
        {
            self.shape.spend(1).then_some(())?;
            edge.map_or(Some(()), |edge| self.take(edge))?;
            last = block;
        }
        Some(())
    }

    fn take(&mut self, edge: Edge) -> Option<()> {
        let (scan, branch) = (self.shape.scan, self.shape.branch(edge.from)?);
        if branch.op() == Op::Branch {
            return Some(());
        }
        self.shape.spend(branch.words.len()).then_some(())?;
        if let Some(truth) = truth_along(self.shape, branch, edge) {
            self.assume(branch.word(1), truth)?;
        }
        let labels = flow::labels(self.values, edge.from);
        let mut taken = Term::FALSE;
        for (label, condition) in labels
            .into_iter()
            .zip(flow::conditions(self.values, edge.from))
        {
            if scan.block(label) == Some(edge.to) {
                taken = self.values.nodes.apply(Operation::OR, &[taken, condition]);
            }
        }
        self.require(taken)
    }

    fn require(&mut self, condition: Term) -> Option<()> {
        if condition.is_specialized() {
            self.open = (self.values.nodes).apply(Operation::AND, &[self.open, condition]);
        }
        (condition.truth() != Some(false)).then_some(())
    }

    /// The arguments of the very calls on this way may rule out what other calls allow.
    fn assume(&self, condition: u32, truth: bool) -> Option<()> {
        let literal = |id| {
            let constant = source(self.shape, id, &self.calls)?;
            (constant.op() == Op::Constant).then(|| constant.tail(3))
        };
        let is_refuted = |&(test, truth): &(Instruction, bool)| match test.op() {
            Op::ConstantTrue => !truth,
            Op::ConstantFalse => truth,
            op @ (Op::IEqual | Op::INotEqual) => (literal(test.word(3)).zip(literal(test.word(4))))
                .is_some_and(|(one, other)| ((one == other) == (op == Op::IEqual)) != truth),
            _ => false,
        };
        let tests = tests(self.shape, condition, truth, &self.calls);
        (!tests.iter().any(is_refuted)).then_some(())
    }
}

/// The value that the condition of a two-way branch has along an edge.
fn truth_along(shape: &Shape, branch: Instruction, edge: Edge) -> Option<bool> {
    let is_two_way = branch.op() == Op::BranchConditional && branch.word(2) != branch.word(3);
    is_two_way.then(|| shape.scan.block(branch.word(2)) == Some(edge.to))
}

/// The parts of a condition whose value follows from its own, each with that value.
fn tests<'a>(
    shape: &Shape<'a>,
    condition: u32,
    truth: bool,
    calls: &Calls,
) -> Vec<(Instruction<'a>, bool)> {
    let mut tests = Vec::new();
    let mut pending: SmallVec<[(u32, bool); 4]> = smallvec![(condition, truth)];
    for _ in 0..MOST_TESTS {
        let Some((id, truth)) = pending.pop().filter(|_| shape.spend(1)) else {
            break;
        };
        let Some(test) = source(shape, id, calls) else {
            continue;
        };
        match (test.op(), truth) {
            (Op::LogicalNot, _) => pending.push((test.word(3), !truth)),
            (Op::All, true) | (Op::Any, false) => pending.push((test.word(3), truth)),
            (Op::LogicalAnd, true) | (Op::LogicalOr, false) => {
                pending.extend([3, 4].map(|position| (test.word(position), truth)));
            }
            // `&&` and `||` that skip their second operand. A constant stands for the skipping.
            (Op::Phi, _) if test.words.len() == 7 => {
                let operands = [3, 5].map(|position| test.word(position));
                let is_computed = |&id: &u32| {
                    let at = shape.scan.ids.slot(id).at;
                    shape.scan.function_around(at).is_some()
                };
                pending.extend(
                    operands
                        .into_iter()
                        .filter(is_computed)
                        .map(|id| (id, truth)),
                );
            }
            _ => tests.push((test, truth)),
        }
    }
    tests
}

/// The values that equal a constant, or another value, along an edge. `None` if a subgroup
/// operation decides who takes it, as in a loop that serves one index in each round.
fn pins(shape: &Shape, edge: Edge) -> Option<Vec<(u32, Option<u32>)>> {
    let branch = shape.branch(edge.from)?;
    let Some(truth) = truth_along(shape, branch, edge) else {
        let is_case =
            branch.op() == Op::Switch && shape.scan.block(branch.word(2)) != Some(edge.to);
        return Some(Vec::from_iter(is_case.then(|| (branch.word(1), None))));
    };
    let no_calls = Calls::default();
    let is_shared = |id| source(shape, id, &no_calls).is_some_and(|it| is_group_operation(it.op()));
    let mut pins = Vec::new();
    for (test, truth) in tests(shape, branch.word(1), truth, &no_calls) {
        let (one, other) = (test.word(3), test.word(4));
        match (test.op(), truth) {
            (Op::GroupNonUniformAny | Op::SubgroupAnyKHR, true) => {}
            (Op::GroupNonUniformAny | Op::SubgroupAnyKHR, false) => return None,
            (op, true) if is_group_operation(op) => return None,
            (Op::IEqual, true) | (Op::INotEqual, false) => {
                if is_shared(one) || is_shared(other) {
                    return None;
                }
                pins.extend([(one, Some(other)), (other, Some(one))]);
            }
            _ => {}
        }
    }
    Some(pins)
}

fn is_group_operation(op: Op) -> bool {
    let core = Op::GroupNonUniformElect as u32..=Op::GroupNonUniformQuadSwap as u32;
    core.contains(&(op as u32))
        || matches!(
            op,
            Op::SubgroupBallotKHR
                | Op::SubgroupFirstInvocationKHR
                | Op::SubgroupAllKHR
                | Op::SubgroupAllEqualKHR
                | Op::SubgroupReadInvocationKHR
        )
}
