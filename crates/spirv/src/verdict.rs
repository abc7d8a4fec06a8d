//! What full validation is asked, and what it answers.

use std::sync::Arc;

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
