//! C structures in Rust. `ash` lacks the newer ones and types enums so that code would differ
//! between old and new, so all that the layer checks are written out, with plain integers.

use std::collections::BTreeSet;

use super::xml::{Member, Registry};

/// Read by the layer, though no implicit rule in scope covers them.
const MORE_STRUCTURES: [&str; 5] = [
    "VkCooperativeVectorPropertiesNV",
    "VkExtent2D",
    "VkPipelineBinaryCreateInfoKHR",
    "VkPipelineBinaryHandlesInfoKHR",
    "VkPipelineCreationFeedback",
];

pub fn generate<'a>(registry: &Registry<'a>, structures: impl Iterator<Item = &'a str>) -> String {
    let structures: BTreeSet<_> = structures.chain(MORE_STRUCTURES).collect();
    let mut code = "use std::ffi::{c_char, c_void};\n".to_owned();
    for structure in &structures {
        let (name, members) = (
            structure.trim_start_matches("Vk"),
            registry.members(structure),
        );
        let keyword = registry.category(structure);
        code += &format!("\n#[repr(C)]\n#[derive(Clone, Copy)]\npub {keyword} {name} {{\n");
        for member in &members {
            code += &format!(
                "    pub {}: {},\n",
                member.field(),
                rust_type(registry, member, &structures)
            );
        }
        code += "}\n";

        let mut defaults: Vec<_> = members
            .iter()
            .map(|member| format!("{}: Default::default()", member.field()))
            .collect();
        if keyword == "union" {
            defaults.truncate(1);
        } else if let Some(s_type) = registry.structure_type(structure) {
            defaults[0] = "s_type: Self::TYPE".to_owned();
            code += &format!("impl {name} {{ pub const TYPE: i32 = {s_type}; }}\n");
        }
        code += &format!(
            "impl Default for {name} {{ fn default() -> Self {{ Self {{ {} }} }} }}\n",
            defaults.join(", ")
        );
    }
    code
}

/// A pointer to a structure that is not in `structures` points to `c_void`.
pub fn rust_type<'a>(
    registry: &Registry<'a>,
    member: &Member<'a>,
    structures: &BTreeSet<&str>,
) -> String {
    let type_name = registry.original(member.type_name);
    let base = match (registry.category(type_name), type_name) {
        ("struct" | "union", name) if structures.contains(name) => name.trim_start_matches("Vk"),
        ("struct", _) | (_, "void") => "c_void",
        ("enum", _) | (_, "int32_t") => "i32",
        ("bitmask", name) if registry.bitmask(name).0 == "VkFlags64" => "u64",
        ("bitmask", _) | (_, "uint32_t" | "VkBool32") => "u32",
        ("handle", _) | (_, "uint64_t" | "VkDeviceSize") => "u64",
        (_, "int64_t") => "i64",
        (_, "size_t") => "usize",
        (_, "uint8_t") => "u8",
        (_, "char") => "c_char",
        (_, other) => other,
    };
    match (
        member.is_pointer(),
        member
            .node
            .text()
            .is_some_and(|text| text.starts_with("const")),
    ) {
        (false, _) => base.to_owned(),
        (true, true) => format!("*const {base}"),
        (true, false) => format!("*mut {base}"),
    }
}
