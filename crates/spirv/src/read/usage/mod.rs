//! From the instructions that the scan kept to the uses that rules hold against a device.

mod cooperative;
mod declarations;
mod filters;
mod floats;
mod gatherer;
mod heaps;
mod images;
mod rays;
mod storage;
mod subgroups;
mod synchronization;
mod tensors;

use spirv::Op;

use super::lines::Lines;
use super::scan::{self, Place, Scan};
use super::types::Types;
use super::values::Values;
use crate::instruction::Instruction;
use crate::program::{Function, NotedUsage, Variable};
use crate::term::Term;
use crate::{UsageKind, grammar::Signature};
use gatherer::Gatherer;

/// The loop control `MultipleWaitQueuesQCOM`, whose literal comes last.
const WAIT_QUEUES: u32 = 1 << 28;

/// Whether a use in this function counts only where control gets.
pub fn needs_flow(scan: &Scan, function: &scan::Function) -> bool {
    function.kept.iter().any(|place| {
        let instruction = scan.instruction(place.at);
        let op = instruction.op();
        images::has_variable_offset(instruction)
            || rays::has_operands(op)
            || cooperative::has_operands(op)
            || filters::is_filter(op)
            || op == Op::CopyMemorySized
    })
}

/// Fills in the functions that `order` lists, and gives the uses of the module as a whole.
pub fn gather<'a>(
    values: &mut Values<'a>,
    types: &Types,
    variables: &[Variable],
    order: &[usize],
    functions: &mut [Function],
) -> Vec<NotedUsage> {
    let scan = values.scan;
    let mut lines = Lines::new(scan);
    let gatherer = &mut Gatherer::new(values, &mut lines);
    let modes = declarations::Modes::of(scan);
    let storage = storage::Storage::new(types, variables);
    for &index in order {
        modes.gather(gatherer, index);
        storage.gather_variables(gatherer, index);
        for &place in &scan.functions[index].kept {
            gatherer.place = place;
            let instruction = scan.instruction(place.at);
            let op = instruction.op();
            synchronization::gather(gatherer, instruction, op);
            subgroups::gather(gatherer, instruction, op);
            storage.gather(gatherer, instruction, op);
            images::gather(gatherer, instruction, op);
            filters::gather(gatherer, instruction, op);
            cooperative::gather(gatherer, instruction, op);
            tensors::gather(gatherer, instruction, op);
            heaps::gather(gatherer, instruction, op);
            rays::gather(gatherer, instruction, op);
            others(gatherer, instruction, op);
            if modes.has_uniform_control_flow && rays::repacks(op) {
                gatherer.add(UsageKind::Repack.note());
            }
            if scan.interest.covers_all() {
                operand_types(gatherer, instruction);
            }
            let queries = &mut functions[index].queries;
            queries.extend(rays::query(gatherer, instruction));
        }
        functions[index].usages = gatherer.take();
    }
    declarations::gather_module(gatherer);
    heaps::gather_members(gatherer);
    gatherer.take()
}

fn others(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    let bytes = |position| Some(gatherer.scalar_of(instruction.word(position))?.bytes);
    let (kind, typed) = match op {
        Op::FmaKHR => (UsageKind::FusedMultiplyAdd, 2),
        Op::ArrayLength | Op::UntypedArrayLengthKHR if bytes(2) == Some(8) => {
            (UsageKind::WideArrayLength, 2)
        }
        _ if gatherer::is_between(op, Op::BitFieldInsert, Op::BitCount) && bytes(3) != Some(4) => {
            (UsageKind::BitInstruction, 3)
        }
        Op::LoopMerge if instruction.word(3) & WAIT_QUEUES != 0 => {
            if let Some(&queues) = instruction.tail(4).last() {
                gatherer.add(
                    UsageKind::WaitQueues
                        .note()
                        .value(Term::Known(queues.into())),
                );
            }
            return;
        }
        _ => return,
    };
    let scalar = gatherer.scalar_of(instruction.word(typed));
    gatherer.add(kind.note().of(scalar));
}

/// A type counts where an instruction makes or takes a value of it.
fn operand_types(gatherer: &mut Gatherer, instruction: Instruction) {
    let Some(signature) = Signature::of(instruction.opcode()) else {
        return;
    };
    let (ids, place) = (&gatherer.scan.ids, gatherer.place);
    let is_strict = floats::is_strict(gatherer, instruction, signature);
    // The result type is among these, and `type_of` gives a type back as it is.
    let positions = (1..instruction.words.len()).filter(|&position| signature.is_id(position));
    for of in positions.filter_map(|position| ids.type_of(instruction.word(position))) {
        if is_strict {
            floats::gather_strict(gatherer, of);
        }
        if let Some(of) = gatherer.element(of) {
            gatherer.place = Place { at: of.at, ..place };
            cooperative::gather_type(gatherer, of);
            tensors::gather_type(gatherer, of);
            gatherer.place = place;
        }
    }
}
