//! `pName` and `stage` against the module's entry points.

use raylint_report::{Path, rule};
use raylint_spirv::{EntryPoint, ExecutionModel, Module};

use super::wording::list;
use crate::Findings;

#[cold]
pub fn report_missing(
    module: &Module,
    name: &[u8],
    model: ExecutionModel,
    at: &Path,
    findings: &mut Findings,
) {
    let name = String::from_utf8_lossy(name);
    let describe = |name: &str, model: ExecutionModel| format!("\"{name}\" ({model})");
    // The likeliest come first, since a long list is cut.
    let mut present: Vec<&EntryPoint> = module.entry_points().iter().collect();
    present.sort_by_key(|entry| (*entry.name != name, entry.model != model));

    let finding = findings
        .raise(
            rule!("VUID-VkPipelineShaderStageCreateInfo-pName-00707"),
            at.field("pName"),
        )
        .note("wanted", describe(&name, model))
        .note(
            "module has",
            list(
                present
                    .iter()
                    .map(|entry| describe(&entry.name, entry.model)),
            ),
        );
    let of_this_model: Vec<_> = present
        .iter()
        .filter(|entry| entry.model == model)
        .collect();
    match (present.first(), &of_this_model[..]) {
        (_, [only]) => finding.fixed_by(format!("Set pName to \"{}\", the module's {model} entry point.", only.name)),
        (Some(other), []) if *other.name == name => finding.fixed_by(format!(
            "This entry point was compiled for the {} stage: correct `stage`, or pass the module with the {model} shader.",
            other.model
        )),
        _ => finding,
    };
}
