//! A stage's own members, without its code.

use ash::vk::{self, PipelineShaderStageCreateFlags as StageFlags, ShaderStageFlags};
use raylint_report::{ObjectKind, Path, rule};
use raylint_spirv::ExecutionModel;

use super::{pipeline, robustness};
use crate::Findings;
use crate::model::{CreateInfo, DebugName, Device, Liveness, PipelineFlags, Stage};
use crate::registry::values::{
    OBJECT_TYPE, PIPELINE_SHADER_STAGE_CREATE_FLAG_BITS, SHADER_STAGE_FLAG_BITS,
};
use crate::registry::{Feature, Limit};

#[inline]
pub fn check(device: &Device, info: &CreateInfo, index: usize, at: &Path, findings: &mut Findings) {
    let stage = &info.stages[index];
    if ExecutionModel::of_stage(stage.stage).is_none() {
        report_other_stage(stage.stage, &at.field("stage"), findings);
    }
    if stage.flags != 0 {
        check_flags(device, stage, &at.field("flags"), findings);
    }
    if stage.has_identifier() {
        check_identifier(device, info, index, at, findings);
    } else if stage.module.is_null() && info.binary_count == 0 {
        check_without_module(device, stage, &at.field("module"), findings);
    }
    let Some(chain) = &stage.chain else { return };
    if let Some(size) = chain.required_subgroup_size {
        check_subgroup_size(device, stage, size, at, findings);
    }
    if let Some(behaviours) = &chain.robustness {
        robustness::check(device, behaviours, at, findings);
    }
    if let Some(name) = &chain.debug_name {
        check_debug_name(name, at, findings);
    }
    pipeline::check_validation_features(chain.validation_features, at, findings);
}

#[cold]
fn report_other_stage(stage: u32, at: &Path, findings: &mut Findings) {
    // An unknown value has its own finding.
    let Some(value) = SHADER_STAGE_FLAG_BITS.find(stage.into()) else {
        return;
    };
    let rule = match ShaderStageFlags::from_raw(stage) {
        ShaderStageFlags::ALL | ShaderStageFlags::ALL_GRAPHICS => {
            rule!("VUID-VkPipelineShaderStageCreateInfo-stage-00706")
        }
        _ => rule!("VUID-VkRayTracingPipelineCreateInfoKHR-stage-06899"),
    };
    findings.explain(at, Findings::WHOLE);
    findings
        .raise(rule, at)
        .found(value.1)
        .allowed("one of the six ray tracing stages");
}

fn check_flags(device: &Device, stage: &Stage, at: &Path, findings: &mut Findings) {
    let flags = StageFlags::from_raw(stage.flags);
    let mut blame = |rule, flag: StageFlags, allowed| {
        findings.explain(at, flag.as_raw().into());
        findings
            .raise(rule, at)
            .found(PIPELINE_SHADER_STAGE_CREATE_FLAG_BITS.name_of(flag.as_raw()))
            .allowed(allowed);
    };
    let varying = StageFlags::ALLOW_VARYING_SUBGROUP_SIZE;
    if flags.contains(varying) && !device.has(Feature::subgroupSizeControl) {
        let allowed = "only with the feature subgroupSizeControl, which is not enabled";
        blame(
            rule!("VUID-VkPipelineShaderStageCreateInfo-flags-02784"),
            varying,
            allowed,
        );
    } else if flags.contains(varying)
        && stage
            .chain
            .as_ref()
            .is_some_and(|chain| chain.required_subgroup_size.is_some())
    {
        blame(
            rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-02754"),
            varying,
            "only without a required subgroup size",
        );
    }
    let full = StageFlags::REQUIRE_FULL_SUBGROUPS;
    if flags.contains(full) && !device.has(Feature::computeFullSubgroups) {
        let allowed =
            "only with the feature computeFullSubgroups, and even then not on a ray tracing stage";
        blame(
            rule!("VUID-VkPipelineShaderStageCreateInfo-flags-02785"),
            full,
            allowed,
        );
    } else if flags.contains(full) && ExecutionModel::of_stage(stage.stage).is_some() {
        blame(
            rule!("VUID-VkPipelineShaderStageCreateInfo-flags-08988"),
            full,
            "only on compute, task and mesh stages",
        );
    }
}

fn check_without_module(device: &Device, stage: &Stage, at: &Path, findings: &mut Findings) {
    let may_chain_code =
        device.has(Feature::maintenance5) || device.has(Feature::graphicsPipelineLibrary);
    let (rule, allowed) = match (may_chain_code, stage.chained_code()) {
        (true, Some(_)) => return,
        (true, None) => (
            rule!("VUID-VkPipelineShaderStageCreateInfo-stage-06845"),
            "a module, chained code, a module identifier or pipeline binaries",
        ),
        (false, _) => (
            rule!("VUID-VkPipelineShaderStageCreateInfo-stage-08771"),
            "a module, as neither maintenance5 nor graphicsPipelineLibrary is enabled",
        ),
    };
    findings
        .raise(rule, at)
        .found("VK_NULL_HANDLE")
        .allowed(allowed);
}

