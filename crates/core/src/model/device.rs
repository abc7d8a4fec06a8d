//! What a device was created with, and what it can do.

mod vector_types;

use crate::registry::{Extension, Feature, Limit, Need, PROMOTIONS, Requirement, Version, vk_ext};
use vector_types::VectorTypes;

#[derive(Clone, Debug)]
pub struct Device {
    version: Version,
    enabled_extensions: [bool; Extension::ALL.len()],
    /// Those enabled, and those promoted to the version or to one that is enabled.
    offered_extensions: [bool; Extension::ALL.len()],
    enabled_features: [bool; Feature::ALL.len()],
    supported_features: [bool; Feature::ALL.len()],
    limits: [Option<u64>; Limit::ALL.len()],
    vector_types: Option<VectorTypes>,
    pub has_compute_queue: bool,
    /// The physical device has Vulkan 1.3 or supports `VK_KHR_format_feature_flags2`, enabled or
    /// not. Then each format says for itself whether a shader has to name it.
    pub has_format_features2: bool,
    /// A version or an enabled extension that the tables don't know. With one, an unknown
    /// structure, bit or value may be valid.
    pub novelty: Option<String>,
}

impl Device {
    /// With no feature enabled and no limit known. The version is the effective one.
    pub fn new(version: Version, extensions: impl IntoIterator<Item = Extension>) -> Self {
        let mut device = Self {
            version,
            enabled_extensions: [false; Extension::ALL.len()],
            offered_extensions: [false; Extension::ALL.len()],
            enabled_features: [false; Feature::ALL.len()],
            supported_features: [false; Feature::ALL.len()],
            limits: [None; Limit::ALL.len()],
            vector_types: None,
            has_compute_queue: true,
            has_format_features2: true,
            novelty: None,
        };
        for extension in extensions {
            device.enabled_extensions[extension as usize] = true;
        }
        device.follow_promotions();
        device
    }

    fn follow_promotions(&mut self) {
        self.offered_extensions = self.enabled_extensions;
        while let Some((extension, _)) = PROMOTIONS
            .iter()
            .find(|(extension, to)| !self.offers(*extension) && self.satisfies(to))
        {
            self.offered_extensions[*extension as usize] = true;
        }
    }

    /// Takes an extension away, and what only it offered.
    pub fn disable(&mut self, extension: Extension) {
        self.enabled_extensions[extension as usize] = false;
        self.follow_promotions();
    }

    pub fn version(&self) -> Version {
        self.version
    }

    /// The application named it at device or instance creation.
    pub fn enables(&self, extension: Extension) -> bool {
        self.enabled_extensions[extension as usize]
    }

    /// It is enabled, or promoted to something that is.
    pub fn offers(&self, extension: Extension) -> bool {
        self.offered_extensions[extension as usize]
    }

    /// It is enabled, through whichever structure.
    pub fn has(&self, feature: Feature) -> bool {
        self.enabled_features[feature as usize]
    }

    pub fn set_feature(&mut self, feature: Feature, enabled: bool) {
        self.enabled_features[feature as usize] = enabled;
    }

    /// It is enabled, or could have been.
    pub fn supports(&self, feature: Feature) -> bool {
        self.has(feature) || self.supported_features[feature as usize]
    }

    pub fn set_supported(&mut self, feature: Feature, supported: bool) {
        self.supported_features[feature as usize] = supported;
    }

    /// `None` if nobody stated it: then no rule judges by it.
    pub fn limit(&self, limit: Limit) -> Option<u64> {
        self.limits[limit as usize]
    }

    pub fn set_limit(&mut self, limit: Limit, value: Option<u64>) {
        self.limits[limit as usize] = value;
    }

    /// `None` if nobody stated them.
    pub fn vector_types(&self) -> Option<&VectorTypes> {
        self.vector_types.as_ref()
    }

    pub fn set_vector_types(&mut self, entries: &[vk_ext::CooperativeVectorPropertiesNV]) {
        self.vector_types = VectorTypes::new(entries);
    }

    /// An extension counts if it is [offered](Self::offers).
    #[inline]
    pub fn satisfies(&self, need: &Need) -> bool {
        match *need {
            Need::Version(version) => self.version >= version,
            Need::Extension(extension) => self.offers(extension),
            Need::Feature(feature) => self.has(feature),
            Need::Property(limit, bits) => {
                self.limit(limit).is_none_or(|value| value & bits == bits)
            }
        }
    }

    #[inline]
    pub fn meets(&self, requirement: &Requirement) -> bool {
        requirement.is_met_by(|need| self.satisfies(need))
    }

    /// For the SPIR-V tables, where promotion does not count: a promoted extension's
    /// capabilities hang on features.
    pub fn meets_literally(&self, requirement: &Requirement) -> bool {
        requirement.is_met_by(|need| match *need {
            Need::Extension(extension) => self.enables(extension),
            _ => self.satisfies(need),
        })
    }

    /// What full validation of a module depends on.
    pub fn spirv_target(&self) -> raylint_spirv::Target {
        raylint_spirv::Target {
            vulkan_minor: self.version.1,
            spirv_1_4: self.enables(Extension::KHR_spirv_1_4),
            relaxed_block_layout: self.offers(Extension::KHR_relaxed_block_layout),
            uniform_buffer_standard_layout: self.has(Feature::uniformBufferStandardLayout),
            scalar_block_layout: self.has(Feature::scalarBlockLayout),
            workgroup_scalar_block_layout: self
                .has(Feature::workgroupMemoryExplicitLayoutScalarBlockLayout),
            maintenance4: self.has(Feature::maintenance4),
            ..Default::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_promoted_extension_is_offered_but_not_enabled() {
        let device = Device::new(Version(1, 4), []);
        assert!(device.offers(Extension::KHR_maintenance5));
        assert!(!device.enables(Extension::KHR_maintenance5));
        assert!(!Device::new(Version(1, 3), []).offers(Extension::KHR_maintenance5));
    }
}
