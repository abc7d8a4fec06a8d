//! What the layer and the command need from the operating system.
//!
//! A port is a second module with the items of `linux`.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
pub use linux::*;

#[cfg(not(target_os = "linux"))]
compile_error!("raylint runs on Linux only; crates/platform is the place to port it");
