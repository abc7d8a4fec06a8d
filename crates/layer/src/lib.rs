//! The Vulkan layer: entry points, object tracking and reading raw structs.
//!
//! Every hook has the safety contract of the Vulkan command it stands for. Beyond that it puts up
//! with what [`raw`] can tell is wrong.

mod chain;
mod commands;
mod dispatch;
mod entry;
mod hooks;
mod implicit;
mod loader;
mod lower;
mod pre_instance;
mod raw;
mod reporting;
mod state;
