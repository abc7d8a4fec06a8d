//! Payloads and callable data.

use raylint_harness::*;

use crate::sources::*;

fn payload(name: &str, sources: impl Fn(&Test) -> Vec<Source> + Send + Sync + 'static) -> Case {
    rule(PAYLOAD, move |t| create(t, &sources(t)))
        .nv(LINKING_NV)
        .named(name)
}

fn callable(name: &str, sources: impl Fn(&Test) -> Vec<Source> + Send + Sync + 'static) -> Case {
    rule(CALLABLE, move |t| create(t, &sources(t)))
        .both()
        .named(name)
}

fn silent(name: &str, sources: Vec<Source>) -> Case {
    scenario(name, move |t| create(t, &sources)).both()
}

fn receiver(of: &str) -> Source {
    shader(Kind::Callable).receives(of)
}

fn types() -> Vec<Case> {
    let differences = [
        ("longer", "vec3", "vec4", "float x, y, z;"),
        (
            "another scalar",
            "vec3 colour; float t;",
            "vec3 colour; uint t;",
            "vec4",
        ),
        ("another sign", "uint", "int", "uint only;"),
        ("bool for uint", "uint", "bool", "uint[1]"),
        (
            "another order",
            "vec2 a; uint b;",
            "uint b; vec2 a;",
            "float[2] a; uint b;",
        ),
        ("a longer array", "vec2[2]", "vec2[3]", "mat2"),
    ];
    let mut cases = Vec::from(differences.map(|(name, sent, wrong, right)| {
        payload(name, move |t| {
            vec![ray_gen(sent), miss(t.pick(wrong, right))]
        })
        .mentions(&["pCreateInfos[0].pStages[1]", "pGroups[1]"])
    }));
    cases.extend([
        payload("message", |t| {
            let sent = "vec3 colour; float t;";
            vec![ray_gen(sent), miss(sent), closest_hit(t.pick("vec3 colour; float t; uint id;", sent))]
        })
        .mentions(&[
            "pStages[2], closest hit shader \"main\"",
            "Data0 { vec3 colour; float t; uint id; } v0  20 bytes",
            "Data0 { vec3 colour; float t; } v0  16 bytes  by pStages[0], ray generation shader \"main\"",
            "at byte 16: uint v0.id is received, nothing is sent",
        ]),
        payload("any-hit", |t| vec![ray_gen("vec3"), shader(Kind::AnyHit).receives(t.pick("uint", "vec3"))]),
        payload("prefix", |t| vec![ray_gen("vec4"), miss(t.pick("vec3", "vec4"))]).warning(),
        payload("the closest of many types", |t| {
            let of = |length: u32| format!("Of{length}: uint a{length}[{length}]; float b{length};");
            let senders = (0..4).map(|part| {
                let lengths = (2..=25).map(|length| 25 * part + length);
                lengths.fold(ray_gen(&of(25 * part + 1)), |sender, length| sender.traces(&of(length)))
            });
            senders.chain([shader(Kind::Miss), miss(&t.pick("uint[70]".into(), of(70)))]).collect()
        })
        .warning()
        .mentions(&["uint a70[70]; float b70;", "96 more types"]),
        payload("declared and not sent", |t| {
            let first = ray_gen("vec3");
            let sender = t.pick(first.clone().writes("rayPayload", "uint"), first.traces("uint"));
            vec![sender, closest_hit("uint")]
        }),
        payload("wrong qualifier", |t| {
            vec![ray_gen("vec3"), shader(Kind::Miss).writes(t.pick("rayPayload", "rayPayloadIn"), "vec3")]
        })
        .warning()
        .mentions(&["pStages[1]", "rayPayloadInEXT"]),
        rule("StandaloneSpirv-RayPayloadKHR-04698", |t| {
            let any_hit = shader(Kind::AnyHit).writes(t.pick("rayPayload", "rayPayloadIn"), "vec3");
            create(t, &[ray_gen("vec3"), any_hit]);
        })
        .named("wrong qualifier in an any-hit shader"),
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let sized = miss("float[2]").text().replace("[2]", "[N]");
            let sized = gpu.glsl(Kind::Miss, &format!("layout(constant_id = 5) const int N = 2;\n{}", sized.replace("float[N] old0 = v0; v0 = old0;", "v0[0] = 1;")));
            let stage = sized.constant(5, t.pick(4u32, 3).to_ne_bytes());
            gpu.create(&gpu.pipeline_of([ray_gen("vec3").on(&gpu), stage]));
        })
        .named("specialized length"),
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let with_lines = |file: &str, kind, source: Source| {
                let text = format!("#version 460\n#extension GL_EXT_ray_tracing : require\n{}", source.text());
                gpu.stage(kind, &shaders::glslang(file, &text, &["-g", "--target-env", "vulkan1.2"]))
            };
            let sender = with_lines("path.rgen", Kind::RayGen, ray_gen("vec3"));
            let wrong = gpu.pipeline_of([sender, with_lines("sky.rmiss", Kind::Miss, miss(t.pick("uint", "vec3")))]);
            gpu.call(&[gpu.pipeline(), wrong]).run();
        })
        .named("lines, in a batch")
        .mentions(&["pCreateInfos[1].pStages[1]", "(sky.rmiss:5)", "(path.rgen:6)"]),
    ]);
    cases
}

