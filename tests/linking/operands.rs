//! Constant operands, for each family of trace instructions.

use raylint_harness::*;

use crate::sources::*;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Plain,
    Motion,
    HitObjectNv,
    HitObjectExt,
}

/// The operands, as GLSL.
#[derive(Clone, Copy)]
struct Ray {
    flags: &'static str,
    origin: &'static str,
    t_min: &'static str,
    t_max: &'static str,
    /// Makes it a motion ray.
    time: Option<&'static str>,
    pipeline_flags: u64,
}

/// At the edge of what is valid.
const VALID: Ray = Ray {
    flags: "0x100u | 0x1u | 0x4u",
    origin: "vec3(0, -3.4e38, 0)",
    t_min: "-0.0",
    t_max: "1.0 / 0.0",
    time: None,
    pipeline_flags: flags::ALLOW_MOTION | flags::SKIP_TRIANGLES,
};

/// The oldest glslang that the tests run on lacks the EXT instructions, which have the same operands.
fn as_ext(mut code: Vec<u32>) -> Vec<u32> {
    let mut at = 5;
    while at < code.len() {
        let (count, opcode) = (code[at] >> 16, code[at] & 0xffff);
        let twins = [(5256, 5317), (5260, 5316), (5264, 5319), (5281, 5313)];
        if let Some((_, twin)) = twins.iter().find(|(nv, _)| *nv == opcode) {
            code[at] = count << 16 | twin;
        }
        let operands = &mut code[at + 1..at + count as usize];
        if opcode == 17 && operands == [5383] {
            operands[0] = 5388;
        } else if opcode == 10 && shaders::bytes(operands).starts_with(b"SPV_NV_shader_invocation")
        {
            let name = b"SPV_EXT_shader_invocation_reorder\0\0\0"
                .as_chunks()
                .0
                .iter();
            operands.copy_from_slice(&Vec::from_iter(name.map(|word| u32::from_le_bytes(*word))));
        }
        at += count as usize;
    }
    code
}

fn device(t: &Test, family: Family) -> Gpu {
    t.gpu_with(|setup| {
        let setup = setup.feature("rayTracingMotionBlur").feature("rayTraversalPrimitiveCulling");
        match family {
            Family::HitObjectNv => setup.feature("VkPhysicalDeviceRayTracingInvocationReorderFeaturesNV::rayTracingInvocationReorder"),
            Family::HitObjectExt => setup.feature("VkPhysicalDeviceRayTracingInvocationReorderFeaturesEXT::rayTracingInvocationReorder"),
            _ => setup,
        }
    })
}

fn tracer(gpu: &Gpu, family: Family, ray: Ray) -> Stage {
    let Ray {
        flags,
        origin,
        t_min,
        t_max,
        ..
    } = ray;
    let time = ray.time.or((family == Family::Motion).then_some("1.0"));
    let (extension, call) = match (family, time) {
        (Family::Plain, _) => ("", "traceRayEXT("),
        (Family::Motion, _) => ("", "traceRayMotionNV("),
        (_, None) => (
            "#extension GL_NV_shader_invocation_reorder : require",
            "hitObjectNV hit; hitObjectTraceRayNV(hit,",
        ),
        (_, Some(_)) => (
            "#extension GL_NV_shader_invocation_reorder : require",
            "hitObjectNV hit; hitObjectTraceRayMotionNV(hit,",
        ),
    };
    let time = time.map_or(String::new(), |time| format!("{time},"));
    let source = format!(
        "#extension GL_NV_ray_tracing_motion_blur : require\n{extension}
         layout(binding = 0) uniform accelerationStructureEXT scene;
         layout(location = 0) rayPayloadEXT vec3 colour;
         void main() {{ {call} scene, {flags}, 0xffu, 0u, 0u, 0u, {origin}, {t_min}, vec3(1), {t_max}, {time} 0); }}"
    );
    stage_of(
        gpu,
        family,
        shaders::ray_glsl(Dialect::Khr, Kind::RayGen, &source),
    )
}

fn stage_of(gpu: &Gpu, family: Family, code: Vec<u32>) -> Stage {
    match family {
        Family::HitObjectExt => gpu.stage(Kind::RayGen, &as_ext(code)),
        _ => gpu.stage(Kind::RayGen, &code),
    }
}

