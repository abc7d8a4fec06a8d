//! Each stage against its layout, its specialization and the device; and the rule reference.

mod code;
mod descriptors;
#[cfg(feature = "spirv-val")]
mod installed;
#[cfg(feature = "spirv-val")]
mod linux;
mod mapping_members;
mod mapping_support;
mod mapping_variables;
mod push_constants;
mod reference;
mod slang;
mod specialization;
#[cfg(feature = "spirv-val")]
mod stand_in;
#[cfg(feature = "spirv-val")]
mod store;
#[cfg(feature = "spirv-val")]
mod validator;

use std::process::ExitCode;

use raylint_harness::*;

fn main() -> ExitCode {
    #[cfg(feature = "spirv-val")]
    if let Some(status) = stand_in::main() {
        return status;
    }
    let cases = [
        code::cases,
        descriptors::cases,
        #[cfg(feature = "spirv-val")]
        installed::cases,
        mapping_members::cases,
        mapping_variables::cases,
        push_constants::cases,
        reference::cases,
        slang::cases,
        specialization::cases,
        #[cfg(feature = "spirv-val")]
        store::cases,
        #[cfg(feature = "spirv-val")]
        validator::cases,
    ];
    run("shaders", cases.iter().flat_map(|cases| cases()).collect())
}

/// A ray generation shader with these declarations, which evaluates this expression.
fn using(gpu: &Gpu, declarations: &str, expression: &str) -> Stage {
    let header = "#extension GL_EXT_samplerless_texture_functions : require\n#extension GL_EXT_nonuniform_qualifier : require";
    gpu.glsl(
        Kind::RayGen,
        &format!("{header}\n{declarations}\nvoid main() {{ float kept = float({expression}); }}"),
    )
}

/// A pipeline of this one stage.
fn laid_out(gpu: &Gpu, stage: Stage, layout: vk::PipelineLayout) -> Pipeline {
    Pipeline {
        layout,
        ..gpu.pipeline_of([stage])
    }
}

/// A ray generation shader in assembly, for what no compiler writes.
fn assembled(
    dialect: Dialect,
    preamble: &str,
    decorations: &str,
    globals: &str,
    body: &str,
) -> Vec<u32> {
    let vendor = if dialect == Dialect::Khr { "KHR" } else { "NV" };
    let interface = if globals.contains("%variable") {
        "%variable"
    } else {
        ""
    };
    shaders::assemble(&format!(
        "OpCapability RayTracing{vendor}
         {preamble}
         OpExtension \"SPV_{vendor}_ray_tracing\"
         OpMemoryModel Logical GLSL450
         OpEntryPoint RayGenerationKHR %main \"main\" {interface}
         {decorations}
         %void = OpTypeVoid
         %function = OpTypeFunction %void
         %uint = OpTypeInt 32 0
         {globals}
         %main = OpFunction %void None %function
         %start = OpLabel
         {body}
         OpReturn
         OpFunctionEnd"
    ))
}
