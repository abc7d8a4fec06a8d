//! Which instructions may change each variable and pointer parameter.

use rustc_hash::FxHashMap;
use spirv::{Decoration, Op, StorageClass};

use super::control::parameters;
use super::pointers::{Place, storage_class};
use crate::instruction::Instruction;
use crate::read::forms::{Form, form};
use crate::read::ids::ITSELF;
use crate::read::scan::Scan;

pub struct Writes {
    /// By the id of the root, the positions. Calls count only for their arguments.
    pub by_root: FxHashMap<u32, Vec<u32>>,
    /// The variables that NV instructions name by storage class and location.
    by_location: FxHashMap<(StorageClass, u32), u32>,
}

impl Writes {
    pub fn new(scan: &Scan) -> Self {
        let located = scan.memories.variables.iter().filter_map(|&(at, class)| {
            let id = scan.instruction(at).word(2);
            let location = scan.ids.decoration(id, ITSELF, Decoration::Location)?;
            Some(((class, location), id))
        });
        Self {
            by_root: FxHashMap::default(),
            by_location: located.collect(),
        }
    }

    /// A function's instructions come after those of all that it calls.
    #[inline]
    pub fn note(&mut self, scan: &Scan, instruction: Instruction) {
        let at = instruction.at;
        match instruction.op() {
            Op::Store | Op::CopyMemory => self.add(scan, instruction.word(1), at),
            Op::FunctionCall => {
                let callee = scan.function(instruction.word(3));
                let parameters = callee.into_iter().flat_map(|it| parameters(scan, it));
                for (&argument, parameter) in instruction.tail(4).iter().zip(parameters) {
                    if self.by_root.contains_key(&parameter) {
                        self.add(scan, argument, at);
                    }
                }
            }
            Op::TraceNV | Op::TraceMotionNV => {
                self.add_located(scan, StorageClass::RayPayloadKHR, instruction);
            }
            Op::ExecuteCallableNV => {
                self.add_located(scan, StorageClass::CallableDataKHR, instruction);
            }
            op if matches!(
                form(op),
                Some(Form::Trace(_) | Form::Execute(_) | Form::Call)
            ) =>
            {
                for &operand in instruction.tail(1) {
                    if storage_class(&scan.ids, operand).is_some() {
                        self.add(scan, operand, at);
                    }
                }
            }
            _ => {}
        }
    }

    fn add_located(&mut self, scan: &Scan, class: StorageClass, instruction: Instruction) {
        let location = scan
            .ids
            .literal(instruction.word(instruction.words.len() - 1));
        if let Some(&variable) = location.and_then(|it| self.by_location.get(&(class, it))) {
            self.add(scan, variable, instruction.at);
        }
    }

    fn add(&mut self, scan: &Scan, pointer: u32, at: u32) {
        if let Some(place) = Place::of(&scan.ids, pointer) {
            self.by_root.entry(place.id()).or_default().push(at);
        }
    }
}
