//! The rule tables, findings, their rendering and their destinations.

mod delivery;
mod file_name;
mod filter;
mod finding;
pub mod journal;
mod path;
mod place;
mod record;
mod render;
mod report_file;
mod rule;
mod sarif;

pub use delivery::{Callbacks, Delivery};
pub use filter::Filter;
pub use finding::{Finding, Note, Object, ObjectKind, Source};
pub use path::Path;
pub use record::Record;
pub use render::{Plain, Rendered};
pub use report_file::ReportFile;
pub use rule::{Example, Rule, Severity, Status};
