//! Findings of spirv-val: their ids, their places and their filters, in the layer and in `check`.

use raylint_harness::*;
use raylint_report::Rule;

const GENERAL: &str = "VUID-VkShaderModuleCreateInfo-pCode-08737";
const TWO_PAYLOADS: &str = "VUID-StandaloneSpirv-IncomingRayPayloadKHR-04700";
/// It has no row.
const BUILT_IN: &str = "VUID-HitKindKHR-HitKindKHR-04242";

/// A shader whose `body` is in the function `shade`, at line 7 of `wall.glsl`.
pub fn shader(kind: Kind, annotations: &str, globals: &str, body: &str) -> Vec<u32> {
    let model = match kind {
        Kind::RayGen => "RayGeneration".to_owned(),
        other => format!("{other:?}"),
    };
    let words: Vec<_> = globals.split_whitespace().collect();
    let variables = words.windows(3).filter(|words| words[2] == "OpVariable");
    let variables: Vec<_> = variables.map(|words| words[0]).collect();
    let name = |id: &&str| format!("OpName {id} \"{}\"\n", &id[1..]);
    let (interface, names) = (
        variables.join(" "),
        String::from_iter(variables.iter().map(name)),
    );
    shaders::assemble(&format!(
        r#"OpCapability RayTracingKHR  OpExtension "SPV_KHR_ray_tracing"
        OpMemoryModel Logical GLSL450
        OpEntryPoint {model}KHR %main "main" {interface}
        %file = OpString "wall.glsl"
        OpName %shade "shade(vf3;"  {names}
        {annotations}
        %void = OpTypeVoid  %function = OpTypeFunction %void
        %float = OpTypeFloat 32  %vec2 = OpTypeVector %float 2  %origin = OpConstantNull %vec2
        %uint = OpTypeInt 32 0  %zero = OpConstant %uint 0
        {globals}
        OpLine %file 20 0
        %main = OpFunction %void None %function  %start = OpLabel
        %call = OpFunctionCall %void %shade  OpReturn  OpFunctionEnd
        OpLine %file 3 0
        %shade = OpFunction %void None %function  %block = OpLabel
        OpLine %file 7 0  {body}
        OpLine %file 9 0  OpReturn  OpFunctionEnd"#
    ))
}

/// It loads `count` variables of the storage class.
fn loading(kind: Kind, class: &str, count: usize) -> Vec<u32> {
    let (mut globals, mut body) = (
        format!("%pointer = OpTypePointer {class} %vec2"),
        String::new(),
    );
    for name in &["first", "second"][..count] {
        globals += &format!(" %{name} = OpVariable %pointer {class}");
        body += &format!(" %{name}_value = OpLoad %vec2 %{name}");
    }
    shader(kind, "", &globals, &body)
}

pub fn with_payloads(count: usize) -> Vec<u32> {
    loading(Kind::Miss, "IncomingRayPayloadKHR", count)
}

fn with_hit_kind(kind: Kind) -> Vec<u32> {
    let globals = "%pointer = OpTypePointer Input %uint  %kind = OpVariable %pointer Input";
    shader(
        kind,
        "OpDecorate %kind BuiltIn HitKindKHR",
        globals,
        "%value = OpLoad %uint %kind",
    )
}

/// A library of this one stage, so that nothing is asked of other stages.
pub fn create(gpu: &Gpu, kind: Kind, code: &[u32]) {
    let set = gpu.set_layout(&[
        binding(1, vk::DescriptorType::UNIFORM_BUFFER),
        binding(2, vk::DescriptorType::SAMPLER),
        binding(3, vk::DescriptorType::STORAGE_BUFFER),
    ]);
    let range = vk::PushConstantRange::default()
        .stage_flags(kind.stage())
        .size(16);
    let pipeline = gpu.pipeline_of([gpu.stage(kind, code)]).library();
    gpu.create(&pipeline.layout(gpu.layout(&[set], &[range])));
}

pub fn check(sandbox: &Sandbox, code: &[u32]) -> std::process::Command {
    sandbox.write("shader.spv", shaders::bytes(code));
    sandbox.command(env!("CARGO_BIN_EXE_raylint"), &["check", "shader.spv"])
}

fn standalone(name: &str) -> String {
    format!("StandaloneSpirv-{name}")
}

