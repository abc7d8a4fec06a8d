//! The live objects of one type, by handle.

use std::collections::hash_map;
use std::sync::Arc;

use parking_lot::RwLock;
use raylint_core::model::Ref;
use rustc_hash::FxHashMap;

pub trait Tracked {
    /// Whether either can stand for both, should a driver give them one handle.
    fn is_like(&self, other: &Self) -> bool;
}

struct Entry<T> {
    object: Option<Arc<T>>,
    /// How many live objects have this handle.
    count: usize,
    name: Option<Box<str>>,
}

const SHARDS: usize = 16;

/// On a cache line of its own.
#[repr(align(64))]
struct Shard<T>(RwLock<FxHashMap<u64, Entry<T>>>);

/// A lock is held for one look-up or change, and no object is dropped under it. There are several,
/// so that threads seldom meet even for that long.
pub struct Table<T>([Shard<T>; SHARDS]);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Shard(RwLock::default())))
    }
}

impl<T> Table<T> {
    #[inline]
    pub fn contains(&self, handle: u64) -> bool {
        self.shard(handle).read().contains_key(&handle)
    }

    /// Handles are addresses or counters, so their bits are mixed first.
    #[inline]
    fn shard(&self, handle: u64) -> &RwLock<FxHashMap<u64, Entry<T>>> {
        let mixed = handle.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.0[(mixed >> (u64::BITS - SHARDS.ilog2())) as usize].0
    }
}

impl<T: Tracked> Table<T> {
    /// Without an object, the handle is live and nothing more is known.
    #[inline]
    pub fn insert(&self, handle: u64, object: Option<Arc<T>>) {
        let _displaced = match self.shard(handle).write().entry(handle) {
            hash_map::Entry::Vacant(place) => {
                place.insert(Entry {
                    object,
                    count: 1,
                    name: None,
                });
                None
            }
            hash_map::Entry::Occupied(mut twin) => {
                let twin = twin.get_mut();
                twin.count += 1;
                twin.object
                    .take_if(|old| !object.as_ref().is_some_and(|new| new.is_like(old)))
            }
        };
    }

    /// Call it before the driver frees the handle, which another thread may get at once.
    #[inline]
    pub fn remove(&self, handle: u64) {
        let _removed = match self.shard(handle).write().entry(handle) {
            hash_map::Entry::Occupied(last) if last.get().count == 1 => Some(last.remove()),
            hash_map::Entry::Occupied(mut shared) => {
                shared.get_mut().count -= 1;
                None
            }
            hash_map::Entry::Vacant(_) => None,
        };
    }

    #[inline]
    pub fn get(&self, handle: u64) -> Ref<T> {
        let object = match handle {
            0 => None,
            _ => self
                .shard(handle)
                .read()
                .get(&handle)
                .and_then(|entry| entry.object.clone()),
        };
        Ref { handle, object }
    }

    /// Exactly one live object has this handle.
    pub fn is_sole_owner(&self, handle: u64) -> bool {
        self.shard(handle)
            .read()
            .get(&handle)
            .is_some_and(|entry| entry.count == 1)
    }

    pub fn get_all(&self, handles: &[u64]) -> Vec<Ref<T>> {
        handles.iter().map(|handle| self.get(*handle)).collect()
    }
}

/// What does not depend on the type of object.
pub trait Handles {
    fn contains(&self, handle: u64) -> bool;
    fn name(&self, handle: u64) -> Option<String>;
    fn set_name(&self, handle: u64, name: Option<Box<str>>);
}

impl<T> Handles for Table<T> {
    #[inline]
    fn contains(&self, handle: u64) -> bool {
        Self::contains(self, handle)
    }

    fn name(&self, handle: u64) -> Option<String> {
        self.shard(handle)
            .read()
            .get(&handle)?
            .name
            .as_deref()
            .map(str::to_owned)
    }

    fn set_name(&self, handle: u64, name: Option<Box<str>>) {
        if let Some(entry) = self.shard(handle).write().get_mut(&handle) {
            entry.name = name;
        }
    }
}
