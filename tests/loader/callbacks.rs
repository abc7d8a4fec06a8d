//! Messengers and report callbacks.

use crate::{TOO_DEEP, too_deep};
use ash::ext::{debug_report, debug_utils};
use raylint_harness::*;
use std::ffi::{CStr, c_char, c_void};
use std::sync::Mutex;
use vk::Handle;

/// What the Khronos layer 1.4.363 gives as the `messageIdNumber` of `TOO_DEEP`.
const KHRONOS_NUMBER: i32 = 1_555_164_755;

#[derive(Default)]
struct Reports {
    verdict: bool,
    seen: Mutex<Vec<(vk::DebugReportFlagsEXT, i32, String)>>,
}

unsafe extern "system" fn receive_report(
    flags: vk::DebugReportFlagsEXT,
    _: vk::DebugReportObjectTypeEXT,
    _: u64,
    _: usize,
    number: i32,
    _: *const c_char,
    message: *const c_char,
    reports: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the message is a C string, and the user data is what the callback was created with.
    let (message, reports) = unsafe { (CStr::from_ptr(message), &*reports.cast::<Reports>()) };
    reports
        .seen
        .lock()
        .unwrap()
        .push((flags, number, message.to_string_lossy().into()));
    reports.verdict.into()
}

#[allow(deprecated)]
fn report_callback(verdict: bool) -> Case {
    scenario(
        &format!("a report callback that returns {verdict}"),
        move |_| {
            let mut setup = Setup::default().layers(&[LAYER]).without_messenger();
            setup.instance_extensions = vec!["VK_EXT_debug_report"];
            let (gpu, reports) = (
                setup.open(),
                Reports {
                    verdict,
                    ..Default::default()
                },
            );
            let commands = debug_report::Instance::new(entry(), &gpu.instance.raw);
            let info = vk::DebugReportCallbackCreateInfoEXT::default()
                .flags(vk::DebugReportFlagsEXT::ERROR)
                .pfn_callback(Some(receive_report))
                .user_data(std::ptr::from_ref(&reports).cast_mut().cast());
            let call = gpu.call(&[too_deep(&gpu)]);
            // SAFETY: the reports outlive the callback.
            unsafe {
                let callback = commands.create_debug_report_callback(&info, None).unwrap();
                assert_eq!(
                    call.send() == vk::Result::ERROR_VALIDATION_FAILED_EXT,
                    verdict
                );
                commands.destroy_debug_report_callback(callback, None);
            }
            assert_eq!(call.send(), vk::Result::SUCCESS);
            let [(flags, number, text)] = &reports.seen.lock().unwrap()[..] else {
                panic!("expected one report");
            };
            assert_eq!(
                (*flags, *number),
                (vk::DebugReportFlagsEXT::ERROR, KHRONOS_NUMBER)
            );
            assert!(text.contains(TOO_DEEP), "{text}");
        },
    )
}

/// How many findings a second messenger gets from one mistake before its destruction and one after.
fn heard_by(gpu: &Gpu, adjust: fn(&mut vk::DebugUtilsMessengerCreateInfoEXT)) -> usize {
    let (commands, findings) = (
        debug_utils::Instance::new(entry(), &gpu.instance.raw),
        Findings::default(),
    );
    let mut info = findings.messenger_info();
    adjust(&mut info);
    // SAFETY: the findings outlive the messenger.
    unsafe {
        let messenger = commands.create_debug_utils_messenger(&info, None).unwrap();
        gpu.create(&too_deep(gpu));
        commands.destroy_debug_utils_messenger(messenger, None);
    }
    gpu.create(&too_deep(gpu));
    gpu.findings().expect(&[TOO_DEEP; 2]);
    findings.take().len()
}

/// Without the Khronos layer, which wraps handles and makes calls of its own.
fn alone(t: &Test) -> Gpu {
    t.gpu_with(|setup| setup.layers(&[LAYER]))
}

/// The finding about linking a pipeline that is no library.
fn about(gpu: &Gpu, pipeline: vk::Pipeline) -> (Finding, Option<String>) {
    gpu.create(&gpu.pipeline().link(&[pipeline]));
    let finding = gpu
        .findings()
        .expect(&["VkPipelineLibraryCreateInfoKHR-pLibraries-03381"])
        .remove(0);
    let object = finding
        .objects
        .iter()
        .find(|object| object.handle == pipeline.as_raw());
    let object = object.expect("the pipeline is among the objects").clone();
    assert_eq!(object.kind, vk::ObjectType::PIPELINE);
    (finding, object.name)
}

