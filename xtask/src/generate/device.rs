//! Extensions and features.

use std::collections::{BTreeMap, BTreeSet};

use super::availability::need;
use super::xml::{self, Member, Registry};

/// An enum with `ALL` and `name`, whose variants are spelled as in Vulkan.
pub fn named_enum<'a>(name: &str, prefix: &str, variants: impl Iterator<Item = &'a str>) -> String {
    let variants: String = variants
        .map(|variant| format!("    {variant},\n"))
        .collect();
    format!("named_enum! {{ {name}, {prefix:?},\n{variants}}}\n")
}

pub fn extensions(registry: &Registry, version: &str) -> String {
    let mut extensions = registry.extensions.clone();
    extensions.sort_by_key(|node| xml::name(*node));
    let names = extensions
        .iter()
        .map(|node| xml::name(*node).trim_start_matches("VK_"));
    let mut code = "use crate::registry::{Need, Version};\n\n".to_owned();
    let major_minor: Vec<_> = version.split('.').take(2).collect();
    code += &format!(
        "pub const NEWEST_VERSION: Version = Version({});\n\n",
        major_minor.join(", ")
    );
    code += &named_enum("Extension", "VK_", names);

    code += "\npub static PROMOTIONS: &[(Extension, Need)] = &[\n";
    let variant = |node| xml::name(node).replacen("VK_", "Extension::", 1);
    for node in &extensions {
        if let Some(successor) = node.attribute("promotedto") {
            code += &format!("    ({}, {}),\n", variant(*node), need(successor));
        }
    }
    code += "];\n\npub static INSTANCE_EXTENSIONS: &[Extension] = &[\n";
    for node in extensions
        .iter()
        .filter(|node| node.attribute("type") == Some("instance"))
    {
        code += &format!("    {},\n", variant(*node));
    }
    code + "];\n"
}

/// The name of each member of each feature structure. A core structure and the one promoted into
/// it share a name; unrelated members that are spelled alike get their structure's vendor tag.
pub struct Features<'a>(BTreeMap<&'a str, Vec<(&'a str, String)>>);

impl<'a> Features<'a> {
    pub fn new(registry: &Registry<'a>) -> Self {
        let mut structures = registry.extenders("VkPhysicalDeviceFeatures2");
        structures.push("VkPhysicalDeviceFeatures");
        let switches = |structure| {
            registry
                .members(structure)
                .into_iter()
                .filter(|member| member.type_name == "VkBool32")
        };
        let vendor = |structure: &'a str| {
            structure
                .rsplit(|letter: char| !letter.is_ascii_uppercase())
                .next()
        };

        let mut vendors = BTreeMap::<_, BTreeSet<_>>::new();
        for structure in &structures {
            for member in switches(structure) {
                vendors
                    .entry(member.name)
                    .or_default()
                    .insert(vendor(structure));
            }
        }
        let features = |structure: &'a str| {
            let feature = |member: Member<'a>| {
                let tag = vendor(structure).filter(|_| vendors[member.name].len() > 1);
                (
                    member.name,
                    format!("{}{}", member.name, tag.unwrap_or_default()),
                )
            };
            (structure, switches(structure).map(feature).collect())
        };
        Self(structures.iter().copied().map(features).collect())
    }

    pub fn find(&self, structure: &str, member: &str) -> Option<&str> {
        let (_, feature) = self
            .0
            .get(structure)?
            .iter()
            .find(|(name, _)| *name == member)?;
        Some(feature)
    }

    pub fn code(&self, registry: &Registry<'a>) -> String {
        let names: BTreeSet<_> = self
            .0
            .values()
            .flatten()
            .map(|(_, name)| name.as_str())
            .collect();
        let mut code =
            "use crate::registry::{Extension, FeatureStruct, Need, Requirement, Version};\n\n"
                .to_owned();
        code += &named_enum("Feature", "", names.into_iter());
        code += "\npub static FEATURE_STRUCTS: &[FeatureStruct] = &[\n";
        for (structure, features) in &self.0 {
            // The core features have no header of their own; they follow that of their wrapper.
            let s_type = registry
                .structure_type(structure)
                .or(registry.structure_type("VkPhysicalDeviceFeatures2"));
            let members: Vec<_> = features
                .iter()
                .map(|(member, name)| format!("({member:?}, Feature::{name})"))
                .collect();
            code += &format!(
                "    FeatureStruct {{ s_type: {}, names: &{:?}, requirement: {}, members: &[{}] }},\n",
                s_type.unwrap_or_default(),
                registry.names(structure),
                registry.availability(structure).code(),
                members.join(", "),
            );
        }
        code + "];\n"
    }
}
