//! Descriptor heap mappings against the variables that they map.

use raylint_harness::*;

use crate::mapping_support::*;
use crate::{assembled, member, using};

const UNMAPPED: &str = "VkRayTracingPipelineCreateInfo*-flags-11312";

fn id(digits: u32) -> String {
    match digits {
        11315..=11318 | 11378 | 11399 => format!("VkPipelineShaderStageCreateInfo-pNext-{digits}"),
        _ => format!("VkDescriptorSetAndBindingMappingEXT-source-{digits}"),
    }
}

fn coverage() -> Vec<Case> {
    let on_heap = || mapping(Source::ConstantOffset);
    vec![
        rule(UNMAPPED, move |t| create(t, UNIFORM, &[Mapping { first_binding: t.pick(1, 0), ..on_heap() }]))
            .named("binding")
            .mentions(&["`it` at set 0, binding 0", "set 0, binding 1"]),
        rule(UNMAPPED, move |t| create(t, UNIFORM, &[Mapping { descriptor_set: t.pick(1, 0), ..on_heap() }])).named("set"),
        rule(UNMAPPED, move |t| {
            let read_only = Variable("layout(r32f) readonly uniform image2D it", IMAGE.1);
            create(t, t.pick(IMAGE, read_only), &[Mapping { resource_mask: READ_ONLY_IMAGE, ..on_heap() }]);
        })
        .named("mask")
        .mentions(&["Add VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT"]),
        rule(UNMAPPED, |t| {
            let gpu = heap_gpu(t);
            let blocks = "layout(binding = 0) uniform A { float a; }; layout(set = 1, binding = 0) uniform B { float b; };";
            create_on_heap(&gpu, using(&gpu, blocks, t.pick("a + b", "1")));
        })
        .named("no mappings, once, and only for what is used")
        .mentions(&["`A`", "`B`"]),
        rule(UNMAPPED, move |t| {
            let gpu = heap_gpu(t);
            for first_binding in [0, t.pick(1, 0)] {
                create_on_heap(&gpu, with_mappings(gpu.stock(Kind::RayGen), &[Mapping { first_binding, ..on_heap() }]));
            }
        })
        .named("after the same shader passed")
        .mentions(&["acceleration structure"]),
    ]
}

#[rustfmt::skip]
fn offsets() -> Vec<Case> {
    const MISALIGNED: [u32; 2] = [16, 32];
    let rows = [
        (11251, Source::ConstantOffset, IMAGE, member!(constant_offset.heap_offset), MISALIGNED),
        (11251, Source::PushIndex, IMAGE, member!(push_index.heap_array_stride), MISALIGNED),
        (11251, Source::IndirectIndexArray, IMAGE, member!(indirect_index_array.heap_offset), MISALIGNED),
        (11252, Source::ConstantOffset, UNIFORM, member!(constant_offset.heap_array_stride), MISALIGNED),
        (11252, Source::IndirectIndex, STORAGE, member!(indirect_index.heap_offset), MISALIGNED),
        (11252, Source::RecordIndex, STORAGE, member!(shader_record_index.heap_array_stride), MISALIGNED),
        (12406, Source::PushIndex, COMBINED, member!(push_index.heap_offset), MISALIGNED),
        (12406, Source::IndirectIndex, COMBINED, member!(indirect_index.heap_array_stride), MISALIGNED),
        (12406, Source::RecordIndex, COMBINED, member!(shader_record_index.heap_offset), MISALIGNED),
        (11254, Source::ConstantOffset, COMBINED, member!(constant_offset.sampler_heap_offset), MISALIGNED),
        (11254, Source::PushIndex, COMBINED, member!(push_index.sampler_heap_array_stride), MISALIGNED),
        (11254, Source::IndirectIndex, COMBINED, member!(indirect_index.sampler_heap_offset), MISALIGNED),
        (11254, Source::IndirectIndexArray, COMBINED, member!(indirect_index_array.sampler_heap_offset), MISALIGNED),
        (11254, Source::RecordIndex, COMBINED, member!(shader_record_index.sampler_heap_array_stride), MISALIGNED),
        (12456, Source::PushIndex, COMBINED, member!(push_index.sampler_push_offset), [2, 4]),
        (12457, Source::PushIndex, COMBINED, member!(push_index.sampler_push_offset), [256, 252]),
        (12458, Source::IndirectIndex, COMBINED, member!(indirect_index.sampler_push_offset), [4, 8]),
        (12459, Source::IndirectIndexArray, COMBINED, member!(indirect_index_array.sampler_push_offset), [256, 248]),
        (12460, Source::IndirectIndex, COMBINED, member!(indirect_index.sampler_address_offset), [2, 4]),
        (12460, Source::IndirectIndexArray, COMBINED, member!(indirect_index_array.sampler_address_offset), [2, 4]),
        (11316, Source::PushData, UNIFORM, member!(push_data_offset), [228, 224]),
        (11317, Source::RecordData, UNIFORM, member!(shader_record_data_offset), [4068, 4064]),
    ];
    rows.map(|(digits, source, variable, member, values)| member_case(&id(digits), source, variable, member, values)).into()
}

