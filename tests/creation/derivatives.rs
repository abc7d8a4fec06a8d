//! Base pipelines, by handle and by index.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;

fn base(gpu: &Gpu) -> Pipeline {
    gpu.pipeline().bits(ALLOW_DERIVATIVES)
}

fn by_handle(gpu: &Gpu, base: vk::Pipeline) -> Pipeline {
    gpu.pipeline().derived(base, -1)
}

/// The second of three pipelines derives from the one at this index.
fn by_index(t: &Test, index: i32, flags_of_first: u64) {
    let gpu = t.gpu();
    let derived = base(&gpu).derived(vk::Pipeline::null(), index);
    gpu.call(&[gpu.pipeline().bits(flags_of_first), derived, base(&gpu)])
        .run();
}

pub fn cases() -> Vec<Case> {
    let (no_base, forbids) = (info("flags-07984"), command("flags-03416"));
    let mut cases = vec![
        creating(&no_base, |t, gpu| {
            by_handle(gpu, t.pick(vk::Pipeline::null(), gpu.create(&base(gpu))))
        })
        .named("no base at all"),
        creating(&no_base, |t, gpu| {
            by_handle(
                gpu,
                t.pick(gpu.destroy(gpu.create(&base(gpu))), gpu.create(&base(gpu))),
            )
        })
        .named("a destroyed base"),
        creating(&no_base, |t, gpu| {
            let compute = gpu.compute_pipeline(vk::PipelineCreateFlags::ALLOW_DERIVATIVES);
            by_handle(gpu, t.pick(compute, gpu.create(&base(gpu))))
        })
        .named("a compute base")
        .mentions(&["basePipelineHandle"]),
        rule(&info("flags-07986"), |t| {
            let gpu = t.gpu();
            let handle = t.pick(gpu.create(&base(&gpu)), vk::Pipeline::null());
            gpu.call(&[base(&gpu), gpu.pipeline().derived(handle, 0)])
                .run();
        }),
        creating(&forbids, |t, gpu| {
            by_handle(gpu, gpu.create(&t.pick(gpu.pipeline(), base(gpu))))
        })
        .named("by handle"),
        rule(&forbids, |t| by_index(t, 0, t.pick(0, ALLOW_DERIVATIVES))).named("by index"),
        scenario("base fields are ignored without the derivative flag", |t| {
            let gpu = t.gpu();
            let mut pipeline = gpu.pipeline();
            pipeline.base = gpu.destroy(gpu.create(&pipeline));
            pipeline.base_index = 77;
            gpu.create(&pipeline);
            gpu.create(&pipeline.bits(DERIVATIVE).change(|p| p.flags2 = Some(0)));
        })
        .both(),
    ];
    for (label, in_batch) in [("by handle", false), ("by index", true)] {
        let case = rule(&forbids, move |t| {
            let gpu = t.gpu();
            let mut base = gpu.pipeline().bits(t.pick(ALLOW_DERIVATIVES, 0));
            base.flags2 = Some(t.pick(0, ALLOW_DERIVATIVES));
            let derived = match in_batch {
                true => gpu.pipeline().derived(vk::Pipeline::null(), 0),
                false => by_handle(&gpu, gpu.create(&base)),
            };
            gpu.call(&[base, derived]).run();
        });
        cases.push(case.named(&format!("a base's flags2 replaces its flags, {label}")));
    }
    let (outside, not_earlier) = (info("flags-07985"), command("flags-03415"));
    let indices = [
        (&outside, 3),
        (&outside, -2),
        (&outside, i32::MAX),
        (&outside, i32::MIN),
        (&not_earlier, 1),
        (&not_earlier, 2),
    ];
    for (id, index) in indices {
        let case = rule(id, move |t| {
            by_index(t, t.pick(index, 0), ALLOW_DERIVATIVES)
        });
        let index = index.to_string();
        cases.push(
            case.named(&index)
                .mentions(&["pCreateInfos[1].basePipelineIndex", &index]),
        );
    }
    cases
}
