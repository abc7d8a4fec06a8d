//! `validusage.json`, and how the rule tables differ from it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::Value;

/// Of their rules, those that a trace shares with other commands are out of scope.
const TRACE_SUBJECTS: [&str; 8] = [
    "vkCmdSetRayTracingPipelineStackSizeKHR",
    "vkCmdTraceRaysIndirect2KHR",
    "vkCmdTraceRaysIndirectKHR",
    "vkCmdTraceRaysKHR",
    "vkCmdTraceRaysNV",
    "VkStridedDeviceAddressRegionKHR",
    "VkTraceRaysIndirectCommand2KHR",
    "VkTraceRaysIndirectCommandKHR",
];

/// Beside the rules of `vkCmdDispatch`, these are about the state of the command buffer alone.
const COMMAND_BUFFER_RULES: [&str; 3] =
    ["renderpass", "commandBuffer-03635", "commandBuffer-04624"];

pub struct ValidUsage {
    pub version: String,
    pub texts: BTreeMap<String, String>,
}

#[derive(Serialize)]
pub struct Row {
    pub id: String,
    pub status: &'static str,
    pub summary: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub fix: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub reason: &'static str,
}

impl ValidUsage {
    fn is_in_scope(&self, id: &str, subjects: &[&str]) -> bool {
        let (subject, rule) = id
            .trim_start_matches("VUID-")
            .split_once('-')
            .unwrap_or_default();
        let is_shared = || {
            COMMAND_BUFFER_RULES.contains(&rule)
                || self
                    .texts
                    .contains_key(&format!("VUID-vkCmdDispatch-{rule}"))
        };
        subject == "RuntimeSpirv"
            || subjects.contains(&subject)
            || TRACE_SUBJECTS.contains(&subject) && !is_shared()
    }

    pub fn parse(json: &str) -> Result<Self> {
        let json: Value = serde_json::from_str(json)?;
        let version = json["version info"]["api version"]
            .as_str()
            .context("no API version")?;
        let subjects = json["validation"].as_object().context("no rules")?.values();
        let lists = subjects
            .filter_map(Value::as_object)
            .flat_map(|lists| lists.values());
        let rules = lists.filter_map(Value::as_array).flatten();
        let entry = |rule: &Value| {
            Some((
                rule["vuid"].as_str()?.to_owned(),
                rule["text"].as_str()?.to_owned(),
            ))
        };
        Ok(Self {
            version: version.to_owned(),
            texts: rules.filter_map(entry).collect(),
        })
    }
}

pub fn list_differences(tables: &Path, usage: &ValidUsage, subjects: &[&str]) -> Result<()> {
    let mut ids = BTreeSet::new();
    for file in fs::read_dir(tables)? {
        let path = file?.path();
        let rows: Vec<Value> = serde_json::from_slice(&fs::read(&path)?)
            .with_context(|| path.display().to_string())?;
        for row in rows.iter().filter(|row| row["status"] != "retired") {
            ids.extend(
                [&row["id"], &row["nv"]]
                    .into_iter()
                    .chain(row["also"].as_array().into_iter().flatten())
                    .filter_map(Value::as_str)
                    .map(str::to_owned),
            );
        }
    }
    for id in usage.texts.keys() {
        if usage.is_in_scope(id, subjects) && !ids.contains(id) {
            println!("no row: {id}");
        }
    }
    for id in ids
        .iter()
        .filter(|id| id.starts_with("VUID-") && !usage.texts.contains_key(*id))
    {
        println!("gone from the specification, so retire it: {id}");
    }
    Ok(())
}