fn trace(t: &Test, family: Family, ray: Ray) {
    let gpu = device(t, family);
    gpu.create(
        &gpu.pipeline_of([tracer(&gpu, family, ray)])
            .bits(ray.pipeline_flags),
    );
}

/// The mistake, its near miss, what the finding says, and the digits in each family that has the rule.
fn rows() -> Vec<(Ray, Ray, &'static [&'static str], [&'static str; 4])> {
    let flagged = |flags| Ray {
        flags,
        pipeline_flags: 0,
        ..VALID
    };
    let in_pipeline = |flags, pipeline_flags| Ray {
        flags,
        pipeline_flags,
        ..VALID
    };
    let between = |t_min, t_max| Ray {
        t_min,
        t_max,
        ..VALID
    };
    let at = |time| Ray {
        time: Some(time),
        ..VALID
    };
    vec![
        (
            Ray {
                origin: "vec3(0, 1.0 / 0.0, 0)",
                ..VALID
            },
            VALID,
            &["origin.y = inf"],
            ["06355", "06361", "07705", "11878"],
        ),
        (
            between("-0.001", "1.0"),
            between("0.0", "1.0"),
            &["tmin = -0.001"],
            ["06356", "06362", "07706", "11879"],
        ),
        (
            between("0.0", "-1.0"),
            between("0.0", "0.0"),
            &["tmax = -1.0"],
            ["06356", "", "", ""],
        ),
        (
            between("2.0", "1.0"),
            between("1.0", "1.0"),
            &["tmin = 2.0 and tmax = 1.0"],
            ["06357", "06363", "07707", "11880"],
        ),
        (
            between("0.0", "uintBitsToFloat(0x7fc00000u)"),
            VALID,
            &["tmax = NaN"],
            ["06358", "06364", "07708", "11881"],
        ),
        (
            Ray {
                origin: "vec3(uintBitsToFloat(0xffc00000u), gl_LaunchIDEXT.xy)",
                ..VALID
            },
            VALID,
            &["origin.x = NaN"],
            ["06358", "", "", ""],
        ),
        (
            flagged("0x300u"),
            flagged("0x220u"),
            &["SkipTrianglesKHR and SkipAABBsKHR"],
            ["06552", "", "07712", "11883"],
        ),
        (
            flagged("0x30u"),
            flagged("0x11u"),
            &["CullBackFacingTrianglesKHR and CullFront"],
            ["06892", "", "07713", "11884"],
        ),
        (
            flagged("0x120u"),
            flagged("0x140u"),
            &["CullFrontFacingTrianglesKHR and Skip"],
            ["06892", "", "", ""],
        ),
        (
            flagged("0x3u"),
            flagged("0xeu"),
            &["OpaqueKHR and NoOpaqueKHR"],
            ["06893", "", "07714", "11885"],
        ),
        (
            flagged("0xc0u"),
            flagged("0x90u"),
            &["CullOpaqueKHR and CullNoOpaqueKHR"],
            ["06893", "", "", ""],
        ),
        (
            in_pipeline("0x100u", flags::SKIP_AABBS),
            in_pipeline("0x200u", flags::SKIP_AABBS),
            &["SKIP_AABBS"],
            ["06553", "", "07715", "11886"],
        ),
        (
            in_pipeline("0x200u", flags::SKIP_TRIANGLES),
            VALID,
            &["SKIP_TRIANGLES"],
            ["06554", "", "07716", "11887"],
        ),
        (
            at("1.5"),
            at("0.0"),
            &["time = 1.5"],
            ["", "06366", "07710", "11882"],
        ),
        (
            Ray {
                pipeline_flags: 0,
                ..at("0.5")
            },
            at("0.5"),
            &["ALLOW_MOTION"],
            ["", "06367", "07711", "11877"],
        ),
    ]
}

fn id(family: Family, digits: &str) -> String {
    let instruction = match (family, digits) {
        (Family::Plain, _) => "TraceRayKHR",
        (Family::Motion, _) => "TraceRayMotionNV",
        (_, "07711") => "HitObjectTraceRayMotionNV",
        (_, "11877") => "HitObjectTraceRayMotionEXT",
        (Family::HitObjectNv, _) => "HitObjectTraceRayNV",
        (Family::HitObjectExt, _) => "HitObjectTraceRayEXT",
    };
    format!("RuntimeSpirv-Op{instruction}-{digits}")
}

