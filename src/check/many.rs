//! `raylint check` on the pipelines of a `raylint.toml`.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use raylint_report::{Finding, Plain, Severity};
use raylint_settings::text::nearest;

use super::description::Description;
use super::files::{Files, Selection};
use super::pipeline::{Plan, Profiles, Verdict};
use super::progress::Progress;
use super::{Args, constants, merge, patterns};
use crate::Status;
use crate::output::{counted, fail_with_all, table};
use crate::project::{self, Project};

/// A finding names this many of its pipelines in its text, and all in a report.
const NAMED: usize = 8;

pub fn check(args: &Args, path: &Path) -> Result<Status> {
    ensure!(
        args.description.hit_groups.is_empty(),
        "--hit-group describes one pipeline; in {}, give that one the key hit_groups",
        path.display()
    );
    let progress = Progress::start();
    let (project, mut errors) = Project::read(path)?;
    let pipelines = match errors.is_empty() {
        true => chosen(&project, &args.pipeline)?,
        false => project.pipelines.iter().collect(),
    };
    let base = path.parent().unwrap_or(Path::new(""));
    let (mut files, mut profiles) = (Files::default(), Profiles::new());
    let mut plans = Vec::new();
    for pipeline in &pipelines {
        let mut selection = Selection::default();
        for given in &pipeline.shaders {
            let mut outcome = files.select(base, Path::new(&given.value), &mut selection);
            if !outcome.found_any {
                outcome.errors.push(anyhow!(
                    "`{}` matches no SPIR-V file; paths start at {}, and the shaders must be compiled first",
                    given.value,
                    std::path::absolute(patterns::or_here(base))?.display()
                ));
            }
            errors.extend(
                outcome
                    .errors
                    .into_iter()
                    .map(|error| given.blame("", error)),
            );
        }
        let mut description = pipeline.description.clone();
        description.overlay(&args.description);
        plans.push(Plan::new(
            base,
            selection,
            description,
            &mut profiles,
            &mut errors,
        ));
    }
    if !errors.is_empty() {
        files.mention_the_rest();
    }
    fail_with_all(errors)?;

    let mut report = args.reporting.open()?;
    let settings = report.settings();
    super::prepare(&files, settings, &progress);
    let jobs: Vec<_> = plans.iter().zip(&pipelines).collect();
    let results = progress.map("pipelines", &jobs, |(plan, pipeline)| {
        let own = plan
            .selection
            .files
            .iter()
            .map(|(index, _)| &files.all[*index]);
        constants::check_all_exist(&pipeline.description.constants, own)?;
        plan.check(&files.all, settings, args.tables)
    });
    drop(progress);
    constants::check_all_exist(&args.description.constants, files.all.iter())?;
    let (mut verdicts, mut errors) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(verdict) => verdicts.push(verdict),
            Err(error) => errors.push(error),
        }
    }
    fail_with_all(errors)?;

    for verdict in &mut verdicts {
        verdict.findings.retain(|finding| !report.drops(finding));
    }
    for (finding, indices) in merge::merge(verdicts.iter().map(|verdict| &verdict.findings[..])) {
        let names: Vec<_> = indices
            .iter()
            .map(|&index| pipelines[index].name.clone())
            .collect();
        let mut finding = in_terms_of_keys(finding, path, &args.description);
        name_pipelines(&mut finding, &names);
        if finding.sources.is_empty() {
            finding.source(path.to_string_lossy(), pipelines[indices[0]].line);
        }
        report.print_one(&finding, names)?;
    }
    let named = || {
        pipelines
            .iter()
            .map(|pipeline| &pipeline.name)
            .zip(&verdicts)
    };
    for (name, verdict) in named().filter(|(_, verdict)| !verdict.tables.is_empty()) {
        report.show(&format!("== {} ==\n\n{}", Plain(name), verdict.tables));
    }
    let rows: Vec<_> = named()
        .map(|(name, verdict)| summary(name, verdict))
        .collect();
    report.show(&format!("Pipelines\n{}\n", table(&rows)));
    files.mention_the_rest();

    let status = report.finish();
    let mut empty = named()
        .filter(|(_, verdict)| verdict.stages == 0)
        .peekable();
    if status != Status::Clean || empty.peek().is_none() {
        return Ok(status);
    }
    for (name, verdict) in empty {
        let why = super::why_unchecked(verdict);
        errln!("raylint: nothing was checked in {}: {why}", Plain(name));
    }
    Ok(Status::NothingChecked)
}

fn chosen<'a>(project: &'a Project, names: &[String]) -> Result<Vec<&'a project::Pipeline>> {
    let all = || project.pipelines.iter();
    for name in names {
        if !all().any(|pipeline| pipeline.name == *name) {
            let meant = nearest(name, all().map(|pipeline| &*pipeline.name)).unwrap_or_default();
            bail!("--pipeline: there is no pipeline `{name}`; did you mean `{meant}`?");
        }
    }
    let is_chosen =
        |pipeline: &&project::Pipeline| names.is_empty() || names.contains(&pipeline.name);
    Ok(all().filter(is_chosen).collect())
}

/// The rules speak of flags, but a number came from the file unless its flag was given too.
fn in_terms_of_keys(finding: &Finding, file: &Path, flags: &Description) -> Finding {
    let mut finding = finding.clone();
    for (flag, key, by_flag) in [
        ("--depth", "depth", flags.depth),
        ("--payload-size", "payload_size", flags.payload_size),
        ("--attribute-size", "attribute_size", flags.attribute_size),
    ] {
        if by_flag.is_none() {
            let notes = finding.notes.iter_mut().map(|note| &mut note.text);
            for text in notes.chain([&mut finding.path]) {
                if let Some(before) = text.strip_suffix(flag) {
                    *text = format!("{before}{key} in {}", file.display());
                }
            }
        }
    }
    finding
}

fn name_pipelines(finding: &mut Finding, names: &[String]) {
    let mut text = names[..names.len().min(NAMED)].join(", ");
    if names.len() > NAMED {
        text += &format!(" and {} more", names.len() - NAMED);
    }
    finding.note(
        if names.len() == 1 {
            "pipeline"
        } else {
            "pipelines"
        },
        text,
    );
}

fn summary(name: &str, verdict: &Verdict) -> Vec<String> {
    let counts = [Severity::Error, Severity::Warning].map(|severity| {
        let all = verdict.findings.iter();
        (
            all.filter(|finding| finding.severity == severity).count(),
            severity,
        )
    });
    let found = counts.iter().filter(|(count, _)| *count > 0);
    let found: Vec<_> = found
        .map(|(count, severity)| counted(*count, severity.name()))
        .collect();
    let outcome = match (found.is_empty(), verdict.stages) {
        (false, _) => found.join(", "),
        (true, 0) => "not checked".into(),
        (true, _) => "ok".into(),
    };
    vec![name.to_owned(), counted(verdict.stages, "shader"), outcome]
}
