//! The half that watches pipelines being created, and the objects that they are made from.

pub mod hooks;
mod implicit;
mod lower;
