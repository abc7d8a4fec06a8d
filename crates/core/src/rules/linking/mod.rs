//! Shaders against each other.

use raylint_report::Path;

use super::{Checker, Findings};
use crate::model::Pipeline;

/// What a library keeps for the pipelines that link it.
#[derive(Default)]
pub struct Summary {}

/// The pipeline's own summary is not filled in yet; those of its libraries are.
pub fn check(_checker: &Checker, _pipeline: &Pipeline, _at: &Path, _findings: &mut Findings) -> Summary {
    Summary {}
}
