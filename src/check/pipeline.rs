//! The rules on one pipeline: on a device that lacks nothing, then on that of each profile.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Error, Result, anyhow};
use raylint_core::Findings;
use raylint_core::creation::{self, Checker, Options, linking};
use raylint_core::model::{
    CompiledStage, Contents, Device, Dialect, Interface, Pipeline, PipelineFlags,
};
use raylint_core::profile::{MINIMUM, Profile};
use raylint_core::registry::{Extension, Feature, Limit, Version};
use raylint_report::{Filter, Finding, rule};
use raylint_settings::{Entry, Origin, Settings, ids};

use super::description::{Description, Given};
use super::files::{File, Selection};
use super::groups::{self, Grouping};
use super::{Stage, constants, needs, patterns};

/// A pipeline whose files are found.
pub struct Plan {
    /// Where its relative paths start.
    base: Box<Path>,
    pub selection: Selection,
    description: Description,
    profiles: Vec<Profile>,
    allowed: Filter,
}

pub struct Verdict {
    pub findings: Vec<Finding>,
    /// How many ray tracing entry points could be read.
    pub stages: usize,
    /// Whether every file could be read.
    pub is_whole: bool,
    /// Empty unless it was asked for.
    pub tables: String,
}

/// The profiles read so far, by name. One that cannot be used is there without any.
pub type Profiles = HashMap<String, Vec<Profile>>;

impl Plan {
    pub fn new(
        base: &Path,
        selection: Selection,
        description: Description,
        known: &mut Profiles,
        errors: &mut Vec<Error>,
    ) -> Self {
        let mut plan = Self {
            base: base.into(),
            allowed: allowed(&description.allow, errors),
            selection,
            description,
            profiles: Vec::new(),
        };
        let mut names = Vec::new();
        for given in &plan.description.profiles {
            let name = match given.value.eq_ignore_ascii_case(MINIMUM) {
                true => MINIMUM.into(),
                false => plan.locate(given, &given.value),
            };
            let load = || {
                Profile::load(&name).unwrap_or_else(|error| {
                    let error = anyhow!("{}; {}", error.message, error.fix);
                    errors.push(given.blame("--profile", error));
                    Vec::new()
                })
            };
            let loaded = known.entry(name.clone()).or_insert_with(load);
            if !names.contains(&name) {
                plan.profiles.extend(loaded.iter().cloned());
                names.push(name);
            }
        }
        plan
    }

    fn locate<T>(&self, given: &Given<T>, name: &str) -> String {
        let base = given.origin.as_ref().map_or(Path::new(""), |_| &self.base);
        let path = patterns::literal(base, Path::new(name));
        path.to_string_lossy().into_owned()
    }

    pub fn check(&self, all: &[File], settings: &Settings, wants_tables: bool) -> Result<Verdict> {
        let chosen = || self.selection.files.iter();
        let files: Vec<_> = chosen().map(|(index, _)| &all[*index]).collect();
        let (mut stages, mut parts) = (Vec::new(), Vec::new());
        for (&file, (_, entry_points)) in files.iter().zip(chosen()) {
            let shaders = constants::shaders(file, entry_points, &self.description.constants)?;
            parts.push((file, stages.len()..stages.len() + shaders.len()));
            stages.extend(shaders.into_iter().map(|shader| Stage { file, shader }));
        }
        let grouping = self.group(&stages)?;
        let is_whole = files.iter().all(|file| file.module.problem().is_none());
        let names: Vec<_> = stages.iter().map(|stage| stage.file.name.clone()).collect();

        let judge = |checker: &Checker, findings: &mut Findings| {
            for (file, range) in &parts {
                let shaders = stages[range.clone()].iter().map(|stage| &*stage.shader);
                creation::check_file(checker, &file.name, &file.module, shaders, findings);
            }
            let mut pipeline = self.model(&stages, &grouping, is_whole);
            let mark = findings.count();
            let room = self.check_limits(&checker.device, findings);
            let is_by_device = self.description.depth.is_none();
            if is_by_device {
                pipeline.max_recursion_depth = room;
            }
            linking::check_files(checker, &pipeline, &names, findings);
            for finding in findings.since(mark) {
                if is_by_device && finding.path == "--depth" {
                    finding.path = Limit::maxRayRecursionDepth.to_string();
                }
            }
        };
        let checker = checker(settings, &self.profiles);
        let mut findings = Findings::new("", dialect(&files));
        judge(&checker, &mut findings);
        if !stages.is_empty() {
            checker.check_on_profiles(&mut findings, judge);
        }
        let mut findings = findings.finish();
        findings.retain(|finding| !self.allowed.drops(finding));
        Ok(Verdict {
            findings,
            stages: stages.len(),
            is_whole,
            tables: match wants_tables && !stages.is_empty() {
                true => needs::tables(&stages, &grouping),
                false => String::new(),
            },
        })
    }

