//! Cooperative matrices, cooperative vectors and long vectors.

use spirv::{Capability, Op, Scope, StorageClass};

use super::gatherer::{Gatherer, is_between};
use crate::instruction::Instruction;
use crate::term::Term;
use crate::{Scalar, ScalarKind, UsageKind as Kind, VectorProduct};

const HALF: Scalar = Scalar::new(ScalarKind::Float, 2);
/// Values of `VkComponentTypeKHR`.
const FLOAT8_E4M3: u32 = 1_000_491_002;
const FLOAT8_E5M2: u32 = 1_000_491_003;
/// The layouts below this one are rows and columns.
const INFERENCING_OPTIMAL: u64 = 2;
const TRAINING_OPTIMAL: u64 = 3;

pub fn has_operands(op: Op) -> bool {
    use Op::*;
    is_vector_instruction(op)
        || matches!(
            op,
            CooperativeMatrixLoadKHR
                | CooperativeMatrixStoreKHR
                | CooperativeMatrixLoadNV
                | CooperativeMatrixStoreNV
                | ExtractSubArrayQCOM
        )
}

fn is_vector_instruction(op: Op) -> bool {
    is_between(
        op,
        Op::CooperativeVectorMatrixMulNV,
        Op::CooperativeVectorMatrixMulAddNV,
    ) || matches!(
        op,
        Op::CooperativeVectorLoadNV | Op::CooperativeVectorStoreNV
    )
}

pub fn gather_type<'a>(gatherer: &mut Gatherer<'a, '_>, of: Instruction<'a>) {
    match of.op() {
        Op::TypeCooperativeMatrixNV => gatherer.add(Kind::MatrixNv.note()),
        Op::TypeCooperativeMatrixKHR => {
            gatherer.add(Kind::Matrix.note());
            if gatherer.scan.declarations.version < (1, 6) {
                gatherer.add(Kind::MatrixBeforeSpirv16.note());
            }
            let spans_workgroup = gatherer.equals(of.word(3), Scope::Workgroup as u32);
            gatherer.add(Kind::WorkgroupMatrix.note().when(spans_workgroup));
            for position in [4, 5] {
                let side = gatherer.term(of.word(position));
                gatherer.add(Kind::MatrixSide.note().value(side));
            }
        }
        Op::TypeVector if of.word(3) > 4 => {
            gatherer.add(
                Kind::LongVectorLength
                    .note()
                    .value(Term::Known(of.word(3).into())),
            );
        }
        // Cooperative vectors and long ones share this opcode.
        Op::TypeVectorIdEXT => {
            let length = gatherer.term(of.word(3));
            if gatherer.declares(Capability::LongVectorEXT as u32) {
                gatherer.add(Kind::LongVectorLength.note().value(length));
            } else {
                let named = || "OpTypeCooperativeVectorNV".to_owned();
                gatherer.add_as(Kind::CooperativeVector.note(), named);
                gatherer.add_as(
                    Kind::CooperativeVectorType
                        .note()
                        .of(gatherer.component(of)),
                    named,
                );
                gatherer.add_as(Kind::CooperativeVectorLength.note().value(length), named);
            }
        }
        _ => {}
    }
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    if is_vector_instruction(op) && gatherer.declares(Capability::LongVectorEXT as u32) {
        gatherer.add(Kind::CooperativeVector.note());
    }
    let word = |position| instruction.word(position);
    match op {
        Op::CooperativeMatrixLoadKHR => _ = matrix_stride(gatherer, [3, 2, 4, 5].map(word)),
        Op::CooperativeMatrixStoreKHR => _ = matrix_stride(gatherer, [1, 2, 3, 4].map(word)),
        Op::CooperativeMatrixLoadNV => _ = matrix_stride(gatherer, [3, 2, 5, 4].map(word)),
        Op::CooperativeMatrixStoreNV => _ = matrix_stride(gatherer, [1, 2, 4, 3].map(word)),
        Op::ExtractSubArrayQCOM => {
            if let Some(array) = gatherer.scan.ids.defined_by(word(1), Op::TypeArray) {
                let (start, length) = (gatherer.term(word(4)), gatherer.term(array.word(3)));
                let rest = gatherer.compute(Op::UMod, start, length);
                gatherer.add_if_run(Kind::MisalignedSubArray.note().value(start).when(rest));
            }
        }
        Op::CooperativeVectorLoadNV => offset(gatherer, word(4), Kind::VectorOffset),
        Op::CooperativeVectorStoreNV => offset(gatherer, word(2), Kind::VectorOffset),
        Op::CooperativeVectorMatrixMulNV => {
            product(gatherer, [6, 7, 10, 12].map(word));
            product_types(gatherer, instruction, None, 11);
        }
        Op::CooperativeVectorMatrixMulAddNV => {
            product(gatherer, [6, 7, 13, 15].map(word));
            product_types(gatherer, instruction, Some(10), 14);
            offset(gatherer, word(9), Kind::BiasOffset);
        }
        Op::CooperativeVectorReduceSumAccumulateNV => {
            offset(gatherer, word(2), Kind::SumOffset);
            let (scalar, storage) = (gatherer.scalar_of(word(3)), gatherer.storage_of(word(1)));
            let kind = match scalar {
                Some(HALF | Scalar::FLOAT) if is_buffer(storage) => Kind::Sum,
                _ => Kind::UnsupportedSum,
            };
            gatherer.add(kind.note().of(scalar).stored(storage));
        }
        Op::CooperativeVectorOuterProductAccumulateNV => {
            offset(gatherer, word(2), Kind::OuterProductOffset);
            outer_product(gatherer, instruction);
        }
        _ => {}
    }
}

