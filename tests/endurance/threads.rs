//! Many threads on one device, and instances on threads that exit.

use crate::open;
use raylint_harness::*;
use std::cell::Cell;
use std::sync::{Arc, Barrier};
use std::thread;

const THREADS: usize = 8;
const ROUNDS: usize = 150;
const TOO_DEEP: &str = "VkRayTracingPipelineCreateInfoKHR-maxPipelineRayRecursionDepth-03589";
const BAD_GROUP: &str = "VkRayTracingShaderGroupCreateInfoKHR-type-03474";
const PAST_THE_END: &str = "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-02419";

/// Two threads work on the operation; one of them also asks for the result.
fn create_deferred(gpu: &Gpu, pipeline: Pipeline) -> vk::Pipeline {
    let operation = gpu.operation();
    let call = gpu.call(&[pipeline]).deferred(operation);
    assert_eq!(call.send(), vk::Result::OPERATION_DEFERRED_KHR);
    let pipeline = thread::scope(|scope| {
        scope.spawn(|| while gpu.join(operation) == vk::Result::THREAD_IDLE_KHR {});
        while gpu.result_of(operation) == vk::Result::NOT_READY {
            let _ = gpu.join(operation);
        }
        // The helper may still be inside its join.
        let _ = gpu.group_handles(call.pipeline(0), 0, 1);
        call.pipeline(0)
    });
    gpu.destroy(operation);
    pipeline
}

/// Returns the ids that its mistakes must raise.
fn work(
    gpu: &Gpu,
    worker: usize,
    shared: vk::Pipeline,
    cache: vk::PipelineCache,
) -> Vec<&'static str> {
    let (root, part) = (gpu.pipeline(), gpu.library_of(&[Kind::Miss]));
    let miss = shaders::ray_glsl(gpu.dialect, Kind::Miss, Kind::Miss.stock_source());
    let mut expected = Vec::new();
    for round in worker..worker + ROUNDS {
        // Some code is new, and some is being read by another thread at the same moment.
        let module = gpu.module(&shaders::pad(&miss, round as u32 / 2, 0));
        let library = gpu
            .call(&[part.clone().change(|p| p.stages[0].module = module)])
            .cache(cache)
            .run()
            .pipelines[0];
        gpu.destroy(module);

        let mut pipeline = root
            .clone()
            .link(&[shared, gpu.name(library, format!("library {round}"))]);
        if round % 3 == 0 {
            pipeline.groups[1] = Group::general(2);
            expected.push(BAD_GROUP);
        }
        let pipeline = if round % 2 == 0 {
            create_deferred(gpu, pipeline)
        } else {
            gpu.create(&pipeline)
        };
        gpu.destroy(library);

        let _ = gpu.group_handles(pipeline, 0, 5);
        if round % 5 == 0 {
            let _ = gpu.group_handles(pipeline, 0, 6);
            expected.push(PAST_THE_END);
        }
        gpu.destroy(pipeline);
    }
    expected
}

fn crowd(t: &Test, gpu: &Gpu) -> Vec<&'static str> {
    gpu.driver().defer(Deferral::Joins(4));
    gpu.driver().recycle_handles();
    let (shared, cache) = (
        gpu.create(&gpu.library_of(&[Kind::AnyHit])),
        gpu.cache(Default::default()),
    );
    let start = &Barrier::new(THREADS);
    let expected = thread::scope(|scope| {
        let spawn = |worker| {
            scope.spawn(move || {
                start.wait();
                work(gpu, worker, shared, cache)
            })
        };
        let workers: Vec<_> = (0..THREADS).map(spawn).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    t.findings.react(|_| false);
    expected
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("eight threads get exactly their findings", |t| {
            t.findings.expect(&crowd(t, &open(t, |s| s)));
        }),
        scenario("eight threads whose callback calls into Vulkan", |t| {
            thread_local!(static INSIDE: Cell<bool> = const { Cell::new(false) });
            let gpu = Arc::new(open(t, |s| s));
            let (inner, pipeline) = (gpu.clone(), gpu.pipeline());
            t.findings.react(move |finding| {
                if finding.level == Level::Error && !INSIDE.replace(true) {
                    inner.destroy(inner.stock(Kind::Callable).module);
                    let made = inner.name(
                        inner.create(&pipeline.clone().depth(99)),
                        "made in a callback",
                    );
                    let _ = inner.group_handles(made, 0, 3);
                    inner.destroy(made);
                    inner.destroy(inner.operation());
                    INSIDE.set(false);
                }
                false
            });
            let mut expected = crowd(t, &gpu);
            expected.extend(vec![TOO_DEEP; expected.len()]);
            t.findings.expect(&expected);
        }),
        scenario("a creation inside the driver holds up no other", |t| {
            let gpu = open(t, |s| s);
            let (pipeline, hold) = (
                gpu.pipeline(),
                gpu.driver().hold("vkCreateRayTracingPipelinesKHR"),
            );
            thread::scope(|scope| {
                scope.spawn(|| gpu.create(&pipeline));
                hold.wait_until_reached();
                assert_ne!(
                    gpu.destroy(gpu.create(&gpu.pipeline())),
                    vk::Pipeline::null()
                );
                drop(hold);
            });
        }),
        scenario("instances come and go on threads that then exit", |_| {
            let visit = || {
                let gpu = Setup::default().open();
                gpu.create(&gpu.pipeline().depth(99));
                gpu.findings().expect(&[TOO_DEEP]);
            };
            // With one at a time the loader unloads the layer before each thread exits.
            for at_once in [1, 1, 1, 4, 1, 8, 1, 4, 8] {
                let visitors: Vec<_> = (0..at_once).map(|_| thread::spawn(visit)).collect();
                visitors
                    .into_iter()
                    .for_each(|visitor| visitor.join().unwrap());
            }
        }),
    ]
}
