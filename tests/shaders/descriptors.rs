//! Resource variables against descriptor set layouts.

use raylint_harness::*;
use vk::{DescriptorType as Type, ShaderStageFlags as Stages};

use crate::{laid_out, using};

const MISSING: &str = "VkRayTracingPipelineCreateInfo*-layout-07988";
const WRONG_TYPE: &str = "VkRayTracingPipelineCreateInfo*-layout-07990";
const TOO_FEW: &str = "VkRayTracingPipelineCreateInfo*-layout-07991";
const TOO_MANY: &str = "VkRayTracingPipelineCreateInfo*-layout-03428";

const CAMERA: &str = "layout(binding = 1) uniform Camera { float zoom; } camera;";

fn create(
    gpu: &Gpu,
    declarations: &str,
    expression: &str,
    bindings: &[vk::DescriptorSetLayoutBinding],
) {
    gpu.create(&laid_out(
        gpu,
        using(gpu, declarations, expression),
        gpu.layout_with(bindings),
    ));
}

fn presence() -> Vec<Case> {
    vec![
        rule(MISSING, |t| create(&t.gpu(), CAMERA, "camera.zoom", &[binding(t.pick(2, 1), Type::UNIFORM_BUFFER)]))
            .named("binding")
            .mentions(&["pStages[0]", "`camera` at set 0, binding 1", "2 (VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER)", "VkPipelineLayout"]),
        rule(MISSING, |t| create(&t.gpu(), CAMERA, t.pick("camera.zoom", "1"), &[])).named("only if used"),
        rule(MISSING, |t| {
            let helpers = format!("{CAMERA} float inner() {{ return camera.zoom; }} float outer() {{ return inner(); }}");
            create(&t.gpu(), &helpers, t.pick("outer()", "1"), &[]);
        })
        .named("through calls"),
        rule(MISSING, |t| {
            let empty = binding(1, Type::UNIFORM_BUFFER).descriptor_count(t.pick(0, 1));
            create(&t.gpu(), CAMERA, "camera.zoom", &[empty]);
        })
        .named("no descriptor")
        .mentions(&["descriptorCount 0"]),
        rule(MISSING, |t| {
            let hidden = binding(1, Type::UNIFORM_BUFFER).stage_flags(t.pick(Stages::MISS_KHR, Stages::ALL));
            create(&t.gpu(), CAMERA, "camera.zoom", &[hidden]);
        })
        .named("stage")
        .mentions(&["VK_SHADER_STAGE_MISS_BIT_KHR", "Add VK_SHADER_STAGE_RAYGEN_BIT_KHR"]),
        rule(MISSING, |t| {
            let gpu = t.gpu();
            let blocks = "layout(set = 1, binding = 0) uniform A { float a; }; layout(set = 1, binding = 1) uniform B { float b; };";
            let set = gpu.set_layout(&[0, 1].map(|number| binding(number, Type::UNIFORM_BUFFER)));
            let layout = gpu.layout(&vec![set; t.pick(1, 2)], &[]);
            gpu.create(&laid_out(&gpu, using(&gpu, blocks, "a + b"), layout));
        })
        .named("a whole set, once")
        .mentions(&["`A` at set 1, binding 0", "`B` at set 1, binding 1", "setLayoutCount is 1"]),
        rule(MISSING, |t| {
            let gpu = t.gpu_with(|s| s.feature("graphicsPipelineLibrary"));
            let mut sets = [gpu.set_layout(&[binding(1, Type::UNIFORM_BUFFER)]); 2];
            sets[t.pick(0, 1)] = vk::DescriptorSetLayout::null();
            let layout = gpu.layout(&sets, &[]);
            gpu.create(&laid_out(&gpu, using(&gpu, CAMERA, "camera.zoom"), layout));
        })
        .named("null set")
        .mentions(&["pSetLayouts[0] is VK_NULL_HANDLE"]),
        rule(MISSING, |t| {
            let aliases = format!("{CAMERA} layout(binding = 1) uniform Same {{ int raw; }};");
            create(&t.gpu(), &aliases, "camera.zoom + raw", &[binding(t.pick(2, 1), Type::UNIFORM_BUFFER)]);
        })
        .named("aliases, once"),
        rule(MISSING, |t| {
            let gpu = t.gpu();
            let mut second = gpu.pipeline();
            second.stages[1] = gpu.glsl(Kind::Miss, &format!("{CAMERA} layout(location = 0) rayPayloadInEXT vec3 colour; void main() {{ colour = vec3(camera.zoom); }}"));
            let first = Pipeline { layout: gpu.layout_with(&[binding(1, Type::UNIFORM_BUFFER)]), ..second.clone() };
            second.layout = t.pick(second.layout, first.layout);
            gpu.call(&[first, second]).run();
        })
        .named("in a batch, after the same shader passed")
        .mentions(&["pCreateInfos[1].pStages[1]", "miss shader \"main\""]),
        rule("VkRayTracingPipelineCreateInfoKHR-layout-07988", |t| {
            let gpu = t.gpu_with(|s| s.on(Driver::Lavapipe));
            t.findings.stop_errors();
            let source = format!("#version 460\n#extension GL_EXT_ray_tracing : require\n{CAMERA}\nvoid main() {{\nfloat kept = camera.zoom;\n}}");
            let code = shaders::glslang("lens.rgen", &source, &["-g", "--target-env", "vulkan1.2"]);
            let layout = gpu.layout_with(&[binding(t.pick(2, 1), Type::UNIFORM_BUFFER)]);
            gpu.create(&laid_out(&gpu, gpu.stage(Kind::RayGen, &code), layout));
        })
        .named("source line, on lavapipe")
        .mentions(&["lens.rgen:5"]),
        rule(MISSING, |t| {
            let gpu = t.gpu_with(|s| s.setting("check_shaders", t.pick("true", "false")));
            create(&gpu, CAMERA, "camera.zoom", &[]);
        })
        .named("unless check_shaders is off"),
        rule(MISSING, |t| {
            let gpu = t.gpu();
            let code = shaders::ray_glsl(t.dialect, Kind::RayGen, &format!("{CAMERA} void main() {{ float kept = camera.zoom; }}"));
            let layout = gpu.layout_with(&[binding(t.pick(2, 1), Type::UNIFORM_BUFFER)]);
            gpu.create(&laid_out(&gpu, Stage::inline(Stages::RAYGEN_KHR, &code), layout));
        })
        .named("chained code"),
        scenario("the shader record needs no binding", |t| {
            create(&t.gpu(), "layout(shaderRecordEXT) buffer Record { float value; };", "value", &[]);
        })
        .both(),
    ]
}

