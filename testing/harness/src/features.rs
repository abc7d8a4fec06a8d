//! Turns feature names into the structs and extensions of `vkCreateDevice`.

use crate::Chain;
use raylint_test_driver::registry::{FeatureStruct, feature_structs};

/// A bare name goes to the core struct if this version has one, else to its extension's.
fn locate(feature: &str, api_version: u32) -> (&'static FeatureStruct, usize) {
    let (owner, member) = feature.rsplit_once("::").unwrap_or(("", feature));
    let candidates = feature_structs().iter().filter_map(|found| {
        let index = found.members.iter().position(|name| *name == member)?;
        (owner.is_empty() || owner == found.name).then_some((found, index))
    });
    let preference = |(found, _): &(&FeatureStruct, usize)| match found.core_version() {
        Some(version) if version > api_version => 4,
        Some(_) if found.name.starts_with("VkPhysicalDeviceVulkan1") => 0,
        Some(_) => 1,
        None if found.provider.starts_with("VK_KHR") => 2,
        None => 3,
    };
    let best = candidates.min_by_key(preference);
    best.unwrap_or_else(|| panic!("vk.xml has no feature {feature}"))
}

/// The chain that enables these features, and the extensions that define its structs.
pub fn enable(features: &[&str], api_version: u32) -> (Chain, Vec<&'static str>) {
    let located: Vec<_> = features
        .iter()
        .map(|name| locate(name, api_version))
        .collect();
    let (mut chain, mut extensions) = (Chain::default(), Vec::new());
    for owner in feature_structs() {
        let mut members = vec![0; owner.members.len()];
        for (_, index) in located.iter().filter(|(found, _)| found.name == owner.name) {
            members[*index] = ash::vk::TRUE;
        }
        if members.contains(&ash::vk::TRUE) {
            chain.push_words(owner.s_type, &members);
            extensions.extend(owner.core_version().is_none().then_some(owner.provider));
        }
    }
    (chain, extensions)
}
