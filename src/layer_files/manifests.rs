//! The manifests of raylint that the Vulkan loader would find.

use std::path::{Path, PathBuf};
use std::{env, fs};

use raylint_platform::{LayerKind, canonical, layer_places};
use raylint_settings::LAYER_NAME;
use raylint_settings::manifest::IMPLICIT_NAME;
use serde_json::Value;

pub struct Manifest {
    pub file: PathBuf,
    pub name: String,
    /// As the loader passes it to the system: a path, or a bare name to be sought.
    pub library: PathBuf,
    /// The registry key that names it.
    pub key: Option<String>,
    /// Whether the loader reads it in this environment.
    pub is_read: bool,
}

/// The variable that adds folders of such manifests. The loader ignores the `ADD` variables, and
/// its usual places, when their counterparts are set.
pub fn path_variable(kind: LayerKind) -> &'static str {
    let [only, further] = path_variables(kind);
    env::var_os(only).map_or(further, |_| only)
}

fn path_variables(kind: LayerKind) -> [&'static str; 2] {
    match kind {
        LayerKind::Implicit => ["VK_IMPLICIT_LAYER_PATH", "VK_ADD_IMPLICIT_LAYER_PATH"],
        LayerKind::Explicit => ["VK_LAYER_PATH", "VK_ADD_LAYER_PATH"],
    }
}

/// In the loader's order.
pub fn ours() -> Vec<Manifest> {
    let mut found: Vec<Manifest> = Vec::new();
    for kind in LayerKind::BOTH {
        let list = env::var_os(path_variable(kind)).unwrap_or_default();
        let listed = env::split_paths(&list).map(|path| (path, None, true));
        let hidden = path_variable(kind) == path_variables(kind)[0];
        let usual = layer_places(kind).into_iter();
        let usual = usual.map(|place| (place.path, place.key, place.is_read && !hidden));
        for (place, key, is_read) in listed.chain(usual) {
            for file in files_at(&place) {
                let is_new = found.iter().all(|it| it.file != file || it.key != key);
                if let Some((name, library)) = name_and_library(&file).filter(|_| is_new) {
                    let key = key.clone();
                    found.push(Manifest {
                        file,
                        name,
                        library,
                        key,
                        is_read,
                    });
                }
            }
        }
    }
    found
}

/// Whether an application can ask for the layer by its name.
pub fn offer_the_layer() -> bool {
    ours().iter().any(|it| it.is_read && it.name == LAYER_NAME)
}

/// Advice, if the loader has cause to warn every application of a duplicate layer.
pub fn duplicates(manifests: &[Manifest]) -> Option<String> {
    let named = |it: &&Manifest| it.is_read && it.name == LAYER_NAME;
    let mut named = manifests.iter().filter(named).map(|it| &it.file);
    let first = named.next()?;
    let second = named.find(|&file| file != first)?;
    let prefix = |file: &Path| file.ancestors().nth(3).map(Path::to_path_buf);
    let fix = match prefix(first) == prefix(second) {
        true => "An earlier release wrote them: install this one over it.",
        false => "Remove one of the two installations.",
    };
    let (first, second) = (first.display(), second.display());
    Some(format!(
        "{first} and {second} name the same layer, and loaders warn every application of that. {fix}"
    ))
}

fn files_at(place: &Path) -> Vec<PathBuf> {
    let files = match fs::read_dir(place) {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(_) => vec![place.into()],
    };
    let is_json = |file: &&PathBuf| file.extension() == Some("json".as_ref()) && file.is_file();
    let files = files.iter().filter(is_json);
    files.flat_map(|file| canonical(file)).collect()
}

/// `None` if the manifest is not ours.
fn name_and_library(file: &Path) -> Option<(String, PathBuf)> {
    let manifest: Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
    let name = manifest["layer"]["name"].as_str()?;
    let library = manifest["layer"]["library_path"]
        .as_str()
        .unwrap_or_default();
    let library = match library.contains(std::path::is_separator) {
        true => file.parent()?.join(library),
        false => library.into(),
    };
    [LAYER_NAME, IMPLICIT_NAME]
        .contains(&name)
        .then(|| (name.into(), library))
}
