//! The implicit rules: a checking function for each command and structure, and a row for each rule.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail};
use heck::ToSnakeCase;

use super::rows::{Row, ValidUsage};
use super::xml::{Member, Registry, field_name};
use super::{COMMANDS, structs, values};

/// Structures that are pointed to, but whose own rules are out of scope.
const BOUNDARY: [&str; 3] = [
    "VkAllocationCallbacks",
    "VkPipelineCreationFeedback",
    "VkSamplerCreateInfo",
];

const PRELUDE: &str = "use std::ffi::c_void;

use raylint_core::registry::vk_ext::*;
use raylint_core::registry::{Extension, Need, Requirement, Version, values};
use raylint_report::{ObjectKind, Path, rule};

use super::{Chain, Chained, Walk};
";

#[derive(Default)]
pub struct Implicit<'a> {
    pub code: String,
    pub rows: BTreeMap<String, Row>,
    pub structures: BTreeSet<&'a str>,
    pub value_sets: BTreeSet<&'a str>,
}

struct Generator<'a, 'r> {
    registry: &'r Registry<'a>,
    usage: &'r ValidUsage,
    /// The structures that are reached otherwise than through a pNext chain.
    pointed_to: BTreeSet<&'a str>,
    out: Implicit<'a>,
}

pub fn generate<'a>(registry: &Registry<'a>, usage: &ValidUsage) -> Result<Implicit<'a>> {
    let mut generator = Generator {
        registry,
        usage,
        pointed_to: BTreeSet::new(),
        out: Implicit::default(),
    };
    for command in COMMANDS {
        generator.reach_from(&registry.parameters(command));
    }
    let mut code = PRELUDE.to_owned();
    for command in COMMANDS {
        code += &generator.command(command)?;
    }
    for structure in generator.out.structures.clone() {
        if registry.category(structure) == "struct" {
            code += &generator.structure(structure)?;
        }
    }
    Ok(Implicit {
        code,
        ..generator.out
    })
}

fn function_name(subject: &str) -> String {
    subject[2..].to_snake_case()
}

