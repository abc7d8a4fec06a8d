//! Batches larger than the part that the layer checks at a time.

use crate::support::*;
use raylint_harness::flags::{ALLOW_DERIVATIVES, CAPTURE_DATA};
use raylint_harness::*;

const SIZE: usize = 100;

pub fn cases() -> Vec<Case> {
    let derived = |id: &str, wrong: i32| {
        let case = rule(id, move |t| {
            let gpu = t.gpu();
            let mut batch = vec![gpu.pipeline(); SIZE];
            batch[3] = gpu.pipeline().bits(ALLOW_DERIVATIVES);
            batch[70] = gpu
                .pipeline()
                .derived(vk::Pipeline::null(), t.pick(wrong, 3));
            gpu.call(&batch).run();
        });
        case.named("in a large batch")
            .mentions(&["pCreateInfos[70].basePipelineIndex"])
    };
    vec![
        derived(&command("flags-03416"), 4),
        derived(&command("flags-03415"), 99),
        derived(&info("flags-07985"), 100),
        rule("vkCreateRayTracingPipelinesKHR-pNext-09617", |t| {
            let gpu = t.gpu_with(everything);
            let mut batch = vec![gpu.pipeline(); SIZE];
            batch[40..].fill(gpu.pipeline().flag2(t.pick(CAPTURE_DATA, 0)));
            gpu.call(&batch).cache(gpu.cache(Default::default())).run();
        })
        .named("once in a large batch")
        .mentions(&["pCreateInfos[40]"]),
        scenario(
            "a large batch does not compete with itself for its cache",
            |t| {
                let gpu = t.gpu_with(everything);
                let cache = gpu.cache(vk::PipelineCacheCreateFlags::EXTERNALLY_SYNCHRONIZED);
                let created = gpu.call(&vec![gpu.pipeline(); SIZE]).cache(cache).run();
                assert_eq!(created.result, vk::Result::SUCCESS);
            },
        )
        .both(),
        rule(
            "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-04050",
            |t| {
                let gpu = t.gpu();
                let mut batch = vec![gpu.pipeline(); SIZE];
                batch[70] = gpu.bare_pipeline();
                let created = gpu.call(&batch).run();
                _ = gpu.group_handles(created.pipelines[t.pick(70, 71)], 2, 1);
            },
        )
        .named("each handle of a large batch has its own groups"),
    ]
}
