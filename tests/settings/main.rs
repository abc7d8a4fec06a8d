//! The settings, through the real loader.

mod actions;
mod profiles;
mod sources;

fn main() -> std::process::ExitCode {
    let cases = [actions::cases, profiles::cases, sources::cases];
    raylint_harness::run("settings", cases.iter().flat_map(|cases| cases()).collect())
}
