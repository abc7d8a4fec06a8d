//! Passed validations, remembered from run to run in the user's cache folder.
//!
//! The file is a header and a hash table of fixed size, and a slot holds nothing but the 128-bit
//! key of one pass. Torn or damaged bytes do not spell a key that anyone asks for, so they can
//! only cost a validation. That is why there are no locks, no checksums and no step at the end.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, Hash, RandomState};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use xxhash_rust::xxh3::Xxh3Default;

use super::tools;
use crate::Target;
use crate::cache::{Key, lock};

/// Each version of the format has a file of its own, so that releases of raylint share a machine.
const FILE: &str = "raylint/validated-1.bin";
const HEADER: &[u8; 32] = b"raylint validated modules, v1\n\0\0";

/// Part of each key. Raise it when a module that passed may no longer pass.
const JUDGEMENT: u32 = 1;

const BUCKETS: u64 = 4096;
const SLOTS: usize = 16;
type Slot = [u8; size_of::<Key>()];
type Bucket = [Slot; SLOTS];
const FILE_BYTES: u64 = HEADER.len() as u64 + BUCKETS * size_of::<Bucket>() as u64;

/// The passes for one target. It lives for one call, since an application may close descriptors
/// that it did not open.
pub struct Store {
    pub target: Target,
    table: Option<Mutex<Table>>,
}

impl Store {
    pub fn open(target: &Target) -> Self {
        let folder = target
            .remembers
            .then(raylint_platform::cache_folder)
            .flatten();
        Self {
            target: *target,
            table: folder.map(|folder| Mutex::new(Table::open(folder.join(FILE)))),
        }
    }

    pub fn has(&self, content: Key, validator: impl Hash) -> bool {
        let table = self.table.as_ref();
        table.is_some_and(|table| lock(table).has(self.key(content, validator)))
    }

    pub fn add(&self, content: Key, validator: impl Hash) {
        if let Some(table) = &self.table {
            let key = self.key(content, validator);
            raylint_platform::without_write_signals(|| lock(table).add(key));
        }
    }

    fn key(&self, content: Key, validator: impl Hash) -> Key {
        let mut hasher = Xxh3Default::new();
        let raylint = (env!("CARGO_PKG_VERSION"), JUDGEMENT, tools::RELEASE);
        (content, self.target, raylint, validator).hash(&mut hasher);
        hasher.digest128()
    }
}

struct Table {
    path: PathBuf,
    /// `None` if there is no file with our header.
    file: Option<File>,
    /// `None` until the first write is tried.
    is_writable: Option<bool>,
}

impl Table {
    fn open(path: PathBuf) -> Self {
        let file = open_plain(&path, OpenOptions::new().read(true));
        Self {
            file: file.ok().filter(has_header),
            path,
            is_writable: None,
        }
    }

    fn has(&self, key: Key) -> bool {
        let bucket = self
            .file
            .as_ref()
            .and_then(|file| read_bucket(file, key).ok());
        bucket.is_some_and(|bucket| bucket.contains(&key.to_le_bytes()))
    }

    fn add(&mut self, key: Key) {
        if self.is_writable != Some(false) {
            let written = self.write(key);
            if let Err(error) = &written {
                log::info!("cannot write {}: {error}", self.path.display());
            }
            self.is_writable = Some(written.is_ok());
        }
    }

    fn write(&mut self, key: Key) -> io::Result<()> {
        let mut file = match (&self.file, self.is_writable) {
            (Some(file), Some(true)) => file,
            _ => &*self.file.insert(open_for_writing(&self.path)?),
        };
        let (bucket, wanted) = (read_bucket(file, key)?, key.to_le_bytes());
        let fitting = bucket
            .iter()
            .position(|slot| [wanted, Slot::default()].contains(slot));
        // At random, so that no two modules push each other out run after run.
        let slot = fitting.unwrap_or_else(|| RandomState::new().hash_one(key) as usize % SLOTS);
        file.seek(SeekFrom::Start(
            bucket_start(key) + (slot * size_of::<Slot>()) as u64,
        ))?;
        file.write_all(&wanted)
    }
}

/// A pipe in the file's place would block, and a link may lead to something of value.
fn open_plain(path: &Path, options: &OpenOptions) -> io::Result<File> {
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not a plain file"));
    }
    // The copy never takes the place of a standard stream that the application has closed.
    options.open(path)?.try_clone()
}

/// Makes or mends the file. Another process may be doing the same, so nothing is emptied.
fn open_for_writing(path: &Path) -> io::Result<File> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut options = OpenOptions::new();
    let mut file = open_plain(path, options.read(true).write(true).create(true))?;
    if file.metadata()?.len() != FILE_BYTES {
        file.set_len(FILE_BYTES)?;
    }
    if !has_header(&file) {
        file.rewind()?;
        file.write_all(HEADER)?;
    }
    Ok(file)
}

fn has_header(mut file: &File) -> bool {
    let mut start = [0; HEADER.len()];
    file.read_exact(&mut start).is_ok() && start == *HEADER
}

fn bucket_start(key: Key) -> u64 {
    HEADER.len() as u64 + key as u64 % BUCKETS * size_of::<Bucket>() as u64
}

fn read_bucket(mut file: &File, key: Key) -> io::Result<Bucket> {
    let mut bucket = Bucket::default();
    file.seek(SeekFrom::Start(bucket_start(key)))?;
    file.read_exact(bucket.as_flattened_mut())?;
    Ok(bucket)
}

#[cfg(test)]
mod tests {
    use raylint_harness::paths;

    use super::*;

    fn fresh(name: &str) -> PathBuf {
        let path = paths::generated(&format!("store/{name}"));
        _ = fs::remove_file(&path);
        path
    }

    #[test]
    fn a_file_of_version_1_is_read_and_written() {
        const KEY: Key = 0x0f0e_0d0c_0b0a_0908_0706_0504_0302_a102;
        let mut sample = b"raylint validated modules, v1\n\0\0".to_vec();
        sample.resize(32 + (1 << 20), 0);
        sample[32 + 0x102 * 256..][..16]
            .copy_from_slice(b"\x02\xa1\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f");

        let path = fresh("sample");
        Table::open(path.clone()).add(KEY);
        assert!(fs::read(&path).unwrap() == sample);
        assert!(Table::open(path.clone()).has(KEY));
        assert!(!Table::open(path.clone()).has(KEY + (1 << 100)));

        sample[28] = b'2';
        fs::write(&path, sample).unwrap();
        assert!(!Table::open(path).has(KEY));
    }

    #[test]
    fn a_full_bucket_makes_room_and_the_file_does_not_grow() {
        let path = fresh("full");
        let mut table = Table::open(path.clone());
        let keys = || (1..=100).map(|number: Key| number << 64 | Key::from(BUCKETS - 1));
        for key in keys() {
            table.add(key);
            assert!(table.has(key));
        }
        assert_eq!(keys().filter(|&key| table.has(key)).count(), SLOTS);
        assert_eq!(fs::metadata(path).unwrap().len(), FILE_BYTES);
    }

    #[test]
    fn the_key_covers_the_content_the_validator_and_its_options() {
        let key = |content, validator: &str, scalar_block_layout| {
            let target = Target {
                scalar_block_layout,
                ..Target::default()
            };
            Store::open(&target).key(content, validator)
        };
        assert_eq!(key(1, "a", false), key(1, "a", false));
        for other in [key(2, "a", false), key(1, "b", false), key(1, "a", true)] {
            assert_ne!(key(1, "a", false), other);
        }
    }
}
