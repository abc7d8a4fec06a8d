//! Hit attributes.

use raylint_harness::*;

use crate::sources::*;

const ALLOW_SPHERES: u64 = 1 << 33;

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

/// Reads one float. Debian 12's glslang knows no spheres, so the extension is added as words.
pub fn sphere_shader(has_extension: bool) -> Vec<u32> {
    const OP_EXTENSION: u32 = 10;
    const OP_CAPABILITY: u32 = 17;
    let mut code = shader(Kind::ClosestHit).attribute("float").code();
    if has_extension {
        let name = b"SPV_NV_linear_swept_spheres\0".as_chunks().0;
        let name = name.iter().map(|word| u32::from_le_bytes(*word));
        let capability = [2 << 16 | OP_CAPABILITY, 5419, 8 << 16 | OP_EXTENSION];
        code.splice(7..7, capability.into_iter().chain(name));
    }
    code
}

fn spheres(t: &Test, has_extension: bool, flags: u64) {
    let gpu = t.gpu_with(|setup| setup.feature("linearSweptSpheres").feature("maintenance5"));
    let hit = gpu.stage(Kind::ClosestHit, &sphere_shader(has_extension));
    gpu.create(
        &gpu.pipeline_of([shader(Kind::RayGen).on(&gpu), hit])
            .bits(flags),
    );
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
        rule(ATTRIBUTE, |t| spheres(t, !t.wrong, 0))
            .named("a swept sphere has one float")
            .warning(),
        rule(ATTRIBUTE, |t| spheres(t, false, t.pick(0, ALLOW_SPHERES)))
            .named("in a pipeline that allows spheres")
            .warning(),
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
