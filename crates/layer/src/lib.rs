//! The Vulkan layer: entry points, object tracking and reading raw structs.
//!
//! [`creation`] and [`tracing`] are its two halves, each with its own commands, hooks and state.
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
mod tracing;
