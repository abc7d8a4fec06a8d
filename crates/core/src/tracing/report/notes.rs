//! What a finding says of the ray and of its record.

use raylint_report::{Finding, ObjectKind};
use raylint_spirv::{Data, Shader};

use super::{KIND, Report};
use crate::creation::linking::{Declared, difference};
use crate::registry::join;
use crate::tracing::faults::{Fault, Problem};
use crate::tracing::groups::ShaderGroup;
use crate::tracing::rays::{Selector, operand};
use crate::tracing::{GeometryKind, RegionKind, TraceCommand, names};

impl Report<'_> {
    pub(super) fn describe_sender(&self, finding: &mut Finding, fault: &Fault, prefix: &str) {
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
    pub(super) fn describe_record(&self, finding: &mut Finding) -> bool {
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
                    "{} with a stride of {}: {}",
                    names::count(size, "byte"),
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
}

fn describe_group(finding: &mut Finding, group: &ShaderGroup) -> String {
    let shaders = group.members().filter_map(|member| member.shader);
    let shaders = shaders.map(|shader| names::cite(finding, shader, None));
    join(std::iter::once(group.name()).chain(shaders), ", ")
}

pub fn describe_receiver(
    finding: &mut Finding,
    group: &ShaderGroup,
    shader: &Shader,
    incoming: &Data,
) -> String {
    let shader = names::cite(finding, shader, incoming.line.as_ref());
    format!("{}, {shader}, takes {}", group.name(), Declared(incoming))
}
