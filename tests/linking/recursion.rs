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
    let shadows = |hit: Source| {
        vec![
            ray_gen("vec3"),
            hit.traces("bool"),
            miss("bool"),
            miss("vec3"),
        ]
    };
    let switched = |(name, statement): (&str, &'static str)| {
        rule("RAYLINT-recursion-depth", move |t| {
            let gpu = t.gpu();
            let body = format!(
                "layout(constant_id = 0) const int N = 1;
                layout(binding = 0) uniform accelerationStructureEXT scene;
                layout(location = 0) rayPayloadEXT vec3 colour;
                bool has(int bit) {{ return (N & bit) != 0; }}
                void main() {{
                    {statement} traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0, vec3(1), 1, 0);
                }}"
            );
            let hit = gpu.glsl(Kind::ClosestHit, &body);
            let hit = hit.constant(0, u32::from(t.wrong).to_ne_bytes());
            gpu.create(&gpu.pipeline_of([ray_gen("vec3").on(&gpu), hit]));
        })
        .warning()
        .named(name)
    };
    let switches = [
        ("a bounded count", "for (int i = 0; i < min(N, 4); i++)"),
        ("a clamped count", "if (clamp(N, 0, 4) > 0)"),
        ("counting from 1", "for (int i = 1; i <= N; i++)"),
        ("counting down", "for (int i = N; i > 0; i--)"),
        ("while", "int left = N; while (left-- != 0)"),
        (
            "a later round",
            "for (int i = 0; i < 2 * N; i++) if (i >= N)",
        ),
        (
            "a helper with several callers",
            "if (has(2)) return; if (has(1))",
        ),
    ];
    let mut cases = Vec::from(switches.map(switched));
    cases.extend([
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
    ]);
    cases
}
