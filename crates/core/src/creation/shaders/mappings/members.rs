//! The members of one mapping, whatever shader it is used with.

use raylint_report::{Finding, Path, Rule, rule};

use super::mask_names;
use super::sources::{SAMPLING, SamplerRules, Slot, SourceRules, rules_of};
use crate::Findings;
use crate::model::{Device, Mapping, MappingSource};
use crate::registry::{Limit, values};

/// A mapping of a known source, while it is checked.
pub struct Checked<'a> {
    pub device: &'a Device,
    pub mapping: &'a Mapping,
    pub source: MappingSource,
    pub rules: &'static SourceRules,
    at: &'a Path<'a>,
    /// The members found wrong so far. A member is blamed once, however many variables it maps.
    blamed: Vec<&'static str>,
}

impl<'a> Checked<'a> {
    pub fn new(device: &'a Device, mapping: &'a Mapping, at: &'a Path<'a>) -> Option<Self> {
        let source = mapping.source?;
        Some(Self {
            device,
            mapping,
            source,
            rules: rules_of(source),
            at,
            blamed: Vec::new(),
        })
    }

    /// Raises a finding at a member of the mapping or of its source's data, unless that has one.
    #[cold]
    pub fn blame<'f>(
        &mut self,
        rule: &'static Rule,
        member: &'static str,
        findings: &'f mut Findings,
    ) -> Option<&'f mut Finding> {
        if self.blamed.contains(&member) {
            return None;
        }
        self.blamed.push(member);
        let data = self.at.field("sourceData");
        let structure = data.field(self.rules.structure);
        let owner = match member {
            "source" | "bindingCount" | "resourceMask" => self.at,
            _ if self.rules.structure.is_empty() => &data,
            _ => &structure,
        };
        Some(findings.raise(rule, owner.field(member)))
    }

    pub fn source_name(&self) -> String {
        values::DESCRIPTOR_MAPPING_SOURCE_EXT.name_of(self.source as i32)
    }

    /// False if the resource mask does not suit the source.
    pub fn check_members(&mut self, findings: &mut Findings) -> bool {
        let (mapping, rules) = (self.mapping, self.rules);
        if let Some(rule) = rules.one_binding.filter(|_| mapping.binding_count != 1)
            && let Some(finding) = self.blame(rule, "bindingCount", findings)
        {
            finding
                .found(mapping.binding_count)
                .allowed(format_args!("1, with {}", self.source_name()));
        }
        self.check_slot(rules.data.as_ref(), mapping.offsets.data, findings);
        self.check_slot(rules.address.as_ref(), mapping.offsets.address, findings);
        if self.source == MappingSource::HeapData {
            let rule = rule!("VUID-VkDescriptorMappingSourceHeapDataEXT-heapOffset-11263");
            self.check_alignment(
                rule,
                "heapOffset",
                mapping.offsets.heap,
                Limit::minUniformBufferOffsetAlignment,
                findings,
            );
        }
        if let Some(rules) = rules
            .embedded
            .as_ref()
            .filter(|_| mapping.embedded_sampler.is_some())
        {
            self.check_embedded_sampler(rules, findings);
        }
        self.check_mask(findings)
    }

    fn check_mask(&mut self, findings: &mut Findings) -> bool {
        let combined = (
            SAMPLING,
            rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11358"),
        );
        let given = self.mapping.resource_mask;
        let needed = self
            .rules
            .mask
            .or(self.mapping.combined_index.then_some(combined));
        let Some((bits, rule)) = needed.filter(|(bits, _)| given & bits == 0) else {
            return true;
        };
        if let Some(finding) = self.blame(rule, "resourceMask", findings) {
            let how_many = if bits.is_power_of_two() {
                ""
            } else {
                "one of "
            };
            finding
                .found(format_args!(
                    "{}, with {}",
                    mask_names(given),
                    self.source_name()
                ))
                .note("needs", format_args!("{how_many}{}", mask_names(bits)));
        }
        false
    }

    pub fn check_slot(&mut self, slot: Option<&Slot>, offset: u32, findings: &mut Findings) {
        let Some(&Slot {
            member,
            size,
            misaligned,
            beyond,
        }) = slot
        else {
            return;
        };
        if let Some((limit, rule)) = beyond
            && let Some(room) = self
                .device
                .limit(limit)
                .filter(|room| u64::from(offset) + u64::from(size) > *room)
            && let Some(finding) = self.blame(rule, member, findings)
        {
            finding.found(offset).allowed(format_args!(
                "at most {} ({limit} - {size})",
                room.saturating_sub(size.into())
            ));
        }
        if !offset.is_multiple_of(size)
            && let Some(finding) = self.blame(misaligned, member, findings)
        {
            finding
                .found(offset)
                .allowed(format_args!("a multiple of {size}"));
        }
    }

    pub fn check_alignment(
        &mut self,
        rule: &'static Rule,
        member: &'static str,
        value: u32,
        limit: Limit,
        findings: &mut Findings,
    ) {
        if let Some(alignment) = self.device.limit(limit).filter(|alignment| *alignment > 0)
            && !u64::from(value).is_multiple_of(alignment)
            && let Some(finding) = self.blame(rule, member, findings)
        {
            finding
                .found(value)
                .allowed(format_args!("a multiple of {alignment} ({limit})"));
        }
    }

    fn check_embedded_sampler(&mut self, rules: &SamplerRules, findings: &mut Findings) {
        let (count, traits) = (self.mapping.binding_count, self.mapping.sampler_traits);
        if count != 1
            && let Some(finding) = self.blame(
                rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11389"),
                "pEmbeddedSampler",
                findings,
            )
        {
            finding.found(format_args!("a sampler, with bindingCount {count}"));
        }
        if traits.has_custom_border_colour {
            self.blame(
                rules.border_colour,
                "pEmbeddedSampler.borderColor",
                findings,
            );
        }
        if traits.has_capture_data {
            self.blame(
                rules.capture_data,
                "pEmbeddedSampler.pNext<VkOpaqueCaptureDescriptorDataCreateInfoEXT>",
                findings,
            );
        }
        if traits.named_object_type != 0
            && let Some(finding) = self.blame(
                rules.named_object,
                "pEmbeddedSampler.pNext<VkDebugUtilsObjectNameInfoEXT>.objectType",
                findings,
            )
        {
            finding
                .found(values::OBJECT_TYPE.name_of(traits.named_object_type))
                .allowed("VK_OBJECT_TYPE_UNKNOWN");
        }
    }
}
