//! Where files live and what they are called.

use std::env;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use crate::variable;

/// What separates the items of a list of paths in an environment variable.
pub const LIST_SEPARATOR: char = ':';
/// The variable that moves the temporary folder.
pub const TEMPORARY_FOLDER_VARIABLE: &str = "TMPDIR";
/// The variable that moves [`cache_folder`].
pub const CACHE_FOLDER_VARIABLE: &str = "XDG_CACHE_HOME";
/// Whether a program's arguments arrive with `*` and `?` already replaced by file names.
pub const SHELL_EXPANDS_WILDCARDS: bool = true;

/// The environment.
pub fn variables() -> Vec<(OsString, OsString)> {
    env::vars_os().collect()
}

/// The folder in which the user's programs keep their caches. It may not exist yet. There is none
/// for a process that would leave files there which their user cannot remove, as under `sudo -E`.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = variable(CACHE_FOLDER_VARIABLE).map(PathBuf::from);
    let usual = variable("HOME").map(|home| Path::new(&home).join(".cache"));
    let folder = (chosen.into_iter().chain(usual)).find(|folder| folder.is_absolute())?;
    // SAFETY: neither call has preconditions.
    let (is_privileged, user) = unsafe { (libc::getauxval(libc::AT_SECURE) != 0, libc::geteuid()) };
    let owner = || Some(folder.ancestors().flat_map(fs::metadata).next()?.uid());
    (!is_privileged && (user != 0 || owner() == Some(0))).then_some(folder)
}

/// The one name of a file that exists, spelled as people write it.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// A name of a folder that exists, under which the loader finds it.
pub fn as_the_loader_reads(folder: &Path) -> PathBuf {
    folder.into()
}

/// Lets a library be replaced or removed while it is loaded. Here it always can.
pub fn make_way(_library: &Path) -> io::Result<()> {
    Ok(())
}

/// Folders for a library that is needed for a while, best first.
pub fn scratch_folders() -> Vec<PathBuf> {
    let candidates = [
        Some(env::temp_dir()),
        cache_folder(),
        Some("/var/tmp".into()),
    ];
    let usable = |folder: &PathBuf| {
        folder.is_dir()
            && !folder.to_string_lossy().contains(LIST_SEPARATOR)
            && allows_execution(folder)
    };
    let absolute = candidates
        .into_iter()
        .flatten()
        .flat_map(std::path::absolute);
    absolute.filter(usable).collect()
}

/// Hardened systems mount /tmp with `noexec`, and no library loads from there.
fn allows_execution(folder: &Path) -> bool {
    use std::os::fd::AsRawFd;
    let Ok(folder) = fs::File::open(folder) else {
        return false;
    };
    // SAFETY: statvfs is plain data, which fstatvfs fills for an open descriptor.
    unsafe {
        let mut status: libc::statvfs = std::mem::zeroed();
        libc::fstatvfs(folder.as_raw_fd(), &mut status) == 0 && status.f_flag & libc::ST_NOEXEC == 0
    }
}

/// Lets every user read a file, or enter a folder, whatever the umask.
pub fn make_public(path: &Path) -> io::Result<()> {
    let mode = if path.is_dir() { 0o755 } else { 0o644 };
    fs::set_permissions(path, Permissions::from_mode(mode))
}
