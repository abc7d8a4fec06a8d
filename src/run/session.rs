//! The layer in a temporary folder, and the environment that turns it on.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow};
use raylint_platform::{LIST_SEPARATOR, variable};
use raylint_report::journal;
use raylint_settings::{DISABLE_VARIABLE, ENABLE_VARIABLE, LAYER_NAME};
use tempfile::TempDir;

use crate::layer_files::LayerFiles;

pub struct Session {
    folder: TempDir,
    layer: LayerFiles,
}

impl Session {
    pub fn new() -> Result<Self> {
        let mut session = Err(anyhow!("no temporary folder allows libraries to be loaded"));
        for parent in raylint_platform::scratch_folders() {
            session = session.or_else(|_| Self::inside(&parent));
        }
        session.context("cannot unpack the layer; set TMPDIR to a writable folder")
    }

    fn inside(parent: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix("raylint-")
            .tempdir_in(parent)?;
        let layer = LayerFiles::below(folder.path());
        layer.write()?;
        let session = Self { folder, layer };
        File::create(session.journal())?;
        Ok(session)
    }

    /// A path that goes with the session.
    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn journal(&self) -> PathBuf {
        self.file("journal")
    }

    /// Turns the layer on as implicit and as explicit one. The loader chains it once, and it
    /// survives a script that sets the variables of either way for a layer of its own.
    pub fn turn_on(&self, command: &mut Command) {
        let (preferred, folders) = raylint_platform::preferred_folders();
        // The loader ignores the second variable when the first is set.
        let search = match std::env::var_os("VK_LAYER_PATH") {
            Some(_) => "VK_LAYER_PATH",
            None => "VK_ADD_LAYER_PATH",
        };
        let explicit = self
            .layer
            .explicit_manifest
            .parent()
            .unwrap_or(self.folder.path());
        command
            .env(journal::VARIABLE, self.journal())
            .env(preferred, ahead_of(&self.layer.data_folder, Some(folders)))
            .env(ENABLE_VARIABLE, "1")
            .env_remove(DISABLE_VARIABLE)
            .env(search, ahead_of(explicit, variable(search)))
            .env(
                "VK_INSTANCE_LAYERS",
                ahead_of(LAYER_NAME, variable("VK_INSTANCE_LAYERS")),
            );
    }
}

fn ahead_of(first: impl AsRef<OsStr>, list: Option<OsString>) -> OsString {
    let first = first.as_ref();
    let mut joined = first.to_owned();
    for item in list.iter().flat_map(std::env::split_paths) {
        if item != Path::new(first) {
            joined.push(LIST_SEPARATOR.to_string());
            joined.push(item);
        }
    }
    joined
}
