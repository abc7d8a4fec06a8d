//! Where the Vulkan loader and vkconfig look for layers and their settings.

use std::ffi::OsString;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::{Path, PathBuf};
use std::{io, ptr};

use windows_sys::Win32::Security::{
    GetSidSubAuthority, GetSidSubAuthorityCount, GetTokenInformation, TOKEN_MANDATORY_LABEL,
    TOKEN_QUERY, TokenIntegrityLevel,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

use super::registry::{Hive, Key};
use super::{as_the_loader_reads, canonical, checked};
use crate::{LayerKind, LayerPlace, variable};

/// The file name of the layer.
pub const LIBRARY_NAME: &str = "raylint_layer.dll";
/// The name under which applications find the Vulkan loader.
pub const LOADER_NAME: &str = "vulkan-1.dll";
pub const LOADER_ADVICE: &str = "install a graphics driver, or the Vulkan runtime (vulkan-1.dll)";
pub const INSTALL_EXAMPLES: &str = r"Examples:
  raylint install                       for this user, in %LOCALAPPDATA%\Programs\raylint
  raylint install                       as an administrator: for all, in %ProgramFiles%\raylint
  $env:RAYLINT_ENABLE = 1; .\game.exe   turn the installed layer on, in PowerShell
  raylint uninstall";

const HIVES: [Hive; 2] = [Hive::Machine, Hive::User];

fn key(hive: Hive, kind: LayerKind) -> Key {
    match kind {
        LayerKind::Implicit => Key(hive, "ImplicitLayers"),
        LayerKind::Explicit => Key(hive, "ExplicitLayers"),
    }
}

fn is_read(hive: Hive) -> bool {
    hive == Hive::Machine || !is_elevated()
}

/// The user's and the system's data folders. The loader has none here.
pub fn searched_data_folders() -> Vec<PathBuf> {
    Vec::new()
}

/// In the loader's order.
pub fn layer_places(kind: LayerKind) -> Vec<LayerPlace> {
    let places = HIVES.into_iter().flat_map(|hive| {
        let (key, is_read) = (key(hive, kind), is_read(hive));
        key.files()
            .into_iter()
            .map(move |(path, is_on)| LayerPlace {
                path,
                key: Some(key.to_string()),
                is_read: is_read && is_on,
            })
    });
    places.collect()
}

/// The variables through which any loader finds implicit layers. Here only new loaders have one.
pub fn data_folder_variables() -> Vec<(&'static str, OsString)> {
    Vec::new()
}

fn files_of(hives: [Hive; 2], key: &'static str) -> impl Iterator<Item = (PathBuf, bool)> {
    let read = hives.into_iter().filter(|&hive| is_read(hive));
    let files = read.flat_map(move |hive| Key(hive, key).files());
    files.filter(|(file, _)| file.exists())
}

/// The file with which vkconfig overrules the environment's choice of layers, if there is one.
pub fn loader_settings_file() -> Option<PathBuf> {
    let mut files = files_of([Hive::User, Hive::Machine], "LoaderSettings").map(|(file, _)| file);
    files.find(|file| file.ends_with("vk_loader_settings.json"))
}

/// Where vkconfig writes the settings of layers.
pub fn vkconfig_settings_file() -> Option<PathBuf> {
    files_of(HIVES, "Settings").find_map(|(file, is_on)| is_on.then_some(file))
}

/// Whether the loader ignores the path variables and the user's own layers in what this process
/// starts. It goes by the integrity level.
pub fn is_elevated() -> bool {
    const HIGH: u32 = 0x3000;
    integrity_level().is_ok_and(|level| level >= HIGH)
}

fn integrity_level() -> io::Result<u32> {
    // Aligned for the label, with room for the longest id after it.
    let (mut token, mut buffer, mut size) = (ptr::null_mut(), [0usize; 32], 0);
    // SAFETY: the token is ours to close, the buffer has the size given, and on success it holds a
    // label whose id has the level as its last part.
    unsafe {
        checked(OpenProcessToken(
            GetCurrentProcess(),
            TOKEN_QUERY,
            &mut token,
        ))?;
        let token = OwnedHandle::from_raw_handle(token);
        let (room, label) = (size_of_val(&buffer) as u32, buffer.as_mut_ptr().cast());
        checked(GetTokenInformation(
            token.as_raw_handle(),
            TokenIntegrityLevel,
            label,
            room,
            &mut size,
        ))?;
        let id = (*label.cast::<TOKEN_MANDATORY_LABEL>()).Label.Sid;
        let last = (*GetSidSubAuthorityCount(id)).saturating_sub(1);
        Ok(*GetSidSubAuthority(id, last.into()))
    }
}

/// Where the layer is installed if no folder is given. What elevated programs load must lie where
/// only administrators write.
pub fn default_prefix() -> io::Result<PathBuf> {
    let (name, below) = match is_elevated() {
        true => ("ProgramFiles", "raylint"),
        false => ("LOCALAPPDATA", r"Programs\raylint"),
    };
    let folder = variable(name).ok_or_else(|| io::Error::other(format!("{name} is not set")))?;
    Ok(Path::new(&folder).join(below))
}

/// Tells the loader of a manifest, and returns the key that names it.
pub fn register(manifest: &Path, kind: LayerKind) -> io::Result<Option<String>> {
    let hive = if is_elevated() {
        Hive::Machine
    } else {
        Hive::User
    };
    let key = key(hive, kind);
    key.add(&value_name(manifest))?;
    Ok(Some(key.to_string()))
}

/// The short name of the file itself would not end in `.json`.
fn value_name(manifest: &Path) -> PathBuf {
    match manifest.parent().zip(manifest.file_name()) {
        Some((folder, name)) => as_the_loader_reads(folder).join(name),
        None => manifest.into(),
    }
}

/// Undoes [`register`], and returns the keys that named the manifest.
pub fn unregister(manifest: &Path, kind: LayerKind) -> io::Result<Vec<String>> {
    let spelling = |file: &Path| {
        let file = canonical(file).unwrap_or_else(|_| file.into());
        file.to_string_lossy().to_lowercase()
    };
    let mut keys = Vec::new();
    for key in HIVES.map(|hive| key(hive, kind)) {
        for (file, _) in key.files() {
            if file.file_name() == manifest.file_name() && spelling(&file) == spelling(manifest) {
                key.remove(&file)?;
                keys.push(key.to_string());
            }
        }
    }
    Ok(keys)
}

/// What the user has to do if the loader does not find what is installed in this data folder.
pub fn advice_for_unseen(data_folder: &Path) -> Option<String> {
    (!as_the_loader_reads(data_folder).as_os_str().is_ascii()).then(|| {
        "The Vulkan loader may misread this folder's name: choose a --prefix in ASCII.".into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wine is always elevated, so the command's own tests never reach this key.
    #[test]
    fn a_manifest_of_the_user_is_listed_and_removed_alone() {
        let (kind, key) = (LayerKind::Explicit, key(Hive::User, LayerKind::Explicit));
        let [ours, theirs] = [r"C:\none\ours\a.json", r"C:\none\theirs\a.json"].map(Path::new);
        let listed = |file| {
            layer_places(kind)
                .into_iter()
                .find(|place| place.path == file)
        };
        key.add(ours).unwrap();
        key.add(theirs).unwrap();
        assert_eq!(listed(ours).unwrap().is_read, !is_elevated());

        let keys = unregister(r"c:\NONE\ours\a.json".as_ref(), kind).unwrap();
        assert_eq!(
            keys,
            [r"HKEY_CURRENT_USER\SOFTWARE\Khronos\Vulkan\ExplicitLayers"]
        );
        assert!(listed(ours).is_none());
        key.remove(theirs).unwrap();
    }
}
