//! Where files live and what they are called.

use std::env;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// The file name of the layer.
pub const LIBRARY_NAME: &str = "libraylint_layer.so";
/// The name under which applications find the Vulkan loader.
pub const LOADER_NAME: &str = "libvulkan.so.1";
/// What separates the items of a list of paths in an environment variable.
pub const LIST_SEPARATOR: char = ':';
/// The folders for implicit and explicit manifests, below a data folder.
pub const MANIFEST_FOLDERS: [&str; 2] = ["vulkan/implicit_layer.d", "vulkan/explicit_layer.d"];
/// The variable that lists further data folders for the loader to search.
pub const DATA_FOLDERS_VARIABLE: &str = "XDG_DATA_DIRS";

/// The variable that moves [`cache_folder`].
pub const CACHE_FOLDER_VARIABLE: &str = "XDG_CACHE_HOME";
/// Whether a program's arguments arrive with `*` and `?` already replaced by file names.
pub const SHELL_EXPANDS_WILDCARDS: bool = true;

/// An environment variable, unless it is empty.
pub fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// The prefix for what one user installs.
pub fn user_prefix() -> Option<PathBuf> {
    variable("HOME").map(|home| Path::new(&home).join(".local"))
}

/// The user's data folder, where vkconfig writes.
pub fn data_home() -> Option<PathBuf> {
    let chosen = variable("XDG_DATA_HOME").map(PathBuf::from);
    chosen.or_else(|| Some(user_prefix()?.join("share")))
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

/// The data folders in which the loader looks for manifests, in its order.
pub fn searched_data_folders() -> Vec<PathBuf> {
    let list = variable(DATA_FOLDERS_VARIABLE).unwrap_or("/usr/local/share:/usr/share".into());
    data_home()
        .into_iter()
        .chain(env::split_paths(&list))
        .collect()
}

/// The file with which vkconfig overrules the environment's choice of layers, if there is one.
pub fn loader_settings_file() -> Option<PathBuf> {
    let folders = searched_data_folders().into_iter().chain(["/etc".into()]);
    let mut files =
        folders.map(|folder| folder.join("vulkan/loader_settings.d/vk_loader_settings.json"));
    files.find(|file| file.exists())
}

/// A variable, with its present value, whose folders the loader searches before any data folder.
pub fn preferred_folders() -> (&'static str, OsString) {
    let name = "XDG_CONFIG_DIRS";
    (name, variable(name).unwrap_or("/etc/xdg".into()))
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

/// The file from which this process loaded the library whose name starts with `name`.
pub fn loaded_library(name: &str) -> Option<PathBuf> {
    let maps = fs::read_to_string("/proc/self/maps").ok()?;
    maps.lines()
        .filter_map(|line| Some(Path::new(&line[line.find('/')?..])))
        .find(|path| {
            path.file_name()
                .is_some_and(|file| file.to_string_lossy().starts_with(name))
        })
        .map(Path::to_path_buf)
}
