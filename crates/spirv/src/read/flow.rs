//! Which functions call which, and under which conditions control gets to each block.

use smallvec::{SmallVec, smallvec};
use spirv::Op;

use super::scan::{Function, Scan};
use super::values::Values;
use crate::Problem;
use crate::term::{Operation, Term};

pub struct CallGraph {
    /// For each function, the callee of each of its calls.
    pub callees: Vec<Vec<usize>>,
    /// The functions that entry points reach, each after all that it calls.
    pub order: Vec<usize>,
}

impl CallGraph {
    pub fn of(scan: &Scan, entry_points: &[usize]) -> Result<Self, Problem> {
        let callees = scan.functions.iter().map(|function| {
            let calls = function.calls.iter();
            calls.map(|call| named_function(scan, call.at, 3)).collect()
        });
        let callees: Vec<Vec<usize>> = callees.collect::<Result<_, _>>()?;
        let order = postorder(callees.len(), entry_points, |caller| &callees[caller]);

        let mut is_done = vec![false; callees.len()];
        for &caller in &order {
            if let Some(index) = callees[caller].iter().position(|&callee| !is_done[callee]) {
                let call = scan.instruction(scan.functions[caller].calls[index].at);
                return Err(call.damaged(format_args!("is recursive, which shaders may not be")));
            }
            is_done[caller] = true;
        }
        Ok(Self { callees, order })
    }

    /// The positions of the calls of each function.
    pub fn callers(&self, scan: &Scan) -> Vec<Vec<u32>> {
        let mut callers = vec![Vec::new(); self.callees.len()];
        for &caller in &self.order {
            let calls = &scan.functions[caller].calls;
            for (call, &callee) in calls.iter().zip(&self.callees[caller]) {
                callers[callee].push(call.at);
            }
        }
        callers
    }
}

/// The function that an operand of the instruction at `at` names.
pub fn named_function(scan: &Scan, at: u32, position: usize) -> Result<usize, Problem> {
    let instruction = scan.instruction(at);
    let id = instruction.word(position);
    scan.function(id)
        .ok_or_else(|| instruction.damaged(format_args!("names id {id}, which is not a function")))
}

/// Depth first, on a stack of its own.
fn postorder<'a>(count: usize, roots: &[usize], next: impl Fn(usize) -> &'a [usize]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; count]);
    let mut stack = vec![(None, roots.iter())];
    while let Some((node, rest)) = stack.last_mut() {
        match rest.find(|&&child| !is_seen[child]) {
            Some(&child) => {
                is_seen[child] = true;
                stack.push((Some(child), next(child).iter()));
            }
            None => {
                order.extend(*node);
                stack.pop();
            }
        }
    }
    order
}

/// Works out the conditions of the functions in which they can matter: those on the way to one
/// with operands that rules judge, and those that return a condition.
pub fn follow(values: &mut Values, graph: &CallGraph, has_operands: impl Fn(&Function) -> bool) {
    let functions = &values.scan.functions;
    let mut leads_to_site: Vec<_> = functions.iter().map(has_operands).collect();
    if !leads_to_site.contains(&true) {
        return;
    }
    for &index in &graph.order {
        let function = &functions[index];
        leads_to_site[index] |= (graph.callees[index].iter()).any(|&callee| leads_to_site[callee]);
        let id = values.scan.instruction(function.start.at).word(2);
        if !function.blocks.is_empty() && (leads_to_site[index] || values.width(id) == Some(1)) {
            follow_blocks(values, function.blocks.clone());
        }
    }
}

