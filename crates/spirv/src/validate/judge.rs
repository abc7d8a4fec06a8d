//! Decides whether SPIRV-Tools can judge a module, and what its answer means.

use spirv::Capability;

use super::tools::{self, Failure};
use crate::program::Program;
use crate::{Declarations, Target, Verdict, limits};

const MESSAGE_CHARACTERS: usize = 2000;

/// `code` was read without a problem.
pub fn verdict(code: &[u32], program: &Program, target: &Target) -> Verdict {
    let skipped = |reason: String| Verdict::Skipped(reason.into());
    if let Some(reason) = too_costly(code, program) {
        return skipped(reason);
    }
    let code = &*super::non_semantic::without_unknown(code);
    let mut outcome = tools::validate(code, target, false);
    if let Err(Failure::Rejected(message)) = &outcome {
        if let Some(novelty) = novelty(&program.declarations, message) {
            return skipped(format!(
                "it uses {novelty}, which is newer than the bundled SPIRV-Tools"
            ));
        }
        if let named @ Err(Failure::Rejected(_)) = tools::validate(code, target, true) {
            outcome = named;
        }
    }
    match outcome {
        Ok(()) => Verdict::Valid,
        Err(Failure::Rejected(message)) => {
            Verdict::Invalid(format!("{:.MESSAGE_CHARACTERS$}", message.trim_end()).into())
        }
        Err(Failure::GaveUp) => skipped(
            "SPIRV-Tools failed on it without a verdict, which seldom happens to a valid module"
                .to_owned(),
        ),
        Err(Failure::OverBudget) => skipped(format!(
            "SPIRV-Tools was stopped at raylint's limit of {:.1} s and {} MB for its size",
            limits::validator_seconds(size_of_val(code)),
            limits::validator_bytes(size_of_val(code)) >> 20
        )),
    }
}

/// SPIRV-Tools walks a type part by part wherever it is used, and cannot be stopped meanwhile.
fn too_costly(code: &[u32], program: &Program) -> Option<String> {
    if size_of_val(code) > limits::VALIDATED_BYTES {
        let limit = limits::VALIDATED_BYTES >> 20;
        return Some(format!(
            "it is past raylint's limit of {limit} MB for full validation"
        ));
    }
    let parts = program.largest_type;
    let is_too_costly = parts > limits::FLAT_PARTS as u64
        || parts * code.len() as u64 > limits::VALIDATED_TYPE_WORK;
    is_too_costly.then(|| format!("a type of {parts} parts would take SPIRV-Tools too long"))
}

/// What a rejected module uses that SPIRV-Tools does not know.
fn novelty(declared: &Declarations, message: &str) -> Option<String> {
    let mut extensions = declared.extensions.iter();
    if let Some(name) = extensions.find(|name| !tools::knows_extension(name)) {
        return Some(format!("{name:.100}"));
    }
    if declared.version > (1, 6) {
        return Some(format!("SPIR-V 1.{}", declared.version.1));
    }
    let unknown = |kind: &str| {
        let number = message.strip_prefix(&format!("Invalid {kind} operand: "))?;
        number.split([',', ' ', '\n']).next()?.parse::<u32>().ok()
    };
    if let Some(number) = unknown("capability") {
        return Some(match Capability::from_u32(number) {
            Some(capability) => format!("the capability {capability:?}"),
            None => format!("capability {number}"),
        });
    }
    // These come with no capability or extension to announce them.
    if let Some(name) = message.strip_prefix("Invalid extended instruction import ") {
        return Some(format!("the instruction set {:.100}", name.trim_end()));
    }
    let mut kinds = ["source language", "loop control"].into_iter();
    kinds.find_map(|kind| Some(format!("{kind} {}", unknown(kind)?)))
}
