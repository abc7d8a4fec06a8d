//! `raylint check --profile`.

use raylint_harness::{Case, Kind, Ran, Sandbox, scenario};
use serde_json::{Value, json};

use crate::folder::*;
use crate::sources::*;

const PORTABILITY: &str = "warning[RAYLINT-portability]";

fn write_profile(folder: &Folder, capability: Value) {
    let profiles = json!({ "VP_TEST_gpu": { "api-version": "1.3.0", "capabilities": ["device"] } });
    let file = json!({ "capabilities": { "device": capability }, "profiles": profiles });
    folder.write("gpus/gpu.json", file.to_string());
}

/// The shader is silent without a profile and on the able device, and warned of on the other.
fn judge(source: Source, capability: impl Fn(bool) -> Value, says: &[&str]) {
    let folder = Folder::with(&[("s/one.spv", source)]);
    let check = "check s --deny warnings --profile gpus/gpu.json";
    folder.run("check s --deny warnings").exits(0);
    write_profile(&folder, capability(true));
    folder.run(check).exits(0);
    write_profile(&folder, capability(false));
    folder
        .run(check)
        .exits(1)
        .says_times(PORTABILITY, 1)
        .says(&["VP_TEST_gpu", "one.spv"])
        .says(says);
}

fn using(extension: &str, global: &str, statement: &str) -> Source {
    let start = shader(Kind::Miss).global(&format!("#extension {extension} : require\n{global}"));
    start.receives("vec4").then(statement)
}

