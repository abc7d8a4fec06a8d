//! The commands of creation. Each forwards the application's own arguments.

pub mod deferred;
pub mod objects;
pub mod other_pipelines;
pub mod pipelines;
pub mod queries;
