//! `raylint check` and `raylint init` on projects of many pipelines.

mod cmake;
mod file;
mod folder;
mod formats;
mod init;
mod inputs;
mod pipelines;
mod profiles;
#[expect(dead_code, reason = "the linking suite uses the rest")]
#[path = "../linking/sources.rs"]
mod sources;

fn main() -> std::process::ExitCode {
    let cases = [
        cmake::cases,
        file::cases,
        formats::cases,
        init::cases,
        inputs::cases,
        pipelines::cases,
        profiles::cases,
    ];
    raylint_harness::run_without_coverage(cases.iter().flat_map(|cases| cases()).collect())
}
