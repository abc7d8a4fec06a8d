//! The Vulkan loader, and the environment that tells it which driver and layers to use.

use crate::paths;
use raylint_platform::{CACHE_FOLDER_VARIABLE, LOADER_NAME};
use std::env;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, PoisonError};

pub const LAYER: &str = "VK_LAYER_RAYLINT_validation";
pub const KHRONOS_LAYER: &str = "VK_LAYER_KHRONOS_validation";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driver {
    Test,
    Lavapipe,
    SwiftShader,
}

impl Driver {
    /// The value for `VK_DRIVER_FILES`.
    pub fn manifest(self) -> PathBuf {
        match self {
            Self::Test => paths::test_driver_manifest().into(),
            Self::Lavapipe => env::var_os("RAYLINT_TEST_DRIVER")
                .map_or_else(|| paths::cached("lavapipe.json"), PathBuf::from),
            Self::SwiftShader => paths::cached("swiftshader.json"),
        }
    }
}

/// Where `RAYLINT_TEST_KHRONOS` puts the Khronos layer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Khronos {
    Absent,
    Instead,
    Above,
    Below,
}

impl Khronos {
    pub fn from_environment() -> Self {
        match env::var("RAYLINT_TEST_KHRONOS").as_deref() {
            Err(_) | Ok("") => Self::Absent,
            Ok("instead") => Self::Instead,
            Ok("above") => Self::Above,
            Ok("below") => Self::Below,
            Ok(other) => panic!("RAYLINT_TEST_KHRONOS={other}: expected instead, above or below"),
        }
    }

    /// The application's side first.
    pub fn layers(self) -> Vec<&'static str> {
        match self {
            Self::Absent => vec![LAYER],
            Self::Instead => vec![KHRONOS_LAYER],
            Self::Above => vec![KHRONOS_LAYER, LAYER],
            Self::Below => vec![LAYER, KHRONOS_LAYER],
        }
    }
}

/// The system's loader, or the one that `RAYLINT_TEST_LOADER` names.
pub fn entry() -> &'static ash::Entry {
    static LOADER: LazyLock<(libloading::Library, ash::Entry)> = LazyLock::new(|| {
        let name = env::var_os("RAYLINT_TEST_LOADER").unwrap_or(LOADER_NAME.into());
        // SAFETY: the library is a Vulkan loader, and it stays loaded.
        unsafe {
            let library = libloading::Library::new(&name)
                .unwrap_or_else(|error| panic!("no Vulkan loader ({error}): run scripts/setup"));
            let get_instance_proc_addr = *library.get(b"vkGetInstanceProcAddr\0").unwrap();
            let entry = ash::Entry::from_static_fn(ash::StaticFn {
                get_instance_proc_addr,
            });
            (library, entry)
        }
    });
    &LOADER.1
}

/// Runs `create` while the loader sees only this driver, and our layer if that is asked for.
pub(crate) fn with_environment<T>(driver: Driver, layer: bool, create: impl FnOnce() -> T) -> T {
    static ENVIRONMENT: Mutex<()> = Mutex::new(());
    let _alone = ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner);

    let mut wanted = vec![
        ("VK_DRIVER_FILES", driver.manifest().into_os_string()),
        // Mesa's implicit layer would go looking for a display.
        ("NODEVICE_SELECT", "1".into()),
    ];
    // A child has the cache folder that its test gave it.
    if !crate::child::is_child() {
        wanted.push(("RAYLINT_TEST_CACHE", paths::cache().into()));
        wanted.push((CACHE_FOLDER_VARIABLE, paths::private_cache().into()));
    }
    // The application of a sandbox finds only what its test has put there.
    if layer && env::var_os(crate::sandbox::STEPS).is_none() {
        // The loader ignores the second variable when the first is set.
        let in_force = env::var_os("VK_LAYER_PATH").map(|_| "VK_LAYER_PATH");
        let name = in_force.unwrap_or("VK_ADD_LAYER_PATH");
        let (ours, listed) = (paths::layer_folder(), env::var_os(name).unwrap_or_default());
        let others = env::split_paths(&listed).filter(|path| path != ours && path.exists());
        let all = [ours.into()].into_iter().chain(others);
        wanted.push((name, env::join_paths(all).unwrap()));
    }
    for (name, value) in wanted {
        if env::var_os(name).as_ref() != Some(&value) {
            // SAFETY: names are added only before the first instance that needs them exists.
            // After that a value is merely swapped, and glibc never frees the old one.
            unsafe { env::set_var(name, value) };
        }
    }
    create()
}
