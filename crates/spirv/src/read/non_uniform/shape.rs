//! What the searches of all entry points share: the module's branches and writes, and a budget.
//! A function is looked at when a search first gets there.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::Op;

use super::control::{Control, parameters};
use super::writes::{self, Located, Write, Writes};
use crate::instruction::Instruction;
use crate::read::flow::CallGraph;
use crate::read::scan::Scan;

/// A module gets these steps and two more for each word, up to a bound on the memory they take.
const LEAST_STEPS: usize = 1 << 16;
const MOST_STEPS: usize = 1 << 20;

pub struct Shape<'a> {
    pub scan: &'a Scan<'a>,
    pub control: Control<'a>,
    /// The positions of the calls of each function.
    pub callers: Vec<Vec<u32>>,
    located: Located,
    /// For each function.
    own_writes: Vec<OnceCell<Writes>>,
    /// Those of all functions to the variables at module scope.
    global_writes: OnceCell<Writes>,
    /// The answers of [`Self::writes`] so far.
    complete_writes: RefCell<FxHashMap<u32, Rc<[u32]>>>,
    steps_left: Cell<usize>,
}

impl<'a> Shape<'a> {
    pub fn of(scan: &'a Scan<'a>, graph: &CallGraph) -> Self {
        Self {
            scan,
            control: Control::new(scan),
            callers: graph.callers(scan),
            located: writes::located(scan),
            own_writes: vec![OnceCell::new(); scan.functions.len()],
            global_writes: OnceCell::new(),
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
        self.scan.function_around(root.at).is_none()
    }

    /// The positions of what may change this variable or parameter, sorted. For a variable at
    /// module scope, the calls that lead to such an instruction are among them.
    pub fn writes(&self, root: Instruction) -> Rc<[u32]> {
        let id = root.word(2);
        let mut known = self.complete_writes.borrow_mut();
        let writes = known.entry(id).or_insert_with(|| {
            let possible = self.possible_writes(root).iter();
            let mut writes: Vec<_> = possible
                .filter(|&&it| self.is_real(it))
                .map(|it| it.at)
                .collect();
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

    fn own_writes(&self, function: usize) -> &Writes {
        self.own_writes[function].get_or_init(|| writes::of(self.scan, function, &self.located))
    }

    fn possible_writes(&self, root: Instruction) -> &[Write] {
        let writes = match self.scan.function_around(root.at) {
            Some(function) => self.own_writes(function),
            None => self.global_writes.get_or_init(|| {
                let mut all = Writes::default();
                for (&id, own) in (0..self.own_writes.len()).flat_map(|it| self.own_writes(it)) {
                    if self
                        .scan
                        .ids
                        .definition(id)
                        .is_some_and(|it| self.is_global(it))
                    {
                        all.entry(id).or_default().extend(own);
                    }
                }
                all
            }),
        };
        writes.get(&root.word(2)).map_or(&[], |writes| writes)
    }

    /// A call is no write if nothing that it runs writes through that argument.
    fn is_real(&self, write: Write) -> bool {
        let (scan, mut pending) = (self.scan, Vec::new());
        let (mut next, mut seen) = (Some(write), FxHashSet::default());
        while let Some(Write { at, argument }) = next {
            let Some(index) = argument.filter(|index| self.spend(1 + index / 8)) else {
                return true;
            };
            let callee = scan.function(scan.instruction(at).word(3));
            let parameter = callee.and_then(|callee| parameters(scan, callee).nth(index));
            let parameter = parameter.filter(|&parameter| seen.insert(parameter));
            if let Some(parameter) = parameter.and_then(|it| scan.ids.definition(it)) {
                let further = self.possible_writes(parameter);
                self.spend(further.len());
                pending.extend(further);
            }
            next = pending.pop();
        }
        false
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
        let index = parameters(self.scan, function).position(|id| id == parameter.word(2))?;
        self.spend(index / 8);
        self.scan.instruction(call).tail(4).get(index).copied()
    }
}

/// Those of these sorted positions that lie after one and before another.
pub fn between(positions: &[u32], after: u32, before: u32) -> &[u32] {
    let earlier = &positions[..positions.partition_point(|&at| at < before)];
    &earlier[earlier.partition_point(|&at| at <= after)..]
}
