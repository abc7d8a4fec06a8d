//! From what a user wrote to paths: backslashes, wildcards and `FILE:ENTRY`.
//!
//! What exists as it is written is taken so, whatever characters its name holds.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

pub struct Matches {
    /// Files and folders. Empty if there is no such thing.
    pub paths: Vec<PathBuf>,
    pub is_literal: bool,
    /// The `ENTRY` of `FILE:ENTRY`.
    pub entry_point: Option<String>,
}

/// A relative path starts at `base`.
pub fn resolve(base: &Path, written: &Path) -> Matches {
    let whole = expand(base, written);
    let text = written.to_str().filter(|_| whole.paths.is_empty());
    let text = text.unwrap_or_default();
    // A drive letter has a colon too, and so may an entry point's name.
    let with_entry_point = text.match_indices(':').find_map(|(at, _)| {
        let (file, entry_point) = (&text[..at], &text[at + 1..]);
        if file.is_empty() || entry_point.is_empty() || entry_point.contains(['/', '\\']) {
            return None;
        }
        let found = expand(base, Path::new(file));
        (!found.paths.is_empty()).then(|| Matches {
            entry_point: Some(entry_point.to_owned()),
            ..found
        })
    });
    with_entry_point.unwrap_or(whole)
}

/// The path without wildcards that is meant, whichever way its slashes lean.
pub fn literal(base: &Path, written: &Path) -> PathBuf {
    let path = base.join(written);
    let turned = || base.join(with_slashes(written));
    match exists(&path) || !exists(&turned()) {
        true => path,
        false => turned(),
    }
}

pub fn has_wildcard(text: &str) -> bool {
    // This is how Windows starts a long path.
    text.trim_start_matches(r"\\?\").contains(['*', '?', '['])
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// In order of their names.
pub fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(or_here(folder))?;
    let paths = entries.map(|entry| Ok(folder.join(entry?.file_name())));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The same for all ways to spell a path.
pub fn identity(path: &Path) -> PathBuf {
    raylint_platform::canonical(or_here(path)).unwrap_or_else(|_| path.to_owned())
}

pub fn or_here(folder: &Path) -> &Path {
    match folder.as_os_str().is_empty() {
        true => Path::new("."),
        false => folder,
    }
}

/// A link that leads nowhere exists too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn with_slashes(written: &Path) -> PathBuf {
    match written.to_str() {
        Some(text) if !std::path::is_separator('\\') => text.replace('\\', "/").into(),
        _ => written.to_owned(),
    }
}

fn expand(base: &Path, written: &Path) -> Matches {
    let path = literal(base, written);
    let is_literal = exists(&path) || !written.to_str().is_some_and(has_wildcard);
    let mut paths = vec![if is_literal { path } else { base.to_owned() }];
    if !is_literal {
        for part in with_slashes(written).components() {
            paths = paths.iter().flat_map(|path| step(path, part)).collect();
        }
    }
    paths.retain(|path| exists(or_here(path)) && !written.as_os_str().is_empty());
    Matches {
        paths,
        is_literal,
        entry_point: None,
    }
}

/// Where one part of a pattern leads from a folder.
fn step(folder: &Path, part: Component) -> Vec<PathBuf> {
    let next = folder.join(part);
    let text = match part {
        Component::Normal(name) if !exists(&next) => name.to_str().unwrap_or_default(),
        _ => "",
    };
    if text == "**" {
        let mut folders = Vec::new();
        descend(folder, &mut folders, &mut HashSet::new());
        return folders;
    }
    let pattern = has_wildcard(text).then(|| Pattern::new(&text.replace("**", "*")));
    let Some(Ok(pattern)) = pattern else {
        return vec![next];
    };
    let entries = list(folder).unwrap_or_default();
    let fits = |entry: &&PathBuf| {
        let name = entry.file_name().unwrap_or_default().to_string_lossy();
        let matches = |case_sensitive| {
            let options = MatchOptions {
                case_sensitive,
                require_literal_leading_dot: true,
                ..MatchOptions::new()
            };
            pattern.matches_with(&name, options)
        };
        // The file system decides whether the letter case counts.
        let respelled = [name.to_ascii_lowercase(), name.to_ascii_uppercase()];
        let is_alias = |other: &String| {
            let other = folder.join(other);
            exists(&other) && entries.binary_search(&other).is_err()
        };
        matches(true) || matches(false) && respelled.iter().any(is_alias)
    };
    entries.iter().filter(fits).cloned().collect()
}

/// The folder and all below it, each once, so that links that loop come to an end.
fn descend(folder: &Path, found: &mut Vec<PathBuf>, seen: &mut HashSet<PathBuf>) {
    if or_here(folder).is_dir() && seen.insert(identity(folder)) {
        found.push(folder.to_owned());
        let entries = list(folder).unwrap_or_default();
        for entry in entries.iter().filter(|entry| !is_hidden(entry)) {
            descend(entry, found, seen);
        }
    }
}
