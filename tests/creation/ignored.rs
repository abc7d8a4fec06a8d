//! What the specification says is ignored may dangle or hold anything.

use crate::binaries::{binaries, from};
use crate::support::*;
use raylint_core::registry::vk_ext::{
    DescriptorSetAndBindingMappingEXT as Mapping, PipelineBinaryInfoKHR,
    ShaderDescriptorSetAndBindingMappingInfoEXT as Mappings,
};
use raylint_harness::*;
use vk::Handle;

const MAPPINGS_IGNORED: &str = "RAYLINT-mappings-ignored";

fn mappings(mapping_count: u32, p_mappings: *const Mapping) -> Mappings {
    Mappings {
        mapping_count,
        p_mappings,
        ..Default::default()
    }
}

fn dangling_code(stage: Stage) -> Stage {
    stage.with(vk::ShaderModuleCreateInfo {
        flags: vk::ShaderModuleCreateFlags::from_raw(!0),
        code_size: 4095,
        p_code: unreadable(),
        ..Default::default()
    })
}

fn dangling_identifier(stage: Stage) -> Stage {
    stage.with(vk::PipelineShaderStageModuleIdentifierCreateInfoEXT {
        identifier_size: 4096,
        p_identifier: unreadable(),
        ..Default::default()
    })
}

fn with_binaries() -> Vec<Case> {
    type Spoil = fn(&Gpu, Stage) -> Stage;
    let parts: [(_, Spoil); 6] = [
        ("a destroyed module", |gpu, stage| {
            let module = gpu.module(&stock_code(gpu, Kind::Miss));
            gpu.destroy(module);
            Stage { module, ..stage }
        }),
        ("dangling code", |_, stage| {
            dangling_code(Stage::new(stage.stage, vk::ShaderModule::null()))
        }),
        ("a dangling identifier", |_, stage| {
            dangling_identifier(stage)
        }),
        ("a module, code and an identifier at once", |_, stage| {
            dangling_identifier(dangling_code(stage))
        }),
        ("dangling mappings", |_, stage| {
            stage.with(mappings(3, unreadable()))
        }),
        ("a dangling embedded sampler", |_, stage| {
            let mut mapping = Mapping::default();
            mapping.source_data.constant_offset.p_embedded_sampler = unreadable();
            stage.with(mappings(1, keep_one(mapping)))
        }),
    ];
    let cases = parts.map(|(part, spoil)| {
        scenario(&format!("with binaries, {part} is ignored"), move |t| {
            let gpu = t.gpu_with(everything);
            let pipeline = from(&gpu, &binaries(&gpu))
                .change(|p| p.stages[1] = spoil(&gpu, p.stages[1].clone()));
            gpu.call(&[pipeline.clone(), pipeline.on_heap()]).run();
        })
        .not_stacked("the Khronos layer follows these pointers")
    });
    let others = [
        creating(&stage("module-parameter"), |t, gpu| {
            let module = vk::ShaderModule::from_raw(0xdead_0000);
            from(gpu, &binaries(gpu)[..t.pick(0, 2)]).change(|p| p.stages[1].module = module)
        })
        .named("an empty list of binaries excuses nothing"),
        rule(&stage("module-parameter"), |t| {
            let gpu = t.gpu_with(everything);
            let dead =
                |p: &mut Pipeline| p.stages[1].module = vk::ShaderModule::from_raw(0xdead_0000);
            let excused = from(&gpu, &binaries(&gpu)).change(dead);
            gpu.call(&[excused, t.pick(gpu.pipeline().change(dead), gpu.pipeline())])
                .run();
        })
        .named("binaries excuse only their own create info")
        .mentions(&["pCreateInfos[1]"]),
        creating(&stage("pName-parameter"), |t, gpu| {
            let pipeline = from(gpu, &binaries(gpu));
            t.pick(
                pipeline.clone().poke(|raw| raw.stages[1].p_name = tiny()),
                pipeline,
            )
        })
        .named("binaries do not excuse the name"),
    ];
    cases.into_iter().chain(others).collect()
}

