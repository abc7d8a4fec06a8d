//! What the searches of all entry points share: the module's branches and writes, and a budget.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::Op;

use super::control::Control;
use super::writes::Writes;
use crate::instruction::Instruction;
use crate::read::flow::CallGraph;
use crate::read::scan::Scan;

/// A module gets these steps and two more for each word, up to a bound on the memory they take.
const LEAST_STEPS: usize = 1 << 16;
const MOST_STEPS: usize = 1 << 20;

pub struct Shape<'a> {
    pub scan: &'a Scan<'a>,
    pub control: Control,
    /// The positions of the calls of each function.
    pub callers: Vec<Vec<u32>>,
    writes: Writes,
    /// The answers of [`Self::writes`] so far.
    complete_writes: RefCell<FxHashMap<u32, Rc<[u32]>>>,
    steps_left: Cell<usize>,
}

impl<'a> Shape<'a> {
    pub fn of(scan: &'a Scan<'a>, graph: &CallGraph) -> Self {
        let (mut control, mut writes) = (Control::new(scan), Writes::new(scan));
        for &function in &graph.order {
            for instruction in scan.body(&scan.functions[function]) {
                control.note(scan, function, instruction);
                writes.note(scan, instruction);
            }
        }
        Self {
            scan,
            control,
            callers: graph.callers(scan),
            writes,
            complete_writes: RefCell::default(),
            steps_left: Cell::new((LEAST_STEPS + 2 * scan.ids.code.len()).min(MOST_STEPS)),
        }
    }

    pub fn steps_left(&self) -> usize {
        self.steps_left.get()
    }

    /// False once the budget is spent.
    pub fn spend(&self, steps: usize) -> bool {
        self.steps_left.set(self.steps_left().saturating_sub(steps));
        self.steps_left() > 0
    }

    pub fn is_global(&self, root: Instruction) -> bool {
        root.op() != Op::FunctionParameter && self.scan.function_around(root.at).is_none()
    }

    /// The positions of what may change this variable or parameter, sorted. For a variable at
    /// module scope, the calls that lead to such an instruction are among them.
    pub fn writes(&self, root: Instruction) -> Rc<[u32]> {
        let id = root.word(2);
        let mut known = self.complete_writes.borrow_mut();
        let writes = known.entry(id).or_insert_with(|| {
            let mut writes = self.writes.by_root.get(&id).cloned().unwrap_or_default();
            let (mut writers, mut next) = (FxHashSet::default(), 0);
            while self.is_global(root) && next < writes.len() && self.spend(1) {
                let function = self.scan.function_around(writes[next]);
                if let Some(function) = function.filter(|&function| writers.insert(function)) {
                    writes.extend(&self.callers[function]);
                }
                next += 1;
            }
            writes.sort_unstable();
            writes.dedup();
            writes.into()
        });
        writes.clone()
    }

    /// The branch that ends a block.
    pub fn branch(&self, block: usize) -> Option<Instruction<'a>> {
        let at = self.scan.blocks[block].branch;
        (at != 0).then(|| self.scan.instruction(at))
    }

    /// The condition or the selector of that branch.
    pub fn selector(&self, block: usize) -> Option<u32> {
        let branch = self.branch(block)?;
        (branch.op() != Op::Branch).then(|| branch.word(1))
    }

    /// What a call passes for a parameter of its callee.
    pub fn argument(&self, call: u32, parameter: Instruction) -> Option<u32> {
        let function = self.scan.function_around(parameter.at)?;
        let mut parameters = super::control::parameters(self.scan, function);
        let index = parameters.position(|id| id == parameter.word(2))?;
        self.spend(index / 8);
        self.scan.instruction(call).tail(4).get(index).copied()
    }
}

/// Those of these sorted positions that lie after one and before another.
pub fn between(positions: &[u32], after: u32, before: u32) -> &[u32] {
    let earlier = &positions[..positions.partition_point(|&at| at < before)];
    &earlier[earlier.partition_point(|&at| at <= after)..]
}
