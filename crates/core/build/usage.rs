//! The checks that hold a shader's use of something against the device.

use serde_json::Value;

const KEYS: [&str; 6] = ["use", "type", "storage", "if", "needs", "unless"];

/// A row may have a list of checks, any of which raises it.
pub fn rules(id: &str, check: &Value) -> String {
    let rule = |check: &Value| {
        for key in check.as_object().unwrap().keys() {
            assert!(KEYS.contains(&key.as_str()), "{id}: unknown key {key}");
        }
        let code = |key: &str, spell: &dyn Fn(&str) -> String| {
            let items = one_or_many(&check[key]).iter().filter_map(Value::as_str);
            format!("&[{}]", items.map(spell).collect::<Vec<_>>().join(", "))
        };
        let conditions = |key| code(key, &|text| format!("Condition::{}", condition(id, text)));
        format!(
            "UsageRule {{ rule: rule!({id:?}), kinds: {}, types: {}, storage: {}, only_if: {}, needs: {}, unless: {} }},\n",
            code("use", &|kind| format!("UsageKind::{kind}")),
            code("type", &|name| number(id, name)),
            code("storage", &|class| format!("StorageClass::{class}")),
            conditions("if"),
            conditions("needs"),
            conditions("unless"),
        )
    };
    one_or_many(check).iter().map(rule).collect()
}

pub fn one_or_many(value: &Value) -> &[Value] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn number(id: &str, name: &str) -> String {
    match (name.strip_prefix("int"), name.strip_prefix("float")) {
        (Some(bits), _) => format!("Number::Int({bits})"),
        (_, Some(bits)) => format!("Number::Float({bits})"),
        _ => panic!("{id}: unknown type {name:?}"),
    }
}

fn condition(id: &str, text: &str) -> String {
    match text.split(' ').collect::<Vec<_>>()[..] {
        ["feature", name] => format!("Feature(Feature::{name})"),
        ["property", name] => format!("Property(Limit::{name}, 1)"),
        ["property", name, "=", value] => format!("Property(Limit::{name}, {value})"),
        ["stage_in", name] => format!("StageIn(Limit::{name})"),
        ["at_most", name] => format!("AtMost(Limit::{name})"),
        ["at_least", name] => format!("AtLeast(Limit::{name})"),
        ["aligned_to", name] => format!("AlignedTo(Limit::{name})"),
        ["multiple_of", number] => format!("MultipleOf({number})"),
        ["flag", name] => format!("Flag(PipelineFlags::{name})"),
        ["uses", kind] => format!("Uses(UsageKind::{kind})"),
        ["full_subgroups"] => "FullSubgroups".into(),
        ["format_features2"] => "FormatFeatures2".into(),
        ["listed"] => "Listed".into(),
        ["rejected"] => "Rejected".into(),
        _ => panic!("{id}: unknown condition {text:?}"),
    }
}
