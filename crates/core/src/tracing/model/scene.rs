//! As much of an acceleration structure as decides which hit records a ray can select.

use std::hash::BuildHasher;
use std::sync::Arc;

use ash::vk::GeometryInstanceFlagsKHR as InstanceFlags;
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GeometryKind {
    Triangles,
    Boxes,
    /// One without primitives, or of a type that the rules don't know.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Geometry {
    pub kind: GeometryKind,
    pub is_opaque: bool,
    pub has_micromap: bool,
}

/// The geometries of a bottom-level structure, in order.
#[derive(Debug, PartialEq, Eq)]
pub struct Geometries {
    list: Box<[Geometry]>,
    digest: u64,
}

impl Geometries {
    pub fn new(list: impl IntoIterator<Item = Geometry>) -> Self {
        let list: Box<[_]> = list.into_iter().collect();
        Self {
            digest: FxBuildHasher.hash_one(&list),
            list,
        }
    }

    pub fn list(&self) -> &[Geometry] {
        &self.list
    }
}

/// Instances that differ in nothing that matters but their record offsets.
#[derive(Debug)]
pub struct InstanceClass {
    pub mask: u8,
    /// What the instances' flags make of every geometry's opacity.
    pub forced_opacity: Option<bool>,
    pub geometries: Arc<Geometries>,
    /// Each `instanceShaderBindingTableRecordOffset` once, in rising order, with the index of the
    /// first instance that has it.
    pub offsets: Vec<(u32, u32)>,
}

/// A top-level structure.
#[derive(Debug, Default)]
pub struct Scene {
    pub handle: u64,
    pub classes: Vec<InstanceClass>,
    digest: u64,
}

impl Scene {
    /// Equal for scenes in which rays select the same records, whatever the instances' order.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}

#[derive(Default)]
pub struct SceneBuilder {
    classes: Vec<InstanceClass>,
    indices: FxHashMap<ClassKey, usize>,
    last: Option<(ClassKey, usize)>,
}

type ClassKey = (u64, u8, Option<bool>);

impl SceneBuilder {
    /// The two words are bytes 48 to 56 of `VkAccelerationStructureInstanceKHR`. Leave out an
    /// instance that is inactive or unknown, or whose bottom-level structure is unknown.
    #[inline]
    pub fn add(
        &mut self,
        index: u32,
        custom_index_and_mask: u32,
        offset_and_flags: u32,
        geometries: &Arc<Geometries>,
    ) {
        let mask = (custom_index_and_mask >> 24) as u8;
        if mask == 0 {
            return;
        }
        let flags = InstanceFlags::from_raw(offset_and_flags >> 24);
        let forced_opacity = flags
            .intersects(InstanceFlags::FORCE_OPAQUE | InstanceFlags::FORCE_NO_OPAQUE)
            .then(|| flags.contains(InstanceFlags::FORCE_OPAQUE));
        let key = (geometries.digest, mask, forced_opacity);
        let class = match self.last {
            Some((last, class)) if last == key => class,
            _ => *self.indices.entry(key).or_insert_with(|| {
                self.classes.push(InstanceClass {
                    mask,
                    forced_opacity,
                    geometries: Arc::clone(geometries),
                    offsets: Vec::new(),
                });
                self.classes.len() - 1
            }),
        };
        self.last = Some((key, class));
        let (offsets, offset) = (
            &mut self.classes[class].offsets,
            offset_and_flags & 0xff_ffff,
        );
        if offsets.last().is_none_or(|&(last, _)| last != offset) {
            offsets.push((offset, index));
        }
    }

    pub fn finish(mut self, handle: u64) -> Scene {
        let mut digest = 0_u64;
        for class in &mut self.classes {
            class.offsets.sort_unstable();
            class.offsets.dedup_by_key(|(offset, _)| *offset);
            class.offsets.shrink_to_fit();
            let key = (class.geometries.digest, class.mask, class.forced_opacity);
            let mix = |state, &(offset, _): &(u32, u32)| FxBuildHasher.hash_one((state, offset));
            let start = FxBuildHasher.hash_one(key);
            digest = digest.wrapping_add(class.offsets.iter().fold(start, mix));
        }
        Scene {
            handle,
            classes: self.classes,
            digest,
        }
    }
}
