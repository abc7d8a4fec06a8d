//! What full validation is asked, and what it answers.

use std::sync::Arc;

use crate::program::text_weight;
use crate::{EntryPoint, SourceLine};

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
    /// Passes are looked up in the user's cache folder, and noted there.
    pub remembers: bool,
}

/// The outcome of full validation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Valid,
    Invalid(Arc<Rejection>),
    /// Not judged, for this reason, which is worth an info finding.
    Skipped(Arc<str>),
    /// Not judged, and nothing to say: built without `spirv-val`, or the module has a
    /// [`Problem`] or no ray tracing entry point.
    NotRun,
}

impl Verdict {
    /// About how many bytes it keeps allocated.
    pub(crate) fn weight(&self) -> usize {
        match self {
            Self::Valid | Self::NotRun => 0,
            Self::Invalid(rejection) => 2048 + text_weight(&rejection.message),
            Self::Skipped(reason) => text_weight(reason),
        }
    }
}

/// The first fault that a validator found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rejection {
    /// The rule, if the validator names one that the specification still has.
    pub vuid: Option<String>,
    /// In the validator's words, on one or more lines.
    pub message: String,
    /// The release and path of the installed spirv-val, if that had the last word.
    pub installed: Option<String>,
    /// One whose call tree holds the function.
    pub entry_point: Option<EntryPoint>,
    pub function: Option<String>,
    /// The names of the variables at fault.
    pub variables: Vec<String>,
    pub line: Option<SourceLine>,
}
