//! The resources that a shader uses against the descriptor sets of its layout.

use ash::vk::{self, DescriptorType as Type};
use raylint_report::{Finding, ObjectKind, Path, Rule, rule};
use raylint_spirv::{Count, Image, Resource, ResourceKind, Shader};

use super::wording::{AboutShader, describe, list};
use crate::Findings;
use crate::model::{Binding, Device, Layout, Ref, SetLayout};
use crate::registry::{Limit, bits, join, values};

const TENSOR: Type = Type::from_raw(1_000_460_000);
const PARTITIONED_ACCELERATION_STRUCTURE: Type = Type::from_raw(1_000_570_000);

/// The descriptor types that can back a variable, the usual one first. Empty if we cannot tell.
fn fitting_types(kind: ResourceKind) -> &'static [Type] {
    use ResourceKind as Kind;
    match kind {
        Kind::Sampler => &[Type::SAMPLER, Type::COMBINED_IMAGE_SAMPLER],
        Kind::Image(image) => match (image.dim, image.sampled) {
            (Image::DIM_SUBPASS_DATA, _) => &[Type::INPUT_ATTACHMENT],
            (Image::DIM_BUFFER, 1) => &[Type::UNIFORM_TEXEL_BUFFER],
            (Image::DIM_BUFFER, 2) => &[Type::STORAGE_TEXEL_BUFFER],
            (_, 1) => &[
                Type::SAMPLED_IMAGE,
                Type::COMBINED_IMAGE_SAMPLER,
                Type::SAMPLE_WEIGHT_IMAGE_QCOM,
                Type::BLOCK_MATCH_IMAGE_QCOM,
            ],
            (_, 2) => &[Type::STORAGE_IMAGE],
            _ => &[],
        },
        // GLSL's `samplerBuffer`, before SPIR-V 1.6.
        Kind::SampledImage(Image {
            dim: Image::DIM_BUFFER,
            ..
        }) => &[Type::UNIFORM_TEXEL_BUFFER],
        Kind::SampledImage(_) => &[
            Type::COMBINED_IMAGE_SAMPLER,
            Type::SAMPLE_WEIGHT_IMAGE_QCOM,
            Type::BLOCK_MATCH_IMAGE_QCOM,
        ],
        Kind::UniformBuffer => &[
            Type::UNIFORM_BUFFER,
            Type::UNIFORM_BUFFER_DYNAMIC,
            Type::INLINE_UNIFORM_BLOCK,
        ],
        Kind::StorageBuffer => &[Type::STORAGE_BUFFER, Type::STORAGE_BUFFER_DYNAMIC],
        Kind::AccelerationStructure => &[
            Type::ACCELERATION_STRUCTURE_KHR,
            Type::ACCELERATION_STRUCTURE_NV,
            PARTITIONED_ACCELERATION_STRUCTURE,
        ],
        Kind::Tensor => &[TENSOR],
        Kind::Unknown => &[],
    }
}

fn type_name(ty: Type) -> String {
    values::DESCRIPTOR_TYPE.name_of(ty.as_raw())
}

fn stage_names(stages: vk::ShaderStageFlags) -> String {
    values::SHADER_STAGE_FLAG_BITS.names_of(stages.as_raw())
}

/// One stage of a pipeline, with the layout that it is held against.
pub struct LaidOut<'a> {
    pub device: &'a Device,
    pub shader: &'a Shader,
    pub stage: vk::ShaderStageFlags,
    pub layout: &'a Layout,
    pub at: &'a Path<'a>,
}

