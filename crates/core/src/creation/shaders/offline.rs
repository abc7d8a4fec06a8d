//! The rules for a single module that need no application, for `raylint check`.

use raylint_report::Path;
use raylint_spirv::{Module, Shader};

use super::{code, specialization};
use crate::Findings;
use crate::creation::Checker;
use crate::model::Stage;

/// Judges a file's code, and what specialization made of it in the shaders taken from it.
pub fn check_file(
    checker: &Checker,
    file: &str,
    module: &Module,
    shader: Option<&Shader>,
    findings: &mut Findings,
) {
    let mark = findings.count();
    code::check(checker, module, &Stage::default(), &Path::ROOT, findings);
    if let Some(shader) = shader {
        specialization::check_outcome(shader, &Path::ROOT, findings);
    }
    for finding in findings.since(mark) {
        finding.path = file.to_owned();
        if finding.sources.is_empty() {
            finding.source(file, 0);
        }
    }
}
