//! An instance, and the guard that keeps our panics from its application.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;

use ash::vk;
use raylint_core::registry::{Extension, Version};
use raylint_report::{Finding, rule};

use crate::commands::InstanceCommands;
use crate::loader::{GetPhysicalDeviceProcAddr, NextLayer};
use crate::reporting::Reporter;
use crate::tracing::LabelCommands;

pub struct InstanceState {
    pub handle: vk::Instance,
    pub next_layer: NextLayer<Option<GetPhysicalDeviceProcAddr>>,
    pub next: InstanceCommands,
    pub labels: LabelCommands,
    /// The loader asks the instance for the label commands right after it has created a device.
    pub last_device_is_traced: AtomicBool,
    /// The one that the application asked for.
    pub version: Version,
    pub extensions: Vec<Extension>,
    /// `None` if setting it up failed: then nothing is checked.
    pub reporter: Option<Reporter>,
}

/// Gives the panic's message as the error.
#[inline]
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let literal = panic.downcast_ref::<&str>().map(|text| (*text).to_owned());
        literal
            .or_else(|| panic.downcast_ref::<String>().cloned())
            .unwrap_or_default()
    })
}

impl InstanceState {
    /// Returns whether the call must fail. The caller holds no lock.
    pub fn deliver(&self, findings: &[Finding]) -> bool {
        let deliver = || {
            self.reporter
                .as_ref()
                .is_some_and(|reporter| reporter.deliver(findings))
        };
        catch_panic(deliver).unwrap_or(false)
    }

    /// A panic becomes a finding, which never fails the call.
    #[inline]
    pub fn guarded<T>(&self, command: &'static str, work: impl FnOnce() -> T) -> Option<T> {
        let report = |cause| {
            let mut finding = Finding::new(rule!("RAYLINT-internal-error"), command, "");
            finding
                .note("cause", cause)
                .note("version", env!("CARGO_PKG_VERSION"));
            self.deliver(&[finding]);
        };
        catch_panic(work).map_err(report).ok()
    }
}