fn follow_blocks(values: &mut Values, blocks: std::ops::Range<usize>) {
    let first = blocks.start;
    let targets: Vec<SmallVec<[usize; 2]>> = (blocks.clone())
        .map(|block| {
            let labels = labels(values, block).into_iter();
            let targets = labels.map(|label| values.scan.block(label));
            // A label that is not one of this function leads back to its start, which is no way in.
            let within = |target: Option<usize>| target.filter(|target| blocks.contains(target));
            targets
                .map(|each| within(each).unwrap_or(first) - first)
                .collect()
        })
        .collect();
    let order = postorder(targets.len(), &[0], |block| &targets[block]);
    let is_unavoidable = unavoidable(&targets, &order);

    // A block's own condition is final once all edges but a loop's way back are added up.
    let mut ways_in = vec![Some(Term::FALSE); targets.len()];
    ways_in[0] = Some(Term::TRUE);
    for &block in order.iter().rev() {
        let so_far = ways_in[block].take().unwrap_or(Term::Any);
        let reached = if is_unavoidable[block] {
            Term::TRUE
        } else {
            so_far
        };
        values.reached[first + block] = reached;
        for (&target, condition) in targets[block].iter().zip(conditions(values, first + block)) {
            let Some(so_far) = &mut ways_in[target] else {
                continue;
            };
            let nodes = &mut values.nodes;
            let taken = nodes.apply(Operation::AND, &[reached, condition]);
            *so_far = nodes.apply(Operation::OR, &[*so_far, taken]);
            (values.edges.entry((first + block, first + target)))
                .and_modify(|edge| *edge = nodes.apply(Operation::OR, &[*edge, taken]))
                .or_insert(taken);
        }
    }
    for (block, unvisited) in blocks.zip(ways_in) {
        if unvisited.is_some() {
            values.reached[block] = Term::FALSE;
        }
    }
}

/// The blocks on every way from the start of a function to an end of it. `order` is a postorder.
fn unavoidable(targets: &[SmallVec<[usize; 2]>], order: &[usize]) -> Vec<bool> {
    // Whether a block is still ahead, and leads to an end without going round a loop.
    let mut is_ahead = vec![false; targets.len()];
    for &block in order {
        is_ahead[block] =
            targets[block].is_empty() || targets[block].iter().any(|&to| is_ahead[to]);
    }
    let (mut ways_in, mut open) = (vec![0_usize; targets.len()], 0);
    let mut is_unavoidable = vec![false; targets.len()];
    for &block in order.iter().rev() {
        if std::mem::take(&mut is_ahead[block]) {
            open -= ways_in[block];
            is_unavoidable[block] = open == 0;
            open += usize::from(targets[block].is_empty());
            for &to in targets[block].iter().filter(|&&to| is_ahead[to]) {
                ways_in[to] += 1;
                open += 1;
            }
        }
    }
    is_unavoidable
}

/// The literal and the label of each case of an `OpSwitch`.
fn cases<'a>(values: &Values, operands: &'a [u32]) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    let is_wide = values.width(operands[1]) > Some(32);
    let cases = operands[3..].chunks_exact(2 + usize::from(is_wide));
    cases.map(|case| match *case {
        [low, high, label] => (u64::from(high) << 32 | u64::from(low), label),
        _ => (case[0].into(), case[1]),
    })
}

/// Where a block may go; the default of a switch comes last.
pub fn labels(values: &Values, block: usize) -> SmallVec<[u32; 2]> {
    let branch = match values.scan.blocks[block].branch {
        0 => return SmallVec::new(),
        at => values.scan.instruction(at),
    };
    match branch.op() {
        Op::Branch => smallvec![branch.word(1)],
        Op::BranchConditional => smallvec![branch.word(2), branch.word(3)],
        _ => {
            let labels = cases(values, branch.words).map(|(_, label)| label);
            labels.chain([branch.word(2)]).collect()
        }
    }
}

/// When it goes to each of its [`labels`].
pub fn conditions(values: &mut Values, block: usize) -> SmallVec<[Term; 2]> {
    let at = values.scan.blocks[block].branch;
    let branch = (at != 0).then(|| values.scan.instruction(at));
    let Some(branch) = branch.filter(|branch| branch.op() != Op::Branch) else {
        return smallvec![Term::TRUE];
    };
    let mut selector = values.term(branch.word(1), &[]);
    if let Some(is_entered) = super::loops::is_entered(values, block) {
        selector = values.nodes.apply(Operation::AND, &[selector, is_entered]);
    }
    let mut conditions: SmallVec<[Term; 2]> = smallvec![selector];
    if branch.op() == Op::Switch {
        let from = values.width(branch.word(1)).unwrap_or(32);
        let (op, width) = (Op::IEqual, 1);
        let equal = Operation::Spirv { op, width, from };
        let literals = cases(values, branch.words);
        let literals = literals.map(|(bits, _)| Term::Known(crate::term::truncated(bits, from)));
        conditions = literals
            .map(|literal| values.nodes.apply(equal, &[selector, literal]))
            .collect();
    }
    let nodes = &mut values.nodes;
    let any = conditions.iter().copied();
    let any = any.reduce(|a, b| nodes.apply(Operation::OR, &[a, b]));
    conditions.push(nodes.apply(Operation::NOT, &[any.unwrap_or(Term::FALSE)]));
    conditions
}
