//! Drives the freshly built layer through the real Vulkan loader. See `docs/testing.md`.

mod call;
mod case;
mod chain;
mod child;
mod coverage;
mod features;
mod findings;
pub mod flags;
mod gpu;
mod loader;
mod lower;
mod objects;
pub mod paths;
mod pipeline;
mod runner;
mod sandbox;
mod setup;
pub mod shaders;
mod stacked;
pub mod tracing;

pub use ash::{self, vk};
pub use call::{Arguments, Call, Created};
pub use case::{Case, System, Test, rule, scenario};
pub use chain::{Chain, keep, keep_one};
pub use child::Child;
pub use findings::{Finding, Findings, Level, Object};
pub use gpu::{Gpu, Instance};
pub use loader::{Driver, KHRONOS_LAYER, LAYER, entry};
pub use lower::Raw;
pub use objects::{RAY_STAGES, binding};
pub use pipeline::{Dialect, Group, Pipeline, Specialization, Stage, UNUSED};
pub use raylint_test_driver::{Config, Control, Creation, Deferral, Hold, Limits};
pub use runner::{run, run_without_coverage};
pub use sandbox::{Ran, Sandbox};
pub use setup::Setup;
pub use shaders::Kind;
