//! Rules on the creation commands themselves, and what a call does after a finding.

use crate::support::*;
use raylint_harness::*;

const UNLOCKED: vk::PipelineCacheCreateFlags =
    vk::PipelineCacheCreateFlags::EXTERNALLY_SYNCHRONIZED;

pub fn cases() -> Vec<Case> {
    let shared_cache = command("pipelineCache-02903");
    vec![
        needing(
            "vkCreateRayTracingPipelinesKHR-rayTracingPipeline-03586",
            "rayTracingPipeline",
            Gpu::pipeline,
        ),
        rule(&command("device-09677"), |t| {
            use vk::QueueFlags as Queue;
            let families = vec![Queue::TRANSFER, t.pick(Queue::GRAPHICS, Queue::COMPUTE)];
            let gpu = t.gpu_with(|s| s.config(|config| config.queue_families = families));
            gpu.call(&[gpu.pipeline(), gpu.pipeline()]).run();
        }),
        rule(&shared_cache, |t| {
            let gpu = t.gpu_with(everything);
            let cache = gpu.cache(t.pick(UNLOCKED, Default::default()));
            during_creation(&gpu, &gpu.pipeline(), cache, || {
                gpu.call(&[gpu.pipeline()]).cache(cache).run();
            });
        })
        .named("an ordinary cache may be shared"),
        rule(&shared_cache, |t| {
            let gpu = t.gpu_with(everything);
            let (cache, other) = (gpu.cache(UNLOCKED), gpu.cache(UNLOCKED));
            during_creation(&gpu, &gpu.pipeline(), cache, || {
                gpu.call(&[gpu.pipeline()])
                    .cache(t.pick(cache, other))
                    .run();
            });
            gpu.call(&[gpu.pipeline()]).cache(cache).run();
        })
        .named("threads may take turns, or have a cache each"),
        scenario("a call that a callback stopped lets go of its cache", |t| {
            let gpu = t.gpu_with(everything);
            let cache = gpu.cache(UNLOCKED);
            t.findings.stop_errors();
            gpu.call(&[gpu.pipeline().depth(99)]).cache(cache).run();
            assert_eq!(t.findings.take().len(), 1);
            assert_eq!(
                gpu.call(&[gpu.pipeline()]).cache(cache).send(),
                vk::Result::SUCCESS
            );
        })
        .both(),
        scenario("an invalid call is forwarded unchanged", |t| {
            let gpu = t.gpu();
            let call = gpu.call(&[gpu.pipeline().depth(99), gpu.pipeline()]);
            let call = call
                .cache(gpu.cache(Default::default()))
                .poke(|a| a.allocator = allocator());
            gpu.driver().record();
            assert_eq!(call.send(), vk::Result::SUCCESS);
            assert_eq!(t.findings.take().len(), 1);
            let sent = call.arguments;
            let expected = Creation {
                deferred: sent.deferred,
                cache: sent.cache,
                count: 2,
                create_infos: sent.create_infos.addr(),
                allocator: sent.allocator.addr(),
                pipelines: sent.pipelines.addr(),
            };
            assert_eq!(gpu.driver().creations(), [expected]);
        })
        .both(),
        rule("RAYLINT-internal-error", |t| {
            if t.wrong {
                // SAFETY: this process has no other thread yet.
                unsafe { std::env::set_var("RAYLINT_TEST_PANIC", "1") };
            }
            let gpu = t.gpu();
            t.findings.react(|_| true);
            let created = gpu.call(&[gpu.pipeline()]).run();
            assert_eq!(created.result, vk::Result::SUCCESS);
            assert_ne!(created.pipelines[0], vk::Pipeline::null());
        })
        .both()
        .warning(),
    ]
}
