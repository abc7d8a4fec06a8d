//! Ray queries inside ray tracing stages, micromaps, and hit objects.

use crate::assembly::descriptor;
use crate::row::{Row, row};

fn query(number: u32, flags: &str, ray: &str) -> Row {
    let code = format!(
        "layout(binding = 0) uniform accelerationStructureEXT scene;
         void main() {{
             rayQueryEXT query;
             rayQueryInitializeEXT(query, scene, {flags}, 0xff, {ray});
         }}"
    );
    row(number, code)
        .with("rayQuery")
        .mentions("OpRayQueryInitializeKHR")
        .mentions("case.glsl:4")
}

pub fn rows() -> Vec<Row> {
    let ray = "vec3(0), 0.0, vec3(1), 9.0";
    let scene = format!(
        "%Scene = OpTypeAccelerationStructureKHR; {} %zero = OpConstantNull %vec3;",
        descriptor("%Scene", 0)
    );
    let trace = format!(
        "{scene} %Payload = OpTypePointer RayPayloadKHR %uint
         %payload = OpVariable %Payload RayPayloadKHR
         OpTraceRayKHR %loaded %u1025 %u255 %u0 %u0 %u0 %zero %f0 %zero %f1 %payload;"
    );
    vec![
        query(6348, "0", "vec3(0), 0.0, vec3(1, [[1e39/1e38]], 1), 9.0"),
        query(6349, "0", "vec3(0), [[-1.0/0.0]], vec3(1), 9.0"),
        query(6350, "0", "vec3(0), [[9.5/9.0]], vec3(1), 9.0"),
        query(
            6351,
            "0",
            "vec3(uintBitsToFloat([[0x7fc00000u/0u]])), 0.0, vec3(1), 9.0",
        ),
        query(6889, "[[0x300/0x200]]", ray),
        query(6890, "[[0x30/0x20]]", ray),
        query(6891, "[[0x41/0x5]]", ray),
        query(11542, "[[0x400/0x4]]", ray),
        row(
            11542,
            trace
                + "[[/OpCapability RayTracingOpacityMicromapKHR
                            OpExtension \"SPV_EXT_opacity_micromap\"]]",
        )
        .setup(|_, setup| setup.extension("VK_EXT_opacity_micromap"))
        .pipeline(|_, pipeline| pipeline.library())
        .named("a trace"),
        row(
            11630,
            "OpCapability RayTracingOpacityMicromapExecutionModeKHR
                    OpExtension \"SPV_KHR_opacity_micromap\"
                    %on = OpSpecConstant[[True/False]] %bool; OpDecorate %on SpecId 0
                    OpExecutionModeId %main OpacityMicromapIdKHR %on",
        )
        .with("micromap pipelineOpacityMicromap")
        .pipeline(|_, pipeline| pipeline.flag2(1 << 37)),
        row(
            11888,
            "OpCapability ShaderInvocationReorderEXT
                    OpExtension \"SPV_EXT_shader_invocation_reorder\"; %Hit = OpTypeHitObjectEXT
                    %HitPointer = OpTypePointer Function %Hit
                    %hit = OpVariable %HitPointer Function; OpHitObjectRecordEmptyEXT %hit
                    OpHitObjectSetShaderBindingTableRecordIndexEXT %hit \
                    [[%u268435456/%u268435455]]",
        )
        .setup(|_, setup| setup.extension("VK_EXT_ray_tracing_invocation_reorder"))
        .mentions("at most 268435455"),
    ]
}
