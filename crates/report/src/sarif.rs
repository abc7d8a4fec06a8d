//! SARIF 2.1.0, laid out so that results can be added without reading the whole file.
//!
//! Each result has a line. The last line closes the document and lists the rules seen so far.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::Rule;
use crate::record::{Record, SourceRecord};

const HEAD: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"results":["#;
const BEFORE_TOOL: &str = r#"],"tool":"#;
const AFTER_TOOL: &str = "}]}";
const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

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
    let mut rule = json!({ "id": record.id });
    if let Some(row) = Rule::find(&record.id) {
        rule["shortDescription"] = message(row.summary);
        rule["help"] = message(row.fix);
    }
    if let Some(link) = &record.link {
        rule["helpUri"] = json!(link);
    }
    rule
}

fn result(record: &Record, rule_index: usize) -> Value {
    let level = if record.severity == "info" {
        "note"
    } else {
        &record.severity
    };
    // The id and the level are fields of their own.
    let text = record
        .text
        .split_once("]: ")
        .map_or(&*record.text, |(_, rest)| rest);
    let mut result = json!({ "ruleId": record.id, "ruleIndex": rule_index, "level": level, "message": message(text) });
    let mut sources = record
        .sources
        .iter()
        .filter(|source| !source.file.is_empty())
        .map(location);
    // Code hosts refuse a result that is in no file.
    let program = (!record.program.is_empty()).then(
        || json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&record.program) } } }),
    );
    let mut place = sources.next().or(program).unwrap_or(json!({}));
    if !record.command.is_empty() {
        let name = format!("{}(): {}", record.command, record.path);
        place["logicalLocations"] = json!([{ "fullyQualifiedName": name }]);
    }
    if place != json!({}) {
        result["locations"] = json!([place]);
    }
    // The ids keep the items distinct, as the schema requires.
    let related = sources.enumerate().map(|(id, mut location)| {
        location["id"] = json!(id);
        location
    });
    result["relatedLocations"] = related.collect();
    result
}

/// In SARIF, braces mark placeholders and `[text](target)` is a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn location(source: &SourceRecord) -> Value {
    let mut physical = json!({ "artifactLocation": { "uri": uri(&source.file) } });
    if let Some(line) = source.line {
        physical["region"] = json!({ "startLine": line });
    }
    json!({ "physicalLocation": physical })
}

/// Relative to the working directory where possible, so that a code host finds the file.
fn uri(file: &str) -> String {
    let here = std::env::current_dir()
        .ok()
        .filter(|here| here.parent().is_some());
    let inside = here.and_then(|here| Path::new(file).strip_prefix(here).ok()?.to_str());
    // The shader may have been compiled on Windows.
    let path = inside.unwrap_or(file).replace('\\', "/");
    let (start, rest) = match path.as_bytes() {
        [b'/', ..] => ("file://".into(), &path[..]),
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => {
            (format!("file:///{}", &path[..2]), &path[2..])
        }
        _ => (String::new(), path.trim_start_matches("./")),
    };
    format!("{start}{}", utf8_percent_encode(rest, ESCAPED_IN_PATHS))
}

#[cfg(test)]
mod tests {
    use super::uri;

    #[test]
    fn source_paths_become_uris() {
        let here = std::env::current_dir().unwrap();
        assert_eq!(uri(here.join("sky.rmiss").to_str().unwrap()), "sky.rmiss");
        assert_eq!(uri("./my shaders/é#1.rgen"), "my%20shaders/%C3%A9%231.rgen");
        assert_eq!(uri("/game/sky.rmiss"), "file:///game/sky.rmiss");
        assert_eq!(uri(r"C:\game\sky.hlsl"), "file:///C:/game/sky.hlsl");
    }
}
