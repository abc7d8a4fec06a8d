//! Implicit rules on pointers, counts, structure types and values.

use crate::support::*;
use raylint_core::registry::vk_ext::PipelineShaderStageNodeCreateInfoAMDX as Node;
use raylint_harness::*;
use std::ptr::{null, null_mut};

const WRONG_TYPE: vk::StructureType = vk::StructureType::APPLICATION_INFO;

fn members() -> Vec<Case> {
    let (group, dynamic) = (
        "VkRayTracingShaderGroupCreateInfo*",
        "VkPipelineDynamicStateCreateInfo",
    );
    let interface = "VkRayTracingPipelineInterfaceCreateInfoKHR";
    let libraries = "VkPipelineLibraryCreateInfoKHR";
    vec![
        poking(&info("sType-sType"), |raw| raw.info.s_type = WRONG_TYPE),
        poking(&info("pStages-parameter"), |raw| raw.info.p_stages = null()),
        poking(&info("pStages-parameter"), |raw| raw.info.p_stages = tiny()),
        poking(&info("pStages-parameter"), |raw| {
            raw.info.p_stages = raw.info.p_stages.wrapping_byte_add(1)
        }),
        poking(&info("pGroups-parameter"), |raw| raw.info.p_groups = null()),
        poking(&nv("stageCount-arraylength"), |raw| {
            raw.info.stage_count = 0
        }),
        poking(&nv("groupCount-arraylength"), |raw| {
            raw.info.group_count = 0
        }),
        poking(&khr("pLibraryInfo-parameter"), |raw| {
            raw.info.p_library_info = tiny()
        }),
        poking(&khr("pLibraryInterface-parameter"), |raw| {
            raw.info.p_library_interface = tiny()
        }),
        poking(&khr("pDynamicState-parameter"), |raw| {
            raw.info.p_dynamic_state = tiny()
        }),
        poking(&format!("{group}-sType-sType"), |raw| {
            raw.groups[2].s_type = WRONG_TYPE
        })
        .mentions(&["pGroups[2].sType"]),
        poking(&format!("{group}-pNext-pNext"), |raw| {
            raw.groups[2].p_next = zeroed(0)
        }),
        poking(&format!("{group}-type-parameter"), |raw| {
            raw.groups[2].ty = vk::RayTracingShaderGroupTypeKHR::from_raw(3)
        }),
        poking(&format!("{group}-type-parameter"), |raw| {
            raw.groups[0].ty = vk::RayTracingShaderGroupTypeKHR::from_raw(-1)
        }),
        poking(&format!("{interface}-sType-sType"), |raw| {
            raw.interface.s_type = WRONG_TYPE
        }),
        poking(&format!("{interface}-pNext-pNext"), |raw| {
            raw.interface.p_next = zeroed(0)
        }),
        poking(&format!("{libraries}-sType-sType"), |raw| {
            raw.library_info.s_type = WRONG_TYPE
        }),
        poking(&format!("{libraries}-pLibraries-parameter"), |raw| {
            raw.library_info.p_libraries = null()
        }),
        poking(&format!("{dynamic}-sType-sType"), |raw| {
            raw.dynamic_state.s_type = WRONG_TYPE
        }),
        poking(&format!("{dynamic}-pNext-pNext"), |raw| {
            raw.dynamic_state.p_next = zeroed(0)
        }),
        poking(&format!("{dynamic}-flags-zerobitmask"), |raw| {
            raw.dynamic_state.flags = vk::PipelineDynamicStateCreateFlags::from_raw(1)
        }),
        poking(&format!("{dynamic}-pDynamicStates-parameter"), |raw| {
            raw.dynamic_state.p_dynamic_states = null()
        }),
        poking(&format!("{dynamic}-pDynamicStates-parameter"), |raw| {
            raw.dynamic_state.p_dynamic_states = keep_one(vk::DynamicState::from_raw(UNKNOWN));
        }),
        scenario("an array is not looked at when its count is zero", |t| {
            let gpu = t.gpu();
            let library = gpu.create(&gpu.pipeline().library());
            gpu.create(&gpu.pipeline_of([]).link(&[library]).poke(|raw| {
                (raw.info.p_stages, raw.info.p_groups) = (tiny(), tiny());
                raw.dynamic_state.p_dynamic_states = tiny();
                raw.info.p_dynamic_state = &raw.dynamic_state;
            }));
        }),
    ]
}

fn stage_members() -> Vec<Case> {
    let cases = [
        poking(&stage("sType-sType"), |raw| {
            raw.stages[1].s_type = WRONG_TYPE
        }),
        poking(&stage("flags-parameter"), |raw| {
            raw.stages[1].flags = vk::PipelineShaderStageCreateFlags::from_raw(1 << 20)
        }),
        poking(&stage("pName-parameter"), |raw| {
            raw.stages[1].p_name = null()
        }),
        poking(&stage("pName-parameter"), |raw| {
            raw.stages[1].p_name = c"m\xff\xfe".as_ptr()
        })
        .named("not UTF-8"),
        poking(&stage("pSpecializationInfo-parameter"), |raw| {
            raw.stages[1].p_specialization_info = tiny()
        }),
        poking("VkSpecializationInfo-pMapEntries-parameter", |raw| {
            raw.specializations[1].p_map_entries = null()
        }),
        poking("VkSpecializationInfo-pData-parameter", |raw| {
            raw.specializations[1].p_data = null()
        }),
    ];
    cases.into()
}

