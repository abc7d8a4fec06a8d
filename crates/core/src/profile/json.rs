//! Reads Vulkan Profiles JSON.

use std::collections::BTreeSet;

use ash::vk;
use raylint_settings::text::nearest;
use serde_json::{Map, Value};

use super::claims::{Claims, INDEPENDENCE_NAMES, Scale, scale};
use crate::registry::{CORE_LIMITS, Extension, FEATURE_STRUCTS, Limit, PROPERTY_STRUCTS, Version};

type Object = Map<String, Value>;

/// How the tools that dump a whole device describe their profile.
const EXPORTERS: [&str; 2] = [
    "Exported from vulkaninfo",
    "Exported from https://vulkan.gpuinfo.org",
];
/// Only a dump of one device has these properties.
const IDENTITY: [&str; 3] = ["deviceName", "deviceID", "pipelineCacheUUID"];

/// Each profile of a file with its name, or what is wrong with the file.
pub(super) fn read(text: &str) -> Result<Vec<(String, Claims)>, String> {
    let file: Value =
        serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
    let section = |name| {
        let found = file[name].as_object().filter(|section| !section.is_empty());
        found.ok_or_else(|| format!("it has no \"{name}\", so it is not a Vulkan Profiles file"))
    };
    let (profiles, capabilities) = (section("profiles")?, section("capabilities")?);
    let profile = |name: &String| {
        let mut claims = Claims::default();
        for (name, profile) in with_required(name, profiles) {
            let listed = profile["capabilities"].as_array();
            for entry in listed.ok_or_else(|| format!("{name} has no list of \"capabilities\""))? {
                // A list within the list holds alternatives.
                let names = entry
                    .as_array()
                    .map_or(std::slice::from_ref(entry), Vec::as_slice);
                let options = names.iter().map(|name| capability(name, capabilities));
                let options: Vec<_> = options.collect::<Result<_, _>>()?;
                let assured = options.into_iter().reduce(|one, other| one.or(&other));
                claims = claims.and(&assured.unwrap_or_default());
            }
        }
        let about = &profiles[name];
        let description = about["description"].as_str().unwrap_or_default();
        claims.is_dump |= EXPORTERS.contains(&description);
        claims.close(version(&about["api-version"]).unwrap_or(Version(u32::MAX, 0)));
        Ok((name.clone(), claims))
    };
    profiles.keys().map(profile).collect()
}

fn version(text: &Value) -> Option<Version> {
    let mut numbers = text.as_str()?.split('.').map(|number| number.parse().ok());
    Some(Version(numbers.next()??, numbers.next()??))
}

/// A profile and those it builds on. Any that another file defines are left out.
fn with_required<'a>(name: &'a str, profiles: &'a Object) -> Vec<(&'a str, &'a Value)> {
    let (mut pending, mut seen, mut found) = (vec![name], BTreeSet::new(), Vec::new());
    while let Some(name) = pending.pop() {
        if let Some(profile) = profiles.get(name).filter(|_| seen.insert(name)) {
            let required = profile["profiles"].as_array().into_iter().flatten();
            pending.extend(required.filter_map(Value::as_str));
            found.push((name, profile));
        }
    }
    found
}

fn capability(name: &Value, capabilities: &Object) -> Result<Claims, String> {
    let wanted = name.as_str().unwrap_or_default();
    let block = capabilities.get(wanted).ok_or_else(|| {
        let meant = nearest(wanted, capabilities.keys().map(String::as_str)).unwrap_or_default();
        format!("it names the capability {name} and does not define it (is \"{meant}\" meant?)")
    })?;
    let mut claims = Claims::default();
    for (structure, members) in entries(&block["features"]) {
        features(structure, members, &mut claims)?;
    }
    properties("properties", &block["properties"], &mut claims)?;
    let listed = entries(&block["extensions"]).filter_map(|(name, _)| Extension::from_name(name));
    claims.extensions = listed.collect();
    let device = &block["properties"]["VkPhysicalDeviceProperties"];
    claims.is_dump = IDENTITY.iter().any(|member| !device[member].is_null());
    Ok(claims)
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    let all = object.as_object().into_iter().flatten();
    all.filter(|(_, value)| !value.is_null())
}

