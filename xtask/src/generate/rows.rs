//! `validusage.json`, and how the rule tables differ from it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::Value;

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
        let subject = id.split('-').nth(1).unwrap_or_default();
        if (subject == "RuntimeSpirv" || subjects.contains(&subject)) && !ids.contains(id) {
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