fn storage_classes() -> Vec<Case> {
    use Kind::*;
    let in_the_wrong_stage = [
        ("RayPayloadKHR", "04698", AnyHit, RayGen),
        ("IncomingRayPayloadKHR", "04699", RayGen, Miss),
        ("HitAttributeKHR", "04701", Miss, ClosestHit),
        ("CallableDataKHR", "04704", AnyHit, RayGen),
        ("IncomingCallableDataKHR", "04705", Miss, Callable),
    ]
    .map(|(class, digits, wrong, right)| {
        rule(&standalone(&format!("{class}-{digits}")), move |t| {
            let kind = t.pick(wrong, right);
            create(&t.gpu(), kind, &loading(kind, class, 1));
        })
    });
    let twice = [
        ("IncomingRayPayloadKHR", "04700", Miss),
        ("HitAttributeKHR", "04702", ClosestHit),
        ("IncomingCallableDataKHR", "04706", Callable),
    ]
    .map(|(class, digits, kind)| {
        rule(&standalone(&format!("{class}-{digits}")), move |t| {
            create(&t.gpu(), kind, &loading(kind, class, t.pick(2, 1)));
        })
        .mentions(&["`second`"])
    });
    let in_no_stage = [("Workgroup", "04645"), ("Output", "04644")].map(|(class, digits)| {
        rule(&standalone(&format!("None-{digits}")), move |t| {
            let class = t.pick(class, "Private");
            let globals = format!(
                "%pointer = OpTypePointer {class} %vec2  %first = OpVariable %pointer {class}"
            );
            let place = if class == "Output" {
                "OpDecorate %first Location 0"
            } else {
                ""
            };
            create(
                &t.gpu(),
                Miss,
                &shader(Miss, place, &globals, "OpStore %first %origin"),
            );
        })
    });
    let written = rule(&standalone("HitAttributeKHR-04703"), |t| {
        let kind = t.pick(ClosestHit, Intersection);
        let globals = "%pointer = OpTypePointer HitAttributeKHR %vec2  %first = OpVariable %pointer HitAttributeKHR";
        let body =
            "OpLine %file 5 0  %old = OpLoad %vec2 %first  OpLine %file 7 0  OpStore %first %old";
        create(&t.gpu(), kind, &shader(kind, "", globals, body));
    });
    let cases = in_the_wrong_stage
        .into_iter()
        .chain(twice)
        .chain(in_no_stage)
        .chain([written]);
    cases
        .map(|case| case.mentions(&["function \"shade\" (wall.glsl:7)", "`first`"]))
        .collect()
}

const BLOCK: &str = "OpDecorate %Block Block  OpMemberDecorate %Block 0 Offset 0";

fn bound(number: u32) -> String {
    format!("OpDecorate %it DescriptorSet 0  OpDecorate %it Binding {number}")
}

/// A miss shader with a uniform or storage block of one member, `%array` or `%vec2`.
fn with_block(class: &str, member: &str, body: &str) -> Vec<u32> {
    let number = if class == "Uniform" { 1 } else { 3 };
    shader(
        Kind::Miss,
        &format!(
            "{BLOCK}  {}  OpDecorate %array ArrayStride 16",
            bound(number)
        ),
        &format!(
            "%array = OpTypeRuntimeArray %vec2  %Block = OpTypeStruct {member}
             %pointer = OpTypePointer {class} %Block  %it = OpVariable %pointer {class}
             %to_vec2 = OpTypePointer {class} %vec2"
        ),
        body,
    )
}

pub fn with_unsized_uniform_array(more: &str) -> Vec<u32> {
    let body = "%element = OpAccessChain %to_vec2 %it %zero %zero  %value = OpLoad %vec2 %element";
    with_block("Uniform", "%array", &format!("{body}  {more}"))
}

fn in_miss(name: &str, code: impl Fn(&Test) -> Vec<u32> + Send + Sync + 'static) -> Case {
    rule(&standalone(name), move |t| {
        let gpu = t.gpu_with(|s| s.feature("shaderUniformBufferUnsizedArray"));
        create(&gpu, Kind::Miss, &code(t));
    })
}