pub fn cases() -> Vec<Case> {
    vec![
        report_callback(false),
        report_callback(true),
        scenario(
            "a messenger gets the id, the Khronos layer's number and the whole text",
            |t| {
                let gpu = t.gpu();
                gpu.create(&too_deep(&gpu));
                let finding = t.findings.expect(&[TOO_DEEP]).remove(0);
                assert_eq!(finding.number, KHRONOS_NUMBER);
                assert_eq!(finding.kind, vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION);
                finding.assert_mentions(&[
                    "vkCreateRayTracingPipelinesKHR()",
                    "pCreateInfos[0].maxPipelineRayRecursionDepth",
                    "1000",
                    "31",
                    "= fix: ",
                    "= spec: https://",
                ]);
                assert!(!finding.text.contains('\x1b'));
            },
        ),
        scenario(
            "each messenger gets what it asked for, until it is destroyed",
            |t| {
                let gpu = t.gpu();
                assert_eq!(heard_by(&gpu, |_| {}), 1);
                assert_eq!(
                    heard_by(&gpu, |info| info.message_severity =
                        vk::DebugUtilsMessageSeverityFlagsEXT::WARNING),
                    0
                );
                assert_eq!(
                    heard_by(&gpu, |info| info.message_type =
                        vk::DebugUtilsMessageTypeFlagsEXT::PERFORMANCE),
                    0
                );
            },
        ),
        scenario("objects carry their latest name, as text", |t| {
            let gpu = alone(t);
            let pipeline = gpu.name(gpu.create(&gpu.pipeline()), "first");
            assert_eq!(about(&gpu, pipeline).1.as_deref(), Some("first"));
            let name = "häuser %s\n\x1b[31m";
            let (finding, given) = about(&gpu, gpu.name(pipeline, name));
            assert_eq!(given.as_deref(), Some(name));
            finding.assert_mentions(&["häuser %s\\n"]);
            assert!(!finding.text.contains('\x1b'));
            assert_eq!(about(&gpu, gpu.name(pipeline, "")).1, None);
        }),
        scenario(
            "a name does not pass to the next object with that handle",
            |t| {
                let gpu = alone(t);
                let description = gpu.pipeline();
                gpu.driver().recycle_handles();
                let first = gpu.destroy(gpu.name(gpu.create(&description), "first"));
                assert_eq!(gpu.create(&description), first);
                assert_eq!(about(&gpu, first).1, None);
            },
        ),
        scenario(
            "VK_TRUE fails the whole call with null handles, and spares the driver",
            |t| {
                let gpu = t.gpu();
                let call = gpu.call(&[gpu.pipeline(), too_deep(&gpu), gpu.pipeline()]);
                t.findings.stop_errors();
                gpu.driver().record();
                let created = call.run();
                assert_eq!(created.result, vk::Result::ERROR_VALIDATION_FAILED_EXT);
                assert_eq!(created.pipelines, [vk::Pipeline::null(); 3]);
                assert_eq!(gpu.driver().creations(), []);
                assert_eq!(t.findings.take().len(), 1);
            },
        )
        .both(),
        scenario(
            "VK_TRUE fails a query, and leaves a deferred operation unused",
            |t| {
                let gpu = alone(t);
                let (pipeline, operation) = (gpu.create(&gpu.pipeline()), gpu.operation());
                let call = gpu.call(&[too_deep(&gpu)]).deferred(operation);
                t.findings.stop_errors();
                gpu.driver().record();
                assert_eq!(
                    gpu.group_handles(pipeline, 3, 1),
                    vk::Result::ERROR_VALIDATION_FAILED_EXT
                );
                assert_eq!(call.send(), vk::Result::ERROR_VALIDATION_FAILED_EXT);
                gpu.destroy(operation);
                assert_eq!(gpu.driver().commands(), ["vkDestroyDeferredOperationKHR"]);
                assert_eq!(t.findings.take().len(), 2);
            },
        ),
        scenario("findings come before the driver is called", |t| {
            let gpu = t.gpu();
            let (call, driver) = (gpu.call(&[too_deep(&gpu)]), gpu.instance.control.clone());
            gpu.driver().record();
            t.findings.react(move |_| !driver.creations().is_empty());
            assert_eq!(call.send(), vk::Result::SUCCESS);
            assert_eq!(gpu.driver().creations().len(), 1);
            t.findings.expect(&[TOO_DEEP]);
        }),
    ]
}
