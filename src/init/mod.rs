//! `raylint init`: a first `raylint.toml` from a folder of compiled shaders.

mod found;
mod guess;
mod text;

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use raylint_platform::Stream;
use raylint_report::Plain;

use crate::check::files::Files;
use crate::output::counted;
use crate::{Status, project};
use found::Found;

const EXAMPLES: &str = "\
Each ray generation shader starts a pipeline. The other shaders are placed by their folders, names
and payloads, and each such guess is marked. None is left out.

Examples:
  raylint init build/shaders
  raylint init build/shaders --output -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Folders of compiled shaders; or files and wildcards
    #[arg(default_value = ".", value_name = "FOLDER")]
    paths: Vec<PathBuf>,
    /// The file to write, or - for the standard output
    #[arg(long, short, value_name = "FILE", default_value = project::FILE_NAME)]
    output: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub fn main(args: Args) -> Result<Status> {
    let mut files = Files::default();
    let selection = files.select_arguments(&args.paths)?;
    raylint_spirv::prepare(files.all.iter().map(|file| &*file.module), None);
    let mut found = Vec::new();
    for (index, entry_points) in &selection.files {
        let file = &files.all[*index];
        let shaders = entry_points
            .iter()
            .filter_map(|&each| file.module.shader(each, []));
        found.extend(shaders.map(|shader| Found::new(file, Some(shader))));
        found.extend(file.module.problem().map(|_| Found::new(file, None)));
    }
    files.mention_the_rest();
    let pipelines = guess::pipelines(&found);
    if pipelines.is_empty() {
        errln!(
            "raylint: nothing was written: no ray generation shader was found; are the shaders compiled?"
        );
        return Ok(Status::NothingChecked);
    }

    if let Some(stream) = Stream::named(&args.output) {
        let text = text::write(&found, &pipelines, Path::new(""))?;
        crate::output::print(stream, format_args!("{text}"));
        return Ok(Status::Clean);
    }
    let base = args.output.parent().unwrap_or(Path::new(""));
    save(&args, &text::write(&found, &pipelines, base)?)?;
    let name = args.output.to_string_lossy();
    let argument = match name == project::FILE_NAME {
        true => String::new(),
        false => format!(" {}", Plain(&name)),
    };
    errln!(
        "raylint: wrote {} with {}; look over its guesses, then run `raylint check{argument}`",
        Plain(&name),
        counted(pipelines.len(), "pipeline")
    );
    Ok(Status::Clean)
}

fn save(args: &Args, text: &str) -> Result<()> {
    let (path, shown) = (&args.output, args.output.display());
    let file = match args.force {
        true => File::create(path),
        false => File::create_new(path),
    };
    if file
        .as_ref()
        .is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
    {
        bail!("{shown} exists; --force replaces it, and `--output -` prints the new guesses");
    }
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {shown}"))
}
