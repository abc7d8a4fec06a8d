//! The states of a search, and the way that it found from an index back to what varies.

use super::control::Edge;
use super::pointers::Path;
use crate::non_uniform::Varying;

/// A question: can this differ between rays?
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub subject: Subject,
    /// The part of it.
    pub path: Path,
    pub frame: Frame,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Value(u32),
    /// What a variable or a parameter holds just before a position.
    Memory {
        root: u32,
        before: u32,
    },
}

/// What a state inherits from the one before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    /// The chain of calls that the search went into. With 0, any caller may be meant.
    pub calls: u32,
    /// Whether `NonUniform` here speaks of the index. It does not on the address that the index
    /// is loaded from, nor on a condition.
    pub heeds_decoration: bool,
}

/// What has to happen for a state to bear on the one before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Via {
    Operand,
    /// Control gets to this position.
    Position(u32),
    /// The call at this position runs the function of the state before.
    Call(u32),
    Branch(Edge),
    /// The condition of an `OpSelect` has this value.
    Selected(u32, bool),
    /// The state is a condition that decides between different values.
    Choice,
}

#[derive(Clone)]
pub struct Step {
    pub state: State,
    pub via: Via,
    /// The index of the step that led to it.
    pub from: usize,
}

pub struct Trail {
    /// From the index to the origin.
    pub steps: Vec<Step>,
    pub origin: Varying,
    pub origin_at: u32,
    /// 0 if the origin is no variable.
    pub origin_variable: u32,
}

pub enum Outcome {
    Uniform,
    Varies(Trail),
    /// The budget is spent, or all origins were passed over.
    Unknown,
}

impl State {
    pub fn memory(&self) -> Option<u32> {
        match self.subject {
            Subject::Memory { root, .. } => Some(root),
            Subject::Value(_) => None,
        }
    }
}

impl Frame {
    pub fn unheeding(self) -> Self {
        Self {
            heeds_decoration: false,
            ..self
        }
    }
}
