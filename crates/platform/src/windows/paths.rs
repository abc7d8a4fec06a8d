//! Where files live and what they are called.

use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::path::{self, Path, PathBuf};
use std::{env, io, process};

use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;

use super::{name_from, terminated};
use crate::variable;

/// What separates the items of a list of paths in an environment variable.
pub const LIST_SEPARATOR: char = ';';
/// The variable that moves the temporary folder.
pub const TEMPORARY_FOLDER_VARIABLE: &str = "TMP";
/// The variable that moves [`cache_folder`].
pub const CACHE_FOLDER_VARIABLE: &str = "LOCALAPPDATA";
/// Whether a program's arguments arrive with `*` and `?` already replaced by file names.
pub const SHELL_EXPANDS_WILDCARDS: bool = false;

/// The environment, with names in upper case since their case means nothing here.
pub fn variables() -> Vec<(OsString, OsString)> {
    let upper = |(name, value): (OsString, _)| (name.to_ascii_uppercase(), value);
    env::vars_os().map(upper).collect()
}

/// The folder in which the user's programs keep their caches. It may not exist yet.
pub fn cache_folder() -> Option<PathBuf> {
    let folder = PathBuf::from(variable(CACHE_FOLDER_VARIABLE)?);
    folder.is_absolute().then_some(folder)
}

/// The one name of a file that exists, spelled as people write it.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        Ok(path) => Ok(plain(&path)),
        // Some RAM disks and shared folders cannot name their files.
        Err(_) if path.exists() => path::absolute(path),
        Err(error) => Err(error),
    }
}

/// Without the `\\?\` that few programs and no people expect, unless the path needs it.
pub(super) fn plain(path: &Path) -> PathBuf {
    let Some(rest) = path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) else {
        return path.into();
    };
    let plain = match rest.strip_prefix("UNC") {
        Some(share) => PathBuf::from(format!(r"\{share}")),
        None => rest.into(),
    };
    let means_the_same = path::absolute(&plain).is_ok_and(|it| it.as_os_str() == plain.as_os_str());
    if means_the_same { plain } else { path.into() }
}

/// A name of a folder that exists, under which the loader finds it. The loader reads the registry
/// in the ANSI code page and takes the result for UTF-8, so only ASCII is safe. The short name is
/// that, where the volume has one.
pub fn as_the_loader_reads(folder: &Path) -> PathBuf {
    if folder.as_os_str().is_ascii() {
        return folder.into();
    }
    let long = terminated(folder);
    // SAFETY: the name is terminated, and the buffer has that length.
    let short =
        name_from(|buffer, length| unsafe { GetShortPathNameW(long.as_ptr(), buffer, length) });
    let short = short.filter(|short| short.is_ascii());
    short.map_or_else(|| folder.into(), PathBuf::from)
}

/// Lets a library be replaced or removed while it is loaded. Such a file can only be renamed, so it
/// moves out of the way, and a later call deletes it.
pub fn make_way(library: &Path) -> io::Result<()> {
    const SET_ASIDE: &str = "raylint-replaced-";
    let folders = [env::temp_dir(), library.with_file_name("")];
    for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(SET_ASIDE) {
            let _ = fs::remove_file(entry.path());
        }
    }
    if !library.is_file() || OpenOptions::new().write(true).open(library).is_ok() {
        return Ok(());
    }
    let set_aside = |folder: &Path| {
        let names = (process::id()..).map(|number| folder.join(format!("{SET_ASIDE}{number}.dll")));
        let unused = names.take(1000).find(|name| !name.exists());
        fs::rename(library, unused.ok_or(io::ErrorKind::AlreadyExists)?)
    };
    // The temporary folder may be on another volume.
    set_aside(&folders[0]).or_else(|_| set_aside(&folders[1]))
}

/// Folders for a library that is needed for a while, best first.
pub fn scratch_folders() -> Vec<PathBuf> {
    let candidates = [Some(env::temp_dir()), cache_folder()];
    let absolute = candidates.into_iter().flatten().flat_map(path::absolute);
    let usable =
        |folder: &PathBuf| folder.is_dir() && !folder.to_string_lossy().contains(LIST_SEPARATOR);
    absolute.filter(usable).collect()
}

/// Lets every user read a file, or enter a folder. Here both inherit their folder's rights.
pub fn make_public(_path: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_prefix_goes_unless_the_path_needs_it() {
        for (path, plain) in [
            (r"\\?\C:\игры\a b.spv", r"C:\игры\a b.spv"),
            (r"\\?\UNC\server\share\a", r"\\server\share\a"),
            (r"\\?\C:\ends with a dot.", r"\\?\C:\ends with a dot."),
            (r"\\?\Volume{1}\a", r"\\?\Volume{1}\a"),
            (r"shaders\a", r"shaders\a"),
        ] {
            assert_eq!(super::plain(path.as_ref()).as_os_str(), plain);
        }
    }
}
