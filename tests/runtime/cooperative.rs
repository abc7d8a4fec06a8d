//! Cooperative matrices and vectors, long vectors, and tensors.

use raylint_harness::System;
use raylint_harness::vk::ShaderStageFlags;

use crate::assembly::{block, descriptor};
use crate::row::{Row, row};
use crate::storage::wide;

const MATRIX_NV: &str = "VkPhysicalDeviceCooperativeMatrixFeaturesNV::cooperativeMatrix";
const VECTORS: &str = "cooperativeVector cooperativeVectorTraining vulkanMemoryModel";

/// `%member` is an array of floats in a buffer, and `%first` its first.
fn buffer() -> String {
    format!(
        "OpCapability VulkanMemoryModel; %Array = OpTypeRuntimeArray %float
         OpDecorate %Array ArrayStride 4; {}; %Element = OpTypePointer StorageBuffer %float
         %first = OpAccessChain %Element %member %u0;",
        block("StorageBuffer", "%Array")
    )
}

fn matrix(number: u32, shape: &str, stride: &str) -> Row {
    let code = format!(
        "OpCapability CooperativeMatrixKHR; OpExtension \"SPV_KHR_cooperative_matrix\"; {}
         %Matrix = OpTypeCooperativeMatrixKHR %float {shape} %u2
         %matrix = OpCooperativeMatrixLoadKHR %Matrix %first %u0 {stride}",
        buffer()
    );
    row(number, code)
        .spirv(6)
        .with("cooperativeMatrix vulkanMemoryModel")
}

fn matrix_nv(number: u32, stride: &str) -> Row {
    let code = format!(
        "OpCapability CooperativeMatrixNV; OpExtension \"SPV_NV_cooperative_matrix\"; {}
         %Matrix = OpTypeCooperativeMatrixNV %float %u3 %u16 %u16
         %matrix = OpCooperativeMatrixLoadNV %Matrix %first {stride} %false",
        buffer()
    );
    row(number, code).with(MATRIX_NV).with("vulkanMemoryModel")
}

fn matrices() -> Vec<Row> {
    let shape = "%u3 %u16 %u16";
    vec![
        matrix(8985, shape, "%u16")
            .lowered(|limits| limits.shading.matrix_stages = ShaderStageFlags::COMPUTE),
        matrix_nv(6322, "%u16")
            .with("cooperativeMatrix")
            .lowered(|limits| limits.shading.matrix_stages_nv = ShaderStageFlags::COMPUTE),
        matrix(10770, shape, "%u16").spirv_of(5, 6),
        matrix(10164, "[[%u2/%u3]] %u16 %u16", "%u16").unvalidated(),
        matrix(10167, "%u3 %u16 [[%u272/%u256]]", "%u16")
            .with("cooperativeMatrixFlexibleDimensions"),
        matrix(8986, shape, "[[%u18/%u20]]").mentions("72"),
        matrix_nv(6324, "[[%u18/%u20]]"),
        row(
            12354,
            "OpCapability CooperativeMatrixConversionQCOM
             OpExtension \"SPV_QCOM_cooperative_matrix_conversion\"
             OpCapability VulkanMemoryModel; %Whole = OpTypeArray %float %u64
             %Part = OpTypeArray %float %u8; %whole = OpConstantNull %Whole
             %part = OpExtractSubArrayQCOM %Part %whole [[%i4/%i8]]",
        )
        .spirv(6)
        .with("cooperativeMatrix cooperativeMatrixConversion vulkanMemoryModel"),
    ]
}

/// `%halves` and `%floats` are vectors of 16 components.
fn vector_code(body: &str) -> String {
    format!(
        "OpCapability CooperativeVectorNV; OpCapability CooperativeVectorTrainingNV
         OpExtension \"SPV_NV_cooperative_vector\"; {}; %Halves = OpTypeVectorIdEXT %half %u16
         %halves = OpConstantNull %Halves; %Floats = OpTypeVectorIdEXT %float %u16
         %floats = OpConstantNull %Floats; {body}",
        buffer()
    )
}

