//! Descriptor heap mappings, with the members of their union flattened.

use crate::registry::values::mapping_source as raw;

/// One `VkDescriptorSetAndBindingMappingEXT`.
#[derive(Debug, Default, Hash)]
pub struct Mapping {
    pub set: u32,
    pub first_binding: u32,
    pub binding_count: u32,
    pub resource_mask: u32,
    /// `None` for a value that the tables don't know.
    pub source: Option<MappingSource>,
    pub offsets: MappingOffsets,
    /// For the sampler of a combined image sampler.
    pub sampler_offsets: MappingOffsets,
    /// `useCombinedImageSamplerIndex`.
    pub combined_index: bool,
    /// A digest of the embedded sampler's definition.
    pub embedded_sampler: Option<u64>,
    pub sampler_traits: SamplerTraits,
}

impl Mapping {
    /// One past its last binding.
    pub fn end_binding(&self) -> u64 {
        u64::from(self.first_binding) + u64::from(self.binding_count)
    }
}

/// `VkDescriptorMappingSourceEXT`, with its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
pub enum MappingSource {
    ConstantOffset = raw::HEAP_WITH_CONSTANT_OFFSET,
    PushIndex = raw::HEAP_WITH_PUSH_INDEX,
    IndirectIndex = raw::HEAP_WITH_INDIRECT_INDEX,
    IndirectIndexArray = raw::HEAP_WITH_INDIRECT_INDEX_ARRAY,
    HeapData = raw::RESOURCE_HEAP_DATA,
    PushData = raw::PUSH_DATA,
    PushAddress = raw::PUSH_ADDRESS,
    IndirectAddress = raw::INDIRECT_ADDRESS,
    RecordIndex = raw::HEAP_WITH_SHADER_RECORD_INDEX,
    RecordData = raw::SHADER_RECORD_DATA,
    RecordAddress = raw::SHADER_RECORD_ADDRESS,
}

impl MappingSource {
    pub const ALL: [Self; 11] = [
        Self::ConstantOffset,
        Self::PushIndex,
        Self::IndirectIndex,
        Self::IndirectIndexArray,
        Self::HeapData,
        Self::PushData,
        Self::PushAddress,
        Self::IndirectAddress,
        Self::RecordIndex,
        Self::RecordData,
        Self::RecordAddress,
    ];

    pub fn from_raw(value: i32) -> Option<Self> {
        Self::ALL.into_iter().find(|source| *source as i32 == value)
    }
}

/// In bytes. What a source does not have is 0.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct MappingOffsets {
    pub heap: u32,
    pub heap_array_stride: u32,
    /// Into the push data or the shader record.
    pub data: u32,
    /// From the address that the push data holds.
    pub address: u32,
}

/// What an embedded sampler may not have.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct SamplerTraits {
    pub has_custom_border_colour: bool,
    pub has_capture_data: bool,
    /// The `objectType` of a chained name; 0, `VK_OBJECT_TYPE_UNKNOWN`, without one.
    pub named_object_type: i32,
}
