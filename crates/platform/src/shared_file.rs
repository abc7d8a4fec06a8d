//! A file that any number of instances, threads and processes append to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::system::file;

#[derive(Debug)]
pub struct SharedFile {
    file: Mutex<File>,
    identity: (u64, u64),
}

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
        file::open(path, false).is_ok_and(|file| !file::claim(&file))
    }

    fn open(path: &Path, restart: bool) -> io::Result<Arc<Self>> {
        let file = file::open(path, restart)?;
        let identity = file::identity(&file)?;
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = opened.iter().find(|known| known.identity == identity) {
            return Ok(known.clone());
        }
        if file::is_regular(&file) {
            if restart && file::claim(&file) {
                file.set_len(0)?;
            }
            file::share(&file);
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
        file::append(&file, bytes)
    }

    /// Replaces the last line, which has no line end, by what `edit` makes of it.
    pub fn replace_last_line(&self, edit: impl FnOnce(&[u8]) -> Vec<u8>) -> io::Result<()> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file::alone(&file, || {
            let (start, line) = last_line(&file)?;
            let replacement = edit(&line);
            file.set_len(start)?;
            (&*file).seek(SeekFrom::Start(start))?;
            (&*file).write_all(&replacement)
        })
    }
}

/// The offset and the bytes of what follows the last line end.
fn last_line(mut file: &File) -> io::Result<(u64, Vec<u8>)> {
    let length = file.metadata()?.len();
    let mut window = 4096;
    loop {
        let start = length.saturating_sub(window);
        let mut bytes = vec![0; (length - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)?;
        match bytes.iter().rposition(|&byte| byte == b'\n') {
            Some(end) => return Ok((start + end as u64 + 1, bytes.split_off(end + 1))),
            None if start == 0 => return Ok((0, bytes)),
            None => window *= 4,
        }
    }
}
