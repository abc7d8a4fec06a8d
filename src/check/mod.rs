//! `raylint check`: the rules for shaders, on files and without a device.

pub mod constants;
pub mod description;
pub mod files;
mod formats;
mod groups;
mod many;
mod merge;
mod needs;
pub mod patterns;
mod pipeline;
mod progress;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use raylint_report::Plain;
use raylint_settings::Settings;
use raylint_spirv::{ExecutionModel, Shader};

use crate::output::fail_with_all;
use crate::{Status, project};
use description::Description;
use files::{File, Files, Selection};
use pipeline::{Plan, Profiles, Verdict};
use progress::Progress;

const EXAMPLES: &str = "\
Files and folders are taken as one pipeline. A project of several lists them in a raylint.toml,
which `raylint init` starts. Without an argument, that is sought in this folder and above.

Examples:
  raylint check
  raylint check --pipeline reflections --tables
  raylint check build/shaders --profile steam-deck.json
  raylint check path.rgen.spv sky.rmiss.spv wall.rchit.spv --depth 1
  raylint check shaders --payload-size 32 --attribute-size 8 --deny warnings
  raylint check shaders --hit-group wall.rchit.spv --hit-group ball.rchit.spv,ball.rint.spv
  raylint check library.spv --hit-group ballHit,ballIntersection --constant SHADOWS=false";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A raylint.toml; or SPIR-V files, folders of them and wildcards
    #[arg(value_name = "FILE[:ENTRY]|FOLDER")]
    paths: Vec<PathBuf>,
    /// Check only this pipeline of raylint.toml; may be repeated
    #[arg(long, value_name = "NAME")]
    pipeline: Vec<String>,
    /// Print the payloads and needs of each pipeline of raylint.toml
    #[arg(long, alias = "payloads")]
    tables: bool,
    #[command(flatten)]
    reporting: crate::reporting::Options,
    #[command(flatten)]
    description: Description,
}

/// One ray tracing entry point of a file.
pub struct Stage<'a> {
    file: &'a File,
    shader: Arc<Shader>,
}

impl Stage<'_> {
    /// The file, and the entry point if the file has several.
    fn label(&self) -> String {
        match self.file.module.entry_points().len() {
            1 => self.file.name.clone(),
            _ => format!("{}:{}", self.file.name, self.shader.entry_point.name),
        }
    }
}

pub fn main(args: Args) -> Result<Status> {
    let file = args.paths.iter().find(|path| project::is_named(path));
    match (file, args.paths.len()) {
        (None, 0) => many::check(&args, &project::find()?),
        (None, _) => check_one(&args),
        (Some(path), 1) => many::check(&args, &patterns::literal(Path::new(""), path)),
        (Some(path), _) => bail!(
            "{} names the shaders itself, so it must be the only argument",
            path.display()
        ),
    }
}

fn check_one(args: &Args) -> Result<Status> {
    ensure!(
        args.pipeline.is_empty(),
        "--pipeline chooses among those of a raylint.toml, but these files are one pipeline"
    );
    let progress = Progress::start();
    let (mut files, mut errors) = (Files::default(), Vec::new());
    let plan = Plan::new(
        Path::new(""),
        files.select_arguments(&args.paths)?,
        args.description.clone(),
        &mut Profiles::new(),
        &mut errors,
    );
    fail_with_all(errors)?;
    let mut report = args.reporting.open()?;
    prepare(&files, report.settings(), &progress);
    drop(progress);

    constants::check_all_exist(&args.description.constants, files.all.iter())?;
    let mut verdict = plan.check(&files.all, report.settings(), true)?;
    for finding in verdict
        .findings
        .iter_mut()
        .filter(|it| it.sources.is_empty())
    {
        finding.source(&files.all[0].name, 0);
    }
    report.print(&verdict.findings)?;
    report.show(&verdict.tables);
    files.mention_the_rest();
    mention_merging(&files, &plan.selection);
    Ok(match report.finish() {
        Status::Clean if verdict.stages == 0 => {
            errln!("raylint: nothing was checked: {}", why_unchecked(&verdict));
            Status::NothingChecked
        }
        status => status,
    })
}

/// Reads and validates every module, so that no pipeline has to.
fn prepare(files: &Files, settings: &Settings, progress: &Progress) {
    let target = pipeline::checker(settings, &[]).target;
    progress.in_parts("files", &files.all, |part| {
        raylint_spirv::prepare(part.iter().map(|file| &*file.module), target.as_ref());
    });
}

/// In one pipeline, any ray may be the one that a shader is meant for, which hides mistakes.
fn mention_merging(files: &Files, selection: &Selection) {
    let models = selection.files.iter().flat_map(|(file, entry_points)| {
        let all = files.all[*file].module.entry_points();
        entry_points.iter().map(|&index| all[index].model)
    });
    let count = models
        .filter(|model| *model == ExecutionModel::RAY_GENERATION)
        .count();
    let Some(folder) = selection.swept.as_ref().filter(|_| count > 1) else {
        return;
    };
    let argument = |path: &Path| {
        let text = Plain(&path.to_string_lossy()).to_string();
        match text.contains([' ', '*']) {
            true => format!("\"{text}\""),
            false => text,
        }
    };
    let file = folder.join(project::FILE_NAME);
    let way = match file.is_file() {
        true => format!("`raylint check {}` keeps", argument(&file)),
        false => format!(
            "`raylint init {}` writes a raylint.toml that keeps",
            argument(folder)
        ),
    };
    errln!(
        "raylint: these {count} ray generation shaders were taken as one pipeline. \
         If they are several, mistakes can hide: {way} them apart"
    );
}

fn why_unchecked(verdict: &Verdict) -> &'static str {
    match verdict.is_whole {
        true => "no ray tracing shader was found",
        false => "no ray tracing shader could be read",
    }
}
