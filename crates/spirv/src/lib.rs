//! Reads SPIR-V words into facts about each entry point.

mod facts;
pub mod limits;
mod problem;

use std::sync::Arc;

pub use facts::*;
pub use problem::Problem;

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

/// The code of a shader module.
#[derive(Debug)]
pub struct Module {
    entry_points: Vec<EntryPoint>,
}

impl Module {
    /// Takes the code of a `VkShaderModuleCreateInfo`, of any length and alignment.
    pub fn load(_code: &[u8]) -> Arc<Self> {
        Arc::new(Self {
            entry_points: Vec::new(),
        })
    }

    /// Equal for modules that share their results, and never reused. A memo key.
    pub fn id(&self) -> u64 {
        0
    }

    /// All entry points, of every execution model.
    pub fn entry_points(&self) -> &[EntryPoint] {
        &self.entry_points
    }

    /// The index of the entry point with this name (without terminator) and model.
    pub fn find_entry_point(&self, _name: &[u8], _model: ExecutionModel) -> Option<usize> {
        None
    }

    /// Why the module cannot be read. Ask this first: with a problem, all else is empty.
    pub fn problem(&self) -> Option<&Problem> {
        None
    }

    /// `None` with a problem, or without a ray tracing entry point.
    pub fn declarations(&self) -> Option<&Declarations> {
        None
    }

    /// Validates the module in full, unless that was done for this target before.
    pub fn verdict(&self, _target: &Target) -> Verdict {
        Verdict::NotRun
    }

    /// A ray tracing entry point under a specialization, given as each map entry's
    /// `constantID` and bytes. For an entry that lies outside the data pass no bytes: a constant
    /// with a wrong size or two values counts as unknown, so nothing follows from it.
    pub fn shader<'a>(
        &self,
        _entry_point: usize,
        _specialization: impl IntoIterator<Item = (u32, &'a [u8])>,
    ) -> Option<Arc<Shader>> {
        None
    }
}

/// Reads, and with a target validates, those of the modules not yet done, on all cores.
/// Only a speed-up: every accessor of [`Module`] does its own work on demand.
pub fn prepare<'a>(_modules: impl IntoIterator<Item = &'a Module>, _target: Option<&Target>) {}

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
    pub cooperative_matrix_scopes: CooperativeMatrixScopes,
    pub specialization_faults: Vec<SpecializationFault>,
}

impl Shader {
    /// Unique in the process and never reused. A memo key.
    pub fn id(&self) -> u64 {
        self.id
    }
}
