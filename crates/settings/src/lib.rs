//! The layer settings: their definition, sources and parser.

pub mod definition;
pub mod ids;
pub mod manifest;
mod source;
pub mod text;
mod value;

use std::path::PathBuf;

use definition::DEFINITIONS;
pub use source::{Origin, Sources, file_candidates};

pub const LAYER_NAME: &str = "VK_LAYER_RAYLINT_validation";
/// Turns the implicit layer on when set to 1.
pub const ENABLE_VARIABLE: &str = "RAYLINT_ENABLE";
/// Turns the implicit layer off when set to anything.
pub const DISABLE_VARIABLE: &str = "RAYLINT_DISABLE";
/// Followed by a key in upper case, the name of a setting's environment variable.
pub const VARIABLE_PREFIX: &str = "VK_RAYLINT_VALIDATION_";
/// Followed by a dot and a key, the name of a setting in `vk_layer_settings.txt`.
pub const FILE_PREFIX: &str = "raylint_validation";

/// The value of every setting. [`definition::DEFINITIONS`] describes them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub debug_action: Actions,
    pub log_filename: Option<PathBuf>,
    pub report_flags: Severities,
    pub message_id_filter: Vec<Entry>,
    pub enable_message_limit: bool,
    pub duplicate_message_limit: u32,
    pub message_format_json: bool,
    pub check_shaders: bool,
    pub spirv_val: bool,
    pub check_shaders_caching: bool,
    pub check_traces: bool,
    pub print_tables: bool,
    pub report_file: Option<PathBuf>,
    pub profiles: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Actions {
    pub log_without_callback: bool,
    pub log: bool,
    pub debug_output: bool,
    pub fail: bool,
    pub stop: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Severities {
    pub error: bool,
    pub warn: bool,
    pub info: bool,
}

/// An item of a list. Only its user can judge it, and needs the origin to say where it is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub text: String,
    pub origin: Origin,
}

/// A key or value that was ignored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub origin: Origin,
    pub message: String,
    pub fix: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    UnknownKey,
    BadValue,
}

impl Problem {
    fn unknown_key(origin: &Origin, message: String, fix: String) -> Self {
        Self {
            kind: ProblemKind::UnknownKey,
            ..Self::bad_value(origin, message, fix)
        }
    }

    pub fn bad_value(origin: &Origin, message: String, fix: String) -> Self {
        Self {
            kind: ProblemKind::BadValue,
            origin: origin.clone(),
            message,
            fix,
        }
    }
}

/// Settings, and how they came about.
#[derive(Debug)]
pub struct Loaded {
    pub settings: Settings,
    /// Each key with the text that is in force.
    pub in_force: Vec<(&'static str, Entry)>,
    pub problems: Vec<Problem>,
}

impl Loaded {
    /// Takes each setting from the first source that has a valid value for it.
    pub fn new(sources: &Sources) -> Self {
        let mut problems = Vec::new();
        let assignments = sources.assignments(&mut problems);
        let mut settings = Settings::blank();
        let mut in_force = Vec::new();
        for definition in DEFINITIONS {
            let given = assignments
                .iter()
                .filter(|given| given.key == definition.key);
            let given = given.map(|given| (given.text.as_str(), &given.origin));
            let mut winner = None;
            for (text, origin) in given.chain([(definition.default, &Origin::Default)]) {
                // An overridden value is still checked, or its mistake would surface much later.
                let target = if winner.is_none() {
                    &mut settings
                } else {
                    &mut Settings::blank()
                };
                if value::apply(definition, text, origin, target, &mut problems) {
                    winner.get_or_insert_with(|| Entry {
                        text: text.into(),
                        origin: origin.clone(),
                    });
                }
            }
            in_force.extend(winner.map(|entry| (definition.key, entry)));
        }
        problems.sort_by_key(|problem| match problem.origin {
            Origin::File { line, .. } => line,
            _ => 0,
        });
        Self {
            settings,
            in_force,
            problems,
        }
    }

    /// Where the value of a setting comes from.
    pub fn origin(&self, key: &str) -> &Origin {
        let found = self.in_force.iter().find(|(known, _)| *known == key);
        found.map_or(&Origin::Default, |(_, entry)| &entry.origin)
    }
}

impl Settings {
    /// Nothing set, not even the defaults.
    fn blank() -> Self {
        Self {
            debug_action: Actions::default(),
            log_filename: None,
            report_flags: Severities::default(),
            message_id_filter: Vec::new(),
            enable_message_limit: false,
            duplicate_message_limit: 0,
            message_format_json: false,
            check_shaders: false,
            spirv_val: false,
            check_shaders_caching: false,
            check_traces: false,
            print_tables: false,
            report_file: None,
            profiles: Vec::new(),
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Loaded::new(&Sources::default()).settings
    }
}
