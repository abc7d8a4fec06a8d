//! The faults of a walk as findings: the ray, the record, and the cause where it can be seen.

mod causes;
mod notes;

use raylint_report::{ObjectKind, Rule, Severity, rule};
use rustc_hash::FxHashMap;

use super::faults::{Fault, Problem};
use super::groups::Slot;
use super::rays::{Needs, Site};
use super::walk::{MOST_ENCOUNTERS, Walk};
use super::{GeometryKind, RegionKind, TraceCommand};
use crate::Findings;
use crate::model::PipelineFlags;
use crate::registry::join;

const KIND: &Rule = rule!("RAYLINT-record-kind");

/// How many further records with the same mistake a finding lists.
const SHOWN: usize = 8;

pub fn check<'a>(walk: &'a Walk<'a>, findings: &mut Findings) {
    let places: FxHashMap<_, _> = walk.faults.iter().map(Fault::mistake).zip(0..).collect();
    let mut swapped_regions = Vec::new();
    for (place, fault) in walk.faults.iter().enumerate() {
        let region = fault.selection.region;
        // Two swapped records, or two swapped regions, are one mistake.
        let mirror = (fault.mistake().mirrored()).and_then(|it| places.get(&it).copied());
        let mirror = mirror.map(|other: usize| (other, &walk.faults[other]));
        let rank = |place, fault: &Fault| (fault.problem.is_harmless(), place);
        if mirror.is_some_and(|(other, mirror)| rank(other, mirror) < rank(place, fault))
            || swapped_regions.contains(&region)
        {
            continue;
        }
        let swapped = matches!(fault.problem, Problem::WrongKind(_))
            .then(|| causes::swapped_with(walk.table, region))
            .flatten();
        swapped_regions.extend(swapped);
        let report = Report {
            walk,
            fault,
            site: walk.senders[fault.sender].site,
            mirror: mirror.map(|(_, mirror)| mirror),
            swapped,
        };
        report.raise(findings);
    }
    check_micromaps(walk, findings);
    if walk.is_over_limit {
        let at = walk.table.command().region(RegionKind::Hit);
        findings
            .raise(rule!("RAYLINT-limit-exceeded"), at)
            .saying("These rays and this scene select too many hit records, so only the first were checked.")
            .allowed(format_args!("{MOST_ENCOUNTERS} pairs of a ray and a geometry"))
            .fixed_by("Nothing is known to be wrong.");
    }
}

fn check_micromaps(walk: &Walk, findings: &mut Findings) {
    let (command, flags) = (walk.table.command(), walk.table.launch.pipeline.flags);
    let rule = rule!("VUID-vkCmdTraceRaysKHR-micromap-11640");
    if let Some(scene) = walk.micromap_scene
        && !flags.has(PipelineFlags::RAY_TRACING_OPACITY_MICROMAP)
        && let Some(finding) = command.raise(rule, "the bound pipeline", findings)
    {
        finding
            .found(format_args!("a pipeline with the flags {flags}"))
            .object(ObjectKind::AccelerationStructure, scene);
    }
}

struct Report<'a> {
    walk: &'a Walk<'a>,
    fault: &'a Fault<'a>,
    /// `None` for the ray generation record.
    site: Option<Site<'a>>,
    /// Another ray gets this ray's shader, and this one gets its.
    mirror: Option<&'a Fault<'a>>,
    swapped: Option<RegionKind>,
}

impl Report<'_> {
    fn rule(&self) -> Option<&'static Rule> {
        let (command, region) = (self.walk.table.command(), self.fault.selection.region);
        let row = match self.fault.problem {
            Problem::Outside => return Some(rule!("RAYLINT-record-out-of-range")),
            Problem::DataSize(..) => return Some(rule!("RAYLINT-record-data-size")),
            Problem::WrongKind(_) => return Some(KIND),
            Problem::Zero(_) if region == RegionKind::RayGeneration => return Some(KIND),
            Problem::WrongGeometry(..) if command == TraceCommand::Nv => return Some(KIND),
            Problem::Payload { .. } if region == RegionKind::Callable => {
                return Some(rule!("RAYLINT-callable-data-mismatch"));
            }
            Problem::Payload { .. } => return Some(rule!("VUID-RuntimeSpirv-OpTraceRayKHR-11855")),
            Problem::Stranger => rule!("VUID-vkCmdTraceRaysKHR-None-03429"),
            Problem::Address(..) => rule!("VUID-vkCmdTraceRaysKHR-None-11319"),
            Problem::Zero(Slot::General) => rule!("VUID-vkCmdTraceRaysKHR-flags-03511"),
            Problem::Zero(Slot::AnyHit) => rule!("VUID-vkCmdTraceRaysKHR-flags-03512"),
            Problem::Zero(Slot::ClosestHit) => rule!("VUID-vkCmdTraceRaysKHR-flags-03513"),
            Problem::Zero(Slot::Intersection) => rule!("VUID-vkCmdTraceRaysKHR-flags-03514"),
            Problem::WrongGeometry(_, GeometryKind::Triangles) => {
                rule!("VUID-vkCmdTraceRaysKHR-pHitShaderBindingTable-04735")
            }
            Problem::WrongGeometry(..) => {
                rule!("VUID-vkCmdTraceRaysKHR-pHitShaderBindingTable-04736")
            }
        };
        command.id_of(row)
    }

    fn raise(&self, findings: &mut Findings) {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (command, region) = (table.command(), selection.region);
        let Some(rule) = self.rule() else {
            return;
        };
        let finding = match region {
            RegionKind::RayGeneration => findings.raise(rule, command.region(region)),
            _ => findings.raise(
                rule,
                format_args!("{} record {}", command.region(region), selection.index),
            ),
        };
        self.describe_sender(finding, self.fault, "");
        let holds_real_handle = self.describe_record(finding);
        let is_sure =
            self.fault.is_certain || holds_real_handle && selection.needs != Needs::UNSURE;
        if !is_sure || self.fault.problem.is_harmless() {
            finding.level(Severity::Warning);
        }
        self.name_cause(finding);
        let others = &self.fault.others;
        if !others.is_empty() {
            let mut text = join(others.iter().take(SHOWN), ", ");
            if others.len() > SHOWN {
                text += &format!(" and {} more", others.len() - SHOWN);
            }
            let noun = if others.len() == 1 {
                "record"
            } else {
                "records"
            };
            finding.note("likewise", format_args!("{noun} {text}"));
        }
        if let Some(buffer) = table.region(region).and_then(|it| it.backing.buffer()) {
            finding.object(ObjectKind::Buffer, buffer.handle);
        }
    }
}
