//! Specialization entries, their sizes and their outcome.

use raylint_harness::*;

use crate::{assembled, laid_out, using};

const INVALID: &str = "VkPipelineShaderStageCreateInfo-pSpecializationInfo-06849";
const WRONG_SIZE: &str = "VkSpecializationMapEntry-constantID-00776";

const CONSTANTS: &str = "
    layout(constant_id = 0) const int samples = 4;
    layout(constant_id = 1) const bool shadows = true;
    layout(constant_id = 2) const int frames = 2;
    float weights[samples], history[samples * frames], edges[samples - 1];";

fn create(t: &Test, specialize: impl FnOnce(Stage) -> Stage) {
    let gpu = t.gpu();
    let stage = using(
        &gpu,
        CONSTANTS,
        "shadows ? weights[0] + history[0] : edges[0]",
    );
    gpu.create(&gpu.pipeline_of([specialize(stage)]));
}

/// Each entry is an id, an offset and a size. Every word of the data is 2.
fn with_entries(mut stage: Stage, entries: &[(u32, u32, usize)], words: usize) -> Stage {
    let entries = entries
        .iter()
        .map(|&(constant_id, offset, size)| vk::SpecializationMapEntry {
            constant_id,
            offset,
            size,
        });
    stage.specialization = Some(Specialization {
        entries: entries.collect(),
        data: 2u32.to_ne_bytes().repeat(words),
    });
    stage
}

pub fn cases() -> Vec<Case> {
    let duplicate = |count: u32| {
        rule("VkSpecializationInfo-constantID-04911", move |t| {
            let ids = (10..10 + count).rev().chain([t.pick(11, 9)]);
            create(t, |stage| {
                with_entries(stage, &ids.map(|id| (id, 0, 4)).collect::<Vec<_>>(), 1)
            });
        })
        .named(&format!("among {count}"))
        .mentions(&[
            &format!("pMapEntries[{count}].constantID"),
            &format!("pMapEntries[{}]", count - 2),
        ])
    };
    let cases = [
        duplicate(3),
        duplicate(50_000),
        rule("VkSpecializationInfo-offset-00773", |t| create(t, |stage| with_entries(stage, &[(0, t.pick(8, 4), 4)], 2)))
            .mentions(&["pSpecializationInfo.pMapEntries[0].offset"]),
        rule("VkSpecializationInfo-offset-00773", |t| create(t, |stage| with_entries(stage, &[(0, 0, 4), (5, 4, 4)], t.pick(0, 2))))
            .named("no data, once"),
        rule("VkSpecializationInfo-pMapEntries-00774", |t| create(t, |stage| with_entries(stage, &[(0, t.pick(5, 4), 4)], 2))),
        rule("VkSpecializationInfo-pMapEntries-00774", |t| create(t, |stage| with_entries(stage, &[(0, 4, t.pick(usize::MAX, 4))], 2)))
            .named("no overflow"),
        rule(WRONG_SIZE, |t| create(t, |stage| with_entries(stage, &[(t.pick(0, 5), 0, 8)], 2)))
            .named("only of a declared constant")
            .mentions(&["`samples`"]),
        rule(WRONG_SIZE, |t| create(t, |stage| stage.constant(1, vec![0; t.pick(1, 4)]))).named("bool").mentions(&["VkBool32"]),
        rule(WRONG_SIZE, |t| create(t, |stage| stage.constant(0, t.pick(&[0, 0][..], &[2, 0, 0, 0])))).named("nothing follows from its value"),
        rule(INVALID, |t| create(t, |stage| stage.constant(0, t.pick(0i32, 2).to_ne_bytes())))
            .named("length 0, once for all arrays")
            .mentions(&["`samples` (constant_id 0)"]),
        rule(INVALID, |t| create(t, |stage| stage.constant(0, t.pick(1i32, 2).to_ne_bytes()))).named("through an expression"),
        rule(INVALID, |t| create(t, |stage| stage.constant(0, t.pick(-3i32, 3).to_ne_bytes()))).named("negative"),
        rule(INVALID, |t| {
            let gpu = t.gpu();
            let array = "%length = OpSpecConstant %uint 0\n%array = OpTypeArray %uint %length";
            let stage = gpu.stage(Kind::RayGen, &assembled(t.dialect, "", "OpDecorate %length SpecId 0", array, ""));
            gpu.create(&gpu.pipeline_of([t.pick(stage.clone(), stage.constant(0, 4u32.to_ne_bytes()))]));
        })
        .named("a default of 0 that is not replaced"),
        rule(INVALID, |t| {
            let gpu = t.gpu();
            let block = "layout(constant_id = 0) const int count = 2; layout(binding = 1) uniform Lights { vec4 places[count]; float power; };";
            let stage = using(&gpu, block, "places[0].x * power").constant(0, t.pick(3i32, 1).to_ne_bytes());
            gpu.create(&laid_out(&gpu, stage, gpu.layout_with(&[binding(1, vk::DescriptorType::UNIFORM_BUFFER)])));
        })
        .named("an array grows over the next member"),
        rule(INVALID, |t| {
            let gpu = t.gpu();
            let block = "layout(constant_id = 0) const int count = 4; struct Ray { float steps[count]; }; layout(binding = 1) buffer Rays { Ray rays[]; };";
            let stage = using(&gpu, block, "rays[0].steps[0]").constant(0, t.pick(8i32, 3).to_ne_bytes());
            gpu.create(&laid_out(&gpu, stage, gpu.layout_with(&[binding(1, vk::DescriptorType::STORAGE_BUFFER)])));
        })
        .named("the elements of an array without a length outgrow their stride"),
        rule("VkSpecializationInfo-offset-00773", |t| {
            let gpu = t.gpu_with(|s| s.setting("check_shaders", "false"));
            gpu.create(&gpu.pipeline_of([with_entries(gpu.stock(Kind::RayGen), &[(0, t.pick(4, 0), 4)], 1)]));
        })
        .named("also with check_shaders off"),
    ];
    cases.map(Case::both).into()
}
