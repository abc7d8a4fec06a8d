//! Which shader is meant for which ray.

use raylint_harness::Level::{Error, Warning};
use raylint_harness::*;

use crate::examples::{Example, mistake, right};
use crate::sources::*;

const ORDER: &str = "RAYLINT-member-order";

const SHADOW: &str = "gl_RayFlagsSkipClosestHitShaderEXT | gl_RayFlagsTerminateOnFirstHitEXT";
const VISIBILITY: &str = "Visibility: uint blocked;";
const SURFACE: &str = "Surface: vec3 normal; float t;";
const HIT: &str = "Hit: vec2 uv; uint id;";
const STALE_HIT: &str = "Hit: float t; vec2 uv; uint id;";

fn or(wrong: bool, mistake: &'static str, near_miss: &'static str) -> &'static str {
    if wrong { mistake } else { near_miss }
}

fn pass() -> Source {
    shader(Kind::RayGen)
}

fn any_hit(of: &str) -> Source {
    shader(Kind::AnyHit).receives(of)
}

fn with_shared_shaders(ray_generation: Source) -> Vec<Source> {
    vec![
        ray_generation,
        miss(SURFACE),
        miss(VISIBILITY),
        closest_hit(SURFACE),
    ]
}

fn unused() -> Vec<Example> {
    let with_flags = |statements: &str| {
        let pass = pass().then(statements).ray("flags", 1, VISIBILITY);
        with_shared_shaders(pass)
    };
    vec![
        right(
            "unused shaders",
            with_shared_shaders(pass().ray(SHADOW, 1, VISIBILITY)),
        ),
        right("unused once an optimiser has taken their ray out", {
            let pass = pass()
                .then("bool bounces = false;")
                .traces_if("bounces", SURFACE);
            with_shared_shaders(pass.ray(SHADOW, 1, VISIBILITY))
        }),
        right(
            "a miss shader whose ray is optimised out, and whose shape is close",
            {
                let other = "Bounce: vec3 weight; uint depth;";
                let pass = pass()
                    .then("bool bounces = false;")
                    .traces_if("bounces", other);
                vec![pass.ray(SHADOW, 1, SURFACE), miss(other), miss(SURFACE)]
            },
        ),
        right(
            "an unused shadow miss shader that starts the payload by chance",
            {
                vec![
                    ray_gen(SURFACE),
                    miss(SURFACE),
                    miss("float"),
                    closest_hit(SURFACE),
                ]
            },
        ),
        right(
            "flags that skip whatever else is set",
            with_flags(
                "uint flags = gl_RayFlagsSkipClosestHitShaderEXT;
             if (gl_LaunchIDEXT.x > 1) flags |= gl_RayFlagsCullBackFacingTrianglesEXT;",
            ),
        ),
        mistake(
            "flags that may not skip",
            (PAYLOAD, Error, 3),
            move |wrong| {
                with_flags(or(
                    wrong,
                    "uint flags = gl_LaunchIDEXT.x > 1 ? gl_RayFlagsSkipClosestHitShaderEXT : 0;",
                    "uint flags = gl_LaunchIDEXT.x & 16 | gl_RayFlagsSkipClosestHitShaderEXT;",
                ))
            },
        )
        .mentions(&["has no other closest hit shader"]),
        mistake(
            "an opaque ray runs no any-hit shader",
            (PAYLOAD, Error, 1),
            |wrong| {
                vec![
                    pass().ray(or(wrong, "0", "gl_RayFlagsOpaqueEXT"), 0, SURFACE),
                    any_hit(VISIBILITY),
                ]
            },
        ),
        right("the any-hit shader of a ray that is opaque for now", {
            let pass = ray_gen(SURFACE).ray("gl_RayFlagsOpaqueEXT", 1, VISIBILITY);
            vec![pass, any_hit(VISIBILITY)]
        }),
        right("a miss shader with no payload serves any ray", {
            vec![ray_gen("bool"), shader(Kind::Miss), miss(SURFACE)]
        }),
        right("unused callable shaders", {
            let callable = |of| shader(Kind::Callable).receives(of);
            vec![
                pass().calls(SURFACE),
                callable(SURFACE),
                callable(VISIBILITY),
            ]
        }),
    ]
}

