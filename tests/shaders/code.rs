//! A module's entry points, form, capabilities, extensions and validity.

use raylint_harness::*;

use crate::{assembled, laid_out, using};

const NO_ENTRY_POINT: &str = "VkPipelineShaderStageCreateInfo-pName-00707";
const DAMAGED: &str = "VkShaderModuleCreateInfo-pCode-08736";
const INVALID: &str = "VkShaderModuleCreateInfo-pCode-08737";
const NOT_SPIRV: &str = "VkShaderModuleCreateInfo-pCode-07912";
const NOT_ENABLED: &str = "VkShaderModuleCreateInfo-pCode-08740";

fn empty_shader(t: &Test, kind: Kind) -> Vec<u32> {
    shaders::ray_glsl(t.dialect, kind, "void main() {}")
}

fn create(gpu: &Gpu, code: &[u32]) {
    gpu.create(&gpu.pipeline_of([gpu.stage(Kind::RayGen, code)]));
}

/// Chained to the stage, with this `codeSize`.
fn create_chained(gpu: &Gpu, code: Vec<u32>, size: usize) {
    let info = vk::ShaderModuleCreateInfo {
        code_size: size,
        p_code: keep(code).as_ptr(),
        ..Default::default()
    };
    gpu.create(
        &gpu.pipeline_of([Stage::new(Kind::RayGen.stage(), vk::ShaderModule::null()).with(info)]),
    );
}

fn glsl_text() -> Vec<u32> {
    let words = b"#version 460\nvoid main() {}\n".chunks_exact(4);
    words
        .map(|word| u32::from_ne_bytes(word.try_into().unwrap()))
        .collect()
}

/// Cut inside the last function's label.
fn truncated(mut code: Vec<u32>) -> Vec<u32> {
    code.truncate(code.len() - 3);
    code
}

fn entry_points() -> Vec<Case> {
    vec![
        rule(NO_ENTRY_POINT, |t| {
            let gpu = t.gpu();
            gpu.create(
                &gpu.pipeline()
                    .change(|p| p.stages[1].name = t.pick(c"Main", c"main").into()),
            );
        })
        .named("name")
        .mentions(&[
            "pStages[1].pName",
            "\"Main\" (miss)",
            "\"main\" (miss)",
            "Set pName to \"main\"",
        ]),
        rule(NO_ENTRY_POINT, |t| {
            create(&t.gpu(), &empty_shader(t, t.pick(Kind::Miss, Kind::RayGen)))
        })
        .named("model")
        .mentions(&["compiled for the miss stage"]),
        rule(NO_ENTRY_POINT, |t| {
            create(
                &t.gpu(),
                &empty_shader(t, t.pick(Kind::Compute, Kind::RayGen)),
            )
        })
        .named("no ray tracing in the module")
        .mentions(&["\"main\" (compute)"]),
    ]
}

