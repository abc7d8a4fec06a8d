//! What can be wrong with a record for the ray that selects it.

use std::collections::BTreeSet;

use raylint_spirv::{DataType, Fingerprint, Shader};

use super::groups::{Member, ShaderGroup, Slot};
use super::rays::Needs;
use super::{GeometryKind, RegionKind};
use crate::creation::linking::received;
use crate::model::{GroupKind, PipelineFlags};

#[derive(Clone, Copy)]
pub enum Problem<'a> {
    Outside,
    Stranger,
    /// Where the pipeline's flags, or ray generation, demand a shader in this slot.
    Zero(Slot),
    WrongKind(ShaderGroup<'a>),
    WrongGeometry(ShaderGroup<'a>, GeometryKind),
    Payload {
        group: ShaderGroup<'a>,
        shader: &'a Shader,
        /// What is sent, and what is received.
        types: [Fingerprint; 2],
        is_prefix: bool,
    },
    DataSize(ShaderGroup<'a>, Member<'a>),
    /// The offset in the record's data, and the address there.
    Address(ShaderGroup<'a>, Member<'a>, u32, u64),
}

/// Faults that agree in this are one mistake.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mistake {
    region: RegionKind,
    problem: u8,
    types: Option<[Fingerprint; 2]>,
}

impl Mistake {
    /// The other half of two swapped records.
    pub fn mirrored(self) -> Option<Self> {
        let [sent, received] = self.types?;
        Some(Self {
            types: Some([received, sent]),
            ..self
        })
    }
}

/// The geometry by which a ray gets to a hit record.
#[derive(Clone, Copy)]
pub struct Hit {
    pub scene: u64,
    pub instance: u32,
    pub offset: u32,
    pub geometry: u64,
}

/// Where a ray looks for its shaders.
#[derive(Clone, Copy)]
pub struct Selection {
    pub region: RegionKind,
    pub index: u64,
    pub needs: Needs,
    pub hit: Option<Hit>,
}

pub struct Fault<'a> {
    /// An index into the walk's senders.
    pub sender: usize,
    pub selection: Selection,
    pub problem: Problem<'a>,
    /// Ray generation always sends the ray, and the ray surely needs the record.
    pub is_certain: bool,
    /// The other records that have the same mistake.
    pub others: BTreeSet<u64>,
}

impl<'a> Fault<'a> {
    pub fn mistake(&self) -> Mistake {
        let (problem, types) = match self.problem {
            Problem::Outside => (0, None),
            Problem::Stranger => (1, None),
            Problem::Zero(_) => (2, None),
            Problem::WrongKind(_) => (3, None),
            Problem::WrongGeometry(_, GeometryKind::Triangles) => (4, None),
            Problem::WrongGeometry(..) => (5, None),
            Problem::Payload { types, .. } => (6, Some(types)),
            Problem::DataSize(..) => (7, None),
            Problem::Address(..) => (8, None),
        };
        Mistake {
            region: self.selection.region,
            problem,
            types,
        }
    }

    /// Takes in another fault of the same mistake. The surer one speaks for both.
    pub fn absorb(&mut self, mut other: Self) {
        let sureness = |it: &Self| (it.is_certain, it.selection.needs != Needs::UNSURE);
        if sureness(&other) > sureness(self) {
            std::mem::swap(self, &mut other);
        }
        self.others.insert(other.selection.index);
        self.others.extend(other.others);
        self.others.remove(&self.selection.index);
    }
}

/// What is wrong with a group for a ray that sends this type and has these needs.
pub fn of_group<'a>(
    group: ShaderGroup<'a>,
    region: RegionKind,
    needs: Needs,
    sent: Option<&DataType>,
) -> Option<Problem<'a>> {
    if group.region()? != region {
        return Some(Problem::WrongKind(group));
    }
    if let (Some(kind @ GeometryKind::Triangles), GroupKind::Procedural)
    | (Some(kind @ GeometryKind::Boxes), GroupKind::Triangles) = (needs.geometry, group.kind)
    {
        return Some(Problem::WrongGeometry(group, kind));
    }
    let sent = sent?;
    let running = group.members().filter(|member| needs.has(member.slot));
    let misfits = running.filter_map(|member| {
        let (shader, (_, taken)) = (member.shader?, received(member.shader?)?);
        let is_prefix = taken.is_shorter_prefix_of(sent);
        (taken.fingerprint() != sent.fingerprint()).then_some(Problem::Payload {
            group,
            shader,
            types: [sent.fingerprint(), taken.fingerprint()],
            is_prefix,
        })
    });
    misfits.min_by_key(Problem::is_harmless)
}

/// What is wrong with a record of zeros.
pub fn of_zero<'a>(region: RegionKind, needs: Needs, flags: PipelineFlags) -> Option<Problem<'a>> {
    let is_forbidden = |slot: &Slot| match (region, slot) {
        _ if !needs.has(*slot) => false,
        (RegionKind::RayGeneration, _) => true,
        (RegionKind::Miss, _) => flags.has(PipelineFlags::RAY_TRACING_NO_NULL_MISS_SHADERS),
        (RegionKind::Callable, _) => false,
        (_, Slot::Intersection) => {
            flags.has(PipelineFlags::RAY_TRACING_NO_NULL_INTERSECTION_SHADERS)
        }
        // Without an intersection shader, no box is hit.
        _ if needs.has(Slot::Intersection) => false,
        (_, Slot::AnyHit) => flags.has(PipelineFlags::RAY_TRACING_NO_NULL_ANY_HIT_SHADERS),
        _ => flags.has(PipelineFlags::RAY_TRACING_NO_NULL_CLOSEST_HIT_SHADERS),
    };
    Slot::ALL.into_iter().rfind(is_forbidden).map(Problem::Zero)
}

impl Problem<'_> {
    /// The shader still gets what it expects.
    pub fn is_harmless(&self) -> bool {
        matches!(
            self,
            Self::Payload {
                is_prefix: true,
                ..
            }
        )
    }
}
