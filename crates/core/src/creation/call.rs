//! The command itself: its cache, its deferred operation, and what else goes on on the device.

use raylint_report::{ObjectKind, Path, rule};

use crate::Findings;
use crate::model::{Call, CreateInfo, Device, Dialect, PipelineFlags};
use crate::registry::{Feature, Limit};

pub fn check(device: &Device, call: &Call, findings: &mut Findings) {
    let is_khr = findings.dialect() == Dialect::Khr;
    if call.first == 0 {
        check_start(device, call, is_khr, findings);
    }
    if call.cache != 0 {
        check_cache_is_allowed(call, findings);
    }
    if call.circumstances.embedded_samplers > 0 {
        check_embedded_samplers(device, call, findings);
    }
    if is_khr && forbids_mixed_replay(device) {
        check_mixed_replay(call, findings);
    }
    for (index, info) in call.numbered() {
        let at = &Path::ROOT.element("pCreateInfos", index);
        if call.deferred_operation != 0 && info.flags().has(PipelineFlags::EARLY_RETURN_ON_FAILURE)
        {
            findings
                .raise(
                    rule!("VUID-vkCreateRayTracingPipelinesKHR-deferredOperation-03587"),
                    info.flags_path(at),
                )
                .found(PipelineFlags::EARLY_RETURN_ON_FAILURE)
                .allowed("only without a deferred operation")
                .object(ObjectKind::DeferredOperation, call.deferred_operation);
        }
        if info.binary_count > 0 {
            check_binaries(info, at, findings);
        }
    }
}

fn check_start(device: &Device, call: &Call, is_khr: bool, findings: &mut Findings) {
    if is_khr && !device.has(Feature::rayTracingPipeline) {
        findings
            .raise(
                rule!("VUID-vkCreateRayTracingPipelinesKHR-rayTracingPipeline-03586"),
                "device",
            )
            .found("rayTracingPipeline is not enabled");
    }
    if !device.has_compute_queue {
        findings
            .raise(
                rule!("VUID-vkCreateRayTracingPipelinesKHR-device-09677"),
                "device",
            )
            .found("no queue family has VK_QUEUE_COMPUTE_BIT");
    }
    if call.circumstances.operation_is_busy {
        findings
            .raise(
                rule!("VUID-vkCreateRayTracingPipelinesKHR-deferredOperation-03678"),
                "deferredOperation",
            )
            .found("its result is still VK_NOT_READY")
            .object(ObjectKind::DeferredOperation, call.deferred_operation);
    }
    if call.circumstances.cache_is_busy {
        findings
            .raise(rule!("VUID-vkCreateRayTracingPipelinesKHR-pipelineCache-02903"), "pipelineCache")
            .found("another call is using it")
            .allowed("one call at a time, as it has VK_PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT")
            .object(ObjectKind::PipelineCache, call.cache);
    }
}

/// Whether the order of calls with and without capture replay handles matters.
pub fn forbids_mixed_replay(device: &Device) -> bool {
    device.has(Feature::rayTracingPipelineShaderGroupHandleCaptureReplay)
        && !device.has(Feature::rayTracingPipelineShaderGroupHandleCaptureReplayMixed)
}

fn check_cache_is_allowed(call: &Call, findings: &mut Findings) {
    let mut forbid = |rule, what: &str, index: Option<usize>| {
        if let Some(index) = index.filter(|_| !findings.has_raised(rule)) {
            let index = call.first + index;
            findings
                .raise(rule, "pipelineCache")
                .found(format_args!("a cache, and pCreateInfos[{index}] {what}"))
                .allowed("VK_NULL_HANDLE")
                .object(ObjectKind::PipelineCache, call.cache);
        }
    };
    forbid(
        rule!("VUID-vkCreateRayTracingPipelinesKHR-pNext-09616"),
        "has pipeline binaries",
        call.infos.iter().position(|info| info.binary_count > 0),
    );
    forbid(
        rule!("VUID-vkCreateRayTracingPipelinesKHR-pNext-09617"),
        "has VK_PIPELINE_CREATE_2_CAPTURE_DATA_BIT_KHR",
        call.infos
            .iter()
            .position(|info| info.flags().has(PipelineFlags::CAPTURE_DATA)),
    );
}

