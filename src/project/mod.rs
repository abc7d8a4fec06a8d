//! `raylint.toml`: the pipelines of a project.

mod values;

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail};
use raylint_settings::text::{self, nearest};
use toml::de::{DeTable, DeValue};

use crate::check::description::{Description, Given};
use values::{Reader, Value};

pub const FILE_NAME: &str = "raylint.toml";
/// Raised only when a key changes its meaning or goes.
pub const VERSION: u32 = 1;

const TOP_KEYS: [&str; 4] = ["version", "allow", "profiles", "pipeline"];
const PIPELINE_KEYS: [&str; 9] = [
    "name",
    "shaders",
    "depth",
    "payload_size",
    "attribute_size",
    "hit_groups",
    "constants",
    "profiles",
    "allow",
];

pub struct Project {
    pub pipelines: Vec<Pipeline>,
}

pub struct Pipeline {
    pub name: String,
    pub line: u32,
    pub shaders: Vec<Given<String>>,
    /// With what the top of the file says of all pipelines.
    pub description: Description,
}

/// Whether an argument means a project file, which may have any name that ends in `.toml`.
pub fn is_named(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case("toml") && !path.is_dir()
}

/// The nearest file in the working directory or above, by a relative path.
pub fn find() -> Result<PathBuf> {
    let here = std::env::current_dir().context("cannot tell the working directory")?;
    let mut folders = here.ancestors();
    match folders.position(|folder| folder.join(FILE_NAME).is_file()) {
        Some(steps) => Ok(std::iter::repeat_n("..", steps)
            .chain([FILE_NAME])
            .collect()),
        None => bail!(
            "there is no {FILE_NAME} in {} or above; name SPIR-V files or a folder, \
             or write one with `raylint init FOLDER`",
            here.display()
        ),
    }
}

impl Project {
    /// Fails if the file is not TOML of our version. Else it gives what it could use, and every
    /// mistake in the order of the lines.
    pub fn read(path: &Path) -> Result<(Self, Vec<Error>)> {
        let text = text::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut reader = Reader::new(path, &text);
        let top = DeTable::parse(&text).map_err(|error| reader.syntax_error(&error))?;
        let top = top.get_ref();
        check_version(&mut reader, top)?;

        let (mut shared, mut tables) = (Description::default(), Vec::new());
        for (key, value) in known_keys(&mut reader, top, &TOP_KEYS) {
            match key {
                "version" => {}
                "pipeline" => tables.extend(values::items(value)),
                key => describe(&mut reader, key, value, &mut shared),
            }
        }
        let mut pipelines: Vec<Pipeline> = Vec::new();
        for table in tables {
            let Some(mut pipeline) = pipeline(&mut reader, table) else {
                continue;
            };
            if let Some(twin) = pipelines.iter().find(|other| other.name == pipeline.name) {
                let (name, line) = (&twin.name, twin.line);
                reader.fail(
                    table.span(),
                    format!("the pipeline at line {line} is named `{name}` too"),
                );
            }
            pipeline.description.overlay(&shared);
            pipelines.push(pipeline);
        }
        let errors = reader.finish();
        if pipelines.is_empty() && errors.is_empty() {
            bail!(
                "{} has no [[pipeline]]; `raylint init FOLDER` writes a file to start from",
                path.display()
            );
        }
        Ok((Self { pipelines }, errors))
    }
}

/// A newer file would only give a list of unknown keys.
fn check_version(reader: &mut Reader, top: &DeTable) -> Result<()> {
    let mut keys = top.iter();
    let Some((_, value)) = keys.find(|(key, _)| key.get_ref().eq_ignore_ascii_case("version"))
    else {
        reader.fail(
            0..0,
            format!("the file must start with `version = {VERSION}`"),
        );
        return Ok(());
    };
    match reader.number("version", value) {
        Some(VERSION) | None => Ok(()),
        Some(other) => bail!(
            "{}: this raylint reads version {VERSION} of the file, not {other}",
            reader.origin(value.span())
        ),
    }
}

/// A key may be spelled as its flag is: with dashes, and in the singular.
fn known_keys<'t>(
    reader: &mut Reader,
    table: &'t DeTable,
    known: &[&'static str],
) -> Vec<(&'static str, &'t Value<'t>)> {
    let stem = |key: &str| {
        key.to_lowercase()
            .replace('-', "_")
            .trim_end_matches('s')
            .to_owned()
    };
    let among = |keys: &[&'static str], written: &str| {
        keys.iter().copied().find(|key| stem(key) == stem(written))
    };
    let mut found: Vec<(&str, &Value)> = Vec::new();
    for (key, value) in table {
        let written = &**key.get_ref();
        let message = match among(known, written) {
            Some(same) if found.iter().any(|(other, _)| *other == same) => {
                format!("`{written}` sets {same} a second time")
            }
            Some(same) => {
                found.push((same, value));
                continue;
            }
            None if among(&PIPELINE_KEYS, written).is_some() => {
                format!("the key `{written}` belongs below a [[pipeline]]")
            }
            None if among(&TOP_KEYS, written).is_some() => {
                format!("the key `{written}` belongs above the first [[pipeline]]")
            }
            None => format!(
                "unknown key `{written}`; did you mean `{}`? The keys here are {}",
                nearest(written, known.iter().copied()).unwrap_or_default(),
                known.join(", ")
            ),
        };
        reader.fail(key.span(), message);
    }
    found
}

fn pipeline(reader: &mut Reader, table: &Value) -> Option<Pipeline> {
    let DeValue::Table(keys) = table.get_ref() else {
        reader.fail(table.span(), "a pipeline starts with a line [[pipeline]]");
        return None;
    };
    let before = reader.mistakes();
    let (mut name, mut shaders, mut description) = (None, Vec::new(), Description::default());
    for (key, value) in known_keys(reader, keys, &PIPELINE_KEYS) {
        match key {
            "name" => {
                name = reader
                    .text(key, value)
                    .filter(|name| !name.value.is_empty())
            }
            "shaders" => shaders = reader.texts(key, value),
            key => describe(reader, key, value, &mut description),
        }
    }
    // A misspelt key has had its message.
    if reader.mistakes() == before {
        for (key, lacks) in [("name", name.is_none()), ("shaders", shaders.is_empty())] {
            if lacks {
                reader.fail(table.span(), format!("this pipeline has no `{key}`"));
            }
        }
    }
    let line = reader.line(table.span());
    Some(Pipeline {
        name: name.map_or_else(|| format!("line {line}"), |name| name.value),
        line,
        shaders,
        description,
    })
}

fn describe(reader: &mut Reader, key: &str, value: &Value, description: &mut Description) {
    match key {
        "depth" => description.depth = reader.number(key, value),
        "payload_size" => description.payload_size = reader.number(key, value),
        "attribute_size" => description.attribute_size = reader.number(key, value),
        "hit_groups" => description.hit_groups = reader.groups(key, value),
        "constants" => description.constants = reader.constants(value),
        "profiles" => description.profiles = reader.texts(key, value),
        "allow" => description.allow = reader.ids(key, value),
        _ => unreachable!("{key} is listed and not read"),
    }
}
