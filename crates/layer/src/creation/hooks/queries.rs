//! Commands on a finished ray tracing pipeline.

use std::ffi::c_void;

use ash::vk;
use raylint_core::Findings;
use raylint_core::creation::queries::{self, HandleRange};
use raylint_core::model::{Dialect, Pipeline};
use raylint_report::{ObjectKind, rule};

use super::find_or_report;
use crate::commands::REFUSED;
use crate::creation::implicit::{self, Walk};
use crate::raw;
use crate::state::DeviceState;

/// Returns whether the call must fail.
#[inline]
fn check(
    state: &DeviceState,
    command: &'static str,
    pipeline: u64,
    walk: impl FnOnce(&mut Walk),
    rules: impl FnOnce(Option<&Pipeline>, &mut Findings),
) -> bool {
    state.check(command, Dialect::Khr, |findings| {
        Walk::run(state, findings, walk);
        rules(state.objects.pipelines.get(pipeline).get(), findings);
        for finding in findings.since(0) {
            finding.object(ObjectKind::Pipeline, pipeline);
        }
    })
}

macro_rules! handles {
    ($hook:ident, $command:literal, $unknown_device:literal, $walk:ident, $rules:ident, $are_for_tables:literal) => {
        pub unsafe extern "system" fn $hook(
            device: vk::Device,
            pipeline: u64,
            first_group: u32,
            group_count: u32,
            data_size: usize,
            data: *mut c_void,
        ) -> vk::Result {
            let Some((state, next)) =
                find_or_report(device, |next| next.$hook, $command, rule!($unknown_device))
            else {
                return REFUSED;
            };
            let range = HandleRange {
                first_group,
                group_count,
                data_size,
            };
            // SAFETY: the arguments are the application's.
            unsafe {
                let must_fail = check(
                    &state,
                    $command,
                    pipeline,
                    |walk| {
                        implicit::$walk(walk, pipeline, first_group, group_count, data_size, data)
                    },
                    |pipeline, findings| {
                        queries::$rules(&state.checker.device, pipeline, &range, findings)
                    },
                );
                if must_fail {
                    return REFUSED;
                }
                let result = next(device, pipeline, first_group, group_count, data_size, data);
                if $are_for_tables && result == vk::Result::SUCCESS && state.tracing.is_on {
                    let data = raw::bytes(data, data_size).unwrap_or_default();
                    let pipelines = &state.tracing.pipelines;
                    state.instance.guarded($command, || {
                        pipelines.add_handles(&state, pipeline, first_group, group_count, data)
                    });
                }
                result
            }
        }
    };
}

handles!(
    group_handles,
    "vkGetRayTracingShaderGroupHandlesKHR",
    "VUID-vkGetRayTracingShaderGroupHandlesKHR-device-parameter",
    get_ray_tracing_shader_group_handles_khr,
    check_group_handles,
    true
);
// An alias, so its rules have the KHR ids.
handles!(
    group_handles_nv,
    "vkGetRayTracingShaderGroupHandlesNV",
    "VUID-vkGetRayTracingShaderGroupHandlesKHR-device-parameter",
    get_ray_tracing_shader_group_handles_khr,
    check_group_handles,
    true
);
handles!(
    replay_handles,
    "vkGetRayTracingCaptureReplayShaderGroupHandlesKHR",
    "VUID-vkGetRayTracingCaptureReplayShaderGroupHandlesKHR-device-parameter",
    get_ray_tracing_capture_replay_shader_group_handles_khr,
    check_replay_handles,
    false
);

pub unsafe extern "system" fn stack_size(
    device: vk::Device,
    pipeline: u64,
    group: u32,
    shader: i32,
) -> u64 {
    const COMMAND: &str = "vkGetRayTracingShaderGroupStackSizeKHR";
    let unknown = rule!("VUID-vkGetRayTracingShaderGroupStackSizeKHR-device-parameter");
    let Some((state, next)) = find_or_report(device, |next| next.stack_size, COMMAND, unknown)
    else {
        return 0;
    };
    // SAFETY: the arguments are the application's.
    unsafe {
        let must_fail = check(
            &state,
            COMMAND,
            pipeline,
            |walk| {
                implicit::get_ray_tracing_shader_group_stack_size_khr(walk, pipeline, group, shader)
            },
            |pipeline, findings| {
                queries::check_stack_size(
                    pipeline,
                    group,
                    vk::ShaderGroupShaderKHR::from_raw(shader),
                    findings,
                )
            },
        );
        if must_fail {
            0
        } else {
            next(device, pipeline, group, shader)
        }
    }
}

pub unsafe extern "system" fn compile_deferred(
    device: vk::Device,
    pipeline: u64,
    shader: u32,
) -> vk::Result {
    const COMMAND: &str = "vkCompileDeferredNV";
    let unknown = rule!("VUID-vkCompileDeferredNV-device-parameter");
    let Some((state, next)) =
        find_or_report(device, |next| next.compile_deferred, COMMAND, unknown)
    else {
        return REFUSED;
    };
    let objects = &state.objects;
    // Marked before the driver is called, so that two threads with one shader are noticed too.
    let compiled_before = objects.pipelines.is_sole_owner(pipeline)
        && !objects
            .compiled_shaders
            .lock()
            .entry(pipeline)
            .or_default()
            .insert(shader);
    // SAFETY: the arguments are the application's.
    let result = unsafe {
        let must_fail = check(
            &state,
            COMMAND,
            pipeline,
            |walk| implicit::compile_deferred_nv(walk, pipeline, shader),
            |pipeline, findings| {
                queries::check_compile_deferred(pipeline, shader, compiled_before, findings)
            },
        );
        if must_fail {
            REFUSED
        } else {
            next(device, pipeline, shader)
        }
    };
    // Trying again after a failure is no fault.
    if result != vk::Result::SUCCESS && !compiled_before {
        objects
            .compiled_shaders
            .lock()
            .entry(pipeline)
            .and_modify(|shaders| _ = shaders.remove(&shader));
    }
    result
}
