//! Deferred operations, and when their pipelines become known.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;
use std::ptr::null;

const NO_SUCH_GROUP: &str = "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-04050";
const NO_SUCH_PIPELINE: &str = "vkGetRayTracingShaderGroupHandlesKHR-pipeline-parameter";

type Allocator = *const vk::AllocationCallbacks<'static>;

fn destroy(
    gpu: &Gpu,
    device: vk::Device,
    operation: vk::DeferredOperationKHR,
    allocator: Allocator,
) {
    // SAFETY: the test driver takes any operation, and never reads the callbacks.
    unsafe { (gpu.deferred.fp().destroy_deferred_operation_khr)(device, operation, allocator) }
}

fn with_allocator(gpu: &Gpu) -> vk::DeferredOperationKHR {
    // SAFETY: the callbacks are complete.
    unsafe { gpu.deferred.create_deferred_operation(Some(allocator())) }.unwrap()
}

/// A creation that waits for its first join.
fn pending<'a>(gpu: &'a Gpu, batch: &[Pipeline]) -> (Call<'a>, vk::DeferredOperationKHR) {
    let operation = gpu.operation();
    let call = gpu.call(batch).deferred(operation);
    assert_eq!(call.send(), vk::Result::OPERATION_DEFERRED_KHR);
    (call, operation)
}

fn rules() -> Vec<Case> {
    let destruction = |name: &str| format!("vkDestroyDeferredOperationKHR-{name}");
    vec![
        rule(
            "vkCreateRayTracingPipelinesKHR-deferredOperation-03587",
            |t| {
                let gpu = t.gpu_with(everything);
                let call = gpu.call(&[gpu.pipeline(), gpu.pipeline().flag2(EARLY_RETURN)]);
                call.deferred(t.pick(gpu.operation(), Default::default()))
                    .run();
            },
        )
        .mentions(&["pCreateInfos[1]"]),
        rule(
            "vkCreateRayTracingPipelinesKHR-deferredOperation-03678",
            |t| {
                let gpu = t.gpu();
                gpu.driver().defer(Deferral::Joins(t.pick(2, 1)));
                let (_call, operation) = pending(&gpu, &[gpu.pipeline()]);
                let _ = gpu.join(operation);
                gpu.call(&[gpu.pipeline()]).deferred(operation).run();
            },
        ),
        rule(&destruction("operation-03436"), |t| {
            let gpu = t.gpu();
            gpu.driver().defer(Deferral::Joins(t.pick(2, 1)));
            let (_call, operation) = pending(&gpu, &[gpu.pipeline()]);
            let _ = gpu.join(operation);
            gpu.destroy(operation);
        }),
        scenario(
            "an operation may be complete without anyone having seen it",
            |t| {
                let gpu = t.gpu();
                gpu.driver().defer(Deferral::SeenByResultOnly);
                let (call, operation) = pending(&gpu, &[gpu.pipeline()]);
                assert_eq!(gpu.join(operation), vk::Result::THREAD_DONE_KHR);
                assert_eq!(call.send(), vk::Result::OPERATION_DEFERRED_KHR);
                assert_eq!(gpu.join(operation), vk::Result::THREAD_DONE_KHR);
                gpu.destroy(operation);
            },
        ),
        rule(&destruction("operation-03434"), |t| {
            let gpu = t.gpu();
            destroy(
                &gpu,
                gpu.handle(),
                with_allocator(&gpu),
                t.pick(null(), allocator()),
            );
        }),
        rule(&destruction("operation-03435"), |t| {
            let gpu = t.gpu();
            destroy(
                &gpu,
                gpu.handle(),
                gpu.operation(),
                t.pick(allocator(), null()),
            );
            destroy(&gpu, gpu.handle(), Default::default(), allocator());
        }),
        rule(&destruction("pAllocator-parameter"), |t| {
            let gpu = t.gpu();
            destroy(
                &gpu,
                gpu.handle(),
                with_allocator(&gpu),
                t.pick(tiny(), allocator()),
            );
        }),
        rule("vkCreateRayTracingPipelinesKHR-pipelineCache-02903", |t| {
            let gpu = t.gpu_with(everything);
            let cache = gpu.cache(vk::PipelineCacheCreateFlags::EXTERNALLY_SYNCHRONIZED);
            let operation = gpu.operation();
            let call = gpu.call(&[gpu.pipeline()]).cache(cache).deferred(operation);
            call.run();
            if !t.wrong {
                assert_eq!(gpu.join(operation), vk::Result::SUCCESS);
            }
            gpu.call(&[gpu.pipeline()]).cache(cache).run();
        })
        .named("a deferred creation keeps its cache until it is complete"),
    ]
}

