//! What the reader finds out about a module and about one of its entry points.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::ScalarKind;

/// A SPIR-V execution model. The KHR and NV ray tracing models share their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExecutionModel(pub u32);

impl ExecutionModel {
    pub const RAY_GENERATION: Self = Self(5313);
    pub const INTERSECTION: Self = Self(5314);
    pub const ANY_HIT: Self = Self(5315);
    pub const CLOSEST_HIT: Self = Self(5316);
    pub const MISS: Self = Self(5317);
    pub const CALLABLE: Self = Self(5318);

    pub fn is_ray_tracing(self) -> bool {
        (Self::RAY_GENERATION.0..=Self::CALLABLE.0).contains(&self.0)
    }

    /// The model of a single ray tracing `VkShaderStageFlagBits` value.
    pub fn of_stage(stage: u32) -> Option<Self> {
        match stage {
            0x100 => Some(Self::RAY_GENERATION),
            0x200 => Some(Self::ANY_HIT),
            0x400 => Some(Self::CLOSEST_HIT),
            0x800 => Some(Self::MISS),
            0x1000 => Some(Self::INTERSECTION),
            0x2000 => Some(Self::CALLABLE),
            _ => None,
        }
    }

    /// The `VkShaderStageFlagBits` value of a ray tracing model; else 0.
    pub fn stage(self) -> u32 {
        let mut stages = (8..14).map(|bit| 1 << bit);
        stages
            .find(|&stage| Self::of_stage(stage) == Some(self))
            .unwrap_or(0)
    }
}

/// The stage in plain words, such as "closest hit".
impl fmt::Display for ExecutionModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            0 => "vertex",
            1 => "tessellation control",
            2 => "tessellation evaluation",
            3 => "geometry",
            4 => "fragment",
            5 => "compute",
            6 => "kernel",
            5267 | 5364 => "task",
            5268 | 5365 => "mesh",
            5313 => "ray generation",
            5314 => "intersection",
            5315 => "any-hit",
            5316 => "closest hit",
            5317 => "miss",
            5318 => "callable",
            other => return write!(f, "execution model {other}"),
        })
    }
}

/// One `OpEntryPoint`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryPoint {
    pub name: Arc<str>,
    pub model: ExecutionModel,
}

/// A line of shader source, from `OpLine` or the non-semantic debug information.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceLine {
    pub file: Arc<str>,
    pub line: u32,
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// What a module declares for all of its entry points.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// The SPIR-V version, as major and minor.
    pub version: (u8, u8),
    /// The operands of `OpCapability`, sorted, each once. Implied capabilities are not added.
    pub capabilities: Vec<u32>,
    /// The operands of `OpExtension`, sorted, each once.
    pub extensions: Vec<Box<str>>,
    /// Sorted by id. Several constants may share one id.
    pub spec_constants: Vec<SpecConstant>,
}

impl Declarations {
    /// The constants that a `VkSpecializationMapEntry` with this `constantID` sets.
    pub fn spec_constants_with_id(&self, id: u32) -> &[SpecConstant] {
        let start = self.spec_constants.partition_point(|c| c.id < id);
        let rest = &self.spec_constants[start..];
        &rest[..rest.partition_point(|c| c.id == id)]
    }
}

/// A constant decorated with `SpecId`.
#[derive(Clone, Debug)]
pub struct SpecConstant {
    pub id: u32,
    /// In bytes; 4 for a boolean.
    pub size: u32,
    pub is_bool: bool,
    pub kind: ScalarKind,
    /// Empty if the module has no name for it.
    pub name: Arc<str>,
}

/// A variable with a set and a binding that the entry point statically uses.
#[derive(Clone, Debug)]
pub struct Resource {
    /// The variable's name, else its block's, else empty.
    pub name: Arc<str>,
    pub set: u32,
    pub binding: u32,
    pub kind: ResourceKind,
    pub count: Count,
    /// The variable, or every member of its block, is decorated `NonWritable`.
    pub non_writable: bool,
    /// For a buffer, where its last member ends. A runtime array counts as empty.
    pub block_size: Option<u64>,
    /// The entry point applies `OpArrayLength` or `OpUntypedArrayLengthKHR` to it.
    pub uses_array_length: bool,
    /// Where the entry point uses it.
    pub line: Option<SourceLine>,
}

/// The type of a resource variable, without the array around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceKind {
    /// `OpTypeSampler`.
    Sampler,
    /// `OpTypeImage`; texel buffers and input attachments too.
    Image(Image),
    /// `OpTypeSampledImage`, a combined image and sampler.
    SampledImage(Image),
    /// A `Block` in the `Uniform` storage class.
    UniformBuffer,
    /// The `StorageBuffer` storage class, or a `BufferBlock` in `Uniform`.
    StorageBuffer,
    /// KHR and NV share one SPIR-V type, so either descriptor type fits it.
    AccelerationStructure,
    /// `OpTypeTensorARM`.
    Tensor,
    /// Something the reader doesn't know. Draw no conclusion from it.
    Unknown,
}

/// The operands of `OpTypeImage` that decide the descriptor type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    /// The `Dim` operand.
    pub dim: u32,
    /// The `Sampled` operand: 1 for sampling, 2 for storage.
    pub sampled: u32,
}

impl Image {
    pub const DIM_BUFFER: u32 = 5;
    pub const DIM_SUBPASS_DATA: u32 = 6;
}

/// How many descriptors a resource variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// Not an array.
    Single,
    /// The length after specialization, at least 1; the product for an array of arrays.
    Array(u64),
    /// `OpTypeRuntimeArray`.
    Runtime,
    /// An array whose length is invalid or could not be worked out.
    Unknown,
}

/// A push constant block that the entry point statically uses.
#[derive(Clone, Debug)]
pub struct PushConstants {
    /// The variable's name, else its block's, else empty.
    pub name: Arc<str>,
    /// From the lowest member offset to the end of the last member, if that is known.
    pub bytes: Option<Range<u64>>,
    /// The same over the members that the entry point accesses.
    pub used_bytes: Option<Range<u64>>,
    /// Where the entry point uses it.
    pub line: Option<SourceLine>,
}

/// A way in which specialization makes the module invalid.
#[derive(Clone, Debug)]
pub struct SpecializationFault {
    /// A clause such as "the array `lights` gets length 0".
    pub what: String,
    /// The ids of the specialization constants that lead to it.
    pub constant_ids: Vec<u32>,
}
