//! Runs the rules on a trace, unless they have seen the same before.

use std::hash::BuildHasher;

use ash::vk::BufferUsageFlags;
use raylint_core::Findings;
use raylint_core::tracing::{self as rules, Launch, TraceCommand};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::player::Player;
use super::report::Skipped;
use super::table::{Footprint, Table, Visit};
use crate::tracing::budget::Turn;
use crate::tracing::steps::Trace;
use crate::tracing::unknown::Unknown;

/// For each pipeline. Past this they are all forgotten.
const MOST_VERDICTS: usize = 256;

const MOST_PRINTED: usize = 1 << 16;

/// The rules spend on a record about what reading so many bytes takes.
const RECORD_COST: u64 = 512;

struct Verdict {
    footprint: Footprint,
    digest: u64,
    /// `None` if only reading can tell whether the table has changed.
    version: Option<u64>,
    faults: Vec<u64>,
    turn: Turn,
}

/// By the digests of the trace and of the scenes.
#[derive(Default)]
pub struct Verdicts {
    all: FxHashMap<(u64, u64), Verdict>,
    scratch: Vec<u8>,
}

impl Player<'_> {
    pub fn trace(&mut self, trace: &Trace) {
        match self.with_indirect(trace) {
            Some(resolved) => self.judge(&resolved),
            None => self.judge(trace),
        }
    }

    /// The trace with the arguments that it will read.
    fn with_indirect(&mut self, trace: &Trace) -> Option<Box<Trace>> {
        let (span, command) = (trace.indirect.as_ref()?, trace.arguments.command);
        let mut bytes = [0; size_of::<ash::vk::TraceRaysIndirectCommand2KHR>()];
        let bytes = &mut bytes[..command.indirect_size()];
        if let Err(cause) = self.reader.read(&self.ledger.progress, span, 0, bytes) {
            self.skip(trace, Skipped::Arguments, cause, span.buffer.handle);
            return None;
        }
        let (tracing, mut resolved) = (&self.device.tracing, Box::new(trace.clone()));
        let find =
            |address, size| tracing.find(address, size, BufferUsageFlags::SHADER_BINDING_TABLE_KHR);
        resolved.arguments = trace
            .arguments
            .with_indirect(bytes, |address, size| find(address, size).0);
        if command == TraceCommand::Indirect2 {
            resolved.regions = rules::RegionKind::ALL.map(|kind| {
                let region = resolved.arguments.region(kind)?;
                Some(find(region.address, region.size).1?.holding_table())
            });
        }
        resolved.key = Trace::key(&resolved.arguments, trace.stack_size);
        let mut findings = Findings::new(self.report.command, command.dialect());
        rules::check_indirect(
            &self.device.checker.device,
            &resolved.arguments,
            &mut findings,
        );
        self.report.add(trace, findings.finish());
        Some(resolved)
    }

    fn judge(&mut self, trace: &Trace) {
        let (device, now) = (self.device, self.occasion());
        let Some(pipeline) = &trace.pipeline else {
            return self.skip(trace, Skipped::Trace, Unknown::NoHandles, 0);
        };
        let mut traced = pipeline.traced.lock();
        let known = traced.as_mut().and_then(|traced| {
            // SAFETY: the lock keeps the pipeline from being destroyed.
            let handles = traced
                .handles
                .get_or_init(|| unsafe { pipeline.ask_driver(device) });
            Some((handles.as_ref()?, &mut traced.verdicts))
        });
        let Some((handles, verdicts)) = known else {
            return self.skip(trace, Skipped::Trace, Unknown::NoHandles, 0);
        };
        let candidates = device.tracing.structures.lock().candidates();
        let (key, budgets) = ((trace.key, candidates.digest), &mut self.ledger.budgets);
        let table = Table {
            reader: &self.reader,
            progress: &self.ledger.progress,
            regions: &trace.regions,
        };
        let (version, mut was_refused) = (table.version(), false);

        if let Some(verdict) = verdicts.all.get_mut(&key) {
            // No budget stands between a refused table and its repair.
            was_refused = pipeline.faults.refuses_any(&verdict.faults);
            let stands = version.is_some() && version == verdict.version || {
                let cost = table.cost(&verdict.footprint);
                if !was_refused && !budgets.tables.grants(cost, &verdict.turn, now) {
                    return;
                }
                budgets.tables.spend(cost);
                let (digest, is_whole) = table.digest(&verdict.footprint, &mut verdicts.scratch);
                verdict.version = version.filter(|_| is_whole && digest == verdict.digest);
                digest == verdict.digest
            };
            if stands {
                self.report.must_fail |= was_refused;
                return;
            }
        }
        if !was_refused && budgets.verdicts.is_exhausted(now) {
            return self.skip(trace, Skipped::Table, Unknown::Budget, 0);
        }

        let visit = Visit::new(table, &device.tracing, &candidates);
        let launch = Launch {
            arguments: &trace.arguments,
            pipeline_handle: pipeline.handle,
            pipeline: &pipeline.model,
            handles,
            stack_size: trace.stack_size,
            surroundings: &visit,
        };
        let mut findings = Findings::new(self.report.command, trace.arguments.command.dialect());
        rules::check_table(&device.checker.device, &launch, &mut findings);
        // After a fault the rules look around for its cause, and miss nothing if that is unknown.
        let gap = visit.gap.get().filter(|_| findings.count() == 0);
        let scene_gap = candidates.unknown.filter(|_| visit.needed_scenes.get());
        if device.tracing.prints_tables && self.ledger.printed.len() < MOST_PRINTED {
            let text = rules::print_table(&device.checker.device, &launch);
            if self.ledger.printed.insert(FxBuildHasher.hash_one(&text)) {
                self.report.tables.push(text);
            }
        }

        let footprint = visit.footprint();
        budgets
            .verdicts
            .spend_all(visit.reads.get() * RECORD_COST + table.cost(&footprint));
        let (digest, is_whole) = table.digest(&footprint, &mut verdicts.scratch);
        let turn = verdicts
            .all
            .remove(&key)
            .map(|old| old.turn)
            .unwrap_or_default();
        if verdicts.all.len() >= MOST_VERDICTS {
            verdicts.all.clear();
        }
        let verdict = Verdict {
            footprint,
            digest,
            version: version.filter(|_| is_whole),
            faults: self.report.add(trace, findings.finish()),
            turn,
        };
        verdicts.all.insert(key, verdict);
        if let Some((cause, buffer)) = gap {
            self.skip(trace, Skipped::Table, cause, buffer);
        }
        if let Some(cause) = scene_gap {
            self.skip(trace, Skipped::Scene, cause, 0);
        }
    }
}