fn other_rows() -> Vec<Case> {
    let miss = |annotations: &str, globals: &str, body: &str| {
        shader(Kind::Miss, annotations, globals, body)
    };
    vec![
        in_miss("OpVariable-06673", move |t| {
            let second = t.pick("%second = OpVariable %pointer PushConstant", "");
            let globals = format!(
                "%Block = OpTypeStruct %vec2  %pointer = OpTypePointer PushConstant %Block
                 %first = OpVariable %pointer PushConstant  {second}"
            );
            miss(BLOCK, &globals, "")
        })
        .mentions(&["function \"main\" (wall.glsl:20)", "`first`, `second`"]),
        in_miss("OpControlBarrier-04682", move |t| {
            let scope = format!("%scope = OpConstant %uint {}  %subgroup = OpConstant %uint 3", t.pick(2, 3));
            miss("", &scope, "OpControlBarrier %scope %subgroup %zero")
        })
        .mentions(&["wall.glsl:7"]),
        in_miss("OpTypeImage-06924", move |t| {
            let globals = "%Sampler = OpTypeSampler  %pointer = OpTypePointer UniformConstant %Sampler
                %it = OpVariable %pointer UniformConstant  %local = OpTypePointer Function %Sampler";
            let body = "%copy = OpVariable %local Function  %value = OpLoad %Sampler %it";
            miss(&bound(2), globals, &format!("{body}  {}", t.pick("OpStore %copy %value", "")))
        })
        .mentions(&["function \"shade\" (wall.glsl:7)"]),
        in_miss("None-04667", move |t| {
            let globals = format!("%Sampler = OpTypeSampler  %Material = OpTypeStruct {}", t.pick("%Sampler", "%uint"));
            miss("", &format!("{globals}  %local = OpTypePointer Function %Material"), "%material = OpVariable %local Function")
        }),
        in_miss("Uniform-06925", |t| {
            let body = "%member = OpAccessChain %to_vec2 %it %zero  OpStore %member %origin";
            with_block(t.pick("Uniform", "StorageBuffer"), "%vec2", body)
        }),
        in_miss("OpTypeRuntimeArray-04680", move |t| {
            let array = t.pick("OpTypeRuntimeArray %float", "OpTypeArray %float %two");
            let globals = format!(
                "%two = OpConstant %uint 2  %array = {array}
                 %pointer = OpTypePointer Private %array  %it = OpVariable %pointer Private"
            );
            miss("", &globals, "")
        })
        .mentions(&["`it`"]),
        in_miss("OpArrayLength-11805", |t| {
            with_unsized_uniform_array(t.pick("%length = OpArrayLength %uint %it 0", ""))
        })
        .mentions(&["wall.glsl:7"]),
        in_miss("None-10684", move |t| {
            let globals = "%Local = OpTypeStruct %vec2  %pointer = OpTypePointer Private %Local
                %it = OpVariable %pointer Private";
            miss(t.pick("OpMemberDecorate %Local 0 Offset 0", ""), globals, "")
        }),
    ]
}

/// As glslang 16 describes a global `const vec3`. The bundled validator takes only scalars there.
fn with_debug_information(body: &str) -> Vec<u32> {
    shaders::assemble(&format!(
        r#"OpCapability RayTracingKHR
        OpExtension "SPV_KHR_ray_tracing"  OpExtension "SPV_KHR_non_semantic_info"
        %debug = OpExtInstImport "NonSemantic.Shader.DebugInfo.100"
        OpMemoryModel Logical GLSL450  OpEntryPoint MissKHR %main "main"
        %file = OpString "sky.rmiss"  %name = OpString "UP"
        %void = OpTypeVoid  %function = OpTypeFunction %void
        %float = OpTypeFloat 32  %vec3 = OpTypeVector %float 3  %one = OpConstant %float 1
        %up = OpConstantComposite %vec3 %one %one %one
        %uint = OpTypeInt 32 0  %0 = OpConstant %uint 0  %3 = OpConstant %uint 3  %32 = OpConstant %uint 32
        %source = OpExtInst %void %debug DebugSource %file
        %unit = OpExtInst %void %debug DebugCompilationUnit %3 %3 %source %3
        %type = OpExtInst %void %debug DebugTypeBasic %name %32 %3 %0
        %global = OpExtInst %void %debug DebugGlobalVariable %name %type %source %3 %0 %unit %name %up %0
        %main = OpFunction %void None %function  %start = OpLabel
        %early = OpExtInst %void %debug DebugLine %source %3 %3 %0 %0
        %late = OpExtInst %void %debug DebugLine %source %32 %32 %0 %0
        {body}  OpReturn  OpFunctionEnd"#
    ))
}

