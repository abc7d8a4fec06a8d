//! What variables and buffers hold: 8- and 16-bit numbers, arrays without a length, and images
//! without a format.

use spirv::{Decoration, ImageFormat, Op, StorageClass};

use super::gatherer::Gatherer;
use crate::instruction::Instruction;
use crate::program::{Access, Type, TypeIndex, Variable};
use crate::read::ids::ITSELF;
use crate::read::scan::Place;
use crate::read::types::Types;
use crate::term::Term;
use crate::{Image, ResourceKind, Scalar, ScalarKind, UsageKind as Kind};

/// An 8-bit integer and a 16-bit number that a type holds, if it holds any.
type Narrow = [Option<Scalar>; 2];

pub struct Storage<'a> {
    types: &'a Types,
    variables: &'a [Variable],
    /// For each type; empty if none holds any.
    narrow: Vec<Narrow>,
}

impl<'a> Storage<'a> {
    pub fn new(types: &'a Types, variables: &'a [Variable]) -> Self {
        let is_narrow = |of: &Type| matches!(of, Type::Scalar(scalar) if scalar.bytes < 4);
        let mut narrow = Vec::new();
        if types.table.iter().any(is_narrow) {
            for of in &types.table {
                narrow.push(narrow_parts(of, &narrow));
            }
        }
        Self {
            types,
            variables,
            narrow,
        }
    }

    fn narrow_in(&self, index: TypeIndex) -> impl Iterator<Item = Scalar> + use<> {
        let parts = self.narrow.get(index as usize).copied();
        parts.unwrap_or_default().into_iter().flatten()
    }

    fn element(&self, mut index: TypeIndex) -> &Type {
        loop {
            match &self.types.table[index as usize] {
                Type::Array(array) => index = array.element,
                Type::RuntimeArray { element, .. } => index = *element,
                other => return other,
            }
        }
    }

    pub fn gather_variables(&self, gatherer: &mut Gatherer, function: usize) {
        let memories = &gatherer.scan.memories;
        let first = memories
            .uses
            .partition_point(|used| used.function < function);
        let uses = memories.uses[first..]
            .iter()
            .take_while(|used| used.function == function);
        for used in uses.filter(|used| used.access != Access::UNKNOWN) {
            let (at, line) = (memories.variables[used.variable as usize].0, used.line);
            gatherer.place = Place { at, line };
            self.variable(gatherer, &self.variables[used.variable as usize]);
        }
    }

    fn variable(&self, gatherer: &mut Gatherer, variable: &Variable) {
        let element = self.element(variable.pointee);
        let named = || match (&*variable.name, element) {
            ("", Type::Struct(block)) if !block.name.is_empty() => {
                format!("the block `{}`", block.name)
            }
            ("", _) => "a variable".to_owned(),
            (name, _) => format!("the variable `{name}`"),
        };
        match element {
            Type::Struct(block) if !block.is_buffer_block => {
                for scalar in self.narrow_in(variable.pointee) {
                    let note = Kind::NarrowObject.note().of(Some(scalar));
                    gatherer.add_as(note.stored(Some(variable.class)), named);
                }
                let last = block
                    .members
                    .last()
                    .map(|last| &self.types.table[last.of as usize]);
                if variable.class == StorageClass::Uniform
                    && matches!(last, Some(Type::RuntimeArray { .. }))
                {
                    gatherer.add_as(Kind::UnsizedUniformBlock.note(), named);
                }
            }
            Type::Handle(ResourceKind::Image(Image { sampled: 2, .. })) => {
                let ids = &gatherer.scan.ids;
                let id = gatherer.scan.instruction(gatherer.place.at).word(2);
                let image = ids.type_of(id).and_then(|of| gatherer.element(of));
                let lacks_format = image.is_some_and(|image| {
                    image.op() == Op::TypeImage && image.word(8) == ImageFormat::Unknown as u32
                });
                for (decoration, kind) in [
                    (Decoration::NonWritable, Kind::WritableImageWithoutFormat),
                    (Decoration::NonReadable, Kind::ReadableImageWithoutFormat),
                ] {
                    if lacks_format && ids.decoration(id, ITSELF, decoration).is_none() {
                        gatherer.add_as(kind.note(), named);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn gather(&self, gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
        let word = |position| instruction.word(position);
        match op {
            Op::Load | Op::Store if self.narrow.is_empty() => {}
            Op::Load => self.access(gatherer, word(3), word(2)),
            Op::Store => self.access(gatherer, word(1), word(2)),
            Op::CopyMemorySized => {
                let copy = Kind::SizedCopy.note().value(gatherer.term(word(3)));
                for pointer in [word(1), word(2)] {
                    gatherer.add_if_run(copy.stored(block_storage(gatherer, pointer)));
                }
            }
            _ => {}
        }
    }

    fn access(&self, gatherer: &mut Gatherer, pointer: u32, value: u32) {
        let storage = block_storage(gatherer, pointer);
        let Some(of) = storage.and_then(|_| gatherer.scan.ids.type_of(value)) else {
            return;
        };
        for scalar in self.narrow_in(self.types.index(of.word(1))) {
            let note = |kind: Kind| kind.note().of(Some(scalar)).stored(storage);
            // Memory behind an address has no variable.
            if storage == Some(StorageClass::PhysicalStorageBuffer) {
                gatherer.add(note(Kind::NarrowObject));
            }
            if let Some(bytes) = gatherer.bytes(of) {
                gatherer.add(note(Kind::NarrowAccess).value(Term::Known(bytes)));
            }
        }
    }
}

/// The class of a pointer into a block. Before SPIR-V 1.4, `Uniform` may be a storage buffer too.
fn block_storage(gatherer: &Gatherer, pointer: u32) -> Option<StorageClass> {
    use StorageClass::*;
    gatherer.storage_of(pointer).filter(|class| match class {
        StorageBuffer | PhysicalStorageBuffer | ShaderRecordBufferKHR | PushConstant => true,
        Uniform => gatherer.scan.declarations.version >= (1, 4),
        _ => false,
    })
}

fn narrow_parts(of: &Type, earlier: &[Narrow]) -> Narrow {
    match *of {
        Type::Scalar(component)
        | Type::Vector { component, .. }
        | Type::Matrix { component, .. } => {
            let is_integer = matches!(component.kind, ScalarKind::Signed | ScalarKind::Unsigned);
            let is_number = is_integer || component.kind == ScalarKind::Float;
            [
                is_integer && component.bytes == 1,
                is_number && component.bytes == 2,
            ]
            .map(|is_it| is_it.then_some(component))
        }
        Type::Array(ref array) => earlier[array.element as usize],
        Type::RuntimeArray { element, .. } => earlier[element as usize],
        Type::Struct(ref structure) => [0, 1].map(|width| {
            let mut members = structure.members.iter();
            members.find_map(|member| earlier[member.of as usize][width])
        }),
        Type::Handle(_) | Type::Other => [None; 2],
    }
}
