//! What selects a record, and which of the record's shaders it then runs.

use raylint_spirv::{CallableCall, Data, Shader, Trace};
use spirv::RayFlags;

use super::groups::Slot;
use super::{Geometry, GeometryKind, InstanceClass, names};
use crate::model::PipelineFlags;

/// The operands that decide which records are selected; `None` for one that is not constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Selector {
    /// The trace command itself, which runs ray generation.
    Launch,
    Ray(Ray),
    Call(Option<u32>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ray {
    flags: Option<RayFlags>,
    /// Whatever its other flags are.
    skips_closest_hit: bool,
    pub cull_mask: Option<u32>,
    pub offset: Option<u32>,
    pub stride: Option<u32>,
    pub miss_index: Option<u32>,
    /// It goes on to a closest hit or a miss shader. A trace into a hit object does not.
    pub executes: bool,
}

/// One instruction that traces or calls.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub shader: &'a Shader,
    pub data: &'a Data,
    pub selector: Selector,
    /// Every invocation of the shader gets here.
    pub is_certain: bool,
}

impl<'a> Site<'a> {
    /// Those that control can get to.
    pub fn all_of(shader: &'a Shader) -> impl Iterator<Item = Self> {
        let trace = move |trace: &'a Trace| {
            let ray = &trace.ray;
            let has_no_length = (ray.t_min.zip(ray.t_max)).is_some_and(|(from, to)| to <= from);
            Self {
                shader,
                data: &trace.payload,
                selector: Selector::Ray(Ray {
                    flags: ray.flags.map(RayFlags::from_bits_retain),
                    skips_closest_hit: ray.flags_set & raylint_spirv::Ray::SKIP_CLOSEST_HIT != 0,
                    cull_mask: if has_no_length {
                        Some(0)
                    } else {
                        ray.cull_mask
                    },
                    offset: ray.record_offset,
                    stride: ray.record_stride,
                    miss_index: ray.miss_index,
                    executes: trace.instruction.executes(),
                }),
                // Running a hit object's shader may run nothing.
                is_certain: trace.is_certain && trace.instruction.traverses(),
            }
        };
        let call = move |call: &'a CallableCall| Self {
            shader,
            data: &call.data,
            selector: Selector::Call(call.record),
            is_certain: call.is_certain,
        };
        let traces = shader.rays.traces.iter().filter(|trace| trace.is_live);
        let calls = shader.rays.calls.iter().filter(|call| call.is_live);
        traces.map(trace).chain(calls.map(call))
    }

    pub fn noun(&self) -> &'static str {
        match self.selector {
            Selector::Call(_) => "call",
            _ => "ray",
        }
    }

    pub fn origin(&self) -> String {
        names::shader(self.shader, self.data.line.as_ref())
    }
}

/// A constant operand, for people.
pub fn operand(value: Option<u32>) -> String {
    value.map_or("not constant".to_owned(), |value| value.to_string())
}

/// What is asked of a record.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Needs {
    /// What was hit, for a hit record.
    pub geometry: Option<GeometryKind>,
    /// By [`Slot`], the shaders that surely run if the group has them.
    slots: [bool; 4],
}

impl Needs {
    pub const GENERAL: Self = Self {
        geometry: None,
        slots: [true, false, false, false],
    };

    /// The ray's flags are not constant, so it may need any of the record's shaders or none.
    pub const UNSURE: Self = Self {
        geometry: None,
        slots: [false; 4],
    };

    pub fn has(self, slot: Slot) -> bool {
        self.slots[slot as usize]
    }
}

/// What comes of a ray that meets a geometry.
pub enum Encounter {
    /// The ray passes through.
    Culled,
    /// It may hit, and no record is known to be needed.
    NoShader,
    Needs(Needs),
}

impl Ray {
    /// `None` if that is decided at run time.
    pub fn sees(&self, class: &InstanceClass) -> Option<bool> {
        match self.cull_mask {
            Some(mask) => Some(mask & u32::from(class.mask) != 0),
            None => (class.mask == u8::MAX).then_some(true),
        }
    }

    pub fn meet(
        &self,
        pipeline: PipelineFlags,
        class: &InstanceClass,
        geometry: &Geometry,
    ) -> Encounter {
        let (skipped_by_ray, skipped_by_pipeline) = match geometry.kind {
            GeometryKind::Triangles => (
                RayFlags::SKIP_TRIANGLES_KHR,
                PipelineFlags::RAY_TRACING_SKIP_TRIANGLES,
            ),
            GeometryKind::Boxes => (
                RayFlags::SKIP_AAB_BS_KHR,
                PipelineFlags::RAY_TRACING_SKIP_AABBS,
            ),
            GeometryKind::Ignored => return Encounter::NoShader,
        };
        if pipeline.has(skipped_by_pipeline) {
            return Encounter::Culled;
        }
        let shades = self.executes && !self.skips_closest_hit;
        let Some(flags) = self.flags else {
            return match geometry.kind {
                GeometryKind::Triangles if !shades => Encounter::NoShader,
                _ => Encounter::Needs(Needs::UNSURE),
            };
        };
        let is_opaque = match () {
            () if flags.contains(RayFlags::OPAQUE_KHR) => Some(true),
            () if geometry.has_micromap => None,
            () if flags.contains(RayFlags::NO_OPAQUE_KHR) => Some(false),
            () => class.forced_opacity.or(Some(geometry.is_opaque)),
        };
        let culls = RayFlags::CULL_OPAQUE_KHR | RayFlags::CULL_NO_OPAQUE_KHR;
        let culled_by = match is_opaque {
            Some(true) => RayFlags::CULL_OPAQUE_KHR,
            Some(false) => RayFlags::CULL_NO_OPAQUE_KHR,
            None if flags.intersects(culls) => return Encounter::NoShader,
            None => RayFlags::empty(),
        };
        if flags.intersects(skipped_by_ray | culled_by) {
            return Encounter::Culled;
        }
        let slots = [
            false,
            shades,
            is_opaque == Some(false),
            geometry.kind == GeometryKind::Boxes,
        ];
        match slots.contains(&true) {
            true => Encounter::Needs(Needs {
                geometry: Some(geometry.kind),
                slots,
            }),
            false => Encounter::NoShader,
        }
    }
}
