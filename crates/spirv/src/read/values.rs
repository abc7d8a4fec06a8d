//! Works out an operand from the instructions that lead to it: constants, arithmetic, branches,
//! local variables, parameters and return values. Only the few operands that rules need are asked for.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use spirv::{Decoration, Op};

use super::ids::ITSELF;
use super::memory::{Kind, Memory};
use super::scalars::{scalar, scalar_width};
use super::scan::Scan;
use crate::instruction::Instruction;
use crate::term::{Nodes, Operation, Term, truncated};
use crate::{Scalar, SpecConstant};

/// How many instructions back an operand is followed. It bounds the stack.
const DEPTH: u32 = 48;
/// How many stores, callers or predecessors may agree on a value.
const SOURCES: usize = 16;
/// The words of a function whose condition is worked out for each call anew.
const SMALL_FUNCTION: u32 = 400;

/// The indices that select one scalar of a composite.
type Path = SmallVec<[u32; 4]>;

pub struct Values<'a> {
    pub scan: &'a Scan<'a>,
    pub nodes: Nodes,
    /// Whether control gets to each block, and along each edge between two.
    pub reached: Vec<Term>,
    pub edges: FxHashMap<(usize, usize), Term>,
    /// The positions of the calls of each function.
    pub callers: Vec<Vec<u32>>,
    /// By id, path and the position of [`Self::call`], or 0.
    known: FxHashMap<(u32, Path, u32), Term>,
    /// The one call whose result is being worked out, and its callee.
    call: Option<(u32, usize)>,
    depth: u32,
    /// Keeps the work in proportion to the module.
    fuel: usize,
}

impl<'a> Values<'a> {
    pub fn new(scan: &'a Scan<'a>, callers: Vec<Vec<u32>>) -> Self {
        Self {
            scan,
            nodes: Nodes::default(),
            reached: vec![Term::Any; scan.blocks.len()],
            edges: FxHashMap::default(),
            callers,
            known: FxHashMap::default(),
            call: None,
            depth: 0,
            fuel: 4096 + scan.ids.code.len(),
        }
    }

    /// Takes them in their order, so that a chain of any length is never followed far.
    pub fn spec_constants(&mut self) -> Vec<SpecConstant> {
        let (ids, mut constants) = (&self.scan.ids, Vec::new());
        for &at in &self.scan.spec_constants {
            let definition = self.scan.instruction(at);
            let id = definition.word(2);
            let Some(scalar) = ids.type_of(id).and_then(scalar) else {
                continue;
            };
            let default = self.term(id, &[]);
            if let Some(spec_id) = ids.decoration(id, ITSELF, Decoration::SpecId)
                && let (Term::Known(default), false) =
                    (default, definition.op() == Op::SpecConstantOp)
            {
                let (size, is_bool) = (scalar.bytes, scalar == Scalar::BOOL);
                let input = self.nodes.input(spec_id, size, is_bool, default);
                self.known.insert((id, Path::new(), 0), input);
                constants.push(SpecConstant {
                    id: spec_id,
                    size: size.into(),
                    is_bool,
                    kind: scalar.kind,
                    name: ids.name(id),
                });
            }
        }
        constants.sort_by_key(|constant| constant.id);
        constants
    }

    /// Whether control gets to the instruction at this position, from its function's start.
    pub fn reaches(&self, at: u32) -> Term {
        let block = self.scan.block_around(at);
        block.map_or(Term::Any, |block| self.reached[block])
    }

    /// The width in bits of a scalar value; 1 for a boolean.
    pub fn width(&self, id: u32) -> Option<u8> {
        scalar_width(self.scan.ids.type_of(id)?)
    }

    fn component_width(&self, id: u32) -> Option<u8> {
        let of = self.scan.ids.type_of(id)?;
        match of.op() {
            Op::TypeVector => scalar_width(self.scan.ids.definition(of.word(2))?),
            _ => scalar_width(of),
        }
    }

    fn components(&self, id: u32) -> u32 {
        let vector = self.scan.ids.type_of(id);
        let vector = vector.filter(|of| of.op() == Op::TypeVector);
        vector.map_or(1, |vector| vector.word(3))
    }

