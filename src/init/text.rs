//! The guessed pipelines as the text of a `raylint.toml`.

use std::collections::HashSet;
use std::path::{Component, Path};

use anyhow::{Context, Result};
use raylint_spirv::ExecutionModel;

use super::found::{Found, Place, words};
use super::guess::{Pipeline, Reason};
use crate::check::patterns;
use crate::project::VERSION;

const HEAD: &str = "\
# The ray tracing pipelines that `raylint check` checks. Paths are relative to this file.
#
# `raylint init` made one for each ray generation shader, and guessed the rest. Compare each with
# the code that creates it, and add its `depth` (maxPipelineRayRecursionDepth). The other keys are
# in `raylint check --help`.
";

/// With paths that start at `base`.
pub fn write(found: &[Found], pipelines: &[Pipeline], base: &Path) -> Result<String> {
    let mut text = format!("{HEAD}version = {VERSION}\n");
    for (pipeline, name) in pipelines.iter().zip(names(found, pipelines)) {
        let mut members: Vec<_> = pipeline.members.iter().collect();
        members.sort_by_key(|(index, _)| **index != pipeline.start);
        let mut lines = Vec::new();
        for (&index, &reason) in members {
            let item = format!("{},", quoted(&reference(&found[index], base)?));
            // Entry points of several kinds may share a name.
            if lines.iter().all(|(known, _)| *known != item) {
                lines.push((item, comment(reason, &found[index])));
            }
        }
        let width = lines.iter().map(|(item, _)| item.chars().count()).max();
        let width = width.unwrap_or_default();
        text += &format!("\n[[pipeline]]\nname = {}\nshaders = [\n", quoted(&name));
        for (item, comment) in lines {
            text += format!("    {item:width$}  {comment}").trim_end();
            text.push('\n');
        }
        text += "]\n";
    }
    Ok(text)
}

fn comment(reason: Reason, found: &Found) -> String {
    let data = match found.is(ExecutionModel::CALLABLE) {
        true => "callable data",
        false => "payload",
    };
    let why = match reason {
        Reason::Start => return String::new(),
        _ if found.shader.is_none() => "it cannot be read".into(),
        Reason::Place(Place::SameFile) => "same file".into(),
        Reason::Place(Place::SameFolder) => "same folder".into(),
        Reason::Place(Place::Elsewhere(_)) => "nearest folder".into(),
        Reason::Name => "similar name".into(),
        Reason::Fits => format!("its {data} fits"),
        Reason::TakesNothing => format!("it takes no {data}, so it fits any"),
        Reason::Resembles => format!("its {data} is similar, and does NOT fit"),
        Reason::Attribute => "it writes the attribute that a hit shader reads".into(),
        Reason::Stray => "nothing ties it to a pipeline, and this one is near".into(),
        Reason::MissIndex => "the rays use one more miss index, and this is near".into(),
        Reason::LastResort => "no miss shader fits, and this is the nearest".into(),
    };
    format!("# guess: {why}")
}

/// A JSON string is a TOML string, but for one control character.
fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    json.replace('\u{7f}', "\\u007f")
}

/// `FILE`, or `FILE:ENTRY` if there is a choice.
fn reference(found: &Found, base: &Path) -> Result<String> {
    let path = relative(&found.file.path, base).with_context(|| {
        format!(
            "{} cannot be written in TOML, which is UTF-8",
            found.file.name
        )
    })?;
    Ok(
        match (&found.shader, found.file.module.entry_points().len()) {
            (Some(shader), 2..) => format!("{path}:{}", shader.entry_point.name),
            _ => path,
        },
    )
}

/// With `/`, which every system reads. A file on another drive keeps its whole path.
fn relative(path: &Path, base: &Path) -> Option<String> {
    let (whole, base) = (std::path::absolute(path).ok()?, patterns::identity(base));
    // Below the base a link keeps its name, but `..` leads out of the folder that a link points to.
    let is_below =
        whole.starts_with(&base) && whole.components().all(|it| it != Component::ParentDir);
    let whole = match is_below {
        true => whole,
        false => patterns::identity(whole.parent()?).join(whole.file_name()?),
    };
    let mut above = base.ancestors().enumerate();
    let Some((steps, rest)) =
        above.find_map(|(steps, each)| Some((steps, whole.strip_prefix(each).ok()?)))
    else {
        return Some(whole.to_str()?.replace('\\', "/"));
    };
    let parts = std::iter::repeat_n(Some(".."), steps).chain(rest.iter().map(|part| part.to_str()));
    Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
}

/// For each, the shortest name that says something and that no other has.
fn names(found: &[Found], pipelines: &[Pipeline]) -> Vec<String> {
    let starts = || pipelines.iter().map(|pipeline| &found[pipeline.start]);
    let choices = |start: &Found| {
        let file = start
            .file
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let mut own = file.split('.').next().unwrap_or_default().to_owned();
        let in_file = starts().filter(|other| std::ptr::eq(other.file, start.file));
        if let Some(shader) = start.shader.as_ref().filter(|_| in_file.count() > 1) {
            own = shader.entry_point.name.to_string();
        }
        let is_alone = starts()
            .filter(|other| other.folder() == start.folder())
            .count()
            == 1;
        let folders = start.folder().components().filter_map(|part| match part {
            Component::Normal(name) => Some(name.to_string_lossy().into_owned()),
            _ => None,
        });
        let mut parts: Vec<_> = folders.collect();
        if parts.is_empty() || !is_alone || !words(&own).is_empty() {
            parts.push(own);
        }
        let endings = (0..parts.len()).rev().map(|first| parts[first..].join("/"));
        endings.chain([file.into_owned()]).collect::<Vec<_>>()
    };
    let all: Vec<_> = starts().map(choices).collect();
    let mut taken = HashSet::new();
    let name = |own: &Vec<String>| {
        let is_unique = |name: &&String| all.iter().filter(|each| each.contains(name)).count() == 1;
        let best = own
            .iter()
            .filter(|name| !name.is_empty())
            .find(is_unique)
            .unwrap_or(&own[0]);
        let mut numbered = (1..).map(|number| match number {
            1 => best.clone(),
            _ => format!("{best} {number}"),
        });
        numbered
            .find(|name| taken.insert(name.clone()))
            .unwrap_or_default()
    };
    all.iter().map(name).collect()
}
