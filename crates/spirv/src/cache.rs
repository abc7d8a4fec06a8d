//! Results by content, for the life of the process.
//!
//! There are two generations. When the young one is full it becomes the old one, and what was
//! old and not asked for since is forgotten. A live module keeps its own results regardless.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::limits;
use crate::module::Content;

/// The XXH3 hash of a module's bytes.
pub type Key = u128;

struct Generation {
    contents: FxHashMap<Key, (Arc<Content>, usize)>,
    bytes: usize,
}

impl Generation {
    const EMPTY: Self = Self {
        contents: FxHashMap::with_hasher(FxBuildHasher),
        bytes: 0,
    };
}

/// Young, then old.
static GENERATIONS: Mutex<[Generation; 2]> = Mutex::new([Generation::EMPTY; 2]);

/// Nothing guarded in this crate is left half changed by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The content with this key; `fresh` if there is none.
pub fn share(fresh: Content) -> Arc<Content> {
    let generations = lock(&GENERATIONS);
    let mut known = generations.iter();
    let known = known.find_map(|generation| generation.contents.get(&fresh.key));
    let content = known.map_or_else(|| Arc::new(fresh), |(content, _)| content.clone());
    renew(generations, &content);
    content
}

/// Counts a content at its present weight.
pub fn reweigh(content: &Arc<Content>) {
    renew(lock(&GENERATIONS), content);
}

fn renew(mut generations: MutexGuard<[Generation; 2]>, content: &Arc<Content>) {
    let replaced = generations.iter_mut().find_map(|generation| {
        let (replaced, bytes) = generation.contents.remove(&content.key)?;
        generation.bytes -= bytes;
        Some(replaced)
    });
    let [young, old] = &mut *generations;
    let (bytes, room) = (content.weight(), limits::CACHE_BYTES / 2);
    let mut forgotten = Generation::EMPTY;
    if bytes <= room {
        if young.bytes + bytes > room || young.contents.len() >= limits::CACHE_MODULES / 2 {
            forgotten = std::mem::replace(old, std::mem::replace(young, Generation::EMPTY));
        }
        young.contents.insert(content.key, (content.clone(), bytes));
        young.bytes += bytes;
    }
    // Other threads need not wait while this is freed.
    drop(generations);
    drop((replaced, forgotten));
}
