//! The rule tables, findings, their rendering and their destinations.

mod finding;
mod path;
mod render;
mod rule;

pub use finding::{Finding, Note, Object, ObjectKind, Source};
pub use path::Path;
pub use render::{Plain, Rendered};
pub use rule::{Example, Rule, Severity, Status};
