//! Past a limit, one finding says what was not checked, and the call is forwarded.

use crate::{cap, open};
use raylint_harness::*;
use raylint_spirv::limits::{MODULE_BYTES, TYPE_NESTING};
use std::fmt::Write;

/// `make` gives a pipeline just past the limit, or one within it.
fn limit(label: &str, make: fn(&Test, &Gpu) -> Pipeline) -> Case {
    let case = rule("RAYLINT-limit-exceeded", move |t| {
        let gpu = open(t, |setup| setup.extension("VK_KHR_not_invented_yet"));
        let pipeline = make(t, &gpu);
        cap(60, 512);
        gpu.driver().record();
        assert_eq!(gpu.call(&[pipeline]).send(), vk::Result::SUCCESS);
        assert_eq!(gpu.driver().creations().len(), 1);
        assert!(
            !t.wrong || t.findings.all().len() == 1,
            "{:?}",
            t.findings.all()
        );
    });
    case.info().named(label)
}

/// A ray generation shader whose payload is a float inside this many arrays.
fn nested_types(depth: usize) -> Vec<u32> {
    let mut types = String::new();
    for level in 1..=depth {
        writeln!(types, "%t{level} = OpTypeArray %t{} %one", level - 1).unwrap();
    }
    shaders::assemble(&format!(
        "OpCapability RayTracingKHR
         OpExtension \"SPV_KHR_ray_tracing\"
         OpMemoryModel Logical GLSL450
         OpEntryPoint RayGenerationKHR %main \"main\" %payload
         %void = OpTypeVoid
         %function = OpTypeFunction %void
         %uint = OpTypeInt 32 0
         %one = OpConstant %uint 1
         %t0 = OpTypeFloat 32
         {types}
         %pointer = OpTypePointer RayPayloadKHR %t{depth}
         %payload = OpVariable %pointer RayPayloadKHR
         %main = OpFunction %void None %function
         %start = OpLabel
         %value = OpLoad %t{depth} %payload
         OpReturn
         OpFunctionEnd"
    ))
}

pub fn cases() -> Vec<Case> {
    vec![
        limit("module size", |t, gpu| {
            let code = shaders::variant(t.dialect, Kind::Miss, 0, t.pick(MODULE_BYTES, 4 << 20));
            gpu.pipeline().stage(gpu.stage(Kind::Miss, &code))
        }),
        limit("type nesting", |t, gpu| {
            gpu.pipeline_of([gpu.stage(
                Kind::RayGen,
                &nested_types(t.pick(100_000, TYPE_NESTING - 8)),
            )])
        }),
        scenario(
            "deep types are checked on a thread with a small stack",
            |t| {
                let gpu = t.gpu();
                let deep = gpu.stage(Kind::RayGen, &nested_types(TYPE_NESTING - 8));
                let pipeline = gpu.pipeline_of([deep]);
                std::thread::scope(|scope| {
                    let small = std::thread::Builder::new().stack_size(256 << 10);
                    let thread = small.spawn_scoped(scope, || gpu.create(&pipeline));
                    assert_ne!(thread.unwrap().join().unwrap(), vk::Pipeline::null());
                });
            },
        ),
        limit("pNext length", |t, gpu| {
            let mut pipeline = gpu.pipeline();
            for link in 0..t.pick(100_000, 1000) {
                pipeline
                    .chain
                    .push_words(vk::StructureType::from_raw(1_999_000_000 + link), &[]);
            }
            pipeline
        }),
        limit("a group count that was never set", |t, gpu| {
            let count = t.pick(0xcccc_cccc, 3);
            gpu.pipeline().poke(move |raw| raw.info.group_count = count)
        }),
        limit("a stage count that was never set", |t, gpu| {
            let count = t.pick(u32::MAX, 3);
            gpu.pipeline().poke(move |raw| raw.info.stage_count = count)
        }),
        scenario("100,000 groups are all checked", |t| {
            cap(30, 256);
            let gpu = open(t, |s| s);
            let groups = vec![Group::triangles(2, UNUSED); 100_000];
            gpu.create(
                &gpu.pipeline()
                    .change(|p| p.groups.extend(groups))
                    .group(Group::general(2)),
            );
            t.findings
                .expect(&["VkRayTracingShaderGroupCreateInfoKHR-type-03474"])[0]
                .assert_mentions(&["pGroups[100003]"]);
        }),
    ]
}
