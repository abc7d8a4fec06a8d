//! The Vulkan layer: entry points, object tracking and reading raw structs.
//!
//! Every hook has the safety contract of the Vulkan command it stands for. Beyond that it puts up
//! with what [`raw`] can tell is wrong.

mod chain;
mod commands;
mod creation;
mod device_model;
mod dispatch;
mod entry;
mod hooks;
mod loader;
mod pre_instance;
mod raw;
mod reporting;
mod state;
