//! The half that watches pipelines being created, and the objects that they are made from.

mod activity;
mod commands;
mod hooks;
mod implicit;
mod lower;
mod options;
mod pending;

use std::ffi::CStr;

use ash::vk;
use raylint_core::model::Device;
use raylint_core::registry::Feature;

pub use activity::Cache;
pub use options::{options, unchecked};

/// What this half keeps for a device.
pub struct Creation {
    /// Only what is hooked on this device.
    pub next: commands::Commands,
    activity: activity::Activity,
    pending: pending::Pendings,
}

impl Creation {
    /// Without a device that creates ray tracing pipelines, nothing is hooked.
    ///
    /// # Safety
    /// `look_up` gives the next layer's command of that name, or nothing.
    pub unsafe fn new(
        device: Option<&Device>,
        look_up: impl Fn(&CStr) -> vk::PFN_vkVoidFunction,
    ) -> Self {
        let is_hooked = |name: &CStr| match name.to_bytes() {
            b"vkCreateSampler" | b"vkDestroySampler" => {
                device.is_some_and(|it| it.has(Feature::descriptorHeap))
            }
            _ => device.is_some(),
        };
        Self {
            // SAFETY: by this function's contract.
            next: unsafe {
                commands::Commands::load(|name| is_hooked(name).then(|| look_up(name))?)
            },
            activity: Default::default(),
            pending: Default::default(),
        }
    }

    pub fn hook(&self, name: &CStr) -> vk::PFN_vkVoidFunction {
        self.next.hook(&hooks::HOOKS, name)
    }
}
