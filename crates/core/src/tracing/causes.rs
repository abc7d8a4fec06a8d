//! Looks around a faulty record for what would explain it.

use raylint_spirv::DataType;

use super::RegionKind;
use super::faults::{self, Selection};
use super::groups::ShaderGroup;
use super::table::{Record, Table};
use crate::creation::linking::received;

/// How far a handle is looked for, in bytes, and in steps of which size.
const REACH: u64 = 512;
const STEP: usize = 4;
/// How many records on either side of a faulty one are tried in its place.
const NEIGHBOURS: u64 = 16;

/// The distance to the nearest handle that starts after this byte of the region.
pub fn next_handle(table: &Table, region: RegionKind, offset: u64) -> Option<u64> {
    let is_handle = |distance: &u64| {
        let record = table.record_at(region, offset.saturating_add(*distance));
        matches!(record, Record::Groups(_))
    };
    (0..=REACH).step_by(STEP).skip(1).find(is_handle)
}

/// How far apart the region's first two handles lie, if its stride cannot be meant for them.
pub fn written_stride(table: &Table, region: RegionKind) -> Option<u64> {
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
pub fn fitting_record<'a>(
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
