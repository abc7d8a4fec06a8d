//! The layer under load: threads, long runs, huge inputs, and random pipelines.

mod graphs;
mod heap;
mod limits;
mod memory;
mod mistakes;
mod plan;
mod random;
mod threads;

use raylint_harness::*;

/// A device whose findings are never held back as duplicates.
fn open(t: &Test, change: impl FnOnce(Setup) -> Setup) -> Gpu {
    t.gpu_with(|setup| change(setup).setting("enable_message_limit", "false"))
}

/// Ends this process if it takes more processor time or heap than that. The caps are far above
/// what a debug build needs, and far below what work that explodes would.
#[cfg(unix)]
fn cap(seconds: u64, megabytes: u64) {
    for (resource, most) in [
        (libc::RLIMIT_CPU, seconds),
        (libc::RLIMIT_DATA, megabytes << 20),
    ] {
        let limit = libc::rlimit {
            rlim_cur: most,
            rlim_max: most,
        };
        // SAFETY: the struct outlives the call.
        assert_eq!(unsafe { libc::setrlimit(resource, &limit) }, 0);
    }
}

/// Here the cases show only that the work ends, and with what findings.
#[cfg(windows)]
fn cap(_seconds: u64, _megabytes: u64) {}

fn main() -> std::process::ExitCode {
    let cases = [
        graphs::cases(),
        limits::cases(),
        memory::cases(),
        random::cases(),
        threads::cases(),
    ];
    run_without_coverage(cases.into_iter().flatten().collect())
}
