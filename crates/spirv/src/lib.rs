//! Reads SPIR-V words into facts about each entry point.
//!
//! [`Module::load`] reads only the entry points. For a module with a ray tracing entry point,
//! `read` makes one pass over the words when facts are first asked for, `specialize` turns its
//! result into a [`Shader`], and `validate` runs SPIRV-Tools. `cache` shares all that by content.

mod cache;
mod data;
mod facts;
mod grammar;
mod header;
mod instruction;
pub mod limits;
mod module;
mod parallel;
mod problem;
mod program;
mod rays;
mod read;
mod specialize;
mod term;
mod validate;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use data::{DataType, Fingerprint, Scalar, ScalarKind, ScalarPlace};
pub use facts::*;
pub use module::Module;
pub use parallel::prepare;
pub use problem::Problem;
pub use rays::*;

fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// The device's SPIR-V environment, for full validation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Target {
    /// The minor number of the effective Vulkan 1.x version.
    pub vulkan_minor: u32,
    /// `VK_KHR_spirv_1_4` is enabled.
    pub spirv_1_4: bool,
    /// `VK_KHR_relaxed_block_layout` is enabled (implied from Vulkan 1.1).
    pub relaxed_block_layout: bool,
    pub uniform_buffer_standard_layout: bool,
    pub scalar_block_layout: bool,
    /// The feature `workgroupMemoryExplicitLayoutScalarBlockLayout`.
    pub workgroup_scalar_block_layout: bool,
    pub maintenance4: bool,
    pub maintenance8: bool,
    pub maintenance9: bool,
}

/// The outcome of full validation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Valid,
    /// The validator's message, which may have several lines.
    Invalid(Arc<str>),
    /// Not judged, for this reason, which is worth an info finding.
    Skipped(Arc<str>),
    /// Not judged, and nothing to say: built without `spirv-val`, or the module has a
    /// [`Problem`] or no ray tracing entry point.
    NotRun,
}

/// One entry point under one specialization. It does not keep the module's code alive.
#[derive(Debug)]
pub struct Shader {
    id: u64,
    pub entry_point: EntryPoint,
    /// Where the entry point's function starts.
    pub line: Option<SourceLine>,
    pub declarations: Arc<Declarations>,
    /// Sorted by set and binding. Aliased variables each have an element.
    pub resources: Vec<Resource>,
    pub push_constants: Vec<PushConstants>,
    pub specialization_faults: Vec<SpecializationFault>,
    pub rays: RayInterface,
}

impl Shader {
    /// Unique in the process and never reused. A memo key.
    pub fn id(&self) -> u64 {
        self.id
    }
}
