//! What an entry point exchanges with other ray tracing stages.

use std::sync::Arc;

use crate::{DataType, SourceLine};

/// Unless a field says otherwise, only variables that the entry point's call tree reads, writes or
/// sends are listed.
#[derive(Debug, Default)]
pub struct RayInterface {
    /// The incoming payload; in a callable shader, the incoming callable data.
    pub incoming: Option<Data>,
    /// It has such a variable, whether it touches it or not.
    pub declares_incoming: bool,
    /// Outgoing payloads and callable data.
    pub outgoing: Vec<Outgoing>,
    /// The hit attributes that an intersection shader writes, or another shader reads.
    pub attributes: Vec<Data>,
    /// Variables in the `HitObjectAttribute` storage classes.
    pub hit_object_attributes: Vec<Data>,
    /// Payloads, incoming or outgoing, that it declares and does not touch.
    pub idle_payloads: Vec<Data>,
    /// Hit attributes that it declares and that are not among `attributes`.
    pub idle_attributes: Vec<Data>,
    pub shader_record: Option<ShaderRecord>,
    pub traces: Vec<Trace>,
    pub calls: Vec<CallableCall>,
    pub reports: Vec<IntersectionReport>,
    /// It may send something that is not listed, by an instruction that is newer than the reader.
    pub is_incomplete: bool,
    /// A type was past [`crate::limits::FLAT_PARTS`], so its [`Data::of`] is `None`.
    pub is_over_limit: bool,
}

/// A variable at one place of use.
#[derive(Clone, Debug, Default)]
pub struct Data {
    /// Empty if the module has no name for it.
    pub name: Arc<str>,
    /// `None` if the type is not plain data of a known size.
    pub of: Option<Arc<DataType>>,
    pub line: Option<SourceLine>,
}

/// The data after the handle in its binding table record, as far as the entry point reads it.
#[derive(Clone, Debug)]
pub struct ShaderRecord {
    /// The variable's name, else its block's, else empty.
    pub name: Arc<str>,
    /// Where the last member that it reads ends. Of an array, only the first element counts.
    pub bytes_read: u64,
    pub line: Option<SourceLine>,
}

/// The two ways in which one shader hands data to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Payload,
    Callable,
}

#[derive(Debug)]
pub struct Outgoing {
    pub channel: Channel,
    pub data: Data,
    pub is_written: bool,
    /// Some trace or call sends it, or might.
    pub is_sent: bool,
}

/// An instruction that sends a payload.
#[derive(Debug)]
pub struct Trace {
    pub instruction: TraceInstruction,
    pub payload: Data,
    /// False if constants, specialized or not, keep control from getting here.
    pub is_live: bool,
    /// Every invocation of the shader gets here.
    pub is_certain: bool,
    pub ray: Ray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TraceInstruction {
    pub name: &'static str,
    pub family: TraceFamily,
    pub has_motion: bool,
}

impl TraceInstruction {
    /// It sends a ray through the scene, which may run any-hit and intersection shaders.
    pub fn traverses(self) -> bool {
        self.name.contains("Trace")
    }

    /// It runs a closest hit or a miss shader. Tracing into a hit object does not.
    pub fn executes(self) -> bool {
        matches!(self.family, TraceFamily::TraceRay | TraceFamily::TraceNv)
            || self.name.contains("Execute")
    }
}

/// Trace instructions that share their rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFamily {
    /// `OpTraceRayKHR` and `OpTraceRayMotionNV`.
    TraceRay,
    /// `OpTraceNV` and `OpTraceMotionNV`, which name their payload by location.
    TraceNv,
    HitObjectNv,
    HitObjectExt,
}

/// The operands of a trace that are constant after specialization.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ray {
    pub flags: Option<u32>,
    /// The flags that are set even if others are decided at run time.
    pub flags_set: u32,
    /// Only the bits that count are kept: 8 of the mask, 4 of the offset and of the stride, and 16
    /// of the miss index.
    pub cull_mask: Option<u32>,
    pub record_offset: Option<u32>,
    pub record_stride: Option<u32>,
    pub miss_index: Option<u32>,
    pub origin: [Option<f32>; 3],
    pub t_min: Option<f32>,
    pub direction: [Option<f32>; 3],
    pub t_max: Option<f32>,
    pub time: Option<f32>,
}

impl Ray {
    pub const OPAQUE: u32 = 0x1;
    pub const SKIP_CLOSEST_HIT: u32 = 0x8;
    pub const CULL_NO_OPAQUE: u32 = 0x80;
}

/// `OpExecuteCallableKHR` or `OpExecuteCallableNV`.
#[derive(Debug)]
pub struct CallableCall {
    pub data: Data,
    /// The index into the callable records, if it is constant.
    pub record: Option<u32>,
    pub is_live: bool,
    /// Every invocation of the shader gets here.
    pub is_certain: bool,
}

/// An `OpReportIntersectionKHR` that control can get to.
#[derive(Debug)]
pub struct IntersectionReport {
    pub hit_kind: Option<u32>,
    pub line: Option<SourceLine>,
}
