//! The device extensions and feature structs of `vk.xml`, so that tests can name any of them.

use ash::vk;
use std::sync::LazyLock;

/// A struct of `VkBool32` members behind `sType` and `pNext`.
pub struct FeatureStruct {
    pub name: &'static str,
    pub s_type: vk::StructureType,
    /// The extension that defines it, or else the Vulkan version, such as `1.2`.
    pub provider: &'static str,
    pub members: Vec<&'static str>,
}

impl FeatureStruct {
    /// The version that defines this struct, if no extension does.
    pub fn core_version(&self) -> Option<u32> {
        let minor = self.provider.strip_prefix("1.")?.parse().ok()?;
        Some(vk::make_api_version(0, 1, minor, 0))
    }
}

fn rows(kind: &'static str) -> impl Iterator<Item = &'static str> {
    let lines = include_str!("registry.txt").lines();
    lines.filter_map(move |line| line.strip_prefix(kind))
}

pub fn device_extensions() -> impl Iterator<Item = &'static str> {
    rows("extension ")
}

pub fn feature_structs() -> &'static [FeatureStruct] {
    fn parse(row: &'static str) -> Option<FeatureStruct> {
        let mut words = row.split(' ');
        Some(FeatureStruct {
            name: words.next()?,
            s_type: vk::StructureType::from_raw(words.next()?.parse().ok()?),
            provider: words.next()?,
            members: words.collect(),
        })
    }
    static ALL: LazyLock<Vec<FeatureStruct>> =
        LazyLock::new(|| rows("features ").filter_map(parse).collect());
    &ALL
}
