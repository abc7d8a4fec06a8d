//! Where the bytes of tables and instances come from, and when they are judged.

mod delivery;
mod filling;
#[path = "../endurance/heap.rs"]
mod heap;
mod lifetime;
mod structures;
mod unknown;
mod waiting;
mod world;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cases = [
        filling::cases(),
        structures::cases(),
        unknown::cases(),
        waiting::cases(),
        delivery::cases(),
        lifetime::cases(),
    ];
    raylint_harness::run("submission", cases.into_iter().flatten().collect())
}
