//! What the physical device says about itself.

use crate::{Limits, registry};
use ash::vk;

#[derive(Clone)]
pub struct Config {
    pub api_version: u32,
    /// By default every device extension of the registry.
    pub extensions: Vec<&'static str>,
    /// Member names of the features that read as `VK_FALSE`; all others are supported.
    pub unsupported_features: Vec<&'static str>,
    pub queue_families: Vec<vk::QueueFlags>,
    pub limits: Limits,
    /// Equal groups get equal handles, in any KHR pipeline or library. For that the driver reads
    /// the create infos, which must be valid.
    pub shares_group_handles: bool,
}

impl Default for Config {
    fn default() -> Self {
        use vk::QueueFlags as Queue;
        let conformant = |name: &&str| *name != "VK_KHR_portability_subset";
        Self {
            api_version: vk::make_api_version(0, 1, 4, 0),
            extensions: registry::device_extensions().filter(conformant).collect(),
            unsupported_features: Vec::new(),
            queue_families: vec![Queue::GRAPHICS | Queue::COMPUTE | Queue::TRANSFER],
            limits: Limits::default(),
            shares_group_handles: false,
        }
    }
}
