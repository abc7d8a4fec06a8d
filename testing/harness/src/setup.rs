//! A description of the instance and device that a test wants.

use crate::loader::Khronos;
use crate::{Config, Dialect, Driver, Gpu, Instance, Limits};
use ash::vk;

#[derive(Clone)]
pub struct Setup {
    pub dialect: Dialect,
    pub driver: Driver,
    /// What the test driver supports.
    pub config: Config,
    /// What the application asks for.
    pub api_version: u32,
    /// For `ppEnabledLayerNames`.
    pub layers: Vec<&'static str>,
    /// Without one, the layer prints its findings.
    pub messenger: bool,
    pub instance_extensions: Vec<&'static str>,
    /// Keys and string values for `VK_EXT_layer_settings`.
    pub settings: Vec<(String, String)>,
    pub extensions: Vec<&'static str>,
    pub(crate) withheld_extensions: Vec<&'static str>,
    pub features: Vec<&'static str>,
}

impl Default for Setup {
    fn default() -> Self {
        Self::new(Dialect::Khr)
    }
}

impl Setup {
    /// Vulkan 1.3 on the test driver with our layer, ray tracing, libraries and maintenance5.
    pub fn new(dialect: Dialect) -> Self {
        let plain = Self::without_ray_tracing().feature("maintenance5");
        let common = Self { dialect, ..plain }.extension("VK_KHR_pipeline_library");
        match dialect {
            Dialect::Nv => common.extension("VK_NV_ray_tracing"),
            Dialect::Khr => common
                .extension("VK_KHR_deferred_host_operations")
                .feature("rayTracingPipeline")
                .feature("accelerationStructure")
                .feature("bufferDeviceAddress"),
        }
    }

    /// The same with no device extension or feature.
    pub fn without_ray_tracing() -> Self {
        Self {
            dialect: Dialect::Khr,
            driver: Driver::Test,
            config: Config::default(),
            api_version: vk::API_VERSION_1_3,
            layers: Khronos::from_environment().layers(),
            messenger: true,
            instance_extensions: vec!["VK_EXT_debug_utils"],
            settings: Vec::new(),
            extensions: Vec::new(),
            withheld_extensions: Vec::new(),
            features: Vec::new(),
        }
    }

    pub fn on(self, driver: Driver) -> Self {
        Self { driver, ..self }
    }

    /// The application asks for Vulkan 1.`minor`.
    pub fn vulkan(self, minor: u32) -> Self {
        let api_version = vk::make_api_version(0, 1, minor, 0);
        Self {
            api_version,
            ..self
        }
    }

    /// In place of our layer. With none, only the environment switches layers on.
    pub fn layers(self, layers: &[&'static str]) -> Self {
        let layers = layers.to_vec();
        Self { layers, ..self }
    }

    pub fn without_messenger(mut self) -> Self {
        self.messenger = false;
        self
    }

    pub fn setting(mut self, key: &str, value: &str) -> Self {
        self.settings.push((key.into(), value.into()));
        self
    }

    /// Enables a feature and the extension that has it. `Struct::member` picks the struct.
    pub fn feature(mut self, name: &'static str) -> Self {
        self.features.push(name);
        self
    }

    pub fn feature_if(self, enabled: bool, name: &'static str) -> Self {
        match enabled {
            true => self.feature(name),
            false => self.without_feature(name),
        }
    }

    /// Its extension goes too, unless that is asked for by name.
    pub fn without_feature(mut self, name: &str) -> Self {
        self.features.retain(|enabled| *enabled != name);
        self
    }

    /// Switches a feature off and leaves its extension on.
    pub fn feature_off(mut self, name: &'static str) -> Self {
        self.extensions
            .extend(crate::features::enable(&[name], self.api_version).1);
        self.without_feature(name)
    }

    /// The test driver reports the feature as `VK_FALSE`.
    pub fn unsupported(mut self, name: &'static str) -> Self {
        self.config.unsupported_features.push(name);
        self.without_feature(name)
    }

    /// Enables a device extension. The test driver offers it even if no registry knows it.
    pub fn extension(mut self, name: &'static str) -> Self {
        if !self.config.extensions.contains(&name) {
            self.config.extensions.push(name);
        }
        self.extensions.push(name);
        self
    }

    /// Leaves an extension off, even if one of its features is enabled.
    pub fn without_extension(mut self, name: &'static str) -> Self {
        self.withheld_extensions.push(name);
        self
    }

    pub fn limits(self, change: impl FnOnce(&mut Limits)) -> Self {
        self.config(|config| change(&mut config.limits))
    }

    pub fn config(mut self, change: impl FnOnce(&mut Config)) -> Self {
        change(&mut self.config);
        self
    }

    pub fn open(&self) -> Gpu {
        Instance::new(self, Default::default()).device(self)
    }
}
