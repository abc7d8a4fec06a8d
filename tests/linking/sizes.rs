//! Sizes against the library interface and the device.

use raylint_harness::*;

use crate::sources::*;

fn in_library(t: &Test, interface: (u32, u32), sources: &[Source]) {
    let gpu = t.gpu_with(|setup| setup.feature("shaderFloat64"));
    gpu.create(
        &pipeline(&gpu, sources)
            .change(|it| it.interface = Some(interface))
            .library(),
    );
}

pub fn cases() -> Vec<Case> {
    let payload = |name: &str, needed: u32, sources: Vec<Source>| {
        rule("RAYLINT-payload-size", move |t| {
            in_library(t, (needed - u32::from(t.wrong), 8), &sources)
        })
        .warning()
        .named(name)
    };
    let writer = |of| shader(Kind::Intersection).attribute(of);
    vec![
        payload(
            "once for all stages",
            16,
            vec![ray_gen("vec4"), miss("vec4"), miss("vec3")],
        )
        .mentions(&["16 bytes", "15 bytes", "maxPipelineRayPayloadSize"]),
        payload("incoming", 28, vec![miss("vec3 a, b; bool c;")]),
        payload("aligned", 16, vec![miss("double a; float b;")]),
        payload(
            "what is only declared too, but no callable data",
            16,
            vec![
                closest_hit("uint")
                    .declares("rayPayload", "vec4")
                    .calls("mat4"),
            ],
        ),
        rule("RAYLINT-hit-attribute-size", move |t| {
            in_library(t, (4, t.pick(8, 12)), &[writer("vec3")])
        })
        .warning()
        .mentions(&["12 bytes", "maxPipelineRayHitAttributeSize"]),
        rule("RAYLINT-hit-attribute-size", |t| {
            let idle = shader(Kind::Intersection).declares("hitAttribute", "vec4");
            in_library(
                t,
                (4, t.pick(8, 16)),
                &[idle.then("reportIntersectionEXT(1.0, 0);")],
            )
        })
        .warning()
        .named("only declared"),
        rule("RAYLINT-hit-attribute-size", move |t| {
            create(
                t,
                &[shader(Kind::RayGen), writer(t.pick("float[9]", "float[8]"))],
            )
        })
        .warning()
        .named("device")
        .mentions(&["36 bytes", "maxRayHitAttributeSize"]),
        rule("RAYLINT-limit-exceeded", |t| {
            let mixed = shader(Kind::Miss).global("struct Mixed { float a; uint b; };");
            let mixed = mixed
                .declares("rayPayloadIn", t.pick("Mixed[100000]", "Mixed[100]"))
                .then("v0[0].a = 1;");
            create(t, &[shader(Kind::RayGen), mixed]);
        })
        .info()
        .named("a payload of too many parts"),
    ]
}