fn newer_than_the_validator() -> Vec<Case> {
    const WRONG: &str = "%sum = OpFAdd %uint %zero %zero";
    vec![
        rule(GENERAL, |t| {
            let gpu = t.gpu_with(|s| s.vulkan(3));
            create(
                &gpu,
                Kind::Miss,
                &with_debug_information(t.pick("%sum = OpFAdd %uint %3 %3", "")),
            );
            assert!(t.wrong || t.findings.all().is_empty());
        })
        .named("beside new debug information")
        .mentions(&["function \"main\" (sky.rmiss:32)", "FAdd"]),
        rule(GENERAL, |t| {
            let gpu = t.gpu_with(|s| s.feature("shaderUniformBufferUnsizedArray"));
            create(
                &gpu,
                Kind::Miss,
                &with_unsized_uniform_array(t.pick(WRONG, "")),
            );
            assert!(t.wrong || t.findings.all().is_empty());
        })
        .named("beside an unsized uniform array")
        .mentions(&["wall.glsl:7", "FAdd"]),
        scenario("check takes what today's validator takes", |_| {
            let sandbox = Sandbox::new();
            for code in [with_debug_information(""), with_unsized_uniform_array("")] {
                Ran::of(&mut check(&sandbox, &code))
                    .exits(0)
                    .says_times("skipped", 0);
            }
            Ran::of(&mut check(&sandbox, &with_unsized_uniform_array(WRONG)))
                .exits(1)
                .says(&[GENERAL]);
        }),
    ]
}

fn spellings(id: &str) -> [String; 5] {
    let number = Rule::of_validator(id).number();
    [
        id.into(),
        id.to_lowercase(),
        id[id.len() - 4..].into(),
        format!("{number:#x}"),
        number.to_string(),
    ]
}

fn ids_and_filters() -> Vec<Case> {
    let faults = || {
        [
            (TWO_PAYLOADS, with_payloads(2)),
            (BUILT_IN, with_hit_kind(Kind::Miss)),
        ]
    };
    vec![
        scenario(
            "an id of the validator's that has no row is reported",
            |t| {
                let gpu = t.gpu();
                create(&gpu, Kind::ClosestHit, &with_hit_kind(Kind::ClosestHit));
                t.findings.expect(&[]);
                create(&gpu, Kind::Miss, &with_hit_kind(Kind::Miss));
                t.findings.expect(&[BUILT_IN])[0].assert_mentions(&[
                    "wall.glsl:7",
                    "This stage cannot use",
                    "HitKindKHR.html",
                ]);
            },
        ),
        rule(GENERAL, |t| {
            let kind = t.pick(Kind::Miss, Kind::AnyHit);
            create(
                &t.gpu(),
                kind,
                &shader(kind, "", "", "OpIgnoreIntersectionKHR  %after = OpLabel"),
            );
        })
        .named("an instruction of another stage")
        .mentions(&["function \"shade\" (wall.glsl:7)", "This stage cannot use"]),
        scenario(
            "a filter on 08737 mutes the validator's ids in the layer",
            move |t| {
                for (id, code) in faults() {
                    for spelling in spellings(GENERAL).into_iter().chain(spellings(id)) {
                        create(
                            &t.gpu_with(|s| s.setting("message_id_filter", &spelling)),
                            Kind::Miss,
                            &code,
                        );
                        t.findings.expect(&[]);
                    }
                    create(
                        &t.gpu_with(|s| s.setting("message_id_filter", "04698,08736")),
                        Kind::Miss,
                        &code,
                    );
                    t.findings.expect(&[id]);
                }
            },
        ),
        scenario(
            "check names the validator's ids, and a filter on 08737 mutes them",
            move |_| {
                let sandbox = Sandbox::new();
                for (id, code) in faults() {
                    Ran::of(&mut check(&sandbox, &code))
                        .exits(1)
                        .says(&[id, "shader.spv", "function \"shade\" (wall.glsl:7)"])
                        .says_times("update the compiler", 0);
                    let filter = "VK_RAYLINT_VALIDATION_MESSAGE_ID_FILTER";
                    for (place, status) in [("main", 0), ("wall.glsl", 0), ("other", 1)] {
                        Ran::of(check(&sandbox, &code).env(filter, format!("08737@{place}")))
                            .exits(status);
                    }
                    for spelling in spellings(GENERAL) {
                        Ran::of(check(&sandbox, &code).env(filter, spelling)).exits(0);
                    }
                }
            },
        ),
    ]
}

pub fn cases() -> Vec<Case> {
    [
        storage_classes(),
        other_rows(),
        newer_than_the_validator(),
        ids_and_filters(),
    ]
    .into_iter()
    .flatten()
    .collect()
}
