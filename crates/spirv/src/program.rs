//! What is kept of a module once it is read: enough to specialize any entry point, and no code.

use std::sync::{Arc, OnceLock};

use spirv::StorageClass;

use crate::non_uniform::Suspects;
use crate::term::{Nodes, Term};
use crate::{Declarations, ResourceKind, Scalar, SourceLine, TraceInstruction, Usage};

pub type TypeIndex = u32;

#[derive(Debug)]
pub struct Program {
    pub declarations: Arc<Declarations>,
    /// In the order of the module's entry points.
    pub entries: Vec<Entry>,
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    /// Each refers only to earlier ones.
    pub types: Vec<Type>,
    /// The types whose size depends on specialization.
    pub specialized_types: Vec<TypeIndex>,
    pub nodes: Nodes,
    pub non_uniform: Suspects,
    /// Those that belong to no function.
    pub usages: Vec<NotedUsage>,
    /// How many parts the largest type has when shared parts are counted each time.
    #[cfg_attr(not(feature = "spirv-val"), expect(dead_code))]
    pub largest_type: u64,
}

#[derive(Debug)]
pub struct Entry {
    pub function: u32,
    /// Indices of variables, sorted. `None` before SPIR-V 1.4, which lists only inputs and outputs.
    pub interface: Option<Vec<u32>>,
}

#[derive(Debug, Default)]
pub struct Function {
    pub line: Option<SourceLine>,
    pub uses: Vec<Use>,
    pub calls: Vec<Call>,
    pub sites: Vec<Site>,
    pub queries: Vec<Query>,
    pub usages: Vec<NotedUsage>,
}

/// A [`Usage`] before specialization.
#[derive(Debug)]
pub struct NotedUsage {
    pub usage: Usage,
    pub value: Option<Term>,
    /// The width of the value, if it is signed.
    pub signed_width: Option<u8>,
    /// It counts only if this is a constant other than 0.
    pub holds: Term,
    /// Set if it counts only where control gets.
    pub reached: Option<Term>,
    /// Set if it stands for one instruction alone.
    pub only_at: Option<u32>,
}

/// An `OpRayQueryInitializeKHR`.
#[derive(Debug)]
pub struct Query {
    pub ray: RayTerms,
    pub reached: Term,
    pub line: Option<SourceLine>,
}

/// All that one function does with one module-scope variable.
#[derive(Clone, Debug)]
pub struct Use {
    pub variable: u32,
    pub access: Access,
    /// The members of a push constant or shader record block that access chains select.
    pub members: Vec<u32>,
    pub line: Option<SourceLine>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access(u8);

impl Access {
    /// Named, as by an access chain that nothing follows.
    pub const NONE: Self = Self(0);
    pub const READ: Self = Self(1);
    pub const WRITE: Self = Self(2);
    pub const READ_WRITE: Self = Self(3);
    /// Used other than through the members listed.
    pub const WHOLE: Self = Self(4);
    pub const LENGTH: Self = Self(8);
    /// Given to a trace or call, or to something that might make one.
    pub const PASSED: Self = Self(16);
    /// Given to an instruction that is newer than the reader.
    pub const UNKNOWN: Self = Self(32);

