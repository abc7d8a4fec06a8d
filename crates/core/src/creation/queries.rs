//! Commands on a finished pipeline, and the end of a deferred operation.

use ash::vk;
use raylint_report::{ObjectKind, Rule, rule};

use crate::Findings;
use crate::model::{Device, GroupKind, Lookup, Pipeline, PipelineFlags, PipelineKind, UNUSED};
use crate::registry::values::SHADER_GROUP_SHADER_KHR;
use crate::registry::{Feature, Limit};

/// The parameters that both commands for group handles have.
pub struct HandleRange {
    pub first_group: u32,
    pub group_count: u32,
    pub data_size: usize,
}

/// The ids under which one of those commands reports the rules that they share.
struct HandleRules {
    kind: &'static Rule,
    library: &'static Rule,
    first: &'static Rule,
    sum: &'static Rule,
    size: &'static Rule,
    handle_size: Limit,
}

pub fn check_group_handles(
    device: &Device,
    pipeline: Option<&Pipeline>,
    range: &HandleRange,
    findings: &mut Findings,
) {
    let rules = HandleRules {
        kind: rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-pipeline-04619"),
        library: rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-pipeline-07828"),
        first: rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-firstGroup-04050"),
        sum: rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-firstGroup-02419"),
        size: rule!("VUID-vkGetRayTracingShaderGroupHandlesKHR-dataSize-02420"),
        handle_size: Limit::shaderGroupHandleSize,
    };
    check_handles(device, pipeline, range, &rules, findings);
}

pub fn check_replay_handles(
    device: &Device,
    pipeline: Option<&Pipeline>,
    range: &HandleRange,
    findings: &mut Findings,
) {
    let flag = PipelineFlags::RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY;
    if !device.has(Feature::rayTracingPipelineShaderGroupHandleCaptureReplay) {
        findings
            .raise(
                rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-rayTracingPipelineShaderGroupHandleCaptureReplay-03606"),
                "device",
            )
            .found("rayTracingPipelineShaderGroupHandleCaptureReplay is not enabled");
    } else if let Some(pipeline) =
        pipeline.filter(|pipeline| pipeline.kind == PipelineKind::RayTracing)
    {
        require_flag(
            pipeline,
            flag,
            rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pipeline-03607"),
            findings,
        );
    }
    let rules = HandleRules {
        kind: rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pipeline-04620"),
        library: rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-pipeline-07829"),
        first: rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-firstGroup-04051"),
        sum: rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-firstGroup-03483"),
        size: rule!("VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-dataSize-03484"),
        handle_size: Limit::shaderGroupHandleCaptureReplaySize,
    };
    check_handles(device, pipeline, range, &rules, findings);
}

fn check_handles(
    device: &Device,
    pipeline: Option<&Pipeline>,
    range: &HandleRange,
    rules: &HandleRules,
    findings: &mut Findings,
) {
    let HandleRange {
        first_group,
        group_count,
        data_size,
    } = *range;
    if let Some(pipeline) = ray_tracing(pipeline, rules.kind, findings) {
        if pipeline.flags.has(PipelineFlags::LIBRARY)
            && !device.has(Feature::pipelineLibraryGroupHandles)
        {
            findings
                .raise(rules.library, "pipeline")
                .found("a library")
                .allowed("only with the feature pipelineLibraryGroupHandles, which is not enabled");
        }
        let (groups, is_whole) = (
            pipeline.contents.group_count(),
            pipeline.contents.is_whole(),
        );
        if is_whole && u64::from(first_group) >= groups {
            findings
                .raise(rules.first, "firstGroup")
                .found(first_group)
                .allowed(below(groups));
        } else if is_whole && u64::from(first_group) + u64::from(group_count) > groups {
            let room = groups - u64::from(first_group);
            findings
                .raise(rules.sum, "groupCount")
                .found(format_args!("{group_count}, from group {first_group} on"))
                .allowed(format_args!(
                    "at most {room}, as the number of groups is {groups}"
                ));
        }
    }
    // A size of 0 has its own finding.
    if let Some(handle_size) = device.limit(rules.handle_size).filter(|_| data_size > 0) {
        let needed = u128::from(handle_size) * u128::from(group_count);
        if (data_size as u128) < needed {
            findings
                .raise(rules.size, "dataSize")
                .found(data_size)
                .allowed(format_args!(
                    "at least {needed}: {group_count} × {handle_size} ({})",
                    rules.handle_size
                ));
        }
    }
}

