//! Signals and child processes.

use std::ffi::{CStr, OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::time::Duration;
use std::{fs, io};

use super::{Blocked, checked, signal_set};
use crate::Ending;

/// Stops in the debugger. Without one the process ends.
pub fn break_into_debugger() {
    // SAFETY: raise has no preconditions.
    unsafe { libc::raise(libc::SIGTRAP) };
}

/// Whether the system has a channel to the debugger's output window.
pub const HAS_DEBUGGER_OUTPUT: bool = false;

/// Shows the text in the debugger's output window, where there is such a thing.
pub fn debug_output(_text: &str) {}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        let describe = |signal| {
            // SAFETY: strsignal returns a string for any number, and it is copied at once.
            let name = unsafe { CStr::from_ptr(libc::strsignal(signal)) };
            format!("signal {signal} ({})", name.to_string_lossy())
        };
        Self {
            status: status.code().unwrap_or(128 + status.signal().unwrap_or(0)) as u32,
            cause: status.signal().map(describe),
        }
    }
}

const FORWARDED: [libc::c_int; 6] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
];

/// A program and all that it starts, to which this process passes on the signals it receives.
///
/// For a process with one thread. The signals stay blocked afterwards, so that a second Ctrl-C
/// cannot cut short what the caller has left to write.
pub struct Family {
    program: libc::pid_t,
    awaited: libc::sigset_t,
    told_to_stop: bool,
}

impl Family {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let awaited = signal_set(&[&FORWARDED[..], &[libc::SIGCHLD]].concat());
        let previous = std::mem::ManuallyDrop::new(Blocked::new(&awaited)).previous;
        // SAFETY: the default action is valid for SIGCHLD, which an ignoring parent would hide from
        // us. The closure makes only calls that are allowed between fork and exec.
        unsafe {
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            // What the program leaves running becomes ours to wait for.
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
            command.pre_exec(move || {
                drop(Blocked { previous });
                // SIGKILL cannot be passed on, so the kernel is asked to.
                checked(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL)).map(drop)
            });
        }
        Ok(Self {
            program: command.spawn()?.id().cast_signed(),
            awaited,
            told_to_stop: false,
        })
    }

    pub fn wait_for_program(&mut self) -> io::Result<Ending> {
        loop {
            match reap()? {
                Some((id, status)) if id == self.program => return Ok(status.into()),
                Some(_) => {}
                None => self.pass_on_signal(Duration::from_secs(3600), &[self.program]),
            }
        }
    }

    /// Waits for up to `pause`, and says whether the program has left anything running.
    pub fn outlives_program(&mut self, pause: Duration) -> bool {
        loop {
            match reap() {
                Ok(Some(_)) => {}
                Ok(None) => break,
                Err(_) => return false,
            }
        }
        let listed = fs::read_to_string("/proc/thread-self/children").unwrap_or_default();
        let children: Vec<_> = listed.split(' ').flat_map(str::parse).collect();
        self.pass_on_signal(pause, &children);
        true
    }

    /// Whether a signal has asked this process to end.
    pub fn told_to_stop(&self) -> bool {
        self.told_to_stop
    }

    /// Returns after one signal or the time. None of `children` has been reaped.
    fn pass_on_signal(&mut self, patience: Duration, children: &[libc::pid_t]) {
        // SAFETY: both structures are plain data, and an unreaped child keeps its id.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            let mut timeout: libc::timespec = std::mem::zeroed();
            timeout.tv_sec = patience.as_secs() as _;
            timeout.tv_nsec = patience.subsec_nanos() as _;
            let signal = libc::sigtimedwait(&self.awaited, &mut info, &timeout);
            if !FORWARDED.contains(&signal) {
                return;
            }
            self.told_to_stop |= !matches!(signal, libc::SIGUSR1 | libc::SIGUSR2);
            // The terminal sends its keys to the whole process group.
            let typed =
                matches!(signal, libc::SIGINT | libc::SIGQUIT) && info.si_code == libc::SI_KERNEL;
            for &child in children {
                if !typed || libc::getpgid(child) != libc::getpgrp() {
                    libc::kill(child, signal);
                }
            }
        }
    }
}

/// A child that has ended, if there is one. With no children at all it is an error.
fn reap() -> io::Result<Option<(libc::pid_t, ExitStatus)>> {
    let mut status = 0;
    // SAFETY: `status` is valid for the call.
    let id = checked(unsafe { libc::waitpid(-1, &mut status, libc::WNOHANG) })?;
    Ok((id != 0).then(|| (id, ExitStatus::from_raw(status))))
}

/// What starts the program that a user has named, as the shell would find it.
pub fn command_for(program: &OsStr) -> Command {
    Command::new(program)
}

/// The words before this program's name, if a dynamic linker was run by hand.
pub fn own_launcher() -> Vec<OsString> {
    let line = fs::read("/proc/self/cmdline").unwrap_or_default();
    let words: Vec<_> = line.split(|&byte| byte == 0).collect();
    let of_linker = words.len().saturating_sub(1 + std::env::args_os().len());
    let words = words[..of_linker].iter();
    words.map(|word| OsStr::from_bytes(word).into()).collect()
}

/// Starts this program again, under the same dynamic linker if that was run by hand.
pub fn own_command() -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap_or("raylint".into()));
    let launcher = own_launcher();
    if let [_, options @ ..] = &launcher[..] {
        command.args(options).args(std::env::args_os().next());
    }
    command
}
