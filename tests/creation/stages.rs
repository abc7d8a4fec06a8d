//! A stage's create info, as far as no SPIR-V is needed to judge it.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;
use vk::PipelineShaderStageCreateFlags as Flags;
use vk::{Handle, ShaderStageFlags as Stages};

const MISS: Stages = Stages::MISS_KHR;

fn sized(gpu: &Gpu, size: u32, flags: Flags) -> Pipeline {
    let info = vk::PipelineShaderStageRequiredSubgroupSizeCreateInfo::default();
    with_miss(gpu, |miss| {
        Stage { flags, ..miss }.with(info.required_subgroup_size(size))
    })
}

fn flagged(gpu: &Gpu, flags: Flags) -> Pipeline {
    with_miss(gpu, |miss| Stage { flags, ..miss })
}

fn identifier(name: &str) -> String {
    format!("VkPipelineShaderStageModuleIdentifierCreateInfoEXT-{name}")
}

fn identified(gpu: &Gpu, size: usize, change: impl FnOnce(Stage) -> Stage) -> Pipeline {
    with_miss(gpu, |_| change(Stage::identified(MISS, size))).bits(FAIL_ON_COMPILE)
}

fn named(gpu: &Gpu, object_type: vk::ObjectType, object_handle: u64) -> Pipeline {
    let info = vk::DebugUtilsObjectNameInfoEXT {
        object_type,
        object_handle,
        ..Default::default()
    };
    with_miss(gpu, |miss| miss.with(info.object_name(c"sky")))
}

fn subgroups() -> Vec<Case> {
    let size = |number| {
        format!("VkPipelineShaderStageRequiredSubgroupSizeCreateInfo-requiredSubgroupSize-{number}")
    };
    let sizes = [
        ("02760", 24, 32),
        ("02760", 0, 16),
        ("02761", 4, 8),
        ("02762", 128, 64),
    ];
    let sizes = sizes.map(|(number, wrong, right)| {
        creating(&size(number), move |t, gpu| {
            sized(gpu, t.pick(wrong, right), Flags::empty())
        })
    });
    let others = [
        needing(&stage("flags-02784"), "subgroupSizeControl", |gpu| {
            flagged(gpu, Flags::ALLOW_VARYING_SUBGROUP_SIZE)
        }),
        rule(&stage("flags-02785"), |t| {
            let gpu = t.gpu();
            gpu.create(&flagged(
                &gpu,
                t.pick(Flags::REQUIRE_FULL_SUBGROUPS, Flags::empty()),
            ));
        }),
        creating(&stage("flags-08988"), |t, gpu| {
            flagged(
                gpu,
                t.pick(
                    Flags::REQUIRE_FULL_SUBGROUPS,
                    Flags::ALLOW_VARYING_SUBGROUP_SIZE,
                ),
            )
        }),
        creating(&stage("pNext-02754"), |t, gpu| {
            sized(
                gpu,
                32,
                t.pick(Flags::ALLOW_VARYING_SUBGROUP_SIZE, Flags::empty()),
            )
        }),
        needing(&stage("pNext-02755"), "subgroupSizeControl", |gpu| {
            sized(gpu, 32, Flags::empty())
        }),
        rule(&stage("pNext-02755"), |t| {
            let stages = t.pick(Stages::RAYGEN_KHR, MISS);
            let gpu = t.gpu_with(|s| {
                everything(s).limits(|l| l.subgroup_size.required_subgroup_size_stages = stages)
            });
            gpu.create(&sized(&gpu, 32, Flags::empty()));
        }),
    ];
    sizes.into_iter().chain(others).collect()
}

