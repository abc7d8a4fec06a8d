//! The members of a create info that no other file is about.

use ash::vk;
use raylint_report::{ObjectKind, Path, rule};
use rustc_hash::FxHashMap;

use super::robustness;
use crate::Findings;
use crate::model::{Contents, CreateInfo, Device, Dialect, PipelineFlags, Pointee};
use crate::registry::Feature;
use crate::registry::values::{
    DYNAMIC_STATE, SHADER_STAGE_FLAG_BITS, VALIDATION_FEATURE_ENABLE_EXT,
};
use crate::tables::LIMIT_RULES;

pub const RAY_TRACING_STAGES: u32 = 0x3f00;

pub fn check(device: &Device, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    check_limits(device, info, at, findings);
    check_layout(info, at, findings);
    if !info.dynamic_states.is_empty() {
        check_dynamic_states(info.dynamic_states, &at.field("pDynamicState"), findings);
    }
    if let Some(feedback) = info
        .feedback
        .as_ref()
        .filter(|it| ![0, info.stage_count].contains(&it.stage_count))
    {
        let chained = at.chained("VkPipelineCreationFeedbackCreateInfo");
        findings
            .raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pipelineStageCreationFeedbackCount-06652"),
                chained.field("pipelineStageCreationFeedbackCount"),
            )
            .found(feedback.stage_count)
            .allowed(format_args!("0 or {} (stageCount)", info.stage_count));
    }
    if info.has_cluster_info && !device.has(Feature::clusterAccelerationStructure) {
        let chained = at.chained("VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV");
        findings.explain(chained, Findings::WHOLE);
        findings
            .raise(
                rule!("VUID-VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV-clusterAccelerationStructure-10576"),
                chained,
            )
            .found("clusterAccelerationStructure is not enabled");
    }
    if let Some(behaviours) = &info.robustness {
        robustness::check(device, behaviours, at, findings);
    }
    check_validation_features(info.validation_features, at, findings);
}

fn check_limits(device: &Device, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    for row in LIMIT_RULES
        .iter()
        .filter(|row| row.only.is_none_or(|only| only == info.dialect))
    {
        if let (Some(measure), Some(limit)) = ((row.measure)(info), device.limit(row.limit))
            && u64::from(measure.value) > limit
        {
            findings
                .raise(row.rule, (measure.path)(info, at))
                .found(measure.value)
                .allowed(format_args!("at most {limit} ({})", row.limit));
        }
    }
}

fn check_layout(info: &CreateInfo, at: &Path, findings: &mut Findings) {
    let independent = vk::PipelineLayoutCreateFlags::INDEPENDENT_SETS_EXT;
    let (rule, found, allowed) = match (
        info.flags().has(PipelineFlags::DESCRIPTOR_HEAP),
        info.layout.is_null(),
    ) {
        (false, true) => (
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-None-11369"),
            "VK_NULL_HANDLE",
            "a pipeline layout",
        ),
        (true, false) => (
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-11311"),
            "a layout, with VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT",
            "VK_NULL_HANDLE",
        ),
        _ if info
            .layout
            .get()
            .is_some_and(|layout| layout.flags.contains(independent)) =>
        {
            (
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-12402"),
                "a layout with VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT",
                "a layout without it",
            )
        }
        _ => return,
    };
    findings
        .raise(rule, at.field("layout"))
        .found(found)
        .allowed(allowed)
        .object(ObjectKind::PipelineLayout, info.layout.handle);
}

fn check_dynamic_states(states: &[i32], at: &Path, findings: &mut Findings) {
    let stack_size = vk::DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR.as_raw();
    if states == [stack_size] {
        return;
    }
    let mut first_places = FxHashMap::default();
    for (index, &state) in states.iter().enumerate() {
        // An unknown value has its own finding.
        let Some(value) = DYNAMIC_STATE.find(state.into()) else {
            continue;
        };
        let (at, first) = (
            at.element("pDynamicStates", index),
            *first_places.entry(state).or_insert(index),
        );
        if state != stack_size {
            findings.explain(at, Findings::WHOLE);
            findings
                .raise(
                    rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pDynamicStates-03602"),
                    at,
                )
                .found(value.1)
                .allowed(DYNAMIC_STATE.name_of(stack_size));
        } else if first != index {
            findings
                .raise(
                    rule!("VUID-VkPipelineDynamicStateCreateInfo-pDynamicStates-01442"),
                    at,
                )
                .found(format_args!("{}, as in pDynamicStates[{first}]", value.1))
                .allowed("each state once");
        }
    }
}

/// `at` is the structure that `VkValidationFeaturesEXT` is chained to.
#[inline]
pub fn check_validation_features(enabled: &[i32], at: &Path, findings: &mut Findings) {
    use vk::ValidationFeatureEnableEXT as Enable;
    let has = |feature: Enable| enabled.contains(&feature.as_raw());
    if has(Enable::GPU_ASSISTED_RESERVE_BINDING_SLOT)
        && !has(Enable::GPU_ASSISTED)
        && !has(Enable::DEBUG_PRINTF)
    {
        let name = |feature: Enable| VALIDATION_FEATURE_ENABLE_EXT.name_of(feature.as_raw());
        findings
            .raise(
                rule!("VUID-VkValidationFeaturesEXT-pEnabledValidationFeatures-02967"),
                at.chained("VkValidationFeaturesEXT")
                    .field("pEnabledValidationFeatures"),
            )
            .found(name(Enable::GPU_ASSISTED_RESERVE_BINDING_SLOT))
            .allowed(format_args!(
                "only with {} or {}",
                name(Enable::GPU_ASSISTED),
                name(Enable::DEBUG_PRINTF)
            ));
    }
}

/// That there are stages, groups and ray generation, its libraries' included.
pub fn check_contents(info: &CreateInfo, contents: &Contents, at: &Path, findings: &mut Findings) {
    let is_khr = info.dialect == Dialect::Khr;
    let is_library = info.flags().has(PipelineFlags::LIBRARY);
    let stands_alone =
        info.libraries().is_empty() && !matches!(info.libraries, Pointee::Unreadable);
    let mut empty = |rule, member| {
        findings
            .raise(rule, at.field(member))
            .found(0)
            .allowed("at least 1, unless libraries are linked");
    };
    if is_khr && stands_alone && !is_library && info.group_count == 0 {
        empty(
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-08700"),
            "groupCount",
        );
    }
    if stands_alone && info.stage_count == 0 {
        // NV has an implicit rule for this.
        if is_khr {
            empty(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-07999"),
                "stageCount",
            );
        }
        return;
    }

    let mask = contents.stage_mask();
    // A stage that is no ray tracing stage has its own finding, and may be meant as this one.
    let all_sound = || {
        mask & !RAY_TRACING_STAGES == 0
            && info
                .stages
                .iter()
                .all(|stage| stage.stage.is_power_of_two())
    };
    if mask & vk::ShaderStageFlags::RAYGEN_KHR.as_raw() == 0
        && !is_library
        && contents.is_whole()
        && all_sound()
    {
        findings
            .raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-stage-03425"),
                at.field("pStages"),
            )
            .found(format_args!(
                "only {}",
                SHADER_STAGE_FLAG_BITS.names_of(mask)
            ))
            .allowed("at least one VK_SHADER_STAGE_RAYGEN_BIT_KHR");
    }
}
