//! Float controls: execution modes by width, and fast math flags.

use spirv::{Decoration, ExecutionMode as Mode, FPFastMathMode, Op};

use super::gatherer::Gatherer;
use crate::grammar::Signature;
use crate::instruction::Instruction;
use crate::read::ids::ITSELF;
use crate::{Scalar, ScalarKind, UsageKind as Kind};

const WIDTHS: [u32; 3] = [16, 32, 64];

/// The denormal and the rounding mode of one entry point, for each width.
#[derive(Default)]
pub struct Controls([[Option<Mode>; 3]; 2]);

impl Controls {
    pub fn gather(
        &mut self,
        gatherer: &mut Gatherer,
        declaration: Instruction,
        mode: Mode,
    ) -> Option<()> {
        let named = || format!("the execution mode {mode:?}");
        let (kind, group) = match mode {
            Mode::SignedZeroInfNanPreserve => (Kind::SignedZeroInfNanPreserve, None),
            Mode::DenormPreserve => (Kind::DenormPreserve, Some(0)),
            Mode::DenormFlushToZero => (Kind::DenormFlushToZero, Some(0)),
            Mode::RoundingModeRTE => (Kind::RoundingModeRte, Some(1)),
            Mode::RoundingModeRTZ => (Kind::RoundingModeRtz, Some(1)),
            Mode::FPFastMathDefault => {
                let ids = &gatherer.scan.ids;
                let scalar = gatherer.component(ids.definition(declaration.word(3))?);
                let flags = gatherer.term(declaration.word(4)).known()? as u32;
                return are_strict(flags)
                    .then(|| gatherer.add_as(Kind::StrictMathDefault.note().of(scalar), named));
            }
            _ => return None,
        };
        let index = WIDTHS
            .iter()
            .position(|&width| width == declaration.word(3))?;
        let scalar = Scalar::new(ScalarKind::Float, (WIDTHS[index] / 8) as u8);
        gatherer.add_as(kind.note().of(Some(scalar)), named);

        let (modes, mixed, mixed_16_and_64) = match group? {
            0 => (
                &mut self.0[0],
                Kind::MixedDenormModes,
                Kind::MixedDenormModes16And64,
            ),
            _ => (
                &mut self.0[1],
                Kind::MixedRoundingModes,
                Kind::MixedRoundingModes16And64,
            ),
        };
        modes[index] = Some(mode);
        for (other, earlier) in modes.iter().enumerate() {
            if let Some(earlier) = earlier.filter(|&earlier| earlier != mode) {
                let named = || {
                    format!(
                        "{earlier:?} for {} bits and {mode:?} for {}",
                        WIDTHS[other], WIDTHS[index]
                    )
                };
                gatherer.add_as(mixed.note(), named);
                if index.abs_diff(other) == 2 {
                    gatherer.add_as(mixed_16_and_64.note(), named);
                }
            }
        }
        Some(())
    }
}

/// They ask the device to keep signed zeros, infinities or NaNs.
fn are_strict(flags: u32) -> bool {
    let flags = FPFastMathMode::from_bits_retain(flags);
    let loose = FPFastMathMode::NSZ | FPFastMathMode::NOT_INF | FPFastMathMode::NOT_NAN;
    !flags.contains(loose) && !flags.contains(FPFastMathMode::FAST)
}

pub fn is_strict(gatherer: &Gatherer, instruction: Instruction, signature: Signature) -> bool {
    let flags = || {
        gatherer
            .scan
            .ids
            .decoration(instruction.word(2), ITSELF, Decoration::FPFastMathMode)
    };
    signature.result == 2 && instruction.op() != Op::Variable && flags().is_some_and(are_strict)
}

/// For each type of an instruction that [`is_strict`].
pub fn gather_strict<'a>(gatherer: &mut Gatherer<'a, '_>, of: Instruction<'a>) {
    let scalar = gatherer.component(of);
    if scalar.is_some_and(|scalar| scalar.kind == ScalarKind::Float) {
        gatherer.add(Kind::StrictMathInstruction.note().of(scalar));
    }
}
