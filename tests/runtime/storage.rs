//! 8- and 16-bit storage, unsized uniform arrays, 64-bit lengths, and odd declarations.

use crate::assembly::block;
use crate::row::{Row, row};

const INDEXING_64: &str = "OpCapability Shader64BitIndexingCapability
                           OpExtension \"SPV_EXT_shader_64bit_indexing\";";
const UNTYPED: &str = "OpCapability UntypedPointersKHR; OpExtension \"SPV_KHR_untyped_pointers\";";

/// The same shader with and without the pipeline's flag for 64-bit indexing.
pub fn wide(number: u32, code: String) -> Row {
    row(number, code + ";" + INDEXING_64)
        .with("shader64BitIndexing")
        .pipeline(|t, pipeline| pipeline.flag2(t.pick(0, 1 << 43)))
        .mentions("VK_PIPELINE_CREATE_2_64_BIT_INDEXING_BIT_EXT")
}

fn narrow() -> Vec<Row> {
    let places = [
        (6328, 11161, "StorageBuffer", "storageBuffer#BitAccess"),
        (
            6328,
            11161,
            "ShaderRecordBufferKHR",
            "storageBuffer#BitAccess",
        ),
        (6329, 6332, "Uniform", "uniformAndStorageBuffer#BitAccess"),
        (6330, 6333, "PushConstant", "storagePushConstant#"),
    ];
    let mut rows = Vec::new();
    for (bytes, halves, class, features) in places {
        for (number, bits, of) in [(bytes, "8", "%uchar"), (halves, "16", "%half")] {
            let feature = features.replace('#', bits);
            let capability = feature[..1].to_uppercase() + &feature[1..];
            let code = format!(
                "OpCapability {capability}; {} %value = OpLoad {of} %member",
                block(class, of)
            );
            rows.push(
                row(number, code)
                    .needs(&feature)
                    .named(class)
                    .mentions("`data`"),
            );
        }
    }
    rows
}

pub fn rows() -> Vec<Row> {
    let array = "%Array = OpTypeRuntimeArray %vec4; OpDecorate %Array ArrayStride 16;";
    let length = format!(
        "{array} {} %length = OpArrayLength %ulong %block 0",
        block("StorageBuffer", "%Array")
    );
    let untyped = |of| {
        format!(
            "{UNTYPED} %Bytes = OpTypeVector %uchar 4; %Pair = OpTypeVector %ushort 2
             {} %Untyped = OpTypeUntypedPointerKHR 12
             %raw = OpUntypedAccessChainKHR %Untyped %Block %block %u0; %value = OpLoad {of} %raw",
            block("StorageBuffer", "%uint")
        )
    };
    let mut rows = vec![
        row(
            6328,
            "layout(shaderRecordEXT) buffer Record { uint first; uint8_t[2] flags; } record;
             void main() { uint kept = record.first; }",
        )
        .needs("storageBuffer8BitAccess")
        .named("a record's member that is not read")
        .mentions("case.glsl:2"),
        row(
            11161,
            "layout(buffer_reference) buffer Indices { uint16_t all[]; };
             layout(push_constant) uniform Push { Indices indices; };
             void main() { uint kept = indices.all[1]; }",
        )
        .needs("storageBuffer16BitAccess")
        .named("behind an address")
        .mentions("PhysicalStorageBuffer"),
        row(6328, untyped("[[%uchar/%Bytes]]"))
            .with("shaderUntypedPointers")
            .named("untyped"),
        row(11161, untyped("[[%ushort/%Pair]]"))
            .with("shaderUntypedPointers")
            .named("untyped"),
        row(
            11165,
            format!(
                "{UNTYPED} {} %Untyped = OpTypeUntypedPointerKHR 12
                 %raw = OpUntypedAccessChainKHR %Untyped %Block %block %u0
                 OpCopyMemorySized %raw %raw [[%u6/%u8]]",
                block("StorageBuffer", "%vec4")
            ),
        )
        .with("shaderUntypedPointers")
        .unvalidated()
        .mentions("storageBuffer16BitAccess"),
        row(11806, format!("{array} {}", block("Uniform", "%Array")))
            .needs("shaderUniformBufferUnsizedArray"),
        row(
            12455,
            "layout(push_constant) uniform Push { float values[ [[65/64]] ]; };
             void main() { float kept = values[0]; }",
        )
        .on_heap()
        .mentions("at most 256 (maxPushDataSize)"),
        wide(11807, length.clone()),
        row(
            11807,
            format!("{length}; {INDEXING_64} [[/OpExecutionMode %main Shader64BitIndexingEXT]]"),
        )
        .with("shader64BitIndexing")
        .named("or the mode"),
        row(
            9922,
            "[[OpCapability GraphARM/]]; OpExtension \"SPV_ARM_graph\"",
        )
        .with("dataGraph")
        .not_stacked("the test driver lacks a query that the Khronos layer makes"),
        row(9191, "[[OpCapability ShaderEnqueueAMDX/]]")
            .with("shaderEnqueue")
            .unvalidated(),
        row(
            10773,
            "OpExtension \"SPV_KHR_relaxed_extended_instruction\"
             OpExtension \"SPV_KHR_non_semantic_info\"
             %set = OpExtInstImport \"NonSemantic.Notes\"
             %first = OpExtInstWithForwardRefsKHR %void %set 1 %later
             %later = OpConstantNull %vec2",
        )
        .needs("shaderRelaxedExtendedInstruction"),
        row(
            12426,
            "OpCapability MultipleWaitQueuesQCOM; OpExtension \"SPV_QCOM_multiple_wait_queues\"
             OpBranch %head; %head = OpLabel; OpLoopMerge %end %head !0x10000000 [[3/2]]
             OpBranchConditional %false %head %end; %end = OpLabel",
        )
        .with("shaderMultipleWaitQueues"),
    ];
    rows.extend(narrow());
    rows
}
