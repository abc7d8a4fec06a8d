//! The rules for a single module that need no application, for `raylint check`.

use raylint_report::{Path, rule};
use raylint_spirv::{Module, Shader};

use super::wording::AboutShader;
use super::{code, non_uniform, specialization, usage};
use crate::Findings;
use crate::creation::Checker;
use crate::model::{Device, Stage};
use crate::registry::Limit;

/// Judges a file's code, and the shaders taken from it.
pub fn check_file<'a>(
    checker: &Checker,
    file: &str,
    module: &Module,
    shaders: impl IntoIterator<Item = &'a Shader>,
    findings: &mut Findings,
) {
    let mark = findings.count();
    code::check(checker, module, &Stage::default(), &Path::ROOT, findings);
    for (index, shader) in shaders.into_iter().enumerate() {
        // What specialization breaks, it breaks for the whole module.
        if index == 0 {
            specialization::check_outcome(shader, &Path::ROOT, findings);
        }
        usage::check(checker, module, shader, None, &Path::ROOT, findings);
        non_uniform::check(shader, &Path::ROOT, findings);
        check_push_constants(&checker.device, shader, findings);
    }
    for finding in findings.since(mark) {
        finding.path = file.to_owned();
        if finding.sources.is_empty() {
            finding.source(file, 0);
        }
    }
}

/// No layout can have a range for a block that ends past the device's limit.
fn check_push_constants(device: &Device, shader: &Shader, findings: &mut Findings) {
    let Some(limit) = device.limit(Limit::maxPushConstantsSize) else {
        return;
    };
    for block in &shader.push_constants {
        if let Some(bytes) = block.bytes.as_ref().filter(|bytes| bytes.end > limit) {
            findings
                .raise(
                    rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-10069"),
                    "",
                )
                .about_shader(shader, block.line.as_ref())
                .saying(
                    "This push constant block ends past the largest range that a layout can have.",
                )
                .found(format_args!("{} bytes", bytes.end))
                .allowed(format_args!(
                    "at most {limit} ({})",
                    Limit::maxPushConstantsSize
                ));
        }
    }
}
