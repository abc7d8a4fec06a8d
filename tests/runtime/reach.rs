//! What counts as a use, how often it is reported, and where else the rules run.

use raylint_harness::*;

use crate::assembly::{assemble, descriptor};
use crate::row::{glsl, id, layout, row};

const COUNTER: &str = "layout(binding = 1) buffer Data { uint64_t count; };
                       void add() { atomicAdd(count, 1ul); }
                       void main() { add(); atomicMax(count, 2ul); }";

const PROFILE: &str = r#"{
    "profiles": { "VP_OLD": { "capabilities": ["device"] } },
    "capabilities": { "device": {
        "features": { "VkPhysicalDeviceVulkan12Features": { "shaderBufferInt64Atomics": false } }
    } }
}"#;

const INVALID: &str = "VkShaderModuleCreateInfo-pCode-08737";

fn counting(setup: Setup) -> Setup {
    setup
        .feature("shaderInt64")
        .feature("shaderSharedInt64Atomics")
}

/// The closest hit stages are all of one module.
fn with_hits(gpu: &Gpu, code: &str, count: usize) -> Pipeline {
    let hit = gpu.stage(Kind::ClosestHit, &glsl(Kind::ClosestHit, code));
    let stages = [gpu.glsl(Kind::RayGen, "void main() {}")]
        .into_iter()
        .chain(vec![hit; count]);
    gpu.pipeline_of(stages).layout(layout(gpu, code))
}

/// Only "clocked" reads the clock.
const TWO_ENTRY_POINTS: &str = r#"
    OpCapability RayTracingKHR
    OpCapability ShaderClockKHR
    OpExtension "SPV_KHR_ray_tracing"
    OpExtension "SPV_KHR_shader_clock"
    OpMemoryModel Logical GLSL450
    OpEntryPoint RayGenerationKHR %plain "plain"
    OpEntryPoint RayGenerationKHR %clocked "clocked"
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %uvec2 = OpTypeVector %uint 2
    %device = OpConstant %uint 1
    %plain = OpFunction %void None %function
    %1 = OpLabel
    OpReturn
    OpFunctionEnd
    %clocked = OpFunction %void None %function
    %2 = OpLabel
    %3 = OpFunctionCall %void %helper
    OpReturn
    OpFunctionEnd
    %helper = OpFunction %void None %function
    %4 = OpLabel
    %time = OpReadClockKHR %uvec2 %device
    OpReturn
    OpFunctionEnd"#;

