//! What a shader does, against the device's features and properties: the rows with a `use`.

use raylint_report::{Path, Rule};
use raylint_spirv::{Module, ScalarKind, Shader, Usage, Verdict};

use super::Key;
use super::wording::AboutShader;
use crate::Findings;
use crate::creation::Checker;
use crate::findings::ModuleKey;
use crate::model::PipelineFlags;
use crate::registry::{FEATURE_STRUCTS, Need, join, values};
use crate::tables::{Condition, Number, USAGE_RULES, UsageRule};

const REQUIRE_FULL_SUBGROUPS: u32 =
    ash::vk::PipelineShaderStageCreateFlags::REQUIRE_FULL_SUBGROUPS.as_raw();

/// More would only repeat the point.
const MOST_FAULTS: usize = 32;

/// `flags` are those of the pipeline and of the stage, if there is a pipeline.
#[inline]
pub fn check(
    checker: &Checker,
    module: &Module,
    shader: &Shader,
    flags: Option<(PipelineFlags, u32)>,
    at: &Path,
    findings: &mut Findings,
) {
    if shader.usages.is_empty() {
        return;
    }
    let (pipeline_flags, stage_flags) = flags.unzip();
    let stage_flags = stage_flags.unwrap_or(0);
    let key = [
        Key::Usage as u64 + u64::from(stage_flags),
        shader.id(),
        pipeline_flags.map_or(u64::MAX, |flags| flags.0),
    ];
    if checker.memo.is_clean(&key) {
        return;
    }
    let judge = Judge {
        checker,
        module,
        shader,
        pipeline_flags,
        stage_flags,
    };
    match &judge.faults()[..] {
        [] => checker.memo.set_clean(&key),
        faults => faults
            .iter()
            .for_each(|fault| judge.report(fault, at, findings)),
    }
}

struct Judge<'a> {
    checker: &'a Checker,
    module: &'a Module,
    shader: &'a Shader,
    pipeline_flags: Option<PipelineFlags>,
    stage_flags: u32,
}

struct Fault<'a> {
    usage: &'a Usage,
    rule: &'static Rule,
    needs: &'static [Condition],
}

impl Fault<'_> {
    fn is_of_stage(&self) -> bool {
        matches!(self.needs, [Condition::StageIn(_)])
    }
}

