//! An instance's settings and debug callbacks.

mod api_settings;
mod callbacks;

use ash::vk::{self, Handle};
use parking_lot::Mutex;
use raylint_core::profile::Profile;
use raylint_report::{Delivery, Finding};
use raylint_settings::{Loaded, Settings, Sources};

use callbacks::{Callback, Snapshot};

/// Takes the findings of one instance to where its settings and callbacks want them.
pub struct Reporter {
    delivery: Delivery,
    profiles: Vec<Profile>,
    callbacks: Mutex<Vec<Callback>>,
}

impl Reporter {
    /// Loads the settings and delivers their problems. Callbacks chained to `info` get only those.
    ///
    /// # Safety
    /// `info` is what the application passed to `vkCreateInstance`.
    pub unsafe fn new(info: &vk::InstanceCreateInfo) -> Self {
        let mut sources = Sources::of_process();
        let mut chained = Vec::new();
        // SAFETY: each link of the application's chain is the structure that its sType names.
        unsafe {
            for link in crate::chain::iter(info.p_next) {
                match (*link).s_type {
                    vk::StructureType::LAYER_SETTINGS_CREATE_INFO_EXT => sources
                        .application
                        .extend(api_settings::read(&*link.cast())),
                    vk::StructureType::DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT => {
                        chained.push(Callback::messenger(0, &*link.cast()))
                    }
                    vk::StructureType::DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT => {
                        chained.push(Callback::report(0, &*link.cast()))
                    }
                    _ => {}
                }
            }
        }
        let mut loaded = Loaded::new(&sources);
        let profiles = Profile::load_all(&loaded.settings.profiles, &mut loaded.problems);
        Self {
            delivery: Delivery::new(loaded, &Snapshot(chained)),
            profiles,
            callbacks: Mutex::default(),
        }
    }

    pub fn settings(&self) -> &Settings {
        self.delivery.settings()
    }

    pub fn profiles(&self) -> &[Profile] {
        &self.profiles
    }

    /// # Safety
    /// The callback in `info` stays callable until the messenger is removed.
    pub unsafe fn add_messenger(
        &self,
        handle: vk::DebugUtilsMessengerEXT,
        info: &vk::DebugUtilsMessengerCreateInfoEXT,
    ) {
        // SAFETY: by this function's contract.
        let callback = unsafe { Callback::messenger(handle.as_raw(), info) };
        self.callbacks.lock().push(callback);
    }

    pub fn remove_messenger(&self, handle: vk::DebugUtilsMessengerEXT) {
        self.remove(|callback| callback.is_messenger(handle));
    }

    /// # Safety
    /// The callback in `info` stays callable until it is removed.
    pub unsafe fn add_report_callback(
        &self,
        handle: vk::DebugReportCallbackEXT,
        info: &vk::DebugReportCallbackCreateInfoEXT,
    ) {
        // SAFETY: by this function's contract.
        let callback = unsafe { Callback::report(handle.as_raw(), info) };
        self.callbacks.lock().push(callback);
    }

    pub fn remove_report_callback(&self, handle: vk::DebugReportCallbackEXT) {
        self.remove(|callback| callback.is_report(handle));
    }

    /// Only one goes, because two live callbacks may have the same handle.
    fn remove(&self, is_it: impl Fn(&Callback) -> bool) {
        let mut callbacks = self.callbacks.lock();
        if let Some(index) = callbacks.iter().position(is_it) {
            callbacks.remove(index);
        }
    }

    /// Returns whether the call must fail. Everything is written out by then.
    pub fn deliver(&self, findings: &[Finding]) -> bool {
        if findings.is_empty() {
            return false;
        }
        let callbacks = Snapshot(self.callbacks.lock().clone());
        self.delivery.deliver(findings, &callbacks)
    }

    /// Writes text that the user asked for to the log, whatever the callbacks.
    pub fn print(&self, text: &str) {
        self.delivery.print(text);
    }

    /// Tells `raylint run` that pipelines were checked.
    #[inline]
    pub fn count_pipelines(&self, count: usize) {
        self.delivery.count_pipelines(count);
    }
}