fn form() -> Vec<Case> {
    let mut cases = Vec::new();
    for check_shaders in ["true", "false"] {
        let sized = |id, wrong: fn(usize) -> usize| {
            rule(id, move |t| {
                let code = empty_shader(t, Kind::RayGen);
                let size = 4 * code.len();
                create_chained(
                    &t.gpu_with(|s| s.setting("check_shaders", check_shaders)),
                    code,
                    t.pick(wrong(size), size),
                );
            })
            .named(&format!("check_shaders={check_shaders}"))
            .mentions(&["pNext<VkShaderModuleCreateInfo>"])
        };
        cases.push(sized("VkShaderModuleCreateInfo-codeSize-01085", |_| 0));
        cases.push(sized("VkShaderModuleCreateInfo-codeSize-08735", |size| {
            size - 2
        }));
    }
    for spirv_val in ["true", "false"] {
        let case = rule(DAMAGED, move |t| {
            let gpu = t.gpu_with(|s| s.setting("spirv_val", spirv_val));
            let code = empty_shader(t, Kind::RayGen);
            let stage = gpu.stage(Kind::RayGen, &t.pick(truncated(code.clone()), code));
            let pipeline = gpu.pipeline_of([stage.clone(), stage]);
            gpu.call(&[pipeline.clone(), pipeline]).run();
        });
        cases.push(
            case.named(&format!("once in a call, spirv_val={spirv_val}"))
                .mentions(&["pCreateInfos[0].pStages[0].module", "at word"]),
        );
    }
    cases.extend([
        rule("VkShaderModuleCreateInfo-codeSize-01085", |t| {
            create(&t.gpu(), &t.pick(Vec::new(), empty_shader(t, Kind::RayGen)))
        })
        .named("module"),
        rule(NOT_SPIRV, |t| {
            create(
                &t.gpu(),
                &t.pick(glsl_text(), empty_shader(t, Kind::RayGen)),
            )
        })
        .named("text")
        .mentions(&["shader source"]),
        rule(NOT_SPIRV, |t| {
            let words = empty_shader(t, Kind::RayGen).into_iter();
            create(
                &t.gpu(),
                &words
                    .map(|word| t.pick(word.swap_bytes(), word))
                    .collect::<Vec<_>>(),
            );
        })
        .named("byte order")
        .mentions(&["Swap the bytes"]),
        rule("RAYLINT-module-skipped", |t| {
            create(
                &t.gpu_with(|s| s.extension("VK_NV_glsl_shader")),
                &t.pick(glsl_text(), empty_shader(t, Kind::RayGen)),
            );
        })
        .named("GLSL")
        .info(),
        rule("RAYLINT-limit-exceeded", |t| {
            const NO_OPERATION: u32 = 1 << 16;
            let mut code = empty_shader(t, Kind::RayGen);
            let end = code.split_off(code.len() - 2);
            code.resize(
                code.len() + t.pick(raylint_spirv::limits::MODULE_BYTES / 4, 1),
                NO_OPERATION,
            );
            create(&t.gpu(), &[code, end].concat());
        })
        .named("module size")
        .info(),
        scenario(
            "a damaged module is reported in each call that uses it, and not before",
            |t| {
                let gpu = t.gpu();
                let stage = gpu.stage(Kind::RayGen, &truncated(empty_shader(t, Kind::RayGen)));
                gpu.create(&gpu.pipeline());
                t.findings.expect(&[]);
                for _ in 0..2 {
                    gpu.create(&gpu.pipeline_of([stage.clone()]));
                    t.findings.expect(&[DAMAGED]);
                }
            },
        ),
    ]);
    cases
}

fn declarations() -> Vec<Case> {
    let declaring = |t: &Test, preamble: &str| assembled(t.dialect, preamble, "", "", "");
    vec![
        rule("VkShaderModuleCreateInfo-pCode-08738", move |t| {
            const FIRST_CAPABILITY: usize = 6;
            const MATRIX: u32 = 0;
            let mut code = declaring(t, "");
            code[FIRST_CAPABILITY] = t.pick(MATRIX, code[FIRST_CAPABILITY]);
            create(&t.gpu(), &code);
        })
        .mentions(&["Matrix"]),
        rule("VkShaderModuleCreateInfo-pCode-08739", move |t| {
            create(
                &t.gpu(),
                &declaring(t, t.pick("OpCapability Kernel", "OpCapability Shader")),
            )
        })
        .mentions(&["OpCapability Kernel"]),
        rule("VkShaderModuleCreateInfo-pCode-08739", move |t| {
            let gpu = t.gpu_with(|s| s.extension("VK_EXT_of_a_later_year"));
            create(&gpu, &declaring(t, t.pick("OpCapability !54321", "")));
        })
        .named("only info on a device newer than the tables")
        .info(),
        rule(NOT_ENABLED, |t| {
            let gpu = t.gpu_with(|s| s.feature_if(!t.wrong, "shaderFloat64"));
            gpu.create(&gpu.pipeline_of([using(&gpu, "double precise_value;", "precise_value")]));
        })
        .named("feature")
        .mentions(&["OpCapability Float64", "shaderFloat64"]),
        rule(NOT_ENABLED, move |t| {
            let operations = t.pick(
                vk::SubgroupFeatureFlags::BASIC,
                vk::SubgroupFeatureFlags::BASIC | vk::SubgroupFeatureFlags::VOTE,
            );
            let gpu = t
                .gpu_with(|s| s.limits(|limits| limits.subgroup.supported_operations = operations));
            create(&gpu, &declaring(t, "OpCapability GroupNonUniformVote"));
        })
        .named("property"),
        rule(NOT_ENABLED, move |t| {
            let gpu = t.gpu_with(|s| t.pick(s.clone(), s.extension("VK_KHR_shader_clock")));
            create(
                &gpu,
                &declaring(
                    t,
                    "OpCapability ShaderClockKHR\nOpExtension \"SPV_KHR_shader_clock\"",
                ),
            );
        })
        .named("one extension, once")
        .mentions(&["VK_KHR_shader_clock"]),
        rule(NOT_ENABLED, move |t| {
            const ABORT_KHR: u32 = 5120;
            let gpu = t.gpu_with(|s| {
                s.extension("VK_KHR_shader_abort")
                    .feature_if(!t.wrong, "shaderAbort")
            });
            create(
                &gpu,
                &declaring(
                    t,
                    &format!("OpCapability !{ABORT_KHR}\nOpExtension \"SPV_KHR_abort\""),
                ),
            );
        })
        .named("a recent capability")
        .mentions(&["AbortKHR"]),
        rule("VkShaderModuleCreateInfo-pCode-08741", move |t| {
            let name = t.pick(
                "SPV_INTEL_subgroups",
                "SPV_KHR_storage_buffer_storage_class",
            );
            create(&t.gpu(), &declaring(t, &format!("OpExtension \"{name}\"")));
        })
        .mentions(&["SPV_INTEL_subgroups"]),
        rule("VkShaderModuleCreateInfo-pCode-08742", move |t| {
            let gpu = t.gpu_with(|s| t.pick(s.clone(), s.extension("VK_GOOGLE_user_type")));
            create(&gpu, &declaring(t, "OpExtension \"SPV_GOOGLE_user_type\""));
        })
        .mentions(&["VK_GOOGLE_user_type"]),
        rule("VkShaderModuleCreateInfo-pCode-08742", move |t| {
            let gpu = t.gpu_with(|s| s.vulkan(t.pick(2, 3)));
            create(
                &gpu,
                &declaring(t, "OpExtension \"SPV_KHR_terminate_invocation\""),
            );
        })
        .named("version")
        .mentions(&["Vulkan 1.3"]),
    ]
}

