//! Slang's output, and slangpy as a client whose Vulkan calls are not ours.

use raylint_harness::*;
use vk::{DescriptorType as Type, ShaderStageFlags as Stages};

fn script(name: &str) -> String {
    paths::workspace()
        .join("tests/shaders/slang")
        .join(name)
        .display()
        .to_string()
}

struct Library {
    bindings: Vec<vk::DescriptorSetLayoutBinding<'static>>,
    push_constants: vk::PushConstantRange,
    miss: &'static str,
    bool_size: usize,
}

/// Each binding is visible only to the stage that uses it.
fn create(t: &Test, options: &[&str], mistake: fn(&mut Library)) {
    let only = |stage, number, ty| binding(number, ty).stage_flags(stage);
    let mut library = Library {
        bindings: vec![
            only(Stages::RAYGEN_KHR, 0, Type::ACCELERATION_STRUCTURE_KHR),
            only(Stages::RAYGEN_KHR, 1, Type::STORAGE_IMAGE),
            only(Stages::MISS_KHR, 2, Type::COMBINED_IMAGE_SAMPLER),
            only(Stages::CLOSEST_HIT_KHR, 3, Type::STORAGE_BUFFER),
            only(Stages::CLOSEST_HIT_KHR, 4, Type::SAMPLED_IMAGE).descriptor_count(3),
        ],
        push_constants: vk::PushConstantRange {
            stage_flags: Stages::RAYGEN_KHR,
            offset: 0,
            size: 20,
        },
        miss: "background",
        bool_size: 4,
    };
    if t.wrong {
        mistake(&mut library);
    }
    let compiler = script("slangc.py");
    let options = [
        &[
            &compiler,
            "-target",
            "spirv",
            "-profile",
            "spirv_1_5",
            "-fvk-use-entrypoint-name",
        ],
        options,
    ]
    .concat();
    let code = shaders::compile(
        paths::python().to_str().unwrap(),
        &options,
        "library.slang",
        include_str!("slang/library.slang"),
    );

    let gpu = t.gpu();
    let module = gpu.module(&code);
    let stage = |kind: Kind, name| Stage::new(kind.stage(), module).entry(name);
    let miss = stage(Kind::Miss, library.miss).constant(7, vec![0; library.bool_size]);
    let pipeline = gpu.pipeline_of([
        stage(Kind::RayGen, "camera"),
        miss,
        stage(Kind::ClosestHit, "surface"),
    ]);
    let layout = gpu.layout(
        &[gpu.set_layout(&library.bindings)],
        &[library.push_constants],
    );
    gpu.create(&Pipeline { layout, ..pipeline });
}

fn compiled() -> Vec<Case> {
    let layout = |digits| format!("VkRayTracingPipelineCreateInfoKHR-layout-{digits}");
    type Row = (String, fn(&mut Library), &'static [&'static str]);
    let mistakes: [Row; 7] = [
        (
            layout("07988"),
            |it| it.miss = "unusedMiss",
            &["pStages[1]", "`neverUsed` at set 0, binding 9"],
        ),
        (
            layout("07990"),
            |it| it.bindings[3].descriptor_type = Type::UNIFORM_BUFFER,
            &["pStages[2]", "`normals`"],
        ),
        (
            layout("07991"),
            |it| it.bindings[4].descriptor_count = 2,
            &["`layers`"],
        ),
        (
            layout("07987"),
            |it| it.push_constants.stage_flags = Stages::MISS_KHR,
            &["pStages[0]"],
        ),
        (
            layout("10069"),
            |it| it.push_constants.size = 16,
            &["size 20"],
        ),
        (
            "VkSpecializationMapEntry-constantID-00776".into(),
            |it| it.bool_size = 1,
            &["`dark`"],
        ),
        (
            "VkPipelineShaderStageCreateInfo-pName-00707".into(),
            |it| it.miss = "main",
            &["\"background\" (miss)", "\"camera\" (ray generation)"],
        ),
    ];
    let mut cases = Vec::from(mistakes.map(|(id, mistake, parts)| {
        rule(&id, move |t| create(t, &[], mistake))
            .named("Slang")
            .mentions(parts)
    }));
    let with_lines = rule(&layout("07988"), |t| {
        create(t, &["-g2"], |it| it.miss = "unusedMiss")
    });
    cases.push(
        with_lines
            .named("Slang with debug information")
            .mentions(&["library.slang:42"]),
    );
    cases
}

const HIT_GROUPS: [&str; 2] = ["solid", "ranged"];

fn run_client(depth: &str, [first, second]: [&str; 2]) -> Ran {
    let python = paths::python();
    let arguments = [
        "run",
        "--deny",
        "warnings",
        "--",
        python.to_str().unwrap(),
        &script("client.py"),
        depth,
        first,
        second,
    ];
    Ran::of(&mut Sandbox::new().command(env!("CARGO_BIN_EXE_raylint"), &arguments))
}

pub fn cases() -> Vec<Case> {
    let mut cases = compiled();
    let clients = [
        scenario(
            "slangpy traces rays under the layer with no finding",
            |_| {
                run_client("1", HIT_GROUPS)
                    .exits(0)
                    .says(&["outcomes [17, 93]", "1 pipeline"]);
            },
        ),
        scenario("a mistake made through slangpy is found", |_| {
            run_client("32", HIT_GROUPS)
                .exits(1)
                .says(&[Sandbox::ERROR]);
        }),
        scenario(
            "hit groups in the wrong order in slangpy's table are found",
            |_| {
                let said = ["OpTraceRayKHR-11855", "Swap hit records 0 and 1"];
                run_client("1", ["ranged", "solid"]).exits(1).says(&said);
            },
        ),
    ];
    cases.extend(clients.map(|case| case.only_on(System::Linux)));
    cases
}
