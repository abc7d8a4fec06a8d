//! Asks the Vulkan loader, in a process of its own: a broken driver or layer may crash it.

use std::ffi::{CStr, CString, FromBytesUntilNulError};
use std::fs;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use ash::vk;
use raylint_platform::{Ending, LIBRARY_NAME, LOADER_NAME, loaded_library};
use raylint_settings::{LAYER_NAME, VARIABLE_PREFIX};
use serde::{Deserialize, Serialize};

use crate::layer_files::manifests;
use crate::run::Session;

/// Tells the child to ask for the layer by name, if the loader lists it.
pub const ASK_FOR_LAYER: &str = "--probe-layer";

#[derive(Default, Serialize, Deserialize)]
pub struct Probe {
    /// Its version and file.
    pub loader: Option<String>,
    pub lists_layer: bool,
    /// The file that the layer was loaded from.
    pub layer: Option<String>,
    pub devices: Vec<Device>,
    /// Why the probe got no further, and what the loader said.
    pub failure: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Device {
    pub name: String,
    pub driver: String,
    pub version: String,
    /// The extension and the deepest recursion.
    pub ray_tracing: Option<(String, u32)>,
}

impl Probe {
    pub fn take(session: &Session, prepare: impl FnOnce(&mut Command)) -> Result<Self> {
        let answer = session.file("probe.json");
        fs::write(&answer, "")?;
        let mut command = raylint_platform::own_command();
        command.args(["doctor", "--probe"]).arg(&answer);
        command.env("VK_LOADER_DEBUG", "error");
        // The layer would empty the files that the user's settings name.
        for key in ["LOG_FILENAME", "REPORT_FILE"] {
            command.env(format!("{VARIABLE_PREFIX}{key}"), "stdout");
        }
        prepare(&mut command);
        let output = command.output().context("cannot start raylint again")?;
        let mut probe: Self = serde_json::from_slice(&fs::read(&answer)?).unwrap_or_default();
        let ending = Ending::from(output.status);
        if ending.status != 0 {
            let how = ending.cause.unwrap_or(format!("status {}", ending.status));
            probe
                .failure
                .push(format!("a driver or layer ended the process with {how}"));
        }
        if !probe.failure.is_empty() {
            let said = String::from_utf8_lossy(&output.stderr);
            probe
                .failure
                .extend(said.lines().take(10).map(String::from));
        }
        Ok(probe)
    }

    /// The child's side. The answer is saved after each step.
    pub fn answer(file: &Path, ask_for_layer: bool) -> Result<()> {
        let mut probe = Self::default();
        if let Err(error) = probe.explore(file, ask_for_layer) {
            probe.failure.push(format!("{error:#}"));
        }
        if ask_for_layer && probe.layer.is_none() {
            probe.save(file)?;
            probe.failure.extend(unloadable_library());
        }
        probe.save(file)
    }

    fn save(&self, file: &Path) -> Result<()> {
        Ok(fs::write(file, serde_json::to_vec(self)?)?)
    }

