//! Create flags that are forbidden, need a feature, or exclude each other.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;

type SetBits = fn(Pipeline, u64) -> Pipeline;

/// Each way to give these bits: in `flags` if they fit, and in flags2.
fn forms(bits: u64) -> Vec<(String, SetBits)> {
    let mut forms = vec![(format!("{bits:#x} in flags2"), Pipeline::flag2 as SetBits)];
    if bits < CAPTURE_DATA {
        forms.push((format!("{bits:#x} in flags"), Pipeline::bits));
    }
    forms
}

fn forbidden() -> Vec<Case> {
    let both_protected = NO_PROTECTED_ACCESS | PROTECTED_ACCESS_ONLY;
    // The id, the bits that raise it, and bits close to them that do not.
    let rows = [
        (
            info("flags-02904"),
            INDIRECT_BINDABLE_NV,
            DISABLE_OPTIMIZATION,
        ),
        (command("flags-03816"), DISPATCH_BASE, DISABLE_OPTIMIZATION),
        (info("flags-07369"), both_protected, 0),
        (info("flags-12341"), NO_PROTECTED_ACCESS, 0),
        (info("flags-12341"), PROTECTED_ACCESS_ONLY, 0),
        (
            khr("flags-06546"),
            SKIP_TRIANGLES | SKIP_AABBS,
            SKIP_TRIANGLES,
        ),
        (
            khr("flags-10392"),
            OPACITY_MICROMAP | DISALLOW_OPACITY_MICROMAP,
            DISALLOW_OPACITY_MICROMAP,
        ),
        (
            khr("flags-11599"),
            DISALLOW_MIXED_SPECIAL_INDEX,
            DISALLOW_MIXED_SPECIAL_INDEX | OPACITY_MICROMAP,
        ),
        (
            nv("flags-02957"),
            DEFER_COMPILE | FAIL_ON_COMPILE,
            DEFER_COMPILE,
        ),
        (nv("flags-03456"), LIBRARY, 0),
        (nv("flags-03458"), NO_NULL_ANY_HIT, 0),
        (nv("flags-03459"), NO_NULL_CLOSEST_HIT, 0),
        (nv("flags-03460"), NO_NULL_MISS, 0),
        (nv("flags-03461"), NO_NULL_INTERSECTION, 0),
        (nv("flags-03462"), SKIP_AABBS, 0),
        (nv("flags-03463"), SKIP_TRIANGLES, 0),
        (nv("flags-03588"), CAPTURE_REPLAY, 0),
        (nv("flags-04948"), ALLOW_MOTION, 0),
        (nv("flags-07402"), OPACITY_MICROMAP, 0),
        (nv("flags-07998"), DISPLACEMENT_MICROMAP, 0),
        (nv("flags-11008"), INDIRECT_BINDABLE_EXT, 0),
        (nv("flags-11596"), DISALLOW_MIXED_SPECIAL_INDEX, 0),
        (
            "vkCreateRayTracingPipelinesNV-pNext-10150".into(),
            CAPTURE_DATA,
            0,
        ),
    ];
    let mut cases = Vec::new();
    for (id, wrong, right) in rows {
        for (label, set) in forms(wrong) {
            let case = creating(&id, move |t, gpu| set(gpu.pipeline(), t.pick(wrong, right)));
            cases.push(case.named(&label).mentions(&["pCreateInfos[0]", "flags"]));
        }
    }
    cases
}

