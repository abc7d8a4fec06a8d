use raylint_harness::{Case, Gpu, Kind, Ran, Sandbox, Setup, System, Test, rule, scenario, vk};
use serde_json::{Value, json};

const PORTABILITY: &str = "RAYLINT-portability";

fn depth(limit: impl Into<Value>) -> Value {
    json!({ "properties": { "VkPhysicalDeviceRayTracingPipelinePropertiesKHR": { "maxRayRecursionDepth": limit.into() } } })
}

fn single(capability: Value) -> Value {
    json!({ "capabilities": { "device": capability }, "profiles": { "VP_TEST_gpu": { "capabilities": ["device"] } } })
}

fn gpu_against(t: &Test, profile: &Value, change: impl FnOnce(Setup) -> Setup) -> Gpu {
    let sandbox = Sandbox::new();
    let file = sandbox.write("profile.json", profile.to_string());
    t.gpu_with(|setup| change(setup).setting("profiles", file.to_str().unwrap()))
}

fn create_with_depth(gpu: &Gpu, depth: u32) {
    gpu.create(&gpu.pipeline().change(|pipeline| pipeline.depth = depth));
}

pub fn cases() -> Vec<Case> {
    let portability = |name, body: fn(&Test)| rule(PORTABILITY, body).warning().named(name);
    vec![
        portability("the guaranteed depth", |t| {
            let gpu = t.gpu_with(|setup| setup.setting("profiles", "minimum"));
            create_with_depth(&gpu, t.pick(2, 1));
        })
        .mentions(&["minimum", Sandbox::ERROR, "pCreateInfos[0].maxPipelineRayRecursionDepth"]),
        portability("a limit of a file", |t| {
            create_with_depth(&gpu_against(t, &single(depth(4)), |setup| setup), t.pick(5, 4));
        })
        .mentions(&["VP_TEST_gpu", Sandbox::ERROR]),
        portability("a feature is judged only if it is stated", |t| {
            let stated = t.pick(json!({ "rayTraversalPrimitiveCulling": false }), json!({}));
            let profile = single(json!({ "features": { "VkPhysicalDeviceRayTracingPipelineFeaturesKHR": stated } }));
            let gpu = gpu_against(t, &profile, |setup| setup.feature("rayTraversalPrimitiveCulling"));
            gpu.create(&gpu.pipeline().flag(vk::PipelineCreateFlags::RAY_TRACING_SKIP_AABBS_KHR));
        })
        .mentions(&["03596", "rayTraversalPrimitiveCulling"]),
        portability("a capability of a shader", |t| {
            let profile = single(json!({ "features": { "VkPhysicalDeviceFeatures": { "shaderFloat64": !t.wrong } } }));
            let gpu = gpu_against(t, &profile, |setup| setup.feature("shaderFloat64"));
            let body = "layout(location = 0) rayPayloadInEXT vec3 colour;
                void main() { colour.x = float(double(colour.y) * 3.0lf); }";
            gpu.create(&gpu.pipeline_of([gpu.stock(Kind::RayGen), gpu.glsl(Kind::Miss, body)]));
        })
        .mentions(&["Float64", "pStages[1]"]),
        portability("flags by name", |t| {
            let mut operations = vec!["VK_SUBGROUP_FEATURE_BASIC_BIT", "VK_SUBGROUP_FEATURE_FUTURE_BIT"];
            operations.extend(t.pick(None, Some("VK_SUBGROUP_FEATURE_VOTE_BIT")));
            let properties = json!({ "VkPhysicalDeviceVulkan11Properties": { "subgroupSupportedOperations": operations } });
            let gpu = gpu_against(t, &single(json!({ "properties": properties })), |setup| setup);
            let source = "#version 460\n#extension GL_EXT_ray_tracing : require\n#extension GL_KHR_shader_subgroup_vote : require
                layout(location = 0) rayPayloadInEXT vec3 colour;
                void main() { colour.x = float(subgroupAny(colour.y > 0)); }";
            let miss = gpu.stage(Kind::Miss, &raylint_harness::shaders::glsl(Kind::Miss, source));
            gpu.create(&gpu.pipeline_of([gpu.stock(Kind::RayGen), miss]));
        })
        .mentions(&["GroupNonUniformVote"]),
        portability("VK_SHADER_STAGE_ALL beside other stages means nothing", |t| {
            let stages = t.pick(json!(["VK_SHADER_STAGE_COMPUTE_BIT", "VK_SHADER_STAGE_ALL"]), json!(["VK_SHADER_STAGE_ALL"]));
            let properties = json!({ "VkPhysicalDeviceVulkan13Properties": { "requiredSubgroupSizeStages": stages } });
            let gpu = gpu_against(t, &single(json!({ "properties": properties })), |setup| setup.feature("subgroupSizeControl"));
            let size = vk::PipelineShaderStageRequiredSubgroupSizeCreateInfo::default().required_subgroup_size(32);
            gpu.create(&gpu.pipeline_of([gpu.stock(Kind::RayGen), gpu.stock(Kind::Miss).with(size)]));
        })
        .mentions(&["02755", "requiredSubgroupSizeStages"]),
        portability("a dump without the extension cannot run the pipeline", |t| {
            let listed = t.pick("VK_KHR_ray_query", "VK_KHR_ray_tracing_pipeline");
            let properties = json!({ "VkPhysicalDeviceProperties": { "deviceName": "GPU" } });
            let profile = single(json!({ "extensions": { listed: 1 }, "properties": properties }));
            create_with_depth(&gpu_against(t, &profile, |setup| setup), 1);
        })
        .mentions(&["cannot run the pipeline", "VK_KHR_ray_tracing_pipeline", "VP_TEST_gpu"]),
        portability("the best of what a profile requires, the worst of its alternatives", |t| {
            let profile = json!({
                "capabilities": { "two": depth(2), "four": depth(4), "eight": depth(8), "nine": depth(9) },
                "profiles": { "VP_TEST_gpu": { "capabilities": [["eight", "four"], "two"], "optionals": ["nine"] } },
            });
            create_with_depth(&gpu_against(t, &profile, |setup| setup), t.pick(5, 4));
        }),
        scenario("each profile of a file is judged, with those it builds on", |t| {
            let profile = json!({
                "capabilities": { "two": depth(2), "four": depth("4"), "silent": {} },
                "profiles": {
                    "VP_TEST_old": { "capabilities": ["two"], "profiles": ["VP_TEST_old", "VP_TEST_elsewhere"] },
                    "VP_TEST_new": { "capabilities": ["four"], "profiles": ["VP_TEST_old"] },
                    "VP_TEST_heir": { "capabilities": [], "profiles": ["VP_TEST_old"] },
                    "VP_TEST_open": { "capabilities": [["two", "silent"]] },
                },
            });
            create_with_depth(&gpu_against(t, &profile, |setup| setup), 3);
            let found = t.findings.take();
            for (name, judged) in [("old", true), ("heir", true), ("new", false), ("open", false)] {
                let named = found.iter().any(|finding| finding.text.contains(&format!("VP_TEST_{name}")));
                assert_eq!(named, judged, "{name}: {found:#?}");
            }
        }),
        scenario("what is wrong on this device is an error, and no portability warning too", |t| {
            create_with_depth(&t.gpu_with(|setup| setup.setting("profiles", "minimum")), 32);
            t.findings.expect(&[Sandbox::ERROR]);
        }),
        scenario("a profile that cannot be used gets one warning, and the others still count", |t| {
            let sandbox = Sandbox::new();
            let misnamed = json!({ "capabilities": { "device": {} }, "profiles": { "VP": { "capabilities": ["devise"] } } });
            for (content, cause) in [
                ("{\n\"profiles\": ,".into(), "line 2"),
                ("[]".into(), "not a Vulkan Profiles file"),
                (misnamed.to_string(), "\"device\""),
                (single(depth(-1)).to_string(), "maxRayRecursionDepth is -1"),
            ] {
                let list = format!("\"{}\",minimum", sandbox.write("bad.json", content).display());
                create_with_depth(&t.gpu_with(|setup| setup.setting("profiles", &list)), 2);
                t.findings.expect(&["RAYLINT-invalid-setting", PORTABILITY])[0].assert_mentions(&["bad.json", cause]);
            }
        }),
        scenario("what vulkaninfo writes is read as it is", |_| {
            let sandbox = Sandbox::new();
            Ran::of(&mut sandbox.command("vulkaninfo", &["--json", "-o", "gpu.json"])).exits(0);
            let steps = "lavapipe profiles=gpu.json deep";
            assert_eq!(Ran::of(&mut sandbox.under_layer(steps)).stdout, "result 0\n");
            let lowered = sandbox.read("gpu.json").replace("RayRecursionDepth\": 31", "RayRecursionDepth\": 1");
            sandbox.write("gpu.json", lowered);
            Ran::of(&mut sandbox.under_layer(steps)).says(&[PORTABILITY, "VP_VULKANINFO_"]);
        })
        .only_on(System::Linux),
    ]
}
