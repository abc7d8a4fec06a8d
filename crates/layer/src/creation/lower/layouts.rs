//! Descriptor set layouts and pipeline layouts.

use std::ffi::c_void;

use ash::vk::{self, DescriptorType, Handle, TaggedStructure};
use raylint_core::model::{Binding, Layout, PushConstantRange, SetLayout};

use crate::state::Objects;
use crate::{chain, raw};

unsafe fn find<'a, T: TaggedStructure>(p_next: *const c_void) -> Option<&'a T> {
    // SAFETY: by the module's contract.
    unsafe { chain::find(p_next, T::STRUCTURE_TYPE.as_raw()) }
}

pub unsafe fn set_layout(info: &vk::DescriptorSetLayoutCreateInfo) -> Option<SetLayout> {
    // SAFETY: by the module's contract. Lists that a binding's type does not use may be garbage,
    // and are not followed.
    unsafe {
        let flags = find::<vk::DescriptorSetLayoutBindingFlagsCreateInfo>(info.p_next)
            .map_or(Some(&[][..]), |it| {
                raw::slice(it.p_binding_flags, it.binding_count)
            })?;
        let mutable = find::<vk::MutableDescriptorTypeCreateInfoEXT>(info.p_next).map_or(
            Some(&[][..]),
            |it| {
                raw::slice(
                    it.p_mutable_descriptor_type_lists,
                    it.mutable_descriptor_type_list_count,
                )
            },
        )?;
        let lower = |(index, given): (usize, &vk::DescriptorSetLayoutBinding)| {
            let mut binding = Binding {
                number: given.binding,
                ty: given.descriptor_type,
                count: given.descriptor_count,
                stages: given.stage_flags,
                flags: flags.get(index).copied().unwrap_or_default(),
                ..Binding::default()
            };
            match binding.ty {
                DescriptorType::MUTABLE_EXT => {
                    let list = mutable.get(index)?;
                    binding.mutable_types =
                        raw::slice(list.p_descriptor_types, list.descriptor_type_count)?.to_vec();
                    binding.mutable_types.sort_unstable();
                }
                DescriptorType::SAMPLER | DescriptorType::COMBINED_IMAGE_SAMPLER
                    if !given.p_immutable_samplers.is_null() =>
                {
                    let samplers = raw::slice(given.p_immutable_samplers, binding.count)?;
                    binding.immutable_samplers =
                        samplers.iter().map(|sampler| sampler.as_raw()).collect();
                }
                _ => {}
            }
            Some(binding)
        };
        let bindings = raw::slice(info.p_bindings, info.binding_count)?
            .iter()
            .enumerate()
            .map(lower);
        Some(SetLayout::new(info.flags, bindings.collect::<Option<_>>()?))
    }
}

pub unsafe fn layout(objects: &Objects, info: &vk::PipelineLayoutCreateInfo) -> Option<Layout> {
    // SAFETY: by the module's contract; a handle is a `u64`.
    let (sets, ranges) = unsafe {
        (
            raw::slice(info.p_set_layouts.cast::<u64>(), info.set_layout_count)?,
            raw::slice(info.p_push_constant_ranges, info.push_constant_range_count)?,
        )
    };
    let ranges = ranges.iter().map(|range| PushConstantRange {
        stages: range.stage_flags,
        offset: range.offset,
        size: range.size,
    });
    Some(Layout::new(
        info.flags,
        objects.set_layouts.get_all(sets),
        ranges.collect(),
    ))
}
