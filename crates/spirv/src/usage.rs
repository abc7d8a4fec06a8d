//! What an entry point does that a device may not allow.

use std::fmt;
use std::sync::Arc;

use spirv::StorageClass;

use crate::{Ray, Scalar, SourceLine, grammar};

/// One use of an instruction, a variable, a type or an execution mode. Of equal ones, the first
/// stands for all.
#[derive(Clone, Debug)]
pub struct Usage {
    pub kind: UsageKind,
    pub subject: Subject,
    /// The position of the instruction. Uses of several kinds may share it.
    pub word: u32,
    /// The type that is worked on, or its component.
    pub scalar: Option<Scalar>,
    pub storage: Option<StorageClass>,
    /// A number that is constant after specialization.
    pub value: Option<i64>,
    pub line: Option<SourceLine>,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Opcode(u32),
    Described(Arc<str>),
    Product(VectorProduct),
}

/// A matrix times a cooperative vector. The numbers are values of `VkComponentTypeKHR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VectorProduct {
    pub input: Scalar,
    pub input_interpretation: u32,
    pub matrix_interpretation: u32,
    pub bias_interpretation: Option<u32>,
    pub result: Scalar,
    pub is_transposed: bool,
}

impl Usage {
    pub fn product(&self) -> Option<VectorProduct> {
        match self.subject {
            Subject::Product(product) => Some(product),
            _ => None,
        }
    }
}

/// An `OpRayQueryInitializeKHR` that control can get to.
#[derive(Debug)]
pub struct RayQuery {
    pub ray: Ray,
    pub line: Option<SourceLine>,
}

/// The text after a kind says what its [`Usage::value`] is.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $measure:literal)?,)*) => {
        /// The rule tables name these.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum UsageKind { $($(#[$doc])* $kind,)* }

        impl UsageKind {
            fn measure(self) -> &'static str {
                match self { $(Self::$kind => concat!($($measure)?),)* }
            }
        }
    };
}

