//! Instances and devices.

use crate::loader::{KHRONOS_LAYER, Khronos, with_environment};
use crate::{Chain, Control, Dialect, Findings, LAYER, Setup, entry, features};
use ash::{ext, khr, nv, vk};
use std::ffi::{CStr, CString, c_char};
use std::sync::Arc;

pub struct Instance {
    pub raw: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub findings: Arc<Findings>,
    pub control: Arc<Control>,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
}

/// A device. Objects that a test leaves behind go with it.
pub struct Gpu {
    pub instance: Arc<Instance>,
    pub dialect: Dialect,
    pub device: ash::Device,
    pub khr: khr::ray_tracing_pipeline::Device,
    pub nv: nv::ray_tracing::Device,
    pub deferred: khr::deferred_host_operations::Device,
}

fn c_strings<'a>(names: impl IntoIterator<Item = &'a str>) -> (Vec<CString>, Vec<*const c_char>) {
    let owned: Vec<_> = names
        .into_iter()
        .map(|name| CString::new(name).unwrap())
        .collect();
    let pointers = owned.iter().map(|name| name.as_ptr()).collect();
    (owned, pointers)
}

impl Instance {
    pub fn new(setup: &Setup, findings: Arc<Findings>) -> Arc<Self> {
        let control = Control::new(setup.config.clone());
        let engine = control.engine_name();
        let application = vk::ApplicationInfo::default()
            .api_version(setup.api_version)
            .engine_name(&engine);

        let (_layer, layer) = c_strings([match Khronos::from_environment() {
            Khronos::Instead => KHRONOS_LAYER,
            _ => LAYER,
        }]);
        let (_keys, keys) = c_strings(setup.settings.iter().map(|(key, _)| key.as_str()));
        let (_values, values) = c_strings(setup.settings.iter().map(|(_, value)| value.as_str()));
        let settings = keys
            .iter()
            .zip(&values)
            .map(|(key, value)| vk::LayerSettingEXT {
                p_layer_name: layer[0],
                p_setting_name: *key,
                ty: vk::LayerSettingTypeEXT::STRING,
                value_count: 1,
                p_values: std::ptr::from_ref(value).cast(),
                ..Default::default()
            });
        let settings: Vec<_> = settings.collect();
        let mut settings_info = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let mut messenger_info = findings.messenger_info();

        let (_layers, layers) = c_strings(setup.layers.iter().copied());
        let (_extensions, extensions) = c_strings(setup.instance_extensions.iter().copied());
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if !settings.is_empty() {
            info = info.push_next(&mut settings_info);
        }
        if setup.messenger {
            info = info.push_next(&mut messenger_info);
        }

        // SAFETY: the infos are valid, and the findings outlive the instance.
        unsafe {
            let create = || entry().create_instance(&info, None);
            let raw = with_environment(setup.driver, setup.layers.contains(&LAYER), create)
                .unwrap_or_else(|error| {
                    panic!("vkCreateInstance with {:?}: {error:?}", setup.layers)
                });
            let messenger = setup.messenger.then(|| {
                ext::debug_utils::Instance::new(entry(), &raw)
                    .create_debug_utils_messenger(&findings.messenger_info(), None)
                    .unwrap()
            });
            let physical_device = raw.enumerate_physical_devices().unwrap()[0];
            Arc::new(Self {
                raw,
                physical_device,
                findings,
                control,
                messenger,
            })
        }
    }

    /// Another device, with the extensions, features and dialect of `setup`.
    pub fn device(self: &Arc<Self>, setup: &Setup) -> Gpu {
        let version = setup.api_version.min(self.control.config.api_version);
        let (mut chain, mut extensions) = features::enable(&setup.features, version);
        extensions.extend(&setup.extensions);
        extensions.retain(|name| !setup.withheld_extensions.contains(name));
        extensions.sort_unstable();
        extensions.dedup();
        let (_names, names) = c_strings(extensions.iter().copied());
        let info = vk::DeviceCreateInfo::default().enabled_extension_names(&names);
        // SAFETY: the names outlive the call, and the chain holds feature structs.
        unsafe { self.device_from(setup.dialect, info, &mut chain) }
    }

    /// A device from a create info of the test's own, to which this adds a queue and the chain.
    ///
    /// # Safety
    /// The result must be valid for `vkCreateDevice`.
    pub unsafe fn device_from(
        self: &Arc<Self>,
        dialect: Dialect,
        info: vk::DeviceCreateInfo,
        chain: &mut Chain,
    ) -> Gpu {
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut info = info.queue_create_infos(&queues);
        info.p_next = chain.link();
        // SAFETY: the caller vouches for the info.
        let created = unsafe { self.raw.create_device(self.physical_device, &info, None) };
        let device = created.expect("vkCreateDevice");
        Gpu {
            instance: self.clone(),
            dialect,
            khr: khr::ray_tracing_pipeline::Device::new(&self.raw, &device),
            nv: nv::ray_tracing::Device::new(&self.raw, &device),
            deferred: khr::deferred_host_operations::Device::new(&self.raw, &device),
            device,
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: each device holds on to its instance, so none is left.
        unsafe {
            if let Some(messenger) = self.messenger {
                ext::debug_utils::Instance::new(entry(), &self.raw)
                    .destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

impl Gpu {
    pub fn findings(&self) -> &Findings {
        &self.instance.findings
    }

    /// Steers the test driver.
    pub fn driver(&self) -> &Control {
        &self.instance.control
    }

    pub fn handle(&self) -> vk::Device {
        self.device.handle()
    }

    /// What `vkGetDeviceProcAddr` gives.
    pub fn command(&self, name: &CStr) -> vk::PFN_vkVoidFunction {
        // SAFETY: the device is alive.
        unsafe {
            self.instance
                .raw
                .get_device_proc_addr(self.handle(), name.as_ptr())
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: nothing else holds the device.
        unsafe { self.device.destroy_device(None) }
    }
}
