//! The rules that need no SPIR-V, and the tracking of the objects that they depend on.

mod batches;
mod binaries;
mod chains;
mod commands;
mod deferred;
mod derivatives;
mod flags;
mod groups;
mod handles;
mod heaps;
mod ignored;
mod layouts;
mod libraries;
mod parameters;
mod pipeline;
mod queries;
mod robustness;
mod stages;
mod support;
mod tracking;

fn main() -> std::process::ExitCode {
    let cases = [
        batches::cases(),
        binaries::cases(),
        chains::cases(),
        commands::cases(),
        deferred::cases(),
        derivatives::cases(),
        flags::cases(),
        groups::cases(),
        handles::cases(),
        heaps::cases(),
        ignored::cases(),
        layouts::cases(),
        libraries::cases(),
        parameters::cases(),
        pipeline::cases(),
        queries::cases(),
        robustness::cases(),
        stages::cases(),
        tracking::cases(),
    ];
    raylint_harness::run("creation", cases.into_iter().flatten().collect())
}
