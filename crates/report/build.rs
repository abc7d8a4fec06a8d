//! Compiles `vuid-tables/*.json` into one sorted array, refusing rows that are incomplete.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use serde_json::Value;

const TABLES: &str = "../../vuid-tables";
const KEYS: [&str; 12] = [
    "id",
    "nv",
    "also",
    "status",
    "severity",
    "check",
    "summary",
    "fix",
    "reason",
    "successor",
    "link",
    "example",
];

struct Row {
    subject: String,
    json: Value,
}

fn main() {
    println!("cargo::rerun-if-changed={TABLES}");
    let rows = read_rows();
    let mut code = format!("static TABLE: [Rule; {}] = [\n", rows.len());
    for (id, row) in &rows {
        writeln!(code, "{},", rule(id, row, &rows)).unwrap();
    }
    code.push_str("];\n");
    let out = env::var_os("OUT_DIR").unwrap();
    fs::write(Path::new(&out).join("table.rs"), code).unwrap();
}

/// An entry stands for a row of its own id, and one for each id in `nv` and `also`.
fn read_rows() -> BTreeMap<String, Row> {
    let mut rows = BTreeMap::new();
    for file in fs::read_dir(TABLES).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "json") {
            continue;
        }
        let subject = path.file_stem().unwrap().to_string_lossy();
        let entries: Vec<Value> = serde_json::from_slice(&fs::read(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        for json in entries {
            assert!(json["id"].is_string(), "{subject}: a row has no id: {json}");
            for key in json.as_object().unwrap().keys() {
                assert!(
                    KEYS.contains(&key.as_str()),
                    "{}: unknown key {key}",
                    json["id"]
                );
            }
            for id in [&json["id"], &json["nv"]]
                .into_iter()
                .chain(json["also"].as_array().into_iter().flatten())
                .filter_map(Value::as_str)
            {
                let row = Row {
                    subject: subject.to_string(),
                    json: json.clone(),
                };
                if let Some(twin) = rows.insert(id.to_owned(), row) {
                    panic!("{id} has two rows, in {} and {subject}", twin.subject);
                }
            }
        }
    }
    rows
}

fn rule(id: &str, row: &Row, rows: &BTreeMap<String, Row>) -> String {
    let json = &row.json;
    let text = |key: &str| json[key].as_str().unwrap_or_default();
    let (status, required): (_, &[_]) = match text("status") {
        "checked" => ("Checked", &["summary", "fix"]),
        "not-applicable" => ("NotApplicable", &["summary", "reason"]),
        "uncheckable" => ("Uncheckable", &["summary", "reason"]),
        "retired" => ("Retired", &["summary", "reason", "successor"]),
        other => panic!("{id}: unknown status {other:?}"),
    };
    for key in required {
        assert!(
            !text(key).is_empty(),
            "{id}: a {} row needs a {key}",
            text("status")
        );
    }
    let severity = match text("severity") {
        "" | "error" => "Error",
        "warning" => "Warning",
        "info" => "Info",
        other => panic!("{id}: unknown severity {other:?}"),
    };
    let index_of = |key: &str| {
        let other = json[key].as_str().filter(|other| *other != id)?;
        let index = rows.keys().position(|known| known == other);
        Some(index.unwrap_or_else(|| panic!("{id}: its {key} {other} has no row")))
    };
    let also = json["also"].as_array().into_iter().flatten();
    let also: Vec<_> = also
        .map(|other| rows.keys().position(|known| other == known).unwrap())
        .collect();
    let example = match (
        json["example"]["wrong"].as_str(),
        json["example"]["right"].as_str(),
    ) {
        (Some(wrong), Some(right)) => {
            format!("Some(Example {{ wrong: {wrong:?}, right: {right:?} }})")
        }
        _ if id.starts_with("RAYLINT-") => panic!("{id}: needs a wrong and a right example"),
        _ => "None".to_owned(),
    };
    format!(
        "Rule {{ id: {id:?}, subject: {:?}, status: Status::{status}, severity: Severity::{severity}, \
         summary: {:?}, fix: {:?}, reason: {:?}, example: {example}, link: {:?}, nv: {:?}, also: &{also:?}, successor: {:?} }}",
        row.subject,
        text("summary"),
        text("fix"),
        text("reason"),
        json["link"].as_str(),
        index_of("nv"),
        index_of("successor"),
    )
}
