//! Descriptor heap mappings: each by itself, against each other, and against the shader.

mod members;
mod overlap;
mod sources;
mod variables;

use std::hash::BuildHasher;

use raylint_report::{Path, rule};
use raylint_spirv::{Resource, Shader};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use self::members::Checked;
use super::Key;
use super::wording::{AboutShader, describe, list};
use crate::Findings;
use crate::creation::Checker;
use crate::model::{CreateInfo, Device, Mapping, PipelineFlags, Pointee, Stage};
use crate::registry::{Feature, values};

const STRUCTURE: &str = "VkShaderDescriptorSetAndBindingMappingInfoEXT";

/// The shader is missing if we cannot see the code.
pub fn check(
    checker: &Checker,
    info: &CreateInfo,
    stage: &Stage,
    shader: Option<&Shader>,
    at: &Path,
    findings: &mut Findings,
) {
    let count = mapping_count(stage);
    if count > 0 && !checker.device.has(Feature::descriptorHeap) {
        return report_missing_feature(count, at, findings);
    }
    if !info.flags().has(PipelineFlags::DESCRIPTOR_HEAP) {
        return check_ignored(info, stage, at, findings);
    }
    let mappings = stage.mappings();
    let is_unreadable = stage
        .chain
        .as_ref()
        .is_some_and(|chain| matches!(chain.mappings, Pointee::Unreadable));
    // With a layout and no mapping, the mistake is the flag or the layout, which has been reported.
    let needs_mappings = info.layout.is_null() || !mappings.is_empty();
    if is_unreadable || !needs_mappings {
        return;
    }
    let key = [
        Key::Mappings as u64,
        FxBuildHasher.hash_one(mappings),
        shader.map_or(u64::MAX, Shader::id),
    ];
    checker.memo.unless_clean(&key, findings, |findings| {
        check_all(&checker.device, mappings, shader, at, findings);
    });
}

fn mapping_count(stage: &Stage) -> u32 {
    stage.chain.as_ref().map_or(0, |chain| chain.mapping_count)
}

#[cold]
fn report_missing_feature(count: u32, at: &Path, findings: &mut Findings) {
    let at = &at.chained(STRUCTURE);
    findings.explain(at, Findings::WHOLE);
    findings
        .raise(
            rule!("VUID-VkPipelineShaderStageCreateInfo-descriptorHeap-11314"),
            at.field("mappingCount"),
        )
        .found(count)
        .allowed(0);
}

/// One finding serves all stages. Without a layout, the missing flag has been reported.
fn check_ignored(info: &CreateInfo, stage: &Stage, at: &Path, findings: &mut Findings) {
    let is_first = || {
        let first = info.stages.iter().find(|each| mapping_count(each) > 0);
        first.is_some_and(|first| std::ptr::eq(first, stage))
    };
    if mapping_count(stage) > 0 && !info.layout.is_null() && is_first() {
        findings
            .raise(rule!("RAYLINT-mappings-ignored"), at.chained(STRUCTURE))
            .found(format_args!(
                "mappingCount is {}, and the pipeline's flags are {}",
                mapping_count(stage),
                info.flags()
            ));
    }
}

fn check_all(
    device: &Device,
    mappings: &[Mapping],
    shader: Option<&Shader>,
    stage_at: &Path,
    findings: &mut Findings,
) {
    let at = &stage_at.chained(STRUCTURE);
    overlap::check(mappings, at, findings);

    let resources = shader.map_or(&[][..], |shader| &shader.resources);
    let mut is_mapped: SmallVec<[bool; 64]> = smallvec![false; resources.len()];
    for (index, mapping) in mappings.iter().enumerate() {
        let at = &at.element("pMappings", index);
        let mut checked = Checked::new(device, mapping, at);
        let has_sound_mask = checked
            .as_mut()
            .is_some_and(|checked| checked.check_members(findings));

        let first = resources.partition_point(|resource| {
            (resource.set, resource.binding) < (mapping.set, mapping.first_binding)
        });
        let candidates = resources.iter().zip(&mut is_mapped).skip(first);
        for (resource, is_mapped) in
            candidates.take_while(|(resource, _)| is_in_range(resource, mapping))
        {
            let is_selected =
                variables::mask_bit(resource).is_some_and(|bit| mapping.resource_mask & bit != 0);
            // That a faulty mask misses the variable only follows from its fault.
            *is_mapped |= is_selected || !has_sound_mask;
            if let (true, Some(checked), Some(shader)) = (is_selected, &mut checked, shader) {
                checked.check_variable(shader, resource, findings);
            }
        }
    }

    let Some(shader) = shader else {
        return;
    };
    let unmapped = resources
        .iter()
        .zip(is_mapped)
        .filter(|(resource, is_mapped)| !is_mapped && variables::mask_bit(resource).is_some());
    let unmapped: Vec<_> = unmapped.map(|(resource, _)| resource).collect();
    // A set that no mapping names is one mistake, whatever it holds.
    let is_forgotten = |set: u32| mappings.iter().all(|mapping| mapping.set != set);
    for together in unmapped.chunk_by(|one, other| {
        mappings.is_empty()
            || one.set == other.set && (one.binding == other.binding || is_forgotten(one.set))
    }) {
        report_unmapped(shader, together, mappings, stage_at, findings);
    }
}

fn is_in_range(resource: &Resource, mapping: &Mapping) -> bool {
    resource.set == mapping.set
        && (mapping.first_binding.into()..mapping.end_binding())
            .contains(&u64::from(resource.binding))
}

#[cold]
fn report_unmapped(
    shader: &Shader,
    resources: &[&Resource],
    mappings: &[Mapping],
    at: &Path,
    findings: &mut Findings,
) {
    let resource = resources[0];
    let finding = findings
        .raise(
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-11312"),
            at,
        )
        .about_resource(shader, resource);
    if resources.len() > 1 {
        finding.note("also", list(resources[1..].iter().copied().map(describe)));
    }
    if mappings.is_empty() {
        finding.note("mappings", "none");
    } else if let Some(index) = mappings
        .iter()
        .position(|mapping| is_in_range(resource, mapping))
    {
        let mask = mask_names(mappings[index].resource_mask);
        let bit = mask_names(variables::mask_bit(resource).unwrap_or_default());
        finding
            .note(
                "mappings",
                format_args!("pMappings[{index}] has the binding, but its resourceMask is {mask}"),
            )
            .fixed_by(format!(
                "Add {bit} to that resourceMask, or add a mapping with it."
            ));
    } else {
        finding.note(
            "mappings",
            list(
                mappings
                    .iter()
                    .map(|mapping| format!("({})", describe_bindings(mapping))),
            ),
        );
    }
}

fn mask_names(mask: u32) -> String {
    values::SPIRV_RESOURCE_TYPE_FLAG_BITS_EXT.names_of(mask)
}

fn describe_bindings(mapping: &Mapping) -> String {
    let Mapping {
        set, first_binding, ..
    } = mapping;
    match mapping.binding_count {
        0 => format!("set {set}, no binding"),
        1 => format!("set {set}, binding {first_binding}"),
        _ => format!(
            "set {set}, bindings {first_binding} to {}",
            mapping.end_binding() - 1
        ),
    }
}
