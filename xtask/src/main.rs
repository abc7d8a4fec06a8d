//! `cargo xtask`: chores of the project.

mod generate;
mod package;

use std::path::Path;

use anyhow::{Result, bail};

const USAGE: &str = "usage:
  cargo xtask generate REGISTRY  write what comes from vk.xml and validusage.json in that folder,
                                 and list the VUIDs that have no row
  cargo xtask package            build a .deb and a tarball in target/dist, or on Windows a zip
      --target TUPLE             build for that Windows target
      --built FOLDER             pack the binaries that are there, and build nothing";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["generate", registry] => generate::run(Path::new(registry)),
        ["package", ref options @ ..] => package::run(options),
        _ => bail!(USAGE),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
