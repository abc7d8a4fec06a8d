//! What the layer and the command need from the operating system.
//!
//! `linux` and `windows` have the same items. What is built on those stands beside them.

#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

#[cfg(not(any(target_os = "linux", windows)))]
compile_error!("raylint runs on Linux and Windows; crates/platform is the place to port it");

mod shared_file;
mod stream;

use std::ffi::OsString;

pub use shared_file::SharedFile;
pub use stream::Stream;
pub use system::*;

/// An environment variable, unless it is empty.
pub fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// How a program ended.
#[derive(Debug)]
pub struct Ending {
    /// The exit status as a shell reports it.
    pub status: u32,
    /// The signal or exception that ended it.
    pub cause: Option<String>,
}

/// The loader turns an implicit layer on by itself, and an explicit one when asked by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayerKind {
    Implicit,
    Explicit,
}

impl LayerKind {
    pub const BOTH: [Self; 2] = [Self::Implicit, Self::Explicit];

    /// The folder for such manifests, below a data folder.
    pub fn folder(self) -> std::path::PathBuf {
        std::path::Path::new("vulkan").join(match self {
            Self::Implicit => "implicit_layer.d",
            Self::Explicit => "explicit_layer.d",
        })
    }
}

/// A manifest, or a folder of them, that the loader knows without being told by a path variable.
#[derive(Debug)]
pub struct LayerPlace {
    pub path: std::path::PathBuf,
    /// The registry key that names it.
    pub key: Option<String>,
    /// False if it is switched off, or hidden from an elevated process.
    pub is_read: bool,
}