fn once() -> Vec<Case> {
    vec![
        rule(id(6278), |t| {
            let gpu = t
                .gpu_with(|setup| counting(setup).feature_if(!t.wrong, "shaderBufferInt64Atomics"));
            gpu.create(&with_hits(&gpu, COUNTER, 3));
        })
        .named("once for many lines and stages")
        .mentions(&["pStages[1]", "closest hit shader", "case.glsl:3"]),
        scenario("each call reports it again", |t| {
            let gpu = t.gpu_with(counting);
            let pipeline = with_hits(&gpu, COUNTER, 2);
            for _ in 0..2 {
                gpu.create(&pipeline);
                t.findings.expect(&[id(6278)]);
            }
        }),
        scenario("independent mistakes are all reported", |t| {
            let gpu = t.gpu_with(|setup| counting(setup).feature("vulkanMemoryModel"));
            gpu.create(&with_hits(&gpu, COUNTER, 1));
            t.findings.expect(&[id(6278), id(6265)]);
        }),
        scenario("each image write that is too short is reported", |t| {
            let gpu = t.gpu();
            let image = descriptor("%Image", 3);
            let code = format!(
                "%Image = OpTypeImage %float 2D 0 0 0 2 Rgba8; {image} %at = OpConstantNull %ivec2
                 OpImageWrite %loaded %at %f1; OpImageWrite %loaded %at %f2
                 OpLine %file 8 0; OpImageWrite %loaded %at %f3"
            );
            let pipeline = gpu.pipeline_of([gpu.stage(Kind::RayGen, &assemble(5, &code))]);
            gpu.create(&pipeline.layout(layout(&gpu, &code)));
            let found = t.findings.expect(&[id(7112); 2]);
            found[1].assert_mentions(&["case.rgen:8"]);
        }),
        scenario("a capability that no use explains is still reported", |t| {
            let gpu = t.gpu();
            gpu.create(&with_hits(&gpu, COUNTER, 1));
            let found = t
                .findings
                .expect(&["VkShaderModuleCreateInfo-pCode-08740", id(6278)]);
            found[0].assert_mentions(&["OpCapability Int64\n"]);
        }),
        rule(id(6278), |t| {
            let muted = t.pick("08739", "08740");
            let gpu = t.gpu_with(|setup| {
                setup
                    .feature("shaderInt64")
                    .setting("message_id_filter", muted)
            });
            gpu.create(&with_hits(&gpu, COUNTER, 1));
        })
        .named("a filter on the capability's id mutes what takes its place")
        .mentions(&["VUID-VkShaderModuleCreateInfo-pCode-08740"]),
        scenario("what the validator refuses is reported by it alone", |t| {
            let gpu = t.gpu_with(|setup| setup.feature("subgroupBroadcastDynamicId"));
            let code = "OpCapability GroupNonUniformBallot; %sum = OpIAdd %uint %u1 %u1
                        %read = OpGroupNonUniformBroadcast %uint %u3 %u7 %sum";
            gpu.create(&gpu.pipeline_of([gpu.stage(Kind::RayGen, &assemble(4, code))]));
            t.findings.expect(&[INVALID]);
        }),
    ]
}

fn reached() -> Vec<Case> {
    vec![
        rule(id(6268), |t| {
            let gpu = t.gpu_with(|setup| setup.feature("shaderSubgroupClock"));
            let stage = gpu.stage(Kind::RayGen, &shaders::assemble(TWO_ENTRY_POINTS));
            gpu.create(&gpu.pipeline_of([stage.entry(t.pick("clocked", "plain"))]));
        })
        .named("only in the entry point that calls it"),
        row(
            6349,
            "layout(binding = 0) uniform accelerationStructureEXT scene;
                   layout(constant_id = 0) const bool BEHIND = [[true/false]];
                   void look(float from) {
                 rayQueryEXT query;
                 rayQueryInitializeEXT(query, scene, 0, 0xff, vec3(0), from, vec3(1), 9.0);
             }
                   void main() { if (BEHIND) look(-1.0); }",
        )
        .with("rayQuery")
        .named("only where control gets")
        .case(),
        row(6343, "void main() { subgroupAdd(1.0); }")
            .setup(|t, setup| {
                let unset = vk::ShaderStageFlags::from_raw(u32::MAX);
                let stages = t.pick(vk::ShaderStageFlags::COMPUTE, unset);
                setup.limits(|limits| limits.subgroup.supported_stages = stages)
            })
            .named("or the driver leaves the property unset")
            .case(),
    ]
}

fn elsewhere() -> Vec<Case> {
    vec![scenario("a profile's device is held to them", |t| {
        let sandbox = Sandbox::new();
        let profile = sandbox.write("old.json", PROFILE);
        let gpu = t.gpu_with(|setup| {
            counting(setup)
                .feature("shaderBufferInt64Atomics")
                .setting("profiles", profile.to_str().unwrap())
        });
        gpu.create(&with_hits(&gpu, COUNTER, 1));
        let found = t.findings.expect(&["RAYLINT-portability"]);
        found[0].assert_mentions(&[
            "VP_OLD",
            id(6278),
            "shaderBufferInt64Atomics",
            "case.glsl:3",
        ]);
    })]
}

pub fn cases() -> Vec<Case> {
    [once, reached, elsewhere]
        .iter()
        .flat_map(|cases| cases())
        .collect()
}
