//! A dynamic stack size against the least that the table's shaders can need.

use ash::vk::ShaderGroupShaderKHR;
use raylint_report::rule;

use super::groups::ShaderGroup;
use super::names;
use super::walk::Walk;
use crate::Findings;
use crate::model::Pipeline;

/// A longer chain is cut off, which can only lower what is needed.
const MOST_LINKS: usize = 64;

/// Each group and shader whose stack size the driver may be asked for.
pub fn stack_queries(pipeline: &Pipeline) -> impl Iterator<Item = (u32, ShaderGroupShaderKHR)> {
    let groups = (0..=u32::MAX).map_while(|index| ShaderGroup::of(&pipeline.contents, index));
    groups.flat_map(|group| (group.members()).map(move |member| (group.index, member.slot.raw())))
}

/// The least stack that a sender needs, and the shaders that then run, outermost first.
#[derive(Clone, Default)]
struct Need {
    bytes: u64,
    chain: Vec<usize>,
}

pub fn check(walk: &Walk, findings: &mut Findings) {
    let launch = walk.table.launch;
    let Some(given) = (launch.stack_size).filter(|_| launch.pipeline.has_dynamic_stack_size) else {
        return;
    };
    let need = least_need(walk, 0, 0, &mut vec![None; walk.senders.len()]);
    if need.bytes <= given.into() {
        return;
    }
    let finding = findings.raise(
        rule!("VUID-vkCmdSetRayTracingPipelineStackSizeKHR-pipelineStackSize-03610"),
        "pipelineStackSize",
    );
    finding
        .found(given)
        .allowed(format_args!("at least {}", need.bytes));
    for node in need.chain.iter().map(|&node| &walk.nodes[node]) {
        let shader = names::cite(finding, node.shader, None);
        let size = node.stack_size.unwrap_or(0);
        finding.note("needs", format_args!("{size} bytes for {shader}"));
    }
}

/// A ray takes the way that needs least, and a shader needs the most of all that it always sends.
fn least_need(walk: &Walk, index: usize, links: usize, known: &mut [Option<Need>]) -> Need {
    let sender = &walk.senders[index];
    if sender.may_run_none || links == MOST_LINKS {
        return Need::default();
    }
    if let Some(need) = &known[index] {
        return need.clone();
    }
    // What a cycle finds when it comes back here.
    known[index] = Some(Need::default());
    let of_node = |&index: &usize| {
        let node = &walk.nodes[index];
        let certain = node.sites.iter().filter(|(site, _)| site.is_certain);
        let inner = certain.map(|&(_, sender)| least_need(walk, sender, links + 1, known));
        let mut need = inner.max_by_key(|need| need.bytes).unwrap_or_default();
        need.bytes = need.bytes.saturating_add(node.stack_size.unwrap_or(0));
        need.chain.insert(0, index);
        need
    };
    let least = sender.runs.iter().map(of_node).min_by_key(|it| it.bytes);
    known[index].insert(least.unwrap_or_default()).clone()
}
