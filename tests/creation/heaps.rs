//! Descriptor heap mappings as structures, and the device's budget of embedded samplers.

use crate::support::*;
use raylint_core::registry::vk_ext::{
    DescriptorSetAndBindingMappingEXT as Mapping, PushConstantBankInfoNV as Bank,
    ShaderDescriptorSetAndBindingMappingInfoEXT as Mappings,
};
use raylint_harness::*;
use std::ffi::c_void;

const SAMPLERS: u32 = 1;

fn mapping(binding: u32) -> Mapping {
    Mapping {
        first_binding: binding,
        binding_count: 1,
        resource_mask: SAMPLERS,
        ..Default::default()
    }
}

fn mapped(gpu: &Gpu, mappings: &[Mapping]) -> Pipeline {
    let info = Mappings {
        mapping_count: mappings.len() as u32,
        p_mappings: keep(mappings.to_vec()).as_ptr(),
        ..Default::default()
    };
    gpu.bare_pipeline()
        .on_heap()
        .change(|p| _ = p.stages[0].chain.push(info))
}

/// Samplers of different biases are different samplers.
fn sampler(bias: u8) -> *const c_void {
    let info = vk::SamplerCreateInfo::default().max_lod(bias.into());
    std::ptr::from_ref(keep_one(info)).cast()
}

fn embedding(gpu: &Gpu, biases: &[u8]) -> Pipeline {
    let mappings = (0..).zip(biases).map(|(binding, bias)| {
        let mut mapping = mapping(binding);
        mapping.source_data.constant_offset.p_embedded_sampler = sampler(*bias);
        mapping
    });
    mapped(gpu, &mappings.collect::<Vec<_>>())
}

fn room_for_two(t: &Test) -> Gpu {
    t.gpu_with(|s| {
        everything(s).limits(|limits| limits.heap.max_descriptor_heap_embedded_samplers = 2)
    })
}

fn structures() -> Vec<Case> {
    let mistakes: [(_, fn(&mut Mapping)); 5] = [
        ("sType-sType", |m| m.s_type = 0),
        ("pNext-pNext", |m| m.p_next = zeroed(UNKNOWN)),
        ("sType-unique", |m| {
            m.p_next = keep_one(Chain::default())
                .push(Bank::default())
                .push(Bank::default())
                .link()
        }),
        ("resourceMask-parameter", |m| m.resource_mask |= 1 << 29),
        ("source-parameter", |m| m.source = UNKNOWN),
    ];
    let cases = mistakes.map(|(name, mistake)| {
        rule(
            &format!("VkDescriptorSetAndBindingMappingEXT-{name}"),
            move |t| {
                let gpu = t.gpu_with(|s| everything(s).feature("pushConstantBank"));
                let mut second = Mapping {
                    p_next: zeroed(Bank::TYPE),
                    ..mapping(1)
                };
                if t.wrong {
                    mistake(&mut second);
                }
                gpu.create(&mapped(&gpu, &[mapping(0), second]));
            },
        )
    });
    cases
        .map(|case| case.both().mentions(&["pMappings[1]"]))
        .into()
}

fn embedded_samplers() -> Vec<Case> {
    type Embed = fn(&mut Mapping, *const c_void);
    let sources: [(_, _, Embed); 5] = [
        ("ConstantOffset", 0, |m, info| {
            m.source_data.constant_offset.p_embedded_sampler = info
        }),
        ("PushIndex", 1, |m, info| {
            m.source_data.push_index.p_embedded_sampler = info
        }),
        ("IndirectIndex", 2, |m, info| {
            m.source_data.indirect_index.p_embedded_sampler = info
        }),
        ("IndirectIndexArray", 3, |m, info| {
            m.source_data.indirect_index_array.p_embedded_sampler = info
        }),
        ("ShaderRecordIndex", 8, |m, info| {
            m.source_data.shader_record_index.p_embedded_sampler = info
        }),
    ];
    let cases = sources.map(|(name, source, embed)| {
        let id = format!("VkDescriptorMappingSource{name}EXT-pEmbeddedSampler-parameter");
        creating(&id, move |t, gpu| {
            let mut mapping = Mapping {
                source,
                ..mapping(0)
            };
            embed(&mut mapping, t.pick(tiny(), sampler(0)));
            mapped(gpu, &[mapping])
        })
    });
    cases.map(Case::both).into()
}

pub fn cases() -> Vec<Case> {
    let too_many = command("pCreateInfos-11429");
    let others = vec![
        creating(
            "VkShaderDescriptorSetAndBindingMappingInfoEXT-pMappings-parameter",
            |t, gpu| {
                let info = Mappings {
                    mapping_count: t.pick(1, 0),
                    ..Default::default()
                };
                gpu.bare_pipeline()
                    .on_heap()
                    .change(|p| _ = p.stages[0].chain.push(info))
            },
        )
        .both(),
        rule(&command("pCreateInfos-11414"), |t| {
            // The reserved range takes 2032 samplers, which leaves 3.
            let gpu = t
                .gpu_with(|s| everything(s).limits(|l| l.core.max_sampler_allocation_count = 2035));
            let samplers = [(); 3].map(|()| gpu.sampler(&Default::default()));
            gpu.create(&mapped(&gpu, &[mapping(0)]));
            gpu.destroy(t.pick(vk::Sampler::null(), samplers[0]));
            gpu.create(&embedding(&gpu, &[0]));
        }),
        rule(&too_many, |t| {
            let gpu = room_for_two(t);
            gpu.call(&[embedding(&gpu, &[0, 1]), embedding(&gpu, &[t.pick(2, 1)])])
                .run();
        })
        .named("equal samplers count once"),
        rule(&too_many, |t| {
            let gpu = room_for_two(t);
            let earlier = gpu.create(&embedding(&gpu, &[0, 1]));
            gpu.destroy(t.pick(vk::Pipeline::null(), earlier));
            gpu.create(&embedding(&gpu, &[2]));
        })
        .named("a destroyed pipeline gives its samplers back"),
    ];
    [structures(), embedded_samplers(), others]
        .into_iter()
        .flatten()
        .collect()
}
