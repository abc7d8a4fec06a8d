//! Models of a device and its pipelines, and the rules that judge them.

#![forbid(unsafe_code)]

pub mod model;
pub mod profile;
pub mod registry;
pub mod rules;
