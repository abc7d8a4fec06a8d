//! TOML values as the types of our keys. A mistake is kept with its line, and reading goes on.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use anyhow::{Error, anyhow};
use raylint_settings::Origin;
use toml::Spanned;
use toml::de::DeValue;

use crate::check::constants::Constant;
use crate::check::description::Given;

pub type Value<'t> = Spanned<DeValue<'t>>;

const BACKSLASHES: &str = "write a path with /, or in 'single quotes', where \\ is no escape";

/// A list of one may be written without its brackets.
pub fn items<'t>(value: &'t Value<'t>) -> &'t [Value<'t>] {
    match value.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(value),
    }
}

pub struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    line_starts: Vec<usize>,
    mistakes: Vec<(usize, Error)>,
}

impl<'a> Reader<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        let later = text.match_indices('\n').map(|(at, _)| at + 1);
        Self {
            path,
            text,
            line_starts: std::iter::once(0).chain(later).collect(),
            mistakes: Vec::new(),
        }
    }

    pub fn line(&self, span: Range<usize>) -> u32 {
        self.line_starts
            .partition_point(|&start| start <= span.start) as u32
    }

    pub fn origin(&self, span: Range<usize>) -> Origin {
        Origin::File {
            path: self.path.to_owned(),
            line: self.line(span) as usize,
        }
    }

    pub fn fail(&mut self, span: Range<usize>, message: impl Display) {
        let error = anyhow!("{}: {message}", self.origin(span.clone()));
        self.mistakes.push((span.start, error));
    }

    pub fn mistakes(&self) -> usize {
        self.mistakes.len()
    }

    pub fn finish(mut self) -> Vec<Error> {
        self.mistakes.sort_by_key(|(at, _)| *at);
        self.mistakes.into_iter().map(|(_, error)| error).collect()
    }

    pub fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let span = error.span().unwrap_or_default();
        let index = self.line(span.clone()) as usize - 1;
        let line = self.text.lines().nth(index).unwrap_or_default().trim();
        let advice = if line.contains('\\') {
            format!("; {BACKSLASHES}")
        } else if line.contains(['“', '”', '‘', '’']) {
            "; write straight quotes, not curly ones".into()
        } else if line.contains('\u{a0}') {
            "; it holds a no-break space".into()
        } else {
            String::new()
        };
        let (origin, message) = (self.origin(span), error.message().trim());
        anyhow!("{origin}: this is not TOML: {message}, in `{line:.100}`{advice}")
    }

    fn given<T>(&self, value: T, at: &Value) -> Given<T> {
        let origin = Some(self.origin(at.span()));
        Given { value, origin }
    }

    fn wrong<T>(&mut self, key: &str, value: &Value, expected: &str) -> Option<T> {
        let written = self.text.get(value.span()).unwrap_or_default();
        let written = written.lines().next().unwrap_or_default();
        self.fail(
            value.span(),
            format!("{key} takes {expected}, not {written:.60}"),
        );
        None
    }

    pub fn number(&mut self, key: &str, value: &Value) -> Option<u32> {
        let number = match value.get_ref() {
            DeValue::Integer(number) => u32::from_str_radix(number.as_str(), number.radix()).ok(),
            DeValue::String(text) => text.trim().parse().ok(),
            _ => None,
        };
        number.or_else(|| self.wrong(key, value, "a whole number from 0 to 4294967295"))
    }

    pub fn text(&mut self, key: &str, value: &Value) -> Option<Given<String>> {
        let Some(text) = value.get_ref().as_str() else {
            return self.wrong(key, value, "text in quotes");
        };
        // In "build\reflect\new.spv", both backslashes make valid escapes.
        if text.trim_matches(' ').contains(char::is_control) {
            self.fail(
                value.span(),
                format!("this text holds a control character; {BACKSLASHES}"),
            );
            return None;
        }
        Some(self.given(text.trim().to_owned(), value))
    }

    pub fn texts(&mut self, key: &str, value: &Value) -> Vec<Given<String>> {
        let items = items(value).iter();
        items.filter_map(|item| self.text(key, item)).collect()
    }

    /// An id may be its five digits or its hash.
    pub fn ids(&mut self, key: &str, value: &Value) -> Vec<Given<String>> {
        let id = |item: &Value| match scalar(item).filter(|_| item.get_ref().is_integer()) {
            Some(number) => Some(self.given(number, item)),
            None => self.text(key, item),
        };
        items(value).iter().filter_map(id).collect()
    }

    /// Each group is a list of shaders, or one text as its flag takes it.
    pub fn groups(&mut self, key: &str, value: &Value) -> Vec<Given<String>> {
        let group = |item: &Value| {
            let names = self.texts(key, item).into_iter().map(|name| name.value);
            let names: Vec<_> = names.collect();
            (names.len() == items(item).len()).then(|| self.given(names.join(","), item))
        };
        items(value).iter().filter_map(group).collect()
    }

    /// A table, or a list of `ID=VALUE` as the flag takes them.
    pub fn constants(&mut self, value: &Value) -> Vec<Given<Constant>> {
        let mut constants = Vec::new();
        match value.get_ref() {
            DeValue::Table(table) => {
                for (key, value) in table {
                    let text = scalar(value)
                        .or_else(|| self.wrong(key.get_ref(), value, "a number, true or false"));
                    let constant = text.map(|text| Constant::new(key.get_ref(), &text));
                    constants.extend(constant.map(|constant| self.given(constant, value)));
                }
            }
            _ => {
                for item in items(value) {
                    let parsed = item.get_ref().as_str().and_then(|text| text.parse().ok());
                    let expected = "a table such as { SHADOWS = false, 0 = 4 }";
                    let constant = parsed.or_else(|| self.wrong("constants", item, expected));
                    constants.extend(constant.map(|constant| self.given(constant, item)));
                }
            }
        }
        constants
    }
}

/// As it would be written on the command line.
fn scalar(value: &Value) -> Option<String> {
    match value.get_ref() {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Integer(number) => {
            let number = i128::from_str_radix(number.as_str(), number.radix());
            Some(number.ok()?.to_string())
        }
        _ => None,
    }
}
