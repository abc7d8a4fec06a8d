//! The faults of a walk as findings: the ray, the record, and the cause where it can be seen.

use raylint_report::{Finding, ObjectKind, Rule, Severity, rule};
use raylint_spirv::{Data, Shader};
use rustc_hash::FxHashMap;

use super::faults::{Fault, Problem};
use super::groups::{ShaderGroup, Slot};
use super::rays::{Needs, Selector, Site, operand};
use super::walk::{MOST_ENCOUNTERS, Walk};
use super::{GeometryKind, RegionKind, TraceCommand, causes, names};
use crate::Findings;
use crate::creation::linking::{Declared, difference};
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

    fn describe_sender(&self, finding: &mut Finding, fault: &Fault, prefix: &str) {
        let Some(site) = self.walk.senders[fault.sender].site else {
            return;
        };
        let operands = match (site.selector, fault.selection.region) {
            (Selector::Ray(ray), RegionKind::Hit) => format!(
                "sbtRecordOffset {}, sbtRecordStride {}",
                operand(ray.offset),
                operand(ray.stride)
            ),
            (Selector::Ray(ray), _) => format!("missIndex {}", operand(ray.miss_index)),
            (Selector::Call(index), _) => format!("index {}", operand(index)),
            (Selector::Launch, _) => return,
        };
        let from = names::cite(finding, site.shader, site.data.line.as_ref());
        finding.note(
            format!("{prefix}{}", site.noun()),
            format_args!("sends {}, {operands}, from {from}", Declared(site.data)),
        );
        if let Some(hit) = fault.selection.hit.filter(|_| prefix.is_empty()) {
            let kind = match fault.selection.needs.geometry {
                Some(GeometryKind::Triangles) => " (triangles)",
                Some(GeometryKind::Boxes) => " (boxes)",
                _ => "",
            };
            let (instance, offset, geometry) = (hit.instance, hit.offset, hit.geometry);
            finding.note(
                "hits",
                format_args!(
                    "geometry {geometry}{kind} of instance {instance}, whose record offset is {offset}"
                ),
            );
            let object = match self.walk.table.command() {
                TraceCommand::Nv => ObjectKind::AccelerationStructureNv,
                _ => ObjectKind::AccelerationStructure,
            };
            finding.object(object, hit.scene);
        }
    }

    /// Returns whether the record holds a handle that some pipeline gave out.
    fn describe_record(&self, finding: &mut Finding) -> bool {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (region, index, name) = (selection.region, selection.index, selection.region.name());
        let text = match self.fault.problem {
            Problem::Outside => {
                self.describe_outside(finding);
                return false;
            }
            Problem::Stranger => return self.describe_stranger(finding),
            Problem::Zero(_) => {
                if region == RegionKind::RayGeneration {
                    finding
                        .saying("The ray generation record is zero, so no shader runs.")
                        .fixed_by("Copy the ray generation group's handle there before the work is submitted.");
                }
                finding.note(format!("record {index}"), "all zeros");
                return false;
            }
            Problem::WrongKind(group) => {
                let kind = group.kind_name();
                finding.saying(format!("This record of the {name} region holds a {kind}."));
                describe_group(finding, &group)
            }
            Problem::WrongGeometry(group, geometry) => {
                let geometry = match geometry {
                    GeometryKind::Triangles => "triangles",
                    _ => "boxes",
                };
                let kind = group.kind_name();
                finding.saying(format!("A ray that hits {geometry} selects a {kind}."));
                if finding.rule == KIND {
                    finding.fixed_by(
                        "Point the instance's record offset at a group of the geometry's type.",
                    );
                }
                describe_group(finding, &group)
            }
            Problem::Payload {
                group,
                shader,
                is_prefix,
                ..
            } => {
                self.describe_payload(finding, &group, shader, is_prefix);
                return true;
            }
            Problem::DataSize(group, member) => {
                let (needed, room) = (member.data_size(), table.room(region, index));
                let line = (member.shader)
                    .and_then(|shader| shader.rays.shader_record.as_ref()?.line.as_ref());
                let reader = (member.shader).map(|shader| names::cite(finding, shader, line));
                let stride = table.stride(region);
                let bound = match stride == room + table.handle_size {
                    true => format!("the stride of {stride}"),
                    false => "the end of the region".to_owned(),
                };
                format!(
                    "{}, {}, reads {needed} bytes after the handle; {bound} leaves {room}",
                    group.name(),
                    reader.unwrap_or_default()
                )
            }
            Problem::Address(group, member, offset, address) => {
                let reader = (member.shader).map(|shader| names::cite(finding, shader, None));
                format!(
                    "{}, {}, finds {address:#x} at byte {offset} of its data",
                    group.name(),
                    reader.unwrap_or_default()
                )
            }
        };
        finding.note(format!("record {index}"), text);
        true
    }

    fn describe_outside(&self, finding: &mut Finding) {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (region, name) = (selection.region, selection.region.name());
        let size = table.region(region).map_or(0, |region| region.size);
        let (start, length) = (table.offset(region, selection.index), table.length(region));
        let whose = self.site.map_or("trace", |site| site.noun());
        finding.saying(match size {
            0 => format!("This {whose} needs a {name} record, and that region is empty."),
            _ if length == 0 => format!("The {name} region is smaller than a handle."),
            _ => format!("This {whose}'s record lies outside the {name} region."),
        });
        let end = start.saturating_add(table.handle_size);
        finding
            .note(
                format!("record {}", selection.index),
                format_args!("its handle takes bytes {start} to {end}"),
            )
            .note(
                "region",
                format_args!(
                    "{size} bytes with a stride of {}: {}",
                    table.region(region).map_or(0, |region| region.stride),
                    names::count(length, "record")
                ),
            );
        if length == 0 && size > 0 {
            finding.fixed_by(
                "Give the region's size in bytes: the stride times the number of records.",
            );
        }
    }

    fn describe_stranger(&self, finding: &mut Finding) -> bool {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (region, index) = (selection.region, selection.index);
        let label = format!("record {index}");
        let Some(owner) = table.owner_of(region, index) else {
            let handle = table.handle_at(region, table.offset(region, index));
            let bytes = handle
                .iter()
                .flatten()
                .take(16)
                .map(|it| format!("{it:02x}"));
            finding.note(label, format_args!("starts with {}", join(bytes, " ")));
            return false;
        };
        let (group, pipeline) = (owner.group, owner.pipeline);
        if owner.is_destroyed {
            finding
                .saying("This record holds a handle of a pipeline that has been destroyed.")
                .note(label, format_args!("group {group} of the former VkPipeline {pipeline:#x}"))
                .fixed_by("Query the handles and fill the table again whenever the pipeline is made again.");
        } else {
            finding
                .saying("This record holds a handle of another pipeline than the bound one.")
                .note(label, format_args!("group {group} of VkPipeline {pipeline:#x}"))
                .note("bound", format_args!("VkPipeline {:#x}", table.launch.pipeline_handle))
                .object(ObjectKind::Pipeline, pipeline)
                .fixed_by("Give each pipeline a table of its own handles, and bind the pipeline that this table is for.");
        }
        true
    }

    fn describe_payload(
        &self,
        finding: &mut Finding,
        group: &ShaderGroup,
        shader: &Shader,
        is_prefix: bool,
    ) {
        let (Some(site), Some(incoming)) = (self.site, &shader.rays.incoming) else {
            return;
        };
        let (noun, model) = (site.noun(), shader.entry_point.model);
        let article = if model.to_string().starts_with('a') {
            "an"
        } else {
            "a"
        };
        let what = match (site.selector, is_prefix) {
            (Selector::Call(_), true) => "only the start of its data",
            (Selector::Call(_), false) => "other data",
            (_, true) => "only the start of its payload",
            (_, false) => "another payload",
        };
        let text = describe_receiver(finding, group, shader, incoming);
        finding
            .saying(format!("This {noun} runs {article} {model} shader that takes {what}."))
            .note(format!("record {}", self.fault.selection.index), text)
            .note("differs", difference(incoming, site.data, "received", "sent"))
            .fixed_by(format!(
                "Put the shader that is meant for this {noun} into the record, or compile both from one definition of the type."
            ));
    }

    fn name_cause(&self, finding: &mut Finding) {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (command, region, index) = (table.command(), selection.region, selection.index);
        if matches!(
            self.fault.problem,
            Problem::DataSize(..) | Problem::Address(..)
        ) {
            return;
        }
        if let Some(other) = self.swapped {
            let (ours, theirs) = (command.region(region), command.region(other));
            let names = (region.name(), other.name());
            finding
                .note(
                    "cause",
                    format_args!("the {} and {} regions are swapped", names.0, names.1),
                )
                .fixed_by(format!(
                    "Swap {ours} and {theirs}, or the handles that are written there."
                ));
        } else if let Some(written) = causes::written_stride(table, region).filter(|_| index > 0) {
            let (stride, argument) = (table.stride(region), command.member(region, "Stride"));
            finding
                .note(
                    "cause",
                    format_args!(
                        "the handles lie {written} bytes apart, and the stride is {stride}"
                    ),
                )
                .fixed_by(format!(
                    "Write the records as far apart as {argument} says."
                ));
        } else if let Some(distance) = self.shift() {
            finding
                .note("cause", format_args!("a handle lies {distance} bytes further on"))
                .fixed_by("Start each record with its handle, at the region's address plus a multiple of its stride.");
        } else if !matches!(self.fault.problem, Problem::Stranger | Problem::Zero(_)) {
            self.name_fit(finding);
        }
        if let Some(mirror) = self.mirror {
            self.describe_sender(finding, mirror, "other ");
            if let Problem::Payload { group, shader, .. } = &mirror.problem
                && let Some(incoming) = &shader.rays.incoming
            {
                let text = describe_receiver(finding, group, shader, incoming);
                finding.note(format!("its record {}", mirror.selection.index), text);
            }
        }
    }

    /// How far the record's handle lies from its start.
    fn shift(&self) -> Option<u64> {
        let (table, selection) = (self.walk.table, &self.fault.selection);
        let (region, stride) = (selection.region, table.stride(selection.region));
        let is_blank = matches!(self.fault.problem, Problem::Stranger | Problem::Zero(_));
        let offset = Some(table.offset(region, selection.index)).filter(|_| is_blank)?;
        let distance = causes::next_handle(table, region, offset)?;
        (distance < stride.max(table.handle_size)).then_some(distance)
    }

    fn name_fit(&self, finding: &mut Finding) {
        let (Some(site), selection) = (self.site, &self.fault.selection) else {
            return;
        };
        let sent = site.data.of.as_deref();
        let Some((index, group)) = causes::fitting_record(self.walk.table, selection, sent) else {
            return;
        };
        let (name, ours) = (selection.region.name(), selection.index);
        finding.note(
            format!("record {index}"),
            format_args!("{} would fit", group.name()),
        );
        let other_way = match selection.region {
            RegionKind::Miss => format!("pass missIndex {index}"),
            RegionKind::Callable => format!("call index {index}"),
            _ => "correct the record offsets of the ray and the instance".to_owned(),
        };
        if matches!(self.fault.problem, Problem::Outside) {
            finding.fixed_by(format!(
                "Make the region's size cover record {ours}, or {other_way}."
            ));
        } else if !self.fault.problem.is_harmless() {
            let (low, high) = (ours.min(index), ours.max(index));
            finding.fixed_by(format!(
                "Swap {name} records {low} and {high}, or {other_way}."
            ));
        }
    }
}

fn describe_group(finding: &mut Finding, group: &ShaderGroup) -> String {
    let shaders = group.members().filter_map(|member| member.shader);
    let shaders = shaders.map(|shader| names::cite(finding, shader, None));
    join(std::iter::once(group.name()).chain(shaders), ", ")
}

fn describe_receiver(
    finding: &mut Finding,
    group: &ShaderGroup,
    shader: &Shader,
    incoming: &Data,
) -> String {
    let shader = names::cite(finding, shader, incoming.line.as_ref());
    format!("{}, {shader}, takes {}", group.name(), Declared(incoming))
}
