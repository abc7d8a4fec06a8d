//! What it would take to work out the facts of all entry points.
//!
//! Each entry point answers for its whole call tree. Where many share a large one, that is no longer
//! in proportion to the module, so it is counted first.

use spirv::StorageClass;

use super::types::Types;
use crate::program::{Action, Function, Passed, Program};
use crate::{Problem, limits};

/// A use of a variable or a ray tracing instruction, which takes memory too, against a call.
const FACT: u64 = 8;
/// How many variables a search passes over in one step.
const SEARCHED: u64 = 8;

pub fn check(program: &Program, types: &Types, words: usize) -> Result<(), Problem> {
    let limit = limits::ENTRY_POINT_STEPS + 4 * words;
    let mut left = limit as u64;
    let search = program.variables.len() as u64 / SEARCHED;
    // For each function and type, 1 + the index of the last entry point that was charged for it.
    let mut called_by = vec![0; program.functions.len()];
    let mut flattened_by = vec![0; program.types.len()];
    let mut pending = Vec::new();
    for (mark, entry) in (1u32..).zip(&program.entries) {
        let mut steps = if entry.interface.is_none() { search } else { 0 };
        steps += FACT * program.usages.len() as u64;
        let mut flat_parts = 0;
        let mut flatten = |variable: u32| {
            let variable = &program.variables[variable as usize];
            if is_taken_apart(variable.class)
                && std::mem::replace(&mut flattened_by[variable.pointee as usize], mark) != mark
            {
                flat_parts += types.flat_parts(variable.pointee);
            }
        };
        program.declared_by(entry).for_each(&mut flatten);
        pending.push(entry.function);
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut called_by[index as usize], mark) == mark {
                continue;
            }
            let function = &program.functions[index as usize];
            pending.extend(function.calls.iter().map(|call| call.callee));
            steps += own_steps(function, search);
            function.uses.iter().for_each(|used| flatten(used.variable));
        }
        steps += flat_parts.min(limits::FLAT_PARTS as u64);
        left = left.checked_sub(steps).ok_or(Problem::OverLimit {
            what: "steps through the call trees of its entry points",
            limit,
        })?;
    }
    Ok(())
}

fn own_steps(function: &Function, search: u64) -> u64 {
    let sites = function.sites.iter().map(|site| match site.action {
        Action::Trace {
            payload: Passed::Location(_),
            ..
        }
        | Action::Call {
            data: Passed::Location(_),
            ..
        } => FACT + search,
        _ => FACT,
    });
    let uses = function.uses.iter();
    let uses = uses.map(|used| FACT + used.members.len() as u64);
    let facts = (function.usages.len() + function.queries.len()) as u64;
    1 + function.calls.len() as u64 + FACT * facts + sites.chain(uses).sum::<u64>()
}

/// Of a buffer, only the end is asked for.
fn is_taken_apart(class: StorageClass) -> bool {
    use StorageClass::*;
    !matches!(
        class,
        Uniform | UniformConstant | StorageBuffer | ShaderRecordBufferKHR
    )
}
