//! Shader groups against the flattened stages.

use ash::vk::ShaderStageFlags as Stages;
use raylint_report::{Path, Rule, rule};
use raylint_spirv::ExecutionModel;

use crate::Findings;
use crate::model::{
    Contents, Device, Dialect, Group, GroupKind, Lookup, Pipeline, PipelineFlags, UNUSED,
};
use crate::registry::{self, Feature};

/// A member of a group that holds a stage index.
struct Slot {
    member: &'static str,
    rule: &'static Rule,
    stages: u32,
}

const GENERAL: Slot = Slot {
    member: "generalShader",
    rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03474"),
    stages: Stages::RAYGEN_KHR.as_raw() | Stages::MISS_KHR.as_raw() | Stages::CALLABLE_KHR.as_raw(),
};
const CLOSEST_HIT: Slot = Slot {
    member: "closestHitShader",
    rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-closestHitShader-03478"),
    stages: Stages::CLOSEST_HIT_KHR.as_raw(),
};
const ANY_HIT: Slot = Slot {
    member: "anyHitShader",
    rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-anyHitShader-03479"),
    stages: Stages::ANY_HIT_KHR.as_raw(),
};
const INTERSECTION: Slot = Slot {
    member: "intersectionShader",
    rule: rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03476"),
    stages: Stages::INTERSECTION_KHR.as_raw(),
};

pub fn check(device: &Device, pipeline: &Pipeline, at: &Path, findings: &mut Findings) {
    let contents = &pipeline.contents;
    for (index, group) in contents.own_groups.iter().enumerate() {
        let at = &at.element("pGroups", index);
        match group.kind {
            GroupKind::General => check_general(contents, group, at, findings),
            GroupKind::Triangles | GroupKind::Procedural => {
                check_hit(pipeline, group, at, findings)
            }
            GroupKind::Unknown => {}
        }
    }

    let mut groups = contents.own_groups.iter();
    if let Some(index) = groups.position(|group| group.has_replay_handle) {
        let at = at.element("pGroups", index);
        check_replay(
            device,
            pipeline.flags,
            &at.field("pShaderGroupCaptureReplayHandle"),
            findings,
        );
    }
}

/// The flag without the feature has its own finding.
fn check_replay(device: &Device, flags: PipelineFlags, at: &Path, findings: &mut Findings) {
    let replay = PipelineFlags::RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY;
    if flags.has(replay) {
        return;
    }
    if device.has(Feature::rayTracingPipelineShaderGroupHandleCaptureReplay) {
        findings
            .raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-rayTracingPipelineShaderGroupHandleCaptureReplay-03599"),
                at,
            )
            .found(format_args!("a handle, and the flags {flags}"))
            .allowed(format_args!("only with {replay}"));
    } else {
        findings
            .raise(rule!("RAYLINT-replay-handle-ignored"), at)
            .found(
                "a pointer, and rayTracingPipelineShaderGroupHandleCaptureReplay is not enabled",
            );
    }
}

#[inline]
fn check_general(contents: &Contents, group: &Group, at: &Path, findings: &mut Findings) {
    check_index(contents, &GENERAL, group.general, at, findings);
    if group.closest_hit & group.any_hit & group.intersection != UNUSED {
        let hit_shaders = [
            (CLOSEST_HIT, group.closest_hit),
            (ANY_HIT, group.any_hit),
            (INTERSECTION, group.intersection),
        ];
        let used: Vec<_> = hit_shaders
            .iter()
            .filter(|(_, index)| *index != UNUSED)
            .collect();
        let values = used
            .iter()
            .map(|(slot, index)| format!("{} = {index}", slot.member));
        findings
            .raise(
                rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03475"),
                at.field(used[0].0.member),
            )
            .found(registry::join(values, ", "))
            .allowed("VK_SHADER_UNUSED_KHR in a general group");
    }
}

