//! Turns type declarations into a table that has no cycles and a bounded depth.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use spirv::{Decoration, Op, StorageClass};

use super::ids::ITSELF;
use super::scalars::scalar;
use super::values::Values;
use crate::instruction::Instruction;
use crate::program::{Array, Member, Struct, Type, TypeIndex};
use crate::term::Term;
use crate::{Image, Problem, ResourceKind, Scalar, limits};

/// The index of [`Type::Other`], which stands for whatever is not a known type.
const OTHER: TypeIndex = 0;

#[derive(Clone, Copy, Default)]
struct Measure {
    nesting: usize,
    parts: u64,
    /// The same with each element of an array of structures, up to [`limits::FLAT_PARTS`].
    flat_parts: u64,
    is_specialized: bool,
}

pub struct Types {
    pub table: Vec<Type>,
    measures: Vec<Measure>,
    indices: FxHashMap<u32, TypeIndex>,
    /// What the operands of the declaration at hand add up to.
    operands: Measure,
}

impl Types {
    pub fn read(values: &mut Values) -> Result<Self, Problem> {
        let mut types = Self {
            table: vec![Type::Other],
            measures: vec![Measure::default()],
            indices: FxHashMap::default(),
            operands: Measure::default(),
        };
        for &at in &values.scan.types {
            let declaration = values.scan.instruction(at);
            let lowered = types.lower(declaration, values)?;
            let mut measure = std::mem::take(&mut types.operands);
            measure.parts = measure.parts.saturating_add(1);
            let repeats = match &lowered {
                Type::Array(array) if measure.nesting > 0 => array.length.known().unwrap_or(1),
                _ => 1,
            };
            let flat_parts = measure.flat_parts.saturating_mul(repeats);
            measure.flat_parts = 1 + flat_parts.min(limits::FLAT_PARTS as u64);
            match lowered {
                Type::Array(_) | Type::RuntimeArray { .. } | Type::Struct(_) => {
                    measure.nesting += 1
                }
                Type::Vector { .. } => {}
                _ => (measure.nesting, measure.is_specialized) = (0, false),
            }
            if measure.nesting > limits::TYPE_NESTING {
                return Err(Problem::OverLimit {
                    what: "nested arrays and structures",
                    limit: limits::TYPE_NESTING,
                });
            }
            let index = types.table.len() as TypeIndex;
            types.indices.insert(declaration.word(1), index);
            types.table.push(lowered);
            types.measures.push(measure);
        }
        Ok(types)
    }

    pub fn index(&self, id: u32) -> TypeIndex {
        self.indices.get(&id).copied().unwrap_or(OTHER)
    }

    pub fn specialized(&self) -> Vec<TypeIndex> {
        let measures = (0..).zip(&self.measures);
        let specialized = measures.filter(|(_, measure)| measure.is_specialized);
        specialized.map(|(index, _)| index).collect()
    }

    pub fn flat_parts(&self, index: TypeIndex) -> u64 {
        self.measures[index as usize].flat_parts
    }

    pub fn largest(&self) -> u64 {
        let parts = self.measures.iter().map(|measure| measure.parts);
        parts.max().unwrap_or(0)
    }

    /// Lends a name to the specialized arrays that a variable or member is.
    pub fn name_arrays(&mut self, mut index: TypeIndex, name: &Arc<str>) {
        while let Type::Array(array) = &mut self.table[index as usize] {
            if array.length.is_specialized() && !name.is_empty() {
                array.owner.get_or_insert_with(|| name.clone());
            }
            index = array.element;
        }
    }

    fn operand(
        &mut self,
        declaration: Instruction,
        position: usize,
        values: &Values,
    ) -> Result<TypeIndex, Problem> {
        let id = declaration.word(position);
        let index = match self.indices.get(&id) {
            Some(&index) => index,
            None if values.scan.is_newer && values.scan.ids.slot(id).at == 0 => OTHER,
            None => {
                let what =
                    format_args!("refers to id {id}, which is not a type declared before it");
                return Err(declaration.damaged(what));
            }
        };
        let (sum, operand) = (&mut self.operands, self.measures[index as usize]);
        sum.nesting = sum.nesting.max(operand.nesting);
        sum.parts = sum.parts.saturating_add(operand.parts);
        sum.flat_parts += operand.flat_parts;
        sum.is_specialized |= operand.is_specialized;
        Ok(index)
    }

