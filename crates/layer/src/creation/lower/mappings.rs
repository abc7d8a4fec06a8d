//! Reads descriptor heap mappings.

use std::ffi::c_void;
use std::hash::{DefaultHasher, Hash, Hasher};

use ash::vk::{self, StructureType as Type};
use raylint_core::model::{
    Mapping, MappingOffsets, MappingSource as Source, Pointee, SamplerTraits,
};
use raylint_core::registry::vk_ext::{
    DescriptorSetAndBindingMappingEXT, ShaderDescriptorSetAndBindingMappingInfoEXT,
};

use crate::{chain, raw};

/// A sampler's chain is outside our scope, so one that loops is cut short without a finding.
const MAX_SAMPLER_LINKS: usize = 64;

/// # Safety
/// Each pointer that the structure leads to is valid if it is plausible.
pub unsafe fn lower(info: &ShaderDescriptorSetAndBindingMappingInfoEXT) -> Pointee<Vec<Mapping>> {
    // SAFETY: by this function's contract.
    unsafe {
        match raw::slice(info.p_mappings, info.mapping_count) {
            Some(given) => Pointee::Read(given.iter().map(|mapping| lower_one(mapping)).collect()),
            None => Pointee::Unreadable,
        }
    }
}

unsafe fn lower_one(given: &DescriptorSetAndBindingMappingEXT) -> Mapping {
    let mut mapping = Mapping {
        set: given.descriptor_set,
        first_binding: given.first_binding,
        binding_count: given.binding_count,
        resource_mask: given.resource_mask,
        source: Source::from_raw(given.source),
        ..Mapping::default()
    };
    let Some(source) = mapping.source else {
        return mapping;
    };
    let offsets = |heap, heap_array_stride, data, address| MappingOffsets {
        heap,
        heap_array_stride,
        data,
        address,
    };
    let plain = |offsets| {
        (
            offsets,
            MappingOffsets::default(),
            vk::FALSE,
            std::ptr::null(),
        )
    };
    let data = &given.source_data;
    let (combined_index, sampler): (_, *const c_void);
    // SAFETY: `source` tells which member of the union is set.
    (
        mapping.offsets,
        mapping.sampler_offsets,
        combined_index,
        sampler,
    ) = unsafe {
        match source {
            Source::ConstantOffset => {
                let it = &data.constant_offset;
                let own = offsets(it.heap_offset, it.heap_array_stride, 0, 0);
                let sampler = offsets(it.sampler_heap_offset, it.sampler_heap_array_stride, 0, 0);
                (own, sampler, vk::FALSE, it.p_embedded_sampler)
            }
            Source::PushIndex => {
                let it = &data.push_index;
                let own = offsets(it.heap_offset, it.heap_array_stride, it.push_offset, 0);
                let sampler = offsets(
                    it.sampler_heap_offset,
                    it.sampler_heap_array_stride,
                    it.sampler_push_offset,
                    0,
                );
                (
                    own,
                    sampler,
                    it.use_combined_image_sampler_index,
                    it.p_embedded_sampler,
                )
            }
            Source::IndirectIndex => {
                let it = &data.indirect_index;
                let own = offsets(
                    it.heap_offset,
                    it.heap_array_stride,
                    it.push_offset,
                    it.address_offset,
                );
                let sampler = offsets(
                    it.sampler_heap_offset,
                    it.sampler_heap_array_stride,
                    it.sampler_push_offset,
                    it.sampler_address_offset,
                );
                (
                    own,
                    sampler,
                    it.use_combined_image_sampler_index,
                    it.p_embedded_sampler,
                )
            }
            Source::IndirectIndexArray => {
                let it = &data.indirect_index_array;
                let own = offsets(it.heap_offset, 0, it.push_offset, it.address_offset);
                let sampler = offsets(
                    it.sampler_heap_offset,
                    0,
                    it.sampler_push_offset,
                    it.sampler_address_offset,
                );
                (
                    own,
                    sampler,
                    it.use_combined_image_sampler_index,
                    it.p_embedded_sampler,
                )
            }
            Source::RecordIndex => {
                let it = &data.shader_record_index;
                let own = offsets(
                    it.heap_offset,
                    it.heap_array_stride,
                    it.shader_record_offset,
                    0,
                );
                let sampler = offsets(
                    it.sampler_heap_offset,
                    it.sampler_heap_array_stride,
                    it.sampler_shader_record_offset,
                    0,
                );
                (
                    own,
                    sampler,
                    it.use_combined_image_sampler_index,
                    it.p_embedded_sampler,
                )
            }
            Source::HeapData => plain(offsets(
                data.heap_data.heap_offset,
                0,
                data.heap_data.push_offset,
                0,
            )),
            Source::IndirectAddress => plain(offsets(
                0,
                0,
                data.indirect_address.push_offset,
                data.indirect_address.address_offset,
            )),
            Source::PushData => plain(offsets(0, 0, data.push_data_offset, 0)),
            Source::PushAddress => plain(offsets(0, 0, data.push_address_offset, 0)),
            Source::RecordData => plain(offsets(0, 0, data.shader_record_data_offset, 0)),
            Source::RecordAddress => plain(offsets(0, 0, data.shader_record_address_offset, 0)),
        }
    };
    mapping.combined_index = combined_index != vk::FALSE;
    // SAFETY: the pointer is valid if it is plausible.
    if let Some((digest, traits)) = unsafe { read_sampler(sampler.cast()) } {
        (mapping.embedded_sampler, mapping.sampler_traits) = (Some(digest), traits);
    }
    mapping
}