fn at_heap_offset(offset: u32, resource_mask: u32) -> Mapping {
    let mut mapping = Mapping {
        resource_mask,
        ..mapping(Source::ConstantOffset)
    };
    mapping.source_data.constant_offset.heap_offset = offset;
    mapping
}

/// The assembler at hand does not know tensors, so this is a sampler whose type is swapped.
fn tensor_shader(t: &Test) -> Vec<u32> {
    const TYPE_SAMPLER: u32 = 2 << 16 | 26;
    const TYPE_TENSOR: u32 = 4 << 16 | 4163;
    const CONSTANT: u32 = 4 << 16 | 43;
    const TYPE_INT: u32 = 4 << 16 | 21;
    let mut code = assembled(
        t.dialect,
        "OpCapability !4174\nOpExtension \"SPV_ARM_tensors\"",
        "OpDecorate %variable DescriptorSet 0\nOpDecorate %variable Binding 0",
        "%rank = OpConstant %uint 2\n%type = OpTypeSampler\n%pointer = OpTypePointer UniformConstant %type\n%variable = OpVariable %pointer UniformConstant",
        "%loaded = OpLoad %type %variable",
    );
    let [sampler, int, rank] = [TYPE_SAMPLER, TYPE_INT, CONSTANT]
        .map(|first| code.iter().position(|word| *word == first).unwrap());
    code[sampler] = TYPE_TENSOR;
    let operands = [code[int + 1], code[rank + 2]];
    code.splice(sampler + 2..sampler + 2, operands);
    code
}

fn kinds() -> Vec<Case> {
    const BLOCKS: Variable = Variable("uniform Block { float value; } it[2]", "it[1].value");
    let by_source = |digits, source, wrong, right, label: &str| {
        rule(&id(digits), move |t| {
            create(t, t.pick(wrong, right), &[mapping(source)])
        })
        .named(&format!("{label} from {source:?}"))
        .mentions(&["pMappings[0].source", "`it`"])
    };
    vec![
        by_source(11315, Source::PushData, STORAGE, UNIFORM, "storage"),
        by_source(11315, Source::RecordData, IMAGE, UNIFORM, "image"),
        by_source(11315, Source::HeapData, BLOCKS, UNIFORM, "array"),
        by_source(11318, Source::PushAddress, IMAGE, STORAGE, "image"),
        by_source(11318, Source::RecordAddress, COMBINED, UNIFORM, "sampler"),
        by_source(11318, Source::IndirectAddress, BLOCKS, UNIFORM, "array"),
        by_source(
            11378,
            Source::PushAddress,
            Variable(STORAGE.0, "it.values.length()"),
            STORAGE,
            "length",
        ),
        scenario("an acceleration structure may be mapped by address", |t| {
            let gpu = heap_gpu(t);
            create_on_heap(
                &gpu,
                with_mappings(gpu.stock(Kind::RayGen), &[mapping(Source::PushAddress)]),
            );
        }),
        rule(&id(11399), |t| {
            let mut mapping = mapping(Source::ConstantOffset);
            mapping.source_data.constant_offset.p_embedded_sampler = embedded(Default::default());
            // With an embedded sampler this offset means nothing.
            mapping.source_data.constant_offset.sampler_heap_offset = 1;
            create(
                t,
                t.pick(
                    Variable("uniform sampler2D it[2]", "textureLod(it[1], vec2(0), 0)"),
                    COMBINED,
                ),
                &[mapping],
            );
        }),
        rule(&id(11253), |t| {
            let gpu = t.gpu_with(|s| {
                s.feature("descriptorHeap")
                    .limits(|limits| limits.heap.sampler_descriptor_alignment = 8)
            });
            let pair = Variable(
                "uniform sampler it; layout(binding = 0) uniform texture2D image",
                "textureLod(sampler2D(image, it), vec2(0), 0)",
            );
            let mappings = [
                at_heap_offset(t.pick(4, 8), SAMPLER),
                at_heap_offset(32, SAMPLED_IMAGE),
            ];
            create_on_heap(&gpu, with_mappings(stage_with(&gpu, pair), &mappings));
        })
        .named("only what the mask selects")
        .mentions(&["a multiple of 8 (samplerDescriptorAlignment)"]),
        rule(&id(11252), |t| {
            let blocks = Variable(
                "uniform A { float a; }; layout(binding = 1) uniform B { float b; }",
                "a + b",
            );
            create(
                t,
                blocks,
                &[Mapping {
                    binding_count: 2,
                    ..at_heap_offset(t.pick(16, 32), ALL)
                }],
            );
        })
        .named("once for many variables"),
        rule(&id(11390), |t| {
            let gpu = t.gpu_with(|s| s.feature("descriptorHeap").feature("shaderTensorAccess"));
            let stage = gpu.stage(Kind::RayGen, &tensor_shader(t));
            create_on_heap(
                &gpu,
                with_mappings(stage, &[at_heap_offset(t.pick(16, 32), ALL)]),
            );
        })
        .mentions(&["tensorDescriptorAlignment"]),
    ]
}

pub fn cases() -> Vec<Case> {
    offsets()
        .into_iter()
        .chain(kinds())
        .map(Case::both)
        .chain(coverage())
        .collect()
}