    fn length(&mut self, id: u32, values: &mut Values) -> Term {
        let length = values.term(id, &[]);
        self.operands.is_specialized |= length.is_specialized();
        length
    }

    fn lower(&mut self, declaration: Instruction, values: &mut Values) -> Result<Type, Problem> {
        let op = declaration.op();
        let [id, second, third] = [1, 2, 3].map(|position| declaration.word(position));
        if let Some(scalar) = scalar(declaration) {
            return Ok(Type::Scalar(scalar));
        }
        let inner = match op {
            Op::TypeVector
            | Op::TypeVectorIdEXT
            | Op::TypeMatrix
            | Op::TypeSampledImage
            | Op::TypeArray
            | Op::TypeRuntimeArray => self.operand(declaration, 2, values)?,
            Op::TypePointer => self.operand(declaration, 3, values)?,
            _ => OTHER,
        };
        Ok(match (op, &self.table[inner as usize]) {
            (Op::TypePointer | Op::TypeForwardPointer | Op::TypeUntypedPointerKHR, _)
                if second == StorageClass::PhysicalStorageBuffer as u32 =>
            {
                Type::Scalar(Scalar::ADDRESS)
            }
            (Op::TypeVector, &Type::Scalar(component)) => Type::Vector {
                component,
                count: Term::Known(third.into()),
            },
            (Op::TypeVectorIdEXT, &Type::Scalar(component)) => Type::Vector {
                component,
                count: self.length(third, values),
            },
            (Op::TypeMatrix, &Type::Vector { component, count }) => match count {
                Term::Known(rows @ 1..=4) if third > 0 => Type::Matrix {
                    component,
                    rows: rows as u32,
                    columns: third,
                },
                _ => Type::Other,
            },
            (Op::TypeArray, _) => {
                let ids = &values.scan.ids;
                let is_signed = ids.type_of(third).is_some_and(|of| of.word(3) == 1);
                Type::Array(Array {
                    element: inner,
                    length: self.length(third, values),
                    signed_width: values.width(third).filter(|_| is_signed),
                    stride: ids.decoration(id, ITSELF, Decoration::ArrayStride),
                    owner: None,
                })
            }
            (Op::TypeRuntimeArray, _) => Type::RuntimeArray {
                element: inner,
                stride: values
                    .scan
                    .ids
                    .decoration(id, ITSELF, Decoration::ArrayStride),
            },
            (Op::TypeStruct, _) => Type::Struct(self.structure(declaration, values)?),
            (Op::TypeSampler, _) => Type::Handle(ResourceKind::Sampler),
            (Op::TypeImage, _) => Type::Handle(ResourceKind::Image(Image {
                dim: third,
                sampled: declaration.word(7),
            })),
            (Op::TypeSampledImage, &Type::Handle(ResourceKind::Image(image))) => {
                Type::Handle(ResourceKind::SampledImage(image))
            }
            (Op::TypeAccelerationStructureKHR, _) => {
                Type::Handle(ResourceKind::AccelerationStructure)
            }
            (Op::TypeTensorARM, _) => Type::Handle(ResourceKind::Tensor),
            _ => Type::Other,
        })
    }

    fn structure(&mut self, declaration: Instruction, values: &Values) -> Result<Struct, Problem> {
        let (ids, id) = (&values.scan.ids, declaration.word(1));
        let mut members = Vec::with_capacity(declaration.words.len() - 2);
        let mut non_writable = declaration.words.len() > 2;
        for (index, position) in (0..).zip(2..declaration.words.len()) {
            let decoration = |decoration| ids.decoration(id, index, decoration);
            let member = Member {
                name: ids.member_name(id, index),
                of: self.operand(declaration, position, values)?,
                offset: decoration(Decoration::Offset),
                matrix_stride: decoration(Decoration::MatrixStride),
                row_major: decoration(Decoration::RowMajor).is_some(),
            };
            non_writable = non_writable && decoration(Decoration::NonWritable).is_some();
            self.name_arrays(member.of, &member.name);
            members.push(member);
        }
        let is_buffer_block = ids.decoration(id, ITSELF, Decoration::BufferBlock);
        Ok(Struct {
            name: ids.name(id),
            members,
            is_buffer_block: is_buffer_block.is_some(),
            non_writable,
            end: (!self.operands.is_specialized).then(OnceLock::new),
        })
    }
}
