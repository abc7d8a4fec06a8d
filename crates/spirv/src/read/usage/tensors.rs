//! Tensor types, and how much of a tensor one instruction moves.

use spirv::Op;

use super::gatherer::Gatherer;
use crate::instruction::Instruction;
use crate::term::Term;
use crate::{ScalarKind, UsageKind as Kind};

pub fn gather_type(gatherer: &mut Gatherer, of: Instruction) {
    if of.op() == Op::TypeTensorARM {
        gatherer.add(Kind::Tensor.note());
        match of.words.len() {
            3 => gatherer.add(Kind::UnrankedTensor.note()),
            4 => {}
            _ => gatherer.add(Kind::ShapedTensor.note()),
        }
    }
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    match op {
        Op::TensorReadARM => access(gatherer, instruction.word(2)),
        Op::TensorWriteARM => access(gatherer, instruction.word(3)),
        _ => None,
    };
}

fn access(gatherer: &mut Gatherer, data: u32) -> Option<()> {
    let of = gatherer.scan.ids.type_of(data)?;
    let mut length = Term::Known(1);
    if of.op() == Op::TypeArray {
        length = gatherer.term(of.word(3));
        gatherer.add(Kind::TensorAccessLength.note().value(length));
    }
    let scalar = gatherer.component(gatherer.element(of)?)?;
    let size = gatherer.compute(Op::IMul, length, Term::Known(scalar.bytes.into()));
    (scalar.kind != ScalarKind::Bool)
        .then(|| gatherer.add(Kind::TensorAccessSize.note().value(size)))
}