fn with_count_of_zero() -> Case {
    scenario("no array is read whose count is 0", |t| {
        let gpu = t.gpu_with(everything);
        let arrays_of_stage = |stage: Stage| {
            stage
                .constant(0, [0; 4])
                .with(mappings(0, unreadable()))
                .with(vk::PipelineShaderStageModuleIdentifierCreateInfoEXT {
                    p_identifier: unreadable(),
                    ..Default::default()
                })
        };
        let pipeline = with_miss(&gpu, arrays_of_stage)
            .link(&[])
            .change(|p| p.dynamic_states = Some(Vec::new()))
            .with(PipelineBinaryInfoKHR {
                p_pipeline_binaries: unreadable(),
                ..Default::default()
            })
            .with(vk::PipelineCreationFeedbackCreateInfo {
                p_pipeline_stage_creation_feedbacks: unreadable::<()>().cast_mut().cast(),
                ..feedback(0)
            })
            .with(vk::ValidationFeaturesEXT {
                p_enabled_validation_features: unreadable(),
                p_disabled_validation_features: unreadable(),
                ..Default::default()
            });
        gpu.create(&pipeline.poke(|raw| {
            raw.library_info.p_libraries = unreadable();
            raw.dynamic_state.p_dynamic_states = unreadable();
            raw.specializations[1] = vk::SpecializationInfo {
                p_map_entries: unreadable(),
                p_data: unreadable(),
                ..Default::default()
            };
        }));

        let library = gpu.create(&gpu.pipeline().library());
        let linked = Pipeline::empty(gpu.pipeline().layout).link(&[library]);
        gpu.create(&linked.poke(|raw| {
            (raw.info.p_stages, raw.info.p_groups) = (unreadable(), unreadable());
        }));
    })
}

pub fn cases() -> Vec<Case> {
    let others = [
        with_count_of_zero(),
        creating(MAPPINGS_IGNORED, |t, gpu| {
            let given = mappings(t.pick(2, 0), unreadable());
            gpu.pipeline().change(|p| {
                p.stages
                    .iter_mut()
                    .for_each(|stage| _ = stage.chain.push(given))
            })
        })
        .named("dangling, once for all stages")
        .both()
        .warning()
        .mentions(&["pStages[0]", "DESCRIPTOR_HEAP_BIT"]),
        rule("RAYLINT-replay-handle-ignored", |t| {
            let (gpu, is_wrong) = (t.gpu(), t.wrong);
            gpu.create(&gpu.pipeline().poke(move |raw| {
                for group in raw.groups.iter_mut().skip(1).filter(|_| is_wrong) {
                    group.p_shader_group_capture_replay_handle = unreadable();
                }
            }));
        })
        .warning()
        .mentions(&["pGroups[1].pShaderGroupCaptureReplayHandle"]),
        rule(&khr("pLibraryInfo-03590"), |t| {
            let (gpu, count) = (t.gpu(), t.pick(1, 0));
            let pipeline = gpu.pipeline().link(&[]).change(|p| p.interface = None);
            gpu.create(&pipeline.poke(move |raw| raw.library_info.library_count = count));
        })
        .named("pLibraries is null")
        .also("VkPipelineLibraryCreateInfoKHR-pLibraries-parameter"),
        scenario(
            "flags are ignored beside flags2, and a base without its flag",
            |t| {
                let gpu = t.gpu_with(everything);
                gpu.create(&gpu.pipeline().flag2(0).poke(|raw| {
                    raw.info.flags = vk::PipelineCreateFlags::from_raw(!0);
                    raw.info.base_pipeline_handle = vk::Pipeline::from_raw(0xdead_0000);
                    raw.info.base_pipeline_index = i32::MAX;
                }));
            },
        ),
        scenario(
            "immutable samplers are ignored where there is no sampler",
            |t| {
                let gpu = t.gpu();
                let dangling = |binding| vk::DescriptorSetLayoutBinding {
                    p_immutable_samplers: unreadable(),
                    ..binding
                };
                let layout = gpu.layout_with(&[
                    dangling(binding(1, vk::DescriptorType::STORAGE_IMAGE)),
                    dangling(binding(2, vk::DescriptorType::SAMPLER).descriptor_count(0)),
                ]);
                gpu.create(&gpu.pipeline().layout(layout));
            },
        ),
    ];
    with_binaries().into_iter().chain(others).collect()
}
