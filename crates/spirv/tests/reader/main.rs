//! The reader on shaders from real compilers, whole and damaged.

mod damage;
mod exercise;
mod limits;
mod properties;
#[cfg(feature = "spirv-val")]
mod relaxations;
mod resources;
#[cfg(feature = "spirv-val")]
mod validation;
mod values;

use std::sync::Arc;

use raylint_harness::{Dialect, Kind, shaders};
use raylint_spirv::{DataType, Module, Shader};

fn load(code: &[u32]) -> Arc<Module> {
    Module::load(&shaders::bytes(code))
}

fn glsl(kind: Kind, body: &str) -> Vec<u32> {
    shaders::ray_glsl(Dialect::Khr, kind, body)
}

/// The first entry point, with these constants of four bytes.
fn specialized(code: &[u32], constants: &[(u32, i32)]) -> Arc<Shader> {
    let module = load(code);
    assert_eq!(module.problem(), None);
    let bytes: Vec<_> = constants
        .iter()
        .map(|(id, value)| (*id, value.to_ne_bytes()))
        .collect();
    module
        .shader(0, bytes.iter().map(|(id, bytes)| (*id, &bytes[..])))
        .unwrap()
}

fn incoming(shader: &Shader) -> Arc<DataType> {
    shader.rays.incoming.clone().unwrap().of.unwrap()
}

/// A miss shader in assembly, with `%void`, `%function`, `%float` and `%uint` declared.
fn assembled(annotations: &str, declarations: &str, body: &str, functions: &str) -> Vec<u32> {
    let interface = if declarations.contains("%payload =") {
        "%payload"
    } else {
        ""
    };
    shaders::assemble(&format!(
        r#"OpCapability RayTracingKHR
        OpExtension "SPV_KHR_ray_tracing"
        OpMemoryModel Logical GLSL450
        OpEntryPoint MissKHR %main "main" {interface}
        {annotations}
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %float = OpTypeFloat 32
        %uint = OpTypeInt 32 0
        {declarations}
        %main = OpFunction %void None %function
        %start = OpLabel
        {body}
        OpReturn
        OpFunctionEnd
        {functions}"#
    ))
}

/// Where the first instruction with this opcode starts.
fn find(code: &[u32], op: spirv::Op) -> usize {
    starts(code)
        .find(|&at| code[at] & 0xffff == op as u32)
        .unwrap()
}

fn starts(code: &[u32]) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(5), |&at| {
        Some(at + (code[at] >> 16) as usize).filter(|&next| next < code.len())
    })
}

/// A little of everything that the reader looks at.
const BUSY: &str = "
    layout(constant_id = 0) const int LIGHTS = 2;
    layout(constant_id = 1) const bool SHADOWS = true;
    struct Path { vec3 colour; uint depth; mat2 turn[LIGHTS + 1]; };
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(binding = 1) uniform sampler2D maps[LIGHTS * 2];
    layout(binding = 2) buffer Lights { vec4 ambient; vec4 at[]; } lights;
    layout(push_constant) uniform Frame { float time; mat4 view; } frame;
    layout(location = 0) rayPayloadInEXT Path path;
    layout(location = 1) rayPayloadEXT bool shadowed;
    layout(location = 2) callableDataEXT vec4 material;
    hitAttributeEXT vec2 place;
    bool lit(vec3 towards, uint flags) {
        traceRayEXT(scene, flags, 0xff, 0, 0, 1, vec3(0), 0.01, towards, 100.0, 1);
        return !shadowed;
    }
    void main() {
        for (int i = 0; i < lights.at.length(); i++) {
            if (SHADOWS && lit(lights.at[i].xyz, 4u)) path.colour += frame.time;
        }
        switch (LIGHTS) {
            case 1: executeCallableEXT(0, 2); break;
            default: path.colour *= textureLod(maps[1], place, 0).rgb;
        }
    }";

fn busy(options: &[&str]) -> Vec<u32> {
    let source = format!("#version 460\n#extension GL_EXT_ray_tracing : require\n#line 1\n{BUSY}");
    shaders::glslang(
        "busy.rchit",
        &source,
        &[&["--target-env", "vulkan1.2"], options].concat(),
    )
}
