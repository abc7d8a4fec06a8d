//! Acceleration structures, and the scenes that a trace could be using.

use std::hash::BuildHasher;
use std::sync::Arc;

use ash::vk::AccelerationStructureTypeKHR as Level;
use parking_lot::Mutex;
use raylint_core::tracing::{Geometries, Scene};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::budget::Turn;
use super::unknown::Unknown;

/// The identity of a structure. What it holds is in [`Structures`].
pub struct Structure {
    pub handle: u64,
    /// As created, so it may be generic.
    pub level: Level,
    /// For reading its instances.
    pub turn: Turn,
    id: u64,
}

#[derive(Clone)]
pub enum Built {
    /// `None` if its geometries are not known.
    Bottom(Option<Arc<Geometries>>),
    /// With the reason why instances are missing from it, if some are.
    Top(Arc<Scene>, Option<Unknown>),
    /// It may be a top-level structure.
    Unknown(Unknown),
}

/// Descriptors are not followed, so any top-level structure that is built could be in use.
#[derive(Clone, Default)]
pub struct Candidates {
    /// Empty if one of them is unknown.
    pub scenes: Vec<Arc<Scene>>,
    pub unknown: Option<Unknown>,
    pub digest: u64,
}

#[derive(Default)]
struct Entry {
    built: Option<Built>,
    reference: u64,
}

#[derive(Default)]
pub struct Index {
    next_id: u64,
    live: FxHashMap<u64, Entry>,
    /// By what an instance names it with. Structures that share memory share an address.
    references: FxHashMap<u64, SmallVec<[u64; 1]>>,
    /// The ids of those that may be top-level.
    tops: std::collections::BTreeSet<u64>,
    /// There is a top-level structure that we cannot follow as an object.
    has_untracked: bool,
    candidates: Option<Arc<Candidates>>,
}

pub type Structures = Mutex<Index>;

impl Index {
    pub fn create(&mut self, handle: u64, level: Level) -> Structure {
        self.next_id += 1;
        self.live.insert(self.next_id, Entry::default());
        Structure {
            handle,
            level,
            turn: Turn::default(),
            id: self.next_id,
        }
    }

    pub fn destroy(&mut self, structure: &Structure) {
        self.set(structure, None);
        self.set_reference(structure, 0);
        self.live.remove(&structure.id);
    }

    /// The address of a KHR structure, or the opaque handle of an NV one.
    pub fn set_reference(&mut self, structure: &Structure, reference: u64) {
        let Some(entry) = self
            .live
            .get_mut(&structure.id)
            .filter(|it| it.reference != reference)
        else {
            return;
        };
        let old = std::mem::replace(&mut entry.reference, reference);
        if let Some(ids) = self.references.get_mut(&old) {
            ids.retain(|id| *id != structure.id);
            if ids.is_empty() {
                self.references.remove(&old);
            }
        }
        if reference != 0 {
            self.references
                .entry(reference)
                .or_default()
                .push(structure.id);
        }
    }

    pub fn is_reference(&self, reference: u64) -> bool {
        self.references.contains_key(&reference)
    }

    pub fn geometries(&self, reference: u64) -> Option<&Arc<Geometries>> {
        let [id] = self.references.get(&reference)?.as_slice() else {
            return None;
        };
        match &self.live.get(id)?.built {
            Some(Built::Bottom(geometries)) => geometries.as_ref(),
            _ => None,
        }
    }

    pub fn get(&self, structure: &Structure) -> Option<Built> {
        self.live.get(&structure.id)?.built.clone()
    }

    pub fn set(&mut self, structure: &Structure, built: Option<Built>) {
        let Some(entry) = self.live.get_mut(&structure.id) else {
            return;
        };
        entry.built = match built {
            Some(Built::Unknown(_)) if structure.level == Level::BOTTOM_LEVEL => {
                Some(Built::Bottom(None))
            }
            built => built,
        };
        if matches!(entry.built, Some(Built::Top(..) | Built::Unknown(_))) {
            self.tops.insert(structure.id);
        } else if !self.tops.remove(&structure.id) {
            return;
        }
        self.candidates = None;
    }

    pub fn add_untracked(&mut self) {
        self.has_untracked = true;
        self.candidates = None;
    }

    pub fn candidates(&mut self) -> Arc<Candidates> {
        let candidates = self
            .candidates
            .take()
            .unwrap_or_else(|| Arc::new(self.gather()));
        Arc::clone(self.candidates.insert(candidates))
    }

    fn gather(&self) -> Candidates {
        let unknown = |cause| Candidates {
            unknown: Some(cause),
            digest: FxBuildHasher.hash_one(cause),
            ..Candidates::default()
        };
        if self.has_untracked {
            return unknown(Unknown::UnfollowedBuild);
        }
        let mut all = Candidates::default();
        for id in &self.tops {
            match self.live.get(id).and_then(|entry| entry.built.as_ref()) {
                Some(Built::Top(scene, gap)) => {
                    all.digest = FxBuildHasher.hash_one((all.digest, scene.digest(), gap));
                    all.unknown = all.unknown.or(*gap);
                    all.scenes.push(Arc::clone(scene));
                }
                Some(Built::Unknown(cause)) => return unknown(*cause),
                _ => {}
            }
        }
        all
    }
}
