//! A group of the bound pipeline with its shaders, whichever library holds them.

use ash::vk::ShaderGroupShaderKHR;
use raylint_spirv::{ExecutionModel, Resource, ResourceKind, Shader};

use super::RegionKind;
use crate::model::{
    CompiledStage, Contents, GroupKind, Mapping, MappingSource, RecordMapping, Stage, UNUSED,
};
use crate::registry::values::resource_type;

/// A shader's place in its group, in the order of `VkShaderGroupShaderKHR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    General,
    ClosestHit,
    AnyHit,
    Intersection,
}

impl Slot {
    pub const ALL: [Self; 4] = [
        Self::General,
        Self::ClosestHit,
        Self::AnyHit,
        Self::Intersection,
    ];

    pub fn raw(self) -> ShaderGroupShaderKHR {
        ShaderGroupShaderKHR::from_raw(self as i32)
    }
}

#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub slot: Slot,
    pub model: Option<ExecutionModel>,
    /// `None` if we cannot see the code.
    pub shader: Option<&'a Shader>,
    pub mappings: &'a [RecordMapping],
}

impl Member<'_> {
    /// How much it reads of the data that follows the handle.
    pub fn data_size(&self) -> u64 {
        let block = (self.shader).and_then(|shader| shader.rays.shader_record.as_ref());
        let end = |it: &RecordMapping| u64::from(it.offset) + if it.is_address { 8 } else { 4 };
        let ends = self.mappings.iter().map(end);
        ends.fold(block.map_or(0, |block| block.bytes_read), u64::max)
    }
}

#[derive(Clone, Copy)]
pub struct ShaderGroup<'a> {
    /// Counting the groups of libraries.
    pub index: u32,
    pub kind: GroupKind,
    is_own: bool,
    members: [Option<Member<'a>>; 4],
}

impl<'a> ShaderGroup<'a> {
    pub fn of(contents: &'a Contents, index: u32) -> Option<Self> {
        let (owner, place) = contents.place_of_group(index)?;
        let group = &owner.own_groups[place];
        let stages = match group.kind {
            GroupKind::General => [group.general, UNUSED, UNUSED, UNUSED],
            GroupKind::Unknown => [UNUSED; 4],
            _ => [UNUSED, group.closest_hit, group.any_hit, group.intersection],
        };
        let member = |slot: Slot| {
            let stage = Some(stages[slot as usize]).filter(|stage| *stage != UNUSED)?;
            let (owner, place) = owner.place_of_stage(stage)?;
            let (stage, mappings) = (&owner.own_stages[place], &owner.record_mappings);
            let mappings = &mappings[mappings.partition_point(|it| it.stage < place)..];
            Some(Member {
                slot,
                model: ExecutionModel::of_stage(stage.stage),
                shader: stage.shader.as_deref(),
                mappings: &mappings[..mappings.partition_point(|it| it.stage == place)],
            })
        };
        Some(Self {
            index,
            kind: group.kind,
            is_own: std::ptr::eq(owner, contents),
            members: Slot::ALL.map(member),
        })
    }

    pub fn member(&self, slot: Slot) -> Option<Member<'a>> {
        self.members[slot as usize]
    }

    pub fn members(&self) -> impl Iterator<Item = Member<'a>> + use<'a> {
        self.members.into_iter().flatten()
    }

    /// Where it belongs; `None` for a group that broke a rule of creation.
    pub fn region(&self) -> Option<RegionKind> {
        match self.kind {
            GroupKind::Triangles | GroupKind::Procedural => Some(RegionKind::Hit),
            GroupKind::Unknown => None,
            GroupKind::General => match self.member(Slot::General)?.model? {
                ExecutionModel::RAY_GENERATION => Some(RegionKind::RayGeneration),
                ExecutionModel::MISS => Some(RegionKind::Miss),
                ExecutionModel::CALLABLE => Some(RegionKind::Callable),
                _ => None,
            },
        }
    }

    pub fn name(&self) -> String {
        match self.is_own {
            true => format!("pGroups[{}]", self.index),
            false => format!("group {} (from a library)", self.index),
        }
    }

    /// Such as "triangle hit group".
    pub fn kind_name(&self) -> String {
        let kind = match (self.kind, self.region()) {
            (GroupKind::Triangles, _) => "triangle hit",
            (GroupKind::Procedural, _) => "procedural hit",
            (_, region) => region.map_or("general", RegionKind::name),
        };
        format!("{kind} group")
    }
}

/// What the descriptor mappings of a pipeline's own stages take from shader records.
pub fn record_mappings(stages: &[Stage], compiled: &[CompiledStage]) -> Box<[RecordMapping]> {
    let mut found = Vec::new();
    for (index, (stage, compiled)) in stages.iter().zip(compiled).enumerate() {
        let resources = (compiled.shader.as_ref()).map_or(&[][..], |shader| &shader.resources);
        for mapping in stage.mappings() {
            let is_address = match mapping.source {
                Some(MappingSource::RecordAddress) => true,
                Some(MappingSource::RecordData | MappingSource::RecordIndex) => false,
                _ => continue,
            };
            if resources.iter().any(|it| is_mapped_buffer(it, mapping)) {
                found.push(RecordMapping {
                    stage: index,
                    offset: mapping.offsets.data,
                    is_address,
                });
            }
        }
    }
    found.into()
}

fn is_mapped_buffer(resource: &Resource, mapping: &Mapping) -> bool {
    let bit = match (resource.kind, resource.non_writable) {
        (ResourceKind::UniformBuffer, _) => resource_type::UNIFORM_BUFFER,
        (ResourceKind::StorageBuffer, true) => resource_type::READ_ONLY_STORAGE_BUFFER,
        (ResourceKind::StorageBuffer, false) => resource_type::READ_WRITE_STORAGE_BUFFER,
        _ => return false,
    };
    let bindings = mapping.first_binding.into()..mapping.end_binding();
    mapping.resource_mask & bit != 0
        && resource.set == mapping.set
        && bindings.contains(&u64::from(resource.binding))
}
