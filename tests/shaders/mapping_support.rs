//! Pipelines on descriptor heaps, with one variable of each kind to map.

use std::ffi::c_void;

pub use raylint_core::model::MappingSource as Source;
pub use raylint_core::registry::values::resource_type::{
    ALL, READ_ONLY_IMAGE, SAMPLED_IMAGE, SAMPLER, UNIFORM_BUFFER,
};
use raylint_core::registry::vk_ext::ShaderDescriptorSetAndBindingMappingInfoEXT;
pub use raylint_core::registry::vk_ext::{
    DescriptorMappingSourceDataEXT as Data, DescriptorSetAndBindingMappingEXT as Mapping,
};
use raylint_harness::*;

use crate::{laid_out, using};

/// A declaration at binding 0, and an expression that uses it.
#[derive(Clone, Copy)]
pub struct Variable(pub &'static str, pub &'static str);

/// 32 bytes.
pub const UNIFORM: Variable = Variable("uniform Block { vec4 a, b; } it", "it.b.x");
pub const STORAGE: Variable = Variable("buffer Block { float values[]; } it", "it.values[0]");
pub const COMBINED: Variable = Variable("uniform sampler2D it", "textureLod(it, vec2(0), 0)");
pub const IMAGE: Variable = Variable("layout(r32f) uniform image2D it", "imageLoad(it, ivec2(0))");

/// The test driver aligns descriptors to 32 bytes, and has 256 bytes of push data and records of 4096.
pub fn heap_gpu(t: &Test) -> Gpu {
    t.gpu_with(|s| s.feature("descriptorHeap"))
}

/// Binding 0 of set 0, for every type of resource.
pub fn mapping(source: Source) -> Mapping {
    // SAFETY: every member of the union is made of numbers and pointers. Its default sets only one.
    let source_data = unsafe { std::mem::zeroed() };
    Mapping {
        binding_count: 1,
        resource_mask: ALL,
        source: source as i32,
        source_data,
        ..Default::default()
    }
}

pub fn with_mappings(stage: Stage, mappings: &[Mapping]) -> Stage {
    stage.with(ShaderDescriptorSetAndBindingMappingInfoEXT {
        mapping_count: mappings.len() as u32,
        p_mappings: keep(mappings.to_vec()).as_ptr(),
        ..Default::default()
    })
}

pub fn create_on_heap(gpu: &Gpu, stage: Stage) {
    gpu.create(&laid_out(gpu, stage, vk::PipelineLayout::null()).flag2(flags::DESCRIPTOR_HEAP));
}

pub fn stage_with(gpu: &Gpu, Variable(declaration, expression): Variable) -> Stage {
    using(
        gpu,
        &format!("layout(binding = 0) {declaration};"),
        expression,
    )
}

pub fn create(t: &Test, variable: Variable, mappings: &[Mapping]) {
    let gpu = heap_gpu(t);
    create_on_heap(&gpu, with_mappings(stage_with(&gpu, variable), mappings));
}

/// Sets a member of the union.
pub type Setter<T = u32> = fn(&mut Data, T);

/// A case in which a member of the source's data has the first value, or in the near miss the second.
pub fn member_case(
    id: &str,
    source: Source,
    variable: Variable,
    (path, set): (String, Setter),
    [wrong, right]: [u32; 2],
) -> Case {
    rule(id, move |t| {
        let mut mapping = mapping(source);
        set(&mut mapping.source_data, t.pick(wrong, right));
        create(t, variable, &[mapping]);
    })
    .named(&path)
    .mentions(&[
        &format!("pMappings[0].sourceData.{path}"),
        &wrong.to_string(),
    ])
}

/// The path of a member of the union as findings spell it, and its setter.
#[macro_export]
macro_rules! member {
    ($($path:ident).+) => {
        ($crate::mapping_support::camel_case(stringify!($($path).+)), (|data, value| data.$($path).+ = value) as $crate::mapping_support::Setter<_>)
    };
}

pub fn camel_case(path: &str) -> String {
    let path: String = path.split_whitespace().collect();
    let mut words = path.split('_');
    let first = words.next().unwrap().to_owned();
    words.fold(first, |text, word| {
        text + &word[..1].to_uppercase() + &word[1..]
    })
}

pub fn embedded(info: vk::SamplerCreateInfo<'static>) -> *const c_void {
    std::ptr::from_ref(keep_one(info)).cast()
}
