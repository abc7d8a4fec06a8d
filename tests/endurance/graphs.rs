//! Graphs of libraries that are very deep, or very large when flattened.

use crate::{cap, open};
use raylint_harness::*;

const NO_SUCH_GROUP: &str = "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-04050";

/// Each level has `own` and links the one below `copies` times. Only the top is left alive.
fn tower(gpu: &Gpu, own: &Pipeline, levels: u32, copies: usize) -> vk::Pipeline {
    let bottom = gpu.create(&gpu.library_of(&[Kind::AnyHit]));
    (0..levels).fold(bottom, |below, _| {
        let level = gpu.create(&own.clone().link(&vec![below; copies]));
        gpu.destroy(below);
        level
    })
}

/// Applications create pipelines on worker threads with small stacks.
fn on_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(256 << 10)
            .spawn_scoped(scope, work)
            .unwrap();
    });
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("libraries nested 5,000 deep need no deep stack", |t| {
            cap(30, 256);
            let gpu = open(t, |s| s);
            on_small_stack(|| {
                let top = tower(&gpu, &gpu.library_of(&[Kind::Miss]), 5000, 1);
                let deepest = 3 + 5000;
                let root = gpu.pipeline().link(&[top]);
                let pipeline = gpu.create(&root.clone().group(Group::triangles(UNUSED, deepest)));
                // SAFETY: the pipeline has that group.
                unsafe {
                    gpu.khr.get_ray_tracing_shader_group_stack_size(
                        pipeline,
                        deepest + 1,
                        vk::ShaderGroupShaderKHR::ANY_HIT,
                    )
                };
                t.findings.expect(&[]);

                let _ = gpu.group_handles(pipeline, deepest + 2, 1);
                gpu.destroy(gpu.create(&root.group(Group::general(deepest))));
                t.findings.expect(&[
                    NO_SUCH_GROUP,
                    "VkRayTracingShaderGroupCreateInfoKHR-type-03474",
                ]);
                gpu.destroy(top);
                gpu.destroy(pipeline);
            });
        }),
        scenario(
            "a device that is destroyed with a deep graph needs no deep stack",
            |t| {
                on_small_stack(|| {
                    let gpu = open(t, |s| s);
                    tower(&gpu, &gpu.library_of(&[]), 5000, 1);
                });
            },
        ),
        scenario(
            "a library linked twice, 16 times over, is counted exactly",
            |t| {
                let gpu = open(t, |s| s);
                let last = 3 + (1 << 16) - 1;
                let root = gpu
                    .pipeline()
                    .link(&[tower(&gpu, &gpu.library_of(&[]), 16, 2)]);
                let pipeline = gpu.create(&root.group(Group::triangles(UNUSED, last)));
                let _ = gpu.group_handles(pipeline, last + 1, 1);
                t.findings.expect(&[]);
                let _ = gpu.group_handles(pipeline, last + 2, 1);
                t.findings.expect(&[NO_SUCH_GROUP]);
            },
        ),
        scenario(
            "each of 50,000 levels may have a group that names the deepest stage",
            |t| {
                cap(30, 512);
                let gpu = open(t, |s| s);
                let own = gpu.library_of(&[]).group(Group::triangles(UNUSED, 0));
                on_small_stack(|| _ = gpu.destroy(tower(&gpu, &own, 50_000, 1)));
            },
        ),
        doubling(40),
        doubling(200),
    ]
}

fn doubling(levels: u32) -> Case {
    scenario(
        &format!("a library linked twice, {levels} times over, costs next to nothing"),
        move |t| {
            cap(5, 256);
            let gpu = open(t, |s| s);
            let top = tower(&gpu, &gpu.library_of(&[Kind::Miss]), levels, 2);
            t.findings.expect(&[]);
            let pipeline = gpu.create(&gpu.pipeline().link(&[top]).group(Group::general(3)));
            assert!(t.findings.all().len() <= 1, "{:?}", t.findings.all());
            assert_eq!(
                gpu.group_handles(pipeline, u32::MAX - 1, 1),
                vk::Result::SUCCESS
            );
        },
    )
}