fn validity() -> Vec<Case> {
    let adding = |t: &Test, to: &str| {
        assembled(
            t.dialect,
            "",
            "",
            "%one = OpConstant %uint 1",
            &format!("%sum = {to} %uint %one %one"),
        )
    };
    vec![
        rule(INVALID, move |t| create(&t.gpu(), &adding(t, t.pick("OpFAdd", "OpIAdd")))).mentions(&["FAdd"]),
        rule(INVALID, move |t| create(&t.gpu_with(|s| s.setting("spirv_val", t.pick("true", "false"))), &adding(t, "OpFAdd")))
            .named("unless spirv_val is off"),
        rule(INVALID, |t| {
            let gpu = t.gpu_with(|s| s.feature_if(!t.wrong, "scalarBlockLayout"));
            let mesh = "#extension GL_EXT_scalar_block_layout : require\nlayout(binding = 1, scalar) buffer Mesh { vec3 corners[]; };";
            let layout = gpu.layout_with(&[binding(1, vk::DescriptorType::STORAGE_BUFFER)]);
            gpu.create(&laid_out(&gpu, using(&gpu, mesh, "corners[1].x"), layout));
        })
        .named("block layout")
        .mentions(&["enable scalarBlockLayout"]),
        rule(INVALID, |t| {
            const SPIRV_1_6: u32 = 0x1_0600;
            let mut code = empty_shader(t, Kind::RayGen);
            code[1] = SPIRV_1_6;
            create(&t.gpu_with(|s| s.vulkan(t.pick(2, 3))), &code);
        })
        .named("version")
        .mentions(&["Compile for SPIR-V 1.5"]),
        rule("RAYLINT-module-skipped", |t| {
            let gpu = t.gpu_with(|s| s.extension("VK_EXT_ray_tracing_invocation_reorder"));
            let newer = "OpCapability !5388\nOpExtension \"SPV_EXT_shader_invocation_reorder\"";
            let code = assembled(t.dialect, t.pick(newer, ""), "", "", "");
            create(&gpu, &code);
            create(&gpu, &code);
        })
        .named("newer than the validator, said once")
        .info(),
    ]
}

pub fn cases() -> Vec<Case> {
    let mut cases: Vec<_> = [entry_points(), form(), declarations()]
        .into_iter()
        .flatten()
        .collect();
    if cfg!(feature = "spirv-val") {
        cases.extend(validity());
    }
    cases.into_iter().map(Case::both).collect()
}