    /// The scalar at `path` in a value; for a pointer to local memory, in what that may hold.
    /// A scalar stands for every component.
    pub fn term(&mut self, id: u32, path: &[u32]) -> Term {
        let path = if self.width(id).is_some() { &[] } else { path };
        let function = || self.scan.function_around(self.scan.ids.slot(id).at);
        let call = self.call.filter(|&(_, callee)| function() == Some(callee));
        let key = (id, Path::from_slice(path), call.map_or(0, |(at, _)| at));
        if let Some(&term) = self.known.get(&key) {
            return term;
        }
        if self.depth == DEPTH || self.fuel == 0 || path.len() > DEPTH as usize {
            return Term::Any;
        }
        // A value that depends on itself, as a loop counter does, finds this.
        self.known.insert(key.clone(), Term::Any);
        self.fuel -= 1;
        self.depth += 1;
        let outer = std::mem::replace(&mut self.call, call);
        let term = self.work_out(id, path).unwrap_or(Term::Any);
        self.call = outer;
        self.depth -= 1;
        self.known.insert(key, term);
        term
    }

    fn work_out(&mut self, id: u32, path: &[u32]) -> Option<Term> {
        let scan = self.scan;
        let definition = scan.ids.definition(id)?;
        if let Some(memory) = scan.memories.of(&scan.ids, id) {
            if memory.at == definition.at {
                return self.contents(memory, path);
            }
            let (variable, indices) = self.origin(id)?;
            let mut whole = indices.into_iter().collect::<Option<Path>>()?;
            whole.extend_from_slice(path);
            return Some(self.term(variable, &whole));
        }
        match definition.op() {
            Op::ConstantTrue | Op::SpecConstantTrue => Some(Term::TRUE),
            Op::ConstantFalse | Op::SpecConstantFalse | Op::ConstantNull => Some(Term::FALSE),
            Op::Constant | Op::SpecConstant => {
                let bits = u64::from(definition.word(4)) << 32 | u64::from(definition.word(3));
                Some(Term::Known(truncated(bits, self.width(id)?)))
            }
            Op::Load => {
                scan.memories.of(&scan.ids, definition.word(3))?;
                Some(self.term(definition.word(3), path))
            }
            Op::Phi => self.phi(definition, path),
            Op::FunctionParameter => self.arguments(definition, path),
            Op::FunctionCall => self.result(definition, path),
            Op::ExtInst if scan.is_glsl(definition) => self.extreme(definition, path),
            Op::SpecConstantOp => {
                let op = Op::from_u32(definition.word(3))?;
                self.operation(id, op, definition.tail(4), path)
            }
            op => self.operation(id, op, definition.tail(3), path),
        }
    }

    fn operation(&mut self, id: u32, op: Op, operands: &[u32], path: &[u32]) -> Option<Term> {
        let (&first, others) = operands.split_first()?;
        Some(match op {
            Op::CopyObject | Op::CopyLogical | Op::ExpectKHR => self.term(first, path),
            Op::ConstantCompositeReplicateEXT
            | Op::SpecConstantCompositeReplicateEXT
            | Op::CompositeConstructReplicateEXT => self.term(first, path.get(1..)?),
            Op::CompositeConstruct if self.components(id) > 1 => {
                self.component_of(operands.get(..4).unwrap_or(operands), *path.first()?)?
            }
            Op::ConstantComposite | Op::SpecConstantComposite | Op::CompositeConstruct => {
                let (&index, rest) = path.split_first()?;
                self.term(*operands.get(index as usize)?, rest)
            }
            Op::CompositeExtract if others.len() <= DEPTH as usize => {
                let whole: Path = others.iter().chain(path).copied().collect();
                self.term(first, &whole)
            }
            Op::CompositeInsert => match path.strip_prefix(others.get(1..)?) {
                Some(rest) => self.term(first, rest),
                None => self.term(others[0], path),
            },
            Op::VectorShuffle => {
                let chosen = *operands.get(2..)?.get(*path.first()? as usize)?;
                self.component_of(&operands[..2], chosen)?
            }
            _ if is_arithmetic(op) && operands.len() <= 3 => {
                let (width, from) = (self.component_width(id)?, self.component_width(first)?);
                if op == Op::Bitcast && width != from {
                    return None;
                }
                let terms: SmallVec<[Term; 3]> =
                    operands.iter().map(|&each| self.term(each, path)).collect();
                self.against_limit(op, operands, &terms, from)
                    .unwrap_or_else(|| {
                        let operation = Operation::Spirv { op, width, from };
                        self.nodes.apply(operation, &terms)
                    })
            }
            _ => return None,
        })
    }

