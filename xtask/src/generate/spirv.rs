//! What each SPIR-V capability and extension needs from a device.

use roxmltree::Node;

use super::availability::need;
use super::device::Features;
use super::xml::{self, Registry, children};

pub fn generate(registry: &Registry, features: &Features) -> String {
    let mut code =
        "use crate::registry::{Extension, Feature, Limit, Need, Requirement, Version};\n"
            .to_owned();
    let tables = [
        ("SPIRV_CAPABILITIES", "spirvcapabilities", "spirvcapability"),
        ("SPIRV_EXTENSIONS", "spirvextensions", "spirvextension"),
    ];
    for (table, section, tag) in tables {
        let mut entries = registry.section(section, tag);
        entries.sort_by_key(|node| xml::name(*node));
        code +=
            &format!("\n/// Sorted by name.\npub static {table}: &[(&str, Requirement)] = &[\n");
        for entry in entries {
            let mut needs: Vec<_> = children(entry, "enable")
                .filter_map(|node| enable(registry, features, node))
                .collect();
            needs.dedup();
            let alternatives: Vec<_> = needs.iter().map(|need| format!("&[{need}]")).collect();
            code += &format!(
                "    ({:?}, Requirement(&[{}])),\n",
                xml::name(entry),
                alternatives.join(", ")
            );
        }
        code += "];\n";
    }
    code
}

/// `None` for what only a disabled extension offers.
fn enable<'a>(registry: &Registry<'a>, features: &Features, node: Node<'a, 'a>) -> Option<String> {
    if let Some(extension) = node.attribute("extension") {
        let exists = registry
            .extensions
            .iter()
            .any(|node| xml::name(*node) == extension);
        return exists.then(|| need(extension));
    }
    if let Some(structure) = node.attribute("struct") {
        let feature = features.find(registry.original(structure), node.attribute("feature")?)?;
        return Some(format!("Need::Feature(Feature::{feature})"));
    }
    if let Some(member) = node.attribute("member") {
        let bits = match node.attribute("value")? {
            "VK_TRUE" => 1,
            bit => registry
                .enumerants
                .keys()
                .find_map(|set| registry.value(set, bit))?,
        };
        return Some(format!("Need::Property(Limit::{member}, {bits:#x})"));
    }
    node.attribute("version").map(need)
}
