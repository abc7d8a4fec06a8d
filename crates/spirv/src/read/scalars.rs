//! The types of single values.

use spirv::Op;

use crate::instruction::Instruction;
use crate::{Scalar, ScalarKind};

/// The boolean or number type that a declaration is.
pub fn scalar(declaration: Instruction) -> Option<Scalar> {
    let kind = match (declaration.op(), declaration.words.get(3)) {
        (Op::TypeBool, _) => return Some(Scalar::BOOL),
        (Op::TypeInt, Some(0)) => ScalarKind::Unsigned,
        (Op::TypeInt, _) => ScalarKind::Signed,
        (Op::TypeFloat, None) => ScalarKind::Float,
        (Op::TypeFloat, Some(&encoding)) => ScalarKind::EncodedFloat(encoding),
        _ => return None,
    };
    let width = declaration.word(2);
    matches!(width, 8 | 16 | 32 | 64).then(|| Scalar::new(kind, (width / 8) as u8))
}

/// In bits; 1 for a boolean.
pub fn scalar_width(of: Instruction) -> Option<u8> {
    match (of.op(), of.word(2)) {
        (Op::TypeBool, _) => Some(1),
        (Op::TypeInt | Op::TypeFloat, width @ 2..=64) => Some(width as u8),
        _ => None,
    }
}