    /// GLSL's integer `min`, `max` and `clamp`, which often bound a specialized count.
    fn extreme(&mut self, call: Instruction, path: &[u32]) -> Option<Term> {
        use spirv::GlslStd450Op::{SClamp, SMax, SMin, UClamp, UMax, UMin};
        let comparisons: &[Op] = match spirv::GlslStd450Op::from_u32(call.word(4))? {
            UMin => &[Op::ULessThan],
            SMin => &[Op::SLessThan],
            UMax => &[Op::UGreaterThan],
            SMax => &[Op::SGreaterThan],
            UClamp => &[Op::UGreaterThan, Op::ULessThan],
            SClamp => &[Op::SGreaterThan, Op::SLessThan],
            _ => return None,
        };
        let from = self.component_width(call.word(2))?;
        let operation = |op, width| Operation::Spirv { op, width, from };
        let mut kept = self.term(call.word(5), path);
        for (&op, &bound) in comparisons.iter().zip(call.tail(6)) {
            let bound = self.term(bound, path);
            let stays = self.nodes.apply(operation(op, 1), &[kept, bound]);
            kept = (self.nodes).apply(operation(Op::Select, from), &[stays, kept, bound]);
        }
        Some(kept)
    }

    /// A component of these scalars and vectors laid end to end.
    fn component_of(&mut self, pieces: &[u32], mut index: u32) -> Option<Term> {
        for &piece in pieces {
            match index.checked_sub(self.components(piece)) {
                Some(later) => index = later,
                None => return Some(self.term(piece, &[index])),
            }
        }
        None
    }

    /// A run-time integer compared with a specialized limit.
    fn against_limit(&mut self, op: Op, ids: &[u32], terms: &[Term], width: u8) -> Option<Term> {
        let (counter, limit, is_negated) = match op {
            Op::ULessThan | Op::SLessThan => (0, 1, false),
            Op::UGreaterThan | Op::SGreaterThan => (1, 0, false),
            Op::UGreaterThanEqual | Op::SGreaterThanEqual => (0, 1, true),
            Op::ULessThanEqual | Op::SLessThanEqual => (1, 0, true),
            _ => return None,
        };
        if terms.get(counter) != Some(&Term::Any) || !terms.get(limit)?.is_specialized() {
            return None;
        }
        // A loop counts from 0. A depth that came with the ray may already count that ray.
        let (scan, definition) = (self.scan, self.scan.ids.definition(ids[counter])?);
        let memory = scan.memories.of(&scan.ids, definition.word(3));
        let is_local = memory.is_some_and(|memory| memory.kind == Kind::Local);
        let start = i8::from(definition.op() != Op::Phi && !is_local);
        let below = Operation::CounterBelow { start, width };
        let below = self.nodes.apply(below, &[terms[limit]]);
        Some(match is_negated {
            true => self.nodes.apply(Operation::NOT, &[below]),
            false => below,
        })
    }

    fn agreed<T>(
        &mut self,
        sources: &[T],
        mut value: impl FnMut(&mut Self, &T) -> Option<Term>,
    ) -> Option<Term> {
        if sources.len() > SOURCES {
            return None;
        }
        sources.iter().try_fold(Term::Never, |agreed, source| {
            let value = value(self, source).filter(|&value| value != Term::Any)?;
            Some(self.nodes.apply(Operation::Join, &[agreed, value]))
        })
    }

    fn if_reached(&mut self, at: u32, id: u32, path: &[u32]) -> Term {
        let operands = [self.reaches(at), self.term(id, path)];
        self.nodes.apply(Operation::Gate, &operands)
    }

    fn phi(&mut self, phi: Instruction, path: &[u32]) -> Option<Term> {
        let scan = self.scan;
        let block = scan.block_around(phi.at)?;
        self.agreed(phi.tail(3).as_chunks().0, |values, &[value, label]| {
            let from = scan.block(label)?;
            let taken = values.edges.get(&(from, block)).copied();
            // In `a && b`, the edge that skips `b` carries `a`, and is taken only if that is false.
            let branch = scan.blocks[from].branch;
            let branch = (branch != 0).then(|| scan.instruction(branch))?;
            let is_condition = branch.op() == Op::BranchConditional
                && branch.word(1) == value
                && branch.word(2) != branch.word(3);
            let value = match is_condition {
                true => Term::Known((scan.block(branch.word(2)) == Some(block)).into()),
                false => values.term(value, path),
            };
            let operands = [taken.unwrap_or(Term::Any), value];
            Some(values.nodes.apply(Operation::Gate, &operands))
        })
    }

