//! Shader groups: what their indices lead to, and replayed handles.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;

const RAY_GEN: u32 = 0;
const MISS: u32 = 1;
const CLOSEST: u32 = 2;
const ANY: u32 = 3;
const INTERSECTION: u32 = 4;
const CALLABLE: u32 = 5;
const ONLY_GENERAL: &str = "RAYLINT-hit-group-general-shader";
const MIXED: &str = "rayTracingPipelineShaderGroupHandleCaptureReplayMixed";

/// All of `Kind::RAY_TRACING`, and one group.
fn flat(gpu: &Gpu) -> Pipeline {
    gpu.pipeline_of(Kind::RAY_TRACING.map(|kind| gpu.stock(kind)))
        .change(|p| p.groups.truncate(1))
}

/// The same list of shaders, spread over a first library, a second, and one inside the second.
fn nested(gpu: &Gpu) -> Pipeline {
    let first = gpu.create(&gpu.library_of(&Kind::RAY_TRACING[1..3]));
    let inner = gpu.create(&gpu.library_of(&Kind::RAY_TRACING[4..]));
    let second = gpu.create(&gpu.library_of(&Kind::RAY_TRACING[3..4]).link(&[inner]));
    gpu.destroy(inner);
    gpu.pipeline_of([gpu.stock(Kind::RayGen)])
        .link(&[first, second])
}

fn indices() -> Vec<Case> {
    let (general, triangles, procedural) = (Group::general, Group::triangles, Group::procedural);
    let miss = general(MISS);
    let rows = [
        (
            "type-03474",
            "type-02413",
            "generalShader",
            general(UNUSED),
            general(RAY_GEN),
        ),
        (
            "type-03474",
            "type-02413",
            "generalShader",
            general(CLOSEST),
            miss,
        ),
        (
            "type-03474",
            "type-02413",
            "generalShader",
            general(CALLABLE + 1),
            general(CALLABLE),
        ),
        (
            "type-03474",
            "type-02413",
            "generalShader",
            general(UNUSED - 1),
            miss,
        ),
        (
            "type-03475",
            "type-02414",
            "closestHitShader",
            Group {
                closest_hit: CLOSEST,
                ..miss
            },
            miss,
        ),
        (
            "type-03475",
            "type-02414",
            "anyHitShader",
            Group { any_hit: 0, ..miss },
            miss,
        ),
        (
            "type-03475",
            "type-02414",
            "intersectionShader",
            Group {
                intersection: 99,
                ..miss
            },
            miss,
        ),
        (
            "type-03476",
            "type-02415",
            "intersectionShader",
            procedural(UNUSED, CLOSEST, ANY),
            procedural(INTERSECTION, CLOSEST, ANY),
        ),
        (
            "type-03476",
            "type-02415",
            "intersectionShader",
            procedural(ANY, UNUSED, UNUSED),
            procedural(INTERSECTION, UNUSED, UNUSED),
        ),
        (
            "type-03476",
            "type-02415",
            "intersectionShader",
            procedural(1 << 31, CLOSEST, UNUSED),
            procedural(INTERSECTION, CLOSEST, UNUSED),
        ),
        (
            "type-03477",
            "type-02416",
            "intersectionShader",
            Group {
                intersection: INTERSECTION,
                ..triangles(UNUSED, UNUSED)
            },
            triangles(UNUSED, UNUSED),
        ),
        (
            "closestHitShader-03478",
            "closestHitShader-02417",
            "closestHitShader",
            triangles(MISS, ANY),
            triangles(CLOSEST, ANY),
        ),
        (
            "closestHitShader-03478",
            "closestHitShader-02417",
            "closestHitShader",
            procedural(INTERSECTION, 6, ANY),
            procedural(INTERSECTION, UNUSED, ANY),
        ),
        (
            "anyHitShader-03479",
            "anyHitShader-02418",
            "anyHitShader",
            triangles(CLOSEST, CLOSEST),
            triangles(CLOSEST, UNUSED),
        ),
        (
            "anyHitShader-03479",
            "anyHitShader-02418",
            "anyHitShader",
            triangles(UNUSED, 1 << 30),
            triangles(UNUSED, ANY),
        ),
    ];
    let mut cases = Vec::new();
    for (id, nv_id, member, wrong, right) in rows {
        let id = format!("VkRayTracingShaderGroupCreateInfoKHR-{id}");
        let path = format!("pCreateInfos[0].pGroups[1].{member}");
        let own = creating(&id, move |t, gpu| flat(gpu).group(t.pick(wrong, right)));
        let linked = creating(&id, move |t, gpu| nested(gpu).group(t.pick(wrong, right)));
        let own = own.nv(&format!("VkRayTracingShaderGroupCreateInfoNV-{nv_id}"));
        cases.extend([own, linked.named("into libraries")].map(|case| case.mentions(&[&path])));
    }
    cases
}

