//! The bits that a value has whatever else is decided at run time, as in `cull | SKIP_CLOSEST_HIT`.

use smallvec::SmallVec;
use spirv::Op;

use super::memory::Kind;
use super::values::Values;

/// How many instructions are looked at for one value. It bounds the stack too.
const STEPS: usize = 64;

type Ids = SmallVec<[u32; 4]>;

pub fn always_set(values: &mut Values, id: u32) -> u32 {
    follow(values, id, &mut Ids::new(), &mut { STEPS })
}

fn follow(values: &mut Values, id: u32, way: &mut Ids, steps: &mut usize) -> u32 {
    if let Some(bits) = values.term(id, &[]).known() {
        return bits as u32;
    }
    // `flags |= bit` loses nothing of what the other stores put there.
    if way.contains(&id) {
        return u32::MAX;
    }
    let definition = values.scan.ids.definition(id);
    let (Some(definition), Some(left)) = (definition, steps.checked_sub(1)) else {
        return 0;
    };
    *steps = left;
    let sources: Ids = match definition.op() {
        Op::BitwiseOr => definition.tail(3).iter().copied().take(2).collect(),
        Op::Load | Op::Bitcast | Op::CopyObject => [definition.word(3)].into_iter().collect(),
        Op::Select => definition.tail(4).iter().copied().take(2).collect(),
        Op::Phi if definition.words.len() < STEPS => {
            definition.tail(3).iter().copied().step_by(2).collect()
        }
        Op::Variable | Op::FunctionParameter => given(values, id).unwrap_or_default(),
        _ => return 0,
    };
    way.push(id);
    let bits = (sources.into_iter()).map(|source| follow(values, source, way, steps));
    let bits = match definition.op() {
        Op::BitwiseOr => bits.reduce(|all, next| all | next),
        _ => bits.reduce(|all, next| all & next),
    };
    way.pop();
    bits.unwrap_or(0)
}

/// All that a local variable or a parameter is given, if that is known.
fn given(values: &Values, id: u32) -> Option<Ids> {
    let scan = values.scan;
    let definition = scan.ids.definition(id)?;
    let mut sources = Ids::new();
    if definition.op() == Op::FunctionParameter {
        let function = scan.function_around(definition.at)?;
        let index = (values.parameters(function)).position(|at| at == definition.at)?;
        let calls = values.callers[function].iter().take(STEPS);
        sources.extend(calls.map(|&at| scan.instruction(at).word(4 + index)));
    } else {
        sources.extend(definition.tail(4).first().copied());
    }
    if let Some(memory) = scan.memories.of(&scan.ids, id) {
        if memory.kind != Kind::Local || memory.escapes {
            return None;
        }
        for (count, change) in scan.memories.changes(memory).enumerate() {
            let instruction = scan.instruction(change.at);
            match instruction.op() {
                _ if count == STEPS => return None,
                Op::FunctionCall => values.only_reads(instruction, change.position)?,
                _ => sources.push(instruction.word(2)),
            }
        }
    }
    (sources.len() < STEPS).then_some(sources)
}