/// The digest is equal for equal definitions. A structure of another type is reported elsewhere.
unsafe fn read_sampler(sampler: *const vk::SamplerCreateInfo) -> Option<(u64, SamplerTraits)> {
    // SAFETY: every structure starts with its type, which is read first.
    let sampler = unsafe {
        (raw::is_plausible(sampler) && *sampler.cast::<Type>() == Type::SAMPLER_CREATE_INFO)
            .then(|| &*sampler)?
    };
    let mut traits = SamplerTraits {
        has_custom_border_colour: matches!(
            sampler.border_color,
            vk::BorderColor::FLOAT_CUSTOM_EXT | vk::BorderColor::INT_CUSTOM_EXT
        ),
        ..SamplerTraits::default()
    };
    let mut digest = DefaultHasher::new();
    (
        (
            sampler.flags,
            sampler.mag_filter,
            sampler.min_filter,
            sampler.mipmap_mode,
        ),
        (
            sampler.address_mode_u,
            sampler.address_mode_v,
            sampler.address_mode_w,
            sampler.border_color,
        ),
        (
            sampler.anisotropy_enable,
            sampler.compare_enable,
            sampler.compare_op,
            sampler.unnormalized_coordinates,
        ),
        [
            sampler.mip_lod_bias,
            sampler.max_anisotropy,
            sampler.min_lod,
            sampler.max_lod,
        ]
        .map(f32::to_bits),
    )
        .hash(&mut digest);

    // SAFETY: each link is valid if it is plausible.
    for link in unsafe { chain::iter(sampler.p_next) }.take(MAX_SAMPLER_LINKS) {
        // SAFETY: the link is valid, and its `sType` tells what it is.
        unsafe {
            match (*link).s_type {
                Type::OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT => {
                    traits.has_capture_data = true
                }
                Type::DEBUG_UTILS_OBJECT_NAME_INFO_EXT => {
                    traits.named_object_type = (*link.cast::<vk::DebugUtilsObjectNameInfoEXT>())
                        .object_type
                        .as_raw();
                }
                Type::SAMPLER_REDUCTION_MODE_CREATE_INFO => {
                    (*link.cast::<vk::SamplerReductionModeCreateInfo>())
                        .reduction_mode
                        .hash(&mut digest)
                }
                Type::SAMPLER_YCBCR_CONVERSION_INFO => (*link
                    .cast::<vk::SamplerYcbcrConversionInfo>())
                .conversion
                .hash(&mut digest),
                _ => {}
            }
        }
    }
    Some((digest.finish(), traits))
}