/// Every kind of variable is tried with every type of descriptor.
fn types() -> Vec<Case> {
    const KINDS: [(&str, &str, &[Type]); 9] = [
        (
            "uniform Block { float it; }",
            "it",
            &[
                Type::UNIFORM_BUFFER,
                Type::UNIFORM_BUFFER_DYNAMIC,
                Type::INLINE_UNIFORM_BLOCK,
            ],
        ),
        (
            "buffer Block { float it; }",
            "it",
            &[Type::STORAGE_BUFFER, Type::STORAGE_BUFFER_DYNAMIC],
        ),
        (
            "uniform sampler2D it",
            "textureLod(it, vec2(0), 0)",
            &[Type::COMBINED_IMAGE_SAMPLER],
        ),
        (
            "uniform texture2D it",
            "texelFetch(it, ivec2(0), 0)",
            &[Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER],
        ),
        (
            "uniform sampler it; layout(binding = 2) uniform texture2D other",
            "textureLod(sampler2D(other, it), vec2(0), 0)",
            &[Type::SAMPLER, Type::COMBINED_IMAGE_SAMPLER],
        ),
        (
            "layout(r32f) uniform image2D it",
            "imageLoad(it, ivec2(0))",
            &[Type::STORAGE_IMAGE],
        ),
        (
            "uniform samplerBuffer it",
            "texelFetch(it, 0)",
            &[Type::UNIFORM_TEXEL_BUFFER],
        ),
        (
            "uniform textureBuffer it",
            "texelFetch(it, 0)",
            &[Type::UNIFORM_TEXEL_BUFFER],
        ),
        (
            "layout(r32f) uniform imageBuffer it",
            "imageLoad(it, 0)",
            &[Type::STORAGE_TEXEL_BUFFER],
        ),
    ];
    let matrix = KINDS.map(|(declaration, expression, fitting)| {
        scenario(&format!("types for {declaration}"), move |t| {
            let gpu = t.gpu_with(|s| {
                s.feature("inlineUniformBlock")
                    .setting("enable_message_limit", "false")
            });
            for ty in (0..10).map(Type::from_raw).chain([
                Type::INLINE_UNIFORM_BLOCK,
                gpu.scene_binding().descriptor_type,
            ]) {
                let bindings = [
                    binding(1, ty).descriptor_count(4),
                    binding(2, Type::SAMPLED_IMAGE),
                ];
                create(
                    &gpu,
                    &format!("layout(binding = 1) {declaration};"),
                    expression,
                    &bindings,
                );
                let id = t.id(WRONG_TYPE);
                t.findings
                    .expect(&[id.as_str()][usize::from(fitting.contains(&ty))..]);
            }
        })
        .both()
    });
    let single = [
        rule(WRONG_TYPE, |t| {
            create(
                &t.gpu(),
                CAMERA,
                "camera.zoom",
                &[binding(
                    1,
                    t.pick(Type::STORAGE_BUFFER, Type::UNIFORM_BUFFER),
                )],
            )
        })
        .mentions(&[
            "`camera` at set 0, binding 1: uniform buffer",
            "VK_DESCRIPTOR_TYPE_STORAGE_BUFFER",
            "VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER or",
        ]),
        rule(WRONG_TYPE, |t| {
            let gpu = t.gpu_with(|s| {
                s.extension("VK_NV_ray_tracing")
                    .feature("accelerationStructure")
            });
            let of_the_other_dialect = if t.dialect == Dialect::Khr {
                Type::ACCELERATION_STRUCTURE_NV
            } else {
                Type::ACCELERATION_STRUCTURE_KHR
            };
            let set = gpu.set_layout(&[binding(
                0,
                t.pick(Type::STORAGE_IMAGE, of_the_other_dialect),
            )]);
            gpu.create(&Pipeline {
                layout: gpu.layout(&[set], &[]),
                ..gpu.pipeline()
            });
        })
        .named("acceleration structure"),
        rule(WRONG_TYPE, |t| {
            let gpu = t.gpu_with(|s| s.feature("mutableDescriptorType"));
            let set = mutable_set(
                &gpu,
                binding(1, t.pick(Type::STORAGE_IMAGE, Type::MUTABLE_EXT)),
            );
            gpu.create(&laid_out(
                &gpu,
                using(&gpu, CAMERA, "camera.zoom"),
                gpu.layout(&[set], &[]),
            ));
        })
        .named("unless mutable"),
    ];
    matrix.into_iter().chain(single).collect()
}

