//! The application's `VK_EXT_debug_utils` messengers and `VK_EXT_debug_report` callbacks.

use std::ffi::{CString, c_void};

use ash::vk::{self, Handle};
use raylint_report::{Callbacks, Finding, ObjectKind, Severity};

/// One callback. Whoever makes it vouches that the function may be called with the user data.
#[derive(Clone, Copy)]
pub(super) struct Callback {
    handle: u64,
    function: Function,
    /// The address of `pUserData`, which is only ever handed back.
    user_data: usize,
}

#[derive(Clone, Copy)]
enum Function {
    Messenger(
        vk::PFN_vkDebugUtilsMessengerCallbackEXT,
        vk::DebugUtilsMessageSeverityFlagsEXT,
    ),
    Report(vk::PFN_vkDebugReportCallbackEXT, vk::DebugReportFlagsEXT),
}

impl Callback {
    /// # Safety
    /// The function in `info` must stay callable for as long as the result is used.
    pub(super) unsafe fn messenger(
        handle: u64,
        info: &vk::DebugUtilsMessengerCreateInfoEXT,
    ) -> Self {
        let listens = info
            .message_type
            .contains(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION);
        let severities = if listens {
            info.message_severity
        } else {
            Default::default()
        };
        let function = Function::Messenger(info.pfn_user_callback, severities);
        Self {
            handle,
            function,
            user_data: info.p_user_data.expose_provenance(),
        }
    }

    /// # Safety
    /// As for [`Self::messenger`].
    pub(super) unsafe fn report(handle: u64, info: &vk::DebugReportCallbackCreateInfoEXT) -> Self {
        let function = Function::Report(info.pfn_callback, info.flags);
        Self {
            handle,
            function,
            user_data: info.p_user_data.expose_provenance(),
        }
    }

    pub(super) fn is_messenger(&self, handle: vk::DebugUtilsMessengerEXT) -> bool {
        matches!(self.function, Function::Messenger(..)) && self.handle == handle.as_raw()
    }

    pub(super) fn is_report(&self, handle: vk::DebugReportCallbackEXT) -> bool {
        matches!(self.function, Function::Report(..)) && self.handle == handle.as_raw()
    }

    fn wants(&self, severity: Severity) -> bool {
        let (messenger_bit, report_bit) = bits(severity);
        match self.function {
            Function::Messenger(function, wanted) => {
                function.is_some() && wanted.contains(messenger_bit)
            }
            Function::Report(function, wanted) => function.is_some() && wanted.contains(report_bit),
        }
    }
}

/// A copy of an instance's callbacks, which can be called with no lock held.
pub(super) struct Snapshot(pub Vec<Callback>);

impl Callbacks for Snapshot {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn want(&self, severity: Severity) -> bool {
        self.0.iter().any(|callback| callback.wants(severity))
    }

    fn call(&self, finding: &Finding, text: &str) -> bool {
        let (id, text) = (c_string(finding.rule.id), c_string(text));
        let names: Vec<_> = finding
            .objects
            .iter()
            .map(|object| object.name.as_deref().map(c_string))
            .collect();
        let objects = finding.objects.iter().zip(&names).map(|(object, name)| {
            vk::DebugUtilsObjectNameInfoEXT {
                object_type: vk::ObjectType::from_raw(object.kind as i32),
                object_handle: object.handle,
                p_object_name: name.as_ref().map_or(std::ptr::null(), |name| name.as_ptr()),
                ..Default::default()
            }
        });
        let objects: Vec<_> = objects.collect();
        let number = finding.rule.number();
        let data = vk::DebugUtilsMessengerCallbackDataEXT::default()
            .message_id_name(&id)
            .message_id_number(number)
            .message(&text)
            .objects(&objects);
        let first = finding.objects.first();
        let first_type = first.map_or(Default::default(), |object| report_type(object.kind));
        let first_handle = first.map_or(0, |object| object.handle);
        let (messenger_bit, report_bit) = bits(finding.severity);

        let mut refused = false;
        for callback in self
            .0
            .iter()
            .filter(|callback| callback.wants(finding.severity))
        {
            let user_data: *mut c_void = std::ptr::with_exposed_provenance_mut(callback.user_data);
            // SAFETY: whoever made the callback vouched for it, and the arguments outlive the call.
            let verdict = unsafe {
                match callback.function {
                    Function::Messenger(function, _) => function.map(|function| {
                        function(
                            messenger_bit,
                            vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION,
                            &data,
                            user_data,
                        )
                    }),
                    Function::Report(function, _) => function.map(|function| {
                        function(
                            report_bit,
                            first_type,
                            first_handle,
                            0,
                            number,
                            c"raylint".as_ptr(),
                            text.as_ptr(),
                            user_data,
                        )
                    }),
                }
            };
            refused |= verdict.is_some_and(|verdict| verdict != vk::FALSE);
        }
        refused
    }
}

fn bits(
    severity: Severity,
) -> (
    vk::DebugUtilsMessageSeverityFlagsEXT,
    vk::DebugReportFlagsEXT,
) {
    use vk::{DebugReportFlagsEXT as Report, DebugUtilsMessageSeverityFlagsEXT as Messenger};
    match severity {
        Severity::Error => (Messenger::ERROR, Report::ERROR),
        Severity::Warning => (Messenger::WARNING, Report::WARNING),
        Severity::Info => (Messenger::INFO, Report::INFORMATION),
    }
}

/// The two enumerations agree on the objects of Vulkan 1.0, and the older lacks most later ones.
fn report_type(kind: ObjectKind) -> vk::DebugReportObjectTypeEXT {
    match kind {
        ObjectKind::ValidationCache => vk::DebugReportObjectTypeEXT::VALIDATION_CACHE_EXT,
        _ if kind as i32 <= vk::ObjectType::COMMAND_POOL.as_raw() => {
            vk::DebugReportObjectTypeEXT::from_raw(kind as i32)
        }
        _ => vk::DebugReportObjectTypeEXT::UNKNOWN,
    }
}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}
