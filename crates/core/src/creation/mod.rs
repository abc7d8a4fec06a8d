//! The rules of pipeline creation. Models in, findings out: no rule does I/O or knows where its
//! model came from.

mod call;
mod derivatives;
mod flags;
mod groups;
mod layout_compatibility;
mod libraries;
pub mod linking;
mod pipeline;
mod portability;
pub mod queries;
mod robustness;
mod shaders;
mod stages;
pub mod values;

use std::sync::Arc;

use ash::vk::DynamicState;
use raylint_report::{ObjectKind, Path};

pub use call::forbids_mixed_replay;
pub use robustness::SUPPORT_MATTERS;
pub use shaders::offline::check_file;

use crate::Findings;
use crate::memo::Memo;
use crate::model::{
    Call, CompiledStage, CompiledStages, Contents, CreateInfo, Device, Groups, Made, Pipeline,
    PipelineFlags, PipelineKind, Pointee, Stage,
};
use crate::outlines::Outlines;
use crate::profile::Profile;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub check_shaders: bool,
    pub spirv_val: bool,
}

/// The rules, set up for one device.
pub struct Checker {
    pub device: Device,
    pub options: Options,
    /// `None` if modules are not validated in full.
    pub target: Option<raylint_spirv::Target>,
    memo: Memo,
    outlines: Outlines,
    /// The same device as each profile describes it.
    profiles: Vec<(String, Checker)>,
}

impl Checker {
    pub fn new(device: Device, options: Options, profiles: &[Profile]) -> Self {
        let elsewhere = |profile: &Profile| {
            let options = Options {
                spirv_val: false,
                ..options
            };
            (
                profile.name().to_owned(),
                Self::new(profile.apply(&device), options, &[]),
            )
        };
        Self {
            target: (options.check_shaders && options.spirv_val).then(|| device.spirv_target()),
            memo: Memo::default(),
            outlines: Outlines::default(),
            profiles: profiles.iter().map(elsewhere).collect(),
            device,
            options,
        }
    }

    /// How many create infos to check at a time. A large batch then needs no fresh memory, whose
    /// first use would cost more than the checks.
    pub fn part_size(&self) -> usize {
        // A profile's findings are told from the real device's by comparing whole calls.
        if self.profiles.is_empty() {
            32
        } else {
            usize::MAX
        }
    }

    /// The model of a pipeline that traces no rays.
    pub fn other_pipeline(&self, kind: PipelineKind, flags: PipelineFlags) -> Arc<Pipeline> {
        self.outlines.of_other(kind, flags)
    }

    /// `made` holds the pipelines of the earlier parts, and gets those of this one.
    pub fn check_creation(&self, call: &Call, findings: &mut Findings, made: &mut Made) {
        call::check(&self.device, call, findings);
        if self.options.check_shaders {
            shaders::prepare(self, call, findings.dialect());
        }
        for (index, info) in call.numbered() {
            let at = &Path::ROOT.element("pCreateInfos", index);
            derivatives::check(info, made, call.count, at, findings);
            made.push(self.outlines.keep(self.check_pipeline(info, at, findings)));
        }
        for (name, elsewhere) in &self.profiles {
            portability::check(name, elsewhere, call, findings);
        }
    }

    #[inline]
    fn check_pipeline(&self, info: &CreateInfo, at: &Path, findings: &mut Findings) -> Pipeline {
        let device = &self.device;
        flags::check(device, info, at, findings);
        pipeline::check(device, info, at, findings);
        libraries::check(device, info, at, findings);

        let mut stages = CompiledStages::with_capacity(info.stages.len());
        for index in 0..info.stages.len() {
            stages.push(self.check_stage(info, index, &at.element("pStages", index), findings));
        }
        shaders::check_pipeline(self, info, at, findings);

        let mut pipeline = Pipeline {
            kind: PipelineKind::RayTracing,
            flags: info.flags(),
            max_recursion_depth: info.max_recursion_depth,
            has_dynamic_stack_size: (info.dynamic_states)
                .contains(&DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR.as_raw()),
            interface: info.interface.get().copied(),
            layout: info.layout.object.clone(),
            contents: Contents::new(stages, Groups::from_slice(&info.groups)),
            uses_identifier: info.binary_count == 0
                && info.stages.iter().any(Stage::has_identifier),
            embedded_samplers: info.sampler_tokens.clone(),
            linking: linking::Summary::default(),
        };
        if info.stages.len() < info.stage_count as usize
            || info.groups.len() < info.group_count as usize
            || matches!(info.libraries, Pointee::Unreadable)
        {
            pipeline.contents.add_gap();
        }
        if pipeline.flags.has(PipelineFlags::DESCRIPTOR_HEAP) {
            pipeline.contents.record_mappings =
                crate::tracing::record_mappings(&info.stages, &pipeline.contents.own_stages);
        }
        pipeline.contents.link(info.libraries());

        pipeline::check_contents(info, &pipeline.contents, at, findings);
        groups::check(device, &pipeline, at, findings);
        if self.options.check_shaders {
            pipeline.linking = linking::check(self, &pipeline, at, findings);
        }
        pipeline
    }

    #[inline]
    fn check_stage(
        &self,
        info: &CreateInfo,
        index: usize,
        at: &Path,
        findings: &mut Findings,
    ) -> CompiledStage {
        let (stage, mark) = (&info.stages[index], findings.count());
        stages::check(&self.device, info, index, at, findings);
        let shader = shaders::check_stage(self, info, stage, at, findings);
        for finding in findings.since(mark) {
            finding.object(ObjectKind::ShaderModule, stage.module.handle);
            if let Some(shader) = shader.as_deref().filter(|_| finding.subject.is_empty()) {
                let (model, name) = (shader.entry_point.model, &shader.entry_point.name);
                finding.about(format_args!("{model} shader \"{name:.200}\""));
                if let Some(line) = shader.line.as_ref().filter(|_| finding.sources.is_empty()) {
                    finding.subject += &format!(" ({line})");
                    finding.source(&*line.file, line.line);
                }
            }
            // Chained code has no handle, so this is the only name that it can have.
            if let Some(name) = stage.chained_name() {
                let name = String::from_utf8_lossy(name);
                finding.note("stage", format_args!("\"{name}\""));
            }
        }
        CompiledStage {
            stage: stage.stage,
            module: stage.module.handle,
            shader,
        }
    }
}