/// The flags pass through a specialization constant and a local variable, under a condition.
fn indirect(t: &Test, flags: u32, is_on: bool) {
    let gpu = t.gpu();
    let source = shader(Kind::RayGen)
        .global("layout(constant_id = 0) const uint EXTRA = 0; layout(constant_id = 1) const bool ON = true;")
        .then("uint flags = gl_RayFlagsOpaqueEXT | EXTRA;")
        .traces_if("ON", "vec3");
    let stage = gpu.glsl(
        Kind::RayGen,
        &source.text().replace("(scene, 0,", "(scene, flags,"),
    );
    gpu.create(
        &gpu.pipeline_of([stage
            .constant(0, flags.to_ne_bytes())
            .constant(1, u32::from(is_on).to_ne_bytes())]),
    );
}

pub fn cases() -> Vec<Case> {
    let families = [
        Family::Plain,
        Family::Motion,
        Family::HitObjectNv,
        Family::HitObjectExt,
    ];
    let mut cases = Vec::new();
    for (wrong, right, words, digits) in rows() {
        for (family, digits) in families
            .into_iter()
            .zip(digits)
            .filter(|(_, digits)| !digits.is_empty())
        {
            let case = rule(&id(family, digits), move |t| {
                trace(t, family, t.pick(wrong, right))
            });
            cases.push(
                case.named(words[0])
                    .mentions(words)
                    .mentions(&["pStages[0]"]),
            );
        }
    }
    for (family, name) in [
        (Family::Motion, "motion"),
        (Family::HitObjectNv, "NV hit object"),
        (Family::HitObjectExt, "EXT hit object"),
    ] {
        let body = move |t: &Test| {
            let gpu = device(t, family);
            // Tracing into a hit object runs no miss shader.
            let (kind, unused) = match family {
                Family::HitObjectNv | Family::HitObjectExt => (Kind::AnyHit, miss("bool")),
                _ => (Kind::Miss, closest_hit("vec3")),
            };
            let stages = [
                tracer(
                    &gpu,
                    family,
                    Ray {
                        flags: "0x100u",
                        ..VALID
                    },
                ),
                shader(kind).receives(t.pick("uint", "vec3")).on(&gpu),
                unused.on(&gpu),
            ];
            gpu.create(&gpu.pipeline_of(stages).bits(VALID.pipeline_flags));
        };
        cases.push(rule(PAYLOAD, body).named(name));
    }
    for (family, name) in [
        (Family::HitObjectNv, "NV execute"),
        (Family::HitObjectExt, "EXT execute"),
    ] {
        let body = move |t: &Test| {
            let gpu = device(t, family);
            let source = shader(Kind::RayGen)
                .global("#extension GL_NV_shader_invocation_reorder : require")
                .declares("rayPayload", "vec3")
                .then("hitObjectNV hit; hitObjectExecuteShaderNV(hit, 0);");
            let stages = [
                stage_of(&gpu, family, source.code()),
                miss(t.pick("uint", "vec3")).on(&gpu),
            ];
            gpu.create(&gpu.pipeline_of(stages));
        };
        cases.push(rule(PAYLOAD, body).named(name));
    }
    cases.extend([
        rule(&id(Family::Plain, "06893"), |t| {
            indirect(t, t.pick(2, 4), true)
        })
        .named("specialized"),
        rule(&id(Family::Plain, "06893"), |t| indirect(t, 2, t.wrong)).named("switched off"),
        rule(&id(Family::Motion, "06367"), |t| {
            let gpu = device(t, Family::Motion);
            let library = gpu.create(
                &gpu.pipeline_of([tracer(&gpu, Family::Motion, VALID)])
                    .library()
                    .bits(flags::ALLOW_MOTION),
            );
            gpu.create(
                &gpu.pipeline_of([])
                    .link(&[library])
                    .bits(t.pick(0, flags::ALLOW_MOTION)),
            );
        })
        .named("in a library"),
        rule("RuntimeSpirv-OpReportIntersectionKHR-06998", |t| {
            let report = format!(
                "uint kind = {}; reportIntersectionEXT(1.0, kind);",
                t.pick(128, 127)
            );
            create(
                t,
                &[
                    shader(Kind::RayGen),
                    shader(Kind::Intersection).then(&report),
                ],
            );
        })
        .both()
        .mentions(&["hit kind 128"]),
    ]);
    cases
}
