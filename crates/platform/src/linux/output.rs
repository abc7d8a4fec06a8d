//! Writing from inside someone else's process.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Blocked, checked, signal_set};

unsafe extern "C" {
    static mut stdout: *mut libc::FILE;
}

/// One of the two standard outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    /// The stream that a file name stands for.
    pub fn named(name: &Path) -> Option<Self> {
        match name.to_str()?.to_ascii_lowercase().as_str() {
            "stdout" | "/dev/stdout" | "-" => Some(Self::Stdout),
            "stderr" | "/dev/stderr" => Some(Self::Stderr),
            _ => None,
        }
    }

    /// Whether to write colour: on a terminal, or as `NO_COLOR` and `CLICOLOR_FORCE` say.
    pub fn wants_colour(self) -> bool {
        use std::io::IsTerminal;
        let terminal = match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stderr => io::stderr().is_terminal(),
        };
        let forced = crate::variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let dumb = crate::variable("TERM").is_some_and(|value| value == "dumb");
        crate::variable("NO_COLOR").is_none() && (forced || terminal && !dumb)
    }

    /// Writes unbuffered. A closed pipe is an error here, never a signal.
    pub fn write(self, bytes: &[u8]) -> io::Result<()> {
        without_write_signals(|| match self {
            Self::Stdout => {
                // What the application printed earlier comes first.
                // SAFETY: the C library owns `stdout` for the life of the process.
                unsafe { libc::fflush(stdout) };
                Descriptor(libc::STDOUT_FILENO).write_all(bytes)
            }
            Self::Stderr => Descriptor(libc::STDERR_FILENO).write_all(bytes),
        })
    }
}

/// Writes as if the descriptor were blocking, whatever its owner made it.
struct Descriptor(RawFd);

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

/// A file that any number of instances, threads and processes append to.
#[derive(Debug)]
pub struct SharedFile {
    file: Mutex<File>,
    identity: (u64, u64),
}

/// The bytes that stand for the two advisory locks.
const IN_USE: libc::off_t = 0;
const EDITING: libc::off_t = 1;

/// Stays open, so that a later instance continues a file and does not restart it.
static OPENED: Mutex<Vec<Arc<SharedFile>>> = Mutex::new(Vec::new());

impl SharedFile {
    /// Creates or empties the file, unless this or another running process already writes to it.
    pub fn start(path: &Path) -> io::Result<Arc<Self>> {
        Self::open(path, true)
    }

    /// Continues a file that exists.
    pub fn join(path: &Path) -> io::Result<Arc<Self>> {
        Self::open(path, false)
    }

    /// Whether a running process has started or joined the file.
    pub fn is_in_use(path: &Path) -> bool {
        let file = OpenOptions::new().append(true).open(path);
        file.is_ok_and(|file| !claim(&file))
    }

    fn open(path: &Path, restart: bool) -> io::Result<Arc<Self>> {
        // A pipe that we could read ourselves would fill up once its real reader is gone.
        let special = path.metadata().is_ok_and(|found| !found.is_file());
        let file = OpenOptions::new()
            .read(!special)
            .append(true)
            .create(restart)
            .custom_flags(libc::O_NONBLOCK)
            .open(path)?
            // The copy is above descriptor 2, so it never takes the place of a closed stdout.
            .try_clone()?;
        let metadata = file.metadata()?;
        let identity = (metadata.dev(), metadata.ino());
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = opened.iter().find(|known| known.identity == identity) {
            return Ok(known.clone());
        }
        if restart && !special && claim(&file) {
            file.set_len(0)?;
        }
        if !special {
            // Where the file system has no locks, processes simply do not see each other.
            let _ = lock(&file, libc::F_OFD_SETLKW, libc::F_RDLCK, IN_USE);
        }
        let shared = Arc::new(Self {
            file: Mutex::new(file),
            identity,
        });
        opened.push(shared.clone());
        Ok(shared)
    }

    /// Adds the bytes in one piece. They survive a crash of the process.
    pub fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        without_write_signals(|| Descriptor(file.as_raw_fd()).write_all(bytes))
    }

    /// Replaces the last line, which has no line end, by what `edit` makes of it.
    pub fn replace_last_line(&self, edit: impl FnOnce(&[u8]) -> Vec<u8>) -> io::Result<()> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let _ = lock(&file, libc::F_OFD_SETLKW, libc::F_WRLCK, EDITING);
        let result = last_line(&file).and_then(|(start, line)| {
            let replacement = edit(&line);
            file.set_len(start)?;
            (&*file).write_all(&replacement)
        });
        let _ = lock(&file, libc::F_OFD_SETLK, libc::F_UNLCK, EDITING);
        result
    }
}

/// Keeps others from starting to use the file. Returns false if somebody already does.
fn claim(file: &File) -> bool {
    let claimed = lock(file, libc::F_OFD_SETLK, libc::F_WRLCK, IN_USE);
    !claimed.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
}

/// The offset and the bytes of what follows the last line end.
fn last_line(file: &File) -> io::Result<(u64, Vec<u8>)> {
    let length = file.metadata()?.len();
    let mut window = 4096;
    loop {
        let start = length.saturating_sub(window);
        let mut bytes = vec![0; (length - start) as usize];
        file.read_exact_at(&mut bytes, start)?;
        match bytes.iter().rposition(|&byte| byte == b'\n') {
            Some(end) => return Ok((start + end as u64 + 1, bytes.split_off(end + 1))),
            None if start == 0 => return Ok((0, bytes)),
            None => window *= 4,
        }
    }
}

fn lock(file: &File, command: libc::c_int, kind: libc::c_int, byte: libc::off_t) -> io::Result<()> {
    // SAFETY: flock is plain data; zero is SEEK_SET and the pid that these commands require.
    let mut range: libc::flock = unsafe { std::mem::zeroed() };
    (range.l_type, range.l_start, range.l_len) = (kind as _, byte, 1);
    // SAFETY: the descriptor is open, and the lock commands take a pointer to a flock.
    checked(unsafe { libc::fcntl(file.as_raw_fd(), command, &range) }).map(drop)
}
