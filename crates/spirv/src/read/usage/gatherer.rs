//! Collects the uses of one function, and answers what they ask of types and operands.

use rustc_hash::FxHashSet;
use spirv::{Op, StorageClass};

use crate::instruction::Instruction;
use crate::program::NotedUsage;
use crate::read::lines::Lines;
use crate::read::scalars::scalar;
use crate::read::scan::{Place, Scan};
use crate::read::values::Values;
use crate::term::{Operation, Term};
use crate::{Scalar, Subject, Usage, UsageKind, VectorProduct};

/// How many arrays, pointers or access chains are looked through.
pub const DEPTH: usize = 16;

/// A use in the making.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Note {
    kind: UsageKind,
    scalar: Option<Scalar>,
    storage: Option<StorageClass>,
    value: Option<Term>,
    signed_width: Option<u8>,
    holds: Term,
    reached: Option<Term>,
    product: Option<VectorProduct>,
    only_at: Option<u32>,
}

impl UsageKind {
    pub(super) fn note(self) -> Note {
        Note {
            kind: self,
            scalar: None,
            storage: None,
            value: None,
            signed_width: None,
            holds: Term::TRUE,
            reached: None,
            product: None,
            only_at: None,
        }
    }
}

impl Note {
    pub fn of(self, scalar: Option<Scalar>) -> Self {
        Self { scalar, ..self }
    }

    pub fn stored(self, storage: Option<StorageClass>) -> Self {
        Self { storage, ..self }
    }

    /// It counts only if this turns out constant.
    pub fn value(self, value: Term) -> Self {
        let value = Some(value);
        Self { value, ..self }
    }

    pub fn signed(self, signed_width: Option<u8>) -> Self {
        Self {
            signed_width,
            ..self
        }
    }

    /// It stands for this instruction alone, and not for all that are like it.
    pub fn only_at(self, instruction: Instruction) -> Self {
        let only_at = Some(instruction.at);
        Self { only_at, ..self }
    }

    /// It counts only if this turns out a constant other than 0.
    pub fn when(self, holds: Term) -> Self {
        Self { holds, ..self }
    }
}

pub struct Gatherer<'a, 'v> {
    pub scan: &'a Scan<'a>,
    pub values: &'v mut Values<'a>,
    pub lines: &'v mut Lines<'a>,
    /// The instruction that is being looked at.
    pub place: Place,
    noted: Vec<NotedUsage>,
    seen: FxHashSet<Note>,
}

impl<'a, 'v> Gatherer<'a, 'v> {
    pub fn new(values: &'v mut Values<'a>, lines: &'v mut Lines<'a>) -> Self {
        Self {
            scan: values.scan,
            values,
            lines,
            place: Place { at: 0, line: 0 },
            noted: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// What was added since the last call.
    pub fn take(&mut self) -> Vec<NotedUsage> {
        if !self.seen.is_empty() {
            self.seen = FxHashSet::default();
        }
        self.noted.shrink_to_fit();
        std::mem::take(&mut self.noted)
    }

    /// For what is wrong wherever it stands.
    pub fn add(&mut self, note: Note) {
        let opcode = self.scan.instruction(self.place.at).opcode();
        self.keep(note, || Subject::Opcode(opcode));
    }

    /// For the value of an operand, which does no harm where control never gets.
    pub fn add_if_run(&mut self, note: Note) {
        let reached = Some(self.values.reaches(self.place.at));
        self.add(Note { reached, ..note });
    }

    pub fn add_as(&mut self, note: Note, subject: impl FnOnce() -> String) {
        self.keep(note, || Subject::Described(subject().into()));
    }

    pub fn add_product(&mut self, product: VectorProduct) {
        let note = Note {
            product: Some(product),
            ..UsageKind::VectorProduct.note()
        };
        self.keep(note, || Subject::Product(product));
    }

    fn keep(&mut self, note: Note, subject: impl FnOnce() -> Subject) {
        let may_be_known = |term| matches!(term, Term::Known(_) | Term::Node(_));
        if note.holds != Term::FALSE
            && may_be_known(note.holds)
            && note.value.is_none_or(may_be_known)
            && self.seen.insert(note)
        {
            self.noted.push(NotedUsage {
                usage: Usage {
                    kind: note.kind,
                    subject: subject(),
                    word: self.place.at,
                    scalar: note.scalar,
                    storage: note.storage,
                    value: None,
                    line: self.lines.at(self.place.line),
                },
                value: note.value,
                signed_width: note.signed_width,
                holds: note.holds,
                reached: note.reached,
                only_at: note.only_at,
            });
        }
    }

    pub fn declares(&self, capability: u32) -> bool {
        let capabilities = &self.scan.declarations.capabilities;
        capabilities.binary_search(&capability).is_ok()
    }

    /// The value of a scalar operand.
    pub fn term(&mut self, id: u32) -> Term {
        self.values.term(id, &[])
    }

    /// Unsigned arithmetic or logic in 64 bits.
    pub fn compute(&mut self, op: Op, first: Term, second: Term) -> Term {
        let (width, from) = (64, 64);
        let operation = Operation::Spirv { op, width, from };
        self.values.nodes.apply(operation, &[first, second])
    }

    pub fn equals(&mut self, id: u32, number: u32) -> Term {
        let term = self.term(id);
        self.compute(Op::IEqual, term, Term::Known(number.into()))
    }

    /// The scalar that a type is, or that a vector or a matrix is made of.
    pub fn component(&self, mut of: Instruction<'a>) -> Option<Scalar> {
        for _ in 0..2 {
            if let Op::TypeVector
            | Op::TypeVectorIdEXT
            | Op::TypeMatrix
            | Op::TypeCooperativeMatrixKHR
            | Op::TypeCooperativeMatrixNV = of.op()
            {
                of = self.scan.ids.definition(of.word(2))?;
            }
        }
        scalar(of)
    }

    /// The same for the type of a value.
    pub fn scalar_of(&self, id: u32) -> Option<Scalar> {
        self.component(self.scan.ids.type_of(id)?)
    }

    /// Of a scalar or a short vector.
    pub fn bytes(&self, of: Instruction<'a>) -> Option<u64> {
        Some(u64::from(self.component(of)?.bytes) * u64::from(components(of)?))
    }

    pub fn storage_of(&self, pointer: u32) -> Option<StorageClass> {
        let of = self.scan.ids.type_of(pointer)?;
        let is_pointer = matches!(of.op(), Op::TypePointer | Op::TypeUntypedPointerKHR);
        StorageClass::from_u32(of.word(2)).filter(|_| is_pointer)
    }

    /// A type without the pointer and the arrays around it.
    pub fn element(&self, mut of: Instruction<'a>) -> Option<Instruction<'a>> {
        for _ in 0..DEPTH {
            let inner = match of.op() {
                Op::TypePointer => of.word(3),
                Op::TypeArray | Op::TypeRuntimeArray => of.word(2),
                _ => return Some(of),
            };
            of = self.scan.ids.definition(inner)?;
        }
        None
    }
}

/// Of a scalar or a short vector.
pub fn components(of: Instruction) -> Option<u32> {
    match of.op() {
        Op::TypeVector => Some(of.word(3)),
        Op::TypeInt | Op::TypeFloat => Some(1),
        _ => None,
    }
}

pub fn is_between(op: Op, first: Op, last: Op) -> bool {
    (first as u32..=last as u32).contains(&(op as u32))
}
