//! The settings, through the real loader.

mod accepting;
mod actions;
mod profiles;
mod released;
mod sources;

fn main() -> std::process::ExitCode {
    let cases = [
        accepting::cases,
        actions::cases,
        profiles::cases,
        released::cases,
        sources::cases,
    ];
    raylint_harness::run("settings", cases.iter().flat_map(|cases| cases()).collect())
}
