//! Descriptor heap mappings by themselves and against each other.

use std::ffi::c_void;

use raylint_harness::*;

use crate::mapping_support::*;
use crate::member;

const OVERLAP: &str = "VkShaderDescriptorSetAndBindingMappingInfoEXT-pMappings-11244";

fn id(digits: u32) -> String {
    format!("VkDescriptorSetAndBindingMappingEXT-source-{digits}")
}

#[rustfmt::skip]
fn offsets() -> Vec<Case> {
    let of = |structure: &str, rule: &str| format!("VkDescriptorMappingSource{structure}EXT-{rule}");
    let rows = [
        (id(11246), Source::PushData, member!(push_data_offset), [2, 4]),
        (id(12452), Source::PushData, member!(push_data_offset), [256, 224]),
        (id(11247), Source::PushAddress, member!(push_address_offset), [4, 8]),
        (id(12453), Source::PushAddress, member!(push_address_offset), [256, 248]),
        (id(11249), Source::RecordData, member!(shader_record_data_offset), [2, 4]),
        (id(11250), Source::RecordAddress, member!(shader_record_address_offset), [4, 8]),
        (of("PushIndex", "pushOffset-11258"), Source::PushIndex, member!(push_index.push_offset), [2, 4]),
        (of("PushIndex", "pushOffset-11259"), Source::PushIndex, member!(push_index.push_offset), [u32::MAX - 3, 252]),
        (of("IndirectIndex", "pushOffset-11260"), Source::IndirectIndex, member!(indirect_index.push_offset), [4, 8]),
        (of("IndirectIndex", "pushOffset-11261"), Source::IndirectIndex, member!(indirect_index.push_offset), [256, 248]),
        (of("IndirectIndex", "addressOffset-11262"), Source::IndirectIndex, member!(indirect_index.address_offset), [2, 4]),
        (of("IndirectIndexArray", "pushOffset-11359"), Source::IndirectIndexArray, member!(indirect_index_array.push_offset), [4, 8]),
        (of("IndirectIndexArray", "pushOffset-11360"), Source::IndirectIndexArray, member!(indirect_index_array.push_offset), [256, 248]),
        (of("IndirectIndexArray", "addressOffset-11361"), Source::IndirectIndexArray, member!(indirect_index_array.address_offset), [2, 4]),
        (of("HeapData", "heapOffset-11263"), Source::HeapData, member!(heap_data.heap_offset), [8, 16]),
        (of("HeapData", "pushOffset-11264"), Source::HeapData, member!(heap_data.push_offset), [2, 4]),
        (of("HeapData", "pushOffset-11265"), Source::HeapData, member!(heap_data.push_offset), [256, 252]),
        (of("IndirectAddress", "pushOffset-11266"), Source::IndirectAddress, member!(indirect_address.push_offset), [4, 8]),
        (of("IndirectAddress", "pushOffset-11267"), Source::IndirectAddress, member!(indirect_address.push_offset), [256, 248]),
        (of("IndirectAddress", "addressOffset-11268"), Source::IndirectAddress, member!(indirect_address.address_offset), [4, 8]),
        (of("ShaderRecordIndex", "shaderRecordOffset-11269"), Source::RecordIndex, member!(shader_record_index.shader_record_offset), [2, 4]),
        (of("ShaderRecordIndex", "shaderRecordOffset-11270"), Source::RecordIndex, member!(shader_record_index.shader_record_offset), [4096, 4092]),
    ];
    rows.map(|(id, source, member, values)| member_case(&id, source, UNIFORM, member, values)).into()
}

