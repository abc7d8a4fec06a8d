//! The weighted, box and block matching filters of `SPV_QCOM_image_processing` and its successor.

use spirv::{Decoration, Dim, Op};

use super::gatherer::{Gatherer, is_between};
use crate::UsageKind as Kind;
use crate::instruction::Instruction;
use crate::read::ids::ITSELF;
use crate::term::Term;

fn is_window(op: Op) -> bool {
    is_between(
        op,
        Op::ImageBlockMatchWindowSSDQCOM,
        Op::ImageBlockMatchGatherSADQCOM,
    )
}

pub fn is_filter(op: Op) -> bool {
    is_window(op) || is_between(op, Op::ImageSampleWeightedQCOM, Op::ImageBlockMatchSADQCOM)
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    match op {
        Op::ImageSampleWeightedQCOM => {
            let faults = [Kind::MisshapenWeightImage, Kind::UndecoratedWeightImage];
            image(
                gatherer,
                instruction.word(5),
                Decoration::WeightTextureQCOM,
                faults,
            );
        }
        Op::ImageBoxFilterQCOM => _ = box_height(gatherer, instruction.word(5)),
        _ if is_filter(op) => {
            let (faults, sides) = match is_window(op) {
                true => (
                    [Kind::MisshapenWindowImage, Kind::UndecoratedWindowImage],
                    [Kind::WindowWidth, Kind::WindowHeight],
                ),
                false => (
                    [Kind::MisshapenMatchImage, Kind::UndecoratedMatchImage],
                    [Kind::MatchWidth, Kind::MatchHeight],
                ),
            };
            for position in [3, 5] {
                image(
                    gatherer,
                    instruction.word(position),
                    Decoration::BlockMatchTextureQCOM,
                    faults,
                );
            }
            for (axis, kind) in (0..).zip(sides) {
                let side = gatherer.values.term(instruction.word(7), &[axis]);
                gatherer.add_if_run(kind.note().value(side));
            }
        }
        _ => {}
    }
}

fn box_height(gatherer: &mut Gatherer, size: u32) -> Option<()> {
    gatherer
        .scalar_of(size)
        .filter(|scalar| scalar.bytes == 4)?;
    let height = f32::from_bits(gatherer.values.term(size, &[1]).known()? as u32);
    gatherer.add_if_run(match height < 1.0 {
        true => Kind::FlatBox.note(),
        false => Kind::BoxHeight
            .note()
            .value(Term::Known(height.ceil() as u64)),
    });
    Some(())
}

fn image(
    gatherer: &mut Gatherer,
    sampled: u32,
    decoration: Decoration,
    [misshapen, undecorated]: [Kind; 2],
) -> Option<()> {
    let (scan, ids) = (gatherer.scan, &gatherer.scan.ids);
    let of = ids.defined_by(ids.type_of(sampled)?.word(2), Op::TypeImage)?;
    let [dim, depth, arrayed, multisampled, use_of] =
        [3, 4, 5, 6, 7].map(|position| of.word(position));
    let is_weight = decoration == Decoration::WeightTextureQCOM;
    // The weights of a separable filter have one dimension.
    let is_flat = dim == Dim::Dim2D as u32 || is_weight && dim == Dim::Dim1D as u32;
    if !is_flat || depth == 1 || arrayed != u32::from(is_weight) || multisampled != 0 || use_of != 1
    {
        gatherer.add(misshapen.note());
    }

    let combined = ids.defined_by(sampled, Op::SampledImage);
    let load = ids.defined_by(
        combined.map_or(sampled, |combined| combined.word(3)),
        Op::Load,
    )?;
    let variable = scan.instruction(scan.memories.of(ids, load.word(3))?.at);
    let is_bound = ids
        .decoration(variable.word(2), ITSELF, Decoration::Binding)
        .is_some();
    (is_bound
        && ids
            .decoration(variable.word(2), ITSELF, decoration)
            .is_none())
    .then(|| gatherer.add(undecorated.note()))
}