    fn explore(&mut self, file: &Path, ask_for_layer: bool) -> Result<()> {
        // SAFETY: the library of this name is the Vulkan loader, which stays loaded.
        // Every argument is valid, and outlives its call.
        unsafe {
            let loader = ManuallyDrop::new(libloading::Library::new(LOADER_NAME)?);
            let get_instance_proc_addr = *loader.get(b"vkGetInstanceProcAddr")?;
            let entry = ash::Entry::from_static_fn(ash::StaticFn {
                get_instance_proc_addr,
            });
            let version = entry
                .try_enumerate_instance_version()?
                .unwrap_or(vk::API_VERSION_1_0);
            let path = loaded_library(LOADER_NAME).unwrap_or(LOADER_NAME.into());
            self.loader = Some(format!("{}  {}", dotted(version), path.display()));
            self.save(file)?;

            let name = CString::new(LAYER_NAME)?;
            let layers = entry.enumerate_instance_layer_properties()?;
            self.lists_layer = layers
                .iter()
                .any(|layer| layer.layer_name_as_c_str() == Ok(&name));
            self.save(file)?;

            let wanted =
                Vec::from_iter((ask_for_layer && self.lists_layer).then_some(name.as_ptr()));
            let application = vk::ApplicationInfo::default().api_version(version);
            let info = vk::InstanceCreateInfo::default()
                .application_info(&application)
                .enabled_layer_names(&wanted);
            let instance = entry
                .create_instance(&info, None)
                .context("vkCreateInstance failed")?;
            self.layer = loaded_library(LIBRARY_NAME).map(|path| path.display().to_string());
            let devices = instance.enumerate_physical_devices();
            for device in devices.context("vkEnumeratePhysicalDevices failed")? {
                self.devices.push(describe(&instance, device)?);
                self.save(file)?;
            }
            instance.destroy_instance(None);
        }
        Ok(())
    }
}

/// What the system says of the installed library. On Windows the loader keeps that to itself.
fn unloadable_library() -> Option<String> {
    let manifests = manifests::ours();
    let is_asked_for = |it: &&manifests::Manifest| it.is_read && it.name == LAYER_NAME;
    let library = &manifests.iter().find(is_asked_for)?.library;
    // SAFETY: the loader has just tried the same, and this process is there to take a crash.
    let error = unsafe { libloading::Library::new(library) }.err()?;
    let (library, error) = (library.display(), anyhow::Error::new(error));
    Some(format!(
        "{library} cannot be loaded ({error:#}); `raylint install` writes it anew"
    ))
}

/// # Safety
/// `device` belongs to `instance`.
unsafe fn describe(instance: &ash::Instance, device: vk::PhysicalDevice) -> Result<Device> {
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    let mut khr = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default();
    let mut nv = vk::PhysicalDeviceRayTracingPropertiesNV::default();
    // SAFETY: by this function's contract; only structures that the device knows are chained.
    let (basics, has_khr, has_nv) = unsafe {
        let basics = instance.get_physical_device_properties(device);
        let extensions = instance.enumerate_device_extension_properties(device)?;
        let has = |name| {
            extensions
                .iter()
                .any(|known| known.extension_name_as_c_str() == Ok(name))
        };
        let has_khr = has(vk::KHR_RAY_TRACING_PIPELINE_NAME);
        let has_nv = has(vk::NV_RAY_TRACING_NAME);
        let mut all = vk::PhysicalDeviceProperties2::default();
        if basics.api_version >= vk::API_VERSION_1_2 {
            all = all.push_next(&mut driver);
        }
        if has_khr {
            all = all.push_next(&mut khr);
        }
        if has_nv {
            all = all.push_next(&mut nv);
        }
        if basics.api_version >= vk::API_VERSION_1_1 {
            instance.get_physical_device_properties2(device, &mut all);
        }
        (basics, has_khr, has_nv)
    };
    let khr = has_khr.then(|| {
        (
            text(Ok(vk::KHR_RAY_TRACING_PIPELINE_NAME)),
            khr.max_ray_recursion_depth,
        )
    });
    let nv = has_nv.then(|| (text(Ok(vk::NV_RAY_TRACING_NAME)), nv.max_recursion_depth));
    let driver = [driver.driver_name_as_c_str(), driver.driver_info_as_c_str()].map(text);
    Ok(Device {
        name: text(basics.device_name_as_c_str()),
        driver: driver.join(" ").trim().into(),
        version: dotted(basics.api_version),
        ray_tracing: khr.or(nv),
    })
}

fn text(name: Result<&CStr, FromBytesUntilNulError>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}

fn dotted(version: u32) -> String {
    let parts = [
        vk::api_version_major,
        vk::api_version_minor,
        vk::api_version_patch,
    ];
    parts.map(|part| part(version).to_string()).join(".")
}
