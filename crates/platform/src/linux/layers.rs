//! Where the Vulkan loader and vkconfig look for layers and their settings.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, io};

use crate::{LayerKind, LayerPlace, variable};

/// The file name of the layer.
pub const LIBRARY_NAME: &str = "libraylint_layer.so";
/// The name under which applications find the Vulkan loader.
pub const LOADER_NAME: &str = "libvulkan.so.1";
pub const LOADER_ADVICE: &str = "install the Vulkan loader (libvulkan1 on Debian and Ubuntu)";
pub const INSTALL_EXAMPLES: &str = "\
Examples:
  raylint install                           for this user, in ~/.local
  sudo raylint install --prefix /usr/local  for all users
  RAYLINT_ENABLE=1 ./game                   turn the installed layer on
  raylint uninstall";

const CONFIG_FOLDERS: (&str, &str) = ("XDG_CONFIG_DIRS", "/etc/xdg");
const DATA_FOLDERS: (&str, &str) = ("XDG_DATA_DIRS", "/usr/local/share:/usr/share");

fn value((name, default): (&str, &str)) -> OsString {
    variable(name).unwrap_or(default.into())
}

fn listed(list: (&str, &str)) -> Vec<PathBuf> {
    env::split_paths(&value(list)).collect()
}

fn of_user(name: &str, default: &str) -> Vec<PathBuf> {
    let chosen = variable(name).map(PathBuf::from);
    Vec::from_iter(chosen.or_else(|| Some(Path::new(&variable("HOME")?).join(default))))
}

fn config_home() -> Vec<PathBuf> {
    of_user("XDG_CONFIG_HOME", ".config")
}

fn data_home() -> Vec<PathBuf> {
    of_user("XDG_DATA_HOME", ".local/share")
}

fn system_config() -> Vec<PathBuf> {
    [listed(CONFIG_FOLDERS), vec!["/etc".into()]].concat()
}

/// The user's and the system's data folders, in the loader's order.
pub fn searched_data_folders() -> Vec<PathBuf> {
    [data_home(), listed(DATA_FOLDERS)].concat()
}

/// In the loader's order.
pub fn layer_places(kind: LayerKind) -> Vec<LayerPlace> {
    let folders = [config_home(), system_config(), searched_data_folders()].concat();
    let place = |folder: PathBuf| LayerPlace {
        path: folder.join(kind.folder()),
        key: None,
        is_read: true,
    };
    folders.into_iter().map(place).collect()
}

/// The variables, with their present values, through which any loader finds implicit layers below
/// further data folders.
pub fn data_folder_variables() -> Vec<(&'static str, OsString)> {
    Vec::from([CONFIG_FOLDERS, DATA_FOLDERS].map(|list| (list.0, value(list))))
}

/// The file with which vkconfig overrules the environment's choice of layers, if there is one.
pub fn loader_settings_file() -> Option<PathBuf> {
    let folders = [
        config_home(),
        data_home(),
        system_config(),
        listed(DATA_FOLDERS),
    ];
    let file = |folder: PathBuf| folder.join("vulkan/loader_settings.d/vk_loader_settings.json");
    let mut files = folders.into_iter().flatten().map(file);
    files.find(|file| file.exists())
}

/// Where vkconfig writes the settings of layers.
pub fn vkconfig_settings_file() -> Option<PathBuf> {
    let folder = data_home().pop()?;
    Some(folder.join("vulkan/settings.d/vk_layer_settings.txt"))
}

/// Whether the loader ignores the path variables and the user's own layers in what this process
/// starts. Here that depends on the program alone, if it is setuid.
pub fn is_elevated() -> bool {
    false
}

/// Where the layer is installed if no folder is given.
pub fn default_prefix() -> io::Result<PathBuf> {
    let home = variable("HOME").ok_or_else(|| io::Error::other("HOME is not set"))?;
    Ok(Path::new(&home).join(".local"))
}

/// Tells the loader of a manifest, and returns the key that names it. Here its place is enough.
pub fn register(_manifest: &Path, _kind: LayerKind) -> io::Result<Option<String>> {
    Ok(None)
}

/// Undoes [`register`], and returns the keys that named the manifest.
pub fn unregister(_manifest: &Path, _kind: LayerKind) -> io::Result<Vec<String>> {
    Ok(Vec::new())
}

/// What the user has to do if the loader does not find what is installed in this data folder.
pub fn advice_for_unseen(data_folder: &Path) -> Option<String> {
    let ours = data_folder.canonicalize().ok()?;
    let searched = searched_data_folders();
    let mut searched = searched.iter().flat_map(std::fs::canonicalize);
    (!searched.any(|folder| folder == ours)).then(|| {
        format!(
            "The Vulkan loader does not look here: add {} to {}, keeping /usr/local/share and /usr/share in it.",
            data_folder.display(),
            DATA_FOLDERS.0
        )
    })
}
