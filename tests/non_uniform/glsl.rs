//! glslang's output, as it is and after the optimizer.

use std::fs::File;

use raylint_harness::*;

use crate::stage::{pick, warns};

const PRELUDE: &str = "#version 460
#extension GL_EXT_ray_tracing : require
#extension GL_EXT_ray_query : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_buffer_reference : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_shuffle : require
struct Material { int albedo; int kind; };
layout(binding = 0) uniform accelerationStructureEXT scenes[8];
layout(binding = 1) uniform sampler2D textures[];
layout(binding = 2) uniform texture2D images[8];
layout(binding = 3) uniform sampler samplers[8];
layout(binding = 4) buffer Table { vec4 result; Material materials[]; };
layout(binding = 5) buffer Mesh { int albedo; vec4 tint; } meshes[];
layout(binding = 6) uniform Light { vec4 colour; } lights[8];
layout(binding = 7, rgba8) uniform image2D targets[8];
layout(binding = 8) uniform samplerBuffer texels[8];
layout(push_constant) uniform Frame { int sky; int count; } frame;
#define USE(index) result += textureLod(textures[index], vec2(0), 0.0)
#define TRACE(scene) traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(1), 9.0, 0)
#line 1
";

pub fn compile(kind: Kind, source: &str) -> Vec<u32> {
    shaders::glsl(kind, &format!("{PRELUDE}{source}\n"))
}

/// A closest hit shader in `shader.rchit`, with line numbers.
pub fn with_lines(source: &str) -> Vec<u32> {
    let options = ["--target-env", "vulkan1.2", "-g"];
    shaders::glslang("shader.rchit", &format!("{PRELUDE}{source}\n"), &options)
}

pub fn optimized(code: &[u32]) -> Vec<u32> {
    let folder = Sandbox::new();
    folder.write("in.spv", shaders::bytes(code));
    let options = ["-O", "--strip-debug", "in.spv", "-o", "out.spv"];
    Ran::of(&mut folder.command("spirv-opt", &options)).exits(0);
    ash::util::read_spv(&mut File::open(folder.path("out.spv")).unwrap()).unwrap()
}

/// The two cases of one source. Without a `main`, it is the body of that.
pub fn both_builds(name: &str, kind: Kind, source: &str) -> [Case; 2] {
    let source = match source.contains("void main()") {
        true => source.to_owned(),
        false => format!("void main() {{ {source} }}"),
    };
    let copy = source.clone();
    [
        warns(name, kind, move |t| compile(kind, &pick(t, &source))),
        warns(&format!("{name}, optimized"), kind, move |t| {
            optimized(&compile(kind, &pick(t, &copy)))
        }),
    ]
}
