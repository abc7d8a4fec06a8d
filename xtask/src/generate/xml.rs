//! An index over `vk.xml`.

use std::collections::BTreeMap;

use heck::ToSnakeCase;
use roxmltree::{Document, Node};

use super::availability::Availability;

pub struct Registry<'a> {
    pub root: Node<'a, 'a>,
    pub extensions: Vec<Node<'a, 'a>>,
    /// Enumerants by their type, without aliases.
    pub enumerants: BTreeMap<&'a str, BTreeMap<i64, &'a str>>,
    types: BTreeMap<&'a str, Node<'a, 'a>>,
    /// Of types and enumerants: alias -> what it stands for.
    aliases: BTreeMap<&'a str, &'a str>,
    availability: BTreeMap<&'a str, Availability<'a>>,
}

/// A member of a structure, or a parameter of a command.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub node: Node<'a, 'a>,
    pub name: &'a str,
    pub type_name: &'a str,
}

impl<'a> Member<'a> {
    fn suffix_of(&self, tag: &str) -> &'a str {
        children(self.node, tag)
            .next()
            .and_then(|node| node.tail())
            .unwrap_or_default()
    }

    pub fn is_pointer(&self) -> bool {
        self.suffix_of("type").contains('*')
    }

    pub fn is_optional(&self) -> bool {
        self.node
            .attribute("optional")
            .is_some_and(|optional| optional.starts_with("true"))
    }

    pub fn field(&self) -> String {
        field_name(self.name)
    }
}

pub fn field_name(name: &str) -> String {
    if name == "type" {
        "ty".to_owned()
    } else {
        name.to_snake_case()
    }
}

/// The child elements with this tag that belong to Vulkan rather than Vulkan SC.
pub fn children<'a>(node: Node<'a, 'a>, tag: &str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| {
        let apis = child.attribute("api").or(child.attribute("supported"));
        child.has_tag_name(tag)
            && apis.is_none_or(|apis| apis.split(',').any(|api| api == "vulkan"))
    })
}

pub fn name<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attribute("name")
        .or_else(|| child_text(node, "name"))
        .unwrap_or_default()
}

fn child_text<'a>(node: Node<'a, 'a>, tag: &str) -> Option<&'a str> {
    children(node, tag).next()?.text()
}

fn members<'a>(node: Node<'a, 'a>, tag: &str) -> Vec<Member<'a>> {
    let member = |node| Member {
        node,
        name: name(node),
        type_name: child_text(node, "type").unwrap_or_default(),
    };
    children(node, tag).map(member).collect()
}

