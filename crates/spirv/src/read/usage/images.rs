//! Texel offsets, and writes of too few components.

use spirv::{ImageFormat, ImageOperands, Op};

use super::gatherer::{Gatherer, components};
use super::synchronization::memory_scope;
use crate::UsageKind as Kind;
use crate::instruction::Instruction;

/// Where an instruction has its mask of image operands, and the kind of its offsets.
fn form(op: Op) -> Option<(usize, Option<Kind>)> {
    use Op::*;
    Some(match op {
        ImageSampleImplicitLod
        | ImageSampleExplicitLod
        | ImageSampleProjImplicitLod
        | ImageSampleProjExplicitLod
        | ImageFetch => (5, Some(Kind::TexelOffset)),
        ImageSampleDrefImplicitLod
        | ImageSampleDrefExplicitLod
        | ImageSampleProjDrefImplicitLod
        | ImageSampleProjDrefExplicitLod => (6, Some(Kind::TexelOffset)),
        ImageGather | ImageDrefGather | ImageSparseGather | ImageSparseDrefGather => {
            (6, Some(Kind::GatherOffset))
        }
        ImageSampleFootprintNV => (7, Some(Kind::TexelOffset)),
        // The specification states no range for these.
        ImageRead
        | ImageSparseRead
        | ImageSparseFetch
        | ImageSparseSampleImplicitLod
        | ImageSparseSampleExplicitLod => (5, None),
        ImageSparseSampleDrefImplicitLod | ImageSparseSampleDrefExplicitLod => (6, None),
        ImageWrite => (4, None),
        _ => return None,
    })
}

/// The id that goes with a bit of the mask at this position.
fn operand(instruction: Instruction, position: usize, bit: ImageOperands) -> Option<u32> {
    let mask = instruction.word(position);
    let earlier = mask & (bit.bits() - 1);
    let before =
        earlier.count_ones() as usize + usize::from(earlier & ImageOperands::GRAD.bits() != 0);
    (mask & bit.bits() != 0).then(|| instruction.word(position + 1 + before))
}

pub fn has_variable_offset(instruction: Instruction) -> bool {
    form(instruction.op()).is_some_and(|(position, _)| {
        operand(instruction, position, ImageOperands::OFFSET).is_some()
    })
}

pub fn gather(gatherer: &mut Gatherer, instruction: Instruction, op: Op) {
    let Some((position, offsets)) = form(op) else {
        return;
    };
    let operand = |bit| operand(instruction, position, bit);
    if op == Op::ImageWrite {
        short_texel(gatherer, instruction);
    }
    let scopes = [
        ImageOperands::MAKE_TEXEL_AVAILABLE,
        ImageOperands::MAKE_TEXEL_VISIBLE,
    ];
    for scope in scopes.into_iter().filter_map(operand) {
        memory_scope(gatherer, scope);
    }
    if operand(ImageOperands::OFFSET).is_some() && offsets != Some(Kind::GatherOffset) {
        gatherer.add(Kind::VariableTexelOffset.note());
    }
    for bit in [
        ImageOperands::CONST_OFFSET,
        ImageOperands::OFFSET,
        ImageOperands::CONST_OFFSETS,
    ] {
        if let (Some(kind), Some(id)) = (offsets, operand(bit)) {
            offset(gatherer, kind, bit, id);
        }
    }
}

fn offset(gatherer: &mut Gatherer, kind: Kind, bit: ImageOperands, id: u32) -> Option<()> {
    let of = gatherer.element(gatherer.scan.ids.type_of(id)?)?;
    let width = gatherer.component(of)?.bytes * 8;
    let texels = if bit == ImageOperands::CONST_OFFSETS {
        4
    } else {
        1
    };
    for texel in 0..texels {
        for axis in 0..components(of)?.min(3) {
            let value = gatherer
                .values
                .term(id, &[texel, axis][usize::from(texels == 1)..]);
            let note = kind.note().value(value).signed(Some(width));
            match bit {
                ImageOperands::OFFSET => gatherer.add_if_run(note),
                _ => gatherer.add(note),
            }
        }
    }
    Some(())
}

fn short_texel(gatherer: &mut Gatherer, write: Instruction) -> Option<()> {
    use ImageFormat::*;
    let ids = &gatherer.scan.ids;
    let image = ids
        .type_of(write.word(1))
        .filter(|of| of.op() == Op::TypeImage)?;
    let (format, given) = (
        ImageFormat::from_u32(image.word(8))?,
        components(ids.type_of(write.word(3))?)?,
    );
    let needed = match format {
        Unknown | R32f | R16f | R16 | R8 | R16Snorm | R8Snorm | R32i | R16i | R8i | R32ui
        | R16ui | R8ui | R64ui | R64i => 1,
        Rg32f | Rg16f | Rg16 | Rg8 | Rg16Snorm | Rg8Snorm | Rg32i | Rg16i | Rg8i | Rg32ui
        | Rg16ui | Rg8ui => 2,
        R11fG11fB10f => 3,
        Rgba32f | Rgba16f | Rgba8 | Rgba8Snorm | Rgba16 | Rgb10A2 | Rgba16Snorm | Rgba32i
        | Rgba16i | Rgba8i | Rgba32ui | Rgba16ui | Rgba8ui | Rgb10a2ui => 4,
    };
    (given < needed).then(|| {
        gatherer.add_as(Kind::ShortTexel.note().only_at(write), || {
            format!("OpImageWrite with {given} of the {needed} components of {format:?}")
        });
    })
}