fn mutable_set(gpu: &Gpu, binding: vk::DescriptorSetLayoutBinding) -> vk::DescriptorSetLayout {
    let types: &[Type] = if binding.descriptor_type == Type::MUTABLE_EXT {
        &[Type::STORAGE_IMAGE, Type::UNIFORM_BUFFER]
    } else {
        &[]
    };
    let (lists, bindings) = (
        [vk::MutableDescriptorTypeListEXT::default().descriptor_types(types)],
        [binding],
    );
    let mut mutable =
        vk::MutableDescriptorTypeCreateInfoEXT::default().mutable_descriptor_type_lists(&lists);
    gpu.set_layout_from(
        &vk::DescriptorSetLayoutCreateInfo::default()
            .bindings(&bindings)
            .push_next(&mut mutable),
    )
}

fn counts() -> Vec<Case> {
    let textures = |count| [binding(1, Type::COMBINED_IMAGE_SAMPLER).descriptor_count(count)];
    vec![
        rule(TOO_FEW, move |t| {
            create(&t.gpu(), "layout(binding = 1) uniform sampler2D maps[4];", "textureLod(maps[0], vec2(0), 0)", &textures(t.pick(3, 4)));
        })
        .mentions(&["`maps`", "[4]", "descriptorCount 3"]),
        rule(TOO_FEW, move |t| {
            let gpu = t.gpu();
            let maps = "layout(constant_id = 3) const int lights = 1; layout(binding = 1) uniform sampler2D maps[2 * lights + 1];";
            let (stage, layout) = (using(&gpu, maps, "textureLod(maps[0], vec2(0), 0)"), gpu.layout_with(&textures(5)));
            for lights in [1, t.pick(3i32, 2)] {
                gpu.create(&laid_out(&gpu, stage.clone().constant(3, lights.to_ne_bytes()), layout));
            }
        })
        .named("specialized")
        .mentions(&["[7]"]),
        rule(TOO_FEW, move |t| {
            create(&t.gpu(), "layout(binding = 1) uniform sampler2D maps[1];", "textureLod(maps[0], vec2(0), 0)", &textures(t.pick(0, 1)));
        })
        .named("no descriptor"),
        scenario("an array without a length fits any count", move |t| {
            let gpu = t.gpu_with(|s| s.feature("runtimeDescriptorArray"));
            let index = if t.dialect == Dialect::Khr { "gl_LaunchSizeEXT" } else { "gl_LaunchSizeNV" };
            for count in [0, 1] {
                create(&gpu, "layout(binding = 1) uniform sampler2D maps[];", &format!("textureLod(maps[{index}.x], vec2(0), 0)"), &textures(count));
            }
        })
        .both(),
        rule("VkRayTracingPipelineCreateInfo*-None-10391", |t| {
            let gpu = t.gpu_with(|s| s.feature("inlineUniformBlock"));
            let blocks = binding(1, t.pick(Type::INLINE_UNIFORM_BLOCK, Type::UNIFORM_BUFFER)).descriptor_count(16);
            create(&gpu, "layout(binding = 1) uniform Light { float power; } lights[2];", "lights[1].power", &[blocks]);
        })
        .mentions(&["`lights`"]),
    ]
}