fn receivers() -> Vec<Example> {
    let beside_a_right_one = |name, level, stale: &'static str| {
        mistake(name, (PAYLOAD, level, 2), move |wrong| {
            let path = "Path: vec3 colour; float t; uint id; uint seed;";
            vec![
                ray_gen(path),
                closest_hit(path),
                closest_hit(or(wrong, stale, HIT)),
            ]
        })
    };
    vec![
        beside_a_right_one("the same structure name", Error, "Path: uvec4 packed;"),
        beside_a_right_one(
            "most member names",
            Error,
            "Old: vec4 colour; uint t; int id;",
        ),
        beside_a_right_one(
            "a member added",
            Error,
            "Old: vec3 a; bool b; float c; uint d, e;",
        ),
        beside_a_right_one("a member dropped", Error, "Old: vec3 a; uint d, e;"),
        beside_a_right_one("a member changed", Error, "Old: vec3 a; int c; uint d, e;"),
        beside_a_right_one("a member moved", Error, "Old: float c; uint d, e; vec3 a;"),
        beside_a_right_one(
            "the last member dropped",
            Warning,
            "Old: vec3 a; float c; uint d;",
        ),
        mistake(
            "a stale copy of a miss shader",
            (PAYLOAD, Error, 2),
            |wrong| vec![ray_gen(HIT), miss(HIT), miss(or(wrong, STALE_HIT, HIT))],
        ),
        mistake(
            "two miss indices need two miss shaders",
            (PAYLOAD, Error, 2),
            |wrong| {
                let pass = ray_gen(HIT).ray(SHADOW, u32::from(wrong), HIT);
                vec![pass, miss(HIT), miss("bool")]
            },
        )
        .mentions(&["miss index 1"]),
        mistake(
            "the shadow ray is blamed, not the one that it starts",
            (PAYLOAD, Error, 2),
            |wrong| {
                let pass = ray_gen("vec3").ray(SHADOW, 1, "bool");
                vec![pass, miss("vec3"), miss(or(wrong, "float", "bool"))]
            },
        )
        .mentions(&["is received, bool v100 is sent"]),
        mistake(
            "the stale one of two strays",
            (PAYLOAD, Error, 2),
            |wrong| vec![ray_gen(HIT), miss("bool"), miss(or(wrong, STALE_HIT, HIT))],
        ),
        mistake(
            "a closest hit shader with the shadow ray's payload",
            (PAYLOAD, Error, 1),
            |wrong| {
                let pass = ray_gen(SURFACE).ray(SHADOW, 1, VISIBILITY);
                vec![pass, closest_hit(or(wrong, VISIBILITY, SURFACE))]
            },
        ),
    ]
}

fn senders() -> Vec<Example> {
    vec![
        mistake(
            "one stale ray generation shader",
            (PAYLOAD, Error, 1),
            |wrong| {
                let stale = ray_gen(or(wrong, STALE_HIT, HIT));
                vec![
                    ray_gen(HIT),
                    stale,
                    miss(HIT),
                    miss("bool"),
                    closest_hit(HIT),
                ]
            },
        )
        .mentions(&["This ray's payload does not fit", "closest hit shader"]),
        mistake(
            "the only ray generation shader is stale",
            (PAYLOAD, Error, 0),
            |wrong| {
                vec![
                    ray_gen(or(wrong, STALE_HIT, HIT)),
                    miss(HIT),
                    closest_hit(HIT),
                ]
            },
        ),
        mistake(
            "a sender with a member more at the end",
            (PAYLOAD, Warning, 1),
            |wrong| {
                let longer = or(wrong, "Hit: vec2 uv; uint id; float t;", HIT);
                vec![ray_gen(HIT), ray_gen(longer), miss(HIT)]
            },
        ),
        mistake("a stale caller", (CALLABLE, Error, 1), |wrong| {
            let stale = pass().calls(or(wrong, STALE_HIT, HIT));
            vec![
                pass().calls(HIT),
                stale,
                shader(Kind::Callable).receives(HIT),
            ]
        }),
        mistake(
            "a ray that no miss shader can receive",
            (PAYLOAD, Warning, 1),
            |wrong| {
                let hit = closest_hit(SURFACE).ray(SHADOW, 1, "bool");
                vec![
                    ray_gen(SURFACE),
                    hit,
                    miss(SURFACE),
                    miss(or(wrong, SURFACE, "bool")),
                ]
            },
        )
        .mentions(&["No miss shader can receive this ray"]),
        right(
            "a pipeline with no miss shader",
            vec![ray_gen(SURFACE), closest_hit(SURFACE)],
        ),
        right(
            "a shadow ray like the camera's, with an empty miss shader",
            {
                let pass = ray_gen(SURFACE).ray(SHADOW, 1, "Shadow: vec3 transmitted;");
                vec![
                    pass,
                    miss(SURFACE),
                    shader(Kind::Miss),
                    closest_hit(SURFACE),
                    any_hit(SURFACE),
                ]
            },
        ),
    ]
}