    pub fn any(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl std::ops::BitOr for Access {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Debug, PartialEq)]
pub struct Call {
    pub callee: u32,
    /// Whether control gets here from the start of the function.
    pub reached: Term,
}

/// A ray tracing instruction.
#[derive(Debug)]
pub struct Site {
    pub action: Action,
    pub reached: Term,
    pub line: Option<SourceLine>,
}

#[derive(Debug)]
pub enum Action {
    Trace {
        instruction: TraceInstruction,
        payload: Passed,
        ray: Option<Box<RayTerms>>,
    },
    Call {
        data: Passed,
        record: Term,
    },
    Report {
        hit_kind: Term,
    },
}

/// How an instruction names its payload or callable data.
#[derive(Debug)]
pub enum Passed {
    Variable(u32),
    /// A pointer that is not a variable itself.
    Pointee(TypeIndex),
    Location(Term),
}

#[derive(Debug)]
pub struct RayTerms {
    pub flags: Term,
    pub flags_set: u32,
    pub cull_mask: Term,
    pub record_offset: Term,
    pub record_stride: Term,
    pub miss_index: Term,
    pub origin: [Term; 3],
    pub t_min: Term,
    pub direction: [Term; 3],
    pub t_max: Term,
    pub time: Term,
}

/// A module-scope variable of a class that some rule speaks of.
#[derive(Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub class: StorageClass,
    pub pointee: TypeIndex,
    pub set_and_binding: Option<(u32, u32)>,
    pub location: Option<u32>,
    pub non_writable: bool,
}

#[derive(Debug)]
pub enum Type {
    Scalar(Scalar),
    Vector {
        component: Scalar,
        count: Term,
    },
    Matrix {
        component: Scalar,
        rows: u32,
        columns: u32,
    },
    Array(Array),
    RuntimeArray {
        element: TypeIndex,
        stride: Option<u32>,
    },
    Struct(Struct),
    Handle(ResourceKind),
    Other,
}

#[derive(Debug)]
pub struct Array {
    pub element: TypeIndex,
    pub length: Term,
    /// The width of the length, if it is a signed integer.
    pub signed_width: Option<u8>,
    pub stride: Option<u32>,
    /// The first variable or member of this type, for messages. Only if the length is specialized.
    pub owner: Option<Arc<str>>,
}

#[derive(Debug)]
pub struct Struct {
    pub name: Arc<str>,
    pub members: Vec<Member>,
    pub is_buffer_block: bool,
    /// It has members, and each is decorated `NonWritable`.
    pub non_writable: bool,
    /// Where its last scalar ends, once that was asked. `None` if specialization can change it.
    pub end: Option<OnceLock<Option<u64>>>,
}

#[derive(Debug)]
pub struct Member {
    pub name: Arc<str>,
    pub of: TypeIndex,
    pub offset: Option<u32>,
    pub matrix_stride: Option<u32>,
    pub row_major: bool,
}

impl Program {
    pub fn type_at(&self, index: TypeIndex) -> &Type {
        &self.types[index as usize]
    }

    /// The variables that are an entry point's own, whether it uses them or not. Before SPIR-V 1.4
    /// that can only be told in a module with one entry point.
    pub fn declared_by<'a>(&self, entry: &'a Entry) -> impl Iterator<Item = u32> + use<'a> {
        let (all, listed) = match (self.entries.len(), &entry.interface) {
            (1, _) => (self.variables.len() as u32, &[][..]),
            (_, listed) => (0, listed.as_deref().unwrap_or_default()),
        };
        (0..all).chain(listed.iter().copied())
    }

    /// About how many bytes this keeps allocated.
    pub fn weight(&self) -> usize {
        let types = self.types.iter().map(|of| match of {
            Type::Struct(Struct { name, members, .. }) => {
                let names = members.iter().map(|member| text_weight(&member.name));
                text_weight(name) + list_weight(members) + names.sum::<usize>()
            }
            _ => 0,
        });
        let functions = self.functions.iter().map(|function| {
            list_weight(&function.uses)
                + list_weight(&function.calls)
                + list_weight(&function.sites)
                + function.sites.len() * size_of::<RayTerms>()
                + list_weight(&function.queries)
                + list_weight(&function.usages)
        });
        let interfaces = self.entries.iter().flat_map(|entry| &entry.interface);
        let declared = &self.declarations;
        let names = (self.variables.iter().map(|variable| &*variable.name))
            .chain(declared.spec_constants.iter().map(|each| &*each.name))
            .chain(declared.extensions.iter().map(|name| &**name));
        let parts = types
            .chain(functions)
            .chain(interfaces.map(list_weight))
            .chain(names.map(text_weight));
        parts.sum::<usize>()
            + list_weight(&self.entries)
            + list_weight(&self.usages)
            + list_weight(&self.functions)
            + list_weight(&self.variables)
            + list_weight(&self.types)
            + list_weight(&declared.capabilities)
            + list_weight(&declared.spec_constants)
            + self.non_uniform.weight()
            + self.nodes.weight()
    }
}

/// What the allocator and a reference count add to an allocation.
const OVERHEAD: usize = 32;

pub fn list_weight<T>(list: &Vec<T>) -> usize {
    list.capacity() * size_of::<T>() + OVERHEAD
}

pub fn text_weight(text: &str) -> usize {
    text.len() + OVERHEAD
}
