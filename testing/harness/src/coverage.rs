//! Every `checked` row must be raised by a case.
//!
//! A suite answers for the tables and ids that its `tests/<suite>/rules.txt` lists, and `creation`
//! for all the rest. So each row has a suite, whose cases fail unless they raise what they name.

use crate::paths;
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

const SUITE_FOR_THE_REST: &str = "creation";

struct Row {
    table: String,
    id: String,
    checked: bool,
}

fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let files = fs::read_dir(paths::workspace().join("vuid-tables")).unwrap();
    let is_table = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "json");
    for path in files.map(|file| file.unwrap().path()).filter(is_table) {
        let entries: Vec<Value> = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        for entry in entries {
            let ids = [&entry["id"], &entry["nv"]]
                .into_iter()
                .chain(entry["also"].as_array().into_iter().flatten())
                .filter_map(Value::as_str);
            rows.extend(ids.map(|id| Row {
                table: path.file_name().unwrap().to_string_lossy().into_owned(),
                id: id.into(),
                checked: entry["status"] == "checked",
            }));
        }
    }
    assert!(!rows.is_empty(), "vuid-tables has no rows");
    rows
}

/// Each suite that has a `rules.txt`, with the lines of that.
fn claims() -> Vec<(String, Vec<String>)> {
    let folders = fs::read_dir(paths::workspace().join("tests")).unwrap();
    let read = |folder: PathBuf| {
        let text = fs::read_to_string(folder.join("rules.txt")).ok()?;
        let suite = folder.file_name()?.to_str()?.to_owned();
        let main = fs::read_to_string(folder.join("main.rs")).unwrap_or_default();
        let main: String = main.split_whitespace().collect();
        assert!(
            main.contains(&format!("run(\"{suite}\",")),
            "tests/{suite} claims rows, but its main does not call run(\"{suite}\", ..)"
        );
        Some((suite, text.split_whitespace().map(String::from).collect()))
    };
    folders
        .filter_map(|entry| read(entry.unwrap().path()))
        .collect()
}

/// What is amiss, one line each.
pub fn gaps(suite: &str, raised: &BTreeSet<String>) -> Vec<String> {
    let claims = claims();
    let claimant = |name: &String| claims.iter().find(|(_, claimed)| claimed.contains(name));
    let answers_for = |row: &Row| {
        let found = claimant(&row.id).or_else(|| claimant(&row.table));
        found.map_or(SUITE_FOR_THE_REST, |(suite, _)| suite) == suite
    };
    let rows = rows();
    let checked: Vec<_> = rows.iter().filter(|row| row.checked).collect();
    let unraised = checked
        .iter()
        .filter(|row| answers_for(row) && !raised.contains(&row.id));
    let unknown = raised
        .iter()
        .filter(|id| !checked.iter().any(|row| row.id == **id));
    unraised
        .map(|row| format!("no case raises {} ({})", row.id, row.table))
        .chain(unknown.map(|id| format!("a case names {id}, which is no checked row")))
        .collect()
}