fn vectors() -> Vec<Row> {
    let vector = |number, body: &str| row(number, vector_code(body)).with(VECTORS);
    let load = |offset| format!("%loaded = OpCooperativeVectorLoadNV %Floats %member {offset}");
    let product = |offset, of, layout| {
        format!(
            "%product = OpCooperativeVectorMatrixMulNV %Halves %halves {of} \
             %member {offset} {of} %u16 %u16 {layout}"
        )
    };
    let biased = |offset| {
        format!(
            "%product = OpCooperativeVectorMatrixMulAddNV %Halves %halves %u0 \
             %member %u0 %u0 %member {offset} %u0 %u16 %u16 %u2 %false"
        )
    };
    let sum = |offset, vector| {
        format!("OpCooperativeVectorReduceSumAccumulateNV %member {offset} {vector}")
    };
    let outer = |offset, rest| {
        format!("OpCooperativeVectorOuterProductAccumulateNV %member {offset} {rest}")
    };
    let far = "; %far = OpConstant %ulong 64";
    // The driver lists its types through a command that the tests' loader for Windows cannot pass on.
    let listed = |number, code: &str| vector(number, code).only_on(System::Linux);
    vec![
        vector(10091, &load("%u0"))
            .lowered(|limits| limits.shading.vector_stages = ShaderStageFlags::COMPUTE),
        vector(10094, &load("%u0")).lowered(|limits| limits.shading.max_vector_components = 15),
        listed(
            10095,
            "%Other = OpTypeVectorIdEXT [[%double/%int]] %u8
             %other = OpCooperativeVectorLoadNV %Other %member %u0",
        )
        .mentions("double"),
        listed(10089, &product("%u0", "[[%u1/%u0]]", "%u2 %false"))
            .mentions("float16_t read as Float32NV"),
        listed(
            10089,
            &product("%u0", "%u1000491002", "%u2 [[%true/%false]]"),
        )
        .named("transposed"),
        listed(10089, &biased("%u0"))
            .lowered(|limits| limits.shading.vector_types = &[[0, 0, 0, 1, 0, 0]])
            .named("the bias"),
        listed(10089, &product("%u0", "%u1", "%u2 %false"))
            .setup(|t, setup| match t.wrong {
                true => setup,
                false => setup.limits(|limits| limits.shading.vector_types = &[]),
            })
            .named("or the driver lists nothing"),
        vector(
            10090,
            &product("%u0", "%u1000491002", "[[%u0/%u2]] %false %u32"),
        ),
        vector(10096, &product("%u0", "%u0", "%u1 %false [[%u40/%u48]]")),
        vector(10096, &product("%u0", "%u0", "[[%u0/%u2]] %false %u40"))
            .named("or an optimal layout"),
        vector(10097, &product("[[%u32/%u64]]", "%u0", "%u2 %false")),
        vector(10098, &biased("[[%u8/%u16]]")),
        vector(10099, &load("[[%u8/%u16]]")),
        vector(
            10099,
            "OpCooperativeVectorStoreNV %member [[%u8/%u16]] %floats",
        )
        .named("a store"),
        vector(10100, &sum("[[%u8/%u16]]", "%halves")),
        vector(10101, &outer("[[%u32/%u64]]", "%halves %halves %u3 %u0")),
        vector(10092, &sum("%u0", "%floats"))
            .lowered(|limits| limits.shading.accumulates_float32 = false),
        vector(
            10092,
            &sum(
                "%u0",
                "%whole; %Whole = OpTypeVectorIdEXT [[%int/%float]] %u8
                 %whole = OpConstantNull %Whole",
            ),
        )
        .unvalidated()
        .named("integers"),
        vector(10093, &outer("%u0", "%halves %halves %u3 %u0"))
            .lowered(|limits| limits.shading.accumulates_float16 = false),
        vector(10093, &outer("%u0", "%halves %halves [[%u2/%u3]] %u1"))
            .mentions("training-optimal")
            .named("the layout"),
        vector(
            10093,
            &outer("%u0", "[[%floats %floats/%halves %halves]] %u3 %u1"),
        )
        .named("the vectors"),
        wide(11808, vector_code(&(biased("%far") + far))).with(VECTORS),
        wide(11809, vector_code(&(load("%far") + far))).with(VECTORS),
        row(
            12296,
            "OpCapability LongVectorEXT; OpExtension \"SPV_EXT_long_vector\"
             %Long = OpTypeVectorIdEXT %float [[%u1025/%u1024]]; %none = OpConstantNull %Long
             %sum = OpFAdd %Long %none %none",
        )
        .with("longVector"),
    ]
}

fn tensors() -> Vec<Row> {
    let tensor = |number, operands, body: &str| {
        let code = format!(
            "OpCapability TensorsARM; OpExtension \"SPV_ARM_tensors\"
             %Shape = OpTypeArray %uint %u1; %shape = OpConstantComposite %Shape %u4
             %Tensor = OpTypeTensorARM %float {operands}; {} {body}",
            descriptor("%Tensor", 5)
        );
        row(number, code).with("shaderTensorAccess")
    };
    let read = "%Row = OpTypeArray %float %u4; %row = OpTensorReadARM %Row %loaded %shape";
    vec![
        tensor(9901, "%u1", "")
            .lowered(|limits| limits.shading.tensor_stages = ShaderStageFlags::COMPUTE),
        tensor(9902, "%u1 [[%shape/]]", ""),
        tensor(9907, "[[/%u1]]", ""),
        tensor(9903, "%u1", read).lowered(|limits| limits.shading.max_tensor_array_length = 3),
        tensor(9904, "%u1", read).lowered(|limits| limits.shading.max_tensor_access_size = 15),
    ]
}

pub fn rows() -> Vec<Row> {
    [matrices, vectors, tensors]
        .iter()
        .flat_map(|rows| rows())
        .collect()
}
