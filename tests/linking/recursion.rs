//! The recursion depth.

use raylint_harness::*;

use crate::sources::*;

fn depth(name: &str, depths: [u32; 2], sources: Vec<Source>) -> Case {
    let body = move |t: &Test| {
        let gpu = t.gpu();
        gpu.create(&pipeline(&gpu, &sources).depth(t.pick(depths[0], depths[1])));
    };
    rule("RAYLINT-recursion-depth", body)
        .both()
        .warning()
        .named(name)
}

pub fn cases() -> Vec<Case> {
    let shadows = |hit: Source| vec![ray_gen("vec3"), hit.traces("bool"), miss("bool")];
    vec![
        depth("0", [0, 1], vec![ray_gen("vec3")]).mentions(&["RecursionDepth", "at least 1"]),
        depth("0, with a shadow ray", [0, 2], shadows(closest_hit("vec3")))
            .mentions(&["at least 2"]),
        depth("closest hit", [1, 2], shadows(closest_hit("vec3")))
            .mentions(&["pStages[1], closest hit"]),
        depth("miss", [1, 2], shadows(miss("vec3"))),
        rule("RAYLINT-recursion-depth", |t| {
            let gpu = t.gpu();
            let hit = closest_hit("vec3")
                .global("layout(constant_id = 2) const bool ON = true;")
                .traces_if("ON", "bool");
            let stages = [
                ray_gen("vec3").on(&gpu),
                hit.on(&gpu).constant(2, u32::from(t.wrong).to_ne_bytes()),
            ];
            gpu.create(&gpu.pipeline_of(stages));
        })
        .warning()
        .named("specialized"),
        scenario("a depth of 0 with no trace", |t| {
            let gpu = t.gpu();
            gpu.create(
                &pipeline(&gpu, &[shader(Kind::RayGen).calls("vec3"), miss("vec3")]).depth(0),
            );
        }),
        scenario("a pipeline that passed does not excuse the next", |t| {
            let gpu = t.gpu();
            let deep = pipeline(&gpu, &[ray_gen("vec3"), closest_hit("vec3").traces("bool")]);
            gpu.call(&[
                deep.clone(),
                deep.clone().depth(1),
                deep.clone(),
                deep.depth(1),
            ])
            .run();
            t.findings.expect(&["RAYLINT-recursion-depth"; 2]);
        }),
    ]
}
