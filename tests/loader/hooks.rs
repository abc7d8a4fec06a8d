//! Which commands pass through the layer, and how it lists itself as a tool.

use raylint_harness::*;
use std::ffi::CStr;

const HOT: [&CStr; 6] = [
    c"vkCmdDraw",
    c"vkCmdDrawIndexed",
    c"vkCmdBindDescriptorSets",
    c"vkCmdPushConstants",
    c"vkCmdPipelineBarrier",
    c"vkUpdateDescriptorSets",
];
const FOR_TRACES: [&CStr; 12] = [
    c"vkAllocateMemory",
    c"vkMapMemory",
    c"vkCreateBuffer",
    c"vkFreeCommandBuffers",
    c"vkBeginCommandBuffer",
    c"vkCmdBeginDebugUtilsLabelEXT",
    c"vkCmdCopyBuffer",
    c"vkCmdDispatch",
    c"vkCmdBindPipeline",
    c"vkQueueSubmit",
    c"vkQueueSubmit2",
    c"vkWaitForFences",
];
const TRACKED: [&CStr; 7] = [
    c"vkCreateShaderModule",
    c"vkCreateDescriptorSetLayout",
    c"vkCreatePipelineLayout",
    c"vkCreatePipelineCache",
    c"vkCreateComputePipelines",
    c"vkCreateGraphicsPipelines",
    c"vkDestroyPipeline",
];

fn is_hooked(gpu: &Gpu, name: &CStr) -> bool {
    let function = gpu
        .command(name)
        .unwrap_or_else(|| panic!("{name:?} is missing"));
    let ours = c"raylint_enumerate_instance_extensions";
    raylint_platform::exported_beside(function as *const _, ours).is_some()
}

fn tools(
    gpu: &Gpu,
    name: &CStr,
    room: Option<usize>,
) -> (
    vk::Result,
    u32,
    Vec<vk::PhysicalDeviceToolProperties<'static>>,
) {
    let mut tools = vec![vk::PhysicalDeviceToolProperties::default(); room.unwrap_or(0)];
    let (mut count, out) = (
        tools.len() as u32,
        room.map_or(std::ptr::null_mut(), |_| tools.as_mut_ptr()),
    );
    // SAFETY: this is the command's type, and the array has room for `count` elements.
    let result = unsafe {
        let command = entry().get_instance_proc_addr(gpu.instance.raw.handle(), name.as_ptr());
        let command: vk::PFN_vkGetPhysicalDeviceToolProperties =
            std::mem::transmute(command.unwrap());
        command(gpu.instance.physical_device, &mut count, out)
    };
    (result, count, tools)
}

fn listed_as_tool(driver: Driver, command: &'static CStr) -> Case {
    scenario(
        &format!("{command:?} lists the layer on {driver:?}"),
        move |_| {
            let gpu = Setup::without_ray_tracing()
                .on(driver)
                .layers(&[LAYER])
                .open();
            assert!(matches!(
                tools(&gpu, command, None),
                (vk::Result::SUCCESS, 1, _)
            ));
            assert!(matches!(
                tools(&gpu, command, Some(0)),
                (vk::Result::INCOMPLETE, 0, _)
            ));
            let (result, count, tools) = tools(&gpu, command, Some(3));
            assert_eq!((result, count), (vk::Result::SUCCESS, 1));
            assert_eq!(
                tools[0].s_type,
                vk::StructureType::PHYSICAL_DEVICE_TOOL_PROPERTIES
            );
            assert_eq!(tools[0].layer_as_c_str().unwrap().to_str(), Ok(LAYER));
            assert_eq!(
                tools[0].version_as_c_str().unwrap().to_str(),
                Ok(env!("CARGO_PKG_VERSION"))
            );
            assert!(tools[0].purposes.contains(vk::ToolPurposeFlags::VALIDATION));
        },
    )
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("draws and descriptors are never hooked", |t| {
            let gpu = t.gpu_with(|s| s.on(Driver::Lavapipe).layers(&[LAYER]));
            for name in HOT {
                assert!(!is_hooked(&gpu, name), "{name:?}");
            }
            let of_rays = [c"vkCreateRayTracingPipelinesKHR", c"vkCmdTraceRaysKHR"];
            for name in TRACKED.into_iter().chain(FOR_TRACES).chain(of_rays) {
                assert!(is_hooked(&gpu, name), "{name:?}");
            }
        }),
        scenario("without check_traces only creation is hooked", |t| {
            let gpu = t.gpu_with(|s| {
                s.on(Driver::Lavapipe)
                    .layers(&[LAYER])
                    .setting("check_traces", "false")
            });
            for name in HOT
                .into_iter()
                .chain(FOR_TRACES)
                .chain([c"vkCmdTraceRaysKHR"])
            {
                assert!(!is_hooked(&gpu, name), "{name:?}");
            }
            for name in TRACKED {
                assert!(is_hooked(&gpu, name), "{name:?}");
            }
        }),
        scenario(
            "a device without ray tracing has no hooks, beside one that has",
            |t| {
                let tracing = t.gpu_with(|s| s.on(Driver::Lavapipe).layers(&[LAYER]));
                let plain = tracing.instance.device(&Setup::without_ray_tracing());
                for name in HOT.into_iter().chain(TRACKED).chain(FOR_TRACES) {
                    assert!(!is_hooked(&plain, name), "{name:?}");
                }
            },
        ),
        scenario("commands that are not enabled stay null", |t| {
            let gpu = t.gpu();
            let plain = gpu.instance.device(&Setup::without_ray_tracing());
            assert!(plain.command(c"vkCreateRayTracingPipelinesKHR").is_none());
            for name in [
                c"vkCreateRayTracingPipelinesNV",
                c"vkCreatePipelineBinariesKHR",
                c"vkNoSuchCommand",
            ] {
                assert!(gpu.command(name).is_none(), "{name:?}");
            }
        }),
        scenario(
            "commands found through the instance work on any device",
            |t| {
                let gpu = t.gpu();
                let plain = gpu.instance.device(&Setup::without_ray_tracing());
                for mut gpu in [plain, gpu] {
                    let instance = gpu.instance.raw.handle();
                    // SAFETY: the loader's trampolines take any device of the instance.
                    gpu.device = unsafe {
                        let find = |name: &CStr| {
                            std::mem::transmute(
                                entry().get_instance_proc_addr(instance, name.as_ptr()),
                            )
                        };
                        ash::Device::load_with(find, gpu.handle())
                    };
                    gpu.destroy(gpu.name(gpu.compute_pipeline(Default::default()), "blur"));
                }
            },
        ),
        listed_as_tool(Driver::Test, c"vkGetPhysicalDeviceToolProperties"),
        listed_as_tool(Driver::Lavapipe, c"vkGetPhysicalDeviceToolProperties"),
        listed_as_tool(Driver::Lavapipe, c"vkGetPhysicalDeviceToolPropertiesEXT"),
        listed_as_tool(Driver::SwiftShader, c"vkGetPhysicalDeviceToolPropertiesEXT"),
    ]
}