fn features(structure: &str, members: &Value, claims: &mut Claims) -> Result<(), String> {
    if structure.starts_with("VkPhysicalDeviceFeatures2") {
        return features("VkPhysicalDeviceFeatures", &members["features"], claims);
    }
    let known = FEATURE_STRUCTS
        .iter()
        .filter(|known| known.names.contains(&structure));
    for &(member, feature) in known.flat_map(|known| known.members) {
        if !members[member].is_null() {
            let value = number(&members[member]).filter(|value| *value <= 1);
            let value =
                value.ok_or_else(|| wrong(structure, member, &members[member], "true or false"))?;
            *claims.features.entry(feature).or_default() |= value == 1;
        }
    }
    Ok(())
}

/// A limit is found by its member in the structure that the layer reads, and by its own name in any.
fn properties(structure: &str, members: &Value, claims: &mut Claims) -> Result<(), String> {
    let known = PROPERTY_STRUCTS
        .iter()
        .find(|known| known.names.contains(&structure));
    let fields = known.map_or(CORE_LIMITS, |known| known.fields);
    for field in fields {
        let pointer = format!(
            "/{}",
            field.member.replace(['.', '['], "/").replace(']', "")
        );
        if let Some(value) = members.pointer(&pointer).filter(|value| !value.is_null()) {
            state(field.limit, value, claims)
                .map_err(|expected| wrong(structure, field.member, value, expected))?;
        }
    }
    let is_read = |member: &str| fields.iter().any(|field| field.member == member);
    for (member, value) in entries(members).filter(|(member, _)| !is_read(member)) {
        match Limit::from_name(member) {
            Some(limit) => state(limit, value, claims)
                .map_err(|expected| wrong(structure, member, value, expected))?,
            None if value.is_object() => properties(member, value, claims)?,
            None => {}
        }
    }
    Ok(())
}

/// Fails with what the value should have been.
fn state(limit: Limit, value: &Value, claims: &mut Claims) -> Result<(), &'static str> {
    let (other_form, expected) = match scale(limit) {
        None => return Ok(()),
        Some(Scale::Higher) => (None, "a whole number, or true or false"),
        Some(Scale::Lower) => (negative(value), "a whole number"),
        Some(Scale::MoreBits) => (flags(value), "a list of flag names"),
        Some(Scale::Independence) => (independence(value), "a VkShaderFloatControlsIndependence"),
    };
    let value = number(value).or(other_form).ok_or(expected)?;
    // A device without shaderImageGatherExtended reports 0, and takes constant offsets all the same.
    if value != 0
        || !matches!(
            limit,
            Limit::minTexelGatherOffset | Limit::maxTexelGatherOffset
        )
    {
        claims.state(limit, value);
    }
    Ok(())
}

/// With the bits of an `int32_t`, as the layer keeps it.
fn negative(value: &Value) -> Option<u64> {
    let number = value
        .as_i64()
        .or_else(|| value.as_str()?.trim().parse().ok())?;
    Some(i32::try_from(number).ok()?.cast_unsigned().into())
}

fn independence(value: &Value) -> Option<u64> {
    let name = stem(value.as_str()?);
    let position = INDEPENDENCE_NAMES
        .iter()
        .position(|ending| name.ends_with(ending));
    position.map(|value| value as u64)
}

fn wrong(structure: &str, member: &str, value: &Value, expected: &str) -> String {
    format!(
        "{structure}.{member} is {:.80}, not {expected}",
        value.to_string()
    )
}

