//! Scalar values as far as they are known before a shader runs.
//!
//! What depends on no specialization constant is folded while the module is read. The rest is a
//! list of nodes, each of which refers only to earlier ones, so specializing is one loop.

use rustc_hash::FxHashSet;
use spirv::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// These bits, zero-extended. Booleans are 0 and 1.
    Known(u64),
    /// A condition that most likely has this value. It may silence a finding, never raise one.
    Likely(bool),
    /// Decided at run time.
    Any,
    /// No value arrives here: the identity of [`Operation::Join`].
    Never,
    /// Decided by specialization.
    Node(u32),
}

impl Term {
    pub const TRUE: Self = Self::Known(1);
    pub const FALSE: Self = Self::Known(0);

    pub fn known(self) -> Option<u64> {
        match self {
            Self::Known(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn truth(self) -> Option<bool> {
        match self {
            Self::Known(bits) => Some(bits != 0),
            Self::Likely(truth) => Some(truth),
            _ => None,
        }
    }

    pub fn is_specialized(self) -> bool {
        matches!(self, Self::Node(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// An instruction, with the widths in bits of its result and its first operand.
    Spirv { op: Op, width: u8, from: u8 },
    /// The value that both operands agree on.
    Join,
    /// The second operand, unless the first is false.
    Gate,
    /// Whether a run-time counter that starts at `start` is below the specialized operand. A
    /// limit such as `MAX_BOUNCES` is how many shaders switch their trace off.
    CounterBelow { start: i8, width: u8 },
}

impl Operation {
    pub const AND: Self = Self::logical(Op::LogicalAnd);
    pub const OR: Self = Self::logical(Op::LogicalOr);
    pub const NOT: Self = Self::logical(Op::LogicalNot);

    const fn logical(op: Op) -> Self {
        let (width, from) = (1, 1);
        Self::Spirv { op, width, from }
    }

    fn apply(self, [a, b, c]: [Term; 3]) -> Term {
        use Term::{Any, Known, Likely, Never};
        match self {
            Self::Join => join(a, b),
            Self::Gate if a == Term::FALSE => Never,
            Self::Gate => b,
            Self::CounterBelow { start, width } => match a {
                Known(limit) if (0..=start.into()).contains(&signed(limit, width)) => Likely(false),
                _ => Any,
            },
            Self::Spirv { op, width, from } => match (op, a, b) {
                (Op::LogicalAnd, ..) => decide(false, a, b),
                (Op::LogicalOr, ..) => decide(true, a, b),
                (Op::LogicalNot, Likely(truth), _) => Likely(!truth),
                (Op::Select, Known(0), _) => c,
                (Op::Select, Known(_), _) => b,
                (Op::Select, ..) => join(b, c),
                (Op::BitwiseAnd | Op::IMul, Known(0), _)
                | (Op::BitwiseAnd | Op::IMul, _, Known(0)) => Known(0),
                (_, Known(a), Known(b)) => integer(op, a, b, from)
                    .or_else(|| float(op, a, b, from, width))
                    .map_or(Any, |bits| Known(truncated(bits, width))),
                _ => Any,
            },
        }
    }
}

fn join(a: Term, b: Term) -> Term {
    match (a, b) {
        (Term::Never, other) | (other, Term::Never) => other,
        _ if a == b => a,
        (Term::Likely(truth), other) | (other, Term::Likely(truth))
            if other.truth() == Some(truth) =>
        {
            Term::Likely(truth)
        }
        _ => Term::Any,
    }
}

/// "And" or "or": either operand settles the result by being `decisive`.
fn decide(decisive: bool, a: Term, b: Term) -> Term {
    let mut settling = [Term::Known(decisive.into()), Term::Likely(decisive)].into_iter();
    match settling.find(|&term| term == a || term == b) {
        Some(term) => term,
        None if a.truth().is_some() && b.truth().is_some() => join(a, b),
        None => Term::Any,
    }
}

pub fn truncated(bits: u64, width: u8) -> u64 {
    bits & u64::MAX >> (64 - width.clamp(1, 64))
}

pub fn signed(bits: u64, width: u8) -> i64 {
    let unused = 64 - width.clamp(1, 64);
    (bits << unused).cast_signed() >> unused
}

/// `None` where SPIR-V leaves the result undefined.
fn integer(op: Op, a: u64, b: u64, width: u8) -> Option<u64> {
    let (signed_a, signed_b) = (signed(a, width), signed(b, width));
    let shift = (b < width.min(64).into()).then_some(b);
    Some(match op {
        Op::UConvert | Op::Bitcast => a,
        Op::SConvert => signed_a.cast_unsigned(),
        Op::SNegate => a.wrapping_neg(),
        Op::Not | Op::LogicalNot => !a,
        Op::IAdd => a.wrapping_add(b),
        Op::ISub => a.wrapping_sub(b),
        Op::IMul => a.wrapping_mul(b),
        Op::UDiv => a.checked_div(b)?,
        Op::UMod => a.checked_rem(b)?,
        Op::SDiv => signed_a.checked_div(signed_b)?.cast_unsigned(),
        Op::SRem => signed_a.checked_rem(signed_b)?.cast_unsigned(),
        Op::SMod => match signed_a.checked_rem(signed_b)? {
            rest if rest != 0 && (rest < 0) != (signed_b < 0) => (rest + signed_b).cast_unsigned(),
            rest => rest.cast_unsigned(),
        },
        Op::ShiftLeftLogical => a << shift?,
        Op::ShiftRightLogical => a >> shift?,
        Op::ShiftRightArithmetic => (signed_a >> shift?).cast_unsigned(),
        Op::BitwiseOr => a | b,
        Op::BitwiseXor => a ^ b,
        Op::BitwiseAnd => a & b,
        Op::IEqual | Op::LogicalEqual => (a == b).into(),
        Op::INotEqual | Op::LogicalNotEqual => (a != b).into(),
        Op::ULessThan => (a < b).into(),
        Op::ULessThanEqual => (a <= b).into(),
        Op::UGreaterThan => (a > b).into(),
        Op::UGreaterThanEqual => (a >= b).into(),
        Op::SLessThan => (signed_a < signed_b).into(),
        Op::SLessThanEqual => (signed_a <= signed_b).into(),
        Op::SGreaterThan => (signed_a > signed_b).into(),
        Op::SGreaterThanEqual => (signed_a >= signed_b).into(),
        _ => return None,
    })
}

/// Floats of 32 and 64 bits.
fn float(op: Op, a: u64, b: u64, from: u8, width: u8) -> Option<u64> {
    let decode = |bits: u64| match from {
        32 => Some(f32::from_bits(bits as u32).into()),
        64 => Some(f64::from_bits(bits)),
        _ => None,
    };
    let encode = |value: f64| match width {
        32 => Some((value as f32).to_bits().into()),
        64 => Some(value.to_bits()),
        _ => None,
    };
    match op {
        Op::ConvertUToF => return encode(a as f64),
        Op::ConvertSToF => return encode(signed(a, from) as f64),
        _ => {}
    }
    let (a, b) = (decode(a)?, decode(b)?);
    // Drivers may assume that there is no NaN, so a comparison with one could go either way.
    let compared = |result: bool| (!a.is_nan() && !b.is_nan()).then_some(result.into());
    match op {
        Op::FConvert => encode(a),
        Op::FNegate => encode(-a),
        Op::FAdd => encode(a + b),
        Op::FSub => encode(a - b),
        Op::FMul | Op::VectorTimesScalar => encode(a * b),
        Op::FDiv => encode(a / b),
        Op::FOrdEqual | Op::FUnordEqual => compared(a == b),
        Op::FOrdNotEqual | Op::FUnordNotEqual => compared(a != b),
        Op::FOrdLessThan | Op::FUnordLessThan => compared(a < b),
        Op::FOrdLessThanEqual | Op::FUnordLessThanEqual => compared(a <= b),
        Op::FOrdGreaterThan | Op::FUnordGreaterThan => compared(a > b),
        Op::FOrdGreaterThanEqual | Op::FUnordGreaterThanEqual => compared(a >= b),
        _ => None,
    }
}

#[derive(Debug)]
enum Node {
    /// A constant decorated with `SpecId`.
    Input {
        id: u32,
        size: u8,
        is_bool: bool,
        default: u64,
    },
    Apply(Operation, [Term; 3]),
}

/// What a specialization gives one `constantID`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Setting {
    pub id: u32,
    /// 0 if the value is unusable.
    pub size: u8,
    pub bits: u64,
}

/// Everything in a module that depends on specialization.
#[derive(Debug, Default)]
pub struct Nodes(Vec<Node>);

impl Nodes {
    fn push(&mut self, node: Node) -> Term {
        self.0.push(node);
        Term::Node(self.0.len() as u32 - 1)
    }

    pub fn input(&mut self, id: u32, size: u8, is_bool: bool, default: u64) -> Term {
        self.push(Node::Input {
            id,
            size,
            is_bool,
            default,
        })
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Term]) -> Term {
        let operands = [0, 1, 2].map(|index| operands.get(index).copied().unwrap_or(Term::FALSE));
        match (operation, operands) {
            _ if !operands.iter().any(|term| term.is_specialized()) => operation.apply(operands),
            (Operation::Join, [Term::Never, only, _]) => only,
            (Operation::Gate, [Term::TRUE | Term::Any, value, _]) => value,
            _ => self.push(Node::Apply(operation, operands)),
        }
    }

    /// `settings` are sorted by id.
    pub fn specialize(&self, settings: &[Setting]) -> Values {
        let mut values = Values(Vec::with_capacity(self.0.len()));
        for node in &self.0 {
            let value = match *node {
                Node::Apply(operation, terms) => operation.apply(terms.map(|term| values.of(term))),
                Node::Input {
                    id,
                    size,
                    is_bool,
                    default,
                } => match settings.binary_search_by_key(&id, |setting| setting.id) {
                    Err(_) => Term::Known(default),
                    Ok(index) if settings[index].size != size => Term::Any,
                    Ok(index) if is_bool => Term::Known((settings[index].bits != 0).into()),
                    Ok(index) => Term::Known(settings[index].bits),
                },
            };
            values.0.push(value);
        }
        values
    }

    /// The ids of the specialization constants that these terms depend on, sorted.
    pub fn inputs(&self, mut terms: Vec<Term>) -> Vec<u32> {
        let (mut ids, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(term) = terms.pop() {
            if let Term::Node(index) = term
                && seen.insert(index)
            {
                match self.0[index as usize] {
                    Node::Input { id, .. } => ids.push(id),
                    Node::Apply(_, operands) => terms.extend(operands),
                }
            }
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub fn weight(&self) -> usize {
        self.0.capacity() * size_of::<Node>()
    }
}

/// The value of each node under one specialization.
#[derive(Debug)]
pub struct Values(Vec<Term>);

impl Values {
    pub fn weight(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// Never a [`Term::Node`].
    pub fn of(&self, term: Term) -> Term {
        match term {
            Term::Node(index) => self.0[index as usize],
            other => other,
        }
    }
}
