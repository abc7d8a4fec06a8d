//! The rules of tracing: a trace's arguments, and the shaders that its binding table makes each ray
//! run. Models in, findings out: no rule knows where the bytes came from.

mod model;

use std::hash::BuildHasher;

use ash::vk::ShaderGroupShaderKHR;
use raylint_report::Finding;
use rustc_hash::FxBuildHasher;

pub use model::*;

use crate::Findings;
use crate::model::{Device, GroupKind, Lookup, Pipeline, UNUSED};

/// What can be said when a trace is recorded.
pub fn check_recording(
    _device: &Device,
    _arguments: &Arguments,
    _pipeline: Option<&Pipeline>,
    _has_stack_size: bool,
    _findings: &mut Findings,
) {
}

/// The arguments that [`Arguments::with_indirect`] has added.
pub fn check_indirect(_device: &Device, _arguments: &Arguments, _findings: &mut Findings) {}

/// The records that rays can select, the scenes, the depth and the stack.
pub fn check_table(_device: &Device, _launch: &Launch, _findings: &mut Findings) {}

/// The table decoded, as lines of text.
pub fn print_table(_device: &Device, _launch: &Launch) -> String {
    String::new()
}

/// Equal for two findings on one pipeline that are about the same fault.
pub fn fault_of(finding: &Finding) -> u64 {
    FxBuildHasher.hash_one((finding.rule.id, &finding.path))
}

/// Each group and shader whose stack size the driver may be asked for.
pub fn stack_queries(pipeline: &Pipeline) -> impl Iterator<Item = (u32, ShaderGroupShaderKHR)> {
    let groups = (0..=u32::MAX).map_while(|index| match pipeline.contents.group(index) {
        Lookup::Found(group) => Some((index, group)),
        _ => None,
    });
    groups.flat_map(|(index, group)| {
        let stages = match group.kind {
            GroupKind::General => [group.general, UNUSED, UNUSED, UNUSED],
            GroupKind::Unknown => [UNUSED; 4],
            _ => [UNUSED, group.closest_hit, group.any_hit, group.intersection],
        };
        let used = (0..).zip(stages).filter(|(_, stage)| *stage != UNUSED);
        used.map(move |(slot, _)| (index, ShaderGroupShaderKHR::from_raw(slot)))
    })
}
