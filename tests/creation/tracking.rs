//! What the layer remembers of a device and its objects.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;

const NO_SUCH_GROUP: &str = "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-04050";
const NO_SUCH_PIPELINE: &str = "vkGetRayTracingShaderGroupHandlesKHR-pipeline-parameter";

fn devices() -> Vec<Case> {
    let cache_control = info("pipelineCreationCacheControl-02878");
    let sources = [
        (
            "VkPhysicalDeviceVulkan13Features::pipelineCreationCacheControl",
            3,
        ),
        (
            "VkPhysicalDevicePipelineCreationCacheControlFeatures::pipelineCreationCacheControl",
            3,
        ),
        (
            "VkPhysicalDevicePipelineCreationCacheControlFeatures::pipelineCreationCacheControl",
            2,
        ),
    ];
    let features = sources.map(|(feature, minor)| {
        let case = rule(&cache_control, move |t| {
            let gpu = t.gpu_with(|s| s.vulkan(minor).feature_if(!t.wrong, feature));
            gpu.create(&gpu.pipeline().bits(FAIL_ON_COMPILE));
        });
        case.named(&format!("{feature} on 1.{minor}"))
    });
    // Creation feedback is core in 1.3, which both the application and the device must have.
    let versions = [("application", 2, 4), ("device", 4, 2)].map(|(older, asked, offered)| {
        let case = rule(&info("pNext-pNext"), move |t| {
            let offered = vk::make_api_version(0, 1, t.pick(offered, 3), 0);
            let gpu = t.gpu_with(|s| {
                s.vulkan(t.pick(asked, 3))
                    .config(|c| c.api_version = offered)
            });
            gpu.create(&gpu.pipeline().with(feedback(3)));
        });
        case.named(&format!("the {older} is too old"))
    });
    let each_its_own = rule(&cache_control, |t| {
        let without = t.gpu();
        let with = without.instance.device(&everything(Setup::new(t.dialect)));
        let gpu = t.pick(&without, &with);
        gpu.create(&gpu.pipeline().bits(FAIL_ON_COMPILE));
    });
    let handle_sizes = [("differs", 64), ("is left unset", u32::MAX)].map(|(how, nv_size)| {
        let case = rule(
            "vkGetRayTracingShaderGroupHandlesKHR-dataSize-02420",
            move |t| {
                let gpu = t.gpu_with(|s| {
                    s.extension("VK_NV_ray_tracing").limits(|limits| {
                        limits.ray_tracing.shader_group_handle_size = t.pick(48, 32);
                        limits.ray_tracing_nv.shader_group_handle_size = nv_size;
                    })
                });
                let _ = gpu.group_handles(gpu.create(&gpu.pipeline()), 0, 3);
            },
        );
        case.named(&format!("the handle size of NV {how}"))
    });
    let mut cases = vec![each_its_own.named("two devices with different features")];
    cases.extend(handle_sizes);
    cases.extend(features.into_iter().chain(versions));
    cases
}

fn failing_batches() -> Vec<Case> {
    let results = [
        vk::Result::PIPELINE_COMPILE_REQUIRED,
        vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
    ];
    let cases = results.map(|result| {
        let case = rule(NO_SUCH_GROUP, move |t| {
            let gpu = t.gpu();
            gpu.driver().fail_next(&[0, 2], result);
            let batch = [gpu.bare_pipeline(), gpu.pipeline(), gpu.bare_pipeline()];
            let created = gpu.call(&batch).run();
            assert_eq!(created.result, result);
            let _ = gpu.group_handles(created.pipelines[1], t.pick(3, 2), 1);
        });
        case.both().named(&format!("a survivor of {result:?}"))
    });
    cases.into()
}

