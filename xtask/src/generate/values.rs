//! The values of enums and flags: their names, and what makes them valid.

use std::collections::BTreeSet;

use heck::ToShoutySnakeCase;

use super::xml::{self, Registry};

/// Sets that rules use although no implicit rule checks them.
const MORE_SETS: [&str; 3] = [
    "VkDescriptorType",
    "VkPipelineCreateFlagBits",
    "VkStructureType",
];

/// Sets whose values get constants: the set, the prefix to drop, the item and the form of a value.
const CONSTANTS: [(&str, &str, &str, &str); 3] = [
    (
        "VkPipelineCreateFlagBits2",
        "VK_PIPELINE_CREATE_2_",
        "impl PipelineFlags",
        "Self = Self(#)",
    ),
    (
        "VkDescriptorMappingSourceEXT",
        "VK_DESCRIPTOR_MAPPING_SOURCE_",
        "pub mod mapping_source",
        "i32 = #",
    ),
    (
        "VkSpirvResourceTypeFlagBitsEXT",
        "VK_SPIRV_RESOURCE_TYPE_",
        "pub mod resource_type",
        "u32 = #",
    ),
];

pub fn static_name(set: &str) -> String {
    set.trim_start_matches("Vk").to_shouty_snake_case()
}

pub fn generate<'a>(registry: &Registry<'a>, sets: &BTreeSet<&'a str>) -> String {
    let mut code = "use crate::model::PipelineFlags;\n".to_owned();
    code += "use crate::registry::{Extension, Need, Requirement, Value, ValueSet, Version};\n";
    for set in sets | &BTreeSet::from(MORE_SETS) {
        code += &format!(
            "\npub static {}: ValueSet = ValueSet {{ name: {set:?}, values: &[\n",
            static_name(set)
        );
        for (value, name) in &registry.enumerants[set] {
            // Structures are judged where they are chained; this long list only names them.
            let requirement = match set {
                "VkStructureType" => "Requirement::NONE".to_owned(),
                _ => registry.availability(name).code(),
            };
            code += &format!("    Value({value}, {name:?}, {requirement}),\n");
        }
        code += "] };\n";
    }
    for (set, prefix, item, form) in CONSTANTS {
        code += &format!("\n{item} {{\n");
        for (name, value) in constant_names(registry, set, prefix) {
            code += &format!(
                "    pub const {name}: {};\n",
                form.replace('#', &format!("{value:#x}"))
            );
        }
        code += "}\n";
    }
    code
}

/// Without the vendor tag, so that a promotion renames nothing, unless that leaves two alike.
fn constant_names(registry: &Registry, set: &str, prefix: &str) -> Vec<(String, i64)> {
    let tags: Vec<_> = registry
        .section("tags", "tag")
        .into_iter()
        .map(xml::name)
        .collect();
    let split = |name: &str| {
        let name = name.trim_start_matches(prefix);
        let tag = name.rfind('_').filter(|at| tags.contains(&&name[at + 1..]));
        let (stem, tag) = name.split_at(tag.unwrap_or(name.len()));
        (stem.trim_end_matches("_BIT").to_owned(), tag.to_owned())
    };
    let values = &registry.enumerants[set];
    let constant = |(value, name): (&i64, &&str)| {
        let (mut stem, tag) = split(name);
        if values
            .values()
            .filter(|other| split(other).0 == stem)
            .count()
            > 1
        {
            stem += &tag;
        }
        if stem.starts_with(|first: char| first.is_ascii_digit()) {
            stem.insert(0, '_');
        }
        (stem, *value)
    };
    values.iter().map(constant).collect()
}
