//! Where settings come from: the environment, a file and the application.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use crate::definition::DEFINITIONS;
use crate::text::{self, is_typo_of, nearest};
use crate::value::unquote;
use crate::{FILE_PREFIX, Problem, VARIABLE_PREFIX};

const FILE_NAME: &str = "vk_layer_settings.txt";
/// In order of precedence. The Khronos layer reads the last two as well.
const VARIABLE_PREFIXES: [&str; 3] = [VARIABLE_PREFIX, "VK_VALIDATION_", "VK_"];

/// Where a value was set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Default,
    Variable(String),
    /// `line` counts from 1; 0 stands for the whole file.
    File {
        path: PathBuf,
        line: usize,
    },
    Application,
}

impl Origin {
    /// Whether the value may be meant for another layer, so that we cannot call it wrong.
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Variable(name) if !name.starts_with(VARIABLE_PREFIX))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Default => f.write_str("default"),
            Self::Variable(name) => write!(f, "environment variable {name}"),
            Self::File { path, line: 0 } => write!(f, "{}", path.display()),
            Self::File { path, line } => write!(f, "{}:{line}", path.display()),
            Self::Application => f.write_str("VK_EXT_layer_settings"),
        }
    }
}

/// The inputs that settings are made from.
#[derive(Default)]
pub struct Sources {
    pub variables: Vec<(OsString, OsString)>,
    pub file: Option<PathBuf>,
    /// Names and values from `VK_EXT_layer_settings`, in the syntax of the settings file.
    pub application: Vec<(String, String)>,
}

pub(crate) struct Assignment {
    pub key: &'static str,
    pub text: String,
    pub origin: Origin,
}

/// The places for a settings file, in order. Only the first that exists is read.
pub fn file_candidates() -> Vec<PathBuf> {
    let vkconfig = raylint_platform::vkconfig_settings_file();
    let chosen = raylint_platform::variable("VK_LAYER_SETTINGS_PATH");
    let chosen = chosen.map(|path| Sources::file_at(path.as_ref()));
    let here = std::path::absolute(FILE_NAME).ok();
    [vkconfig, chosen, here].into_iter().flatten().collect()
}

impl Sources {
    /// The file that a value of `VK_LAYER_SETTINGS_PATH` stands for.
    pub fn file_at(path: &Path) -> PathBuf {
        match path.is_dir() {
            true => path.join(FILE_NAME),
            false => path.into(),
        }
    }

    /// The environment and the settings file of this process.
    pub fn of_process() -> Self {
        Self {
            variables: raylint_platform::variables(),
            file: file_candidates().into_iter().find(|path| path.exists()),
            application: Vec::new(),
        }
    }

    /// Every value given to a known key, the one that takes precedence first.
    pub(crate) fn assignments(&self, problems: &mut Vec<Problem>) -> Vec<Assignment> {
        let mut found = Found {
            assignments: Vec::new(),
            problems,
        };
        for prefix in VARIABLE_PREFIXES {
            for (name, value) in &self.variables {
                let name = name.to_string_lossy();
                let first_fit = VARIABLE_PREFIXES
                    .into_iter()
                    .find(|fit| name.starts_with(fit));
                if first_fit == Some(prefix) && !value.is_empty() {
                    found.variable(&name, &name[prefix.len()..], value);
                }
            }
        }
        if let Some(path) = &self.file {
            found.file(path);
        }
        for (key, value) in &self.application {
            found.add(key, value, Origin::Application);
        }
        found
            .assignments
            .retain(|assignment| !unquote(&assignment.text).is_empty());
        found.assignments
    }
}

struct Found<'a> {
    assignments: Vec<Assignment>,
    problems: &'a mut Vec<Problem>,
}

fn keys() -> impl Iterator<Item = &'static str> {
    DEFINITIONS.iter().map(|definition| definition.key)
}

fn known_key(key: &str) -> Option<&'static str> {
    keys().find(|known| known.eq_ignore_ascii_case(key))
}

impl Found<'_> {
    fn add(&mut self, key: &str, text: &str, origin: Origin) {
        if let Some(key) = known_key(key) {
            self.assignments.push(Assignment {
                key,
                text: text.trim().into(),
                origin,
            });
        } else if !origin.is_shared() {
            let meant = nearest(key, keys()).unwrap_or_default();
            let fix = match origin {
                Origin::Variable(_) => {
                    format!("did you mean {VARIABLE_PREFIX}{}?", meant.to_uppercase())
                }
                _ => format!("did you mean {meant}?"),
            };
            self.problems.push(Problem::unknown_key(
                &origin,
                format!("there is no setting \"{key}\""),
                fix,
            ));
        }
    }

    fn variable(&mut self, name: &str, key: &str, value: &OsString) {
        let origin = Origin::Variable(name.into());
        match value.to_str() {
            Some(text) => self.add(key, text, origin),
            None if known_key(key).is_some() => {
                let message = format!("the value {value:?} is not UTF-8");
                self.problems.push(Problem::bad_value(
                    &origin,
                    message,
                    "write it in UTF-8".into(),
                ));
            }
            None => {}
        }
    }

    fn file(&mut self, path: &Path) {
        let at = |line| Origin::File {
            path: path.into(),
            line,
        };
        let content = match text::read(path) {
            Ok(content) => content,
            Err(error) => {
                let message = format!("the settings file cannot be read: {error}");
                let fix = "make it a readable text file, or remove it".into();
                return self.problems.push(Problem::bad_value(&at(0), message, fix));
            }
        };
        let first = self.assignments.len();
        for (line, number) in content.lines().zip(1..) {
            self.line(without_comment(line).trim(), || at(number));
        }
        // In a file the last duplicate wins, and an empty one takes the earlier ones back.
        let mut lines = self.assignments.split_off(first);
        while let Some(last) = lines.pop() {
            if unquote(&last.text).is_empty() {
                lines.retain(|earlier| earlier.key != last.key);
            }
            self.assignments.push(last);
        }
    }

    fn line(&mut self, line: &str, origin: impl Fn() -> Origin) {
        let assignment = line.split_once('=');
        let first_word = || line.split([' ', '\t', ':']).next().unwrap_or_default();
        let name = unquote(assignment.map_or_else(first_word, |(name, _)| name));
        let (layer, key) = name.split_once('.').unwrap_or(("", name));
        let (layer, key) = (layer.trim(), key.trim());
        let ours = layer.eq_ignore_ascii_case(FILE_PREFIX);
        if let (true, Some((_, value))) = (ours, assignment) {
            return self.add(key, value, origin());
        }
        // The file is shared between layers, so only lines that are plainly meant for us count.
        let lower = name.to_lowercase();
        let misnamed = ["raylint", "vk_raylint", "vk_layer_raylint"]
            .iter()
            .any(|start| lower.starts_with(start))
            || is_typo_of(layer, FILE_PREFIX)
            || layer.is_empty() && known_key(key).is_some();
        if ours || misnamed && assignment.is_some() && line.starts_with(char::is_alphabetic) {
            let meant = nearest(key, keys()).unwrap_or_default();
            let message = format!("\"{line}\" sets nothing");
            let fix = format!("write {FILE_PREFIX}.{meant} = VALUE");
            self.problems
                .push(Problem::unknown_key(&origin(), message, fix));
        }
    }
}

/// `#` starts a comment anywhere outside double quotes.
fn without_comment(line: &str) -> &str {
    let outside = |&(at, _): &(usize, &str)| {
        line[..at].matches('"').count().is_multiple_of(2) || !line[at..].contains('"')
    };
    line.match_indices('#')
        .find(outside)
        .map_or(line, |(at, _)| &line[..at])
}
