//! Models of a device and its pipelines, and the rules that judge them.

#![forbid(unsafe_code)]

pub mod creation;
mod findings;
mod memo;
pub mod model;
mod outlines;
pub mod profile;
pub mod registry;
mod tables;
pub mod tracing;

pub use findings::Findings;