fn sources_of_code() -> Vec<Case> {
    let inline = |gpu: &Gpu| with_miss(gpu, |_| Stage::inline(MISS, &stock_code(gpu, Kind::Miss)));
    let mut cases = vec![
        creating(&stage("stage-06844"), |t, gpu| {
            let code =
                vk::ShaderModuleCreateInfo::default().code(keep(stock_code(gpu, Kind::Miss)));
            identified(gpu, t.pick(16, 0), |miss| miss.with(code))
        }),
        creating(&stage("stage-06848"), |t, gpu| {
            identified(gpu, t.pick(16, 0), |miss| Stage {
                module: gpu.stock(Kind::Miss).module,
                ..miss
            })
        }),
        creating(&stage("stage-06845"), |t, gpu| {
            identified(gpu, t.pick(0, 16), |miss| miss)
        }),
        creating(&stage("stage-06845"), move |t, gpu| {
            t.pick(
                with_miss(gpu, |_| Stage::new(MISS, vk::ShaderModule::null())),
                inline(gpu),
            )
        }),
        creating(&identifier("identifierSize-06852"), |t, gpu| {
            identified(gpu, t.pick(33, 32), |miss| miss)
        }),
        needing(
            &identifier("pNext-06850"),
            "shaderModuleIdentifier",
            |gpu| identified(gpu, 16, |miss| miss),
        ),
        creating(&identifier("pNext-06851"), |t, gpu| {
            with_miss(gpu, |_| Stage::identified(MISS, 16)).flag2(t.pick(0, FAIL_ON_COMPILE))
        }),
    ];
    for feature in ["maintenance5", "graphicsPipelineLibrary"] {
        let case = rule(&stage("stage-08771"), move |t| {
            let gpu = t.gpu_with(|s| s.feature_off("maintenance5").feature_if(!t.wrong, feature));
            gpu.create(&inline(&gpu));
        });
        cases.push(case.named(feature));
    }
    cases
}

fn kinds_and_names() -> Vec<Case> {
    let module = vk::ObjectType::SHADER_MODULE;
    let mut cases = vec![
        creating(
            "VkDebugUtilsObjectNameInfoEXT-objectType-02589",
            move |t, gpu| named(gpu, t.pick(vk::ObjectType::UNKNOWN, module), 0),
        ),
        creating(
            "VkDebugUtilsObjectNameInfoEXT-objectType-02590",
            move |t, gpu| {
                let [dead, alive] = [(); 2].map(|()| gpu.stock(Kind::Miss).module);
                named(gpu, module, t.pick(gpu.destroy(dead), alive).as_raw())
            },
        ),
        creating(
            "VkDebugUtilsObjectNameInfoEXT-objectType-parameter",
            move |t, gpu| named(gpu, t.pick(vk::ObjectType::from_raw(UNKNOWN), module), 0),
        ),
        creating(&stage("pName-00707"), move |t, gpu| {
            let name = t.pick(c"Main", c"main");
            named(gpu, module, 0).change(|p| p.stages[1].name = name.into())
        })
        .named("a finding shows the name that is chained to its stage")
        .mentions(&["\"sky\""]),
    ];
    let masks = [
        ("stage-00706", Stages::ALL),
        ("stage-00706", Stages::ALL_GRAPHICS),
        ("stage-parameter", MISS | Stages::CALLABLE_KHR),
        ("stage-parameter", Stages::empty()),
    ];
    for (name, mask) in masks {
        cases.push(poking(&stage(name), move |raw| raw.stages[1].stage = mask));
    }
    cases
}

pub fn cases() -> Vec<Case> {
    let shared = [subgroups(), sources_of_code(), kinds_and_names()]
        .into_iter()
        .flatten();
    let mut cases: Vec<_> = shared
        .map(|case| case.both().mentions(&["pCreateInfos[0].pStages[1]"]))
        .collect();
    for kind in [Kind::Compute, Kind::Vertex] {
        let case = creating(&khr("stage-06899"), move |t, gpu| {
            gpu.pipeline()
                .stage(gpu.stock(t.pick(kind, Kind::Callable)))
        });
        cases.push(case.nv(&nv("stage-06898")).mentions(&["pStages[3].stage"]));
    }
    cases
}
