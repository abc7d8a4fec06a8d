//! Push constant blocks against the layout's ranges.

use raylint_harness::*;
use vk::ShaderStageFlags as Stages;

use crate::{laid_out, using};

const NO_RANGE: &str = "VkRayTracingPipelineCreateInfo*-layout-07987";
const OUTSIDE: &str = "VkRayTracingPipelineCreateInfo*-layout-10069";

/// Bytes 16 to 44.
const FRAME: &str =
    "layout(push_constant) uniform Frame { layout(offset = 16) float time; vec3 eye; } frame;";

fn create(t: &Test, expression: &str, ranges: &[(Stages, u32, u32)]) {
    let gpu = t.gpu();
    let ranges: Vec<_> = ranges
        .iter()
        .map(|&(stage_flags, offset, size)| vk::PushConstantRange {
            stage_flags,
            offset,
            size,
        })
        .collect();
    gpu.create(&laid_out(
        &gpu,
        using(&gpu, FRAME, expression),
        gpu.layout(&[], &ranges),
    ));
}

pub fn cases() -> Vec<Case> {
    vec![
        rule(NO_RANGE, |t| create(t, "frame.time", &[(t.pick(Stages::MISS_KHR, RAY_STAGES), 16, 28)]))
            .mentions(&["`frame`", "VK_SHADER_STAGE_MISS_BIT_KHR", "a range with VK_SHADER_STAGE_RAYGEN_BIT_KHR"]),
        rule(NO_RANGE, |t| create(t, t.pick("frame.time", "1"), &[])).named("only if used").mentions(&["ranges: none"]),
        rule(OUTSIDE, |t| create(t, "frame.eye.z", &[(RAY_STAGES, 16, t.pick(24, 28))]))
            .named("end")
            .mentions(&["`frame` at offset 16, size 28", "offset 16, size 24"]),
        rule(OUTSIDE, |t| create(t, "frame.time", &[(RAY_STAGES, t.pick(20, 16), 64)])).named("start"),
        rule(OUTSIDE, |t| create(t, "frame.time", &[(RAY_STAGES, 16, t.pick(4, 28))]))
            .named("a member that is not read")
            .mentions(&["the whole block has to"]),
        rule(OUTSIDE, |t| create(t, "frame.eye.z", &[(Stages::MISS_KHR, 0, 64), (Stages::RAYGEN_KHR, 0, t.pick(32, 44))]))
            .named("another stage's range does not help"),
        rule(OUTSIDE, |t| {
            let gpu = t.gpu();
            let block = "layout(constant_id = 0) const int count = 1; layout(push_constant) uniform Weights { float weights[count]; };";
            let stage = using(&gpu, block, "weights[0]").constant(0, t.pick(5i32, 4).to_ne_bytes());
            let range = vk::PushConstantRange { stage_flags: RAY_STAGES, offset: 0, size: 16 };
            gpu.create(&laid_out(&gpu, stage, gpu.layout(&[], &[range])));
        })
        .named("specialized"),
    ]
}
