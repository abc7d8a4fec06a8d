//! One stage's code against its layout, its specialization and the device.

mod capabilities;
mod code;
mod descriptors;
mod entry_point;
mod mappings;
mod non_uniform;
pub mod offline;
mod push_constants;
mod specialization;
mod usage;
mod wording;

use std::sync::Arc;

use ash::vk;
use raylint_report::{ObjectKind, Path};
use raylint_spirv::{ExecutionModel, Module, Shader};

use self::descriptors::LaidOut;
use super::Checker;
use super::pipeline::RAY_TRACING_STAGES;
use crate::Findings;
use crate::model::{Call, CreateInfo, Dialect, PipelineFlags, Stage};

/// The first part of a memo key. The high byte keeps them apart from those of other rules.
#[repr(u64)]
enum Key {
    Module = 0x5301 << 48,
    Shader = 0x5302 << 48,
    Mappings = 0x5303 << 48,
    ResourceCount = 0x5304 << 48,
    Usage = 0x5305 << 48,
}

/// Reads and validates the call's new modules on all cores. Not called if `check_shaders` is off.
#[inline]
pub fn prepare(checker: &Checker, call: &Call, dialect: Dialect) {
    let modules = call
        .infos
        .iter()
        .flat_map(|info| info.stages.iter().filter_map(|stage| info.code_of(stage)));
    let new = modules.filter(|module| !checker.memo.is_clean(&code::key(module, dialect)));
    raylint_spirv::prepare(new.map(Arc::as_ref), checker.target.as_ref());
}

/// Called even if `check_shaders` is off, when no stage has code.
#[inline]
pub fn check_stage(
    checker: &Checker,
    info: &CreateInfo,
    stage: &Stage,
    at: &Path,
    findings: &mut Findings,
) -> Option<Arc<Shader>> {
    // Pipeline binaries stand in for the code and the mappings.
    let is_compiled = info.binary_count == 0;
    let module = info.code_of(stage);
    let shader = module.and_then(|module| find_shader(checker, module, stage, at, findings));
    if let Some(code) = stage
        .chained_code()
        .filter(|code| code.module.is_none() && is_compiled && stage.module.is_null())
    {
        code::check_size(&checker.device, code, at, findings);
    }
    if let Some(given) = stage.specialization.get() {
        specialization::check_entries(
            given,
            module.and_then(|module| module.declarations()),
            at,
            findings,
        );
    }
    if let (Some(module), Some(shader)) = (module, &shader) {
        usage::check(
            checker,
            module,
            shader,
            Some((info.flags(), stage.flags)),
            at,
            findings,
        );
    }
    let uses_heap = info.flags().has(PipelineFlags::DESCRIPTOR_HEAP);
    if let Some(shader) = &shader {
        let layout = info.layout.get().filter(|_| !uses_heap);
        let key = [
            Key::Shader as u64,
            shader.id(),
            layout.map_or(0, |layout| layout.id()),
        ];
        checker.memo.unless_clean(&key, findings, |findings| {
            specialization::check_outcome(shader, at, findings);
            non_uniform::check(shader, at, findings);
            let Some(layout) = layout else { return };
            let mark = findings.count();
            let laid_out = LaidOut {
                device: &checker.device,
                shader,
                stage: vk::ShaderStageFlags::from_raw(stage.stage),
                layout,
                at,
            };
            laid_out.check_descriptors(findings);
            laid_out.check_push_constants(findings);
            for finding in findings.since(mark) {
                finding.object(ObjectKind::PipelineLayout, info.layout.handle);
            }
        });
    }
    if is_compiled && (uses_heap || stage.chain.is_some()) {
        mappings::check(checker, info, stage, shader.as_deref(), at, findings);
    }
    shader
}

/// A stage of another kind, or with an unreadable name, has had its finding.
#[inline]
fn find_shader(
    checker: &Checker,
    module: &Module,
    stage: &Stage,
    at: &Path,
    findings: &mut Findings,
) -> Option<Arc<Shader>> {
    let model = ExecutionModel::of_stage(stage.stage)?;
    code::check(checker, module, stage, at, findings);
    let name = stage.name.filter(|_| module.problem().is_none())?;
    let Some(entry_point) = module.find_entry_point(name, model) else {
        entry_point::report_missing(module, name, model, at, findings);
        return None;
    };
    specialization::apply(module, entry_point, &stage.specialization)
}

/// What holds for all stages of a pipeline at once.
#[inline]
pub fn check_pipeline(checker: &Checker, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    let Some(layout) = info.layout.get() else {
        return;
    };
    let stages = info.stages.iter().map(|stage| stage.stage);
    // A library's stages were judged with its layout, but this one may show them more sets.
    let linked = info.libraries().iter().filter_map(|library| {
        let library = library.get()?;
        let has_fewer_sets = library.layout.as_ref()?.sets.len() < layout.sets.len();
        has_fewer_sets.then(|| library.contents.stage_mask())
    });
    let mask = stages
        .filter(|stage| stage.is_power_of_two())
        .chain(linked)
        .fold(0, |mask, stages| mask | stages)
        & RAY_TRACING_STAGES;
    checker.memo.unless_clean(
        &[Key::ResourceCount as u64, layout.id(), mask.into()],
        findings,
        |findings| {
            descriptors::check_resource_count(&checker.device, &info.layout, mask, at, findings);
        },
    );
}
