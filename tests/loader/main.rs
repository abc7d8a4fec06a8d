//! The layer among the loader, real drivers and the application's callbacks.

mod callbacks;
#[allow(dead_code)]
#[path = "../../examples/demo/main.rs"]
mod demo;
mod hooks;
mod instances;
mod lavapipe;
mod printing;
mod swiftshader;

use raylint_harness::{Gpu, Pipeline};

/// The mistake that these tests make whenever any will do.
const TOO_DEEP: &str = "VUID-VkRayTracingPipelineCreateInfoKHR-maxPipelineRayRecursionDepth-03589";

fn too_deep(gpu: &Gpu) -> Pipeline {
    gpu.pipeline().depth(1000)
}

fn main() -> std::process::ExitCode {
    let cases = [
        callbacks::cases(),
        hooks::cases(),
        instances::cases(),
        lavapipe::cases(),
        printing::cases(),
        swiftshader::cases(),
    ];
    raylint_harness::run_without_coverage(cases.into_iter().flatten().collect())
}
