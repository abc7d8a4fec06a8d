pub(crate) mod file;
mod helper;
mod layers;
mod library;
pub(crate) mod output;
mod paths;
mod process;

pub use helper::*;
pub use layers::*;
pub use library::*;
pub use output::without_write_signals;
pub use paths::*;
pub use process::*;

use std::io;

/// Turns the -1 of a C call into the error it stands for.
fn checked(result: libc::c_int) -> io::Result<libc::c_int> {
    match result {
        -1 => Err(io::Error::last_os_error()),
        value => Ok(value),
    }
}

fn signal_set(signals: &[libc::c_int]) -> libc::sigset_t {
    // SAFETY: a sigset_t is plain data, and sigemptyset initializes it before its first use.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

/// Keeps signals pending on this thread while it lives.
struct Blocked {
    previous: libc::sigset_t,
}

impl Blocked {
    fn new(signals: &libc::sigset_t) -> Self {
        let mut previous = signal_set(&[]);
        // SAFETY: both sets are initialized.
        unsafe { libc::pthread_sigmask(libc::SIG_BLOCK, signals, &mut previous) };
        Self { previous }
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        // SAFETY: the set is the mask that `new` replaced.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.previous, std::ptr::null_mut()) };
    }
}
