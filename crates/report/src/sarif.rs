//! SARIF 2.1.0, laid out so that results can be added without reading the whole file.
//!
//! Each result has a line. The last line closes the document and lists the rules seen so far.

use serde_json::{Value, json};

use crate::Rule;
use crate::file_name::FileName;
use crate::record::Record;

const HEAD: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"results":["#;
const BEFORE_TOOL: &str = r#"],"tool":"#;
const AFTER_TOOL: &str = "}]}";

/// What replaces a document's last line to add `records`. An empty line starts a document.
pub(crate) fn extend(last_line: &[u8], records: &[Record]) -> String {
    let mut text = if last_line.is_empty() {
        format!("{HEAD}\n")
    } else {
        String::new()
    };
    let mut rules = listed_rules(last_line).unwrap_or_default();
    for record in records {
        let comma = if rules.is_empty() { "" } else { "," };
        let known = rules.iter().position(|rule| rule["id"] == record.id);
        let index = known.unwrap_or_else(|| {
            rules.push(rule(record));
            rules.len() - 1
        });
        text += &format!("{comma}{}\n", result(record, index));
    }
    let tool = json!({ "driver": { "name": "raylint", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    format!("{text}{BEFORE_TOOL}{tool}{AFTER_TOOL}")
}

fn listed_rules(last_line: &[u8]) -> Option<Vec<Value>> {
    let tool = last_line
        .strip_prefix(BEFORE_TOOL.as_bytes())?
        .strip_suffix(AFTER_TOOL.as_bytes())?;
    let mut tool: Value = serde_json::from_slice(tool).ok()?;
    serde_json::from_value(tool.pointer_mut("/driver/rules")?.take()).ok()
}

fn rule(record: &Record) -> Value {
    // An id that spirv-val names may have no row.
    let row = Rule::find(&record.id).filter(|row| !row.fix.is_empty());
    let (summary, fix, severity) = match row {
        Some(row) => (row.summary, row.fix, row.severity.name()),
        None => (&*record.message, &*record.fix, &*record.severity),
    };
    let mut rule = json!({
        "id": record.id,
        "shortDescription": message(summary),
        "fullDescription": message(&format!("{summary} {fix}")),
        "help": message(fix),
        "defaultConfiguration": { "level": level(severity) },
    });
    if let Some(link) = &record.link {
        rule["helpUri"] = json!(link);
    }
    rule
}

fn level(severity: &str) -> &str {
    if severity == "info" { "note" } else { severity }
}

fn result(record: &Record, rule_index: usize) -> Value {
    // The id and the level are fields of their own.
    let text = record
        .text
        .split_once("]: ")
        .map_or(&*record.text, |(_, rest)| rest);
    let mut sources = record
        .sources
        .iter()
        .filter(|source| !source.file.is_empty());
    // GitHub refuses the whole file if one result is in no file, and cannot follow a result from
    // run to run without a line.
    let mut place = match sources.next() {
        Some(source) => location(&source.file, source.line.or(Some(1))),
        None if record.program.is_empty() => location("raylint", Some(1)),
        None => location(&record.program, Some(1)),
    };
    let call =
        (!record.command.is_empty()).then(|| format!("{}(): {}", record.command, record.path));
    let logical = call.iter().chain(&record.pipelines);
    let logical: Vec<_> = logical
        .map(|name| json!({ "fullyQualifiedName": name }))
        .collect();
    if !logical.is_empty() {
        place["logicalLocations"] = logical.into();
    }
    // The ids keep the items distinct, as the schema requires.
    let related = sources.enumerate().map(|(id, source)| {
        let mut location = location(&source.file, source.line);
        location["id"] = json!(id);
        location
    });
    json!({
        "ruleId": record.id,
        "ruleIndex": rule_index,
        "level": level(&record.severity),
        "message": message(text),
        "locations": [place],
        "relatedLocations": related.collect::<Value>(),
    })
}

/// In SARIF, braces mark placeholders and `[text](target)` is a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

/// Relative to the working directory where possible, so that a code host finds the file.
fn location(file: &str, line: Option<u32>) -> Value {
    let mut name = FileName::new(file);
    if let Some(here) = FileName::working_directory() {
        name = name.within(&here);
    }
    let mut physical = json!({ "artifactLocation": { "uri": name.uri() } });
    if let Some(line) = line {
        physical["region"] = json!({ "startLine": line });
    }
    json!({ "physicalLocation": physical })
}