impl LaidOut<'_> {
    pub fn check_descriptors(&self, findings: &mut Findings) {
        for resources in self
            .shader
            .resources
            .chunk_by(|one, other| one.set == other.set)
        {
            let Some(set) = self
                .layout
                .sets
                .get(resources[0].set as usize)
                .filter(|set| !set.is_null())
            else {
                self.report_missing_set(resources, findings);
                continue;
            };
            let Some(bindings) = set.get() else { continue };
            let mark = findings.count();
            for aliases in resources.chunk_by(|one, other| one.binding == other.binding) {
                self.check_binding(aliases, bindings, findings);
            }
            for finding in findings.since(mark) {
                finding.object(ObjectKind::DescriptorSetLayout, set.handle);
            }
        }
    }

    fn raise<'f>(
        &self,
        rule: &'static Rule,
        resource: &Resource,
        findings: &'f mut Findings,
    ) -> &'f mut Finding {
        findings
            .raise(rule, self.at)
            .about_resource(self.shader, resource)
    }

    #[cold]
    fn report_missing_set(&self, resources: &[Resource], findings: &mut Findings) {
        let (set, set_count) = (resources[0].set, self.layout.sets.len());
        let finding = self
            .raise(rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988"), &resources[0], findings)
            .saying("The shader uses a descriptor set that the pipeline layout does not have.")
            .fixed_by(format!("Put a set layout with these bindings at pSetLayouts[{set}], or correct the set in the shader."));
        if resources.len() > 1 {
            finding.note("also", list(resources[1..].iter().map(describe)));
        }
        if (set as usize) < set_count {
            finding.note(
                "layout",
                format_args!("pSetLayouts[{set}] is VK_NULL_HANDLE"),
            );
        } else {
            finding.note("layout", format_args!("setLayoutCount is {set_count}"));
        }
    }

    /// The variables share one binding, so each kind of fault is reported for the first that has it.
    fn check_binding(&self, aliases: &[Resource], set: &SetLayout, findings: &mut Findings) {
        let binding = set.binding(aliases[0].binding);
        let Some(binding) = binding.filter(|binding| binding.count > 0) else {
            // An array without a length may be empty, as that of a scene with no textures is.
            let needs_one =
                |resource: &&Resource| binding.is_none() || resource.count != Count::Runtime;
            if let Some(resource) = aliases.iter().find(needs_one) {
                self.report_missing_binding(resource, binding, set, findings);
            }
            return;
        };
        if !binding.stages.contains(self.stage) {
            self.raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988"),
                &aliases[0],
                findings,
            )
            .saying("The shader uses a binding that its stage cannot see.")
            .note(
                "layout",
                format_args!(
                    "{} with stageFlags {}",
                    type_name(binding.ty),
                    stage_names(binding.stages)
                ),
            )
            .fixed_by(format!(
                "Add {} to the stageFlags of binding {}.",
                stage_names(self.stage),
                binding.number
            ));
        }
        if let Some(misfit) = aliases.iter().find(|resource| !fits(resource, binding.ty)) {
            self.raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07990"),
                misfit,
                findings,
            )
            .note("layout", type_name(binding.ty))
            .allowed(self.usable_types(misfit));
        } else if binding.ty == Type::INLINE_UNIFORM_BLOCK {
            if let Some(array) = aliases
                .iter()
                .find(|resource| resource.count != Count::Single)
            {
                self.raise(
                    rule!("VUID-VkRayTracingPipelineCreateInfoKHR-None-10391"),
                    array,
                    findings,
                )
                .note(
                    "layout",
                    format_args!("{} of {} bytes", type_name(binding.ty), binding.count),
                );
            }
        } else if let Some(long) = aliases
            .iter()
            .find(|it| matches!(it.count, Count::Array(length) if length > binding.count.into()))
        {
            self.raise(
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07991"),
                long,
                findings,
            )
            .note(
                "layout",
                format_args!(
                    "{} with descriptorCount {}",
                    type_name(binding.ty),
                    binding.count
                ),
            );
        }
    }

    #[cold]
    fn report_missing_binding(
        &self,
        resource: &Resource,
        empty: Option<&Binding>,
        set: &SetLayout,
        findings: &mut Findings,
    ) {
        let present = set
            .occupied_bindings()
            .map(|binding| format!("{} ({})", binding.number, type_name(binding.ty)));
        let (number, set_number) = (resource.binding, resource.set);
        let instead = match empty {
            Some(_) => format!("binding {number} has descriptorCount 0"),
            None => format!(
                "set {set_number} has no binding {number}; its bindings: {}",
                list(present)
            ),
        };
        let rule = match (empty, resource.count) {
            (Some(_), Count::Array(_)) => {
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07991")
            }
            _ => rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988"),
        };
        let finding = self.raise(rule, resource, findings).note("layout", instead);
        if resource.kind != ResourceKind::Unknown {
            finding.note("needs", self.usable_types(resource));
        }
    }

    /// Leaves out those of extensions that the device does not have.
    fn usable_types(&self, resource: &Resource) -> String {
        let is_usable = |ty: &&Type| {
            values::DESCRIPTOR_TYPE
                .find(ty.as_raw().into())
                .is_some_and(|value| self.device.meets(&value.2))
        };
        let fitting = fitting_types(resource.kind);
        let usable: Vec<Type> = fitting.iter().filter(is_usable).copied().collect();
        join(
            if usable.is_empty() { fitting } else { &usable }
                .iter()
                .copied()
                .map(type_name),
            " or ",
        )
    }
}

/// What a mutable descriptor holds is known only when rays are traced.
fn fits(resource: &Resource, ty: Type) -> bool {
    let fitting = fitting_types(resource.kind);
    let is_unknown = || values::DESCRIPTOR_TYPE.find(ty.as_raw().into()).is_none();
    fitting.contains(&ty) || fitting.is_empty() || ty == Type::MUTABLE_EXT || is_unknown()
}

/// `maxPerStageResources`, for each stage in the mask. Stages mostly share their bindings, so one
/// finding names all that are over.
pub fn check_resource_count(
    device: &Device,
    layout: &Ref<Layout>,
    stage_mask: u32,
    at: &Path,
    findings: &mut Findings,
) {
    let (Some(limit), Some(sets)) = (
        device.limit(Limit::maxPerStageResources),
        layout.get().map(|layout| &layout.sets),
    ) else {
        return;
    };
    let counted_sets = sets.iter().filter_map(Ref::get).filter(|set| {
        !set.flags
            .contains(vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL)
    });
    let count_for = |stage: vk::ShaderStageFlags| {
        let bindings = counted_sets.clone().flat_map(SetLayout::occupied_bindings);
        let counted =
            bindings.filter(|binding| binding.stages.contains(stage) && is_counted(binding));
        (
            stage,
            counted.map(|binding| u64::from(binding.count)).sum::<u64>(),
        )
    };
    let stages = bits(stage_mask.into()).map(|bit| vk::ShaderStageFlags::from_raw(bit as u32));
    let over: Vec<_> = stages
        .map(count_for)
        .filter(|(_, count)| *count > limit)
        .collect();
    if !over.is_empty() {
        let finding = findings.raise(
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-03428"),
            at.field("layout"),
        );
        for (stage, count) in over {
            finding.found(format_args!("{count} resources for {}", stage_names(stage)));
        }
        finding
            .allowed(format_args!("at most {limit} (maxPerStageResources)"))
            .object(ObjectKind::PipelineLayout, layout.handle);
    }
}

/// Samplers, inline blocks and acceleration structures have only limits of their own.
fn is_counted(binding: &Binding) -> bool {
    let counts = |ty: &Type| (Type::COMBINED_IMAGE_SAMPLER..=Type::INPUT_ATTACHMENT).contains(ty);
    counts(&binding.ty) || binding.mutable_types.iter().any(counts)
}
