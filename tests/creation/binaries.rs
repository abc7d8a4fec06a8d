//! Pipelines made from pipeline binaries.

use crate::support::*;
use raylint_core::registry::vk_ext::{
    PipelineBinaryCreateInfoKHR, PipelineBinaryHandlesInfoKHR, PipelineBinaryInfoKHR,
};
use raylint_harness::flags::*;
use raylint_harness::*;
use std::ffi::c_void;
use vk::Handle;

type Create = unsafe extern "system" fn(
    vk::Device,
    &PipelineBinaryCreateInfoKHR,
    *const c_void,
    &mut PipelineBinaryHandlesInfoKHR,
) -> vk::Result;
type Destroy = unsafe extern "system" fn(vk::Device, u64, *const c_void);

fn create(gpu: &Gpu, info: PipelineBinaryCreateInfoKHR) -> [u64; 2] {
    let (command, mut binaries) = (gpu.command(c"vkCreatePipelineBinariesKHR"), [0; 2]);
    let mut out = PipelineBinaryHandlesInfoKHR::default();
    // SAFETY: this is the command's type, and the array has room for the count that it returns.
    unsafe {
        let create: Create = std::mem::transmute(command.unwrap());
        assert_eq!(
            create(gpu.handle(), &info, std::ptr::null(), &mut out),
            vk::Result::SUCCESS
        );
        assert_eq!(out.pipeline_binary_count, 2);
        out.p_pipeline_binaries = binaries.as_mut_ptr();
        assert_eq!(
            create(gpu.handle(), &info, std::ptr::null(), &mut out),
            vk::Result::SUCCESS
        );
    }
    binaries
}

/// The two binaries of the stock pipeline. NV pipelines cannot be captured, so theirs are restored.
pub fn binaries(gpu: &Gpu) -> [u64; 2] {
    let pipeline = gpu.create(&gpu.pipeline().bits(CAPTURE_DATA)).as_raw();
    create(
        gpu,
        PipelineBinaryCreateInfoKHR {
            pipeline,
            ..Default::default()
        },
    )
}

pub fn from(gpu: &Gpu, binaries: &[u64]) -> Pipeline {
    gpu.pipeline().with(PipelineBinaryInfoKHR {
        binary_count: binaries.len() as u32,
        p_pipeline_binaries: keep(binaries.to_vec()).as_ptr(),
        ..Default::default()
    })
}

fn both_dialects(name: &str, body: impl Fn(&Test, &Gpu, Pipeline) + Send + Sync + 'static) -> Case {
    rule(&command(name), move |t| {
        let gpu = t.gpu_with(everything);
        let pipeline = match t.dialect {
            Dialect::Khr => from(&gpu, &binaries(&gpu)),
            // The structure is not allowed in an NV chain, so the near miss goes without it.
            Dialect::Nv => t.pick(from(&gpu, &restored(&gpu)), gpu.pipeline()),
        };
        body(t, &gpu, pipeline);
    })
    .also_in_nv(&nv("pNext-pNext"))
}

/// Two binaries made from stored keys and data.
fn restored(gpu: &Gpu) -> [u64; 2] {
    let mut info = PipelineBinaryCreateInfoKHR::default();
    // As words: a key's type, chain, size and bytes; the data's size and address; then the count.
    let keys = keep([[1_000_483_003, 0, 4, 0, 0, 0, 0u64]; 2])
        .as_ptr()
        .addr();
    let data = keep([[4, c"data".as_ptr().addr()]; 2]).as_ptr().addr();
    info.p_keys_and_data_info = keep([2, keys, data]).as_ptr().cast();
    create(gpu, info)
}

pub fn cases() -> Vec<Case> {
    use vk::PipelineCreationFeedbackFlags as Feedback;
    let mismatch = "VkPipelineBinaryInfoKHR-binaryCount-09603";
    let invalid = "VkPipelineBinaryInfoKHR-pPipelineBinaries-parameter";
    let mut cases = vec![
        both_dialects("pNext-09616", |t, gpu, pipeline| {
            let cache = t.pick(gpu.cache(Default::default()), Default::default());
            gpu.call(&[gpu.pipeline(), pipeline]).cache(cache).run();
        }),
        both_dialects("binaryCount-09622", |t, gpu, pipeline| {
            gpu.create(&pipeline.bits(t.pick(FAIL_ON_COMPILE, 0)));
        }),
        rule(&command("pNext-09617"), |t| {
            let gpu = t.gpu_with(everything);
            let (bits, cache) = match (t.wrong, t.dialect) {
                (true, _) => (CAPTURE_DATA, gpu.cache(Default::default())),
                (false, Dialect::Khr) => (CAPTURE_DATA, Default::default()),
                (false, Dialect::Nv) => (0, gpu.cache(Default::default())),
            };
            gpu.call(&[gpu.pipeline().flag2(bits)]).cache(cache).run();
        })
        .also_in_nv(&command("pNext-10150")),
        scenario("an empty list of binaries rules nothing out", |t| {
            let gpu = t.gpu_with(everything);
            gpu.call(&[from(&gpu, &[]).bits(FAIL_ON_COMPILE)])
                .cache(gpu.cache(Default::default()))
                .run();
        }),
        creating(mismatch, |t, gpu| from(gpu, &binaries(gpu)[..t.pick(1, 2)]))
            .named("one is missing"),
        creating(mismatch, |t, gpu| {
            let [first, second] = binaries(gpu);
            from(gpu, &t.pick([second, first], [first, second]))
        })
        .named("out of order"),
        scenario("restored binaries may come from any number of calls", |t| {
            let gpu = t.gpu_with(everything);
            gpu.create(&from(&gpu, &[restored(&gpu)[1], restored(&gpu)[0]]));
        }),
        creating(invalid, |t, gpu| {
            let binaries = binaries(gpu);
            // SAFETY: this is the command's type.
            unsafe {
                let destroy: Destroy =
                    std::mem::transmute(gpu.command(c"vkDestroyPipelineBinaryKHR").unwrap());
                destroy(gpu.handle(), t.pick(binaries[1], 0), std::ptr::null());
            }
            from(gpu, &binaries)
        })
        .named("destroyed"),
        creating(invalid, |t, gpu| {
            gpu.pipeline().with(PipelineBinaryInfoKHR {
                binary_count: t.pick(1, 0),
                ..Default::default()
            })
        })
        .named("null"),
        creating(&stage("stage-06845"), |t, gpu| {
            let pipeline = from(gpu, &binaries(gpu)[..t.pick(0, 2)]);
            pipeline.change(|p| p.stages[0].module = vk::ShaderModule::null())
        })
        .named("binaries stand in for code"),
    ];
    let marks = [
        (
            "binaryCount-09620",
            Feedback::APPLICATION_PIPELINE_CACHE_HIT,
        ),
        ("binaryCount-09621", Feedback::BASE_PIPELINE_ACCELERATION),
    ];
    for (name, mark) in marks {
        cases.push(both_dialects(name, move |t, gpu, pipeline| {
            let flags = Feedback::VALID | t.pick(mark, Feedback::empty());
            let whole = keep_one(vk::PipelineCreationFeedback::default().flags(flags));
            gpu.create(&pipeline.with(feedback(0).pipeline_creation_feedback(whole)));
        }));
    }
    cases
}
