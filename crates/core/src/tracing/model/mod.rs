//! Plain, safe data: what the rules know of a trace, its table and its scenes.

mod arguments;
mod handles;
mod scene;

use std::sync::Arc;

pub use arguments::*;
pub use handles::*;
pub use scene::*;

use crate::model::Pipeline;

/// A trace as the device will meet it.
#[derive(Clone, Copy)]
pub struct Launch<'a> {
    /// With those that an indirect command reads, as far as they are known.
    pub arguments: &'a Arguments,
    pub pipeline_handle: u64,
    pub pipeline: &'a Pipeline,
    pub handles: &'a GroupHandles,
    /// The last `vkCmdSetRayTracingPipelineStackSizeKHR`.
    pub stack_size: Option<u32>,
    pub surroundings: &'a dyn Surroundings,
}

/// What the rules ask of the device as they need it.
pub trait Surroundings {
    /// Fills `bytes` from this offset in a region, if all of them are known.
    fn read(&self, region: RegionKind, offset: u64, bytes: &mut [u8]) -> bool;
    /// Every top-level structure that the trace could be using; none if one of them is unknown.
    fn scenes(&self) -> Vec<Arc<Scene>>;
    /// Which pipeline gave out a handle that the bound one does not have.
    fn owner_of(&self, handle: &[u8]) -> Option<HandleOwner>;
    /// The buffer at an address that a shader record holds.
    fn buffer_at(&self, address: u64) -> Backing;
}