fn member_order() -> Vec<Example> {
    const LIT: &str = "Lit: vec3 colour; vec3 normal;";
    const SWAPPED: &str = "Turned: vec3 normal; vec3 colour;";
    const RENAMED: &str = "Other: vec3 radiance; vec3 direction;";
    vec![
        mistake("in a miss shader", (ORDER, Warning, 1), |wrong| {
            vec![ray_gen(LIT), miss(or(wrong, SWAPPED, RENAMED))]
        })
        .mentions(&["at byte 0: float v0.normal.x is received, float v0.colour.x is sent"]),
        mistake(
            "of other sizes, one of them renamed",
            (ORDER, Warning, 1),
            |wrong| {
                let (swapped, renamed) = (
                    "B: float t; vec3 p; uint key;",
                    "B: vec3 p; float t; uint key;",
                );
                vec![
                    ray_gen("A: vec3 p; float t; uint id;"),
                    miss(or(wrong, swapped, renamed)),
                ]
            },
        ),
        mistake("in a nested structure", (ORDER, Warning, 1), |wrong| {
            let nested =
                |source: Source, members| source.global(&format!("struct Cone {{ {members} }};"));
            let (path, cone) = ("Path: uint id; Cone cones[2];", "float width, spread;");
            let miss = nested(shader(Kind::Miss), or(wrong, "float spread, width;", cone));
            vec![nested(pass(), cone).traces(path), miss.receives(path)]
        })
        .mentions(&["v0.cones[0].spread is received"]),
        mistake("in one of two senders", (ORDER, Warning, 1), |wrong| {
            vec![ray_gen(LIT), ray_gen(or(wrong, SWAPPED, LIT)), miss(LIT)]
        }),
        mistake("in the only sender", (ORDER, Warning, 0), |wrong| {
            vec![
                ray_gen(or(wrong, SWAPPED, LIT)),
                miss(LIT),
                closest_hit(LIT),
            ]
        }),
        mistake("in callable data", (ORDER, Warning, 1), |wrong| {
            vec![
                pass().calls(LIT),
                shader(Kind::Callable).receives(or(wrong, SWAPPED, RENAMED)),
            ]
        }),
        mistake("in a hit attribute", (ORDER, Warning, 2), |wrong| {
            let hit = shader(Kind::ClosestHit).attribute(or(wrong, SWAPPED, RENAMED));
            vec![pass(), shader(Kind::Intersection).attribute(LIT), hit]
        }),
        right("two orders, each with its sender and receiver", {
            vec![ray_gen(LIT).ray("0", 1, SWAPPED), miss(LIT), miss(SWAPPED)]
        }),
    ]
}

fn hit_groups() -> Vec<Example> {
    let scene = |name, level, written: &'static str, read: &'static str| {
        mistake(name, (ATTRIBUTE, level, 2), move |wrong| {
            let hit = |of| shader(Kind::ClosestHit).attribute(of);
            let ball = shader(Kind::Intersection).attribute(or(wrong, written, read));
            vec![pass(), ball, hit(read), hit("vec2")]
        })
        .mentions(&["intersection shader \"main\""])
    };
    vec![
        scene(
            "a triangle shader beside a wrong intersection shader",
            Error,
            "Ball: uvec3 normal;",
            "Ball: vec3 normal;",
        ),
        scene(
            "a wrong intersection shader that writes two floats",
            Error,
            "Ball: vec2 normal;",
            "Ball: vec3 normal;",
        ),
        scene(
            "a wrong intersection shader with no names to go by",
            Error,
            "uvec3",
            "vec3",
        ),
        scene(
            "a hit shader that reads two floats of three",
            Warning,
            "Ball: vec3 normal;",
            "Ball: vec2 normal;",
        ),
        right("an attribute that no hit shader reads, beside triangles", {
            let ball = shader(Kind::Intersection).attribute("Attributes: vec3 normal;");
            let floor = shader(Kind::ClosestHit).attribute("Attributes: vec2 place;");
            vec![pass(), ball, shader(Kind::ClosestHit), floor]
        }),
    ]
}

pub fn cases() -> Vec<Case> {
    let examples = [
        unused(),
        receivers(),
        senders(),
        member_order(),
        hit_groups(),
    ];
    let examples = examples.into_iter().flatten();
    examples.flat_map(Example::cases).collect()
}