pub fn check_stack_size(
    pipeline: Option<&Pipeline>,
    index: u32,
    shader: vk::ShaderGroupShaderKHR,
    findings: &mut Findings,
) {
    let Some(pipeline) = ray_tracing(
        pipeline,
        rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-pipeline-04622"),
        findings,
    ) else {
        return;
    };
    let group = match pipeline.contents.group(index) {
        Lookup::Found(group) => group,
        Lookup::OutOfRange => {
            findings
                .raise(
                    rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-group-03608"),
                    "group",
                )
                .found(index)
                .allowed(below(pipeline.contents.group_count()));
            return;
        }
        Lookup::Unknown => return,
    };
    let is_hit_group = matches!(group.kind, GroupKind::Triangles | GroupKind::Procedural);
    let general = if is_hit_group { UNUSED } else { group.general };
    // In the order of `VkShaderGroupShaderKHR`.
    let stages = [
        general,
        group.closest_hit,
        group.any_hit,
        group.intersection,
    ];
    if usize::try_from(shader.as_raw()).is_ok_and(|slot| stages.get(slot) == Some(&UNUSED)) {
        let used: Vec<_> = (0..)
            .zip(stages)
            .filter(|(_, stage)| *stage != UNUSED)
            .map(|(slot, _)| SHADER_GROUP_SHADER_KHR.name_of(slot))
            .collect();
        findings
            .raise(
                rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-groupShader-03609"),
                "groupShader",
            )
            .found(format_args!(
                "{}, which group {index} does not have",
                SHADER_GROUP_SHADER_KHR.name_of(shader.as_raw())
            ))
            .allowed(if used.is_empty() {
                "none, as the group is empty".to_owned()
            } else {
                used.join(", ")
            });
    }
}

pub fn check_compile_deferred(
    pipeline: Option<&Pipeline>,
    shader: u32,
    compiled_before: bool,
    findings: &mut Findings,
) {
    if let Some(pipeline) = ray_tracing(
        pipeline,
        rule!("VUID-vkCompileDeferredNV-pipeline-04621"),
        findings,
    ) && require_flag(
        pipeline,
        PipelineFlags::DEFER_COMPILE,
        rule!("VUID-vkCompileDeferredNV-pipeline-02237"),
        findings,
    ) && compiled_before
    {
        findings
            .raise(rule!("VUID-vkCompileDeferredNV-shader-02238"), "shader")
            .found(format_args!("{shader}, which was compiled before"))
            .allowed("each shader once");
    }
}

/// What is known of a deferred operation when it is destroyed.
pub struct OperationEnd {
    pub handle: u64,
    pub is_busy: bool,
    pub created_with_allocator: bool,
    pub destroyed_with_allocator: bool,
}

pub fn check_operation_end(end: &OperationEnd, findings: &mut Findings) {
    let mut raise = |rule, at, found, allowed| {
        findings
            .raise(rule, at)
            .found(found)
            .allowed(allowed)
            .object(ObjectKind::DeferredOperation, end.handle);
    };
    if end.created_with_allocator && !end.destroyed_with_allocator {
        let rule = rule!("VUID-vkDestroyDeferredOperationKHR-operation-03434");
        raise(
            rule,
            "pAllocator",
            "NULL",
            "callbacks compatible with those it was created with",
        );
    }
    if !end.created_with_allocator && end.destroyed_with_allocator {
        let rule = rule!("VUID-vkDestroyDeferredOperationKHR-operation-03435");
        raise(rule, "pAllocator", "callbacks", "NULL, as at its creation");
    }
    if end.is_busy {
        let rule = rule!("VUID-vkDestroyDeferredOperationKHR-operation-03436");
        raise(
            rule,
            "operation",
            "its result is still VK_NOT_READY",
            "a completed operation",
        );
    }
}

fn ray_tracing<'a>(
    pipeline: Option<&'a Pipeline>,
    rule: &'static Rule,
    findings: &mut Findings,
) -> Option<&'a Pipeline> {
    let kind = pipeline?.kind;
    if kind != PipelineKind::RayTracing {
        findings
            .raise(rule, "pipeline")
            .found(kind.name())
            .allowed(PipelineKind::RayTracing.name());
        return None;
    }
    pipeline
}

fn require_flag(
    pipeline: &Pipeline,
    flag: PipelineFlags,
    rule: &'static Rule,
    findings: &mut Findings,
) -> bool {
    if !pipeline.flags.has(flag) {
        findings
            .raise(rule, "pipeline")
            .found(format_args!("a pipeline with the flags {}", pipeline.flags))
            .allowed(format_args!("one with {flag}"));
    }
    pipeline.flags.has(flag)
}

fn below(groups: u64) -> String {
    format!("less than {groups}, the number of groups (those of libraries included)")
}