fn counts_and_masks() -> Vec<Case> {
    let mut cases = Vec::new();
    let sources = [
        (Source::PushData, 11245, Some(11356)),
        (Source::HeapData, 11245, Some(11356)),
        (Source::PushAddress, 11245, Some(11357)),
        (Source::IndirectAddress, 11245, None),
        (Source::RecordData, 11248, Some(11356)),
        (Source::RecordAddress, 11248, Some(11357)),
    ];
    for (source, one_binding, mask) in sources {
        let count = rule(&id(one_binding), move |t| {
            create(
                t,
                UNIFORM,
                &[Mapping {
                    binding_count: t.pick(2, 1),
                    ..mapping(source)
                }],
            )
        });
        cases.push(
            count
                .named(&format!("{source:?}"))
                .mentions(&["pMappings[0].bindingCount"]),
        );
        cases.extend(mask.map(|mask| {
            rule(&id(mask), move |t| {
                create(
                    t,
                    UNIFORM,
                    &[Mapping {
                        resource_mask: t.pick(SAMPLER, UNIFORM_BUFFER),
                        ..mapping(source)
                    }],
                )
            })
            .named(&format!("{source:?}"))
            .mentions(&["pMappings[0].resourceMask"])
        }));
    }
    let combined = [
        (
            Source::PushIndex,
            member!(push_index.use_combined_image_sampler_index),
        ),
        (
            Source::IndirectIndex,
            member!(indirect_index.use_combined_image_sampler_index),
        ),
        (
            Source::IndirectIndexArray,
            member!(indirect_index_array.use_combined_image_sampler_index),
        ),
        (
            Source::RecordIndex,
            member!(shader_record_index.use_combined_image_sampler_index),
        ),
    ];
    cases.extend(combined.map(|(source, (path, set))| {
        rule(&id(11358), move |t| {
            let mut mapping = Mapping {
                resource_mask: UNIFORM_BUFFER | t.pick(0, SAMPLER),
                ..mapping(source)
            };
            set(&mut mapping.source_data, vk::TRUE);
            create(t, UNIFORM, &[mapping]);
        })
        .named(&path)
    }));
    cases
}

