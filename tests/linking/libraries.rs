//! The same rules across pipeline libraries.

use raylint_harness::*;

use crate::sources::*;

fn library(gpu: &Gpu, sources: &[Source]) -> vk::Pipeline {
    let library = pipeline(gpu, sources).library();
    let handle = gpu.create(&library);
    library
        .stages
        .iter()
        .for_each(|stage| _ = gpu.destroy(stage.module));
    handle
}

fn linked(gpu: &Gpu, sources: &[Source], libraries: &[vk::Pipeline]) -> Pipeline {
    pipeline(gpu, sources).link(libraries)
}

/// Wraps a library in libraries, each of which links the last `copies` times.
fn nested(t: &Test, levels: usize, copies: usize) {
    let gpu = t.gpu();
    let wrapper = linked(&gpu, &[], &[]).library();
    let mut inner = library(&gpu, &[miss(t.pick("uint", "vec3"))]);
    for _ in 0..levels {
        let outer = gpu.create(&wrapper.clone().link(&vec![inner; copies]));
        gpu.destroy(std::mem::replace(&mut inner, outer));
    }
    gpu.create(&linked(&gpu, &[ray_gen("vec3")], &[inner]));
}

pub fn cases() -> Vec<Case> {
    vec![
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let first = library(&gpu, &[ray_gen("vec3"), miss("vec3")]);
            let second = gpu.name(
                library(&gpu, &[miss("vec3"), closest_hit(t.pick("vec4", "vec3"))]),
                "materials",
            );
            t.findings.expect(&[]);
            gpu.create(&linked(&gpu, &[], &[first, second]));
        })
        .named("between libraries")
        .mentions(&[
            "pLibraries[1], closest hit shader \"main\" in its stage 1",
            "pLibraries[0], ray generation",
            "\"materials\"",
            "3, counting",
        ]),
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let unfinished = library(&gpu, &[ray_gen("vec3"), miss("bool")]);
            t.findings.expect(&[]);
            let (hit, sky) = (closest_hit("vec3"), miss("vec3"));
            gpu.create(&linked(
                &gpu,
                &t.pick(vec![hit.clone()], vec![hit.traces("bool"), sky]),
                &[unfinished],
            ));
        })
        .named("a library is not judged until it is linked"),
        rule(PAYLOAD, |t| nested(t, 5000, 1)).named("5,000 deep"),
        rule(PAYLOAD, |t| nested(t, 40, 2)).named("doubled 40 times"),
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let same = pipeline(&gpu, &[miss(t.pick("uint", "vec3"))]).library();
            let libraries: Vec<_> = (0..500).map(|_| gpu.create(&same)).collect();
            gpu.create(&linked(&gpu, &[ray_gen("vec3")], &libraries));
        })
        .named("one shader in 500 libraries"),
        rule("VkRayTracingPipelineCreateInfoKHR-pStages-03426", |t| {
            let gpu = t.gpu();
            let parts = library(
                &gpu,
                &[shader(Kind::Intersection).attribute(t.pick("uint", "vec3"))],
            );
            let whole = linked(&gpu, &[shader(Kind::RayGen)], &[parts])
                .stage(shader(Kind::ClosestHit).attribute("vec3").on(&gpu));
            gpu.create(&whole.group(Group::procedural(2, 1, UNUSED)));
        })
        .named("a group that reaches into a library")
        .mentions(&["by pLibraryInfo.pLibraries[0]"]),
        rule("RAYLINT-triangle-attribute", |t| {
            let gpu = t.gpu();
            let hits = library(
                &gpu,
                &[shader(Kind::ClosestHit).attribute(t.pick("vec3", "vec2"))],
            );
            gpu.create(&linked(&gpu, &[shader(Kind::RayGen)], &[hits]));
        })
        .warning()
        .named("said of the library, and not again"),
        rule("RAYLINT-recursion-depth", |t| {
            let gpu = t.gpu();
            let depth = t.pick(1, 2);
            let hits = gpu.create(
                &pipeline(&gpu, &[closest_hit("vec3").traces("bool")])
                    .depth(depth)
                    .library(),
            );
            gpu.create(&linked(&gpu, &[ray_gen("vec3")], &[hits]).depth(depth));
        })
        .warning()
        .named("in a library")
        .mentions(&["pLibraries[0]"]),
        scenario("a library that is gone may have sent anything", |t| {
            let gpu = t.gpu();
            let gone = gpu.destroy(library(&gpu, &[closest_hit("vec3").traces("bool")]));
            gpu.create(&linked(&gpu, &[ray_gen("vec3"), miss("bool")], &[gone]));
            t.findings
                .expect(&["VkPipelineLibraryCreateInfoKHR-pLibraries-parameter"]);
        }),
    ]
}