impl<'a> Registry<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let root = document.root_element();
        let mut registry = Self {
            root,
            extensions: Vec::new(),
            enumerants: BTreeMap::new(),
            types: BTreeMap::new(),
            aliases: BTreeMap::new(),
            availability: BTreeMap::new(),
        };
        registry.extensions = registry.section("extensions", "extension");
        for node in registry.section("types", "type") {
            if let Some(original) = node.attribute("alias") {
                registry.aliases.insert(name(node), original);
            } else {
                registry.types.insert(name(node), node);
            }
        }
        let mut required = Vec::new();
        for set in children(root, "enums") {
            for node in children(set, "enum") {
                registry.add_enumerant(name(set), node, None);
                // These come with their type, even if an extension adds an alias for them.
                if !node.has_attribute("alias") {
                    required.push((name(node), Availability::always()));
                }
            }
        }
        for provider in children(root, "feature").chain(registry.extensions.clone()) {
            for block in children(provider, "require") {
                let depends = block
                    .attribute("depends")
                    .map_or_else(Availability::always, Availability::parse);
                let availability = Availability::parse(name(provider)).and(&depends);
                for node in children(block, "enum").chain(children(block, "type")) {
                    if let Some(set) = node.attribute("extends") {
                        registry.add_enumerant(set, node, provider.attribute("number"));
                    }
                    required.push((name(node), availability.clone()));
                }
            }
        }
        for (item, availability) in required {
            let item = registry.original(item);
            registry
                .availability
                .entry(item)
                .or_default()
                .or(availability);
        }
        registry
    }

    fn add_enumerant(&mut self, set: &'a str, node: Node<'a, 'a>, extension: Option<&str>) {
        let number = |attribute| parse_number(node.attribute(attribute)?);
        let in_extension_block = || {
            let extension = number("extnumber").or_else(|| parse_number(extension?))?;
            let value = 1_000_000_000 + (extension - 1) * 1000 + number("offset")?;
            Some(if node.has_attribute("dir") {
                -value
            } else {
                value
            })
        };
        if let Some(original) = node.attribute("alias") {
            self.aliases.insert(name(node), original);
        } else if let Some(value) = number("value")
            .or(number("bitpos").map(|bit| 1 << bit))
            .or_else(in_extension_block)
        {
            self.enumerants
                .entry(set)
                .or_default()
                .entry(value)
                .or_insert(name(node));
        }
    }

    pub fn section(&self, section: &str, tag: &str) -> Vec<Node<'a, 'a>> {
        children(self.root, section)
            .flat_map(|section| children(section, tag))
            .collect()
    }

    pub fn original(&self, mut name: &'a str) -> &'a str {
        while let Some(original) = self.aliases.get(name) {
            name = original;
        }
        name
    }

    /// The name itself, then its aliases.
    pub fn names(&self, name: &'a str) -> Vec<&'a str> {
        let aliases = self
            .aliases
            .keys()
            .copied()
            .filter(|alias| self.original(alias) == name);
        std::iter::once(name).chain(aliases).collect()
    }

    /// What no version or extension names comes with the type it is part of.
    pub fn availability(&self, name: &str) -> Availability<'a> {
        self.availability
            .get(name)
            .cloned()
            .unwrap_or_else(Availability::always)
    }

    pub fn category(&self, type_name: &'a str) -> &'a str {
        let node = self.types.get(self.original(type_name));
        node.and_then(|node| node.attribute("category"))
            .unwrap_or_default()
    }

    /// The type that a bitmask is a typedef of, and the enum of its bits.
    pub fn bitmask(&self, type_name: &'a str) -> (&'a str, Option<&'a str>) {
        let node = self.types[self.original(type_name)];
        let bits = node.attribute("requires").or(node.attribute("bitvalues"));
        (child_text(node, "type").unwrap_or_default(), bits)
    }

    pub fn members(&self, structure: &str) -> Vec<Member<'a>> {
        members(self.types[structure], "member")
    }

    pub fn parameters(&self, command: &str) -> Vec<Member<'a>> {
        let is_it =
            |node: &Node<'a, 'a>| children(*node, "proto").any(|proto| name(proto) == command);
        let commands = self.section("commands", "command");
        commands
            .into_iter()
            .find(is_it)
            .map(|node| members(node, "param"))
            .unwrap_or_default()
    }

    /// The `sType` of a structure.
    pub fn structure_type(&self, structure: &str) -> Option<i64> {
        let enumerant = self.members(structure).first()?.node.attribute("values")?;
        self.value("VkStructureType", enumerant)
    }

    pub fn value(&self, set: &str, enumerant: &'a str) -> Option<i64> {
        let enumerant = self.original(enumerant);
        self.enumerants[set]
            .iter()
            .find(|(_, name)| **name == enumerant)
            .map(|(value, _)| *value)
    }

    /// The structures that may be chained to this one.
    pub fn extenders(&self, structure: &str) -> Vec<&'a str> {
        let extends = |node: &Node<'a, 'a>| {
            let parents = node.attribute("structextends").unwrap_or_default();
            parents
                .split(',')
                .any(|parent| self.original(parent) == structure)
        };
        let known = self
            .types
            .iter()
            .filter(|(name, _)| self.availability.contains_key(*name));
        known
            .filter(|(_, node)| extends(node))
            .map(|(name, _)| *name)
            .collect()
    }
}

fn parse_number(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => text.parse().ok(),
    }
}
