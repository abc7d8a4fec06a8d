//! Follows pointers back to their variables while the module is scanned.

use spirv::{Op, StorageClass};

use super::forms;
use super::ids::Ids;
use crate::instruction::Instruction;
use crate::program::Access;

/// A variable or a pointer parameter.
pub struct Memory {
    /// Its declaration.
    pub at: u32,
    pub kind: Kind,
    /// Something other than `OpStore` and calls may change it.
    pub escapes: bool,
    /// It is local, and loaded or given to a call.
    pub is_read: bool,
    /// 1 + the index of its latest [`Change`].
    last_change: u32,
    /// 1 + the index of its latest [`Use`].
    last_use: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Only the invocation itself can change it.
    Local,
    /// The index among [`Memories::variables`].
    Shared(u32, StorageClass),
    Other,
}

/// A store to local memory, or a call that is given a pointer to it.
pub struct Change {
    pub at: u32,
    /// Which word is the pointer.
    pub position: u32,
    previous: u32,
}

pub struct Use {
    pub function: usize,
    pub variable: u32,
    pub access: Access,
    pub members: Vec<u32>,
    pub line: u32,
}

#[derive(Default)]
pub struct Memories {
    all: Vec<Memory>,
    changes: Vec<Change>,
    /// The declarations of the variables that other stages or the API can see.
    pub variables: Vec<(u32, StorageClass)>,
    pub uses: Vec<Use>,
    functions: usize,
}

impl Memories {
    /// The memory that a pointer points into.
    pub fn of(&self, ids: &Ids, pointer: u32) -> Option<&Memory> {
        let index = ids.slot(pointer).memory.checked_sub(1)?;
        self.all.get(index as usize)
    }

    /// The index among [`Self::variables`], if the id is such a variable itself.
    pub fn variable(&self, ids: &Ids, id: u32) -> Option<u32> {
        let memory = self.of(ids, id)?;
        match memory.kind {
            Kind::Shared(index, _) if memory.at == ids.slot(id).at => Some(index),
            _ => None,
        }
    }

