//! The layer library that this executable carries, and its manifests.

pub mod manifests;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use raylint_platform::{LIBRARY_NAME, LayerKind, make_public, make_way};
use raylint_settings::manifest;

static LIBRARY: &[u8] = raylint_embed::layer_library!();

/// Where the layer's files go below a prefix.
pub struct LayerFiles {
    pub library: PathBuf,
    /// What the loader has to search to find the manifests.
    pub data_folder: PathBuf,
}

impl LayerFiles {
    pub fn below(prefix: &Path) -> Self {
        Self {
            library: prefix.join("lib").join(LIBRARY_NAME),
            data_folder: prefix.join("share"),
        }
    }

    pub fn folder(&self, kind: LayerKind) -> PathBuf {
        self.data_folder.join(kind.folder())
    }

    pub fn manifest(&self, kind: LayerKind) -> PathBuf {
        self.folder(kind).join(manifest::FILE_NAME)
    }

    /// Call it first, so that no manifest is written before what it names.
    pub fn write_library(&self) -> Result<()> {
        self.library_path()?;
        make_way(&self.library)
            .with_context(|| format!("cannot replace {}", self.library.display()))?;
        replace(&self.library, LIBRARY)
    }

    /// `render` is given the library's path.
    pub fn write_manifest(&self, kind: LayerKind, render: impl Fn(&str) -> String) -> Result<()> {
        replace(
            &self.manifest(kind),
            render(self.library_path()?).as_bytes(),
        )
    }

    fn library_path(&self) -> Result<&str> {
        self.library.to_str().with_context(|| {
            let path = self.library.display();
            format!("a manifest cannot name {path}, because the path is not UTF-8")
        })
    }
}

/// The folders that `file` needs and that do not exist, innermost first.
pub fn missing_folders(file: &Path) -> Vec<&Path> {
    let folders = file.ancestors().skip(1);
    folders
        .take_while(|folder| folder.symlink_metadata().is_err())
        .collect()
}

/// Puts a new file in the place of the old one, which a running application may have mapped.
pub fn replace(file: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        for folder in missing_folders(file).into_iter().rev() {
            fs::create_dir_all(folder)?;
            make_public(folder)?;
        }
        let mut draft = tempfile::NamedTempFile::new_in(file.parent().unwrap_or(file))?;
        draft.write_all(content)?;
        make_public(draft.path())?;
        draft.persist(file).map(drop).map_err(|failed| failed.error)
    };
    write().with_context(|| format!("cannot write {}", file.display()))
}
