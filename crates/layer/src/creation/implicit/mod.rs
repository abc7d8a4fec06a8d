//! The implicit rules. The walk over each command's parameters is generated from `vk.xml`; this
//! is what it does at each pointer, handle and value.

mod chains;
#[rustfmt::skip]
#[allow(unused, unsafe_op_in_unsafe_fn, clippy::all, reason = "generated")]
mod generated;

use std::ffi::{c_char, c_void};

use ash::vk;
use raylint_core::Findings;
use raylint_core::creation::values;
use raylint_core::model::Liveness;
use raylint_core::registry::values::STRUCTURE_TYPE;
use raylint_core::registry::{ValueSet, vk_ext};
use raylint_report::{ObjectKind, Path, Rule, rule};

use super::lower::Ignored;
use crate::state::DeviceState;
use crate::{dispatch, raw};
use chains::{Chain, Chained};
pub use generated::*;

/// Its unsafe methods share one contract: a plausible pointer leads to what Vulkan says it does.
pub struct Walk<'w> {
    state: &'w DeviceState,
    findings: &'w mut Findings,
    within_limits: bool,
    ignored: Ignored,
}

/// Takes the place of a generated walk, to tell it first what to leave alone.
macro_rules! heeding_ignored {
    ($name:ident, $structure:ident) => {
        #[inline]
        pub unsafe fn $name(walk: &mut Walk, info: &vk_ext::$structure, at: &Path) {
            // SAFETY: by the contract of `Walk`.
            unsafe {
                walk.ignored = Ignored::of(info.p_next);
                generated::$name(walk, info, at);
            }
        }
    };
}

heeding_ignored!(
    ray_tracing_pipeline_create_info_khr,
    RayTracingPipelineCreateInfoKHR
);
heeding_ignored!(
    ray_tracing_pipeline_create_info_nv,
    RayTracingPipelineCreateInfoNV
);

