//! Atomics, memory scopes and clocks.

use crate::assembly::{block, descriptor};
use crate::row::{Row, row};

/// An operation on `%member`: the end of its features' names, and its code.
fn float_operations(of: &str, bits: u32) -> [(&'static str, String); 3] {
    let atomic =
        |name| format!("%one = OpConstant {of} 1; %old = OpAtomic{name} {of} %member %u1 %u0 %one");
    let add = if bits == 16 {
        "; OpExtension \"SPV_EXT_shader_atomic_float16_add\""
    } else {
        ""
    };
    [
        ("Atomics", atomic("Exchange")),
        (
            "AtomicAdd",
            format!(
                "OpCapability AtomicFloat{bits}AddEXT
                 OpExtension \"SPV_EXT_shader_atomic_float_add\"{add}; {}",
                atomic("FAddEXT")
            ),
        ),
        (
            "AtomicMinMax",
            format!(
                "OpCapability AtomicFloat{bits}MinMaxEXT
                 OpExtension \"SPV_EXT_shader_atomic_float_min_max\"; {}",
                atomic("FMinEXT")
            ),
        ),
    ]
}

fn texel(of: &str, format: &str) -> String {
    format!(
        "%Image = OpTypeImage {of} 2D 0 0 0 2 {format}; {}; %Texel = OpTypePointer Image {of}
         %place = OpConstantNull %ivec2
         %member = OpImageTexelPointer %Texel %variable %place %u0;",
        descriptor("%Image", 3)
    )
}

fn floats() -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, of, bits) in [
        (6337, "%half", 16),
        (6338, "%float", 32),
        (6339, "%double", 64),
    ] {
        let narrow = if bits == 16 {
            "OpCapability StorageBuffer16BitAccess;"
        } else {
            ""
        };
        let other = if bits == 32 { 64 } else { 32 };
        for (operation, code) in float_operations(of, bits) {
            // The capability is met, and so is 06284.
            let others = format!(
                "storageBuffer16BitAccess shaderSharedFloat{bits}{operation} \
                 shaderBufferFloat{other}Atomics"
            );
            let feature = format!("shaderBufferFloat{bits}{operation}");
            rows.push(
                row(number, block("StorageBuffer", of) + narrow + &code)
                    .with(&others)
                    .needs(&feature)
                    .named(&feature),
            );
        }
    }
    for (operation, code) in float_operations("%float", 32) {
        let feature = format!("shaderImageFloat32{operation}");
        let other = if operation == "Atomics" {
            "AtomicAdd"
        } else {
            "Atomics"
        };
        let on_image = texel("%float", "R32f") + &code;
        rows.extend([
            row(6338, &on_image)
                .with(&format!("shaderImageFloat32{other}"))
                .needs(&feature)
                .named(&feature),
            row(6286, &on_image).needs(&feature).named(operation),
            row(6284, block("StorageBuffer", "%float") + &code)
                .needs(&format!("shaderBufferFloat32{operation}"))
                .named(operation),
        ]);
    }
    rows
}

pub fn rows() -> Vec<Row> {
    let add64 = "OpCapability Int64Atomics; %one = OpConstant %ulong 1
                 %old = OpAtomicIAdd %ulong %member %u1 %u0 %one";
    let counter = block("StorageBuffer", "%uint");
    let vulkan_model = "OpCapability VulkanMemoryModel;";
    let mut rows = vec![
        row(6278, block("StorageBuffer", "%ulong") + add64)
            .with("shaderSharedInt64Atomics")
            .needs("shaderBufferInt64Atomics")
            .mentions("(case.rgen:7)")
            .mentions("OpAtomicIAdd, with the type uint64_t, in StorageBuffer storage"),
        row(6278, block("StorageBuffer", "%ulong") + add64)
            .needs("shaderBufferInt64Atomics")
            .named("in place of the capability's finding"),
        row(
            6278,
            block("StorageBuffer", "%ulong")
                + "OpCapability Int64Atomics; %one = OpConstant %ulong 1
                   OpAtomicStore %member %u1 %u0 %one",
        )
        .needs("shaderBufferInt64Atomics")
        .named("a store"),
        row(
            6288,
            texel("%ulong", "R64ui")
                + "OpCapability Int64ImageEXT; OpExtension \"SPV_EXT_shader_image_int64\";"
                + add64,
        )
        .with("shaderBufferInt64Atomics")
        .needs("shaderImageInt64Atomics"),
        row(
            9581,
            format!(
                "OpCapability AtomicFloat16VectorNV
                 OpExtension \"SPV_NV_shader_atomic_fp16_vector\"
                 OpCapability StorageBuffer16BitAccess; %Pair = OpTypeVector %half 2; {}
                 %one = OpConstant %half 1; %ones = OpConstantComposite %Pair %one %one
                 %old = OpAtomicExchange %Pair %member %u1 %u0 %ones",
                block("StorageBuffer", "%Pair")
            ),
        )
        .with("storageBuffer16BitAccess")
        .needs("shaderFloat16VectorAtomics"),
        row(
            6265,
            "layout(binding = 1) buffer Data { uint count; };
             void main() { atomicAdd(count, 1); }",
        )
        .with("vulkanMemoryModel")
        .needs("vulkanMemoryModelDeviceScope")
        .mentions("case.glsl:2"),
        row(
            6265,
            counter.clone()
                + vulkan_model
                + "OpCapability VulkanMemoryModelDeviceScope
                   OpStore %member %u0 Aligned|MakePointerAvailable|NonPrivatePointer 4 %u1",
        )
        .with("vulkanMemoryModel")
        .needs("vulkanMemoryModelDeviceScope")
        .named("a store"),
        row(6265, "OpMemoryBarrier [[%u1/%u3]] %u72")
            .with("vulkanMemoryModel")
            .named("a barrier"),
        row(
            6266,
            counter + vulkan_model + "%old = OpAtomicIAdd %uint %member %u5 %u0 %u1",
        )
        .needs("vulkanMemoryModel"),
        row(6267, "void main() { clock2x32ARB(); }")
            .with("shaderDeviceClock")
            .needs("shaderSubgroupClock"),
        row(6268, "void main() { clockRealtime2x32EXT(); }")
            .with("shaderSubgroupClock")
            .needs("shaderDeviceClock"),
        row(6268, "void main() { clockRealtime2x32EXT(); }")
            .needs("shaderDeviceClock")
            .named("in place of the extension's finding"),
    ];
    rows.extend(floats());
    rows
}
