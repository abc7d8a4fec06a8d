//! Array lengths after specialization, and the extent of types with explicit offsets.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::program::{Array, Member, Program, Struct, Type, TypeIndex};
use crate::term::{Values, signed};

pub type StructEnds = FxHashMap<TypeIndex, Option<u64>>;

pub struct Layout<'a> {
    pub program: &'a Program,
    pub values: &'a Values,
    /// Only of the structures that specialization can change.
    pub struct_ends: Cow<'a, StructEnds>,
}

impl<'a> Layout<'a> {
    /// The length as it stands, valid or not.
    pub fn stated_length(&self, array: &Array) -> Option<i128> {
        let bits = self.values.of(array.length).known()?;
        Some((array.signed_width).map_or(bits.into(), |width| signed(bits, width).into()))
    }

    pub fn length(&self, array: &Array) -> Option<u64> {
        let length = u64::try_from(self.stated_length(array)?).ok()?;
        (length > 0).then_some(length)
    }

    /// The bytes of its structure that a member takes, without padding at its end.
    pub fn bytes(&mut self, member: &Member) -> Option<Range<u64>> {
        let start = u64::from(member.offset?);
        Some(start..start.checked_add(self.end(member.of, Some(member))?)?)
    }

    /// Where the last scalar of a type ends. The layout of a matrix is stated by its `member`.
    pub fn end(&mut self, index: TypeIndex, member: Option<&Member>) -> Option<u64> {
        let strided = |count: u64, stride: u32, last: u64| {
            (count - 1).checked_mul(stride.into())?.checked_add(last)
        };
        match self.program.type_at(index) {
            Type::Scalar(scalar) => Some(scalar.bytes.into()),
            Type::Vector { component, count } => {
                (self.values.of(*count).known()?).checked_mul(component.bytes.into())
            }
            &Type::Matrix {
                component,
                rows,
                columns,
            } => {
                let (vectors, length) = match member?.row_major {
                    true => (rows, columns),
                    false => (columns, rows),
                };
                let last = u64::from(length) * u64::from(component.bytes);
                strided(vectors.into(), member?.matrix_stride?, last)
            }
            Type::Array(array) => {
                let last = self.end(array.element, member)?;
                strided(self.length(array)?, array.stride?, last)
            }
            Type::RuntimeArray { .. } => Some(0),
            Type::Struct(structure) => {
                if let Some(fixed) = &structure.end {
                    return *fixed.get_or_init(|| self.last_member_end(structure));
                }
                if let Some(&end) = self.struct_ends.get(&index) {
                    return end;
                }
                let end = self.last_member_end(structure);
                self.struct_ends.to_mut().insert(index, end);
                end
            }
            Type::Handle(_) | Type::Other => None,
        }
    }

    fn last_member_end(&mut self, structure: &Struct) -> Option<u64> {
        let mut members = structure.members.iter();
        members.try_fold(0, |end, each| Some(self.bytes(each)?.end.max(end)))
    }
}
