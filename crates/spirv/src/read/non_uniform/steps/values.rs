//! From a value to its operands.

use spirv::{GroupOperation, Op};

use super::Stepper;
use super::origins::{self, Found};
use crate::instruction::Instruction;
use crate::read::ids::Ids;
use crate::read::non_uniform::control::Edge;
use crate::read::non_uniform::likeness::is_arithmetic;
use crate::read::non_uniform::pointers::{ANY, LONGEST_PATH, Path, access_chain, overlap};
use crate::read::non_uniform::selections::is_decorated;
use crate::read::non_uniform::trail::{Frame, Via};

impl Stepper<'_, '_> {
    pub(super) fn expand_value(
        &mut self,
        value: Instruction,
        path: &[u32],
        frame: Frame,
    ) -> Option<Found> {
        let (scan, ids) = (self.shape.scan, &self.shape.scan.ids);
        // What is outside functions is a constant or an address.
        let function = scan.function_around(value.at)?;
        let operands = value.tail(3);
        if !self.shape.spend(operands.len() / 4) || frame.heeds_decoration && is_marked(ids, value)
        {
            return None;
        }
        match value.op() {
            Op::Load => return self.load(value.word(3), path, value.at, frame),
            Op::CopyObject | Op::CopyLogical | Op::ExpectKHR => {
                self.value(value.word(3), path, frame, Via::Operand);
            }
            Op::FunctionParameter => {
                for (call, frame) in self.callers(function, frame) {
                    let argument = self.shape.argument(call, value)?;
                    self.value(argument, path, frame, Via::Call(call));
                }
            }
            Op::FunctionCall => {
                let callee = scan.function(value.word(3))?;
                let inner = self.frontier.enter(value.at, frame);
                let returns = &scan.functions[callee].returns;
                for &at in returns {
                    let returned = scan.instruction(at).word(1);
                    self.value(returned, path, inner, Via::Position(at));
                }
                self.choice_of_returns(callee, inner);
            }
            Op::Phi => {
                let to = scan.block_around(value.at)?;
                for &[arriving, label] in operands.as_chunks().0 {
                    let from = scan.block(label)?;
                    self.value(arriving, path, frame, Via::Branch(Edge { from, to }));
                }
                self.choice_of_phi(value, to, frame);
            }
            Op::Select => {
                for (position, truth) in [(4, true), (5, false)] {
                    let via = Via::Selected(value.word(3), truth);
                    self.value(value.word(position), path, frame, via);
                }
                self.choice_of_select(value, frame);
            }
            Op::CompositeConstruct
            | Op::CompositeExtract
            | Op::CompositeInsert
            | Op::VectorShuffle => self.composite(value, path, frame),
            Op::IMul | Op::BitwiseAnd if operands.iter().any(|&it| is_zero(ids, it)) => {}
            Op::ExtInst if scan.is_glsl(value) => self.operands(value, value.tail(5), path, frame),
            op if is_arithmetic(op) || is_made_of_its_operands(value) => {
                self.operands(value, operands, path, frame);
            }
            op if reads_image(op) => {
                let image_and_coordinate = &operands[..operands.len().min(2)];
                self.operands(value, image_and_coordinate, &[], frame.unheeding());
            }
            _ => match varying_operand_of_group_operation(value) {
                Some(operand) => self.operands(value, &[operand], path, frame),
                None => return origins::of_instruction(scan, value),
            },
        }
        None
    }

    /// A component of a vector depends on that component of operands of its size.
    fn operands(&mut self, value: Instruction, operands: &[u32], path: &[u32], frame: Frame) {
        let ids = &self.shape.scan.ids;
        let size = vector_size(ids, value.word(2));
        for &operand in operands {
            let is_alike = size.is_some() && size == vector_size(ids, operand);
            let path = if is_alike { path } else { &[] };
            self.value(operand, path, frame, Via::Operand);
        }
    }

