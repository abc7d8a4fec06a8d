//! What a `SharedFile` needs. Where the file system has no locks, processes do not see each other.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

use super::output::Descriptor;
use super::{checked, without_write_signals};

/// The bytes that stand for the two advisory locks.
const IN_USE: libc::off_t = 0;
const EDITING: libc::off_t = 1;

pub fn open(path: &Path, create: bool) -> io::Result<File> {
    // A pipe that we could read ourselves would fill up once its real reader is gone.
    let special = path.metadata().is_ok_and(|found| !found.is_file());
    OpenOptions::new()
        .read(!special)
        .append(true)
        .create(create)
        .custom_flags(libc::O_NONBLOCK)
        .open(path)?
        // The copy is above descriptor 2, so it never takes the place of a closed stdout.
        .try_clone()
}

pub fn identity(file: &File) -> io::Result<(u64, u64)> {
    file.metadata().map(|found| (found.dev(), found.ino()))
}

pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|found| found.is_file())
}

/// Keeps others from starting to use the file. Returns false if somebody already does.
pub fn claim(file: &File) -> bool {
    let claimed = lock(file, libc::F_OFD_SETLK, libc::F_WRLCK, IN_USE);
    !claimed.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
}

/// Marks the file as in use while it is open, in place of a claim.
pub fn share(file: &File) {
    let _ = lock(file, libc::F_OFD_SETLKW, libc::F_RDLCK, IN_USE);
}

pub fn append(file: &File, bytes: &[u8]) -> io::Result<()> {
    without_write_signals(|| Descriptor(file.as_raw_fd()).write_all(bytes))
}

/// Runs `edit` while no other process does the same.
pub fn alone<T>(file: &File, edit: impl FnOnce() -> T) -> T {
    let _ = lock(file, libc::F_OFD_SETLKW, libc::F_WRLCK, EDITING);
    let result = without_write_signals(edit);
    let _ = lock(file, libc::F_OFD_SETLK, libc::F_UNLCK, EDITING);
    result
}

fn lock(file: &File, command: libc::c_int, kind: libc::c_int, byte: libc::off_t) -> io::Result<()> {
    // SAFETY: flock is plain data; zero is SEEK_SET and the pid that these commands require.
    let mut range: libc::flock = unsafe { std::mem::zeroed() };
    (range.l_type, range.l_start, range.l_len) = (kind as _, byte, 1);
    // SAFETY: the descriptor is open, and the lock commands take a pointer to a flock.
    checked(unsafe { libc::fcntl(file.as_raw_fd(), command, &range) }).map(drop)
}