kinds! {
    IntegerAtomic,
    /// A load, a store or an exchange.
    FloatAtomic,
    FloatAtomicAdd,
    FloatAtomicMinMax,
    VectorAtomic,
    DeviceScope,
    QueueFamilyScope,
    /// Of a barrier or an atomic.
    SubgroupScope,
    SubgroupClock,
    DeviceClock,

    SubgroupOperation,
    QuadOperation,
    ClusteredRotation,
    /// The invocation to read from is no constant.
    DynamicBroadcast,
    DynamicQuadBroadcast,
    DynamicBroadcastBeforeSpirv15,
    DynamicQuadBroadcastBeforeSpirv15,
    UniformControlFlowMode,
    /// May regroup the invocations. Noted only in a module with the mode above.
    Repack,

    /// An object holds an 8- or 16-bit number.
    NarrowObject,
    /// A load or a store of such a scalar or vector.
    NarrowAccess = "a size in bytes of",
    SizedCopy = "a size in bytes of",
    UnsizedUniformBlock,
    PushConstantBlock = "a size in bytes of",

    SignedZeroInfNanPreserve,
    DenormPreserve,
    DenormFlushToZero,
    RoundingModeRte,
    RoundingModeRtz,
    /// Two widths have different modes.
    MixedDenormModes,
    MixedDenormModes16And64,
    MixedRoundingModes,
    MixedRoundingModes16And64,
    /// Fast math flags that lack one of `NSZ`, `NotInf` and `NotNaN`.
    StrictMathDefault,
    StrictMathInstruction,
    FusedMultiplyAdd,
    /// On integers of other than 32 bits.
    BitInstruction,

    TexelOffset = "the offset",
    GatherOffset = "the offset",
    /// The image operand `Offset`, on something other than a gather.
    VariableTexelOffset,
    WritableImageWithoutFormat,
    ReadableImageWithoutFormat,
    /// A write with fewer components than the image's format.
    ShortTexel,

    MisshapenWeightImage,
    UndecoratedWeightImage,
    MisshapenMatchImage,
    UndecoratedMatchImage,
    MisshapenWindowImage,
    UndecoratedWindowImage,
    MatchWidth = "a block width of",
    MatchHeight = "a block height of",
    WindowWidth = "a block width of",
    WindowHeight = "a block height of",
    BoxHeight = "a box height, rounded up, of",
    FlatBox,

    /// The ray flag `ForceOpacityMicromap2StateKHR`, in a module without its capability.
    UndeclaredMicromapFlag = "the ray flags",
    MicromapMode,
    RecordIndex = "the index",

    Matrix,
    MatrixNv,
    MatrixBeforeSpirv16,
    WorkgroupMatrix,
    MatrixSide = "a side of",
    MisalignedMatrixStride = "a stride in bytes of",
    MisalignedMatrixStrideNv = "a stride in bytes of",
    MisalignedSubArray = "the start index",
    CooperativeVector,
    CooperativeVectorType,
    VectorProduct,
    CooperativeVectorLength = "a length of",
    LongVectorLength = "a length of",
    /// A matrix of 8-bit floats in rows or columns.
    PlainFloat8Matrix,
    PlainMatrixStride = "a stride of",
    MatrixOffset = "the matrix offset",
    BiasOffset = "the bias offset",
    VectorOffset = "the offset",
    SumOffset = "the offset",
    OuterProductOffset = "the offset",
    /// The scalar is that of the sum.
    Sum,
    UnsupportedSum,
    /// The scalar is that of the matrix.
    OuterProduct,
    UnsupportedOuterProduct,

    Tensor,
    ShapedTensor,
    UnrankedTensor,
    TensorAccessLength = "an array length of",
    TensorAccessSize = "a size in bytes of",

    Indexing64Mode,
    /// These four have 64 bits.
    WideArrayLength,
    WideSizeOf,
    WideMatrixOffset,
    WideVectorOffset,

    /// A descriptor in a structure.
    SamplerMember = "the offset",
    ImageMember = "the offset",
    BufferMember = "the offset",
    AccelerationStructureMember = "the offset",
    TensorMember = "the offset",
    /// A descriptor at a constant place in its heap.
    HeapSampler = "the heap offset",
    HeapImage = "the heap offset",
    HeapTexel = "the heap offset",
    HeapBuffer = "the heap offset",
    HeapAccelerationStructure = "the heap offset",
    HeapTensor = "the heap offset",

    ForwardReferences,
    WaitQueues = "a queue count of",
    GraphCapability,
    /// Noted only in a module whose entry points all trace rays.
    EnqueueCapability,
}

impl fmt::Display for VectorProduct {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = |number| match spirv::ComponentType::from_u32(number) {
            Some(known) => format!("{known:?}"),
            None => number.to_string(),
        };
        let (input, matrix) = (
            name(self.input_interpretation),
            name(self.matrix_interpretation),
        );
        let transposed = if self.is_transposed {
            "transposed "
        } else {
            ""
        };
        write!(
            f,
            "{} read as {input}, times a {transposed}matrix of {matrix}",
            self.input
        )?;
        if let Some(bias) = self.bias_interpretation {
            write!(f, ", plus a bias of {}", name(bias))?;
        }
        write!(f, ", giving {}", self.result)
    }
}

/// Such as "OpAtomicIAdd, with the type uint64_t, in StorageBuffer storage".
impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.subject {
            Subject::Opcode(opcode) => f.write_str(&grammar::name(*opcode))?,
            Subject::Described(text) => f.write_str(text)?,
            Subject::Product(product) => product.fmt(f)?,
        }
        if let Some(scalar) = self.scalar {
            write!(f, ", with the type {scalar}")?;
        }
        if let Some(class) = self.storage {
            write!(f, ", in {class:?} storage")?;
        }
        match self.value {
            Some(value) => write!(f, ", with {} {value}", self.kind.measure()),
            None => Ok(()),
        }
    }
}
