//! Finds and reads the files to check, each once for all pipelines.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Error, Result, anyhow, bail};
use raylint_report::Plain;
use raylint_spirv::{Module, Problem, limits};

use super::formats::{self, Foreign, Format, SWAPPED_MAGIC};
use super::patterns;
use crate::output::counted;

pub struct File {
    pub path: PathBuf,
    /// The path as it is shown.
    pub name: String,
    pub module: Arc<Module>,
}

/// The shaders of one pipeline.
#[derive(Default)]
pub struct Selection {
    /// Indices of files in the order in which they were named, each with those of its entry points.
    pub files: Vec<(usize, BTreeSet<usize>)>,
    /// What was written for the first folder or wildcard.
    pub swept: Option<PathBuf>,
    places: HashMap<usize, usize>,
}

#[derive(Default)]
pub struct Files {
    pub all: Vec<File>,
    /// `None` for a file that cannot be used, which has had its error.
    indices: HashMap<PathBuf, Option<usize>>,
    left_out: BTreeMap<Foreign, BTreeSet<PathBuf>>,
}

/// What one argument or pattern comes to.
#[derive(Default)]
pub struct Outcome {
    pub found_any: bool,
    /// Every path that cannot be used, not only the first.
    pub errors: Vec<Error>,
}

#[derive(Default)]
struct Sweep {
    spirv: Vec<PathBuf>,
    foreign: Vec<(Foreign, PathBuf)>,
    /// So that links that loop come to an end.
    folders: HashSet<PathBuf>,
    errors: Vec<Error>,
}

impl Sweep {
    fn visit(&mut self, path: &Path) {
        if !patterns::or_here(path).is_dir() {
            match formats::sniff(path) {
                Format::Spirv => self.spirv.push(path.to_owned()),
                Format::Foreign(kind) => self.foreign.push((kind, path.to_owned())),
                Format::Other => {}
            }
        } else if self.folders.insert(patterns::identity(path)) {
            match patterns::list(path).context("cannot list the folder") {
                // Hidden entries are caches, or the `._` files of macOS.
                Ok(entries) => (entries.iter())
                    .filter(|entry| !patterns::is_hidden(entry))
                    .for_each(|entry| self.visit(entry)),
                Err(error) => self.errors.push(error.context(path.display().to_string())),
            }
        }
    }
}

impl Files {
    /// Adds a file, a folder or a pattern, any of them with `:ENTRY`, to a pipeline.
    pub fn select(&mut self, base: &Path, written: &Path, selection: &mut Selection) -> Outcome {
        let matches = patterns::resolve(base, written);
        let mut sweep = Sweep::default();
        match &matches.paths[..] {
            [file] if matches.is_literal && !file.is_dir() => sweep.spirv.push(file.clone()),
            paths => {
                paths.iter().for_each(|path| sweep.visit(path));
                selection.swept.get_or_insert_with(|| written.to_owned());
                // `*.dxil` and `*.rgen` should hear what they have matched.
                if sweep.spirv.is_empty() && sweep.folders.is_empty() {
                    let first = paths.iter().find(|path| path.is_file());
                    sweep.spirv.extend(first.cloned());
                }
            }
        }
        for (kind, path) in sweep.foreign {
            self.left_out.entry(kind).or_default().insert(path);
        }

        let mut errors = sweep.errors;
        let opened = sweep.spirv.iter().filter_map(|path| {
            let index = self.open(path).with_context(|| path.display().to_string());
            index.unwrap_or_else(|error| {
                errors.push(error);
                None
            })
        });
        let opened: Vec<_> = opened.collect();
        let wanted = matches.entry_point.as_deref();
        let mut has_entry_point = false;
        for &index in &opened {
            let module = &self.all[index].module;
            let chosen = entry_points(module, wanted);
            // A damaged file is a finding, whatever is asked of it.
            if wanted.is_none() || !chosen.is_empty() || module.problem().is_some() {
                has_entry_point = true;
                let place = *selection.places.entry(index).or_insert_with(|| {
                    selection.files.push((index, BTreeSet::new()));
                    selection.files.len() - 1
                });
                selection.files[place].1.extend(chosen);
            }
        }
        if let Some(wanted) = wanted.filter(|_| !has_entry_point && !opened.is_empty()) {
            let error = self.no_entry_point(wanted, &opened);
            errors.push(error.context(written.display().to_string()));
        }
        Outcome {
            found_any: !sweep.spirv.is_empty(),
            errors,
        }
    }

