//! Where cargo and `scripts/setup` put what the tests need.

use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs, process};

pub fn workspace() -> &'static Path {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.nth(2).expect("the harness is in testing/harness")
}

/// This program. `current_exe` would name the dynamic linker when that was run by hand.
pub fn executable() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        let name = env::args_os().next().expect("a program has a name");
        let found = raylint_platform::canonical(name.as_ref());
        found.or(env::current_exe()).unwrap()
    });
    &PATH
}

/// `target/<profile>`
pub fn profile() -> &'static Path {
    let mut folders = executable().ancestors();
    let found = folders.find(|folder| folder.join("deps").is_dir());
    found.expect("the harness runs from cargo's target folder")
}

/// With the separator of this system in place of each slash.
pub fn native(text: &str) -> String {
    text.replace('/', std::path::MAIN_SEPARATOR_STR)
}

pub fn layer_library() -> PathBuf {
    library("raylint_layer")
}

fn library(name: &str) -> PathBuf {
    let file = libloading::library_filename(name);
    profile().join("deps").join(file)
}

/// A file that `scripts/setup` provides.
pub fn cached(name: &str) -> PathBuf {
    let path = cache().join(name);
    assert!(path.exists(), "{path:?} is missing: run scripts/setup");
    path
}

/// Worked out once, because [`private_cache`] then takes the place of the user's cache folder.
pub(crate) fn cache() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let variable = |name| raylint_platform::variable(name).map(PathBuf::from);
        variable("RAYLINT_TEST_CACHE").unwrap_or_else(|| {
            let home = || variable("HOME").unwrap_or_default().join(".cache");
            variable("XDG_CACHE_HOME")
                .unwrap_or_else(home)
                .join("raylint")
        })
    });
    &FOLDER
}

/// Stands in for the user's cache folder in this process and its `Child`, so that no test learns
/// from another. It starts empty, and goes when the process exits.
pub fn private_cache() -> &'static Path {
    unsafe extern "C" {
        safe fn atexit(function: extern "C" fn()) -> std::ffi::c_int;
    }
    extern "C" fn remove() {
        let _ = fs::remove_dir_all(&*FOLDER);
    }
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        cache();
        let folder = temporary();
        // A process that crashed may have had the same id.
        let _ = fs::remove_dir_all(&folder);
        atexit(remove);
        folder
    });
    &FOLDER
}

/// A Python that has slangpy.
pub fn python() -> PathBuf {
    cached(&format!("venv/bin/python{}", env::consts::EXE_SUFFIX))
}

/// A path under the target folder for files that tests make. Its folder exists.
pub fn generated(name: &str) -> PathBuf {
    let mut path = profile().join("harness");
    path.extend(name.split('/'));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    path
}

/// A name that no other thread or process uses.
pub(crate) fn temporary() -> PathBuf {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    generated(&format!("temporary/{}-{count}", process::id()))
}

/// Other processes may be reading the file, so it is replaced in one step.
fn publish(name: &str, manifest: Value) -> PathBuf {
    let (path, text) = (generated(name), manifest.to_string());
    if fs::read_to_string(&path).ok().as_ref() != Some(&text) {
        let draft = temporary();
        fs::write(&draft, text).unwrap();
        fs::rename(draft, &path).unwrap();
    }
    path
}

/// A folder for `VK_ADD_LAYER_PATH`: the project's manifest, pointed at the library just built.
pub fn layer_folder() -> &'static Path {
    static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
        let source = workspace().join("layer-manifest/VkLayer_raylint.json");
        let text = fs::read(&source).unwrap_or_else(|error| panic!("{source:?}: {error}"));
        let mut manifest: Value = serde_json::from_slice(&text).unwrap();
        manifest["layer"]["library_path"] = json!(layer_library());
        publish("layer/VkLayer_raylint.json", manifest)
    });
    MANIFEST.parent().unwrap()
}

pub(crate) fn test_driver_manifest() -> &'static Path {
    static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
        let library = library("raylint_test_driver");
        let manifest = json!({
            "file_format_version": "1.0.0",
            "ICD": { "library_path": library, "api_version": "1.4.0" },
        });
        publish("test-driver.json", manifest)
    });
    &MANIFEST
}