fn check_binaries(info: &CreateInfo, at: &Path, findings: &mut Findings) {
    if info
        .flags()
        .has(PipelineFlags::FAIL_ON_PIPELINE_COMPILE_REQUIRED)
    {
        findings
            .raise(
                rule!("VUID-vkCreateRayTracingPipelinesKHR-binaryCount-09622"),
                info.flags_path(at),
            )
            .found(PipelineFlags::FAIL_ON_PIPELINE_COMPILE_REQUIRED)
            .allowed("only without pipeline binaries");
    }

    // The structure is an output, so with a bit that no driver writes it is just uninitialized.
    let feedback = info
        .feedback
        .as_ref()
        .map(|feedback| feedback.flags)
        .filter(|flags| *flags < 8);
    let feedback_rules = [
        (
            rule!("VUID-vkCreateRayTracingPipelinesKHR-binaryCount-09620"),
            2,
            "APPLICATION_PIPELINE_CACHE_HIT",
        ),
        (
            rule!("VUID-vkCreateRayTracingPipelinesKHR-binaryCount-09621"),
            4,
            "BASE_PIPELINE_ACCELERATION",
        ),
    ];
    for (rule, bit, name) in feedback_rules {
        if feedback.is_some_and(|flags| flags & bit != 0) {
            let chained = at.chained("VkPipelineCreationFeedbackCreateInfo");
            findings
                .raise(
                    rule,
                    chained.field("pPipelineCreationFeedback").field("flags"),
                )
                .found(format_args!("VK_PIPELINE_CREATION_FEEDBACK_{name}_BIT"))
                .allowed("only without pipeline binaries");
        }
    }

    let misplaced = info
        .binaries
        .iter()
        .enumerate()
        .find_map(|(place, binary)| {
            let origin = binary.get()?;
            (origin.index as usize != place || origin.of != info.binary_count).then_some((
                place,
                binary.handle,
                origin,
            ))
        });
    if let Some((place, handle, origin)) = misplaced {
        let chained = at.chained("VkPipelineBinaryInfoKHR");
        findings
            .raise(
                rule!("VUID-VkPipelineBinaryInfoKHR-binaryCount-09603"),
                chained.element("pPipelineBinaries", place),
            )
            .found(format_args!(
                "this binary at index {place} of {}",
                info.binary_count
            ))
            .allowed(format_args!(
                "at index {} of {}, as it was returned",
                origin.index, origin.of
            ))
            .object(ObjectKind::PipelineBinary, handle);
    }
}

fn check_embedded_samplers(device: &Device, call: &Call, findings: &mut Findings) {
    let Some(index) = call
        .infos
        .iter()
        .position(|info| info.embedded_samplers().next().is_some())
    else {
        return;
    };
    let (at, now) = (
        Path::ROOT.element("pCreateInfos", call.first + index),
        &call.circumstances,
    );
    let room = || {
        let reserved = device.limit(Limit::minSamplerHeapReservedRangeWithEmbedded)?;
        let reserved = reserved.checked_div(device.limit(Limit::samplerDescriptorSize)?)?;
        Some(
            device
                .limit(Limit::maxSamplerAllocationCount)?
                .saturating_sub(reserved),
        )
    };
    let rule = rule!("VUID-vkCreateRayTracingPipelinesKHR-pCreateInfos-11414");
    if let Some(room) = room().filter(|room| now.live_samplers >= *room)
        && !findings.has_raised(rule)
    {
        findings
            .raise(rule, at)
            .found(format_args!("{} VkSampler objects", now.live_samplers))
            .allowed(format_args!("fewer than {room}"));
    }
    let most = device.limit(Limit::maxDescriptorHeapEmbeddedSamplers);
    let rule = rule!("VUID-vkCreateRayTracingPipelinesKHR-pCreateInfos-11429");
    if let Some(most) = most.filter(|most| now.embedded_samplers > *most)
        && !findings.has_raised(rule)
    {
        findings
            .raise(rule, at)
            .found(format_args!(
                "{} distinct embedded samplers",
                now.embedded_samplers
            ))
            .allowed(format_args!("{most} (maxDescriptorHeapEmbeddedSamplers)"));
    }
}

fn check_mixed_replay(call: &Call, findings: &mut Findings) {
    let now = &call.circumstances;
    let first = |with_handle: bool| {
        let uses = |info: &CreateInfo| {
            if with_handle {
                info.replay_use().replays
            } else {
                info.replay_use().captures
            }
        };
        let index = call.infos.iter().position(uses)?;
        let group = call.infos[index]
            .groups
            .iter()
            .position(|group| group.has_replay_handle == with_handle)?;
        let index = call.first + index;
        Some(format!(
            "pCreateInfos[{index}].pGroups[{group}].pShaderGroupCaptureReplayHandle"
        ))
    };
    let at_once = rule!(
        "VUID-VkRayTracingShaderGroupCreateInfoKHR-rayTracingPipelineShaderGroupHandleCaptureReplayMixed-03604"
    );
    let in_turn = rule!(
        "VUID-VkRayTracingShaderGroupCreateInfoKHR-rayTracingPipelineShaderGroupHandleCaptureReplayMixed-03603"
    );
    let faults = [
        (
            now.capturing_now,
            true,
            at_once,
            "a handle, while a creation without handles is under way",
        ),
        (
            now.replaying_now,
            false,
            at_once,
            "no handle, while a creation with handles is under way",
        ),
        (
            now.captured_before,
            true,
            in_turn,
            "a handle, after a creation without handles",
        ),
    ];
    let fault = faults
        .into_iter()
        .filter(|fault| fault.0)
        .find_map(|(_, with_handle, rule, found)| Some((rule, first(with_handle)?, found)));
    if let Some((rule, path, found)) = fault {
        findings
            .raise(rule, path)
            .found(found)
            .allowed("only with the feature rayTracingPipelineShaderGroupHandleCaptureReplayMixed");
    }
}
