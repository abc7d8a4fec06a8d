//! Many instances and devices, and the layer's life between them.

use crate::{TOO_DEEP, too_deep};
use raylint_harness::*;

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "the layer works again after its last instance is gone",
            |t| {
                for _ in 0..5 {
                    let gpu = t.gpu();
                    gpu.create(&gpu.pipeline());
                    gpu.create(&too_deep(&gpu));
                    t.findings.expect(&[TOO_DEEP]);
                }
            },
        ),
        scenario("no thread outlives the last instance", |t| {
            let before = threads();
            let gpu = t.gpu_with(|s| s.layers(&[LAYER]));
            let misses = (0..16).map(|number| {
                gpu.stage(
                    Kind::Miss,
                    &shaders::variant(gpu.dialect, Kind::Miss, number, 20_000),
                )
            });
            gpu.create(&gpu.pipeline_of([gpu.stock(Kind::RayGen)].into_iter().chain(misses)));
            drop(gpu);
            // The kernel may list a joined thread for a moment longer.
            let settled = (0..500).any(|_| {
                std::thread::sleep(std::time::Duration::from_millis(2));
                threads() == before
            });
            assert!(settled, "{} threads, {before} before", threads());
        })
        .only_on(System::Linux),
        scenario("each instance gets only its own findings", |_| {
            let mut gpus: Vec<_> = (0..40).map(|_| Setup::default().open()).collect();
            while !gpus.is_empty() {
                let chosen = gpus.swap_remove(gpus.len() / 3);
                chosen.create(&too_deep(&chosen));
                chosen.findings().expect(&[TOO_DEEP]);
                gpus.iter()
                    .for_each(|other| _ = other.findings().expect(&[]));
            }
        }),
        scenario("one instance has many devices of both dialects", |t| {
            let first = t.gpu_with(|s| s.setting("enable_message_limit", "false"));
            let dialects = [Dialect::Khr, Dialect::Nv].into_iter().cycle().take(40);
            let gpus: Vec<_> = dialects
                .map(|dialect| first.instance.device(&Setup::new(dialect)))
                .collect();
            drop(first);
            for gpu in gpus {
                gpu.create(&too_deep(&gpu));
                t.findings.expect(&[match gpu.dialect {
                    Dialect::Khr => TOO_DEEP,
                    Dialect::Nv => "VkRayTracingPipelineCreateInfoNV-maxRecursionDepth-03457",
                }]);
            }
        }),
        scenario(
            "a failed device creation is passed on, and harms nothing",
            |t| {
                let gpu = t.gpu_with(|s| s.on(Driver::Lavapipe));
                let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
                let features = vk::PhysicalDeviceFeatures::default()
                    .texture_compression_etc2(true)
                    .sparse_residency16_samples(true);
                let info = vk::DeviceCreateInfo::default()
                    .queue_create_infos(&queues)
                    .enabled_features(&features);
                // SAFETY: a driver must refuse features that it lacks.
                let refused = unsafe {
                    gpu.instance
                        .raw
                        .create_device(gpu.instance.physical_device, &info, None)
                };
                assert_eq!(refused.err(), Some(vk::Result::ERROR_FEATURE_NOT_PRESENT));
                assert_ne!(gpu.create(&gpu.pipeline()), vk::Pipeline::null());
            },
        ),
        scenario("an instance needs no application info", |_| {
            let _environment = Setup::default().open();
            let layer = std::ffi::CString::new(LAYER).unwrap();
            let layers = [layer.as_ptr()];
            // SAFETY: the infos are valid, and the device goes before its instance.
            unsafe {
                let info = vk::InstanceCreateInfo::default().enabled_layer_names(&layers);
                let instance = entry().create_instance(&info, None).unwrap();
                let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
                let extensions = [ash::nv::ray_tracing::NAME.as_ptr()];
                let info = vk::DeviceCreateInfo::default()
                    .queue_create_infos(&queues)
                    .enabled_extension_names(&extensions);
                let physical_device = instance.enumerate_physical_devices().unwrap()[0];
                instance
                    .create_device(physical_device, &info, None)
                    .unwrap()
                    .destroy_device(None);
                instance.destroy_instance(None);
            }
        }),
    ]
}
