//! A shader's push constant block against the ranges of its layout.

use std::ops::Range;

use raylint_report::rule;
use raylint_spirv::PushConstants;
use spirv::Capability;

use super::descriptors::LaidOut;
use super::wording::{AboutShader, list, quoted};
use crate::Findings;
use crate::model::PushConstantRange;
use crate::registry::values;

impl LaidOut<'_> {
    pub fn check_push_constants(&self, findings: &mut Findings) {
        let ranges = &self.layout.push_constants;
        // A valid layout has one range for a stage. More are its mistake, and not the pipeline's.
        let visible = ranges
            .iter()
            .filter(|range| range.stages.contains(self.stage));
        let room = visible
            .map(bytes_of)
            .reduce(|one, other| one.start.min(other.start)..one.end.max(other.end));
        // With banks, a block's offsets are not those of the layout's ranges.
        let has_banks = self
            .shader
            .declarations
            .capabilities
            .contains(&(Capability::PushConstantBanksNV as u32));
        let stage = || values::SHADER_STAGE_FLAG_BITS.names_of(self.stage.as_raw());

        for block in &self.shader.push_constants {
            let Some(room) = &room else {
                findings
                    .raise(
                        rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-07987"),
                        self.at,
                    )
                    .about_shader(self.shader, block.line.as_ref())
                    .note("shader", describe_block(block))
                    .note(
                        "layout",
                        format_args!(
                            "push constant ranges: {}",
                            list(ranges.iter().map(describe_range))
                        ),
                    )
                    .note(
                        "needs",
                        format_args!("a range with {} in its stageFlags", stage()),
                    );
                continue;
            };
            let sticks_out = |bytes: &Range<u64>| {
                !bytes.is_empty() && (bytes.start < room.start || bytes.end > room.end)
            };
            if block.bytes.as_ref().is_some_and(sticks_out) && !has_banks {
                let finding = findings
                    .raise(
                        rule!("VUID-VkRayTracingPipelineCreateInfoKHR-layout-10069"),
                        self.at,
                    )
                    .about_shader(self.shader, block.line.as_ref())
                    .note("shader", describe_block(block))
                    .note(
                        "layout",
                        format_args!("{} for {}", describe_bytes(room), stage()),
                    );
                if block
                    .used_bytes
                    .as_ref()
                    .is_some_and(|used| !sticks_out(used))
                {
                    finding.fixed_by(
                        "The members that the shader reads fit, but the whole block has to: widen the range, \
                         or declare only those members, with their offsets.",
                    );
                }
            }
        }
    }
}

fn bytes_of(range: &PushConstantRange) -> Range<u64> {
    let start = u64::from(range.offset);
    start..start + u64::from(range.size)
}

fn describe_bytes(bytes: &Range<u64>) -> String {
    format!(
        "offset {}, size {}",
        bytes.start,
        bytes.end.saturating_sub(bytes.start)
    )
}

fn describe_block(block: &PushConstants) -> String {
    let name = quoted(&block.name, "a push constant block");
    match &block.bytes {
        Some(bytes) => format!("{name} at {}", describe_bytes(bytes)),
        None => name,
    }
}

fn describe_range(range: &PushConstantRange) -> String {
    let stages = values::SHADER_STAGE_FLAG_BITS.names_of(range.stages.as_raw());
    format!("({} for {stages})", describe_bytes(&bytes_of(range)))
}
