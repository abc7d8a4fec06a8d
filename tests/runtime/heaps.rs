//! The alignment of descriptors in heaps. The test driver's is 32.

use crate::row::{Row, row};
use crate::storage::wide;

const HEAPS: &str = "OpCapability DescriptorHeapEXT; OpExtension \"SPV_EXT_descriptor_heap\"
                     OpCapability UntypedPointersKHR; OpExtension \"SPV_KHR_untyped_pointers\";";
const FEATURES: &str = "shaderUntypedPointers shaderTensorAccess";

/// `%place` points at element 1 of an array of `%Descriptor`.
fn element(heap: &str, stride: &str) -> String {
    format!(
        "%Untyped = OpTypeUntypedPointerKHR 0; %heap = OpUntypedVariableKHR %Untyped 0
         OpDecorate %heap BuiltIn {heap}; %Array = OpTypeRuntimeArray %Descriptor
         OpDecorateId %Array ArrayStrideIdEXT {stride}
         %place = OpUntypedAccessChainKHR %Untyped %Array %heap %u1;"
    )
}

pub fn rows() -> Vec<Row> {
    let heap = |number, code: String| {
        row(number, HEAPS.to_owned() + &code)
            .with(FEATURES)
            .on_heap()
    };
    let load = "%loaded = OpLoad %Descriptor %place";
    let image = "OpTypeImage %uint 2D 0 0 0 2 R32ui";
    let descriptors = [
        (11476, 11348, "OpTypeSampler", load),
        (11477, 11349, image, load),
        (
            11478,
            11384,
            "OpTypeBufferEXT 12",
            "%Buffer = OpTypeUntypedPointerKHR 12; %buffer = OpBufferPointerEXT %Buffer %place",
        ),
        (11479, 11350, "OpTypeAccelerationStructureKHR", load),
        (
            11480,
            11481,
            "OpTypeTensorARM %float %u1; OpCapability TensorsARM; OpExtension \"SPV_ARM_tensors\"",
            load,
        ),
    ];
    let mut rows = Vec::new();
    for (member, loaded, of, access) in descriptors {
        let name = if member == 11476 {
            "SamplerHeapEXT"
        } else {
            "ResourceHeapEXT"
        };
        rows.extend([
            heap(
                member,
                format!(
                    "%Descriptor = {of}; %Pair = OpTypeStruct %uint %Descriptor
                     OpMemberDecorate %Pair 0 Offset 0; OpMemberDecorate %Pair 1 Offset [[48/64]]"
                ),
            )
            .mentions("a multiple of 32"),
            heap(
                loaded,
                format!(
                    "%Descriptor = {of}; {} {access}",
                    element(name, "[[%u48/%u64]]")
                ),
            ),
        ]);
    }
    rows.extend([
        heap(
            11383,
            format!(
                "%Descriptor = {image}; {} %Texel = OpTypeUntypedPointerKHR 11
                 %at = OpConstantNull %ivec2
                 %texel = OpUntypedImageTexelPointerEXT %Texel %Descriptor %place %at %u0",
                element("ResourceHeapEXT", "[[%u48/%u64]]")
            ),
        ),
        wide(
            11475,
            format!(
                "{HEAPS} %Descriptor = OpTypeSampler
                 %size = OpConstantSizeOfEXT %ulong %Descriptor"
            ),
        )
        .with(FEATURES)
        .with("descriptorHeap"),
    ]);
    rows
}
