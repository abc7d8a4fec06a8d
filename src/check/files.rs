//! Finds and reads the files to check.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use raylint_spirv::{Module, Problem, limits};

/// The SPIR-V magic number, as a machine of the other byte order writes it.
const SWAPPED_MAGIC: [u8; 4] = 0x0302_2307_u32.to_ne_bytes();

pub struct File {
    pub path: PathBuf,
    /// The path as it is shown.
    pub name: String,
    pub module: Arc<Module>,
}

/// Names every path that cannot be used, not only the first.
pub fn read(paths: &[PathBuf]) -> Result<Vec<File>> {
    let mut reader = Reader::default();
    for path in paths {
        reader.add(path);
    }
    match reader.errors.pop() {
        None => Ok(reader.files),
        Some(last) => {
            reader.errors.iter().for_each(crate::output::error);
            Err(last)
        }
    }
}

#[derive(Default)]
struct Reader {
    files: Vec<File>,
    errors: Vec<anyhow::Error>,
    /// So that nothing counts twice, and links that loop come to an end.
    seen: HashSet<PathBuf>,
}

impl Reader {
    fn add(&mut self, path: &Path) {
        if let Err(error) = self.try_add(path) {
            self.errors.push(error.context(path.display().to_string()));
        }
    }

    fn try_add(&mut self, path: &Path) -> Result<()> {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if !self.seen.insert(real) {
            return Ok(());
        }
        if !path.is_dir() {
            self.files.push(File {
                module: load(path)?,
                name: path.display().to_string(),
                path: path.to_owned(),
            });
            return Ok(());
        }
        let entries =
            fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.context("cannot list the folder")?;
        entries.sort();
        for entry in entries.iter().filter(|entry| belongs(entry)) {
            self.add(entry);
        }
        Ok(())
    }
}

/// Hidden entries are caches, or the `._` files of macOS. A pipe would block.
fn belongs(entry: &Path) -> bool {
    let is_hidden = entry
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let is_named_spirv = entry
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("spv"));
    !is_hidden && (entry.is_dir() || is_named_spirv && (entry.is_file() || !entry.exists()))
}

/// Damaged SPIR-V is a finding. What is not SPIR-V at all is a wrong call.
fn load(path: &Path) -> Result<Arc<Module>> {
    let mut bytes = Vec::new();
    let enough = limits::MODULE_BYTES as u64 + 4;
    fs::File::open(path)
        .and_then(|file| file.take(enough).read_to_end(&mut bytes))
        .context("cannot read the file")?;
    if bytes.starts_with(&SWAPPED_MAGIC) {
        bytes
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .for_each(|word| word.reverse());
    }
    let module = Module::load(&bytes);
    // With entry points it is SPIR-V, and the rest is read later, on all cores.
    match module
        .entry_points()
        .is_empty()
        .then(|| module.problem())
        .flatten()
    {
        Some(Problem::Empty) => bail!("the file is empty"),
        Some(Problem::Text) => bail!("{}", about_text(&String::from_utf8_lossy(&bytes))),
        Some(Problem::NotSpirv { .. }) if bytes.starts_with(b"DXBC") => {
            bail!("this is a DirectX shader, not SPIR-V; compile it with dxc -spirv")
        }
        Some(problem @ Problem::NotSpirv { .. }) => bail!("this is not SPIR-V: {problem}"),
        _ => Ok(module),
    }
}

fn about_text(text: &str) -> &'static str {
    if text.contains("OpCapability") {
        "this is SPIR-V assembly text, not a SPIR-V binary; assemble it with spirv-as"
    } else if text.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer, not SPIR-V; fetch the file with git lfs pull"
    } else if text.contains("#version") {
        "this is GLSL source, not SPIR-V; compile it first, as with glslangValidator -V --target-env vulkan1.2"
    } else {
        "this is text, such as GLSL, HLSL or Slang source, not SPIR-V; compile it first"
    }
}
