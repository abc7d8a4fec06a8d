//! What the cases that run only on Linux need of it.

use std::path::Path;
use std::process::Command;

pub fn set_mode(path: &Path, mode: u32) {
    #[cfg(target_os = "linux")]
    std::fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode)).unwrap();
    #[cfg(not(target_os = "linux"))]
    unreachable!("{path:?} {mode}");
}

/// Even root then has to obey a file's mode.
pub fn obey_modes(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: prctl may be called between fork and exec.
    unsafe {
        const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
            Ok(())
        });
    }
    #[cfg(not(target_os = "linux"))]
    unreachable!("{command:?}");
}

/// Writing past 4 kB then raises a deadly signal.
pub fn limit_file_size(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: setrlimit may be called between fork and exec, and the limit is a valid structure.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            let (rlim_cur, rlim_max) = (4096, 4096);
            libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur, rlim_max });
            Ok(())
        });
    }
    #[cfg(not(target_os = "linux"))]
    unreachable!("{command:?}");
}

/// As many C programs have it: children are reaped unseen, and a closed pipe kills.
pub fn ignore_children_and_die_of_pipes() {
    #[cfg(target_os = "linux")]
    // SAFETY: both actions are valid for their signals.
    unsafe {
        libc::signal(libc::SIGCHLD, libc::SIG_IGN);
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
    }
}
