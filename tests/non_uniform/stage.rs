//! A pipeline of one stage, with the descriptors that all shaders of this suite share.

use raylint_harness::*;
use vk::DescriptorType as Type;

pub const ID: &str = "RAYLINT-non-uniform-index";

/// From binding 1 on, each with 8 descriptors.
const BINDINGS: [Type; 8] = [
    Type::COMBINED_IMAGE_SAMPLER,
    Type::SAMPLED_IMAGE,
    Type::SAMPLER,
    Type::STORAGE_BUFFER,
    Type::STORAGE_BUFFER,
    Type::UNIFORM_BUFFER,
    Type::STORAGE_IMAGE,
    Type::UNIFORM_TEXEL_BUFFER,
];

const FEATURES: [&str; 9] = [
    "runtimeDescriptorArray",
    "shaderSampledImageArrayNonUniformIndexing",
    "shaderStorageBufferArrayNonUniformIndexing",
    "shaderUniformBufferArrayNonUniformIndexing",
    "shaderStorageImageArrayNonUniformIndexing",
    "shaderUniformTexelBufferArrayDynamicIndexing",
    "shaderUniformTexelBufferArrayNonUniformIndexing",
    "bufferDeviceAddress",
    "rayQuery",
];

pub fn gpu(t: &Test) -> Gpu {
    t.gpu_with(|setup| FEATURES.into_iter().fold(setup, Setup::feature))
}

pub fn create(gpu: &Gpu, stage: Stage) {
    let scenes = gpu.scene_binding().descriptor_count(8);
    let others = (1..).zip(BINDINGS);
    let others = others.map(|(number, kind)| binding(number, kind).descriptor_count(8));
    let bindings: Vec<_> = [scenes].into_iter().chain(others).collect();
    let range = vk::PushConstantRange::default()
        .stage_flags(RAY_STAGES)
        .size(16);
    let layout = gpu.layout(&[gpu.set_layout(&bindings)], &[range]);
    let idle =
        (stage.stage != Kind::RayGen.stage()).then(|| gpu.glsl(Kind::RayGen, "void main() {}"));
    let stages = idle.into_iter().chain([stage]);
    gpu.create(&gpu.pipeline_of(stages).layout(layout));
}

/// A case whose shader is made by this function.
pub fn warns(
    name: &str,
    kind: Kind,
    code: impl Fn(&Test) -> Vec<u32> + Send + Sync + 'static,
) -> Case {
    let body = move |t: &Test| {
        let gpu = gpu(t);
        create(&gpu, gpu.stage(kind, &code(t)));
    };
    rule(ID, body).warning().named(name)
}

/// `text` with the first side of each `«wrong|right»` for the mistake, and else the second.
pub fn pick(t: &Test, text: &str) -> String {
    let mut parts = text.split(['«', '»']);
    let mut picked = parts.next().unwrap().to_owned();
    while let (Some(choice), Some(after)) = (parts.next(), parts.next()) {
        let (wrong, right) = choice.split_once('|').unwrap();
        picked.extend([t.pick(wrong, right), after]);
    }
    picked
}
