//! The places where a descriptor is picked from an array by a run-time index.

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::{Decoration, Op, StorageClass};

use super::control::parameters;
use super::pointers::access_chain;
use crate::instruction::Instruction;
use crate::read::flow::CallGraph;
use crate::read::ids::{ITSELF, Ids};
use crate::read::scan::Scan;

pub struct Selection {
    pub function: usize,
    /// The access chain.
    pub at: u32,
    /// The ids of the array's variable and of the index.
    pub array: u32,
    pub index: u32,
}

/// What an id refers to.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// The id of its variable.
    Array(u32),
    Descriptor,
    /// Something inside a buffer or an image.
    Content,
}

pub fn is_decorated(ids: &Ids, id: u32) -> bool {
    ids.decoration(id, ITSELF, Decoration::NonUniform).is_some()
}

/// Those with no `NonUniform` on the access chain or on what is made of it, in the code's order.
pub fn undecorated(scan: &Scan, graph: &CallGraph) -> Vec<Selection> {
    let mut walk = Walk {
        scan,
        parts: FxHashMap::default(),
        derivations: Vec::new(),
        selections: Vec::new(),
        functions: FxHashSet::default(),
    };
    for used in &scan.memories.uses {
        let (at, class) = scan.memories.variables[used.variable as usize];
        let variable = scan.instruction(at);
        if is_descriptor_array(&scan.ids, variable, class) {
            let id = variable.word(2);
            walk.parts.insert(id, Part::Array(id));
            walk.functions.insert(used.function);
        }
    }
    if walk.functions.is_empty() {
        return Vec::new();
    }
    // Callers come first, so that it is known what a parameter is given.
    for &function in graph.order.iter().rev() {
        if walk.functions.contains(&function) {
            let body = scan.body(&scan.functions[function]);
            body.for_each(|instruction| walk.visit(function, instruction));
        }
    }
    let mut marked = FxHashSet::default();
    for &(from, to) in walk.derivations.iter().rev() {
        if marked.contains(&to) || is_decorated(&scan.ids, to) {
            marked.extend([from, to]);
        }
    }
    let mut selections = walk.selections;
    selections.retain(|each| !marked.contains(&scan.instruction(each.at).word(2)));
    selections.sort_by_key(|each| each.at);
    selections
}

fn is_descriptor_array(ids: &Ids, variable: Instruction, class: StorageClass) -> bool {
    use StorageClass::{StorageBuffer, Uniform, UniformConstant};
    let is_array = |of: Instruction| matches!(of.op(), Op::TypeArray | Op::TypeRuntimeArray);
    matches!(class, Uniform | UniformConstant | StorageBuffer) && {
        let pointer = ids.defined_by(variable.word(1), Op::TypePointer);
        let pointee = pointer.map_or(variable.word(4), |pointer| pointer.word(3));
        ids.definition(pointee).is_some_and(is_array)
    }
}

struct Walk<'a> {
    scan: &'a Scan<'a>,
    parts: FxHashMap<u32, Part>,
    /// Each id with one that is made of it, earliest first.
    derivations: Vec<(u32, u32)>,
    selections: Vec<Selection>,
    /// Those that use an array, or are given a part of one.
    functions: FxHashSet<usize>,
}

impl Walk<'_> {
    fn visit(&mut self, function: usize, instruction: Instruction) {
        let result = instruction.word(2);
        let (operands, becomes) = match instruction.op() {
            Op::CopyObject => (3..4, None),
            Op::Load | Op::Image => (3..4, Some(Part::Descriptor)),
            Op::SampledImage => (3..5, Some(Part::Descriptor)),
            Op::ImageTexelPointer | Op::RawAccessChainNV => (3..4, Some(Part::Content)),
            Op::FunctionCall => return self.call(instruction),
            _ => return self.chain(function, instruction),
        };
        for from in operands.map(|position| instruction.word(position)) {
            match (self.parts.get(&from), becomes) {
                (Some(&part), None) | (Some(Part::Descriptor), Some(part)) => {
                    self.derive(from, result, part);
                }
                _ => {}
            }
        }
    }

    fn chain(&mut self, function: usize, instruction: Instruction) {
        let Some((base, indices)) = access_chain(instruction) else {
            return;
        };
        let part = match (self.parts.get(&base), indices) {
            (None, _) => return,
            (Some(&part), []) => part,
            (Some(&Part::Array(array)), &[index, ref members @ ..]) => {
                if self.scan.ids.literal(index).is_none() {
                    let at = instruction.at;
                    self.selections.push(Selection {
                        function,
                        at,
                        array,
                        index,
                    });
                }
                if members.is_empty() {
                    Part::Descriptor
                } else {
                    Part::Content
                }
            }
            _ => Part::Content,
        };
        self.derive(base, instruction.word(2), part);
    }

    fn call(&mut self, call: Instruction) {
        let (scan, arguments) = (self.scan, call.tail(4));
        let is_given_part = arguments.iter().any(|each| self.parts.contains_key(each));
        let Some(callee) = is_given_part.then(|| scan.function(call.word(3))).flatten() else {
            return;
        };
        self.functions.insert(callee);
        for (&argument, parameter) in arguments.iter().zip(parameters(scan, callee)) {
            if let Some(&part) = self.parts.get(&argument) {
                // Of a parameter that stands for several arrays, none can be blamed.
                let earlier = self.parts.get(&parameter).copied().unwrap_or(part);
                let part = if earlier == part { part } else { Part::Content };
                self.derive(argument, parameter, part);
            }
        }
    }

    fn derive(&mut self, from: u32, to: u32, part: Part) {
        self.parts.insert(to, part);
        self.derivations.push((from, to));
    }
}