fn either<T>(is_able: bool, able: T, unable: T) -> T {
    if is_able { able } else { unable }
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("profile: a feature", |_| {
            judge(
                miss("vec4").then("v0.x = float(double(v0.y) * 3.0lf);"),
                |able| json!({ "features": { "VkPhysicalDeviceFeatures": { "shaderFloat64": able } } }),
                &["shaderFloat64"],
            );
        }),
        scenario("profile: a feature that only the operation tells", |_| {
            let global = "#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
                layout(binding = 1) buffer Counts { uint64_t hits; };";
            judge(
                using(
                    "GL_EXT_shader_atomic_int64",
                    global,
                    "atomicAdd(hits, 1ul);",
                ),
                |able| {
                    let features = json!({ "shaderBufferInt64Atomics": able, "shaderSharedInt64Atomics": true });
                    json!({ "features": { "VkPhysicalDeviceShaderAtomicInt64FeaturesKHR": features } })
                },
                &["06278", "shaderBufferInt64Atomics"],
            );
        }),
        scenario(
            "profile: the stages of subgroup operations, in either structure",
            |_| {
                for (structure, member) in [
                    ("VkPhysicalDeviceSubgroupProperties", "supportedStages"),
                    (
                        "VkPhysicalDeviceVulkan11Properties",
                        "subgroupSupportedStages",
                    ),
                ] {
                    judge(
                        using(
                            "GL_KHR_shader_subgroup_vote",
                            "",
                            "v0.x = float(subgroupAny(v0.y > 0));",
                        ),
                        |able| {
                            let stage = either(
                                able,
                                "VK_SHADER_STAGE_MISS_BIT_KHR",
                                "VK_SHADER_STAGE_COMPUTE_BIT",
                            );
                            json!({ "properties": { structure: { member: [stage, "VK_SHADER_STAGE_ALL"] } } })
                        },
                        &["subgroupSupportedStages"],
                    );
                }
            },
        ),
        scenario("profile: a negative limit", |_| {
            let sampling = miss("vec4").global("layout(binding = 1) uniform sampler2D sky;");
            judge(
                sampling.then("v0 = textureLodOffset(sky, v0.xy, 0, ivec2(-8, 0));"),
                |able| {
                    let limits = json!({ "minTexelOffset": either(able, -8, -7) });
                    json!({ "properties": { "VkPhysicalDeviceProperties": { "limits": limits } } })
                },
                &["at least -7 (minTexelOffset)"],
            );
        }),
        scenario(
            "profile: push constants and hit attributes against their limits",
            |_| {
                judge(
                    miss("vec4")
                        .global("layout(push_constant) uniform Big { vec4 all[9]; };")
                        .then("v0 = all[8];"),
                    |able| json!({ "properties": { "VkPhysicalDeviceProperties": { "limits": { "maxPushConstantsSize": either(able, 144, 128) } } } }),
                    &["144 bytes", "at most 128"],
                );
                judge(
                    shader(Kind::Intersection).attribute("mat3"),
                    |able| json!({ "properties": { "VkPhysicalDeviceRayTracingPipelinePropertiesKHR": { "maxRayHitAttributeSize": either(able, 36, 32) } } }),
                    &["maxRayHitAttributeSize"],
                );
            },
        ),
        scenario(
            "profile: the depth that is stated, or else the depth that is needed",
            |_| {
                let folder = Folder::of_two();
                let check = |flags: &str| {
                    folder.run(&format!(
                        "check build/reflect build/common --profile minimum {flags}"
                    ))
                };
                check("--deny warnings").exits(0);
                check("--deny warnings --depth 1 --attribute-size 32").exits(0);
                check("--depth 2")
                    .exits(0)
                    .says_times(PORTABILITY, 1)
                    .says(&["--> --depth", "03589"]);
                check("--attribute-size 36")
                    .says_times(PORTABILITY, 1)
                    .says(&["03605"]);
                folder.add(
                    "build/reflect/wall.rchit.spv",
                    &closest_hit(PATH).traces(PATH),
                );
                check("")
                    .says_times(PORTABILITY, 1)
                    .says(&["--> maxRayRecursionDepth", "wall.rchit"]);
                check("--depth 1")
                    .says_times(PORTABILITY, 0)
                    .says(&["warning[RAYLINT-recursion-depth]"]);
                check("--profile gone.json")
                    .exits(2)
                    .says(&["--profile: cannot use the profile gone.json"]);
            },
        ),
        scenario(
            "profile: the key, for one pipeline or all, with a path that starts at the file",
            |_| {
                let folder = Folder::of_two();
                folder.add(
                    "build/common/sky.rmiss.spv",
                    &miss(PATH).then("v0.t = float(double(v0.t) * 3.0lf);"),
                );
                write_profile(
                    &folder,
                    json!({ "features": { "VkPhysicalDeviceFeatures": { "shaderFloat64": false } } }),
                );
                let check =
                    || Ran::of(folder.command(&["check"]).current_dir(folder.path("build")));
                folder.describe(r"profiles = ['minimum', 'gpus\gpu.json']");
                check().says_times(PORTABILITY, 1).says(&["2 shaders  ok"]);
                folder.write(
                    "raylint.toml",
                    format!("profiles = 'gpus/gpu.json'\n{TWO_PIPELINES}"),
                );
                check()
                    .says_times(PORTABILITY, 1)
                    .says(&["reflections, camera"]);
            },
        ),
        scenario(
            "profile: a dump lacks what it does not list, and another profile does not",
            |_| {
                let query = using(
                    "GL_EXT_ray_query",
                    "rayQueryEXT query;",
                    "v0.x = float(rayQueryProceedEXT(query));",
                );
                let dump = |extensions: Value| json!({ "extensions": extensions, "properties": { "VkPhysicalDeviceProperties": { "deviceName": "GPU" } } });
                let pipelines = || json!({ "VK_KHR_ray_tracing_pipeline": 1 });
                let both = || json!({ "VK_KHR_ray_tracing_pipeline": 1, "VK_KHR_ray_query": 1 });
                let folder = Folder::with(&[("s/one.spv", query)]);
                for (capability, says) in [
                    (dump(both()), None),
                    (json!({ "extensions": { "VK_KHR_swapchain": 1 } }), None),
                    (dump(pipelines()), Some("rayQuery")),
                    (
                        dump(json!({ "VK_KHR_ray_query": 1 })),
                        Some("cannot run the pipeline"),
                    ),
                    (
                        json!({ "features": { "VkPhysicalDeviceRayTracingPipelineFeaturesKHR": { "rayTracingPipeline": false } } }),
                        Some("cannot run the pipeline"),
                    ),
                ] {
                    write_profile(&folder, capability);
                    folder
                        .run("check s --profile gpus/gpu.json")
                        .says_times(PORTABILITY, usize::from(says.is_some()))
                        .says(says.as_slice());
                }
            },
        ),
        scenario(
            "profile: what vulkaninfo writes of a device with ray tracing, and of one without",
            |_| {
                let folder = Folder::of_two();
                let dump =
                    || Sandbox::command(&folder, "vulkaninfo", &["--json", "-o", "gpu.json"]);
                Ran::of(&mut dump()).exits(0);
                folder
                    .run("check --profile gpu.json --deny warnings")
                    .exits(0);
                Ran::of(dump().env(
                    "VK_DRIVER_FILES",
                    raylint_harness::Driver::SwiftShader.manifest(),
                ))
                .exits(0);
                folder
                    .run("check --profile gpu.json")
                    .says_times(PORTABILITY, 1)
                    .says(&[
                        "cannot run the pipeline",
                        "VK_KHR_ray_tracing_pipeline",
                        "reflections, camera",
                    ]);
            },
        )
        .only_on(raylint_harness::System::Linux),
    ]
}
