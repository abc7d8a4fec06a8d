//! Puts the stages into shader groups: as `--hit-group` says, and the rest by their attributes.

mod guess;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use raylint_core::model::{Group, GroupKind, Groups, UNUSED};
use raylint_spirv::ExecutionModel as Model;

use super::Stage;

pub struct Grouping {
    pub groups: Groups,
    /// Hit shaders and the intersection shader that each was taken to belong to, in their order.
    pub guesses: Vec<(usize, usize)>,
}

const EMPTY: Group = Group {
    kind: GroupKind::Triangles,
    general: UNUSED,
    closest_hit: UNUSED,
    any_hit: UNUSED,
    intersection: UNUSED,
    has_replay_handle: false,
};

pub fn group(stages: &[Stage], given: &[String]) -> Result<Grouping> {
    let given = given
        .iter()
        .map(|text| hit_group(stages, text).with_context(|| format!("--hit-group {text}")));
    let mut groups = given.collect::<Result<Groups>>()?;
    let slots = groups
        .iter()
        .flat_map(|group| [group.closest_hit, group.any_hit, group.intersection]);
    let named: BTreeSet<_> = slots.map(|index| index as usize).collect();
    let rest = || (0..stages.len()).filter(|index| !named.contains(index));

    let guesses = guess::guess(stages, &rest().collect::<Vec<_>>());
    for index in rest() {
        let mut group = EMPTY;
        if put(&mut group, stages, index).is_none() {
            (group.kind, group.general) = (GroupKind::General, index as u32);
        }
        if let Ok(found) = guesses.binary_search_by_key(&index, |(reader, _)| *reader) {
            put(&mut group, stages, guesses[found].1);
        }
        groups.push(group);
    }
    Ok(Grouping { groups, guesses })
}

/// Gives what was in the stage's slot; `None` if hit groups have no slot for it.
fn put(group: &mut Group, stages: &[Stage], index: usize) -> Option<u32> {
    let slot = match stages[index].shader.entry_point.model {
        Model::CLOSEST_HIT => &mut group.closest_hit,
        Model::ANY_HIT => &mut group.any_hit,
        Model::INTERSECTION => {
            group.kind = GroupKind::Procedural;
            &mut group.intersection
        }
        _ => return None,
    };
    Some(std::mem::replace(slot, index as u32))
}

fn hit_group(stages: &[Stage], text: &str) -> Result<Group> {
    let mut group = EMPTY;
    let names: Vec<_> = text
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .collect();
    ensure!(!names.is_empty(), "it names no shader");
    for name in names {
        let index = find(stages, name)?;
        let model = stages[index].shader.entry_point.model;
        match put(&mut group, stages, index) {
            Some(UNUSED) => {}
            Some(_) => bail!("a group has one {model} shader, and `{name}` is a second"),
            None => bail!(
                "`{name}` is a {model} shader; a hit group holds closest hit, any-hit and intersection shaders"
            ),
        }
    }
    Ok(group)
}

fn find(stages: &[Stage], name: &str) -> Result<usize> {
    let is_file = |stage: &Stage, name: &str| {
        let (path, name) = (&stage.file.path, Path::new(name));
        let is_same = || {
            name.canonicalize()
                .is_ok_and(|real| path.canonicalize().is_ok_and(|path| path == real))
        };
        path.ends_with(name) || path.with_extension("").ends_with(name) || is_same()
    };
    let is_meant = |stage: &Stage| {
        let entry = &*stage.shader.entry_point.name;
        let file = name
            .strip_suffix(entry)
            .and_then(|rest| rest.strip_suffix(':'));
        entry == name || is_file(stage, file.unwrap_or(name))
    };
    let labels = |indices: &[usize]| {
        indices
            .iter()
            .map(|&index| stages[index].label())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut found: Vec<_> = (0..stages.len())
        .filter(|&index| is_meant(&stages[index]))
        .collect();
    let hit_shaders: Vec<_> = (0..stages.len())
        .filter(|&index| put(&mut { EMPTY }, stages, index).is_some())
        .collect();
    if found.iter().any(|index| hit_shaders.contains(index)) {
        found.retain(|index| hit_shaders.contains(index));
    }
    match found[..] {
        [index] => Ok(index),
        [] if hit_shaders.is_empty() => bail!("no hit shader is among the files checked"),
        [] => bail!(
            "`{name}` is not among the shaders checked; the hit shaders are {}",
            labels(&hit_shaders)
        ),
        _ => bail!("`{name}` could be any of {}", labels(&found)),
    }
}