    /// The same for arguments. A folder may be empty, but it must be there.
    pub fn select_arguments(&mut self, arguments: &[PathBuf]) -> Result<Selection> {
        let (mut selection, mut errors) = (Selection::default(), Vec::new());
        for argument in arguments {
            let here = Path::new("");
            let outcome = self.select(here, argument, &mut selection);
            errors.extend(outcome.errors);
            if !outcome.found_any && !patterns::literal(here, argument).is_dir() {
                let error = match load(argument) {
                    Err(error) if !patterns::has_wildcard(&argument.to_string_lossy()) => error,
                    _ => anyhow!("this matches no SPIR-V file"),
                };
                errors.push(error.context(argument.display().to_string()));
            }
        }
        crate::output::fail_with_all(errors)?;
        Ok(selection)
    }

    fn open(&mut self, path: &Path) -> Result<Option<usize>> {
        let identity = patterns::identity(path);
        if let Some(&known) = self.indices.get(&identity) {
            return Ok(known);
        }
        let module = load(path);
        let index = module.is_ok().then_some(self.all.len());
        self.indices.insert(identity, index);
        self.all.push(File {
            module: module?,
            name: path.display().to_string(),
            path: path.to_owned(),
        });
        Ok(index)
    }

    fn no_entry_point(&self, wanted: &str, indices: &[usize]) -> Error {
        let modules = indices.iter().map(|&index| &self.all[index].module);
        let known: BTreeSet<_> = modules
            .flat_map(|module| module.entry_points())
            .filter(|each| each.model.is_ray_tracing())
            .map(|each| &*each.name)
            .collect();
        let known = match known.is_empty() {
            true => "none".into(),
            false => Vec::from_iter(known).join(", "),
        };
        anyhow!("there is no ray tracing entry point `{wanted}`; there are: {known}")
    }

    /// Says what was found and is not checked.
    pub fn mention_the_rest(&self) {
        let is_other =
            |file: &&File| file.module.problem().is_none() && file.module.declarations().is_none();
        let others = self.all.iter().filter(is_other).count();
        if others > 0 {
            errln!(
                "raylint: left out {} with no ray tracing entry point",
                counted(others, "file")
            );
        }
        for (kind, paths) in &self.left_out {
            let first = paths.first().map(|path| path.to_string_lossy());
            let more = match paths.len() - 1 {
                0 => String::new(),
                more => format!(" and {more} more like it"),
            };
            errln!(
                "raylint: left out {}{more}: {}",
                Plain(&first.unwrap_or_default()),
                kind.advice()
            );
        }
    }
}

/// Those for ray tracing; of them, those whose name fits `wanted`, which may have wildcards.
fn entry_points(module: &Module, wanted: Option<&str>) -> Vec<usize> {
    let pattern = wanted.and_then(|wanted| glob::Pattern::new(wanted).ok());
    let fits = |name: &str| {
        wanted.is_none_or(|wanted| wanted == name)
            || pattern
                .as_ref()
                .is_some_and(|pattern| pattern.matches(name))
    };
    let all = module.entry_points().iter().enumerate();
    all.filter(|(_, each)| each.model.is_ray_tracing() && fits(&each.name))
        .map(|(index, _)| index)
        .collect()
}

/// Damaged SPIR-V is a finding. What is not SPIR-V at all is a wrong call.
fn load(path: &Path) -> Result<Arc<Module>> {
    let mut bytes = Vec::new();
    let enough = limits::MODULE_BYTES as u64 + 4;
    fs::File::open(path)
        .and_then(|file| file.take(enough).read_to_end(&mut bytes))
        .context("cannot read the file")?;
    if bytes.starts_with(&SWAPPED_MAGIC) {
        bytes
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .for_each(|word| word.reverse());
    }
    let module = Module::load(&bytes);
    // With entry points it is SPIR-V, and the rest is read later, on all cores.
    match module
        .entry_points()
        .is_empty()
        .then(|| module.problem())
        .flatten()
    {
        Some(Problem::Empty) => bail!("the file is empty"),
        Some(problem @ (Problem::Text | Problem::NotSpirv { .. })) => {
            match formats::describe(&bytes, *problem == Problem::Text) {
                Some(what) => bail!("this is {what}"),
                None => bail!("this is not SPIR-V: {problem}"),
            }
        }
        _ => Ok(module),
    }
}
