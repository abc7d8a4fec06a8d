//! Hit attributes.

use raylint_harness::*;

use crate::sources::*;

fn triangles(t: &Test, kind: Kind, wrong: &str) {
    create(
        t,
        &[
            shader(Kind::RayGen),
            shader(kind).attribute(t.pick(wrong, "float u, v;")),
        ],
    );
}

/// The group has an intersection, a closest hit and an any-hit shader.
fn procedural(t: &Test, writer: Source, read: [&str; 2]) {
    let gpu = t.gpu();
    let sources = [
        shader(Kind::RayGen),
        writer,
        shader(Kind::ClosestHit).attribute(read[0]),
        shader(Kind::AnyHit).attribute(read[1]),
    ];
    let groups = vec![
        Group::general(0),
        Group::procedural(1, 2, 3),
        Group::procedural(1, 2, UNUSED),
    ];
    gpu.create(&Pipeline {
        groups,
        ..pipeline(&gpu, &sources)
    });
}

fn writer(of: &str) -> Source {
    shader(Kind::Intersection).attribute(of)
}

pub fn cases() -> Vec<Case> {
    vec![
        rule("RAYLINT-triangle-attribute", |t| {
            triangles(t, Kind::ClosestHit, "vec3")
        })
        .both()
        .warning()
        .mentions(&["pStages[1]", "at byte 8: float v0.z", "pGroups[1]"]),
        rule("RAYLINT-triangle-attribute", |t| {
            triangles(t, Kind::AnyHit, "vec2 place; uint id;")
        })
        .warning()
        .named("any-hit"),
        rule(LINKING, |t| triangles(t, Kind::ClosestHit, "uvec2")).named("triangle, not floats"),
        rule(LINKING, |t| {
            triangles(t, Kind::ClosestHit, "float u; uint v;")
        })
        .named("triangle, one float")
        .mentions(&["at byte 4"]),
        rule(LINKING, |t| triangles(t, Kind::ClosestHit, "float"))
            .named("triangle, prefix")
            .warning(),
        rule(LINKING, |t| {
            procedural(t, writer("vec3"), [t.pick("vec4", "vec3"), "float[3]"])
        })
        .named("closest hit differs")
        .mentions(&[
            "pStages[2]",
            "by pStages[1], intersection shader",
            "at byte 12",
            "pGroups[1]",
        ]),
        rule(LINKING, |t| {
            procedural(t, writer("vec3"), ["vec3", t.pick("uint", "vec3")])
        })
        .named("any-hit differs")
        .mentions(&["pStages[3]"]),
        rule(LINKING, |t| {
            procedural(t, writer(t.pick("uint", "vec3")), ["vec3"; 2])
        })
        .named("the writer differs from both"),
        rule(LINKING, |t| {
            procedural(t, writer("vec3"), [t.pick("vec2", "vec3"), "vec3"])
        })
        .named("prefix")
        .warning(),
        rule(LINKING, |t| {
            let idle = shader(Kind::Intersection)
                .declares("hitAttribute", "vec3")
                .then("reportIntersectionEXT(1.0, 0);");
            procedural(t, t.pick(idle, writer("vec3")), ["vec3"; 2]);
        })
        .named("declared and never written")
        .mentions(&["writes none"]),
        scenario("an attribute that is never read", |t| {
            create(
                t,
                &[
                    shader(Kind::RayGen),
                    shader(Kind::ClosestHit).declares("hitAttribute", "uvec4"),
                ],
            );
        }),
        scenario("a hidden intersection shader may write anything", |t| {
            let (gpu, flag) = with_identifiers(t);
            let stages = [
                Stage::identified(Kind::Intersection.stage(), 8),
                shader(Kind::ClosestHit).attribute("uvec4").on(&gpu),
            ];
            let bare = gpu
                .bare_pipeline()
                .bits(flag)
                .change(|it| it.stages.extend(stages));
            gpu.create(&bare.group(Group::procedural(1, 2, UNUSED)));
        }),
    ]
}