fn chains() -> Vec<Case> {
    vec![
        payload("fits only its own shadow ray", |t| {
            vec![
                ray_gen("vec3"),
                miss("vec3"),
                miss("bool"),
                closest_hit(t.pick("bool", "vec3")).traces("bool"),
            ]
        })
        .mentions(&["pStages[3]", "no chain from ray generation"]),
        payload("passed on without being touched", |t| {
            let hit = shader(Kind::ClosestHit)
                .declares("rayPayloadIn", t.pick("uint", "vec3"))
                .global("layout(binding = 0) uniform accelerationStructureEXT scene;")
                .then("traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(1), 9.0, 0);");
            vec![ray_gen("vec3"), hit]
        }),
        payload("what it alone reaches is quiet", |t| {
            let hit = closest_hit(t.pick("vec4", "vec3"))
                .traces("float")
                .calls("uint");
            vec![
                ray_gen("vec3"),
                miss("float"),
                hit,
                receiver("uint"),
                miss("vec3"),
            ]
        })
        .mentions(&["pStages[2]"]),
        payload("a prefix that traces itself", |t| {
            vec![
                ray_gen("vec4"),
                closest_hit(t.pick("vec3", "vec4")).traces("vec3"),
                miss("vec3"),
                miss("vec4"),
            ]
        })
        .warning()
        .mentions(&["pStages[1]"]),
        scenario("independent mismatches are all reported, each once", |t| {
            let gpu = t.gpu();
            let sources = [
                ray_gen("vec3"),
                miss("uint"),
                miss("uint").then("v0 += 1;"),
                closest_hit("vec4"),
            ];
            gpu.create(
                &pipeline(&gpu, &sources)
                    .group(Group::general(1))
                    .group(Group::triangles(3, UNUSED)),
            );
            t.findings.expect(&[PAYLOAD; 3]);
        }),
        scenario(
            "two shaders that fit only each other are both reported",
            |t| {
                create(
                    t,
                    &[
                        ray_gen("vec3"),
                        closest_hit("uint").traces("bool"),
                        closest_hit("bool").traces("uint"),
                        miss("bool"),
                        miss("uint"),
                        miss("vec3"),
                    ],
                );
                t.findings.expect(&[PAYLOAD; 2]);
            },
        ),
        silent("a shadow ray, with an any-hit shader for each payload", {
            let any_hit = |of| shader(Kind::AnyHit).receives(of);
            vec![
                ray_gen("vec3"),
                miss("vec3"),
                miss("bool"),
                closest_hit("vec3").traces("bool"),
                any_hit("vec3"),
                any_hit("bool"),
            ]
        }),
        silent(
            "a shader with no payload can still start a chain",
            vec![
                ray_gen("vec3"),
                shader(Kind::ClosestHit).traces("bool"),
                miss("bool"),
                miss("vec3"),
            ],
        ),
        silent(
            "a payload that is never accessed",
            vec![
                ray_gen("vec3"),
                shader(Kind::Miss).declares("rayPayloadIn", "uint"),
            ],
        ),
        silent(
            "an outgoing payload that is never written",
            vec![
                ray_gen("vec3"),
                shader(Kind::Miss).declares("rayPayload", "vec3"),
            ],
        ),
        silent(
            "nothing is sent",
            vec![
                shader(Kind::RayGen),
                miss("vec3"),
                closest_hit("uint").traces("bool"),
                receiver("vec2"),
            ],
        ),
        silent(
            "a ray that a constant switches off still has its miss shader",
            {
                let hit =
                    closest_hit("vec3").global("layout(constant_id = 0) const bool ON = false;");
                vec![
                    ray_gen("vec3"),
                    hit.traces_if("ON", "bool"),
                    miss("bool"),
                    miss("vec3"),
                ]
            },
        ),
        rule(PAYLOAD, |t| {
            let gpu = t.gpu();
            let outside = pipeline(&gpu, &[ray_gen("vec3")]).stage(miss("uint").on(&gpu));
            gpu.create(&t.pick(outside.clone().group(Group::general(1)), outside));
        })
        .named("only in a group"),
        rule(PAYLOAD, |t| {
            let (gpu, flag) = with_identifiers(t);
            let hidden = Stage::identified(t.pick(Kind::AnyHit, Kind::ClosestHit).stage(), 8);
            let stages = [ray_gen("vec3").on(&gpu), miss("bool").on(&gpu), hidden];
            gpu.create(&gpu.pipeline_of(stages).bits(flag));
        })
        .named("a hidden stage counts if it could trace"),
    ]
}

fn callables() -> Vec<Case> {
    let caller = |of| shader(Kind::RayGen).calls(of);
    vec![
        callable("mismatch", move |t| {
            vec![caller("vec3"), receiver(t.pick("uvec3", "vec3"))]
        })
        .mentions(&["pStages[1], callable shader"]),
        callable("prefix", move |t| {
            vec![caller("vec3"), receiver(t.pick("vec2", "vec3"))]
        })
        .warning(),
        callable("a payload is no call", move |t| {
            vec![
                caller("uint").traces("vec3"),
                receiver(t.pick("vec3", "uint")),
            ]
        }),
        callable("a chain of calls", move |t| {
            vec![
                ray_gen("vec3"),
                closest_hit("vec3").calls("uint"),
                receiver(t.pick("int", "uint")).calls("bool"),
                receiver("bool"),
            ]
        })
        .mentions(&["pStages[2]"]),
        callable("wrong qualifier", move |t| {
            vec![
                caller("vec3"),
                shader(Kind::Callable).writes(t.pick("callableData", "callableDataIn"), "vec3"),
            ]
        })
        .warning(),
    ]
}

pub fn cases() -> Vec<Case> {
    [types(), chains(), callables()]
        .into_iter()
        .flatten()
        .collect()
}
