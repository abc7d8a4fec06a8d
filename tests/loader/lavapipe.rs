//! A real driver that traces rays.

use crate::printing::with_layer;
use crate::{TOO_DEEP, demo, too_deep};
use raylint_harness::*;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Lavapipe must not see an invalid call.
fn open(t: &Test) -> Gpu {
    t.findings.stop_errors();
    t.gpu_with(|setup| {
        setup
            .on(Driver::Lavapipe)
            .feature("pipelineLibraryGroupHandles")
    })
}

fn creating(id: &str, make: fn(&Test, &Gpu) -> Pipeline) -> Case {
    let case = rule(id, move |t| {
        let gpu = open(t);
        let created = gpu.call(&[make(t, &gpu)]).run();
        assert_eq!(
            created.result,
            t.pick(vk::Result::ERROR_VALIDATION_FAILED_EXT, vk::Result::SUCCESS)
        );
        assert_eq!(
            gpu.destroy(created.pipelines[0]) == vk::Pipeline::null(),
            t.wrong
        );
    });
    case.named("on lavapipe")
}

/// Runs the demo, and returns what it printed and drew.
fn run_demo(mut command: Command, name: &str) -> (String, Vec<u8>) {
    let picture = paths::generated(&format!("loader/{name}.png"));
    command
        .env("PICTURE", &picture)
        .env("VK_DRIVER_FILES", Driver::Lavapipe.manifest());
    let output = command.env("NODEVICE_SELECT", "1").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let decoder = png::Decoder::new(std::io::Cursor::new(fs::read(picture).unwrap()));
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    (String::from_utf8(output.stdout).unwrap(), pixels)
}

fn demo_child() -> Child {
    Child::new(|| {
        let mistakes = env::var_os("VK_INSTANCE_LAYERS").is_some();
        demo::run(mistakes, Path::new(&env::var_os("PICTURE").unwrap())).unwrap();
    })
}

pub fn cases() -> Vec<Case> {
    vec![
        creating(TOO_DEEP, |t, gpu| {
            t.pick(too_deep(gpu), gpu.pipeline().depth(31))
        }),
        creating(
            "VkRayTracingShaderGroupCreateInfoKHR-closestHitShader-03478",
            |t, gpu| {
                gpu.pipeline()
                    .group(Group::triangles(t.pick(1000, 2), UNUSED))
            },
        ),
        creating(
            "VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-03592",
            |t, gpu| {
                let extra = [binding(1, vk::DescriptorType::STORAGE_BUFFER)];
                let library = gpu
                    .library_of(&[Kind::Miss])
                    .layout(gpu.layout_with(t.pick(&extra, &[])));
                gpu.pipeline().link(&[gpu.create(&library)])
            },
        ),
        rule(
            "vkGetRayTracingShaderGroupHandlesKHR-firstGroup-02419",
            |t| {
                let gpu = open(t);
                let library = gpu.create(&gpu.library_of(&[Kind::Intersection, Kind::Callable]));
                let operation = gpu.operation();
                let call = gpu
                    .call(&[gpu.pipeline().link(&[library])])
                    .deferred(operation);
                if call.send() == vk::Result::OPERATION_DEFERRED_KHR {
                    while gpu.join(operation) != vk::Result::SUCCESS {}
                }
                gpu.destroy(operation);
                assert_eq!(gpu.group_handles(library, 0, 2), vk::Result::SUCCESS);
                let result = gpu.group_handles(call.pipeline(0), 0, t.pick(6, 5));
                assert_eq!(result == vk::Result::SUCCESS, !t.wrong);
            },
        )
        .named("on lavapipe, linked and deferred"),
        scenario(
            "the demo reports its mistakes, and draws the same picture as without the layer",
            |_| {
                let child = demo_child();
                let (_, plain) = run_demo(child.command(), "plain");
                let mut command = with_layer(child.command());
                command.env(
                    "VK_RAYLINT_VALIDATION_DEBUG_ACTION",
                    "VK_DBG_LAYER_ACTION_LOG_MSG,VK_DBG_LAYER_ACTION_FAIL",
                );
                let (text, layered) = run_demo(command, "layered");
                assert!(plain == layered, "the pictures differ");

                let shows = |test: fn(&[u8]) -> bool| {
                    plain.chunks(4).filter(|pixel| test(pixel)).count() > 1000
                };
                assert!(
                    shows(|pixel| pixel[0] > 200 && pixel[1] < 110),
                    "no red ball"
                );
                assert!(
                    shows(|pixel| pixel[2] > 230 && pixel[0] < 170),
                    "no blue sky"
                );

                let ids = |part: &str| -> Vec<String> {
                    let heads = part
                        .lines()
                        .filter_map(|line| line.split_once("]: ")?.0.split_once('['));
                    heads.map(|(_, id)| id.into()).collect()
                };
                let expected: [&[&str]; 6] = [
                    &["VUID-RuntimeSpirv-OpTraceRayKHR-11855"],
                    &["RAYLINT-recursion-depth"],
                    &["VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988"],
                    &["VUID-VkRayTracingShaderGroupCreateInfoKHR-closestHitShader-03478"],
                    &["VUID-RuntimeSpirv-OpTraceRayKHR-11855"],
                    &[],
                ];
                assert_eq!(
                    text.split("== ").skip(1).map(ids).collect::<Vec<_>>(),
                    expected,
                    "{text}"
                );
            },
        ),
    ]
}
