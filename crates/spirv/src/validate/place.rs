//! From the instruction that a validator blames to a function, variables and a source line.
//!
//! It often blames an entry point, a function or a type as a whole. The author is better served by
//! the line that uses the variable or holds the instruction in question.

use rustc_hash::FxHashSet;
use spirv::{Op, StorageClass};

use super::draft::instructions;
use crate::instruction::Instruction;
use crate::read::{Lines, Scan};
use crate::{EntryPoint, ExecutionModel, Rejection, grammar, limits};

const MOST_VARIABLES: usize = 8;
const NAME_CHARACTERS: usize = 200;

/// The instruction of `NonSemantic.Shader.DebugInfo`.
const DEBUG_LINE: u32 = 103;

/// Fills in where the fault is, given the position of the instruction that was blamed.
pub fn locate(rejection: &mut Rejection, scan: &Scan, at: u32) {
    let blamed = scan.instruction(at);
    let complaint = rejection.message.split("\n  ").next().unwrap_or_default();
    let words: Vec<_> = complaint.split(|it: char| !it.is_alphanumeric()).collect();
    let variables = variables_at_fault(scan, blamed, &words);

    let function = match blamed.op() {
        Op::EntryPoint => scan.function(blamed.word(2)),
        _ => scan.function_around(at),
    };
    let function = function.map(|index| &scan.functions[index]);
    let touches = |each: &Instruction| variables.last().is_some_and(|&id| uses(scan, *each, id));
    let first_use = || {
        let candidates = function.into_iter().chain(&scan.functions);
        let mut all = candidates.flat_map(|it| scan.body(it));
        all.find(touches)
            .or_else(|| scan.ids.definition(*variables.last()?))
    };
    let culprit = match (blamed.op(), function) {
        (Op::Function, Some(function)) => {
            let is_named = |each: &Instruction| {
                let name = grammar::name(each.opcode());
                words.contains(&&*name) && !matches!(each.op(), Op::Function)
            };
            let body = || scan.body(function);
            let write = || body().find(|each| writes(scan, *each, &variables));
            (words.contains(&"read").then(write).flatten())
                .or_else(|| body().find(touches))
                .or_else(|| body().find(is_named))
        }
        (Op::EntryPoint, _) | (_, None) => first_use(),
        _ => Some(blamed),
    };

    let around = culprit.and_then(|it| scan.function_around(it.at));
    let function = around.map(|index| &scan.functions[index]).or(function);
    let named = variables
        .iter()
        .filter(|&&id| !scan.ids.name(id).is_empty());
    rejection.variables = named.map(|&id| name_of(scan, id)).collect();
    if let Some(function) = function {
        let mut entry_points = scan.entry_points.iter().map(|&at| scan.instruction(at));
        let named = entry_points.clone().find(|each| {
            each.at == at || complaint.contains(&format!("Entry Point <id> '{}[", each.word(2)))
        });
        let calling = || entry_points.find(|each| reaches(scan, each.word(2), function.start.at));
        rejection.entry_point = named.or_else(calling).map(|each| EntryPoint {
            name: each.string(3).into(),
            model: ExecutionModel(each.word(1)),
        });
        rejection.function = Some(name_of(scan, scan.instruction(function.start.at).word(2)));
        let end = culprit.map_or(0, |it| it.at);
        let before = scan.body(function).take_while(|each| each.at < end);
        let in_force = before.filter(|&each| sets_line(scan, each)).last();
        let mut lines = Lines::new(scan);
        rejection.line = lines.at(in_force.map_or(function.start.line, |each| each.at));
    }
}

/// The type that a pointer leads to, past any arrays.
pub fn element_behind<'a>(scan: &Scan<'a>, pointer: u32) -> Option<Instruction<'a>> {
    let ids = &scan.ids;
    let of = ids
        .type_of(pointer)
        .filter(|of| of.op() == Op::TypePointer)?;
    let nested = std::iter::successors(ids.definition(of.word(3)), |outer| {
        let is_array = matches!(outer.op(), Op::TypeArray | Op::TypeRuntimeArray);
        ids.definition(outer.word(2)).filter(|_| is_array)
    });
    nested.take(limits::TYPE_NESTING).last()
}

/// Whether the call tree of `root` holds the function that starts at this position.
fn reaches(scan: &Scan, root: u32, start: u32) -> bool {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    while let Some(id) = pending.pop() {
        if let Some(index) = scan.function(id).filter(|_| seen.insert(id)) {
            let function = &scan.functions[index];
            if function.start.at == start {
                return true;
            }
            pending.extend(
                function
                    .calls
                    .iter()
                    .map(|call| scan.instruction(call.at).word(3)),
            );
        }
    }
    false
}

fn variables_at_fault(scan: &Scan, blamed: Instruction, words: &[&str]) -> Vec<u32> {
    let is_of_named_class = |variable: &Instruction| {
        let class = StorageClass::from_u32(variable.word(3));
        class.is_some_and(|class| {
            class != StorageClass::Function && words.contains(&&*format!("{class:?}"))
        })
    };
    let is_at_fault = |variable: &Instruction| {
        let id = variable.word(2);
        match blamed.op() {
            Op::Variable => variable.at == blamed.at,
            Op::TypeStruct => element_behind(scan, id).is_some_and(|it| it.at == blamed.at),
            Op::EntryPoint => {
                let interface = blamed.tail(3 + blamed.string_words(3).unwrap_or(0));
                is_of_named_class(variable) && interface.contains(&id)
            }
            Op::Function if is_of_named_class(variable) => {
                let function = scan
                    .function_around(blamed.at)
                    .map(|it| &scan.functions[it]);
                function.is_some_and(|it| scan.body(it).any(|each| uses(scan, each, id)))
            }
            _ => false,
        }
    };
    let variables = instructions(scan.ids.code).filter(|each| each.op() == Op::Variable);
    let at_fault = variables.filter(is_at_fault).take(MOST_VARIABLES);
    at_fault.map(|variable| variable.word(2)).collect()
}

fn uses(scan: &Scan, instruction: Instruction, id: u32) -> bool {
    let is_operand = |signature: grammar::Signature| {
        let mut positions = 1..instruction.words.len();
        positions.any(|position| signature.is_id(position) && instruction.word(position) == id)
    };
    !scan.is_debug_info(instruction)
        && grammar::Signature::of(instruction.opcode()).is_some_and(is_operand)
}

/// Whether it stores to the storage class of these variables.
fn writes(scan: &Scan, instruction: Instruction, variables: &[u32]) -> bool {
    let class_of = |pointer: u32| scan.ids.type_of(pointer).map(|of| of.word(2));
    let is_written = |&variable: &u32| class_of(variable) == class_of(instruction.word(1));
    instruction.op() == Op::Store && variables.iter().any(is_written)
}

fn sets_line(scan: &Scan, instruction: Instruction) -> bool {
    instruction.op() == Op::Line
        || scan.is_debug_info(instruction) && instruction.word(4) == DEBUG_LINE
}

/// As the source has it. Without names, an entry point still has its own, and the rest are numbers.
fn name_of(scan: &Scan, id: u32) -> String {
    let given = scan.ids.name(id);
    // glslang appends a function's signature.
    let mut name = given.split('(').next().unwrap_or_default().to_owned();
    if name.is_empty() {
        let mut entry_points = scan.entry_points.iter().map(|&at| scan.instruction(at));
        let entry_point = entry_points.find(|each| each.word(2) == id);
        name = entry_point.map_or_else(|| format!("%{id}"), |each| each.string(3));
    }
    format!("{name:.NAME_CHARACTERS$}")
}
