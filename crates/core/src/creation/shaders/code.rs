//! A module as a whole: whether it is SPIR-V, and valid SPIR-V for this device.

use raylint_report::{Path, Rule, Severity, rule};
use raylint_spirv::{Declarations, Module, Problem, Rejection, Target, Verdict};

use super::{Key, capabilities, wording};
use crate::Findings;
use crate::creation::Checker;
use crate::model::{ChainedCode, Device, Dialect, Stage};
use crate::registry::{Extension, join};

/// The validator may quote a type or a function of any length.
const MAX_QUOTED_LINES: usize = 8;

impl Checker {
    /// Whether passed validations are remembered on disk: the setting `check_shaders_caching`.
    pub fn remembering(mut self, remembers: bool) -> Self {
        if let Some(target) = &mut self.target {
            target.remembers = remembers;
        }
        self
    }
}

/// What can be said of chained code without reading it.
pub fn check_size(device: &Device, code: &ChainedCode, at: &Path, findings: &mut Findings) {
    let at = at.chained("VkShaderModuleCreateInfo");
    let may_be_glsl = device.enables(Extension::NV_glsl_shader);
    let rule = match code.size {
        0 => rule!("VUID-VkShaderModuleCreateInfo-codeSize-01085"),
        size if size.is_multiple_of(4) || may_be_glsl => return,
        _ => rule!("VUID-VkShaderModuleCreateInfo-codeSize-08735"),
    };
    findings
        .raise(rule, at.field("codeSize"))
        .found(format_args!("{} bytes", code.size));
}

/// In the memo, it says that the module is read, validated and sound.
#[inline]
pub fn key(module: &Module, dialect: Dialect) -> [u64; 2] {
    [Key::Module as u64 + dialect as u64, module.id()]
}

/// Reports a module's faults at the first stage of the call that uses it.
#[inline]
pub fn check(
    checker: &Checker,
    module: &Module,
    stage: &Stage,
    at: &Path,
    findings: &mut Findings,
) {
    let key = key(module, findings.dialect());
    if !checker.memo.is_clean(&key) && !findings.has_blamed_module(module.id()) {
        match judge(checker, module, stage, at, findings) {
            // So what was skipped is said once, and not for every pipeline.
            None | Some(Severity::Info) => checker.memo.set_clean(&key),
            Some(_) => findings.blame_module(module.id()),
        }
    }
}

/// Gives the worst level that it raised.
#[inline(never)]
fn judge(
    checker: &Checker,
    module: &Module,
    stage: &Stage,
    at: &Path,
    findings: &mut Findings,
) -> Option<Severity> {
    let chained = at.chained("VkShaderModuleCreateInfo");
    let at = &if stage.module.is_null() {
        chained.field("pCode")
    } else {
        at.field("module")
    };
    let mark = findings.count();
    if let Some(problem) = module.problem() {
        report_problem(&checker.device, problem, at, findings);
    } else if let Some(declared) = module.declarations() {
        let is_for_vulkan = capabilities::check(&checker.device, declared, at, findings);
        if let Some(target) = checker.target.as_ref().filter(|_| is_for_vulkan) {
            report_verdict(module.verdict(target), declared, target, at, findings);
        }
    }
    let worst = findings
        .since(mark)
        .iter()
        .map(|finding| finding.severity)
        .max();
    // Past the limit on findings, those raised are not kept.
    worst.or((findings.count() > mark).then_some(Severity::Error))
}

fn report_problem(device: &Device, problem: &Problem, at: &Path, findings: &mut Findings) {
    let may_be_glsl = device.enables(Extension::NV_glsl_shader);
    let rule: &Rule = match problem {
        Problem::Empty => rule!("VUID-VkShaderModuleCreateInfo-codeSize-01085"),
        Problem::PartialWord { .. } => rule!("VUID-VkShaderModuleCreateInfo-codeSize-08735"),
        Problem::Text | Problem::NotSpirv { .. } if may_be_glsl => {
            findings
                .raise(rule!("RAYLINT-module-skipped"), at)
                .saying("This code is taken to be GLSL, which raylint does not read.")
                .fixed_by("Compile the shader to SPIR-V to have it checked.");
            return;
        }
        Problem::Damaged { .. } => rule!("VUID-VkShaderModuleCreateInfo-pCode-08736"),
        Problem::ByteSwapped if may_be_glsl => rule!("VUID-VkShaderModuleCreateInfo-pCode-08736"),
        Problem::Text | Problem::NotSpirv { .. } | Problem::ByteSwapped => {
            rule!("VUID-VkShaderModuleCreateInfo-pCode-07912")
        }
        Problem::OverLimit { .. } => rule!("RAYLINT-limit-exceeded"),
    };
    let finding = findings.raise(rule, at).found(problem);
    match problem {
        Problem::OverLimit { .. } => finding
            .saying("This module is past one of raylint's limits, so its code was not checked."),
        Problem::ByteSwapped => {
            finding.fixed_by("Swap the bytes of each 32-bit word after reading the file.")
        }
        _ => finding,
    };
}

