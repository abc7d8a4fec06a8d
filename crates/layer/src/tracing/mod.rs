//! The half that watches traces: their arguments when they are recorded, and their binding tables
//! and scenes when they are submitted. It records, submits and waits for nothing of its own.

mod budget;
mod bytes;
mod commands;
mod faults;
mod hooks;
mod pipelines;
mod progress;
mod recorder;
mod shader_writes;
mod steps;
mod structures;
mod submit;
mod unknown;
mod verdicts;

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use ash::vk;
use parking_lot::Mutex;
use raylint_core::model::Device;
use raylint_core::registry::{Extension, Feature};
use raylint_core::tracing::Backing;

pub use commands::LabelCommands;
pub use hooks::{LABEL_HOOKS, host};
pub use shader_writes::AddressWriters;

use crate::state::{Table, Tracked};
use bytes::{Addresses, Buffer, Mapper, Memory, Span, Store};
use faults::Faults;
use pipelines::{BoundPipeline, Pipelines};
use recorder::{Pools, Recorder};
use structures::{Structure, Structures};
use submit::Ledger;

/// What a device whose traces are checked was created with.
pub struct Setup<'a> {
    pub model: &'a Device,
    pub memory: vk::PhysicalDeviceMemoryProperties,
    pub is_device_group: bool,
    pub prints_tables: bool,
}

/// What this half keeps for a device.
///
/// Locks are taken in this order: the ledger, a pipeline, the structures, a memory, the mapper.
pub struct Tracing {
    pub is_on: bool,
    /// Empty unless it is on.
    next: commands::Commands,
    prints_tables: bool,
    /// By memory type. Empty on a device group, where no bytes are known.
    memory_types: Vec<vk::MemoryPropertyFlags>,
    draws_store: bool,
    /// Something outside this device may signal its semaphores.
    shares_semaphores: bool,
    /// A command buffer may use what another has bound.
    inherits_state: bool,

    memories: Table<Memory>,
    buffers: Table<Buffer>,
    addresses: Addresses,
    /// Two buffers had one handle, so an address may belong to a buffer that we don't know.
    lost_a_buffer: AtomicBool,
    mapper: Mapper,
    store: Store,
    khr_structures: Table<Structure>,
    nv_structures: Table<Structure>,
    structures: Structures,
    pub pipelines: Pipelines,
    pub address_writers: AddressWriters,
    pools: Pools,
    ledger: Mutex<Ledger>,
    /// The ledger's, to be read without its lock.
    last_batch: AtomicU64,
    /// Those of traces whose pipeline is not known.
    faults: Faults,
}

impl Tracing {
    /// Without a setup, nothing is hooked.
    ///
    /// # Safety
    /// `look_up` gives the next layer's command of that name for the device, or nothing.
    pub unsafe fn new(
        device: vk::Device,
        setup: Option<Setup>,
        look_up: impl Fn(&CStr) -> vk::PFN_vkVoidFunction,
    ) -> Self {
        let setup = setup.as_ref();
        let has = |feature| setup.is_some_and(|it| it.model.has(feature));
        let enables = |extension| setup.is_some_and(|it| it.model.enables(extension));
        // SAFETY: by this function's contract.
        let next = unsafe { commands::Commands::load(|name| setup.and_then(|_| look_up(name))) };
        let memory_types = (setup.filter(|it| !it.is_device_group))
            .map_or(&[][..], |it| it.memory.memory_types_as_slice());
        Self {
            is_on: setup.is_some(),
            prints_tables: setup.is_some_and(|it| it.prints_tables),
            memory_types: memory_types.iter().map(|it| it.property_flags).collect(),
            draws_store: has(Feature::fragmentStoresAndAtomics)
                || has(Feature::vertexPipelineStoresAndAtomics)
                || has(Feature::transformFeedback)
                || enables(Extension::EXT_mesh_shader)
                || enables(Extension::NV_mesh_shader),
            shares_semaphores: enables(Extension::KHR_external_semaphore_fd)
                || enables(Extension::KHR_external_semaphore_win32),
            inherits_state: has(Feature::commandBufferInheritance),
            mapper: Mapper {
                device,
                commands: next.map.zip(next.unmap),
                binding: Default::default(),
            },
            next,
            memories: Default::default(),
            buffers: Default::default(),
            addresses: Default::default(),
            lost_a_buffer: Default::default(),
            store: Default::default(),
            khr_structures: Default::default(),
            nv_structures: Default::default(),
            structures: Default::default(),
            pipelines: Default::default(),
            address_writers: Default::default(),
            pools: Default::default(),
            ledger: Default::default(),
            last_batch: Default::default(),
            faults: Default::default(),
        }
    }

    pub fn hook(&self, name: &CStr) -> vk::PFN_vkVoidFunction {
        self.is_on.then(|| self.next.hook(&hooks::HOOKS, name))?
    }

    pub fn end(&self) {
        self.pools.destroy_all();
    }

    /// The buffer at an address, and the part of it that starts there.
    fn find(
        &self,
        address: u64,
        size: u64,
        usage: vk::BufferUsageFlags,
    ) -> (Backing, Option<Span>) {
        match self.addresses.find(address, size, usage) {
            (Backing::Missing, _) if self.lost_a_buffer.load(Relaxed) => (Backing::Unknown, None),
            found => found,
        }
    }

    fn faults_of<'a>(&'a self, pipeline: Option<&'a BoundPipeline>) -> &'a Faults {
        pipeline.map_or(&self.faults, |pipeline| &pipeline.faults)
    }
}

/// These have state of their own, so one never stands for another.
macro_rules! never_alike {
    ($($type:ty),*) => {$(
        impl Tracked for $type {
            fn is_like(&self, _: &Self) -> bool {
                false
            }
        }
    )*};
}

never_alike!(Memory, Buffer, Structure, Recorder);