fn optional() -> Vec<Case> {
    let (culling, control) = (
        "rayTraversalPrimitiveCulling",
        "pipelineCreationCacheControl",
    );
    let rows = [
        (khr("flags-03598"), CAPTURE_REPLAY, REPLAY),
        (
            khr("rayTraversalPrimitiveCulling-03596"),
            SKIP_AABBS,
            culling,
        ),
        (
            khr("rayTraversalPrimitiveCulling-03597"),
            SKIP_TRIANGLES,
            culling,
        ),
        (
            info("pipelineCreationCacheControl-02878"),
            FAIL_ON_COMPILE,
            control,
        ),
        (
            info("pipelineCreationCacheControl-02878"),
            EARLY_RETURN,
            control,
        ),
        (info("flags-11798"), INDEXING_64_BIT, "shader64BitIndexing"),
        (
            khr("flags-11599"),
            DISALLOW_MIXED_SPECIAL_INDEX | OPACITY_MICROMAP,
            MICROMAP_KHR,
        ),
    ];
    let mut cases = Vec::new();
    for (id, bits, feature) in rows {
        for (label, set) in forms(bits) {
            let case = needing(&id, feature, move |gpu| set(gpu.pipeline(), bits));
            let member = feature.rsplit("::").next().unwrap();
            cases.push(case.named(&label).mentions(&[member]));
        }
    }
    for feature in [MICROMAP_KHR, MICROMAP_EXT] {
        let case = rule(&khr("flags-11597"), move |t| {
            let gpu = t.gpu_with(|s| s.feature_off(feature).feature_if(!t.wrong, feature));
            gpu.create(&gpu.pipeline().bits(OPACITY_MICROMAP));
        });
        cases.push(case.named(feature));
    }
    cases
}

pub fn cases() -> Vec<Case> {
    let others = vec![
        rule(&info("pipelineProtectedAccess-07368"), |t| {
            let gpu = t.gpu_with(|s| s.feature_off("pipelineProtectedAccess"));
            gpu.create(&gpu.pipeline().bits(t.pick(NO_PROTECTED_ACCESS, 0)));
        }),
        poking(&info("None-09497"), |raw| {
            raw.info.flags = vk::PipelineCreateFlags::from_raw(1 << 31)
        })
        .named("a bit that nothing defines"),
        rule(&info("None-09497"), |t| {
            let extension = "VK_KHR_pipeline_executable_properties";
            let gpu = t.gpu_with(|s| t.pick(s.clone(), s.extension(extension)));
            gpu.create(&gpu.pipeline().bits(CAPTURE_STATISTICS));
        })
        .named("a bit whose extension is off")
        .mentions(&["VK_KHR_pipeline_executable_properties"]),
        creating(
            "VkPipelineCreateFlags2CreateInfo-flags-parameter",
            |t, gpu| gpu.pipeline().flag2(t.pick(1 << 62, DISABLE_OPTIMIZATION)),
        )
        .both(),
        rule(&nv("flags-03462"), |t| {
            let gpu = t.gpu();
            gpu.create(&gpu.pipeline().bits(t.pick(SKIP_AABBS, 0)));
        })
        .named("the missing extension is not reported as well"),
        creating(&info("flags-02904"), |t, gpu| {
            let mut pipeline = gpu.pipeline();
            pipeline.flags = vk::PipelineCreateFlags::from_raw(t.pick(0, !0));
            pipeline.flags2 = Some(t.pick(INDIRECT_BINDABLE_NV, 0));
            pipeline
        })
        .named("flags2 replaces flags entirely, even if it is zero"),
        scenario("flags2 needs no extension on Vulkan 1.4", |t| {
            let gpu = t.gpu_with(|s| s.vulkan(4));
            let library = gpu.create(&gpu.library_of(&[Kind::Miss]).flag2(NO_NULL_MISS));
            gpu.create(
                &gpu.pipeline()
                    .link(&[library])
                    .flag2(ALLOW_DERIVATIVES | NO_NULL_MISS),
            );
        }),
        scenario("independent mistakes are all reported", |t| {
            let gpu = t.gpu_with(everything);
            let pipeline = gpu
                .pipeline()
                .bits(DISPATCH_BASE | SKIP_AABBS | SKIP_TRIANGLES);
            gpu.create(&pipeline.depth(32).group(Group::general(9)));
            t.findings.expect(&[
                &t.id(&command("flags-03816")),
                &khr("flags-06546"),
                &khr("maxPipelineRayRecursionDepth-03589"),
                "VkRayTracingShaderGroupCreateInfoKHR-type-03474",
            ]);
        }),
    ];
    [forbidden(), optional(), others]
        .into_iter()
        .flatten()
        .collect()
}