    /// A helper such as `hasFeature(bit)` gives each caller an answer of its own.
    fn result(&mut self, call: Instruction, path: &[u32]) -> Option<Term> {
        let scan = self.scan;
        let callee = scan.function(call.word(3))?;
        let function = &scan.functions[callee];
        if self.width(call.word(2)) == Some(1)
            && self.callers[callee].len() > 1
            && function.returns.last()? - function.start.at <= SMALL_FUNCTION
        {
            self.call.get_or_insert((call.at, callee));
        }
        self.agreed(&function.returns, |values, &at| {
            Some(values.if_reached(at, scan.instruction(at).word(1), path))
        })
    }

    /// What all callers pass for a parameter, or the one of [`Self::call`].
    fn arguments(&mut self, parameter: Instruction, path: &[u32]) -> Option<Term> {
        let scan = self.scan;
        let function = scan.function_around(parameter.at)?;
        let index = self
            .parameters(function)
            .position(|at| at == parameter.at)?;
        let calls = self.callers[function].iter().take(SOURCES + 1);
        let calls: SmallVec<[u32; 4]> = match self.call {
            Some((at, _)) => smallvec![at],
            None => calls.copied().collect(),
        };
        self.agreed(&calls, |values, &at| {
            Some(values.if_reached(at, scan.instruction(at).word(4 + index), path))
        })
    }

    /// The positions of a function's parameters.
    pub fn parameters(&self, function: usize) -> impl Iterator<Item = u32> + use<'a> {
        let scan = self.scan;
        scan.body(&scan.functions[function])
            .take(4 * SOURCES)
            .take_while(|instruction| instruction.op() != Op::Label)
            .filter(|instruction| instruction.op() == Op::FunctionParameter)
            .map(|parameter| parameter.at)
    }

    /// What the initializer and every store agree on.
    fn contents(&mut self, memory: &Memory, path: &[u32]) -> Option<Term> {
        let scan = self.scan;
        if memory.kind != Kind::Local || memory.escapes {
            return None;
        }
        let declaration = scan.instruction(memory.at);
        let initial = match (declaration.op(), declaration.word(4)) {
            (Op::FunctionParameter, _) => self.arguments(declaration, path)?,
            (_, 0) => Term::Never,
            (_, initializer) => self.term(initializer, path),
        };
        let changes = scan.memories.changes(memory).take(SOURCES + 1);
        let changes: SmallVec<[_; 4]> = changes.collect();
        let stored = self.agreed(&changes, |values, change| {
            let instruction = scan.instruction(change.at);
            if instruction.op() == Op::FunctionCall {
                values.only_reads(instruction, change.position)?;
                return Some(Term::Never);
            }
            let (_, target) = values.origin(instruction.word(1))?;
            let mut steps = target.iter().zip(path);
            if steps.any(|(stored, &loaded)| stored.is_some_and(|stored| stored != loaded)) {
                return Some(Term::Never);
            }
            Some(values.if_reached(change.at, instruction.word(2), path.get(target.len()..)?))
        })?;
        Some(self.nodes.apply(Operation::Join, &[initial, stored]))
    }

    /// `Some` if the callee does nothing but load through this argument.
    pub fn only_reads(&self, call: Instruction, position: u32) -> Option<()> {
        let scan = self.scan;
        let mut parameters = self.parameters(scan.function(call.word(3))?);
        let parameter = scan.instruction(parameters.nth(position.checked_sub(4)? as usize)?);
        let memory = scan.memories.of(&scan.ids, parameter.word(2))?;
        (!memory.escapes && scan.memories.changes(memory).next().is_none()).then_some(())
    }

    /// The variable or parameter that a pointer comes from, and the indices from there.
    fn origin(&self, mut pointer: u32) -> Option<(u32, SmallVec<[Option<u32>; 4]>)> {
        let (ids, mut indices) = (&self.scan.ids, SmallVec::new());
        for _ in 0..DEPTH {
            let definition = ids.definition(pointer)?;
            match definition.op() {
                Op::Variable | Op::FunctionParameter => return Some((pointer, indices)),
                Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject
                    if definition.words.len() < DEPTH as usize =>
                {
                    let steps = definition.tail(4).iter().map(|&index| ids.literal(index));
                    indices.insert_many(0, steps);
                }
                _ => break,
            }
            pointer = definition.word(3);
        }
        None
    }
}

/// Conversions, arithmetic, comparisons and bit operations, whose operands are all values.
fn is_arithmetic(op: Op) -> bool {
    (Op::ConvertFToU as u32..=Op::Not as u32).contains(&(op as u32))
}
