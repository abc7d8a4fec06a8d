//! `pNext` chains: strangers, repeats, loops, and what a newer Vulkan may add.

use crate::support::*;
use raylint_harness::*;
use std::ffi::c_void;

const FUTURE_EXTENSION: &str = "VK_KHR_not_invented_yet";

fn robustness() -> vk::PipelineRobustnessCreateInfoEXT<'static> {
    Default::default()
}

/// Structures of these types, the last of which points back at the first.
fn ring(types: &[i32]) -> *const c_void {
    let links: Vec<*mut vk::BaseOutStructure> = types
        .iter()
        .map(|s_type| zeroed(*s_type).cast_mut().cast())
        .collect();
    for (link, next) in links.iter().zip(links.iter().cycle().skip(1)) {
        // SAFETY: `zeroed` gives a writable structure that is never freed.
        unsafe { (**link).p_next = *next };
    }
    links[0].cast()
}

fn from_the_future() -> Vec<Case> {
    let novelties: [(_, fn(&mut Raw)); 4] = [
        (info("pNext-pNext"), |raw| raw.info.p_next = zeroed(UNKNOWN)),
        (info("None-09497"), |raw| {
            raw.info.flags = vk::PipelineCreateFlags::from_raw(1 << 31)
        }),
        (stage("flags-parameter"), |raw| {
            raw.stages[0].flags = vk::PipelineShaderStageCreateFlags::from_raw(1 << 20)
        }),
        (
            "VkRayTracingShaderGroupCreateInfo*-type-parameter".into(),
            |raw| {
                raw.groups[2].ty = vk::RayTracingShaderGroupTypeKHR::from_raw(UNKNOWN);
            },
        ),
    ];
    let cases = novelties.map(|(id, novelty)| {
        let case = scenario(
            &format!("{id} is info if an unknown extension is enabled"),
            move |t| {
                let gpu = t.gpu_with(|s| s.extension(FUTURE_EXTENSION));
                gpu.create(&gpu.pipeline().poke(novelty));
                let found = t.findings.all();
                assert!(
                    found
                        .iter()
                        .any(|found| found.text.contains(FUTURE_EXTENSION)),
                    "{found:?}"
                );
            },
        );
        match id.ends_with("pNext") {
            true => case
                .both()
                .not_stacked("the Khronos layer drops a structure that it does not know"),
            false => case.both(),
        }
    });
    cases.into()
}

pub fn cases() -> Vec<Case> {
    let flags2 = vk::StructureType::PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR.as_raw();
    let robust = robustness().s_type.as_raw();
    let mut cases = vec![
        poking(&info("pNext-pNext"), |raw| {
            raw.info.p_next = zeroed(UNKNOWN)
        })
        .named("unknown"),
        poking(&info("pNext-pNext"), |raw| raw.info.p_next = zeroed(0))
            .named("an sType that was never set")
            .mentions(&["probably never set"]),
        poking(&info("pNext-pNext"), |raw| raw.info.p_next = tiny()).named("a bad pointer"),
        creating(&info("pNext-pNext"), |t, gpu| {
            let pipeline = gpu.pipeline().flag2(0).with(feedback(0));
            t.pick(
                pipeline
                    .clone()
                    .with(vk::PipelineRenderingCreateInfo::default()),
                pipeline,
            )
        })
        .named("a structure of graphics pipelines, after valid ones"),
        creating(&nv("pNext-pNext"), |t, gpu| {
            t.pick(
                gpu.pipeline().with(robustness()),
                with_miss(gpu, |miss| miss.with(robustness())),
            )
        })
        .named("a structure that only KHR takes"),
        rule(&info("pNext-pNext"), |t| {
            let gpu = t.gpu_with(|s| s.feature_if(!t.wrong, "maintenance5"));
            gpu.create(&gpu.pipeline().flag2(flags::DISABLE_OPTIMIZATION));
        })
        .named("its extension is off")
        .mentions(&["VK_KHR_maintenance5"]),
        rule(&info("pNext-pNext"), |t| {
            let gpu = t.gpu_with(|s| s.extension(FUTURE_EXTENSION));
            let pipeline = gpu.pipeline();
            gpu.create(&t.pick(
                pipeline.clone().with(vk::BufferCreateInfo::default()),
                pipeline,
            ));
        })
        .named("an unknown extension excuses no known structure"),
        creating(&info("sType-unique"), |t, gpu| {
            let pipeline = gpu.pipeline().with(feedback(0));
            t.pick(pipeline.clone().with(feedback(0)), pipeline.flag2(0))
        }),
        poking(&info("sType-unique"), move |raw| {
            raw.info.p_next = ring(&[flags2])
        })
        .named("a loop"),
        poking(&khr("pNext-pNext"), |raw| {
            raw.info.p_next = std::ptr::from_ref(&raw.info).cast()
        })
        .named("a create info that chains itself"),
        poking(&stage("pNext-pNext"), move |raw| {
            raw.stages[1].p_next = zeroed(flags2)
        })
        .both(),
        poking(&stage("sType-unique"), move |raw| {
            let switches = vk::StructureType::VALIDATION_FEATURES_EXT.as_raw();
            raw.stages[1].p_next = ring(&[robust, switches]);
        })
        .both()
        .named("a loop of two"),
        poking("VkRayTracingShaderGroupCreateInfo*-pNext-pNext", |raw| {
            raw.groups[0].p_next = ring(&[UNKNOWN])
        })
        .named("a loop of strangers"),
        rule("RAYLINT-limit-exceeded", |t| {
            let gpu = t.gpu_with(|s| s.extension(FUTURE_EXTENSION));
            let mut pipeline = gpu.pipeline();
            for link in 0..t.pick(2000, 1000) {
                pipeline
                    .chain
                    .push_words(vk::StructureType::from_raw(UNKNOWN + link), &[]);
            }
            gpu.create(&pipeline);
        })
        .both()
        .info()
        .named("a long chain"),
    ];
    cases.extend(from_the_future());
    cases
}