fn replayed(gpu: &Gpu) -> Pipeline {
    let pipeline = gpu.pipeline().bits(CAPTURE_REPLAY);
    pipeline.change(|p| p.groups.iter_mut().for_each(|group| group.replayed = true))
}

fn mixed(number: &str) -> String {
    format!("VkRayTracingShaderGroupCreateInfoKHR-{MIXED}-{number}")
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        creating(&khr("flags-03470"), |t, gpu| {
            flat(gpu)
                .bits(NO_NULL_ANY_HIT)
                .group(Group::triangles(UNUSED, t.pick(UNUSED, ANY)))
        }),
        creating(&khr("flags-03471"), |t, gpu| {
            let group = Group::procedural(INTERSECTION, t.pick(UNUSED, CLOSEST), UNUSED);
            flat(gpu).flag2(NO_NULL_CLOSEST_HIT).group(group)
        }),
        scenario("a hit group's general shader is not looked at", |t| {
            let gpu = t.gpu();
            gpu.create(&flat(&gpu).group(Group {
                general: 0,
                ..Group::triangles(CLOSEST, UNUSED)
            }));
        })
        .both(),
        rule(&khr(&format!("{REPLAY}-03599")), |t| {
            let gpu = t.gpu_with(|s| s.feature(REPLAY).feature(MIXED));
            let pipeline = gpu.pipeline().change(|p| p.groups[2].replayed = true);
            gpu.create(&pipeline.bits(t.pick(0, CAPTURE_REPLAY)));
        }),
        rule(ONLY_GENERAL, |t| {
            let gpu = t.gpu();
            let closest_hit = t.pick(UNUSED, CLOSEST);
            gpu.create(&flat(&gpu).group(Group {
                general: CLOSEST,
                ..Group::triangles(closest_hit, UNUSED)
            }));
        })
        .named("a hit shader")
        .both()
        .warning()
        .mentions(&[
            "pGroups[1].generalShader",
            "Put the index in closestHitShader",
        ]),
        rule(ONLY_GENERAL, |t| {
            let gpu = t.gpu();
            let general = t.pick(MISS, UNUSED);
            gpu.create(&nested(&gpu).group(Group {
                general,
                ..Group::triangles(UNUSED, UNUSED)
            }));
        })
        .named("a miss shader of a library")
        .warning()
        .mentions(&["a miss shader", "GROUP_TYPE_GENERAL"]),
        rule(&mixed("03603"), |t| {
            let gpu = t.gpu_with(|s| {
                t.pick(s.clone().unsupported(MIXED), s.feature(MIXED))
                    .feature(REPLAY)
            });
            gpu.create(&gpu.pipeline().bits(CAPTURE_REPLAY));
            gpu.create(&replayed(&gpu));
        }),
        scenario("replayed pipelines may come before all others", |t| {
            let gpu = t.gpu_with(|s| s.feature(REPLAY).unsupported(MIXED));
            for pipeline in [replayed(&gpu), replayed(&gpu), gpu.pipeline()] {
                gpu.create(&pipeline);
            }
        }),
        rule(&mixed("03604"), |t| {
            let gpu = t.gpu_with(|s| s.feature(REPLAY).unsupported(MIXED));
            during_creation(&gpu, &replayed(&gpu), vk::PipelineCache::null(), || {
                gpu.create(&t.pick(gpu.pipeline(), replayed(&gpu)));
            });
        }),
    ];
    cases.extend(indices());
    cases
}
