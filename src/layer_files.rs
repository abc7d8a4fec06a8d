//! The layer library that this executable carries, and its manifests.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use raylint_platform::{LIBRARY_NAME, MANIFEST_FOLDERS, make_public};
use raylint_settings::manifest;

static LIBRARY: &[u8] = raylint_embed::layer_library!();

/// Where the layer's files go below a prefix.
pub struct LayerFiles {
    pub library: PathBuf,
    /// What the loader has to search to find the manifests.
    pub data_folder: PathBuf,
    pub implicit_manifest: PathBuf,
    pub explicit_manifest: PathBuf,
}

impl LayerFiles {
    pub fn below(prefix: &Path) -> Self {
        let data_folder = prefix.join("share");
        let [implicit_manifest, explicit_manifest] =
            MANIFEST_FOLDERS.map(|folder| data_folder.join(folder).join(manifest::FILE_NAME));
        Self {
            library: prefix.join("lib").join(LIBRARY_NAME),
            data_folder,
            implicit_manifest,
            explicit_manifest,
        }
    }

    /// The library first, so that no manifest is written before what it names.
    pub fn all(&self) -> [&Path; 3] {
        [
            &self.library,
            &self.implicit_manifest,
            &self.explicit_manifest,
        ]
    }

    pub fn write(&self) -> Result<()> {
        let library = self.library.to_str().with_context(|| {
            let path = self.library.display();
            format!("a manifest cannot name {path}, because the path is not UTF-8")
        })?;
        let (implicit, explicit) = (
            manifest::render_implicit(library),
            manifest::render(library),
        );
        replace(&self.library, LIBRARY)?;
        replace(&self.implicit_manifest, implicit.as_bytes())?;
        replace(&self.explicit_manifest, explicit.as_bytes())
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
