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
mod non_uniform;
mod parallel;
mod problem;
mod program;
mod rays;
mod read;
mod specialize;
mod term;
mod usage;
mod validate;
mod verdict;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use data::{DataType, Fingerprint, Likeness, MemberOrder, Scalar, ScalarKind, ScalarPlace};
pub use facts::*;
pub use module::Module;
pub use non_uniform::{NonUniformIndex, Varying};
pub use parallel::prepare;
pub use problem::Problem;
pub use rays::*;
pub use usage::*;
pub use verdict::*;

fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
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
    pub non_uniform_indices: Vec<NonUniformIndex>,
    pub rays: RayInterface,
    pub queries: Vec<RayQuery>,
    /// Those of its call tree, then those of the module as a whole.
    pub usages: Vec<Usage>,
}

impl Shader {
    /// Unique in the process and never reused. A memo key.
    pub fn id(&self) -> u64 {
        self.id
    }
}
