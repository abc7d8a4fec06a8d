//! What varies and what does not, the kinds of array, and where glslang puts the decoration.

use raylint_harness::*;

use crate::glsl::{both_builds, compile, with_lines};
use crate::stage::{ID, create, gpu, pick, warns};

#[rustfmt::skip]
const ORIGINS: &[(&str, Kind, &str)] = &[
    ("launch id, not launch size", Kind::RayGen, "USE(«gl_LaunchIDEXT|gl_LaunchSizeEXT».x & 7);"),
    ("instance, not a push constant", Kind::ClosestHit, "USE(«gl_InstanceID|frame.sky»);"),
    ("geometry, not a constant", Kind::AnyHit, "const int two = 2; USE(«gl_GeometryIndexEXT|two»);"),
    ("primitive, not a uniform load", Kind::Intersection, "USE(materials[«gl_PrimitiveID|frame.sky»].albedo);"),
    ("ray direction", Kind::Miss, "USE(int(abs(«gl_WorldRayDirectionEXT|lights[0].colour».y) * 7.0));"),
    ("incoming payload", Kind::Miss,
     "layout(location = 0) rayPayloadInEXT int layer; void main() { «|layer = frame.sky;» USE(layer); }"),
    ("payload after a trace", Kind::RayGen,
     "layout(location = 0) rayPayloadEXT int hit;
      void main() { hit = frame.sky; «TRACE(scenes[0]); USE(hit);|USE(hit); TRACE(scenes[0]);» }"),
    ("payload after a trace in a function", Kind::RayGen,
     "layout(location = 0) rayPayloadEXT Material hit; void trace() { TRACE(scenes[0]); }
      void main() { trace(); hit.«kind|albedo» = 1; USE(hit.albedo); }"),
    ("attribute", Kind::ClosestHit,
     "hitAttributeEXT vec2 place; void main() { USE(«|nonuniformEXT»(int(place.x * 4.0))); }"),
    ("incoming callable data", Kind::Callable,
     "layout(location = 0) callableDataInEXT int light; void main() { USE(«|nonuniformEXT»(light)); }"),
    ("callable data after a call", Kind::RayGen,
     "layout(location = 0) callableDataEXT int light;
      void main() { light = 1; executeCallableEXT(0, 0); «|light = frame.sky;» USE(light); }"),
    ("shader record", Kind::ClosestHit,
     "layout(shaderRecordEXT) buffer Record { int albedo; } record; void main() { USE(«|nonuniformEXT»(record.albedo)); }"),
    ("the one record of ray generation", Kind::RayGen,
     "layout(shaderRecordEXT) buffer Record { int albedo; } record;
      void main() { USE(record.albedo« + gl_LaunchIDEXT.x|»); }"),
    ("ray query", Kind::RayGen,
     "rayQueryEXT query; rayQueryInitializeEXT(query, scenes[0], 0, 0xff, vec3(gl_LaunchIDEXT), 0.0, vec3(1), 9.0);
      while (rayQueryProceedEXT(query)) {}
      USE(«rayQueryGetIntersectionInstanceIdEXT(query, true)|rayQueryGetRayFlagsEXT(query)»);"),
];

/// Of closest hit shaders.
#[rustfmt::skip]
const DECORATIONS: &[(&str, &str)] = &[
    ("on the index", "USE(«|nonuniformEXT»(gl_InstanceID));"),
    ("on a part of the index", "USE(«|nonuniformEXT»(gl_InstanceID) * 2 + 1);"),
    ("on a variable", "«|nonuniformEXT» int index = gl_InstanceID; USE(index);"),
    ("before a variable", "int index = «|nonuniformEXT»(gl_InstanceID); USE(index);"),
    ("on an argument", "void use(int index) { USE(index); } void main() { use(«|nonuniformEXT»(gl_InstanceID)); }"),
    ("on the descriptor", "result = textureLod(«|nonuniformEXT»(textures[gl_InstanceID]), vec2(0), 0.0);"),
    ("on a combined sampler",
     "result = textureLod(«|nonuniformEXT»(sampler2D(images[gl_InstanceID], samplers[0])), vec2(0), 0.0);"),
    ("on the image alone", "result = textureLod(sampler2D(images[«|nonuniformEXT»(gl_InstanceID)], samplers[0]), vec2(0), 0.0);"),
    ("on the sampler alone", "result = textureLod(sampler2D(images[0], samplers[«|nonuniformEXT»(gl_InstanceID)]), vec2(0), 0.0);"),
    ("on the buffer that the index is from",
     "int albedo = meshes[nonuniformEXT(gl_InstanceID)].albedo + 1; USE(«|nonuniformEXT»(albedo));"),
    ("on one access of two", "USE(nonuniformEXT(gl_InstanceID)); USE(«|nonuniformEXT»(gl_PrimitiveID));"),
    ("one finding for two accesses", "USE(«|nonuniformEXT»(gl_InstanceID)); USE(«|nonuniformEXT»(gl_PrimitiveID));"),
    ("storage buffers", "meshes[«|nonuniformEXT»(gl_InstanceID)].tint = vec4(1);"),
    ("uniform buffers", "result = lights[«|nonuniformEXT»(gl_InstanceID)].colour;"),
    ("storage images", "imageStore(targets[«|nonuniformEXT»(gl_InstanceID)], ivec2(0), vec4(1));"),
    ("texel buffers", "result = texelFetch(texels[«|nonuniformEXT»(gl_InstanceID)], 0);"),
    ("an index inside a buffer", "result.x = meshes[«gl_InstanceID|frame.sky»].tint[gl_InstanceID];"),
    ("an array that is an argument",
     "vec4 fetch(samplerBuffer from[8], int index) { return texelFetch(from[index], 0); }
      void main() { result = fetch(texels, «gl_InstanceID|frame.sky»); }"),
];

const MATERIAL: &str = "void main() {
    Material material = materials[gl_InstanceCustomIndexEXT];
    int layer = material.albedo + 1;
    USE(«|nonuniformEXT»(layer));
}";

pub fn cases() -> Vec<Case> {
    let origins = ORIGINS
        .iter()
        .flat_map(|&(name, kind, source)| both_builds(name, kind, source));
    let decorations =
        (DECORATIONS.iter()).flat_map(|(name, source)| both_builds(name, Kind::ClosestHit, source));
    let scenes = "layout(location = 0) rayPayloadEXT int hit; void main() { TRACE(scenes[«|nonuniformEXT»(gl_LaunchIDEXT.x)]); }";
    let others = [
        warns("the message", Kind::ClosestHit, |t| {
            with_lines(&pick(t, MATERIAL))
        })
        .mentions(&[
            "closest hit shader \"main\" (shader.rchit:4)",
            "`textures` at set 0, binding 1",
            "comes from gl_InstanceCustomIndexEXT / InstanceID() (shader.rchit:2)",
            "`material`, `layer`",
            "NonUniformResourceIndex",
        ]),
        warns("an array of one", Kind::ClosestHit, |t| {
            let source = "layout(binding = 1) uniform sampler2D few[«2|1»];
                          void main() { result = textureLod(few[gl_InstanceID], vec2(0), 0.0); }";
            compile(Kind::ClosestHit, &pick(t, source))
        }),
        rule(ID, |t| {
            let source = "#extension GL_EXT_nonuniform_qualifier : require
                layout(binding = 0) uniform accelerationStructureEXT scene;
                layout(binding = 1) uniform sampler2D textures[8];
                layout(location = 0) rayPayloadEXT int other;
                layout(location = 1) rayPayloadEXT int hit;
                void main() {
                    hit = 1;
                    traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(1), 9.0, «1|0»);
                    other = int(textureLod(textures[hit], vec2(0), 0.0).x);
                }";
            let gpu = t.gpu();
            create(&gpu, gpu.glsl(Kind::RayGen, &pick(t, source)));
        })
        .both()
        .warning()
        .named("only the payload that is traced")
        .mentions(&["the payload `hit`"]),
        scenario("each array has a finding", |t| {
            let source =
                "void main() { USE(gl_InstanceID); result += lights[gl_InstanceID].colour; }";
            let gpu = gpu(t);
            create(
                &gpu,
                gpu.stage(Kind::ClosestHit, &compile(Kind::ClosestHit, source)),
            );
            let found = t.findings.expect(&[ID, ID]);
            for name in ["`textures`", "`lights`"] {
                assert!(found.iter().any(|finding| finding.text.contains(name)));
            }
        }),
    ];
    (origins.chain(decorations))
        .chain(both_builds("acceleration structures", Kind::RayGen, scenes))
        .chain(others)
        .collect()
}
