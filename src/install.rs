//! `raylint install` and `raylint uninstall`.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use raylint_platform::{LayerKind, canonical};
use raylint_report::Plain;
use raylint_settings::{ENABLE_VARIABLE, LAYER_NAME, manifest};
use serde::{Deserialize, Serialize};

use crate::Status;
use crate::layer_files::{LayerFiles, manifests, missing_folders, replace};

pub const EXAMPLES: &str = raylint_platform::INSTALL_EXAMPLES;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds lib/ and share/ [default: as in the examples]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    prefix: Option<PathBuf>,
}

/// Marks the files as ours, and says which of their folders are.
#[derive(Default, Serialize, Deserialize)]
struct Receipt {
    version: u32,
    created_folders: BTreeSet<PathBuf>,
}

struct Installation {
    prefix: PathBuf,
    layer: LayerFiles,
    receipt: PathBuf,
}

impl Installation {
    fn at(args: Args) -> Result<Self> {
        let prefix = args
            .prefix
            .map_or_else(raylint_platform::default_prefix, Ok);
        let prefix = resolved(&prefix.map_err(|error| anyhow!("{error}, so give --prefix"))?)?;
        let layer = LayerFiles::below(&prefix);
        let receipt = layer.data_folder.join("raylint").join("installed.json");
        Ok(Self {
            prefix,
            layer,
            receipt,
        })
    }

    /// In the order in which they are written.
    fn files(&self) -> [PathBuf; 4] {
        let [implicit, explicit] = LayerKind::BOTH.map(|kind| self.layer.manifest(kind));
        let (receipt, library) = (self.receipt.clone(), self.layer.library.clone());
        [receipt, library, implicit, explicit]
    }

    /// A damaged receipt only means that the folders stay.
    fn read_receipt(&self) -> Result<Option<Receipt>> {
        match fs::read(&self.receipt) {
            Ok(bytes) => Ok(Some(serde_json::from_slice(&bytes).unwrap_or_default())),
            Err(error) if is_absence(&error) => Ok(None),
            Err(error) => Err(error).context(format!("cannot read {}", self.receipt.display())),
        }
    }
}

/// One spelling for each folder, also for one that does not exist yet.
fn resolved(folder: &Path) -> Result<PathBuf> {
    // No shell expands the tilde of `--prefix=~/x`.
    let folder = match (folder.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.into(),
    };
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(folder)?.components() {
        if part == std::path::Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
        // A drive letter alone would stand for that drive's working directory.
        if resolved.has_root() {
            resolved = canonical(&resolved).unwrap_or(resolved);
        }
    }
    Ok(resolved)
}

pub fn install(args: Args) -> Result<Status> {
    let installation = Installation::at(args)?;
    let mut receipt = installation.read_receipt()?.unwrap_or_default();
    let files = installation.files();
    let missing = files.iter().flat_map(|file| missing_folders(file));
    receipt
        .created_folders
        .extend(missing.map(Path::to_path_buf));
    receipt.version = 1;
    // The receipt comes first, so that an installation that fails halfway can be removed.
    let receipt = serde_json::to_vec_pretty(&receipt).context("the prefix is not UTF-8")?;
    replace(&installation.receipt, &receipt)?;
    let layer = &installation.layer;
    layer.write_library()?;
    layer.write_manifest(LayerKind::Implicit, manifest::render_implicit)?;
    layer.write_manifest(LayerKind::Explicit, manifest::render)?;
    for file in &files[1..] {
        outln!("installed {}", Plain(&file.to_string_lossy()));
    }
    for kind in LayerKind::BOTH {
        let file = layer.manifest(kind);
        let key = raylint_platform::register(&file, kind);
        if let Some(key) = key.with_context(|| format!("cannot register {}", file.display()))? {
            outln!("registered in {key}");
        }
    }

    outln!(
        "\nThe layer is off until asked for: {ENABLE_VARIABLE}=1, VK_INSTANCE_LAYERS={LAYER_NAME} or vkconfig."
    );
    let unseen = raylint_platform::advice_for_unseen(&layer.data_folder);
    for advice in unseen
        .into_iter()
        .chain(manifests::duplicates(&manifests::ours()))
    {
        outln!("{}", Plain(&advice));
    }
    Ok(Status::Clean)
}

pub fn uninstall(args: Args) -> Result<Status> {
    let installation = Installation::at(args)?;
    let (files, receipt) = (installation.files(), installation.read_receipt()?);
    // The loader complains of a registered manifest whose folder was deleted by hand.
    for kind in LayerKind::BOTH {
        let file = installation.layer.manifest(kind);
        if receipt.is_some() || !file.exists() {
            let keys = raylint_platform::unregister(&file, kind);
            for key in keys.with_context(|| format!("cannot unregister {}", file.display()))? {
                outln!("unregistered from {key}");
            }
        }
    }
    let Some(receipt) = receipt else {
        let prefix = installation.prefix.to_string_lossy();
        outln!("`raylint install` has put nothing in {}", Plain(&prefix));
        for file in files.iter().filter(|file| file.exists()) {
            outln!(
                "left {}, which came another way",
                Plain(&file.to_string_lossy())
            );
        }
        return Ok(Status::Clean);
    };
    for file in files.iter().rev().filter(|file| is_there(file)) {
        remove(file, *file == installation.layer.library)
            .with_context(|| format!("cannot remove {}", file.display()))?;
        outln!("removed {}", Plain(&file.to_string_lossy()));
    }
    let folders: BTreeSet<_> = files.iter().flat_map(|file| file.ancestors()).collect();
    for folder in folders.into_iter().rev() {
        if receipt.created_folders.contains(folder) {
            // This fails for a folder that others have put files in since, as it should.
            let _ = fs::remove_dir(folder);
        }
    }
    Ok(Status::Clean)
}

/// A file that may not be looked at counts, so that its removal fails and says why.
fn is_there(file: &Path) -> bool {
    !file
        .symlink_metadata()
        .is_err_and(|error| is_absence(&error))
}

fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

fn remove(file: &Path, may_be_loaded: bool) -> io::Result<()> {
    if may_be_loaded {
        raylint_platform::make_way(file)?;
    }
    match fs::remove_file(file) {
        Err(error) if is_absence(&error) => Ok(()),
        result => result,
    }
}
