//! What each `VkDescriptorMappingSourceEXT` asks of a mapping, as data.

use raylint_report::{Rule, rule};

use crate::model::MappingSource;
use crate::registry::Limit;
use crate::registry::values::resource_type as mask;

/// An offset to a value of `size` bytes, which has to be aligned and may have to fit a limit.
pub struct Slot {
    pub member: &'static str,
    pub size: u32,
    pub misaligned: &'static Rule,
    pub beyond: Option<(Limit, &'static Rule)>,
}

/// What stands behind a mapped variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Backing {
    Descriptor,
    /// The bytes of a uniform buffer.
    Data,
    /// The address of a buffer or an acceleration structure.
    Address,
}

pub struct SamplerRules {
    pub border_colour: &'static Rule,
    pub named_object: &'static Rule,
    pub capture_data: &'static Rule,
}

pub struct SourceRules {
    /// The structure in `sourceData`; empty where that is a bare offset.
    pub structure: &'static str,
    pub backing: Backing,
    /// For the offsets of the same names.
    pub data: Option<Slot>,
    pub address: Option<Slot>,
    pub sampler_data: Option<Slot>,
    pub sampler_address: Option<Slot>,
    pub one_binding: Option<&'static Rule>,
    /// The resource mask needs one of these bits.
    pub mask: Option<(u32, &'static Rule)>,
    pub embedded: Option<SamplerRules>,
}

const ADDRESSABLE: u32 = mask::UNIFORM_BUFFER
    | mask::READ_ONLY_STORAGE_BUFFER
    | mask::READ_WRITE_STORAGE_BUFFER
    | mask::ACCELERATION_STRUCTURE;
pub const SAMPLING: u32 = mask::SAMPLER | mask::SAMPLED_IMAGE | mask::COMBINED_SAMPLED_IMAGE;

const fn aligned(member: &'static str, size: u32, misaligned: &'static Rule) -> Option<Slot> {
    Some(Slot {
        member,
        size,
        misaligned,
        beyond: None,
    })
}

const fn pushed(
    member: &'static str,
    size: u32,
    misaligned: &'static Rule,
    beyond: &'static Rule,
) -> Option<Slot> {
    Some(Slot {
        member,
        size,
        misaligned,
        beyond: Some((Limit::maxPushDataSize, beyond)),
    })
}

const fn embedded(
    border_colour: &'static Rule,
    named_object: &'static Rule,
    capture_data: &'static Rule,
) -> Option<SamplerRules> {
    Some(SamplerRules {
        border_colour,
        named_object,
        capture_data,
    })
}

const DESCRIPTOR: SourceRules = SourceRules {
    structure: "",
    backing: Backing::Descriptor,
    data: None,
    address: None,
    sampler_data: None,
    sampler_address: None,
    one_binding: None,
    mask: None,
    embedded: None,
};

const INDIRECT_DESCRIPTOR: SourceRules = SourceRules {
    sampler_data: pushed(
        "samplerPushOffset",
        8,
        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12458"),
        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12459"),
    ),
    sampler_address: aligned(
        "samplerAddressOffset",
        4,
        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12460"),
    ),
    ..DESCRIPTOR
};

const DATA: SourceRules = SourceRules {
    backing: Backing::Data,
    one_binding: Some(rule!(
        "VUID-VkDescriptorSetAndBindingMappingEXT-source-11245"
    )),
    mask: Some((
        mask::UNIFORM_BUFFER,
        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11356"),
    )),
    ..DESCRIPTOR
};

const ADDRESS: SourceRules = SourceRules {
    backing: Backing::Address,
    mask: Some((
        ADDRESSABLE,
        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11357"),
    )),
    ..DATA
};

const ONE_RECORD_BINDING: Option<&Rule> = Some(rule!(
    "VUID-VkDescriptorSetAndBindingMappingEXT-source-11248"
));

pub fn rules_of(source: MappingSource) -> &'static SourceRules {
    match source {
        MappingSource::ConstantOffset => {
            &const {
                SourceRules {
                    structure: "constantOffset",
                    embedded: embedded(
                        rule!(
                            "VUID-VkDescriptorMappingSourceConstantOffsetEXT-pEmbeddedSampler-11445"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceConstantOffsetEXT-pEmbeddedSampler-11415"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceConstantOffsetEXT-pEmbeddedSampler-12432"
                        ),
                    ),
                    ..DESCRIPTOR
                }
            }
        }
        MappingSource::PushIndex => {
            &const {
                SourceRules {
                    structure: "pushIndex",
                    data: pushed(
                        "pushOffset",
                        4,
                        rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pushOffset-11258"),
                        rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pushOffset-11259"),
                    ),
                    sampler_data: pushed(
                        "samplerPushOffset",
                        4,
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12456"),
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12457"),
                    ),
                    embedded: embedded(
                        rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pEmbeddedSampler-11445"),
                        rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pEmbeddedSampler-11415"),
                        rule!("VUID-VkDescriptorMappingSourcePushIndexEXT-pEmbeddedSampler-12432"),
                    ),
                    ..DESCRIPTOR
                }
            }
        }
        MappingSource::IndirectIndex => {
            &const {
                SourceRules {
                    structure: "indirectIndex",
                    data: pushed(
                        "pushOffset",
                        8,
                        rule!("VUID-VkDescriptorMappingSourceIndirectIndexEXT-pushOffset-11260"),
                        rule!("VUID-VkDescriptorMappingSourceIndirectIndexEXT-pushOffset-11261"),
                    ),
                    address: aligned(
                        "addressOffset",
                        4,
                        rule!("VUID-VkDescriptorMappingSourceIndirectIndexEXT-addressOffset-11262"),
                    ),
                    embedded: embedded(
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexEXT-pEmbeddedSampler-11445"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexEXT-pEmbeddedSampler-11415"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexEXT-pEmbeddedSampler-12432"
                        ),
                    ),
                    ..INDIRECT_DESCRIPTOR
                }
            }
        }
        MappingSource::IndirectIndexArray => {
            &const {
                SourceRules {
                    structure: "indirectIndexArray",
                    data: pushed(
                        "pushOffset",
                        8,
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pushOffset-11359"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pushOffset-11360"
                        ),
                    ),
                    address: aligned(
                        "addressOffset",
                        4,
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-addressOffset-11361"
                        ),
                    ),
                    embedded: embedded(
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pEmbeddedSampler-11445"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pEmbeddedSampler-11415"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectIndexArrayEXT-pEmbeddedSampler-12432"
                        ),
                    ),
                    ..INDIRECT_DESCRIPTOR
                }
            }
        }
        MappingSource::HeapData => {
            &const {
                SourceRules {
                    structure: "heapData",
                    data: pushed(
                        "pushOffset",
                        4,
                        rule!("VUID-VkDescriptorMappingSourceHeapDataEXT-pushOffset-11264"),
                        rule!("VUID-VkDescriptorMappingSourceHeapDataEXT-pushOffset-11265"),
                    ),
                    ..DATA
                }
            }
        }
        MappingSource::PushData => {
            &const {
                SourceRules {
                    data: pushed(
                        "pushDataOffset",
                        4,
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11246"),
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12452"),
                    ),
                    ..DATA
                }
            }
        }
        MappingSource::PushAddress => {
            &const {
                SourceRules {
                    data: pushed(
                        "pushAddressOffset",
                        8,
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11247"),
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-12453"),
                    ),
                    ..ADDRESS
                }
            }
        }
        MappingSource::IndirectAddress => {
            &const {
                SourceRules {
                    structure: "indirectAddress",
                    data: pushed(
                        "pushOffset",
                        8,
                        rule!("VUID-VkDescriptorMappingSourceIndirectAddressEXT-pushOffset-11266"),
                        rule!("VUID-VkDescriptorMappingSourceIndirectAddressEXT-pushOffset-11267"),
                    ),
                    address: aligned(
                        "addressOffset",
                        8,
                        rule!(
                            "VUID-VkDescriptorMappingSourceIndirectAddressEXT-addressOffset-11268"
                        ),
                    ),
                    mask: None,
                    ..ADDRESS
                }
            }
        }
        MappingSource::RecordIndex => {
            &const {
                SourceRules {
                    structure: "shaderRecordIndex",
                    data: Some(Slot {
                        member: "shaderRecordOffset",
                        size: 4,
                        misaligned: rule!(
                            "VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-shaderRecordOffset-11269"
                        ),
                        beyond: Some((
                            Limit::maxShaderGroupStride,
                            rule!(
                                "VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-shaderRecordOffset-11270"
                            ),
                        )),
                    }),
                    embedded: embedded(
                        rule!(
                            "VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-pEmbeddedSampler-11445"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-pEmbeddedSampler-11415"
                        ),
                        rule!(
                            "VUID-VkDescriptorMappingSourceShaderRecordIndexEXT-pEmbeddedSampler-12432"
                        ),
                    ),
                    ..DESCRIPTOR
                }
            }
        }
        MappingSource::RecordData => {
            &const {
                SourceRules {
                    data: aligned(
                        "shaderRecordDataOffset",
                        4,
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11249"),
                    ),
                    one_binding: ONE_RECORD_BINDING,
                    ..DATA
                }
            }
        }
        MappingSource::RecordAddress => {
            &const {
                SourceRules {
                    data: aligned(
                        "shaderRecordAddressOffset",
                        8,
                        rule!("VUID-VkDescriptorSetAndBindingMappingEXT-source-11250"),
                    ),
                    one_binding: ONE_RECORD_BINDING,
                    ..ADDRESS
                }
            }
        }
    }
}