impl<'a> Judge<'a> {
    #[inline(never)]
    fn faults(&self) -> Vec<Fault<'a>> {
        let usages = self.shader.usages.iter();
        let mut faults: Vec<_> = usages
            .filter_map(|usage| self.fault(usage))
            .take(MOST_FAULTS)
            .collect();
        // If the stage lacks an instruction or a type, its details do not matter.
        let lacking = faults.iter().filter(|fault| fault.is_of_stage());
        let lacking: Vec<_> = lacking.map(|fault| fault.usage.word).collect();
        faults.retain(|fault| fault.is_of_stage() || !lacking.contains(&fault.usage.word));
        faults
    }

    fn fault(&self, usage: &'a Usage) -> Option<Fault<'a>> {
        let mut broken = USAGE_RULES
            .iter()
            .filter(|row| fits(row, usage) && self.breaks(row, usage));
        let first = broken.next()?;
        // A rule may take any of many features, where another knows which one this use needs.
        let narrower = broken.find(|row| {
            !row.needs.is_empty() && row.needs.iter().all(|need| first.needs.contains(need))
        });
        Some(Fault {
            usage,
            rule: first.rule,
            needs: narrower.unwrap_or(first).needs,
        })
    }

    fn breaks(&self, row: &UsageRule, usage: &Usage) -> bool {
        let all_are = |conditions: &[Condition], truth| {
            conditions
                .iter()
                .all(|&condition| self.holds(condition, usage) == Some(truth))
        };
        all_are(row.only_if, true) && all_are(row.needs, false) && all_are(row.unless, false)
    }

    /// `None` if it is not known.
    fn holds(&self, condition: Condition, usage: &Usage) -> Option<bool> {
        let device = &self.checker.device;
        Some(match condition {
            Condition::Feature(feature) => device.has(feature),
            Condition::Property(limit, value) => device.limit(limit)? == value,
            Condition::StageIn(limit) => {
                device.limit(limit)? & u64::from(self.shader.entry_point.model.stage()) != 0
            }
            Condition::AtMost(limit) => i128::from(usage.value?) <= device.limit(limit)?.into(),
            Condition::AtLeast(limit) => usage.value? >= signed(device.limit(limit)?),
            Condition::AlignedTo(limit) => {
                usage
                    .value?
                    .cast_unsigned()
                    .checked_rem(device.limit(limit)?)?
                    == 0
            }
            Condition::MultipleOf(unit) => usage.value? % unit == 0,
            Condition::Flag(flag) => self.pipeline_flags?.has(flag),
            Condition::FullSubgroups => self.stage_flags & REQUIRE_FULL_SUBGROUPS != 0,
            Condition::Uses(kind) => self.shader.usages.iter().any(|other| other.kind == kind),
            Condition::FormatFeatures2 => device.has_format_features2,
            Condition::Listed => match usage.product() {
                Some(product) => device.vector_types()?.has_product(product)?,
                None => device.vector_types()?.has_component(usage.scalar?)?,
            },
            Condition::Rejected => (self.checker.target.as_ref())
                .is_some_and(|target| matches!(self.module.verdict(target), Verdict::Invalid(..))),
        })
    }

    /// What the device lacks is one fault of a module, however many lines and stages ask for it.
    #[cold]
    fn report(&self, fault: &Fault, at: &Path, findings: &mut Findings) {
        let (usage, module) = (fault.usage, ModuleKey::of(&self.shader.declarations));
        let lacked: Vec<_> = fault.needs.iter().flat_map(|&need| lacked(need)).collect();
        let is_news = match &lacked[..] {
            _ if fault.is_of_stage() => {
                findings.is_news((module, fault.rule.id, self.shader.entry_point.model))
            }
            [] => findings.is_news((module, fault.rule.id, usage.line.as_ref().ok_or(usage.word))),
            lacked => findings.is_news((module, lacked)),
        };
        if !is_news {
            return;
        }
        for need in lacked {
            findings.name_need(module, need);
        }
        let finding = findings.raise(fault.rule, at);
        finding
            .about_shader(self.shader, usage.line.as_ref())
            .found(usage);
        if !fault.needs.is_empty() {
            let needs = fault.needs.iter().filter_map(|&need| self.describe(need));
            finding.note("needs", join(needs, ", or "));
        }
    }

    fn describe(&self, need: Condition) -> Option<String> {
        let stated = |limit| self.checker.device.limit(limit);
        Some(match need {
            Condition::Feature(feature) => Need::Feature(feature).to_string(),
            Condition::Property(limit, _) => format!("a device with the property {limit}"),
            Condition::StageIn(limit) => {
                let stages = values::SHADER_STAGE_FLAG_BITS.names_of(stated(limit)?);
                format!("this stage in {limit}, which is {stages}")
            }
            Condition::AtMost(limit) => format!("at most {} ({limit})", stated(limit)?),
            Condition::AtLeast(limit) => format!("at least {} ({limit})", signed(stated(limit)?)),
            Condition::AlignedTo(limit) => format!("a multiple of {} ({limit})", stated(limit)?),
            Condition::MultipleOf(unit) => format!("a multiple of {unit}"),
            Condition::Flag(flag) => format!("a pipeline with {flag}"),
            Condition::Listed => {
                "types that vkGetPhysicalDeviceCooperativeVectorPropertiesNV lists".into()
            }
            Condition::FullSubgroups
            | Condition::Uses(_)
            | Condition::FormatFeatures2
            | Condition::Rejected => return None,
        })
    }
}

fn fits(row: &UsageRule, usage: &Usage) -> bool {
    let number = || {
        let scalar = usage.scalar?;
        match scalar.kind {
            ScalarKind::Signed | ScalarKind::Unsigned => Some(Number::Int(scalar.bytes * 8)),
            ScalarKind::Float => Some(Number::Float(scalar.bytes * 8)),
            _ => None,
        }
    };
    row.kinds.contains(&usage.kind)
        && is_among(row.types, number())
        && is_among(row.storage, usage.storage)
}

fn is_among<T: PartialEq>(listed: &[T], item: Option<T>) -> bool {
    listed.is_empty() || item.is_some_and(|item| listed.contains(&item))
}

/// A limit that Vulkan gives as `int32_t`.
fn signed(limit: u64) -> i64 {
    (limit as i32).into()
}

/// The same as the tables of capabilities put it. A feature comes with its extension.
fn lacked(need: Condition) -> Vec<Need> {
    match need {
        Condition::Property(limit, value) => vec![Need::Property(limit, value)],
        Condition::Feature(feature) => {
            let structures = FEATURE_STRUCTS.iter();
            let holders =
                structures.filter(|it| it.members.iter().any(|member| member.1 == feature));
            let needs = holders.flat_map(|holder| holder.requirement.needs());
            let extensions = needs.filter(|need| matches!(need, Need::Extension(_)));
            extensions.chain([Need::Feature(feature)]).collect()
        }
        _ => Vec::new(),
    }
}
