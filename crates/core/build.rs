//! Compiles the `check` entries of `vuid-tables/` into the arrays of `src/tables.rs`.
//! Flags, features and limits become Rust names, so a mistyped one fails the build.

#[path = "build/usage.rs"]
mod usage;

use std::path::Path;
use std::{env, fs};

use serde_json::Value;

const TABLES: &str = "../../vuid-tables";

fn main() {
    println!("cargo::rerun-if-changed={TABLES}");
    let mut files: Vec<_> = fs::read_dir(TABLES)
        .unwrap()
        .map(|file| file.unwrap().path())
        .collect();
    files.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "json")
    });
    files.sort();

    let (mut flags, mut libraries, mut limits) = (String::new(), String::new(), String::new());
    let mut arguments = String::new();
    let mut usages = String::new();
    for path in files {
        let rows: Vec<Value> = serde_json::from_slice(&fs::read(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        for row in rows.iter().filter(|row| !row["check"].is_null()) {
            let (id, check) = (row["id"].as_str().unwrap(), &row["check"]);
            if check.is_array() || !check["use"].is_null() {
                usages += &usage::rules(id, check);
                continue;
            }
            let dialects = match (row["nv"].is_string(), id.contains("NV-")) {
                (true, _) => "None",
                (false, true) => "Some(Dialect::Nv)",
                (false, false) => "Some(Dialect::Khr)",
            };
            let head = format!("rule: rule!({id:?}), only: {dialects}");
            let mut keys: Vec<_> = check
                .as_object()
                .unwrap()
                .keys()
                .map(String::as_str)
                .collect();
            keys.sort_unstable();
            let flag_rule = |key, demand: String| {
                format!(
                    "FlagRule {{ {head}, flags: {}, demand: Demand::{demand} }},\n",
                    mask(&check[key])
                )
            };
            let library_rule = |key, lacking| {
                format!(
                    "LibraryRule {{ rule: rule!({id:?}), flag: {}, needed_by: Side::{lacking} }},\n",
                    mask(&check[key])
                )
            };
            match keys[..] {
                ["forbidden"] => flags += &flag_rule("forbidden", "Forbidden".into()),
                ["excludes", "flag"] => {
                    flags += &flag_rule("flag", format!("Excludes({})", mask(&check["excludes"])))
                }
                ["flag", "needs_feature"] | ["flag", "needs_feature", "needs_flag"] => {
                    let features = names(&check["needs_feature"], "Feature::", "").join(", ");
                    let flag = mask(&check["needs_flag"]);
                    flags += &flag_rule(
                        "flag",
                        format!("Needs {{ any_feature: &[{features}], flag: {flag} }}"),
                    );
                }
                ["libraries_must_have"] => {
                    libraries += &library_rule("libraries_must_have", "Library")
                }
                ["pipeline_must_have"] => {
                    libraries += &library_rule("pipeline_must_have", "Pipeline")
                }
                ["at_most", "value"] => {
                    let value = &names(&check["value"], "measures::", "")[0];
                    let limit = &names(&check["at_most"], "Limit::", "")[0];
                    limits +=
                        &format!("LimitRule {{ {head}, measure: {value}, limit: {limit} }},\n");
                }
                ["argument", key] => arguments += &argument_rule(id, check, key),
                _ => panic!("{id}: no check has the keys {keys:?}"),
            }
        }
    }
    let code = format!(
        "pub static FLAG_RULES: &[FlagRule] = &[\n{flags}];\n\
         pub static LIBRARY_RULES: &[LibraryRule] = &[\n{libraries}];\n\
         pub static LIMIT_RULES: &[LimitRule] = &[\n{limits}];\n\
         pub static USAGE_RULES: &[UsageRule] = &[\n{usages}];\n"
    );
    let out = env::var_os("OUT_DIR").unwrap();
    let list = format!("&[\n{arguments}]");
    fs::write(Path::new(&out).join("argument_rules.rs"), list).unwrap();
    fs::write(Path::new(&out).join("tables.rs"), code).unwrap();
}

/// A rule of the trace commands, for `src/tracing/arguments.rs`.
fn argument_rule(id: &str, check: &Value, key: &str) -> String {
    let list = |prefix| names(&check[key], prefix, "").join(", ");
    let demand = match key {
        "at_most" => format!("AtMost(&[{}])", list("Limit::")),
        "multiple_of" => format!("MultipleOf({})", list("Limit::")),
        "needs" => list(""),
        _ => panic!("{id}: no check of an argument has the key {key}"),
    };
    let argument = &names(&check["argument"], "Argument::", "")[0];
    format!(
        "ArgumentRule {{ rule: rule!({id:?}), argument: {argument}, demand: Demand::{demand} }},\n"
    )
}

/// One name or a list of them.
fn names(value: &Value, prefix: &str, suffix: &str) -> Vec<String> {
    usage::one_or_many(value)
        .iter()
        .filter_map(Value::as_str)
        .map(|name| format!("{prefix}{name}{suffix}"))
        .collect()
}

fn mask(value: &Value) -> String {
    match names(value, "PipelineFlags::", ".0").join(" | ") {
        bits if bits.is_empty() => "PipelineFlags::NONE".to_owned(),
        bits => format!("PipelineFlags({bits})"),
    }
}