fn sampler_with_chain(link: impl Copy + 'static) -> vk::SamplerCreateInfo<'static> {
    let p_next = keep_one(Chain::default())
        .push(vk::SamplerReductionModeCreateInfo::default())
        .push(link)
        .link();
    vk::SamplerCreateInfo {
        p_next,
        ..Default::default()
    }
}

fn embedded_samplers() -> Vec<Case> {
    let sources: [(_, _, (_, Setter<*const c_void>)); 5] = [
        (
            "ConstantOffset",
            Source::ConstantOffset,
            member!(constant_offset.p_embedded_sampler),
        ),
        (
            "PushIndex",
            Source::PushIndex,
            member!(push_index.p_embedded_sampler),
        ),
        (
            "IndirectIndex",
            Source::IndirectIndex,
            member!(indirect_index.p_embedded_sampler),
        ),
        (
            "IndirectIndexArray",
            Source::IndirectIndexArray,
            member!(indirect_index_array.p_embedded_sampler),
        ),
        (
            "ShaderRecordIndex",
            Source::RecordIndex,
            member!(shader_record_index.p_embedded_sampler),
        ),
    ];
    type Sampler = fn(&Test) -> vk::SamplerCreateInfo<'static>;
    let samplers: [(_, Sampler); 3] = [
        (11445, |t| {
            vk::SamplerCreateInfo::default().border_color(t.pick(
                vk::BorderColor::INT_CUSTOM_EXT,
                vk::BorderColor::INT_OPAQUE_WHITE,
            ))
        }),
        (11415, |t| {
            let object_type = t.pick(vk::ObjectType::SAMPLER, vk::ObjectType::UNKNOWN);
            sampler_with_chain(vk::DebugUtilsObjectNameInfoEXT {
                object_type,
                ..Default::default()
            })
        }),
        (12432, |t| {
            t.pick(
                sampler_with_chain(vk::OpaqueCaptureDescriptorDataCreateInfoEXT::default()),
                Default::default(),
            )
        }),
    ];
    let mut cases = Vec::new();
    for (structure, source, (path, set)) in sources {
        let embedding = move |t: &Test, sampler, binding_count| {
            let mut mapping = Mapping {
                binding_count,
                ..mapping(source)
            };
            set(&mut mapping.source_data, embedded(sampler));
            create(t, COMBINED, &[mapping]);
        };
        cases.extend(samplers.map(|(digits, sampler)| {
            let id = format!("VkDescriptorMappingSource{structure}EXT-pEmbeddedSampler-{digits}");
            rule(&id, move |t| embedding(t, sampler(t), 1)).mentions(&[&path])
        }));
        cases.push(
            rule(&id(11389), move |t| {
                embedding(t, Default::default(), t.pick(2, 1))
            })
            .named(structure),
        );
    }
    cases.push(
        scenario("a sampler whose chain loops does not hang the call", |t| {
            let link = keep_one(vk::SamplerReductionModeCreateInfo::default());
            link.p_next = std::ptr::from_ref(link).cast();
            let mut mapping = mapping(Source::ConstantOffset);
            mapping.source_data.constant_offset.p_embedded_sampler =
                embedded(vk::SamplerCreateInfo {
                    p_next: link.p_next,
                    ..Default::default()
                });
            create(t, COMBINED, &[mapping]);
        })
        .not_stacked("such a chain is not valid, and hangs the Khronos layer"),
    );
    cases
}

fn together() -> Vec<Case> {
    let range = |descriptor_set, first_binding, binding_count, resource_mask| Mapping {
        descriptor_set,
        first_binding,
        binding_count,
        resource_mask,
        ..mapping(Source::ConstantOffset)
    };
    vec![
        rule(OVERLAP, move |t| {
            create(
                t,
                UNIFORM,
                &[
                    range(0, 4, 2, ALL),
                    range(1, 0, 9, ALL),
                    range(0, 0, t.pick(5, 4), ALL),
                ],
            )
        })
        .named("bindings")
        .mentions(&["pMappings[2]", "bindings 4 to 5", "bindings 0 to 4"]),
        rule(OVERLAP, move |t| {
            create(
                t,
                UNIFORM,
                &[
                    range(0, 0, 1, UNIFORM_BUFFER),
                    range(0, 0, 1, t.pick(ALL, SAMPLER)),
                ],
            )
        })
        .named("masks"),
        rule(OVERLAP, move |t| {
            create(
                t,
                UNIFORM,
                &[range(0, 0, 2, ALL), range(0, 1, t.pick(1, 0), ALL)],
            )
        })
        .named("an empty range"),
        rule(OVERLAP, move |t| {
            let singles = (0..20_000).map(|binding| range(0, binding, 1, ALL));
            let endless = range(0, t.pick(10_000, 20_000), u32::MAX, ALL);
            create(
                t,
                UNIFORM,
                &[endless].into_iter().chain(singles).collect::<Vec<_>>(),
            );
        })
        .named("one endless range over many, once"),
        rule(
            "VkPipelineShaderStageCreateInfo-descriptorHeap-11314",
            |t| {
                let gpu = t.gpu_with(|s| s.extension("VK_EXT_descriptor_heap"));
                let mappings = vec![mapping(Source::ConstantOffset); t.pick(1, 0)];
                gpu.create(
                    &gpu.pipeline()
                        .change(|p| p.stages[1] = with_mappings(p.stages[1].clone(), &mappings)),
                );
            },
        )
        .mentions(&["pStages[1]", "mappingCount"]),
        rule(
            "VkPipelineShaderStageCreateInfo-descriptorHeap-11314",
            |t| {
                let gpu = t.gpu_with(|s| s.feature_if(!t.wrong, "descriptorHeap"));
                let stage =
                    with_mappings(gpu.stock(Kind::RayGen), &[mapping(Source::ConstantOffset)]);
                let pipeline = gpu.pipeline_of([stage]);
                gpu.create(&t.pick(pipeline.clone(), pipeline.on_heap()));
            },
        )
        .named("without the extension, once"),
        rule("RAYLINT-mappings-ignored", |t| {
            let gpu = heap_gpu(t);
            let wrong = Mapping {
                s_type: 0,
                source: -1,
                ..mapping(Source::PushData)
            };
            let stage = with_mappings(gpu.stock(Kind::RayGen), &vec![wrong; t.pick(2, 0)]);
            gpu.create(&gpu.pipeline_of([stage]).flag2(0));
        })
        .named("wrong in every way")
        .warning(),
    ]
}

pub fn cases() -> Vec<Case> {
    [
        offsets(),
        counts_and_masks(),
        embedded_samplers(),
        together(),
    ]
    .into_iter()
    .flatten()
    .map(Case::both)
    .collect()
}