fn is_buffer(storage: Option<StorageClass>) -> bool {
    matches!(
        storage,
        Some(StorageClass::StorageBuffer | StorageClass::PhysicalStorageBuffer)
    )
}

fn offset(gatherer: &mut Gatherer, id: u32, kind: Kind) {
    let (value, scalar) = (gatherer.term(id), gatherer.scalar_of(id));
    gatherer.add_if_run(kind.note().value(value));
    if scalar.is_some_and(|scalar| scalar.bytes == 8) {
        let wide = match kind {
            Kind::MatrixOffset | Kind::BiasOffset => Kind::WideMatrixOffset,
            _ => Kind::WideVectorOffset,
        };
        gatherer.add(wide.note().of(scalar));
    }
}

fn product(gatherer: &mut Gatherer, [start, interpretation, layout, stride]: [u32; 4]) {
    offset(gatherer, start, Kind::MatrixOffset);
    let (layout, stride) = (gatherer.term(layout), gatherer.term(stride));
    let is_plain = gatherer.compute(Op::ULessThan, layout, Term::Known(INFERENCING_OPTIMAL));
    gatherer.add_if_run(Kind::PlainMatrixStride.note().value(stride).when(is_plain));
    for float8 in [FLOAT8_E4M3, FLOAT8_E5M2] {
        let is_float8 = gatherer.equals(interpretation, float8);
        let is_both = gatherer.compute(Op::LogicalAnd, is_float8, is_plain);
        gatherer.add(Kind::PlainFloat8Matrix.note().when(is_both));
    }
}

/// Takes the positions of the operands that move.
fn product_types(
    gatherer: &mut Gatherer,
    instruction: Instruction,
    bias: Option<usize>,
    transpose: usize,
) -> Option<()> {
    let [input, result] = [3, 2].map(|position| gatherer.scalar_of(instruction.word(position)));
    let mut number = |position| Some(gatherer.term(instruction.word(position)).known()? as u32);
    let product = VectorProduct {
        input: input?,
        input_interpretation: number(4)?,
        matrix_interpretation: number(7)?,
        bias_interpretation: bias.and_then(&mut number),
        result: result?,
        is_transposed: number(transpose) == Some(1),
    };
    gatherer.add_product(product);
    Some(())
}

fn outer_product(gatherer: &mut Gatherer, instruction: Instruction) {
    let word = |position| instruction.word(position);
    let (layout, interpretation) = (gatherer.term(word(5)), gatherer.term(word(6)));
    let is_other_layout = gatherer.compute(Op::INotEqual, layout, Term::Known(TRAINING_OPTIMAL));
    let is_other_type = gatherer.compute(Op::UGreaterThan, interpretation, Term::Known(1));
    let takes_halves = [3, 4].map(|position| gatherer.scalar_of(word(position))) == [Some(HALF); 2];
    let is_in_buffer = is_buffer(gatherer.storage_of(word(1)));
    for (holds, fault) in [
        (is_other_layout, "a layout that is not training-optimal"),
        (is_other_type, "a matrix of other than 16- or 32-bit floats"),
        (
            Term::Known((!takes_halves).into()),
            "vectors of other than 16-bit floats",
        ),
        (
            Term::Known((!is_in_buffer).into()),
            "a matrix outside a storage buffer",
        ),
    ] {
        let named = || format!("OpCooperativeVectorOuterProductAccumulateNV with {fault}");
        gatherer.add_as(Kind::UnsupportedOuterProduct.note().when(holds), named);
    }
    for (number, scalar) in (0..).zip([HALF, Scalar::FLOAT]) {
        let is_it = gatherer.equals(word(6), number);
        gatherer.add(Kind::OuterProduct.note().of(Some(scalar)).when(is_it));
    }
}

/// The stride counts elements of what the pointer points at.
fn matrix_stride(
    gatherer: &mut Gatherer,
    [pointer, matrix, layout, stride]: [u32; 4],
) -> Option<()> {
    let ids = &gatherer.scan.ids;
    let (pointer, matrix) = (ids.type_of(pointer)?, ids.type_of(matrix)?);
    let element = ids
        .definition(pointer.word(3))
        .and_then(|of| gatherer.bytes(of))?;
    let length = match gatherer.term(layout).known()? {
        0 => gatherer.term(matrix.word(5)),
        1 => gatherer.term(matrix.word(4)),
        _ => return None,
    };
    let line = length
        .known()?
        .saturating_mul(gatherer.component(matrix)?.bytes.into());
    let stride = gatherer.term(stride);
    let bytes = gatherer.compute(Op::IMul, stride, Term::Known(element));
    let rest = gatherer.compute(Op::UMod, bytes, Term::Known(line.min(16)));
    let kind = match matrix.op() {
        Op::TypeCooperativeMatrixKHR => Kind::MisalignedMatrixStride,
        _ => Kind::MisalignedMatrixStrideNv,
    };
    gatherer.add_if_run(kind.note().value(bytes).when(rest));
    Some(())
}