/// Some exporters write large numbers as strings, and booleans as 0 and 1.
fn number(value: &Value) -> Option<u64> {
    match value {
        Value::Bool(value) => Some(u64::from(*value)),
        Value::String(text) => match text.trim().to_ascii_lowercase().as_str() {
            "true" | "vk_true" => Some(1),
            "false" | "vk_false" => Some(0),
            text => match text.strip_prefix("0x") {
                Some(hex) => u64::from_str_radix(hex, 16).ok(),
                None => text.parse().ok(),
            },
        },
        _ => value.as_u64().or_else(|| {
            let whole = value
                .as_f64()
                .filter(|real| *real >= 0.0 && real.fract() == 0.0);
            whole.map(|real| real as u64)
        }),
    }
}

/// A name that is newer than our tables stands for a bit that no rule asks about.
fn flags(value: &Value) -> Option<u64> {
    let names = value.as_array()?;
    let bits = |name: &Value| {
        let name = name.as_str().filter(|name| name.starts_with("VK_"))?;
        let single = (0..32).map(|bit| 1 << bit).find(|&bit| {
            let stage = format!("VK_SHADER_STAGE_{:?}", vk::ShaderStageFlags::from_raw(bit));
            let operation = format!(
                "VK_SUBGROUP_FEATURE_{:?}",
                vk::SubgroupFeatureFlags::from_raw(bit)
            );
            [stem(&stage), stem(&operation)].contains(&stem(name))
        });
        Some(match name {
            // Exporters list every name that shares a bit with the mask, and this one always does.
            "VK_SHADER_STAGE_ALL" if names.len() == 1 => vk::ShaderStageFlags::ALL.as_raw(),
            _ => single.unwrap_or(0),
        })
    };
    names
        .iter()
        .try_fold(0, |all, name| Some(all | u64::from(bits(name)?)))
}

/// The name of a flag without `_BIT` and the vendor's tag, which changes when it is promoted.
fn stem(name: &str) -> &str {
    let endings = ["_KHR", "_EXT", "_NV", "_BIT"];
    endings
        .iter()
        .fold(name, |name, ending| name.trim_end_matches(ending))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_limit_but_sizes_and_alignments_is_judged() {
        let is_size = |name: &str| name.contains("Size") || name.ends_with("Alignment");
        for limit in Limit::ALL.iter().filter(|&&limit| scale(limit).is_none()) {
            let name = limit.name();
            assert!(
                is_size(name) || name.contains("ReservedRange"),
                "{name} has no scale"
            );
        }
    }

    #[test]
    fn of_two_statements_the_better_counts_and_of_two_alternatives_the_worse() {
        let block = |independence: &str, offset: i32, width: u32| {
            json!({ "properties": {
                "VkPhysicalDeviceVulkan12Properties": {
                    "roundingModeIndependence": format!("VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_{independence}"),
                },
                "VkPhysicalDeviceProperties": { "limits": { "minTexelOffset": offset, "maxTexelGatherOffset": 0 } },
                "VkPhysicalDeviceImageProcessingPropertiesQCOM": { "maxBlockMatchRegion": { "width": width } },
            } })
        };
        let file = json!({
            "capabilities": { "good": block("32_BIT_ONLY", -32, 128), "poor": block("NONE_KHR", -8, 64) },
            "profiles": {
                "both": { "capabilities": ["poor", "good"] },
                "either": { "capabilities": [["good", "poor"]] },
            },
        });
        let stated = |(_, claims): &(String, Claims)| {
            assert_eq!(claims.limits.len(), 3);
            [
                Limit::roundingModeIndependence,
                Limit::minTexelOffset,
                Limit::maxBlockMatchRegionWidth,
            ]
            .map(|limit| claims.limits[&limit] as i32)
        };
        let profiles: Vec<_> = read(&file.to_string())
            .unwrap()
            .iter()
            .map(stated)
            .collect();
        assert_eq!(profiles, [[0, -32, 128], [2, -8, 64]]);
    }
}
