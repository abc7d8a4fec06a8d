//! The descriptors, push constants and shader record data that an entry point uses.

use std::ops::Range;
use std::sync::Arc;

use spirv::StorageClass;

use super::layout::Layout;
use crate::program::{Access, Member, Struct, Type, Use, Variable};
use crate::{Count, PushConstants, Resource, ResourceKind, ShaderRecord};

/// A valid entry point uses one, or a few in different banks. Each takes a walk over its members.
const MOST_PUSH_CONSTANT_BLOCKS: usize = 64;

pub fn resources(uses: &[Use], layout: &mut Layout) -> Vec<Resource> {
    let mut resources: Vec<_> = certain(uses)
        .filter_map(|each| resource(each, layout))
        .collect();
    resources.sort_by_key(|resource| (resource.set, resource.binding));
    resources
}

fn certain(uses: &[Use]) -> impl Iterator<Item = &Use> {
    uses.iter().filter(|each| each.access != Access::UNKNOWN)
}

fn resource(used: &Use, layout: &mut Layout) -> Option<Resource> {
    use StorageClass::{StorageBuffer, TileAttachmentQCOM, Uniform, UniformConstant};
    let program = layout.program;
    let variable = &program.variables[used.variable as usize];
    let (set, binding) = variable.set_and_binding?;

    let (mut element, mut count) = (variable.pointee, Count::Single);
    loop {
        (element, count) = match (program.type_at(element), count) {
            (&Type::RuntimeArray { element, .. }, _) => (element, Count::Runtime),
            (Type::Array(array), _) => (array.element, times(count, layout.length(array))),
            _ => break,
        };
    }
    let (kind, block) = match (variable.class, program.type_at(element)) {
        (UniformConstant | TileAttachmentQCOM, Type::Handle(kind)) => (*kind, None),
        (Uniform, Type::Struct(block)) if !block.is_buffer_block => {
            (ResourceKind::UniformBuffer, Some(block))
        }
        (Uniform | StorageBuffer, Type::Struct(block)) => {
            (ResourceKind::StorageBuffer, Some(block))
        }
        (UniformConstant | TileAttachmentQCOM | Uniform | StorageBuffer, _) => {
            (ResourceKind::Unknown, None)
        }
        _ => return None,
    };
    Some(Resource {
        name: name(variable, block),
        set,
        binding,
        kind,
        count,
        non_writable: variable.non_writable || block.is_some_and(|block| block.non_writable),
        block_size: block.and_then(|_| layout.end(element, None)),
        uses_array_length: used.access.any(Access::LENGTH),
        line: used.line.clone(),
    })
}

fn times(count: Count, length: Option<u64>) -> Count {
    match (count, length) {
        (Count::Runtime, _) => Count::Runtime,
        (Count::Single, Some(length)) => Count::Array(length),
        (Count::Array(outer), Some(length)) => Count::Array(outer.saturating_mul(length)),
        (Count::Unknown, _) | (_, None) => Count::Unknown,
    }
}

fn name(variable: &Variable, block: Option<&Struct>) -> Arc<str> {
    match block {
        Some(block) if variable.name.is_empty() => block.name.clone(),
        _ => variable.name.clone(),
    }
}

pub fn push_constants(uses: &[Use], layout: &mut Layout) -> Vec<PushConstants> {
    let program = layout.program;
    let blocks = certain(uses).filter_map(|used| {
        let variable = &program.variables[used.variable as usize];
        if variable.class != StorageClass::PushConstant {
            return None;
        }
        let block = match program.type_at(variable.pointee) {
            Type::Struct(block) => Some(block),
            _ => None,
        };
        let members = block.map_or(&[][..], |block| &block.members);
        let bytes = span(members.iter(), layout);
        let selected = used.members.iter();
        let selected = selected.filter_map(|&index| members.get(index as usize));
        Some(PushConstants {
            name: name(variable, block),
            used_bytes: match used.access.any(Access::WHOLE) {
                true => bytes.clone(),
                false => span(selected, layout),
            },
            bytes,
            line: used.line.clone(),
        })
    });
    blocks.take(MOST_PUSH_CONSTANT_BLOCKS).collect()
}

pub fn shader_record(uses: &[Use], layout: &mut Layout) -> Option<ShaderRecord> {
    let program = layout.program;
    let (used, variable) = certain(uses)
        .map(|used| (used, &program.variables[used.variable as usize]))
        .find(|(used, variable)| {
            variable.class == StorageClass::ShaderRecordBufferKHR && used.access.any(Access::READ)
        })?;
    let Type::Struct(block) = program.type_at(variable.pointee) else {
        return None;
    };
    let end = |member: &Member| {
        // Records often hold fewer elements than the shader declares.
        let mut first = member.of;
        while let Type::Array(array) = program.type_at(first) {
            first = array.element;
        }
        u64::from(member.offset?).checked_add(layout.end(first, Some(member))?)
    };
    let selected = used.members.iter();
    let selected = selected.filter_map(|&index| block.members.get(index as usize));
    let bytes_read = match used.access.any(Access::WHOLE) {
        true => block.members.last().and_then(end),
        false => selected.filter_map(end).max(),
    };
    Some(ShaderRecord {
        name: name(variable, Some(block)),
        bytes_read: bytes_read?,
        line: used.line.clone(),
    })
}

fn span<'a>(members: impl Iterator<Item = &'a Member>, layout: &mut Layout) -> Option<Range<u64>> {
    let mut ranges = members.map(|member| layout.bytes(member));
    let first = ranges.next()??;
    ranges.try_fold(first, |all, next| {
        next.map(|next| all.start.min(next.start)..all.end.max(next.end))
    })
}