impl<'a> Generator<'a, '_> {
    fn reach_from(&mut self, members: &[Member<'a>]) {
        for member in members {
            let name = self.registry.original(member.type_name);
            if matches!(self.registry.category(name), "struct" | "union")
                && !BOUNDARY.contains(&name)
            {
                self.pointed_to.insert(name);
                self.reach(name);
            }
        }
    }

    fn reach(&mut self, structure: &'a str) {
        if self.out.structures.insert(structure) {
            self.reach_from(&self.registry.members(structure));
            if self.has_rule(structure, "pNext-pNext") {
                self.registry
                    .extenders(structure)
                    .into_iter()
                    .for_each(|extender| self.reach(extender));
            }
        }
    }

    fn has_rule(&self, subject: &str, tail: &str) -> bool {
        self.usage
            .texts
            .contains_key(&format!("VUID-{subject}-{tail}"))
    }

    /// Adds a checked row and gives the code that names it, if the specification has the rule.
    fn rule(&mut self, subject: &str, tail: &str, summary: &str, fix: &str) -> Option<String> {
        let id = format!("VUID-{subject}-{tail}");
        self.has_rule(subject, tail).then(|| {
            let row = Row {
                id: id.clone(),
                status: "checked",
                summary: summary.into(),
                fix: fix.into(),
                reason: "",
            };
            self.out.rows.insert(id.clone(), row);
            format!("rule!({id:?})")
        })
    }

    fn not_applicable(&mut self, subject: &str, tail: &str, summary: &str, reason: &'static str) {
        if self.has_rule(subject, tail) {
            let id = format!("VUID-{subject}-{tail}");
            let row = Row {
                id: id.clone(),
                status: "not-applicable",
                summary: summary.into(),
                fix: String::new(),
                reason,
            };
            self.out.rows.insert(id, row);
        }
    }

    fn command(&mut self, command: &str) -> Result<String> {
        // The dispatch map raises this one, since no check can start without a device.
        let fix = "Pass the device that this function was loaded for, before it is destroyed.";
        self.rule(
            command,
            "device-parameter",
            "The device is null or destroyed.",
            fix,
        );
        let parameters = &self.registry.parameters(command)[1..];
        let declare = |member| {
            format!(
                ", {}: {}",
                Member::field(member),
                structs::rust_type(self.registry, member, &self.out.structures)
            )
        };
        let declarations: String = parameters.iter().map(declare).collect();
        let (name, body) = (function_name(command), self.body(command, parameters, "")?);
        Ok(format!(
            "\npub unsafe fn {name}(w: &mut Walk{declarations}) {{\n    let at = &Path::ROOT;\n{body}}}\n"
        ))
    }

    fn structure(&mut self, structure: &'a str) -> Result<String> {
        let (name, body) = (
            function_name(structure),
            self.body(structure, &self.registry.members(structure), "s.")?,
        );
        Ok(format!(
            "\n#[inline]\npub unsafe fn {name}(w: &mut Walk, s: &{}, at: &Path) {{\n{body}}}\n",
            &structure[2..]
        ))
    }

    fn body(&mut self, subject: &str, members: &[Member<'a>], prefix: &str) -> Result<String> {
        let mut body = String::new();
        for member in members {
            let value = format!("{prefix}{}", member.field());
            let check = match member.name {
                "sType" => self.structure_type(subject),
                "pNext" => self.chain(subject),
                _ if self.registry.category(member.type_name) == "union" => {
                    Some(self.union(subject, member)?)
                }
                _ if member.is_pointer() => self.pointer(subject, member, prefix)?,
                name => self.value(subject, member, &value, &format!("&at.field({name:?})")),
            };
            body.extend(check.map(|check| format!("    {check}\n")));
        }
        Ok(body)
    }

    fn structure_type(&mut self, subject: &str) -> Option<String> {
        let summary = format!("The sType is not that of {subject}.");
        if !self.pointed_to.contains(subject) {
            let reason = "A chained structure is known by its sType alone; a wrong one is reported as a fault of the chain.";
            self.not_applicable(subject, "sType-sType", &summary, reason);
            return None;
        }
        let rule = self.rule(
            subject,
            "sType-sType",
            &summary,
            "Set sType; clearing the structure leaves it wrong.",
        )?;
        Some(format!(
            "w.structure_type({rule}, at, s.s_type, {}::TYPE);",
            &subject[2..]
        ))
    }

    fn chain(&mut self, subject: &str) -> Option<String> {
        let summary = format!(
            "The pNext chain holds a structure that cannot extend {subject} on this device."
        );
        let fix = "Chain it to the structure that it extends, and enable its extension; set pNext to null at the end.";
        let rule = self.rule(subject, "pNext-pNext", &summary, fix)?;
        let fix = "Chain each type of structure once, and set the last pNext to null.";
        let unique = self.rule(
            subject,
            "sType-unique",
            "The pNext chain holds a type of structure twice.",
            fix,
        );
        let mut code = format!(
            "w.chain(at, s.p_next.cast(), &Chain {{ rule: {rule}, unique: {}, allowed: &[",
            unique.as_ref().unwrap_or(&rule)
        );
        for extender in self.registry.extenders(subject) {
            code += &format!(
                "\n        Chained {{ s_type: {}::TYPE, name: {extender:?}, requirement: {}, check: |w, s, at| {}(w, &*s.cast(), at) }},",
                &extender[2..],
                self.registry.availability(extender).code(),
                function_name(extender),
            );
        }
        Some(code + "] });")
    }

    fn union(&mut self, subject: &str, union: &Member<'a>) -> Result<String> {
        let selector = union
            .node
            .attribute("selector")
            .context("a union has no selector")?;
        let members = self.registry.members(subject);
        let set = members
            .iter()
            .find(|member| member.name == selector)
            .context("no such selector")?
            .type_name;
        let mut code = format!("match s.{} {{\n", field_name(selector));
        for arm in self.registry.members(union.type_name) {
            let reason = "It can only be broken through a member, which is reported under that member's own rule.";
            self.not_applicable(
                subject,
                &format!("{}-parameter", arm.name),
                &format!("{} has to be valid.", arm.name),
                reason,
            );
            let selection = arm
                .node
                .attribute("selection")
                .and_then(|name| self.registry.value(set, name));
            if let (Some(selection), "struct") = (selection, self.registry.category(arm.type_name))
            {
                let (check, place) = (
                    function_name(arm.type_name),
                    format!("s.{}.{}", union.field(), arm.field()),
                );
                code += &format!(
                    "        {selection} => {check}(w, &{place}, &at.field({:?}).field({:?})),\n",
                    union.name, arm.name
                );
            }
        }
        Ok(code + "        _ => {}\n    }")
    }

    /// Checks an enum, flags, a handle or a count.
    fn value(
        &mut self,
        subject: &str,
        member: &Member<'a>,
        value: &str,
        at: &str,
    ) -> Option<String> {
        let (name, type_name) = (member.name, self.registry.original(member.type_name));
        let parameter = format!("{name}-parameter");
        match self.registry.category(type_name) {
            "enum" => {
                let summary = format!("This is not a {type_name} value that the device knows.");
                let fix =
                    "Use one of the allowed values, or enable the extension that defines this one.";
                let rule = self.rule(subject, &parameter, &summary, fix)?;
                Some(format!(
                    "w.enumerant({rule}, {at}, {}, {value});",
                    self.value_set(type_name)
                ))
            }
            "bitmask" => {
                let summary = format!("{name} is reserved and has to be 0.");
                if let Some(rule) = self.rule(
                    subject,
                    &format!("{name}-zerobitmask"),
                    &summary,
                    &format!("Set {name} to 0."),
                ) {
                    return Some(format!("w.zero({rule}, {at}, {value});"));
                }
                let bits = self.registry.bitmask(type_name).1?;
                let summary =
                    format!("{name} holds a bit that is not a {bits} value that the device knows.");
                let fix =
                    "Drop the bit, or enable the extension or Vulkan version that defines it.";
                let rule = self.rule(subject, &parameter, &summary, fix)?;
                Some(format!(
                    "w.flags({rule}, {at}, {}, {value}.into());",
                    self.value_set(bits)
                ))
            }
            "handle" => self.handle(subject, member, value, at),
            _ => {
                let fix = "Pass at least one element, or leave out the call.";
                let rule = self.rule(
                    subject,
                    &format!("{name}-arraylength"),
                    &format!("{name} cannot be 0."),
                    fix,
                )?;
                Some(format!("w.not_empty({rule}, {at}, {value} as usize);"))
            }
        }
    }

    fn value_set(&mut self, set: &'a str) -> String {
        self.out.value_sets.insert(set);
        format!("&values::{}", values::static_name(set))
    }

    fn handle(
        &mut self,
        subject: &str,
        member: &Member<'a>,
        value: &str,
        at: &str,
    ) -> Option<String> {
        let (name, type_name) = (member.name, member.type_name);
        let summary = format!("This is not a live {type_name} of this device.");
        let fix =
            "Pass an object that was created on this device, and destroy it only after the call.";
        let rule = self.rule(subject, &format!("{name}-parameter"), &summary, fix)?;
        let summary = format!("This {type_name} belongs to another device.");
        let parent = self.rule(
            subject,
            &format!("{name}-parent"),
            &summary,
            "Use each object only with the device that created it.",
        );
        let common = self
            .has_rule(subject, "commonparent")
            .then(|| format!("rule!(\"VUID-{subject}-commonparent\")"));
        let parent = parent.or(common).unwrap_or(rule.clone());
        let kind = type_name[2..].trim_end_matches(|letter: char| letter.is_ascii_uppercase());
        let check = if member.is_optional() {
            "optional_handle"
        } else {
            "handle"
        };
        Some(format!(
            "w.{check}({rule}, {parent}, {at}, ObjectKind::{kind}, {value});"
        ))
    }

    fn pointer(
        &mut self,
        subject: &str,
        member: &Member<'a>,
        prefix: &str,
    ) -> Result<Option<String>> {
        let (name, type_name) = (member.name, self.registry.original(member.type_name));
        let (value, at, tail) = (
            format!("{prefix}{}", member.field()),
            format!("&at.field({name:?})"),
            format!("{name}-parameter"),
        );
        let length = member
            .node
            .attribute("altlen")
            .or(member.node.attribute("len"));
        if let Some(count) = length.filter(|length| *length != "null-terminated") {
            let count = count.split(' ').next().unwrap_or(count);
            return Ok(self.array(
                subject,
                member,
                &value,
                count,
                &format!("{prefix}{}", field_name(count)),
            ));
        }
        let (summary, fix) = match type_name {
            "char" => (
                format!("{name} is not a UTF-8 string."),
                "Point it at null-terminated UTF-8 text that lives through the call.",
            ),
            "VkAllocationCallbacks" => (
                "The allocation callbacks are not complete.".to_owned(),
                "Set pfnAllocation, pfnReallocation and pfnFree, and both internal callbacks or neither; or pass null.",
            ),
            _ => (
                format!("{name} does not point to a {type_name}."),
                "Point it at such a structure that lives through the call.",
            ),
        };
        let Some(rule) = self.rule(subject, &tail, &summary, fix) else {
            return Ok(None);
        };
        let arguments = format!("{rule}, {at}, {value}, {}", member.is_optional());
        Ok(Some(match (type_name, self.registry.category(type_name)) {
            ("char", _) => format!("w.string({arguments});"),
            ("VkAllocationCallbacks", _) => format!("w.allocator({rule}, {at}, {value}.cast());"),
            (_, "struct") if !BOUNDARY.contains(&type_name) => {
                format!(
                    "if let Some(s) = w.pointer({arguments}) {{ {}(w, s, {at}); }}",
                    function_name(type_name)
                )
            }
            (_, "struct") => match self.registry.structure_type(type_name) {
                Some(s_type) => {
                    format!("w.foreign_structure({rule}, {at}, {value}.cast(), {s_type});")
                }
                None => format!("w.pointer({arguments});"),
            },
            _ => bail!("{subject}::{name} is a kind of pointer that the generator does not know"),
        }))
    }

    fn array(
        &mut self,
        subject: &str,
        member: &Member<'a>,
        value: &str,
        count_name: &str,
        count: &str,
    ) -> Option<String> {
        let (name, type_name) = (member.name, self.registry.original(member.type_name));
        let is_input = member
            .node
            .text()
            .is_some_and(|text| text.starts_with("const"));
        let element_at = format!("&at.element({name:?}, i)");
        let element = match self.registry.category(type_name) {
            _ if !is_input => None,
            "struct" => Some(format!("{}(w, e, {element_at});", function_name(type_name))),
            "enum" | "handle" => self.value(subject, member, "*e", &element_at),
            _ => None,
        };
        let summary = match self.registry.category(type_name) {
            "handle" if is_input => {
                format!("{name} has to hold live {type_name} objects of this device.")
            }
            "enum" => format!("{name} has to hold {type_name} values that the device knows."),
            _ => format!("{name} does not point to the array that {count_name} promises."),
        };
        let fix = match self.registry.category(type_name) {
            "handle" if is_input => format!(
                "Fill {name} with {count_name} objects that were created on this device, and destroy them only after the call."
            ),
            "enum" => format!(
                "Fill {name} with {count_name} valid values, and enable the extensions that define them."
            ),
            _ => format!(
                "Point {name} at as much valid data as {count_name} says, alive through the call."
            ),
        };
        let rule = self.rule(subject, &format!("{name}-parameter"), &summary, &fix)?;
        let arguments =
            format!("{rule}, &at.field({name:?}), {value}, {count_name:?}, {count} as usize");
        Some(match element {
            // The hook walks each create info just before it lowers it, while it is in the cache.
            Some(_)
                if COMMANDS.contains(&subject) && self.registry.category(type_name) == "struct" =>
            {
                format!("w.array({arguments});")
            }
            Some(element) => format!(
                "for (i, e) in w.array({arguments}).iter().enumerate() {{\n        {element}\n    }}"
            ),
            None => format!("w.buffer({arguments});"),
        })
    }
}