pub fn cases() -> Vec<Case> {
    let others = vec![
        scenario(
            "modules, layouts and libraries may be destroyed once used",
            |t| {
                let gpu = t.gpu();
                let layout = || {
                    let set = gpu.set_layout(&[gpu.scene_binding()]);
                    let layout = gpu.layout(&[set], &[]);
                    gpu.destroy(set);
                    layout
                };
                let description = gpu.pipeline().layout(layout()).library();
                let inner = gpu.create(&description);
                description
                    .stages
                    .iter()
                    .for_each(|stage| _ = gpu.destroy(stage.module));
                gpu.destroy(description.layout);
                let outer = gpu.create(&Pipeline::empty(layout()).link(&[inner]).library());
                gpu.destroy(inner);
                let pipeline = gpu.create(
                    &Pipeline::empty(layout())
                        .link(&[outer])
                        .group(Group::general(1)),
                );
                gpu.destroy(outer);
                let _ = gpu.group_handles(pipeline, 0, 4);
            },
        ),
        rule(NO_SUCH_GROUP, |t| {
            let gpu = t.gpu();
            let (small, large) = (gpu.bare_pipeline(), gpu.pipeline());
            gpu.driver().recycle_handles();
            let first = gpu.destroy(gpu.create(t.pick(&large, &small)));
            assert_eq!(gpu.create(t.pick(&small, &large)), first);
            let _ = gpu.group_handles(first, 2, 1);
        })
        .both()
        .named("a reused handle is the new object")
        .not_stacked("the Khronos layer gives out handles of its own"),
        rule(NO_SUCH_PIPELINE, |t| {
            let gpu = t.gpu();
            let pipeline = gpu.pipeline();
            let handle = gpu.create(&pipeline);
            gpu.driver().next_handle(handle);
            gpu.destroy(gpu.create(&pipeline));
            gpu.destroy(t.pick(handle, vk::Pipeline::null()));
            let _ = gpu.group_handles(handle, 0, 3);
        })
        .both()
        .named("a handle of two objects lives until both are destroyed"),
        scenario("modules and layouts may share a handle with a twin", |t| {
            let gpu = t.gpu();
            let pipeline = gpu.pipeline();
            let set = gpu.set_layout(&[gpu.scene_binding()]);
            gpu.driver().next_handle(pipeline.layout);
            gpu.destroy(gpu.layout(&[set], &[]));
            gpu.driver().next_handle(pipeline.stages[0].module);
            gpu.destroy(gpu.stock(Kind::RayGen).module);
            gpu.create(&pipeline);
        })
        .both(),
        scenario("two devices may use the same handle value", |t| {
            let gpu = t.gpu();
            let other = gpu.instance.device(&Setup::default());
            let (ours, theirs) = (gpu.create(&gpu.pipeline()), other.bare_pipeline());
            gpu.driver().next_handle(ours);
            other.destroy(other.create(&theirs));
            let _ = gpu.group_handles(ours, 0, 3);
        }),
        scenario(
            "a handle may be reused before its destruction has returned",
            |t| {
                let gpu = t.gpu();
                let (old, new) = (gpu.create(&gpu.bare_pipeline()), gpu.pipeline());
                gpu.driver().recycle_handles();
                let hold = gpu.driver().hold("vkDestroyPipeline");
                std::thread::scope(|scope| {
                    scope.spawn(|| gpu.destroy(old));
                    hold.wait_until_reached();
                    assert_eq!(gpu.create(&new), old);
                    drop(hold);
                });
                let _ = gpu.group_handles(old, 0, 3);
            },
        )
        .not_stacked("the Khronos layer gives out handles of its own"),
        rule(NO_SUCH_GROUP, |t| {
            let gpu = t.gpu();
            let pipeline = gpu.create(&gpu.pipeline().depth(99));
            assert_eq!(t.findings.take().len(), 1);
            let _ = gpu.group_handles(pipeline, t.pick(3, 2), 1);
        })
        .named("an invalid pipeline that the driver made is known"),
        scenario(
            "a pipeline with an unreadable part causes no later finding",
            |t| {
                let gpu = t.gpu();
                let library = gpu.create(
                    &gpu.pipeline()
                        .library()
                        .poke(|raw| raw.info.p_stages = std::ptr::null()),
                );
                let dead = gpu.destroy(gpu.create(&gpu.pipeline().library()));
                let orphan = gpu.create(&gpu.pipeline().link(&[dead]));
                assert_eq!(t.findings.take().len(), 2);
                gpu.create(
                    &gpu.pipeline_of([])
                        .link(&[library])
                        .group(Group::general(1)),
                );
                let _ = gpu.group_handles(orphan, 0, 6);
            },
        ),
    ];
    [devices(), failing_batches(), others]
        .into_iter()
        .flatten()
        .collect()
}
