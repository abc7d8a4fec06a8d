//! Looks around a faulty record for what would explain it.

use raylint_report::Finding;
use raylint_spirv::DataType;

use super::Report;
use super::notes::describe_receiver;
use crate::creation::linking::received;
use crate::tracing::RegionKind;
use crate::tracing::faults::{self, Problem, Selection};
use crate::tracing::groups::ShaderGroup;
use crate::tracing::table::{Record, Table};

/// How far a handle is looked for, in bytes, and in steps of which size.
const REACH: u64 = 512;
const STEP: usize = 4;
/// How many records on either side of a faulty one are tried in its place.
const NEIGHBOURS: u64 = 16;

impl Report<'_> {
    pub(super) fn name_cause(&self, finding: &mut Finding) {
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
        } else if let Some(written) = written_stride(table, region).filter(|_| index > 0) {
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
        let offset = is_blank.then(|| table.offset(region, selection.index))?;
        let distance = next_handle(table, region, offset)?;
        (distance < stride.max(table.handle_size)).then_some(distance)
    }

    fn name_fit(&self, finding: &mut Finding) {
        let (Some(site), selection) = (self.site, &self.fault.selection) else {
            return;
        };
        let sent = site.data.of.as_deref();
        let Some((index, group)) = fitting_record(self.walk.table, selection, sent) else {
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

/// The distance to the nearest handle that starts after this byte of the region.
fn next_handle(table: &Table, region: RegionKind, offset: u64) -> Option<u64> {
    let is_handle = |distance: &u64| {
        let record = table.record_at(region, offset.saturating_add(*distance));
        matches!(record, Record::Groups(_))
    };
    (0..=REACH).step_by(STEP).skip(1).find(is_handle)
}

/// How far apart the region's first two handles lie, if its stride cannot be meant for them.
fn written_stride(table: &Table, region: RegionKind) -> Option<u64> {
    let belongs = |offset| {
        let group = table.group_in(table.record_at(region, offset));
        group.is_some_and(|group| group.region() == Some(region))
    };
    let stride = Some(table.stride(region)).filter(|stride| *stride > 0 && belongs(0))?;
    // Handles do not overlap, though the bytes of one may look like the start of another.
    let skipped = table.handle_size.saturating_sub(STEP as u64);
    let distance = skipped + next_handle(table, region, skipped)?;
    let is_padded = || distance > stride && table.record(region, 1) == Record::Stranger;
    (belongs(distance) && (!distance.is_multiple_of(stride) || is_padded())).then_some(distance)
}

/// The region whose first record belongs in this one, while this one's belongs there.
pub fn swapped_with(table: &Table, region: RegionKind) -> Option<RegionKind> {
    let home_of_first = |region| table.group_in(table.record(region, 0))?.region();
    let other = home_of_first(region).filter(|other| *other != region)?;
    (home_of_first(other) == Some(region)).then_some(other)
}

/// The nearest record of the region that would suit the ray, and takes what it sends.
fn fitting_record<'a>(
    table: &Table<'a>,
    selection: &Selection,
    sent: Option<&DataType>,
) -> Option<(u64, ShaderGroup<'a>)> {
    let Selection { region, needs, .. } = *selection;
    let length = table.length(region);
    let centre = selection.index.min(length);
    let around = (1..=NEIGHBOURS).flat_map(|step| [centre.checked_sub(step), Some(centre + step)]);
    let mut indices = around.flatten().filter(|index| *index < length);
    indices.find_map(|index| {
        let group = table.group_in(table.record(region, index))?;
        let mut running = group.members().filter(|member| needs.has(member.slot));
        let takes_it = running.any(|member| member.shader.and_then(received).is_some());
        (takes_it && faults::of_group(group, region, needs, sent).is_none())
            .then_some((index, group))
    })
}
