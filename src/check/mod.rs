//! `raylint check`: the rules for shaders, on files and without a device.

mod constants;
mod files;
mod groups;
mod needs;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use raylint_core::Findings;
use raylint_core::creation::{self, Checker, linking};
use raylint_core::model::{
    CompiledStage, Contents, Device, Dialect, Interface, Pipeline, PipelineFlags,
};
use raylint_core::registry::{Extension, Feature, Version};
use raylint_spirv::Shader;

use crate::Status;
use crate::output::counted;
use constants::Constant;
use files::File;

const EXAMPLES: &str = "\
The files are taken as one pipeline. A folder stands for all .spv files in and below it.

Examples:
  raylint check build/shaders
  raylint check path.rgen.spv sky.rmiss.spv wall.rchit.spv --depth 1
  raylint check shaders --payload-size 32 --attribute-size 8 --deny warnings
  raylint check shaders --hit-group wall.rchit.spv --hit-group ball.rchit.spv,ball.rint.spv
  raylint check library.spv --hit-group ballHit,ballIntersection --constant SHADOWS=false";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// SPIR-V files, or folders of them
    #[arg(required = true, value_name = "FILE.spv|FOLDER")]
    paths: Vec<PathBuf>,
    /// The pipeline's maxPipelineRayRecursionDepth
    #[arg(long, value_name = "N", aliases = ["recursion-depth", "max-recursion-depth"])]
    depth: Option<u32>,
    /// The library interface's maxPipelineRayPayloadSize
    #[arg(long, value_name = "BYTES", alias = "max-payload-size")]
    payload_size: Option<u32>,
    /// The library interface's maxPipelineRayHitAttributeSize
    #[arg(long, value_name = "BYTES", aliases = ["hit-attribute-size", "max-attribute-size"])]
    attribute_size: Option<u32>,
    /// The shaders of one hit group, each as FILE, ENTRY or FILE:ENTRY; repeat for each group
    #[arg(long, value_name = "SHADER,...", alias = "group")]
    hit_group: Vec<String>,
    /// Set a specialization constant, by id or name, in place of its default; may be repeated
    #[arg(long, value_name = "ID=VALUE")]
    constant: Vec<Constant>,
    #[command(flatten)]
    reporting: crate::reporting::Options,
}

/// One ray tracing entry point of a file.
pub struct Stage<'a> {
    file: &'a File,
    shader: Arc<Shader>,
}

impl Stage<'_> {
    /// The file, and the entry point if the file has several.
    fn label(&self) -> String {
        match self.file.module.entry_points().len() {
            1 => self.file.name.clone(),
            _ => format!("{}:{}", self.file.name, self.shader.entry_point.name),
        }
    }
}

pub fn main(args: Args) -> Result<Status> {
    let files = files::read(&args.paths)?;
    let mut report = args.reporting.open()?;
    let options = creation::Options {
        check_shaders: true,
        spirv_val: report.settings().spirv_val,
    };
    let checker = Checker::new(most_capable_device(), options, &[]);
    raylint_spirv::prepare(
        files.iter().map(|file| &*file.module),
        checker.target.as_ref(),
    );

    constants::check_all_exist(&args.constant, &files)?;
    let mut findings = Findings::new("", dialect(&files));
    let mut stages = Vec::new();
    for file in &files {
        let shaders = constants::shaders(file, &args.constant)?;
        let first = shaders.first().map(|shader| &**shader);
        creation::check_file(&checker, &file.name, &file.module, first, &mut findings);
        stages.extend(shaders.into_iter().map(|shader| Stage { file, shader }));
    }

    let grouping = groups::group(&stages, &args.hit_group)?;
    let is_whole = files.iter().all(|file| file.module.problem().is_none());
    let pipeline = pipeline(&args, &stages, &grouping, is_whole);
    let names: Vec<_> = stages.iter().map(|stage| stage.file.name.clone()).collect();
    linking::check_files(&checker, &pipeline, &names, &mut findings);
    report.print(&findings.finish())?;

    if !stages.is_empty() {
        report.show(&needs::tables(&stages, &grouping));
    }
    let is_other =
        |file: &&File| file.module.problem().is_none() && file.module.declarations().is_none();
    let others = files.iter().filter(is_other).count();
    if others > 0 {
        errln!(
            "raylint: left out {} with no ray tracing entry point",
            counted(others, "file")
        );
    }
    Ok(match report.finish() {
        Status::Clean if stages.is_empty() => {
            let how = if is_whole {
                "was found"
            } else {
                "could be read"
            };
            errln!("raylint: nothing was checked: no ray tracing shader {how}");
            Status::NothingChecked
        }
        status => status,
    })
}

/// Nothing is known of the user's device, so it lacks nothing and states no limit.
fn most_capable_device() -> Device {
    // With this one, what is not SPIR-V would pass for GLSL.
    let extensions = Extension::ALL
        .iter()
        .copied()
        .filter(|&each| each != Extension::NV_glsl_shader);
    let mut device = Device::new(Version(1, 4), extensions);
    Feature::ALL
        .iter()
        .for_each(|&feature| device.set_feature(feature, true));
    device
}

fn dialect(files: &[File]) -> Dialect {
    let declared = || files.iter().filter_map(|file| file.module.declarations());
    let uses = |name: &str| {
        declared().any(|each| each.extensions.iter().any(|extension| &**extension == name))
    };
    match uses("SPV_NV_ray_tracing") && !uses("SPV_KHR_ray_tracing") {
        true => Dialect::Nv,
        false => Dialect::Khr,
    }
}

/// What the options leave open is as generous as can be.
fn pipeline(
    args: &Args,
    stages: &[Stage],
    grouping: &groups::Grouping,
    is_whole: bool,
) -> Pipeline {
    let compiled = stages.iter().map(|stage| CompiledStage {
        stage: stage.shader.entry_point.model.stage(),
        module: 0,
        shader: Some(stage.shader.clone()),
    });
    let mut contents = Contents::new(compiled.collect(), grouping.groups.clone());
    if !is_whole {
        contents.add_gap();
    }
    let has_interface = args.payload_size.or(args.attribute_size).is_some();
    Pipeline {
        flags: PipelineFlags::RAY_TRACING_ALLOW_MOTION,
        max_recursion_depth: args.depth.unwrap_or(u32::MAX),
        interface: has_interface.then(|| Interface {
            max_payload_size: args.payload_size.unwrap_or(u32::MAX),
            max_hit_attribute_size: args.attribute_size.unwrap_or(u32::MAX),
        }),
        contents,
        ..Pipeline::default()
    }
}
