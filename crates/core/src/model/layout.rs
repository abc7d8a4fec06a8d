//! Descriptor set layouts and pipeline layouts.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;

use super::Ref;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binding {
    pub number: u32,
    pub ty: vk::DescriptorType,
    /// In bytes for an inline uniform block.
    pub count: u32,
    pub stages: vk::ShaderStageFlags,
    pub flags: vk::DescriptorBindingFlags,
    /// Sorted. Empty unless the type is mutable.
    pub mutable_types: Vec<vk::DescriptorType>,
    pub immutable_samplers: Vec<u64>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct SetLayout {
    pub flags: vk::DescriptorSetLayoutCreateFlags,
    bindings: Vec<Binding>,
    digest: u64,
}

impl SetLayout {
    pub fn new(flags: vk::DescriptorSetLayoutCreateFlags, mut bindings: Vec<Binding>) -> Self {
        bindings.sort_by_key(|binding| binding.number);
        let mut layout = Self {
            flags,
            bindings,
            digest: 0,
        };
        layout.digest = digest((flags, layout.occupied_bindings().collect::<Vec<_>>()));
        layout
    }

    /// It may have a count of 0.
    pub fn binding(&self, number: u32) -> Option<&Binding> {
        let index = self
            .bindings
            .binary_search_by_key(&number, |binding| binding.number);
        index.ok().map(|index| &self.bindings[index])
    }

    /// Those with at least one descriptor, by number.
    pub fn occupied_bindings(&self) -> impl Iterator<Item = &Binding> {
        self.bindings.iter().filter(|binding| binding.count > 0)
    }

    pub fn is_defined_like(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PushConstantRange {
    pub stages: vk::ShaderStageFlags,
    pub offset: u32,
    pub size: u32,
}

#[derive(Debug)]
pub struct Layout {
    id: u64,
    pub flags: vk::PipelineLayoutCreateFlags,
    pub sets: Vec<Ref<SetLayout>>,
    /// Sorted by offset.
    pub push_constants: Vec<PushConstantRange>,
}

impl Layout {
    pub fn new(
        flags: vk::PipelineLayoutCreateFlags,
        sets: Vec<Ref<SetLayout>>,
        mut push_constants: Vec<PushConstantRange>,
    ) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        push_constants.sort_by_key(|range| (range.offset, range.size, range.stages));
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            flags,
            sets,
            push_constants,
        }
    }

    /// Unique in the process and never reused. A memo key.
    pub fn id(&self) -> u64 {
        self.id
    }
}

impl PartialEq for Layout {
    fn eq(&self, other: &Self) -> bool {
        let same_set = |(ours, theirs): (&Ref<SetLayout>, &Ref<SetLayout>)| {
            (ours.is_null(), ours.get()) == (theirs.is_null(), theirs.get())
        };
        (self.flags, &self.push_constants, self.sets.len())
            == (other.flags, &other.push_constants, other.sets.len())
            && self.sets.iter().zip(&other.sets).all(same_set)
    }
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
