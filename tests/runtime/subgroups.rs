//! Subgroup operations by stage and type.

use raylint_harness::{Limits, vk};

use crate::row::{Row, row};

fn only_elsewhere(limits: &mut Limits) {
    limits.subgroup.supported_stages =
        vk::ShaderStageFlags::COMPUTE | vk::ShaderStageFlags::MISS_KHR;
}

pub fn rows() -> Vec<Row> {
    let uniform_flow = "OpExtension \"SPV_KHR_subgroup_uniform_control_flow\"
                        OpExecutionMode %main SubgroupUniformControlFlowKHR;";
    let mut rows = vec![
        row(
            6343,
            "void main() { subgroupAdd(1.0); subgroupMax(gl_LaunchIDEXT.x); }",
        )
        .lowered(only_elsewhere)
        .mentions("VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_MISS_BIT_KHR"),
        row(6343, "OpControlBarrier %u3 %u3 %u72")
            .lowered(only_elsewhere)
            .named("a barrier"),
        row(6342, "void main() { subgroupQuadSwapHorizontal(1.0); }")
            .lowered(|limits| limits.subgroup.quad_operations_in_all_stages = vk::FALSE),
        row(6275, "void main() { subgroupAdd(u64vec2(1)); }").needs("shaderSubgroupExtendedTypes"),
        row(
            6275,
            "OpCapability GroupNonUniformVote; %one = OpConstant [[%half/%double]] 1
             %same = OpGroupNonUniformAllEqual %bool %u3 %one",
        )
        .named("the operand of a vote"),
        row(
            9566,
            "OpCapability GroupNonUniformRotateKHR; OpExtension \"SPV_KHR_subgroup_rotate\"
             %moved = OpGroupNonUniformRotateKHR %uint %u3 %u1 %u1 %u4",
        )
        .with("shaderSubgroupRotate")
        .needs("shaderSubgroupRotateClustered"),
        row(
            9566,
            "OpCapability GroupNonUniformRotateKHR; OpExtension \"SPV_KHR_subgroup_rotate\"
             %moved = OpGroupNonUniformRotateKHR %uint %u3 %u1 %u1 [[%u4/]]",
        )
        .with("shaderSubgroupRotate")
        .named("or no cluster"),
        row(6379, uniform_flow).needs("shaderSubgroupUniformControlFlow"),
        row(6379, uniform_flow)
            .with("shaderSubgroupUniformControlFlow")
            .lowered(only_elsewhere)
            .named("the stage"),
        row(
            6379,
            format!(
                "[[{uniform_flow}/]] %Data = OpTypePointer CallableDataKHR %uint
                 %data = OpVariable %Data CallableDataKHR; OpExecuteCallableKHR %u0 %data"
            ),
        )
        .with("shaderSubgroupUniformControlFlow")
        .pipeline(|_, pipeline| pipeline.library())
        .named("a call")
        .mentions("OpExecuteCallableKHR"),
    ];
    for (number, capability, name) in [
        (6276, "Quad", "QuadBroadcast"),
        (6277, "Ballot", "Broadcast"),
    ] {
        let code = |index| {
            format!(
                "OpCapability GroupNonUniform{capability}; %sum = OpIAdd %uint %u1 %u1
                 %read = OpGroupNonUniform{name} %uint %u3 %u7 {index}"
            )
        };
        rows.extend([
            row(number, code("%sum")).needs("subgroupBroadcastDynamicId"),
            row(number, code("[[%sum/%u2]]")).named("or a constant"),
            row(number, code("[[%sum/%u2]]"))
                .spirv(4)
                .with("subgroupBroadcastDynamicId")
                .unvalidated()
                .named("SPIR-V 1.4"),
        ]);
    }
    rows
}
