//! A binding table decoded for people: each record's shaders, and the rays that select it.

use raylint_report::Plain;

use super::groups::{Member, ShaderGroup};
use super::rays::{Selector, operand};
use super::table::{Record, Table};
use super::walk::{Selections, Walk};
use super::{Launch, RegionKind, TraceCommand, names};
use crate::creation::linking::Declared;
use crate::model::Device;
use crate::registry::join;

/// How many records of a region are read, and how many runs of equal ones are shown.
const MOST_RECORDS: u64 = 1 << 20;
const MOST_RUNS: usize = 256;

/// Lines of text, the same for equal tables. Empty if the device has no handle size.
pub fn print_table(device: &Device, launch: &Launch) -> String {
    let Some(table) = Table::new(device, launch) else {
        return String::new();
    };
    let mut walk = Walk::of(&table, Some(Selections::default()));
    let printer = Printer {
        selections: walk.selections.take().unwrap_or_default(),
        walk: &walk,
    };
    let pipeline = launch.pipeline_handle;
    let mut lines = vec![format!("Binding table of VkPipeline {pipeline:#x}")];
    for kind in RegionKind::ALL {
        printer.region(kind, &mut lines);
    }
    printer.senders(&mut lines);
    join(lines.iter().map(|line| Plain(line)), "\n") + "\n\n"
}

struct Printer<'a> {
    walk: &'a Walk<'a>,
    selections: Selections,
}

impl Printer<'_> {
    fn selectors(&self, kind: RegionKind, index: u64) -> &[usize] {
        (self.selections.get(&(kind, index))).map_or(&[], |senders| senders)
    }

    /// An NV region has no size, so it ends with the last record that is selected or belongs there.
    fn length(&self, kind: RegionKind) -> u64 {
        let table = self.walk.table;
        let length = table.length(kind);
        if table.command() != TraceCommand::Nv {
            return length;
        }
        let selected =
            (self.selections.keys()).filter(|&&(of, index)| of == kind && index < length);
        let selected = selected.map(|(_, index)| index + 1).max().unwrap_or(0);
        let belongs = |index: &u64| {
            let group = table.group_in(table.record(kind, *index));
            group.is_some_and(|group| group.region() == Some(kind))
        };
        selected
            + (selected..length.min(MOST_RECORDS))
                .take_while(belongs)
                .count() as u64
    }

    fn region(&self, kind: RegionKind, lines: &mut Vec<String>) {
        let (table, name, length) = (self.walk.table, kind.name(), self.length(kind));
        lines.push(match (table.region(kind), kind) {
            (None, _) => format!("{name} region: its arguments are unknown or at fault"),
            _ if length == 0 => format!("{name} region: empty"),
            (_, RegionKind::RayGeneration) => format!("{name} region: 1 record"),
            _ => {
                let (records, stride) = (names::count(length, "record"), table.stride(kind));
                format!("{name} region: {records}, stride {stride}")
            }
        });
        let state = |index| {
            let record = table.record_at(kind, table.offset(kind, index));
            (record, self.selectors(kind, index))
        };
        let (mut first, end) = (0, length.min(MOST_RECORDS));
        for _ in 0..MOST_RUNS {
            if first == end {
                break;
            }
            let shared = state(first);
            let next = (first + 1..end).find(|&index| state(index) != shared);
            let next = next.unwrap_or(end);
            self.records(kind, first..next, shared.0, lines);
            first = next;
        }
        if first < length {
            lines.push(format!(
                "  and {}",
                names::count(length - first, "more record")
            ));
        }
    }

    fn records(
        &self,
        kind: RegionKind,
        run: std::ops::Range<u64>,
        record: Record,
        lines: &mut Vec<String>,
    ) {
        let table = self.walk.table;
        let place = match run.end - run.start {
            1 => format!("record {}", run.start),
            _ => format!("records {} to {}", run.start, run.end - 1),
        };
        let group = table.group_in(record);
        let content = match (record, &group) {
            (_, Some(group)) => format!("{}, {}", group.name(), group.kind_name()),
            (Record::Zero, _) => "zero, no shaders".to_owned(),
            (Record::Stranger, _) => "no handle of this pipeline".to_owned(),
            _ => "unknown".to_owned(),
        };
        let selectors = match self.selectors(kind, run.start) {
            _ if kind == RegionKind::RayGeneration => String::new(),
            [] if self.walk.is_complete => "; not needed by any ray".to_owned(),
            [] => "; not known to be needed".to_owned(),
            senders => {
                let senders = senders.iter().map(|&sender| self.sender_name(sender));
                format!("; selected by {}", join(senders, ", "))
            }
        };
        lines.push(format!("  {place}: {content}{selectors}"));
        let room = table.room(kind, run.start);
        let members = group.iter().flat_map(ShaderGroup::members);
        lines.extend(members.map(|member| format!("    {}", describe(&member, room))));
    }

    fn sender_name(&self, index: usize) -> String {
        let site = self.walk.senders[index].site;
        format!("{} {index}", site.map_or("trace", |site| site.noun()))
    }

    fn senders(&self, lines: &mut Vec<String>) {
        for (index, sender) in self.walk.senders.iter().enumerate() {
            let Some(site) = sender.site else {
                continue;
            };
            let operands = match site.selector {
                Selector::Ray(ray) => format!(
                    "missIndex {}, sbtRecordOffset {}, sbtRecordStride {}, cullMask {}",
                    operand(ray.miss_index),
                    operand(ray.offset),
                    operand(ray.stride),
                    operand(ray.cull_mask)
                ),
                Selector::Call(index) => format!("index {}", operand(index)),
                Selector::Launch => continue,
            };
            lines.push(format!(
                "{}: from {}",
                self.sender_name(index),
                site.origin()
            ));
            lines.push(format!("    sends {}", Declared(site.data)));
            lines.push(format!("    {operands}"));
        }
    }
}

fn describe(member: &Member, room: u64) -> String {
    let Some(shader) = member.shader else {
        let model = (member.model).map_or(String::new(), |model| format!("{model} "));
        return format!("{model}shader whose code is not known");
    };
    let mut text = names::shader(shader, None);
    if let Some(incoming) = &shader.rays.incoming {
        text += &format!(", takes {}", Declared(incoming));
    }
    if member.data_size() > 0 {
        text += &format!(
            ", reads {} of {room} bytes of record data",
            member.data_size()
        );
    }
    text
}