    fn composite(&mut self, value: Instruction, path: &[u32], frame: Frame) {
        let operands = value.tail(3);
        let wanted = path.first().copied().filter(|&index| index != ANY);
        let is_wanted = |index: u32| wanted.is_none_or(|wanted| wanted == index);
        match value.op() {
            Op::CompositeExtract if operands.len() <= LONGEST_PATH => {
                let whole: Path = operands[1..].iter().chain(path).copied().collect();
                self.value(operands[0], &whole, frame, Via::Operand);
            }
            Op::CompositeInsert => {
                let overlap = overlap(&operands[2..], path);
                if let Some(overlap) = &overlap {
                    self.value(operands[0], overlap.rest, frame, Via::Operand);
                }
                if !overlap.is_some_and(|overlap| overlap.covers) {
                    self.value(operands[1], path, frame, Via::Operand);
                }
            }
            Op::VectorShuffle => {
                for (_, &chosen) in (0..).zip(&operands[2..]).filter(|it| is_wanted(it.0)) {
                    self.component(&operands[..2], chosen, frame);
                }
            }
            Op::CompositeConstruct => {
                let is_vector = vector_size(&self.shape.scan.ids, value.word(2)).is_some();
                if let Some(wanted) = wanted.filter(|_| is_vector) {
                    return self.component(operands, wanted, frame);
                }
                let rest = path.get(1..).unwrap_or_default();
                for (_, &part) in (0..).zip(operands).filter(|it| is_wanted(it.0)) {
                    self.value(part, rest, frame, Via::Operand);
                }
            }
            _ => {}
        }
    }

    /// A component of these scalars and vectors laid end to end.
    fn component(&mut self, pieces: &[u32], mut index: u32, frame: Frame) {
        for &piece in pieces {
            let size = vector_size(&self.shape.scan.ids, piece);
            match index.checked_sub(size.unwrap_or(1)) {
                Some(later) => index = later,
                None => {
                    return self.value(piece, size.map(|_| index).as_slice(), frame, Via::Operand);
                }
            }
        }
    }
}

/// Whether the author called this value non-uniform. Compilers also hand the decoration on to
/// whatever they compute or load from a decorated value, which says nothing about the result.
fn is_marked(ids: &Ids, value: Instruction) -> bool {
    let operands = match value.op() {
        Op::CopyObject | Op::FunctionParameter => &[],
        Op::Load | Op::CompositeExtract => &value.words[3..4],
        _ => value.tail(3),
    };
    is_decorated(ids, value.word(2)) && !operands.iter().any(|&each| is_decorated(ids, each))
}

fn is_zero(ids: &Ids, id: u32) -> bool {
    let constant = ids.defined_by(id, Op::Constant);
    constant.is_some_and(|constant| matches!(constant.tail(3), [0] | [0, 0]))
}

fn vector_size(ids: &Ids, id: u32) -> Option<u32> {
    let of = ids.type_of(id)?;
    (of.op() == Op::TypeVector).then(|| of.word(3))
}

fn is_made_of_its_operands(value: Instruction) -> bool {
    access_chain(value).is_some()
        || matches!(
            value.op(),
            Op::PtrAccessChain
                | Op::InBoundsPtrAccessChain
                | Op::UntypedPtrAccessChainKHR
                | Op::UntypedInBoundsPtrAccessChainKHR
                | Op::VectorExtractDynamic
                | Op::VectorInsertDynamic
                | Op::Transpose
                | Op::SampledImage
                | Op::Image
        )
}

fn reads_image(op: Op) -> bool {
    (Op::ImageSampleImplicitLod as u32..=Op::ImageRead as u32).contains(&(op as u32))
}

/// Broadcasts, votes and reductions give all of a subgroup one result, so they have none.
fn varying_operand_of_group_operation(value: Instruction) -> Option<u32> {
    let arithmetic = Op::GroupNonUniformIAdd as u32..=Op::GroupNonUniformLogicalXor as u32;
    match value.op() {
        // A shuffle from one invocation is a broadcast.
        Op::GroupNonUniformShuffle => Some(value.word(5)),
        Op::GroupNonUniformShuffleXor
        | Op::GroupNonUniformShuffleUp
        | Op::GroupNonUniformShuffleDown
        | Op::GroupNonUniformRotateKHR => Some(value.word(4)),
        _ if arithmetic.contains(&value.opcode()) => {
            let operation = GroupOperation::from_u32(value.word(4))?;
            let is_scan = matches!(
                operation,
                GroupOperation::InclusiveScan | GroupOperation::ExclusiveScan
            );
            is_scan.then(|| value.word(5))
        }
        _ => None,
    }
}