fn handles() -> Vec<Case> {
    type Send = fn(&Gpu, vk::Device, vk::DeferredOperationKHR);
    let commands: [(_, Send); 3] = [
        ("vkDestroyDeferredOperationKHR", |gpu, device, operation| {
            destroy(gpu, device, operation, null())
        }),
        ("vkDeferredOperationJoinKHR", |gpu, device, operation| {
            // SAFETY: the test driver takes any operation.
            let _ = unsafe { (gpu.deferred.fp().deferred_operation_join_khr)(device, operation) };
        }),
        (
            "vkGetDeferredOperationResultKHR",
            |gpu, device, operation| {
                // SAFETY: the test driver takes any operation.
                let _ = unsafe {
                    (gpu.deferred.fp().get_deferred_operation_result_khr)(device, operation)
                };
            },
        ),
    ];
    let cases = commands.into_iter().flat_map(|(command, send)| {
        [
            "operation-parameter",
            "operation-parent",
            "device-parameter",
        ]
        .map(|name| {
            rule(&format!("{command}-{name}"), move |t| {
                let gpu = t.gpu();
                let other = gpu.instance.device(&Setup::default());
                match t.pick(name, "") {
                    "operation-parameter" => send(&gpu, gpu.handle(), gpu.destroy(gpu.operation())),
                    "operation-parent" => send(&gpu, gpu.handle(), other.operation()),
                    "device-parameter" => send(&gpu, vk::Device::null(), gpu.operation()),
                    _ => send(&gpu, gpu.handle(), gpu.operation()),
                }
            })
        })
    });
    cases.collect()
}

/// Only a pipeline that the layer knows can have a group too few.
fn completions() -> Vec<Case> {
    type Finish = fn(&Gpu, vk::DeferredOperationKHR);
    let joined: Finish = |gpu, operation| while gpu.join(operation) != vk::Result::SUCCESS {};
    let asked: Finish = |gpu, operation| {
        assert_eq!(gpu.result_of(operation), vk::Result::NOT_READY);
        assert_eq!(gpu.join(operation), vk::Result::THREAD_DONE_KHR);
        assert_eq!(gpu.result_of(operation), vk::Result::SUCCESS);
    };
    let deferred = vk::Result::OPERATION_DEFERRED_KHR;
    let ways: [(_, _, _, Finish); 5] = [
        ("one join", Deferral::Joins(1), deferred, joined),
        ("many joins", Deferral::Joins(5), deferred, joined),
        (
            "the result query",
            Deferral::SeenByResultOnly,
            deferred,
            asked,
        ),
        (
            "not deferred",
            Deferral::NotDeferred,
            vk::Result::OPERATION_NOT_DEFERRED_KHR,
            |_, _| {},
        ),
        (
            "plain success",
            Deferral::PlainSuccess,
            vk::Result::SUCCESS,
            |_, _| {},
        ),
    ];
    let cases = ways.map(|(label, deferral, returned, finish)| {
        let case = rule(NO_SUCH_GROUP, move |t| {
            let gpu = t.gpu();
            gpu.driver().defer(deferral);
            let operation = gpu.operation();
            let call = gpu
                .call(&[gpu.library_of(&[Kind::Miss]), gpu.pipeline()])
                .deferred(operation);
            assert_eq!(call.send(), returned);
            std::thread::scope(|scope| _ = scope.spawn(|| finish(&gpu, operation)));
            let _ = gpu.group_handles(call.pipeline(1), t.pick(3, 2), 1);
            gpu.create(
                &gpu.pipeline()
                    .link(&[call.pipeline(0)])
                    .group(Group::general(3)),
            );
            gpu.destroy(operation);
        });
        case.named(&format!("after {label}"))
    });
    cases.into()
}

