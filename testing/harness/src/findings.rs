//! What reaches the application's messenger.

use crate::loader::Khronos;
use ash::vk;
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Info,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub kind: vk::ObjectType,
    pub handle: u64,
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub id: String,
    pub number: i32,
    pub level: Level,
    pub kind: vk::DebugUtilsMessageTypeFlagsEXT,
    pub text: String,
    pub objects: Vec<Object>,
}

impl Finding {
    #[track_caller]
    pub fn assert_mentions(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.text.contains(part), "no {part:?} in:\n{}", self.text);
        }
    }
}

type Reaction = Arc<dyn Fn(&Finding) -> bool + Send + Sync>;

#[derive(Default)]
pub struct Findings {
    seen: Mutex<Vec<Finding>>,
    reaction: Mutex<Option<Reaction>>,
    /// An error or a warning has come, whether it was taken since or not.
    pub(crate) has_objected: AtomicBool,
}

impl Findings {
    /// Everything since the last `take`, info included.
    pub fn all(&self) -> Vec<Finding> {
        self.seen.lock().unwrap().clone()
    }

    /// Removes all findings, and returns the errors and warnings among them.
    pub fn take(&self) -> Vec<Finding> {
        let mut seen = self.seen.lock().unwrap();
        seen.drain(..)
            .filter(|found| found.level > Level::Info)
            .collect()
    }

    /// `take`, asserting that exactly these ids came, in any order. `VUID-` may be left out.
    #[track_caller]
    pub fn expect(&self, ids: &[&str]) -> Vec<Finding> {
        let taken = self.take();
        assert_ids(&taken, ids.iter().map(|id| full_id(id)).collect());
        taken
    }

    /// Runs inside the callback, with no lock held. `true` becomes `VK_TRUE`.
    pub fn react(&self, reaction: impl Fn(&Finding) -> bool + Send + Sync + 'static) {
        *self.reaction.lock().unwrap() = Some(Arc::new(reaction));
    }

    /// Keeps invalid calls from the driver, as a real one needs.
    pub fn stop_errors(&self) {
        self.react(|finding| finding.level == Level::Error);
    }

    pub(crate) fn add(&self, finding: Finding) -> bool {
        (self.has_objected).fetch_or(finding.level > Level::Info, Ordering::Relaxed);
        self.seen.lock().unwrap().push(finding.clone());
        let reaction = self.reaction.lock().unwrap().clone();
        reaction.is_some_and(|react| react(&finding))
    }

    /// Good for as long as `self` is.
    pub fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::from_raw(0x1111))
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::from_raw(0x7))
            .pfn_user_callback(Some(receive))
            .user_data(std::ptr::from_ref(self).cast_mut().cast())
    }
}

pub(crate) fn full_id(id: &str) -> String {
    match id.starts_with("VUID-") || id.starts_with("RAYLINT-") {
        true => id.into(),
        false => format!("VUID-{id}"),
    }
}

#[track_caller]
pub(crate) fn assert_ids(findings: &[Finding], mut expected: Vec<String>) {
    let mut found: Vec<_> = findings.iter().map(|finding| finding.id.clone()).collect();
    found.sort();
    expected.sort();
    let texts: Vec<_> = findings
        .iter()
        .map(|finding| finding.text.as_str())
        .collect();
    let texts = texts.join("\n");
    assert!(
        found == expected,
        "expected {expected:?}, found {found:?}\n{texts}"
    );
}

unsafe fn text(pointer: *const c_char) -> Option<String> {
    (!pointer.is_null()).then(|| {
        // SAFETY: the pointer is not null, so it is a C string.
        unsafe { CStr::from_ptr(pointer) }
            .to_string_lossy()
            .into_owned()
    })
}

unsafe extern "system" fn receive(
    severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    kind: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    findings: *mut c_void,
) -> vk::Bool32 {
    let level = match severity {
        vk::DebugUtilsMessageSeverityFlagsEXT::ERROR => Level::Error,
        vk::DebugUtilsMessageSeverityFlagsEXT::WARNING => Level::Warning,
        _ => Level::Info,
    };
    // SAFETY: the data is valid for the call, and the user data comes from `messenger_info`.
    let (finding, findings) = unsafe {
        let data = &*data;
        let objects = (0..data.object_count as usize).map(|index| &*data.p_objects.add(index));
        let objects = objects.map(|object| Object {
            kind: object.object_type,
            handle: object.object_handle,
            name: text(object.p_object_name),
        });
        let finding = Finding {
            id: text(data.p_message_id_name).unwrap_or_default(),
            number: data.message_id_number,
            level,
            kind,
            text: text(data.p_message).unwrap_or_default(),
            objects: objects.collect(),
        };
        (finding, &*findings.cast::<Findings>())
    };
    let is_finding = finding.id.starts_with("VUID-") || finding.id.starts_with("RAYLINT-");
    let stop = match Khronos::from_environment() {
        _ if !is_finding => false,
        Khronos::Absent => findings.add(finding),
        Khronos::Instead if is_about_set_up(&finding.id) => false,
        // The Khronos layer often crashes if it goes on after an error.
        Khronos::Instead => findings.add(finding) || level == Level::Error,
        // Only our messages have the id in bare brackets.
        _ => finding.text.contains(&format!("[{}]", finding.id)) && findings.add(finding),
    };
    stop.into()
}

/// Tests enable only what they need, and leave their objects to the device's destruction.
fn is_about_set_up(id: &str) -> bool {
    let subjects = [
        "vkCreateDevice",
        "VkDeviceCreateInfo",
        "vkDestroyDevice",
        "Instance",
    ];
    subjects.iter().any(|subject| id.contains(subject))
}
