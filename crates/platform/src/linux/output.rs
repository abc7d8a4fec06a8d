//! Writing from inside someone else's process.

use std::io::{self, Write};
use std::os::fd::RawFd;

use super::{Blocked, checked, signal_set};
use crate::Stream;

unsafe extern "C" {
    static mut stdout: *mut libc::FILE;
}

fn descriptor(stream: Stream) -> RawFd {
    match stream {
        Stream::Stdout => libc::STDOUT_FILENO,
        Stream::Stderr => libc::STDERR_FILENO,
    }
}

/// Readies a terminal for colour, and says whether that worked.
pub fn allow_colour(_stream: Stream) -> bool {
    true
}

pub fn write(stream: Stream, bytes: &[u8]) -> io::Result<()> {
    without_write_signals(|| {
        if stream == Stream::Stdout {
            // What the application printed earlier comes first.
            // SAFETY: the C library owns `stdout` for the life of the process.
            unsafe { libc::fflush(stdout) };
        }
        Descriptor(descriptor(stream)).write_all(bytes)
    })
}

fn status(stream: Stream) -> Option<libc::stat> {
    // SAFETY: stat is plain data, and a closed descriptor gives an error.
    unsafe {
        let mut status = std::mem::zeroed();
        checked(libc::fstat(descriptor(stream), &mut status)).ok()?;
        Some(status)
    }
}

pub fn destination(stream: Stream) -> Option<String> {
    status(stream).map(|status| format!("{}:{}", status.st_dev, status.st_ino))
}

pub fn is_pipe(stream: Stream) -> bool {
    let kind = status(stream).map(|status| status.st_mode & libc::S_IFMT);
    matches!(kind, Some(libc::S_IFIFO | libc::S_IFSOCK))
}

/// Writes as if the descriptor were blocking, whatever its owner made it.
pub(super) struct Descriptor(pub RawFd);

impl Write for Descriptor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            // SAFETY: pointer and length come from one slice; a closed descriptor gives an error.
            let written = unsafe { libc::write(self.0, bytes.as_ptr().cast(), bytes.len()) };
            let error = match usize::try_from(written) {
                Ok(count) => return Ok(count),
                Err(_) => io::Error::last_os_error(),
            };
            let mut wait = libc::pollfd {
                fd: self.0,
                events: libc::POLLOUT,
                revents: 0,
            };
            // SAFETY: `wait` is one valid pollfd.
            let mut drains = || unsafe { libc::poll(&mut wait, 1, 1000) } != 0;
            if error.kind() != io::ErrorKind::WouldBlock || !drains() {
                return Err(error);
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes a closed pipe and a limit on file sizes errors of `write`, where they would be signals.
pub fn without_write_signals<T>(write: impl FnOnce() -> T) -> T {
    const SIGNALS: [libc::c_int; 2] = [libc::SIGPIPE, libc::SIGXFSZ];
    let blocked = Blocked::new(&signal_set(&SIGNALS));
    let result = write();
    for signal in SIGNALS {
        let only = signal_set(&[signal]);
        // SAFETY: both sets are initialized, and the zero timeout makes the wait return at once.
        unsafe {
            // An application that blocks the signal itself may be waiting for one of its own.
            if libc::sigismember(&blocked.previous, signal) == 0 {
                libc::sigtimedwait(&only, std::ptr::null_mut(), &std::mem::zeroed());
            }
        }
    }
    result
}
