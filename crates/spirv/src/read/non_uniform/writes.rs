//! Which instructions of one function may change each variable and pointer parameter.

use rustc_hash::FxHashMap;
use spirv::{Decoration, Op, StorageClass};

use super::pointers::{Place, storage_class};
use crate::read::forms::{Form, form};
use crate::read::ids::ITSELF;
use crate::read::scan::Scan;

/// By the id of the root, in the code's order.
pub type Writes = FxHashMap<u32, Vec<Write>>;

/// The variables that NV instructions name by storage class and location.
pub type Located = FxHashMap<(StorageClass, u32), u32>;

#[derive(Clone, Copy)]
pub struct Write {
    pub at: u32,
    /// For a call, which argument the pointer is. The callee may not write to it.
    pub argument: Option<usize>,
}

pub fn located(scan: &Scan) -> Located {
    let located = scan.memories.variables.iter().filter_map(|&(at, class)| {
        let id = scan.instruction(at).word(2);
        let location = scan.ids.decoration(id, ITSELF, Decoration::Location)?;
        Some(((class, location), id))
    });
    located.collect()
}

pub fn of(scan: &Scan, function: usize, located: &Located) -> Writes {
    let (ids, mut writes) = (&scan.ids, Writes::default());
    for instruction in scan.body(&scan.functions[function]) {
        let mut add = |pointer: u32, argument| {
            if let Some(place) = storage_class(ids, pointer).and_then(|_| Place::of(ids, pointer)) {
                let at = instruction.at;
                writes
                    .entry(place.id())
                    .or_default()
                    .push(Write { at, argument });
            }
        };
        let by_location = |class| {
            let location = ids.literal(*instruction.words.last()?)?;
            located.get(&(class, location)).copied()
        };
        match instruction.op() {
            Op::Store | Op::CopyMemory => add(instruction.word(1), None),
            Op::FunctionCall => {
                for (index, &argument) in instruction.tail(4).iter().enumerate() {
                    add(argument, Some(index));
                }
            }
            Op::TraceNV | Op::TraceMotionNV => {
                add(by_location(StorageClass::RayPayloadKHR).unwrap_or(0), None);
            }
            Op::ExecuteCallableNV => add(
                by_location(StorageClass::CallableDataKHR).unwrap_or(0),
                None,
            ),
            op if matches!(
                form(op),
                Some(Form::Trace(_) | Form::Execute(_) | Form::Call)
            ) =>
            {
                instruction
                    .tail(1)
                    .iter()
                    .for_each(|&operand| add(operand, None));
            }
            _ => {}
        }
    }
    writes
}
