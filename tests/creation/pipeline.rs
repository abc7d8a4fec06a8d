//! The create info's own members.

use crate::support::*;
use raylint_core::registry::vk_ext::RayTracingPipelineClusterAccelerationStructureCreateInfoNV as Clusters;
use raylint_harness::*;

const STACK_SIZE: vk::DynamicState = vk::DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR;

fn dynamic(gpu: &Gpu, states: &[vk::DynamicState]) -> Pipeline {
    gpu.pipeline()
        .change(|p| p.dynamic_states = Some(states.to_vec()))
}

pub fn cases() -> Vec<Case> {
    use vk::ValidationFeatureEnableEXT as Enable;
    vec![
        scenario("a pipeline with every kind of stage is valid", |t| {
            let gpu = t.gpu();
            let kinds = Kind::RAY_TRACING;
            let pipeline = gpu.create(&gpu.pipeline_of(kinds.map(|kind| gpu.stock(kind))));
            assert_ne!(pipeline, vk::Pipeline::null());
            assert!(
                t.findings
                    .all()
                    .iter()
                    .all(|found| found.level == Level::Info)
            );
        })
        .both(),
        rule(&khr("maxPipelineRayRecursionDepth-03589"), |t| {
            let gpu = t.gpu_with(|s| {
                s.limits(|limits| match t.dialect {
                    Dialect::Khr => limits.ray_tracing.max_ray_recursion_depth = 17,
                    Dialect::Nv => limits.ray_tracing_nv.max_recursion_depth = 17,
                })
            });
            gpu.call(&[gpu.pipeline(), gpu.pipeline().depth(t.pick(18, 17))])
                .run();
        })
        .nv(&nv("maxRecursionDepth-03457"))
        .mentions(&["pCreateInfos[1].max", "18", "17", "= fix:", "https://"]),
        creating(&khr("pLibraryInfo-07999"), |t, gpu| {
            let library = gpu.library_of(&[Kind::Miss]).change(|p| p.groups.clear());
            library.change(|p| p.stages.truncate(t.pick(0, 1)))
        })
        .named("a library"),
        creating(&khr("pLibraryInfo-07999"), |t, gpu| {
            let libraries = t.pick(vec![], vec![gpu.create(&gpu.pipeline().library())]);
            gpu.pipeline().change(|p| p.stages.clear()).link(&libraries)
        })
        .named("the groups and the missing ray generation are not reported as well"),
        creating(&khr("flags-08700"), |t, gpu| {
            let pipeline = gpu.pipeline().change(|p| p.groups.clear());
            t.pick(pipeline.clone(), pipeline.library())
        })
        .named("a library needs no group"),
        creating(&khr("flags-08700"), |t, gpu| {
            let libraries = t.pick(vec![], vec![gpu.create(&gpu.pipeline().library())]);
            gpu.pipeline().change(|p| p.groups.clear()).link(&libraries)
        })
        .named("the groups may all be in libraries"),
        creating(&khr("stage-03425"), |t, gpu| {
            gpu.pipeline_of([
                gpu.stock(Kind::Miss),
                gpu.stock(t.pick(Kind::Callable, Kind::RayGen)),
            ])
        })
        .nv(&nv("stage-06232")),
        creating(&khr("stage-03425"), |t, gpu| {
            let inner = gpu.create(&gpu.library_of(&[t.pick(Kind::Callable, Kind::RayGen)]));
            let middle = gpu.create(&gpu.library_of(&[Kind::Miss]).link(&[inner]));
            let first = gpu.create(&gpu.library_of(&[Kind::ClosestHit]));
            gpu.pipeline_of([]).link(&[first, middle])
        })
        .named("ray generation may be in a nested library"),
        creating(&khr("pDynamicStates-03602"), |t, gpu| {
            dynamic(
                gpu,
                t.pick(&[STACK_SIZE, vk::DynamicState::VIEWPORT], &[STACK_SIZE]),
            )
        })
        .mentions(&["pDynamicStates[1]"]),
        creating(
            "VkPipelineDynamicStateCreateInfo-pDynamicStates-01442",
            |t, gpu| dynamic(gpu, t.pick(&[STACK_SIZE; 2], &[])),
        ),
        creating(
            &khr("pipelineStageCreationFeedbackCount-06652"),
            |t, gpu| gpu.pipeline().with(feedback(t.pick(2, 3))),
        )
        .nv(&nv("pipelineStageCreationFeedbackCount-06651")),
        creating(
            &khr("pipelineStageCreationFeedbackCount-06652"),
            |t, gpu| {
                let library = gpu.create(&gpu.library_of(&[Kind::Miss]));
                gpu.pipeline().link(&[library]).with(feedback(t.pick(4, 0)))
            },
        )
        .named("the stages of libraries do not count"),
        needing(
            "VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV-clusterAccelerationStructure-10576",
            "clusterAccelerationStructure",
            |gpu| gpu.pipeline().with(Clusters::default()),
        ),
        creating(
            "VkValidationFeaturesEXT-pEnabledValidationFeatures-02967",
            |t, gpu| {
                let other = t.pick(Enable::BEST_PRACTICES, Enable::DEBUG_PRINTF);
                let enabled = keep([Enable::GPU_ASSISTED_RESERVE_BINDING_SLOT, other]);
                gpu.pipeline()
                    .with(vk::ValidationFeaturesEXT::default().enabled_validation_features(enabled))
            },
        ),
    ]
}