pub fn cases() -> Vec<Case> {
    let others = vec![
        scenario(
            "a pipeline is known while the join that finished it has not returned",
            |t| {
                let gpu = t.gpu();
                let (call, operation) = pending(&gpu, &[gpu.pipeline()]);
                let hold = gpu.driver().hold("vkDeferredOperationJoinKHR");
                std::thread::scope(|scope| {
                    scope.spawn(|| gpu.join(operation));
                    hold.wait_until_reached();
                    assert_eq!(gpu.result_of(operation), vk::Result::SUCCESS);
                    let _ = gpu.group_handles(call.pipeline(0), 3, 1);
                    gpu.destroy(call.pipeline(0));
                    drop(hold);
                });
                let _ = gpu.group_handles(call.pipeline(0), 0, 1);
                t.findings.expect(&[NO_SUCH_GROUP, NO_SUCH_PIPELINE]);
            },
        ),
        scenario(
            "a late join does not complete the operation's next creation",
            |t| {
                let gpu = t.gpu();
                let (_first, operation) = pending(&gpu, &[gpu.bare_pipeline()]);
                let second = gpu.call(&[gpu.pipeline()]).deferred(operation);
                let hold = gpu.driver().hold("vkDeferredOperationJoinKHR");
                std::thread::scope(|scope| {
                    scope.spawn(|| gpu.join(operation));
                    hold.wait_until_reached();
                    assert_eq!(gpu.result_of(operation), vk::Result::SUCCESS);
                    second.run();
                    drop(hold);
                });
                assert_eq!(gpu.join(operation), vk::Result::SUCCESS);
                let _ = gpu.group_handles(second.pipeline(0), 0, 3);
            },
        )
        .not_stacked("the Khronos layer hands on a null pipeline"),
        scenario(
            "pPipelines is read once, so the application may reuse it",
            |t| {
                let gpu = t.gpu();
                let (call, operation) = pending(&gpu, &[gpu.pipeline()]);
                assert_eq!(gpu.join(operation), vk::Result::SUCCESS);
                let pipeline = gpu.destroy(call.pipeline(0));
                assert_eq!(
                    [gpu.result_of(operation), gpu.join(operation)],
                    [vk::Result::SUCCESS; 2]
                );
                let _ = gpu.group_handles(pipeline, 0, 1);
                t.findings.expect(&[NO_SUCH_PIPELINE]);
            },
        ),
        rule(NO_SUCH_GROUP, |t| {
            let gpu = t.gpu();
            gpu.driver().defer(Deferral::SeenByResultOnly);
            let batch = [gpu.bare_pipeline(), gpu.pipeline()];
            gpu.driver()
                .fail_next(&[0], vk::Result::ERROR_OUT_OF_HOST_MEMORY);
            let (call, operation) = pending(&gpu, &batch);
            let _ = gpu.join(operation);
            assert_eq!(
                gpu.result_of(operation),
                vk::Result::ERROR_OUT_OF_HOST_MEMORY
            );
            let _ = gpu.group_handles(call.pipeline(1), t.pick(3, 2), 1);
        })
        .named("after a deferred batch failed in part")
        .not_stacked("the Khronos layer hands on a null pipeline"),
    ];
    [rules(), handles(), completions(), others]
        .into_iter()
        .flatten()
        .collect()
}