/// Chains a structure to the miss stage, changed by `mistake` in the run that is to fail.
fn chained<T: Copy + 'static>(id: &str, valid: fn() -> T, mistake: fn(&mut T)) -> Case {
    rule(id, move |t| {
        let gpu = t.gpu_with(|s| everything(s).extension("VK_AMDX_shader_enqueue"));
        let mut link = valid();
        if t.wrong {
            mistake(&mut link);
        }
        gpu.create(&with_miss(&gpu, |miss| miss.with(link)));
    })
}

fn inline(id: &str, mistake: fn(&mut vk::ShaderModuleCreateInfo)) -> Case {
    creating(id, move |t, gpu| {
        let mut info =
            vk::ShaderModuleCreateInfo::default().code(keep(stock_code(gpu, Kind::Miss)));
        if t.wrong {
            mistake(&mut info);
        }
        with_miss(gpu, |miss| {
            Stage::new(miss.stage, Default::default()).with(info)
        })
    })
}

fn chained_to_stages() -> Vec<Case> {
    let name = || vk::DebugUtilsObjectNameInfoEXT {
        object_type: vk::ObjectType::SHADER_MODULE,
        ..Default::default()
    };
    let switches = || {
        vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::BEST_PRACTICES])
            .disabled_validation_features(&[vk::ValidationFeatureDisableEXT::SHADERS])
    };
    let enabled = "VkValidationFeaturesEXT-pEnabledValidationFeatures-parameter";
    let disabled = "VkValidationFeaturesEXT-pDisabledValidationFeatures-parameter";
    vec![
        chained(
            "VkDebugUtilsObjectNameInfoEXT-pObjectName-parameter",
            name,
            |info| info.p_object_name = tiny(),
        ),
        chained(
            "VkPipelineShaderStageNodeCreateInfoAMDX-pName-parameter",
            Node::default,
            |info| info.p_name = tiny(),
        ),
        chained(enabled, switches, |info| {
            info.p_enabled_validation_features = null()
        }),
        chained(disabled, switches, |info| {
            info.p_disabled_validation_features =
                keep_one(vk::ValidationFeatureDisableEXT::from_raw(UNKNOWN));
        }),
        creating(
            "VkPipelineShaderStageModuleIdentifierCreateInfoEXT-pIdentifier-parameter",
            |t, gpu| {
                let mut info = vk::PipelineShaderStageModuleIdentifierCreateInfoEXT::default()
                    .identifier(&[1; 16]);
                info.p_identifier = t.pick(null(), info.p_identifier);
                with_miss(gpu, |miss| {
                    Stage::new(miss.stage, Default::default()).with(info)
                })
                .bits(flags::FAIL_ON_COMPILE)
            },
        ),
        inline("VkShaderModuleCreateInfo-flags-zerobitmask", |info| {
            info.flags = vk::ShaderModuleCreateFlags::from_raw(1)
        }),
        inline("VkShaderModuleCreateInfo-pCode-parameter", |info| {
            info.p_code = null()
        }),
    ]
}

fn arguments() -> Vec<Case> {
    let mistakes: [(_, fn(&mut Arguments)); 5] = [
        ("createInfoCount-arraylength", |call| call.count = 0),
        ("pCreateInfos-parameter", |call| call.create_infos = null()),
        ("pPipelines-parameter", |call| call.pipelines = null_mut()),
        ("pAllocator-parameter", |call| call.allocator = tiny()),
        ("pAllocator-parameter", |call| {
            call.allocator = keep_one(allocator().pfn_free(None))
        }),
    ];
    let cases = mistakes.into_iter().flat_map(|(name, mistake)| {
        [("forwarded", false), ("stopped", true)].map(|(label, stop)| {
            let case = rule(&command(name), move |t| {
                let gpu = t.gpu();
                t.findings
                    .react(move |finding| stop && finding.level == Level::Error);
                let call = gpu
                    .call(&[gpu.pipeline()])
                    .poke(|call| call.allocator = allocator());
                let result = call.poke(t.pick(mistake, |_| {})).send();
                assert_eq!(
                    result == vk::Result::ERROR_VALIDATION_FAILED_EXT,
                    stop && t.wrong
                );
            });
            case.named(label)
        })
    });
    cases.collect()
}

pub fn cases() -> Vec<Case> {
    let feedback_member = |name: &str, mistake: fn(&mut vk::PipelineCreationFeedbackCreateInfo)| {
        let case = creating(
            &format!("VkPipelineCreationFeedbackCreateInfo-{name}-parameter"),
            move |t, gpu| {
                let mut info = feedback(3);
                t.pick(mistake, |_| {})(&mut info);
                gpu.pipeline().with(info)
            },
        );
        case.both()
    };
    let mut cases = vec![
        feedback_member("pPipelineCreationFeedback", |info| {
            info.p_pipeline_creation_feedback = null_mut()
        }),
        feedback_member("pPipelineStageCreationFeedbacks", |info| {
            info.p_pipeline_stage_creation_feedbacks = null_mut()
        }),
    ];
    let of_stages = stage_members().into_iter().chain(chained_to_stages());
    cases.extend(of_stages.map(|case| case.both().mentions(&["pCreateInfos[0].pStages[1]"])));
    cases.extend(members());
    cases.extend(arguments());
    cases
}