fn resource_limit() -> Vec<Case> {
    let room_for_eight = |t: &Test| {
        t.gpu_with(|s| {
            s.feature("mutableDescriptorType")
                .limits(|limits| limits.core.max_per_stage_resources = 8)
        })
    };
    let images = |count| binding(1, Type::STORAGE_IMAGE).descriptor_count(count);
    let with_set = |gpu: &Gpu, set| {
        let first = gpu.set_layout(&[
            gpu.scene_binding(),
            binding(1, Type::UNIFORM_BUFFER),
            binding(2, Type::SAMPLER),
        ]);
        gpu.create(&Pipeline {
            layout: gpu.layout(&[first, set], &[]),
            ..gpu.pipeline()
        });
    };
    vec![
        rule(TOO_MANY, move |t| {
            let gpu = room_for_eight(t);
            with_set(&gpu, gpu.set_layout(&[images(t.pick(8, 7))]));
        })
        .mentions(&[
            "pCreateInfos[0].layout",
            "9 resources for VK_SHADER_STAGE_MISS_BIT_KHR",
            "at most 8",
        ]),
        rule(TOO_MANY, move |t| {
            let gpu = room_for_eight(t);
            with_set(
                &gpu,
                gpu.set_layout(&[
                    images(8).stage_flags(t.pick(Stages::MISS_KHR, Stages::CALLABLE_KHR))
                ]),
            );
        })
        .named("only for stages in use"),
        rule(TOO_MANY, move |t| {
            let gpu = room_for_eight(t);
            let flags = t.pick(
                Default::default(),
                vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL,
            );
            with_set(
                &gpu,
                gpu.set_layout_from(
                    &vk::DescriptorSetLayoutCreateInfo::default()
                        .flags(flags)
                        .bindings(&[images(8)]),
                ),
            );
        })
        .named("unless updated after bind"),
        rule(TOO_MANY, move |t| {
            let gpu = room_for_eight(t);
            with_set(
                &gpu,
                mutable_set(
                    &gpu,
                    images(t.pick(8, 7)).descriptor_type(Type::MUTABLE_EXT),
                ),
            );
        })
        .named("a mutable descriptor counts once"),
        rule(&TOO_MANY.replace('*', "KHR"), move |t| {
            let gpu = room_for_eight(t);
            let scene = gpu.set_layout(&[gpu.scene_binding()]);
            let library = gpu.create(&gpu.pipeline().library());
            let more = gpu.set_layout(&[images(t.pick(9, 8))]);
            gpu.create(&Pipeline::empty(gpu.layout(&[scene, more], &[])).link(&[library]));
        })
        .named("for the stages of a library, in a set that it did not have"),
        scenario(
            "a core limit that the driver left at 0 is not judged by",
            move |t| {
                let gpu = t.gpu_with(|s| s.limits(|it| it.core.max_per_stage_resources = 0));
                with_set(&gpu, gpu.set_layout(&[images(8)]));
            },
        )
        .both(),
    ]
}

pub fn cases() -> Vec<Case> {
    [presence(), types(), counts(), resource_limit()]
        .into_iter()
        .flatten()
        .collect()
}
