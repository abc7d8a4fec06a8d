//! Traces against the pipeline's recursion depth.

use raylint_report::rule;
use raylint_spirv::{ExecutionModel, Shader, Trace};

use super::Scope;
use super::members::{Summary, members};
use crate::Findings;

/// How many of the shaders that trace too deep a finding names.
const SHOWN: usize = 4;

pub fn check(scope: &Scope, summary: &Summary, findings: &mut Findings) {
    let depth = scope.pipeline.max_recursion_depth;
    if !summary
        .roles
        .iter()
        .any(|played| too_deep(&played.shader, depth).is_some())
    {
        return;
    }
    let members = members(scope.pipeline);
    let culprits: Vec<_> = members
        .iter()
        .filter_map(|member| Some((member, too_deep(member.shader, depth)?)))
        .collect();
    let needs_two = members
        .iter()
        .any(|member| too_deep(member.shader, 1).is_some());
    let field = findings.dialect().depth_member();
    let finding = findings.raise(
        rule!("RAYLINT-recursion-depth"),
        scope.setting(&scope.at.field(field), "--depth"),
    );
    finding
        .saying(match depth {
            0 => "The recursion depth is 0, which allows no trace, but ray generation traces.",
            _ => "The recursion depth is 1, which lets only ray generation trace, but a closest hit or miss shader traces too.",
        })
        .found(depth)
        .note("needed", if needs_two { "at least 2" } else { "at least 1" });
    for (member, trace) in culprits.iter().take(SHOWN) {
        let by = scope.cite(finding, member, &trace.payload.line);
        finding.note("traces", by);
    }
    if culprits.len() > SHOWN {
        finding.note(
            "traces",
            format_args!("{} more shaders", culprits.len() - SHOWN),
        );
    }
}

fn too_deep(shader: &Shader, depth: u32) -> Option<&Trace> {
    match (depth, shader.entry_point.model) {
        (0, ExecutionModel::RAY_GENERATION)
        | (1, ExecutionModel::CLOSEST_HIT | ExecutionModel::MISS) => {
            shader.rays.traces.iter().find(|trace| trace.is_live)
        }
        _ => None,
    }
}