fn report_verdict(
    verdict: Verdict,
    declared: &Declarations,
    target: &Target,
    at: &Path,
    findings: &mut Findings,
) {
    match verdict {
        Verdict::Valid | Verdict::NotRun => {}
        Verdict::Skipped(reason) => {
            findings
                .raise(rule!("RAYLINT-module-skipped"), at)
                .note("reason", reason);
        }
        Verdict::Invalid(rejection) => report_rejection(&rejection, declared, target, at, findings),
    }
}

fn report_rejection(
    rejection: &Rejection,
    declared: &Declarations,
    target: &Target,
    at: &Path,
    findings: &mut Findings,
) {
    let general = rule!("VUID-VkShaderModuleCreateInfo-pCode-08737");
    let rule = rejection
        .vuid
        .as_deref()
        .map_or(general, Rule::of_validator);
    let finding = findings.raise(rule, at);
    finding.about(place_of(rejection));
    if let Some(line) = &rejection.line {
        finding.source(&*line.file, line.line);
    }
    if !rejection.variables.is_empty() {
        let names = rejection.variables.iter().map(|name| format!("`{name}`"));
        finding.note("about", wording::list(names));
    }
    let lines = rejection.message.lines().map(str::trim);
    let lines = lines.filter(|line| !line.is_empty()).take(MAX_QUOTED_LINES);
    for (index, line) in lines.enumerate() {
        finding.note(if index == 0 { "spirv-val" } else { "" }, line);
    }
    if let Some(installed) = &rejection.installed {
        finding.note("release", installed);
    }
    let has_own_fix = rule.fix != general.fix;
    if let Some(fix) = likely_fix(rejection, declared, target).filter(|_| !has_own_fix) {
        finding.fixed_by(fix);
    }
}

/// Such as `miss shader "main", function "shade" (sky.glsl:7)`; empty if nothing is known.
fn place_of(rejection: &Rejection) -> String {
    let shader = rejection.entry_point.iter();
    let shader = shader.map(|it| format!("{} shader \"{}\"", it.model, it.name));
    let function = rejection.function.iter();
    let place = join(
        shader.chain(function.map(|name| format!("function \"{name}\""))),
        ", ",
    );
    match &rejection.line {
        Some(line) => format!("{place} ({line})"),
        None => place,
    }
}

/// A compiler's output is mostly invalid because it was built for a more capable device, or because
/// the source asks for something that its stage does not have.
fn likely_fix(rejection: &Rejection, declared: &Declarations, target: &Target) -> Option<String> {
    let says = |words: &str| rejection.message.contains(words);
    let newest_minor = match target.vulkan_minor {
        0 => 0,
        1 if target.spirv_1_4 => 4,
        1 => 3,
        2 => 5,
        _ => 6,
    };
    if declared.version > (1, newest_minor) {
        let vulkan_minor = target.vulkan_minor;
        Some(format!(
            "Compile for SPIR-V 1.{newest_minor}, the newest that this Vulkan 1.{vulkan_minor} device takes, \
             or ask for a newer Vulkan in VkApplicationInfo::apiVersion."
        ))
    } else if (says("layout rules") || says("scalarBlockLayout")) && !target.scalar_block_layout {
        Some("If the block is meant to have scalar layout, enable scalarBlockLayout in vkCreateDevice; else align its members.".to_owned())
    } else if says("execution model") {
        Some("This stage cannot use that built-in, variable or call. Move it to a stage that can; code that stages share may need an #ifdef.".to_owned())
    } else if rejection.vuid.is_some() {
        Some("Change the shader so that it keeps the rule quoted above. If the source already does, update the compiler.".to_owned())
    } else {
        None
    }
}
