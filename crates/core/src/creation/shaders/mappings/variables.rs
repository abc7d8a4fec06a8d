//! One mapping against a variable that it selects.

use raylint_report::{Rule, rule};
use raylint_spirv::{Count, Image, Resource, ResourceKind as Kind, Shader};

use super::members::Checked;
use super::sources::Backing;
use crate::Findings;
use crate::creation::shaders::wording::AboutShader;
use crate::model::MappingSource;
use crate::registry::Limit;
use crate::registry::values::resource_type as mask;

/// The bit of a resource mask that selects the variable, if we can tell.
pub fn mask_bit(resource: &Resource) -> Option<u32> {
    Some(match (resource.kind, resource.non_writable) {
        (Kind::Sampler, _) => mask::SAMPLER,
        (Kind::Image(Image { sampled: 1, .. }), _) => mask::SAMPLED_IMAGE,
        (Kind::Image(Image { sampled: 2, .. }), true) => mask::READ_ONLY_IMAGE,
        (Kind::Image(Image { sampled: 2, .. }), false) => mask::READ_WRITE_IMAGE,
        (Kind::SampledImage(_), _) => mask::COMBINED_SAMPLED_IMAGE,
        (Kind::UniformBuffer, _) => mask::UNIFORM_BUFFER,
        (Kind::StorageBuffer, true) => mask::READ_ONLY_STORAGE_BUFFER,
        (Kind::StorageBuffer, false) => mask::READ_WRITE_STORAGE_BUFFER,
        (Kind::AccelerationStructure, _) => mask::ACCELERATION_STRUCTURE,
        (Kind::Tensor, _) => mask::TENSOR,
        (Kind::Image(_) | Kind::Unknown, _) => return None,
    })
}

/// What the heap offset and stride of such a descriptor are a multiple of.
fn descriptor_alignment(kind: Kind) -> Option<(Limit, &'static Rule)> {
    Some(match kind {
        Kind::Image(_) => (
            Limit::imageDescriptorAlignment,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11251"),
        ),
        Kind::UniformBuffer | Kind::StorageBuffer => (
            Limit::bufferDescriptorAlignment,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11252"),
        ),
        Kind::Sampler => (
            Limit::samplerDescriptorAlignment,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11253"),
        ),
        Kind::SampledImage(_) => (
            Limit::imageDescriptorAlignment,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12406"),
        ),
        Kind::Tensor => (
            Limit::tensorDescriptorAlignment,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11390"),
        ),
        Kind::AccelerationStructure | Kind::Unknown => return None,
    })
}

impl Checked<'_> {
    pub fn check_variable(
        &mut self,
        shader: &Shader,
        resource: &Resource,
        findings: &mut Findings,
    ) {
        let mark = findings.count();
        match self.rules.backing {
            Backing::Descriptor => self.check_descriptor(resource, findings),
            Backing::Data => self.check_data(resource, findings),
            Backing::Address => self.check_address(resource, findings),
        }
        for finding in findings.since(mark) {
            finding.about_resource(shader, resource);
        }
    }

    fn check_descriptor(&mut self, resource: &Resource, findings: &mut Findings) {
        let (mapping, rules) = (self.mapping, self.rules);
        if let Some((limit, rule)) = descriptor_alignment(resource.kind) {
            self.check_alignment(rule, "heapOffset", mapping.offsets.heap, limit, findings);
            self.check_alignment(
                rule,
                "heapArrayStride",
                mapping.offsets.heap_array_stride,
                limit,
                findings,
            );
        }
        if mapping.embedded_sampler.is_some() {
            if resource.count != Count::Single {
                self.blame(
                    rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11399"),
                    "pEmbeddedSampler",
                    findings,
                );
            }
        } else if matches!(resource.kind, Kind::SampledImage(_)) {
            let (offsets, limit) = (mapping.sampler_offsets, Limit::samplerDescriptorAlignment);
            let rule = rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11254");
            self.check_alignment(rule, "samplerHeapOffset", offsets.heap, limit, findings);
            self.check_alignment(
                rule,
                "samplerHeapArrayStride",
                offsets.heap_array_stride,
                limit,
                findings,
            );
            self.check_slot(rules.sampler_data.as_ref(), offsets.data, findings);
            self.check_slot(rules.sampler_address.as_ref(), offsets.address, findings);
        }
    }

    fn check_data(&mut self, resource: &Resource, findings: &mut Findings) {
        if resource.kind != Kind::UniformBuffer || resource.count != Count::Single {
            return self.blame_source(
                rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11315"),
                findings,
            );
        }
        let (limit, rule) = match self.source {
            MappingSource::PushData => (
                Limit::maxPushDataSize,
                rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11316"),
            ),
            MappingSource::RecordData => (
                Limit::maxShaderGroupStride,
                rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11317"),
            ),
            _ => return,
        };
        let offset = self.mapping.offsets.data;
        if let (Some(size), Some(room), Some(slot)) = (
            resource.block_size,
            self.device.limit(limit),
            &self.rules.data,
        ) && size.saturating_add(offset.into()) > room
            && let Some(finding) = self.blame(rule, slot.member, findings)
        {
            finding
                .found(format_args!("{size} bytes at offset {offset}"))
                .allowed(format_args!("an end of at most {room} ({limit})"));
        }
    }

    fn check_address(&mut self, resource: &Resource, findings: &mut Findings) {
        let has_address = matches!(
            resource.kind,
            Kind::UniformBuffer | Kind::StorageBuffer | Kind::AccelerationStructure
        );
        if !has_address || resource.count != Count::Single {
            self.blame_source(
                rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11318"),
                findings,
            );
        } else if resource.uses_array_length {
            self.blame_source(
                rule!("VUID-VkPipelineShaderStageCreateInfo-pNext-11378"),
                findings,
            );
        }
    }

    fn blame_source(&mut self, rule: &'static Rule, findings: &mut Findings) {
        if let Some(finding) = self.blame(rule, "source", findings) {
            finding.found(self.source_name());
        }
    }
}