impl Walk<'_> {
    /// Returns whether the call is within our limits, so that its other rules can be checked.
    #[inline]
    pub fn run(
        state: &DeviceState,
        findings: &mut Findings,
        visit: impl FnOnce(&mut Walk),
    ) -> bool {
        let mut walk = Walk {
            state,
            findings,
            within_limits: true,
            ignored: Ignored::default(),
        };
        visit(&mut walk);
        walk.within_limits
    }

    #[cold]
    fn give_up(&mut self, at: &Path, found: String, limit: usize) {
        if std::mem::replace(&mut self.within_limits, false) {
            self.findings
                .raise(rule!("RAYLINT-limit-exceeded"), at)
                .saying("This is past one of raylint's limits, so the pipelines of this call were not checked in full.")
                .found(found)
                .allowed(format_args!("at most {limit}"));
        }
    }

    #[inline]
    fn structure_type(&mut self, rule: &'static Rule, at: &Path, found: i32, expected: i32) {
        if found != expected {
            self.report_structure_type(rule, at, found, expected);
        }
    }

    #[cold]
    fn report_structure_type(&mut self, rule: &'static Rule, at: &Path, found: i32, expected: i32) {
        self.findings
            .raise(rule, at.field("sType"))
            .found(describe_structure_type(found))
            .allowed(STRUCTURE_TYPE.name_of(expected));
    }

    #[inline]
    fn enumerant(&mut self, rule: &'static Rule, at: &Path, set: &ValueSet, number: i32) {
        values::check_enumerant(
            &self.state.checker.device,
            rule,
            at,
            set,
            number,
            self.findings,
        );
    }

    #[inline]
    fn flags(&mut self, rule: &'static Rule, at: &Path, set: &ValueSet, mask: u64) {
        values::check_flags(
            &self.state.checker.device,
            rule,
            at,
            set,
            mask,
            self.findings,
        );
    }

    #[inline]
    fn zero(&mut self, rule: &'static Rule, at: &Path, mask: u32) {
        if mask != 0 {
            let finding = self
                .findings
                .raise(rule, at)
                .found(format_args!("{mask:#x}"))
                .allowed(0);
            values::excuse_if_newer(&self.state.checker.device, finding);
        }
    }

    #[inline]
    fn not_empty(&mut self, rule: &'static Rule, at: &Path, count: usize) {
        if count == 0 {
            self.findings.raise(rule, at).found(0).allowed("at least 1");
        }
    }

    #[inline]
    fn optional_handle(
        &mut self,
        rule: &'static Rule,
        parent: &'static Rule,
        at: &Path,
        kind: ObjectKind,
        handle: u64,
    ) {
        if handle != 0 && !(self.ignored.code && kind == ObjectKind::ShaderModule) {
            self.handle(rule, parent, at, kind, handle);
        }
    }

    #[inline]
    fn handle(
        &mut self,
        rule: &'static Rule,
        parent: &'static Rule,
        at: &Path,
        kind: ObjectKind,
        handle: u64,
    ) {
        if !self.state.objects.contains(kind, handle) {
            self.report_handle(rule, parent, at, kind, handle);
        }
    }

    #[cold]
    fn report_handle(
        &mut self,
        rule: &'static Rule,
        parent: &'static Rule,
        at: &Path,
        kind: ObjectKind,
        handle: u64,
    ) {
        let (rule, found) = match self.state.liveness(kind, handle) {
            _ if handle == 0 => (rule, "VK_NULL_HANDLE".to_owned()),
            Liveness::Live => return,
            // The objects of such a device are not tracked.
            Liveness::Dead if dispatch::has_unchecked_device() => (
                rule,
                format!(
                    "{handle:#x}, which was destroyed or never created, or belongs to a device without ray tracing pipelines"
                ),
            ),
            Liveness::Dead => (
                rule,
                format!("{handle:#x}, which was destroyed or never created"),
            ),
            Liveness::OfAnotherDevice => (
                parent,
                format!("{handle:#x}, which belongs to another device"),
            ),
        };
        let allowed = format!("a live {} of this device", kind.type_name());
        self.findings
            .raise(rule, at)
            .found(found)
            .allowed(allowed)
            .object(kind, handle);
    }

    #[cold]
    fn report_pointer(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        address: usize,
        count: Option<(&str, usize)>,
    ) {
        let pointer = match address {
            0 => "NULL".to_owned(),
            _ => format!("{address:#x}, where no such data can lie"),
        };
        let finding = self.findings.raise(rule, at);
        match count {
            Some((name, count)) => finding.found(format_args!("{pointer}, and {name} is {count}")),
            None => finding.found(pointer),
        }
        .allowed("a valid pointer");
    }

    /// Returns whether there is something to read.
    #[inline]
    fn leads_somewhere<T>(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const T,
        optional: bool,
    ) -> bool {
        let plausible = raw::is_plausible(pointer);
        if !(plausible || optional && pointer.is_null()) {
            self.report_pointer(rule, at, pointer.addr(), None);
        }
        plausible
    }

    #[inline]
    unsafe fn pointer<'a, T>(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const T,
        optional: bool,
    ) -> Option<&'a T> {
        // SAFETY: by the type's contract.
        self.leads_somewhere(rule, at, pointer, optional)
            .then(|| unsafe { &*pointer })
    }

    #[inline]
    unsafe fn string(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const c_char,
        optional: bool,
    ) {
        if self.leads_somewhere(rule, at, pointer, optional)
            // SAFETY: by the type's contract.
            && let Some(text) = unsafe { raw::string(pointer) }.filter(|text| !raw::is_utf8(text))
        {
            self.findings
                .raise(rule, at)
                .found(format_args!(
                    "\"{}\"",
                    text[..text.len().min(80)].escape_ascii()
                ))
                .allowed("UTF-8");
        }
    }

    #[inline]
    unsafe fn allocator(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const vk::AllocationCallbacks,
    ) {
        // SAFETY: by the type's contract.
        let Some(callbacks) = (unsafe { self.pointer(rule, at, pointer, true) }) else {
            return;
        };
        let (allocates, frees) = (
            callbacks.pfn_internal_allocation.is_some(),
            callbacks.pfn_internal_free.is_some(),
        );
        let members = [
            ("pfnAllocation", callbacks.pfn_allocation.is_none()),
            ("pfnReallocation", callbacks.pfn_reallocation.is_none()),
            ("pfnFree", callbacks.pfn_free.is_none()),
            ("pfnInternalAllocation", frees && !allocates),
            ("pfnInternalFree", allocates && !frees),
        ];
        if let Some((member, _)) = members.into_iter().find(|(_, is_missing)| *is_missing) {
            self.findings
                .raise(rule, at.field(member))
                .found("NULL")
                .allowed("a function");
        }
    }

    /// An optional structure whose own rules are out of scope.
    unsafe fn foreign_structure(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const c_void,
        s_type: i32,
    ) {
        let header = pointer.cast::<vk::BaseInStructure>();
        // SAFETY: by the type's contract.
        if let Some(header) = unsafe { self.pointer(rule, at, header, true) } {
            self.structure_type(rule, at, header.s_type.as_raw(), s_type);
        }
    }

    #[inline]
    unsafe fn array<'a, T>(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const T,
        count_name: &str,
        count: usize,
    ) -> &'a [T] {
        // SAFETY: by the type's contract.
        let elements = u32::try_from(count)
            .ok()
            .and_then(|count| unsafe { raw::slice(pointer, count) });
        elements.unwrap_or_else(|| {
            if raw::is_plausible(pointer) {
                self.give_up(at, format!("{count_name} is {count}"), raw::MAX_ELEMENTS);
            } else {
                self.report_pointer(rule, at, pointer.addr(), Some((count_name, count)));
            }
            &[]
        })
    }

    /// Data that the walk does not read, so its alignment is not judged.
    #[inline]
    fn buffer<T>(
        &mut self,
        rule: &'static Rule,
        at: &Path,
        pointer: *const T,
        count_name: &str,
        count: usize,
    ) {
        if count > 0 && !raw::is_plausible(pointer.cast::<u8>()) {
            self.report_pointer(rule, at, pointer.addr(), Some((count_name, count)));
        }
    }
}

/// 0 has a name, but hardly anybody who passes it means that structure.
fn describe_structure_type(s_type: i32) -> String {
    let name = STRUCTURE_TYPE.name_of(s_type);
    match s_type {
        0 => format!("0 ({name}), so it was probably never set"),
        _ => name,
    }
}