fn check_identifier(
    device: &Device,
    info: &CreateInfo,
    index: usize,
    at: &Path,
    findings: &mut Findings,
) {
    let stage = &info.stages[index];
    let size = stage
        .chain
        .as_ref()
        .map_or(0, |chain| chain.identifier_size);
    let chained = at.chained("VkPipelineShaderStageModuleIdentifierCreateInfoEXT");
    if !device.has(Feature::shaderModuleIdentifier) {
        findings.explain(chained, Findings::WHOLE);
        findings
            .raise(
                rule!("VUID-VkPipelineShaderStageModuleIdentifierCreateInfoEXT-pNext-06850"),
                chained.field("identifierSize"),
            )
            .found(size)
            .allowed("0, as shaderModuleIdentifier is not enabled");
    }
    if size as usize > vk::MAX_SHADER_MODULE_IDENTIFIER_SIZE_EXT {
        findings
            .raise(
                rule!(
                    "VUID-VkPipelineShaderStageModuleIdentifierCreateInfoEXT-identifierSize-06852"
                ),
                chained.field("identifierSize"),
            )
            .found(size)
            .allowed(format_args!(
                "at most {}",
                vk::MAX_SHADER_MODULE_IDENTIFIER_SIZE_EXT
            ));
    }
    // One finding serves all stages.
    let flag = PipelineFlags::FAIL_ON_PIPELINE_COMPILE_REQUIRED;
    // Backwards, so that all stages together look at each only once.
    let is_first = || !info.stages[..index].iter().rev().any(Stage::has_identifier);
    if !info.flags().has(flag) && is_first() {
        findings
            .raise(
                rule!("VUID-VkPipelineShaderStageModuleIdentifierCreateInfoEXT-pNext-06851"),
                chained,
            )
            .found(format_args!(
                "an identifier, and the pipeline's flags are {}",
                info.flags()
            ))
            .allowed(format_args!("only with {flag}"));
    }
    if stage.chained_code().is_some() {
        findings
            .raise(
                rule!("VUID-VkPipelineShaderStageCreateInfo-stage-06844"),
                at.chained("VkShaderModuleCreateInfo"),
            )
            .found("code, and a module identifier too")
            .allowed("only one of them");
    }
    if !stage.module.is_null() {
        findings
            .raise(
                rule!("VUID-VkPipelineShaderStageCreateInfo-stage-06848"),
                at.field("module"),
            )
            .found("a module, and a module identifier too")
            .allowed("VK_NULL_HANDLE");
    }
}

fn check_subgroup_size(
    device: &Device,
    stage: &Stage,
    size: u32,
    at: &Path,
    findings: &mut Findings,
) {
    let chained = at.chained("VkPipelineShaderStageRequiredSubgroupSizeCreateInfo");
    let may_be_chained = rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-02755");
    if !device.has(Feature::subgroupSizeControl) {
        findings.explain(chained, Findings::WHOLE);
        findings
            .raise(may_be_chained, chained)
            .found("subgroupSizeControl is not enabled");
    } else if let Some(stages) = device.limit(Limit::requiredSubgroupSizeStages)
        && stages & u64::from(stage.stage) == 0
        && ExecutionModel::of_stage(stage.stage).is_some()
    {
        findings
            .raise(may_be_chained, chained)
            .found(format_args!(
                "a required size on {}",
                SHADER_STAGE_FLAG_BITS.name_of(stage.stage)
            ))
            .allowed(format_args!(
                "only on {} (requiredSubgroupSizeStages)",
                SHADER_STAGE_FLAG_BITS.names_of(stages)
            ));
    }

    let (rule, allowed) = match (
        device.limit(Limit::minSubgroupSize),
        device.limit(Limit::maxSubgroupSize),
    ) {
        _ if !size.is_power_of_two() => (
            rule!(
                "VUID-VkPipelineShaderStageRequiredSubgroupSizeCreateInfo-requiredSubgroupSize-02760"
            ),
            "a power of two".to_owned(),
        ),
        (Some(least), _) if u64::from(size) < least => (
            rule!(
                "VUID-VkPipelineShaderStageRequiredSubgroupSizeCreateInfo-requiredSubgroupSize-02761"
            ),
            format!("at least {least} (minSubgroupSize)"),
        ),
        (_, Some(most)) if u64::from(size) > most => (
            rule!(
                "VUID-VkPipelineShaderStageRequiredSubgroupSizeCreateInfo-requiredSubgroupSize-02762"
            ),
            format!("at most {most} (maxSubgroupSize)"),
        ),
        _ => return,
    };
    findings
        .raise(rule, chained.field("requiredSubgroupSize"))
        .found(size)
        .allowed(allowed);
}

fn check_debug_name(name: &DebugName, at: &Path, findings: &mut Findings) {
    let chained = at.chained("VkDebugUtilsObjectNameInfoEXT");
    let at = chained.field("objectHandle");
    if name.object_type == vk::ObjectType::UNKNOWN.as_raw() && name.handle == 0 {
        findings
            .raise(
                rule!("VUID-VkDebugUtilsObjectNameInfoEXT-objectType-02589"),
                at,
            )
            .found("VK_NULL_HANDLE, and objectType is VK_OBJECT_TYPE_UNKNOWN");
    } else if let (Liveness::Dead, Some(kind)) = (
        name.liveness,
        ObjectKind::from_object_type(name.object_type),
    ) {
        findings
            .raise(
                rule!("VUID-VkDebugUtilsObjectNameInfoEXT-objectType-02590"),
                at,
            )
            .found(format_args!(
                "{:#x}, and objectType is {}",
                name.handle,
                OBJECT_TYPE.name_of(name.object_type)
            ))
            .allowed(format_args!(
                "VK_NULL_HANDLE or a live {}",
                kind.type_name()
            ));
    }
}
