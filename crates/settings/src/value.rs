//! Turns the text of one setting into its value.

use std::path::Path;

use raylint_platform::LIST_SEPARATOR;

use crate::definition::{Definition, Flag, Kind};
use crate::text::nearest;
use crate::{Entry, Origin, Problem, Settings};

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

/// Stores `text` in `settings`. Returns false, and stores nothing, if no part of it is valid.
pub(crate) fn apply(
    definition: &Definition,
    text: &str,
    origin: &Origin,
    settings: &mut Settings,
    problems: &mut Vec<Problem>,
) -> bool {
    let mut reject = |value: &str, fix: String| {
        let message = format!("\"{value}\" is not a valid value of {}", definition.key);
        problems.push(Problem::bad_value(origin, message, fix));
    };
    let entry = |text: &str| Entry {
        text: text.into(),
        origin: origin.clone(),
    };
    let single = unquote(text);
    match definition.kind {
        Kind::Bool(field) => match boolean(single) {
            Some(value) => *field(settings) = value,
            None => {
                let meant = nearest(single, ["true", "false", "on", "off"]).unwrap_or_default();
                reject(
                    single,
                    format!("did you mean {meant}? It takes true or false"),
                );
                return false;
            }
        },
        Kind::Count(field) => match count(single) {
            Some(value) => *field(settings) = value,
            None => {
                let (most, default) = (u32::MAX, definition.default);
                reject(
                    single,
                    format!("write a whole number from 0 to {most}, such as {default}"),
                );
                return false;
            }
        },
        Kind::OutputFile(field) => *field(settings) = (!single.is_empty()).then(|| single.into()),
        Kind::Flags(flags) => {
            let mut any = false;
            for word in words(text) {
                match flags.iter().find(|flag| flag.is_named(word)) {
                    Some(flag) => {
                        (flag.set)(settings);
                        any = true;
                    }
                    None => reject(word, flag_advice(word, flags)),
                }
            }
            return any;
        }
        Kind::Ids(field) => {
            *field(settings) = crate::ids::split(text).iter().map(|id| entry(id)).collect()
        }
        Kind::InputFiles(field) => *field(settings) = paths(text).into_iter().map(entry).collect(),
    }
    true
}

impl Flag {
    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.aliases.iter().copied().chain([self.key])
    }

    fn is_named(&self, word: &str) -> bool {
        self.names().any(|name| name.eq_ignore_ascii_case(word))
    }
}

fn flag_advice(word: &str, flags: &[Flag]) -> String {
    let name = nearest(word, flags.iter().flat_map(Flag::names)).unwrap_or_default();
    let meant = flags.iter().find(|flag| flag.is_named(name));
    format!("did you mean {}?", meant.map_or(name, |flag| flag.key))
}

pub(crate) fn unquote(text: &str) -> &str {
    let text = text.trim();
    let inner = text
        .strip_prefix(QUOTES)
        .and_then(|rest| rest.strip_suffix(QUOTES));
    inner.map_or(text, str::trim)
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "on" | "yes" => Some(true),
        "false" | "off" | "no" => Some(false),
        number => number.parse::<i64>().ok().map(|number| number != 0),
    }
}

pub(crate) fn count(text: &str) -> Option<u32> {
    match text.to_ascii_lowercase().strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => text.parse().ok(),
    }
}

/// The items of a list of ids or flags. None of them holds a separator, so any separator will do.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || QUOTES.contains(&c) || ",:;|[]".contains(c))
        .filter(|word| !word.is_empty())
}

/// The items of a list of paths, split at commas or, without any, at the platform's separator.
fn paths(text: &str) -> Vec<&str> {
    if Path::new(unquote(text)).is_file() {
        return vec![unquote(text)];
    }
    let mut items = split_unbracketed(text, ',');
    if items.len() == 1 {
        items = split_unbracketed(text, LIST_SEPARATOR);
    }
    items
        .into_iter()
        .map(unquote)
        .filter(|item| !item.is_empty())
        .collect()
}

/// Splits outside double quotes and parentheses: vulkaninfo names files like `(LLVM_15,_256_bits)`.
fn split_unbracketed(text: &str, separator: char) -> Vec<&str> {
    let mut closer = None;
    text.split(|c| {
        match (closer, c) {
            (None, '"') => closer = Some('"'),
            (None, '(') => closer = Some(')'),
            (Some(awaited), _) if awaited == c => closer = None,
            _ => {}
        }
        closer.is_none() && c == separator
    })
    .collect()
}
