//! A device: its rules, its objects, and the way from a check to its delivery.

use std::sync::{Arc, OnceLock};

use ash::vk::{self, Handle};
use raylint_core::Findings;
use raylint_core::creation::Checker;
use raylint_core::model::{Dialect, Liveness};
use raylint_report::{Finding, ObjectKind};

use super::{InstanceState, Objects};
use crate::commands::DeviceCommands;
use crate::creation::Creation;
use crate::dispatch;
use crate::tracing::Tracing;

pub struct DeviceState {
    pub handle: vk::Device,
    pub instance: Arc<InstanceState>,
    pub next_get_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    /// Only what is hooked on this device.
    pub next: DeviceCommands,
    pub checker: Checker,
    pub objects: Objects,
    pub creation: Creation,
    pub tracing: Tracing,
    pub beside_wrapping_layer: OnceLock<bool>,
}

impl DeviceState {
    /// Runs the checks and delivers what they found. Returns whether the call must fail.
    #[inline]
    pub fn check(
        &self,
        command: &'static str,
        dialect: Dialect,
        checks: impl FnOnce(&mut Findings),
    ) -> bool {
        let mut findings = Findings::new(command, dialect);
        self.instance.guarded(command, || checks(&mut findings));
        findings.count() > 0
            && self
                .instance
                .guarded(command, || self.deliver(findings.finish()))
                == Some(true)
    }

    /// Returns whether the call must fail. The caller holds no lock.
    #[cold]
    pub fn deliver(&self, mut findings: Vec<Finding>) -> bool {
        for finding in &mut findings {
            finding.object(ObjectKind::Device, self.handle.as_raw());
            for object in finding
                .objects
                .iter_mut()
                .filter(|object| object.name.is_none())
            {
                object.name = self.objects.name(object.kind, object.handle);
            }
        }
        self.instance.deliver(&findings)
    }

    /// Only what is tracked gets a name, so that the name can go with it.
    pub fn set_name(&self, kind: ObjectKind, handle: u64, name: &[u8]) {
        if self.tracing.is_on || !is_of_tracing(kind) {
            self.objects.set_name(kind, handle, name);
        }
    }

    #[inline]
    pub fn liveness(&self, kind: ObjectKind, handle: u64) -> Liveness {
        if self.objects.contains(kind, handle) {
            Liveness::Live
        } else {
            self.look_elsewhere(kind, handle)
        }
    }

    /// Whether a layer is loaded that gives the application handles of its own. A device's layers
    /// never change, so the process's libraries are looked through once.
    pub fn handles_may_be_wrapped(&self) -> bool {
        let layers = [
            "libVkLayer_khronos_validation",
            "libVkLayer_gfxreconstruct",
            "librenderdoc",
        ];
        let is_loaded = |name| raylint_platform::loaded_library(name).is_some();
        *self
            .beside_wrapping_layer
            .get_or_init(|| layers.into_iter().any(is_loaded))
    }

    #[cold]
    fn look_elsewhere(&self, kind: ObjectKind, handle: u64) -> Liveness {
        let owns = |device: &Arc<Self>| match kind {
            ObjectKind::Device => device.handle.as_raw() == handle,
            _ => device.objects.contains(kind, handle),
        };
        match kind {
            // A layer above us may make these, whatever the driver offers. We never see those.
            ObjectKind::ValidationCache
                if self.creation.next.create_validation_cache.is_none()
                    || self.handles_may_be_wrapped() =>
            {
                Liveness::Live
            }
            _ if is_of_tracing(kind) => Liveness::Live,
            _ if dispatch::all_devices().iter().any(owns) => Liveness::OfAnotherDevice,
            _ => Liveness::Dead,
        }
    }
}

/// Creation does not follow these.
fn is_of_tracing(kind: ObjectKind) -> bool {
    matches!(
        kind,
        ObjectKind::Queue
            | ObjectKind::CommandBuffer
            | ObjectKind::Buffer
            | ObjectKind::AccelerationStructure
            | ObjectKind::AccelerationStructureNv
    )
}
