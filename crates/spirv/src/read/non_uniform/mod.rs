//! Finds descriptor array indices that differ between rays and lack `NonUniform`.
//!
//! `selections` lists the undecorated run-time indices, and most modules end there. For each one,
//! `search` works back to something that varies, and `excuses` holds the way that it found against
//! the conditions along it. Whatever is not understood counts as uniform.

mod control;
mod excuses;
mod likeness;
mod pointers;
mod search;
mod selections;
mod shape;
mod steps;
mod trail;
mod writes;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spirv::{Capability, Decoration, Op};

use self::search::Search;
use self::selections::Selection;
use self::shape::Shape;
use self::trail::{Outcome, Trail, Via};
use super::flow::CallGraph;
use super::ids::ITSELF;
use super::lines::Lines;
use super::scan::{DEBUG_LINE, DEBUG_NO_LINE, Scan};
use super::values::Values;
use crate::non_uniform::{NonUniformIndex, Suspect, Suspects};
use crate::{Declarations, ExecutionModel};

/// How many suspects are kept for one array, in case specialization switches some off.
const SUSPECTS_KEPT: usize = 16;
/// How many origins of one index are tried, in case the ways from the nearest are closed.
const ORIGINS_TRIED: usize = 3;
const NAMES_SHOWN: usize = 3;

pub fn suspects(values: &mut Values, graph: &CallGraph, declared: &Declarations) -> Suspects {
    // With this capability, every access counts as non-uniform.
    if (declared.capabilities).contains(&(Capability::DescriptorHeapEXT as u32)) {
        return Suspects::default();
    }
    let scan = values.scan;
    let selections = selections::undecorated(scan, graph);
    if selections.is_empty() {
        return Suspects::default();
    }
    let shape = Shape::of(scan, graph);
    let mut describer = Describer {
        scan,
        lines: Lines::new(scan),
        line_changes: FxHashMap::default(),
    };
    let mut found = Vec::new();
    for (entry_point, &at) in scan.entry_points.iter().enumerate() {
        let declaration = scan.instruction(at);
        let model = ExecutionModel(declaration.word(1));
        let root = scan.function(declaration.word(2));
        let Some(root) = root.filter(|_| model.is_ray_tracing()) else {
            continue;
        };
        let mut search = Search::new(&shape, graph, model, root);
        let mut room = FxHashMap::default();
        for function in search.functions() {
            let first = selections.partition_point(|each| each.function < function);
            let own = selections[first..].iter();
            for selection in own.take_while(|each| each.function == function && shape.spend(1)) {
                let room = room.entry(selection.array).or_insert(SUSPECTS_KEPT);
                for passed in 0..ORIGINS_TRIED {
                    if *room == 0 {
                        break;
                    }
                    let Outcome::Varies(trail) = search.run(selection.index, selection.at, passed)
                    else {
                        break;
                    };
                    let Some(reached) = excuses::reached(&mut search, values, &trail) else {
                        continue;
                    };
                    *room = if reached.is_specialized() {
                        *room - 1
                    } else {
                        0
                    };
                    found.push(Suspect {
                        entry_point,
                        array: selection.array,
                        reached,
                        index: describer.describe(selection, trail),
                    });
                }
            }
        }
    }
    found.sort_by_key(|each| (each.entry_point, each.array));
    Suspects(found)
}

struct Describer<'a> {
    scan: &'a Scan<'a>,
    lines: Lines<'a>,
    /// For each function that was asked about, where its line instructions are.
    line_changes: FxHashMap<usize, Vec<u32>>,
}

impl Describer<'_> {
    fn describe(&mut self, selection: &Selection, trail: Trail) -> NonUniformIndex {
        let ids = &self.scan.ids;
        let decoration = |decoration| ids.decoration(selection.array, ITSELF, decoration);
        let mut through: Vec<Arc<str>> = Vec::new();
        let mut last = 0;
        for variable in trail.steps.iter().filter_map(|step| step.state.memory()) {
            if std::mem::replace(&mut last, variable) == variable {
                continue;
            }
            let name = likeness::name(self.scan, variable);
            // glslang passes each argument in a variable called `param`.
            let is_telling = !matches!(&*name, "" | "param") && !through.contains(&name);
            if is_telling && variable != trail.origin_variable && through.len() < NAMES_SHOWN {
                through.push(name);
            }
        }
        through.reverse();
        NonUniformIndex {
            name: likeness::name(self.scan, selection.array),
            set: decoration(Decoration::DescriptorSet).unwrap_or(0),
            binding: decoration(Decoration::Binding).unwrap_or(0),
            line: self.line(selection.at),
            origin_line: self.line(trail.origin_at),
            is_chosen: trail.steps.iter().any(|step| step.via == Via::Choice),
            origin: trail.origin,
            through,
        }
    }

    fn line(&mut self, at: u32) -> Option<crate::SourceLine> {
        let scan = self.scan;
        let function = scan.function_around(at)?;
        let changes = self.line_changes.entry(function).or_insert_with(|| {
            let body = scan.body(&scan.functions[function]);
            let changes = body.filter(|each| match scan.is_debug_info(*each) {
                true => matches!(each.word(4), DEBUG_LINE | DEBUG_NO_LINE),
                false => matches!(each.op(), Op::Line | Op::NoLine),
            });
            changes.map(|each| each.at).collect()
        });
        let before = &changes[..changes.partition_point(|&change| change < at)];
        let start = scan.functions[function].start.line;
        self.lines.at(before.last().copied().unwrap_or(start))
    }
}