    fn group(&self, stages: &[Stage]) -> Result<Grouping> {
        // A name may be a path, or only the end of one.
        let spell = |given: &Given<String>| {
            let names = given.value.split(',').map(str::trim).map(|name| {
                let name = match stages.iter().any(|stage| stage.file.name.contains(name)) {
                    true => name.to_owned(),
                    false => name.replace('\\', "/"),
                };
                let path = self.locate(given, &name);
                let is_path = name.contains('/') && !path.contains(',');
                match is_path && Path::new(&path).exists() {
                    true => path,
                    false => name,
                }
            });
            names.collect::<Vec<_>>().join(",")
        };
        let given = &self.description.hit_groups;
        let texts: Vec<_> = given.iter().map(spell).collect();
        groups::group(stages, &texts).map_err(|error| {
            let flag = error.to_string();
            let mut all = given.iter().zip(&texts);
            match all.find(|(_, text)| flag.strip_prefix("--hit-group ") == Some(text)) {
                Some((
                    Given {
                        origin: Some(origin),
                        ..
                    },
                    _,
                )) => {
                    anyhow!("{origin}: {}", error.root_cause())
                }
                _ => error,
            }
        })
    }

    /// What the description leaves open is as generous as can be.
    fn model(&self, stages: &[Stage], grouping: &Grouping, is_whole: bool) -> Pipeline {
        let compiled = stages.iter().map(|stage| CompiledStage {
            stage: stage.shader.entry_point.model.stage(),
            module: 0,
            shader: Some(stage.shader.clone()),
        });
        let mut contents = Contents::new(compiled.collect(), grouping.groups.clone());
        if !is_whole {
            contents.add_gap();
        }
        let stated = &self.description;
        let has_interface = stated.payload_size.or(stated.attribute_size).is_some();
        Pipeline {
            flags: PipelineFlags::RAY_TRACING_ALLOW_MOTION,
            max_recursion_depth: stated.depth.unwrap_or(u32::MAX),
            interface: has_interface.then(|| Interface {
                max_payload_size: stated.payload_size.unwrap_or(u32::MAX),
                max_hit_attribute_size: stated.attribute_size.unwrap_or(u32::MAX),
            }),
            contents,
            ..Pipeline::default()
        }
    }

    /// Holds the stated numbers against the device, and gives the depth that it allows.
    fn check_limits(&self, device: &Device, findings: &mut Findings) -> u32 {
        if findings.dialect() == Dialect::Nv {
            return u32::MAX;
        }
        for (flag, stated, limit, rule) in [
            (
                "--depth",
                self.description.depth,
                Limit::maxRayRecursionDepth,
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-maxPipelineRayRecursionDepth-03589"),
            ),
            (
                "--attribute-size",
                self.description.attribute_size,
                Limit::maxRayHitAttributeSize,
                rule!(
                    "VUID-VkRayTracingPipelineInterfaceCreateInfoKHR-maxPipelineRayHitAttributeSize-03605"
                ),
            ),
        ] {
            if let (Some(stated), Some(most)) = (stated, device.limit(limit))
                && u64::from(stated) > most
            {
                findings
                    .raise(rule, flag)
                    .found(stated)
                    .allowed(format_args!("at most {most} ({limit})"));
            }
        }
        let depth = device.limit(Limit::maxRayRecursionDepth);
        depth
            .and_then(|most| most.try_into().ok())
            .unwrap_or(u32::MAX)
    }
}

fn allowed(given: &[Given<String>], errors: &mut Vec<Error>) -> Filter {
    let entries = given.iter().flat_map(|given| {
        // An item of a list in the file is one entry, whatever its place holds.
        let texts = match (&given.origin, given.value.contains('@')) {
            (Some(_), true) => vec![given.value.clone()],
            _ => ids::split(&given.value),
        };
        let origin = given.origin.clone().unwrap_or(Origin::Default);
        texts.into_iter().map(move |text| Entry {
            text,
            origin: origin.clone(),
        })
    });
    let mut problems = Vec::new();
    let filter = Filter::of_key("allow", &entries.collect::<Vec<_>>(), &mut problems);
    errors.extend(problems.into_iter().map(|problem| {
        let error = anyhow!("{}; {}", problem.message, problem.fix);
        match problem.origin {
            Origin::Default => error,
            origin => error.context(origin.to_string()),
        }
    }));
    filter
}

pub fn checker(settings: &Settings, profiles: &[Profile]) -> Checker {
    let options = Options {
        check_shaders: true,
        spirv_val: settings.spirv_val,
    };
    Checker::new(most_capable_device(), options, profiles)
        .remembering(settings.check_shaders_caching)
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

fn dialect(files: &[&File]) -> Dialect {
    let declared = || files.iter().filter_map(|file| file.module.declarations());
    let uses = |name: &str| {
        declared().any(|each| each.extensions.iter().any(|extension| &**extension == name))
    };
    match uses("SPV_NV_ray_tracing") && !uses("SPV_KHR_ray_tracing") {
        true => Dialect::Nv,
        false => Dialect::Khr,
    }
}