    pub fn changes(&self, memory: &Memory) -> impl Iterator<Item = &Change> + use<'_> {
        let change = |link: u32| self.changes.get(link.checked_sub(1)? as usize);
        std::iter::successors(change(memory.last_change), move |last| {
            change(last.previous)
        })
    }

    /// The type and the id of each local variable.
    pub fn locals(&self, ids: &Ids) -> impl Iterator<Item = (u32, u32)> {
        let locals = self.all.iter().filter(|memory| memory.kind == Kind::Local);
        locals.filter_map(|memory| {
            let declaration = Instruction::at(ids.code, memory.at);
            let pointer = ids.definition(declaration.word(1))?;
            Some((pointer.word(3), declaration.word(2)))
        })
    }

    pub fn enter_function(&mut self) {
        self.functions += 1;
    }

    pub fn declare(&mut self, ids: &mut Ids, declaration: Instruction) {
        use StorageClass::*;
        let is_parameter = declaration.op() == Op::FunctionParameter;
        let class = match ids.defined_by(declaration.word(1), Op::TypePointer) {
            Some(pointer) if is_parameter => pointer.word(2),
            _ if is_parameter => return,
            _ => declaration.word(3),
        };
        let kind = match StorageClass::from_u32(class) {
            Some(Function | Private) if declaration.op() != Op::UntypedVariableKHR => Kind::Local,
            _ if is_parameter => return,
            Some(Function | Private | Input | Output | Workgroup) | None => Kind::Other,
            Some(class) => {
                self.variables.push((declaration.at, class));
                Kind::Shared(self.variables.len() as u32 - 1, class)
            }
        };
        self.all.push(Memory {
            at: declaration.at,
            kind,
            escapes: false,
            is_read: false,
            last_change: 0,
            last_use: 0,
        });
        ids.slot_mut(declaration.word(2)).memory = self.all.len() as u32;
    }

    /// The operand at `position` is a pointer.
    pub fn used(&mut self, ids: &mut Ids, instruction: Instruction, position: usize, line: u32) {
        let pointer = ids.slot(instruction.word(position));
        let op = instruction.op();
        let first_index = first_index(op);
        let derives = op == Op::CopyObject || first_index.is_some();
        if derives && ids.slot(instruction.word(2)).at == 0 {
            ids.slot_mut(instruction.word(2)).memory = pointer.memory;
        }

        let memory = &mut self.all[pointer.memory as usize - 1];
        let class = match (memory.kind, op, position) {
            (Kind::Shared(_, class), ..) => class,
            (Kind::Local, Op::Store, 1) | (Kind::Local, Op::FunctionCall, _) => {
                self.changes.push(Change {
                    at: instruction.at,
                    position: position as u32,
                    previous: memory.last_change,
                });
                memory.last_change = self.changes.len() as u32;
                memory.is_read |= op == Op::FunctionCall;
                return;
            }
            _ => {
                memory.escapes |= !derives && op != Op::Load;
                memory.is_read |= op == Op::Load;
                return;
            }
        };

        let is_variable = memory.at == pointer.at;
        let member = first_index
            .filter(|_| {
                is_variable
                    && matches!(
                        class,
                        StorageClass::PushConstant | StorageClass::ShaderRecordBufferKHR
                    )
            })
            .and_then(|index| ids.literal(instruction.word(index)));
        let mut access = if derives {
            Access::NONE
        } else {
            access(op, position)
        };
        if is_variable && member.is_none() {
            access = access | Access::WHOLE;
        }
        if let Some(entry) = self.record(pointer.memory, access, line)
            && let Some(member) = member
            && entry.members.last() != Some(&member)
        {
            entry.members.push(member);
        }
    }

    /// A word of an unknown instruction, which may be a literal, equals a pointer into `memory`.
    pub fn maybe_used(&mut self, memory: u32, line: u32) {
        if memory != 0 {
            self.all[memory as usize - 1].escapes = true;
            self.record(memory, Access::UNKNOWN, line);
        }
    }

    fn record(&mut self, memory: u32, access: Access, line: u32) -> Option<&mut Use> {
        let memory = &mut self.all[memory as usize - 1];
        let Kind::Shared(variable, _) = memory.kind else {
            return None;
        };
        let function = self.functions - 1;
        if memory.last_use == 0 || self.uses[memory.last_use as usize - 1].function != function {
            self.uses.push(Use {
                function,
                variable,
                access,
                members: Vec::new(),
                line,
            });
            memory.last_use = self.uses.len() as u32;
        }
        let entry = &mut self.uses[memory.last_use as usize - 1];
        entry.access = entry.access | access;
        if entry.line == 0 {
            entry.line = line;
        }
        Some(entry)
    }
}

/// For an access chain, the word that selects a member of its base; past the end if none does.
fn first_index(op: Op) -> Option<usize> {
    match op {
        Op::AccessChain | Op::InBoundsAccessChain => Some(4),
        Op::PtrAccessChain
        | Op::InBoundsPtrAccessChain
        | Op::RawAccessChainNV
        | Op::UntypedAccessChainKHR
        | Op::UntypedInBoundsAccessChainKHR
        | Op::UntypedPtrAccessChainKHR
        | Op::UntypedInBoundsPtrAccessChainKHR => Some(usize::MAX),
        _ => None,
    }
}

fn access(op: Op, position: usize) -> Access {
    match (op, position) {
        (Op::Load, _) | (Op::CopyMemory | Op::CopyMemorySized, 2) => Access::READ,
        (Op::Store | Op::CopyMemory | Op::CopyMemorySized, 1) => Access::WRITE,
        (Op::ArrayLength | Op::UntypedArrayLengthKHR, _) => Access::LENGTH,
        (Op::FunctionCall | Op::Select | Op::Phi, _) => Access::READ_WRITE | Access::PASSED,
        _ if forms::form(op).is_some() => Access::READ_WRITE | Access::PASSED,
        _ => Access::READ_WRITE,
    }
}