#[inline]
fn check_hit(pipeline: &Pipeline, group: &Group, at: &Path, findings: &mut Findings) {
    let mark = findings.count();
    if group.kind == GroupKind::Procedural {
        check_index(
            &pipeline.contents,
            &INTERSECTION,
            group.intersection,
            at,
            findings,
        );
    } else if group.intersection != UNUSED {
        findings
            .raise(
                rule!("VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03477"),
                at.field(INTERSECTION.member),
            )
            .found(group.intersection)
            .allowed("VK_SHADER_UNUSED_KHR in a triangle group");
    }
    let mut optional = |slot: &Slot, index, flag, never_null| {
        if index != UNUSED {
            check_index(&pipeline.contents, slot, index, at, findings);
        } else if pipeline.flags.has(flag) && findings.dialect() == Dialect::Khr {
            findings
                .raise(never_null, at.field(slot.member))
                .found("VK_SHADER_UNUSED_KHR")
                .allowed(format_args!("a shader, as the pipeline has {flag}"));
        }
    };
    optional(
        &CLOSEST_HIT,
        group.closest_hit,
        PipelineFlags::RAY_TRACING_NO_NULL_CLOSEST_HIT_SHADERS,
        rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-03471"),
    );
    optional(
        &ANY_HIT,
        group.any_hit,
        PipelineFlags::RAY_TRACING_NO_NULL_ANY_HIT_SHADERS,
        rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-03470"),
    );
    let is_empty = group.closest_hit & group.any_hit & group.intersection == UNUSED;
    if is_empty && group.general != UNUSED && findings.count() == mark {
        report_only_general(&pipeline.contents, group.general, at, findings);
    }
}

#[cold]
fn report_only_general(contents: &Contents, index: u32, at: &Path, findings: &mut Findings) {
    let finding = findings.raise(
        rule!("RAYLINT-hit-group-general-shader"),
        at.field(GENERAL.member),
    );
    let model = match contents.stage(index) {
        Lookup::Found(stage) => ExecutionModel::of_stage(stage.stage),
        _ => None,
    };
    let Some(model) = model else {
        finding.found(index);
        return;
    };
    finding.found(format_args!(
        "{index}, which is the index of {} shader",
        with_article(model)
    ));
    let mut slots = [CLOSEST_HIT, ANY_HIT, INTERSECTION].into_iter();
    if let Some(Slot { member, .. }) = slots.find(|slot| slot.stages == model.stage()) {
        finding.fixed_by(format!(
            "Put the index in {member}, and set generalShader to VK_SHADER_UNUSED_KHR."
        ));
    }
}

#[inline]
fn check_index(contents: &Contents, slot: &Slot, index: u32, at: &Path, findings: &mut Findings) {
    let own = contents.own_stages.get(index as usize);
    if own.is_none_or(|own| own.stage & slot.stages == 0) {
        check_flattened_index(contents, slot, index, at, findings);
    }
}

fn check_flattened_index(
    contents: &Contents,
    slot: &Slot,
    index: u32,
    at: &Path,
    findings: &mut Findings,
) {
    let found = match contents.stage(index) {
        _ if index == UNUSED => "VK_SHADER_UNUSED_KHR".to_owned(),
        Lookup::Found(stage) if stage.stage & slot.stages != 0 => return,
        Lookup::Found(stage) => match ExecutionModel::of_stage(stage.stage) {
            Some(model) => format!(
                "{index}, which is the index of {} shader",
                with_article(model)
            ),
            // The stage has its own finding.
            None => return,
        },
        // So has a pipeline without any stage.
        Lookup::OutOfRange if contents.stage_count() == 0 && contents.libraries().is_empty() => {
            return;
        }
        Lookup::OutOfRange => {
            let linked = if contents.libraries().is_empty() {
                ""
            } else {
                ", those of the libraries included"
            };
            format!(
                "{index}, and the number of stages is {}{linked}",
                contents.stage_count()
            )
        }
        Lookup::Unknown => return,
    };
    let models = registry::bits(slot.stages.into())
        .filter_map(|stage| ExecutionModel::of_stage(stage as u32));
    findings
        .raise(slot.rule, at.field(slot.member))
        .found(found)
        .allowed(format_args!(
            "the index of {} shader",
            registry::join(models.map(with_article), " or ")
        ));
}

fn with_article(model: ExecutionModel) -> String {
    match model {
        ExecutionModel::ANY_HIT | ExecutionModel::INTERSECTION => format!("an {model}"),
        _ => format!("a {model}"),
    }
}
