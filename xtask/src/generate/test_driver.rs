//! The device extensions and feature structures that the test driver offers.

use super::xml::{self, Registry, children};

pub fn generate(registry: &Registry) -> String {
    let extensions = registry.extensions.iter();
    let of_devices = extensions.filter(|node| node.attribute("type") == Some("device"));
    let mut text: String = of_devices
        .map(|node| format!("extension {}\n", xml::name(*node)))
        .collect();

    let mut structures = vec![("VkPhysicalDeviceFeatures", "VkPhysicalDeviceFeatures2")];
    let extenders = registry.extenders("VkPhysicalDeviceFeatures2");
    structures.extend(
        extenders
            .into_iter()
            .map(|structure| (structure, structure)),
    );
    for (structure, carrier) in structures {
        let members = registry.members(structure);
        let switches = members
            .iter()
            .filter(|member| member.type_name == "VkBool32");
        let switches: Vec<_> = switches.map(|member| member.name).collect();
        let s_type = registry.structure_type(carrier).unwrap_or_default();
        let provider = provider(registry, structure);
        text += &format!(
            "features {structure} {s_type} {provider} {}\n",
            switches.join(" ")
        );
    }
    text
}

/// The first extension that has the structure, or else the first version, such as `1.2`.
fn provider(registry: &Registry, structure: &str) -> String {
    let mut providers = registry
        .extensions
        .iter()
        .copied()
        .chain(children(registry.root, "feature"));
    let found = providers.find(|provider| {
        let mut types = children(*provider, "require").flat_map(|block| children(block, "type"));
        types.any(|node| registry.original(xml::name(node)) == structure)
    });
    let name = found.map(xml::name).unwrap_or_default();
    name.split_once("_VERSION_")
        .map_or(name.into(), |(_, version)| version.replace('_', "."))
}
