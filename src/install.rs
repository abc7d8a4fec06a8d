//! `raylint install` and `raylint uninstall`.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use raylint_platform::DATA_FOLDERS_VARIABLE;
use raylint_report::Plain;
use raylint_settings::{ENABLE_VARIABLE, LAYER_NAME};
use serde::{Deserialize, Serialize};

use crate::Status;
use crate::layer_files::{LayerFiles, missing_folders, replace};

pub const EXAMPLES: &str = "\
Examples:
  raylint install                           for this user
  sudo raylint install --prefix /usr/local  for all users
  RAYLINT_ENABLE=1 ./game                   turn the installed layer on
  raylint uninstall";

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds lib/ and share/ [default: ~/.local]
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
        let prefix = args.prefix.or_else(raylint_platform::user_prefix);
        let prefix = resolved(&prefix.context("HOME is not set, so give --prefix")?)?;
        let layer = LayerFiles::below(&prefix);
        let receipt = layer.data_folder.join("raylint/installed.json");
        Ok(Self {
            prefix,
            layer,
            receipt,
        })
    }

    fn files(&self) -> impl DoubleEndedIterator<Item = &Path> {
        std::iter::once(self.receipt.as_path()).chain(self.layer.all())
    }

    /// A damaged receipt only means that the folders stay.
    fn read_receipt(&self) -> Result<Option<Receipt>> {
        match fs::read(&self.receipt) {
            Ok(bytes) => Ok(Some(serde_json::from_slice(&bytes).unwrap_or_default())),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(None)
            }
            Err(error) => Err(error).context(format!("cannot read {}", self.receipt.display())),
        }
    }
}

/// One spelling for each folder, also for one that does not exist yet.
fn resolved(folder: &Path) -> Result<PathBuf> {
    // No shell expands the tilde of `--prefix=~/x`.
    let home = raylint_platform::variable("HOME").map(PathBuf::from);
    let folder = match (folder.strip_prefix("~"), home) {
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
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    Ok(resolved)
}

pub fn install(args: Args) -> Result<Status> {
    let installation = Installation::at(args)?;
    let mut receipt = installation.read_receipt()?.unwrap_or_default();
    let missing = installation.files().flat_map(missing_folders);
    receipt
        .created_folders
        .extend(missing.map(Path::to_path_buf));
    receipt.version = 1;
    // The receipt comes first, so that an installation that fails halfway can be removed.
    let receipt = serde_json::to_vec_pretty(&receipt).context("the prefix is not UTF-8")?;
    replace(&installation.receipt, &receipt)?;
    installation.layer.write()?;

    for file in installation.layer.all() {
        outln!("installed {}", Plain(&file.to_string_lossy()));
    }
    outln!(
        "\nThe layer is off until asked for: {ENABLE_VARIABLE}=1, VK_INSTANCE_LAYERS={LAYER_NAME} or vkconfig."
    );
    let data_folder = &installation.layer.data_folder;
    let ours = data_folder.canonicalize()?;
    let searched = raylint_platform::searched_data_folders();
    if !searched
        .iter()
        .flat_map(fs::canonicalize)
        .any(|folder| folder == ours)
    {
        outln!(
            "The Vulkan loader does not look here: add {} to {DATA_FOLDERS_VARIABLE}, keeping /usr/local/share and /usr/share in it.",
            Plain(&data_folder.to_string_lossy())
        );
    }
    Ok(Status::Clean)
}

pub fn uninstall(args: Args) -> Result<Status> {
    let installation = Installation::at(args)?;
    let Some(receipt) = installation.read_receipt()? else {
        let prefix = installation.prefix.to_string_lossy();
        outln!("`raylint install` has put nothing in {}", Plain(&prefix));
        for file in installation.files().filter(|file| file.exists()) {
            outln!(
                "left {}, which came another way",
                Plain(&file.to_string_lossy())
            );
        }
        return Ok(Status::Clean);
    };
    for file in installation.files().rev() {
        match fs::remove_file(file) {
            Ok(()) => outln!("removed {}", Plain(&file.to_string_lossy())),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
            Err(error) => return Err(error).context(format!("cannot remove {}", file.display())),
        }
    }
    let folders: BTreeSet<_> = installation.files().flat_map(Path::ancestors).collect();
    for folder in folders.into_iter().rev() {
        if receipt.created_folders.contains(folder) {
            // This fails for a folder that others have put files in since, as it should.
            let _ = fs::remove_dir(folder);
        }
    }
    Ok(Status::Clean)
}
