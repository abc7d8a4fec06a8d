//! The layer in a temporary folder, and the environment that turns it on.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow};
use raylint_platform::{
    LIST_SEPARATOR, LayerKind, TEMPORARY_FOLDER_VARIABLE, as_the_loader_reads,
    data_folder_variables, is_elevated, loader_settings_file, variable,
};
use raylint_report::journal;
use raylint_settings::{DISABLE_VARIABLE, ENABLE_VARIABLE, LAYER_NAME, manifest};
use tempfile::TempDir;

use crate::layer_files::{LayerFiles, manifests};

/// What makes a run work where the loader reads no path variable.
pub const ELEVATED_ADVICE: &str = "This process is elevated, so the Vulkan loader finds only layers that are installed for the machine.\n  \
     Call `raylint install` once, elevated as well; `raylint run` then turns that layer on.";

pub struct Session {
    folder: TempDir,
    layer: LayerFiles,
    /// Of the implicit layer. It is like that of no installed layer and no enclosing run.
    name: String,
}

impl Session {
    pub fn new() -> Result<Self> {
        let mut session = Err(anyhow!("no temporary folder allows libraries to be loaded"));
        for parent in raylint_platform::scratch_folders() {
            session = session.or_else(|_| Self::inside(&as_the_loader_reads(&parent)));
        }
        session.with_context(|| {
            format!("cannot unpack the layer; set {TEMPORARY_FOLDER_VARIABLE} to a writable folder")
        })
    }

    fn inside(parent: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix("raylint-")
            .tempdir_in(parent)?;
        let layer = LayerFiles::below(folder.path());
        let name = format!("VK_LAYER_RAYLINT_run_{}", std::process::id());
        layer.write_library()?;
        layer.write_manifest(LayerKind::Implicit, |library| {
            manifest::render_always_on(library, &name)
        })?;
        // For an application that asks for the layer by name. Loaders warn of a second manifest.
        if !manifests::offer_the_layer() {
            layer.write_manifest(LayerKind::Explicit, manifest::render)?;
        }
        let session = Self {
            folder,
            layer,
            name,
        };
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

    /// Each variable that leads to the layer is set, since a script may replace any of them for a
    /// layer of its own. If several copies end up switched on, the first takes the others out.
    pub fn turn_on(&self, command: &mut Command) {
        command
            .env(journal::VARIABLE, self.journal())
            .env_remove(DISABLE_VARIABLE);
        let data_folders = data_folder_variables();
        for (name, folders) in &data_folders {
            let folders = Some(folders.clone());
            command.env(name, ahead_of(&self.layer.data_folder, folders));
        }
        for kind in LayerKind::BOTH {
            let name = manifests::path_variable(kind);
            command.env(name, ahead_of(self.layer.folder(kind), variable(name)));
        }
        if is_elevated() {
            command.env(ENABLE_VARIABLE, "1");
        }

        let user_disables_layers = variable("VK_LOADER_LAYERS_DISABLE").is_some();
        if !user_disables_layers {
            // Test scripts like to switch all implicit layers off.
            let mut names = OsString::from(&self.name);
            if let Some(others) = variable("VK_LOADER_LAYERS_ENABLE") {
                names.extend([",".into(), others]);
            }
            command.env("VK_LOADER_LAYERS_ENABLE", names);
        }
        // Loaders warn when this variable is set, so it is kept for when the implicit layer may not
        // be found, or the warning comes anyway.
        let layers = variable("VK_INSTANCE_LAYERS");
        if layers.is_some()
            || user_disables_layers
            || data_folders.is_empty()
            || loader_settings_file().is_some()
        {
            command.env("VK_INSTANCE_LAYERS", ahead_of(LAYER_NAME, layers));
        }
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
