//! A device's objects and their debug names.

use std::sync::Arc;

use parking_lot::Mutex;
use raylint_core::model::{Binary, Layout, Pipeline, SetLayout};
use raylint_report::ObjectKind;
use raylint_spirv::Module;
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::Handles;
use super::{Table, Tracked};
use crate::creation::Cache;

#[derive(PartialEq, Eq)]
pub struct Operation {
    pub has_allocator: bool,
}

#[derive(Default)]
pub struct Objects {
    pub modules: Table<Module>,
    pub set_layouts: Table<SetLayout>,
    pub layouts: Table<Layout>,
    pub caches: Table<Cache>,
    pub validation_caches: Table<()>,
    pub binaries: Table<Binary>,
    pub pipelines: Table<Pipeline>,
    pub operations: Table<Operation>,
    /// By pipeline, the shaders that `vkCompileDeferredNV` has compiled.
    pub compiled_shaders: Mutex<FxHashMap<u64, FxHashSet<u32>>>,
    /// Of the objects that have no table here.
    other_names: Mutex<FxHashMap<(ObjectKind, u64), Box<str>>>,
}

impl Objects {
    #[inline]
    fn handles(&self, kind: ObjectKind) -> Option<&dyn Handles> {
        Some(match kind {
            ObjectKind::ShaderModule => &self.modules,
            ObjectKind::PipelineCache => &self.caches,
            ObjectKind::PipelineLayout => &self.layouts,
            ObjectKind::Pipeline => &self.pipelines,
            ObjectKind::DescriptorSetLayout => &self.set_layouts,
            ObjectKind::ValidationCache => &self.validation_caches,
            ObjectKind::DeferredOperation => &self.operations,
            ObjectKind::PipelineBinary => &self.binaries,
            _ => return None,
        })
    }

    #[inline]
    pub fn contains(&self, kind: ObjectKind, handle: u64) -> bool {
        self.handles(kind)
            .is_some_and(|handles| handles.contains(handle))
    }

    pub fn name(&self, kind: ObjectKind, handle: u64) -> Option<String> {
        match self.handles(kind) {
            Some(handles) => handles.name(handle),
            None => self
                .other_names
                .lock()
                .get(&(kind, handle))
                .map(|name| name.to_string()),
        }
    }

    /// An empty name removes the old one.
    pub fn set_name(&self, kind: ObjectKind, handle: u64, name: &[u8]) {
        let name = (!name.is_empty()).then(|| String::from_utf8_lossy(name).into());
        match (self.handles(kind), name) {
            (Some(handles), name) => handles.set_name(handle, name),
            (None, Some(name)) => _ = self.other_names.lock().insert((kind, handle), name),
            (None, None) => _ = self.other_names.lock().remove(&(kind, handle)),
        }
    }
}

macro_rules! alike_if_equal {
    ($($type:ty),*) => {$(
        impl Tracked for $type {
            fn is_like(&self, other: &Self) -> bool {
                self == other
            }
        }
    )*};
}

alike_if_equal!(SetLayout, Layout, Binary, Operation, ());

impl Tracked for Module {
    fn is_like(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Tracked for Cache {
    /// With two caches behind a handle, two users are no fault.
    fn is_like(&self, _: &Self) -> bool {
        false
    }
}

impl Tracked for Pipeline {
    fn is_like(&self, other: &Self) -> bool {
        let outline = |pipeline: &Self| {
            let contents = &pipeline.contents;
            let stages = contents
                .own_stages
                .iter()
                .map(|own| (own.stage, own.shader.as_ref().map(|shader| shader.id())));
            let libraries = contents
                .libraries()
                .iter()
                .map(|linked| Arc::as_ptr(&linked.pipeline));
            (
                (
                    pipeline.kind,
                    pipeline.flags,
                    pipeline.max_recursion_depth,
                    pipeline.interface,
                    pipeline.has_dynamic_stack_size,
                ),
                (
                    pipeline.uses_identifier,
                    contents.is_whole(),
                    contents.own_groups.clone(),
                ),
                (stages.collect::<Vec<_>>(), libraries.collect::<Vec<_>>()),
            )
        };
        self.layout == other.layout && outline(self) == outline(other)
    }
}
