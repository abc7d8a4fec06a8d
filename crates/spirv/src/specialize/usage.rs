//! The uses and ray queries of an entry point, with their operands worked out.

use rustc_hash::FxHashSet;

use super::rays::constants;
use crate::program::{Function, NotedUsage, Program};
use crate::term::{Term, Values, signed};
use crate::{PushConstants, RayQuery, Subject, Usage, UsageKind};

/// Each function comes with whether a chain of calls that constants leave open leads to it.
pub fn usages(
    program: &Program,
    functions: &[(&Function, bool)],
    push_constants: &[PushConstants],
    values: &Values,
) -> Vec<Usage> {
    let lists = functions
        .iter()
        .map(|&(function, is_called)| (&function.usages, is_called));
    let (mut usages, mut seen) = (Vec::new(), FxHashSet::default());
    for (list, is_called) in lists.chain([(&program.usages, true)]) {
        usages.extend(list.iter().filter_map(|noted| {
            let usage = settle(noted, is_called, values)?;
            let traits = (usage.kind, usage.scalar, usage.storage, usage.value);
            seen.insert((traits, usage.product(), noted.only_at))
                .then_some(usage)
        }));
    }
    usages.extend(push_constants.iter().filter_map(block));
    usages.shrink_to_fit();
    usages
}

fn is_live(reached: Term, is_called: bool, values: &Values) -> bool {
    is_called && values.of(reached).truth() != Some(false)
}

fn settle(noted: &NotedUsage, is_called: bool, values: &Values) -> Option<Usage> {
    let is_dead = (noted.reached).is_some_and(|reached| !is_live(reached, is_called, values));
    if is_dead || values.of(noted.holds).known()? == 0 {
        return None;
    }
    let value = match noted.value.map(|term| values.of(term).known()) {
        Some(bits) => Some(signed(bits?, noted.signed_width.unwrap_or(64))),
        None => None,
    };
    Some(Usage {
        value,
        ..noted.usage.clone()
    })
}

fn block(block: &PushConstants) -> Option<Usage> {
    let bytes = block.bytes.as_ref()?;
    Some(Usage {
        kind: UsageKind::PushConstantBlock,
        subject: Subject::Described("the push constant block".into()),
        word: 0,
        scalar: None,
        storage: None,
        value: Some(bytes.end.try_into().ok()?),
        line: block.line.clone(),
    })
}

pub fn queries(functions: &[(&Function, bool)], values: &Values) -> Vec<RayQuery> {
    let live = functions.iter().flat_map(|&(function, is_called)| {
        let queries = function.queries.iter();
        queries.filter(move |query| is_live(query.reached, is_called, values))
    });
    live.map(|query| RayQuery {
        ray: constants(&query.ray, values),
        line: query.line.clone(),
    })
    .collect()
}
