//! Runs the rules on a trace, unless they have seen the same before.

use std::hash::BuildHasher;

use ash::vk::BufferUsageFlags;
use raylint_core::Findings;
use raylint_core::tracing::{self as rules, GroupHandles, Launch, TraceCommand};
use rustc_hash::FxBuildHasher;

use super::player::Player;
use super::report::Skipped;
use super::table::{Table, Visit};
use crate::tracing::budget::Turn;
use crate::tracing::pipelines::BoundPipeline;
use crate::tracing::steps::Trace;
use crate::tracing::structures::Candidates;
use crate::tracing::unknown::Unknown;
use crate::tracing::verdicts::Verdict;

const MOST_PRINTED: usize = 1 << 16;

/// The rules spend on a record about what reading so many bytes takes.
const RECORD_COST: u64 = 512;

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
        let device = self.device;
        let mut traced = trace.pipeline.as_deref().map(|it| (it, it.traced.lock()));
        let known = traced.as_mut().and_then(|(pipeline, traced)| {
            let traced = traced.as_mut()?;
            // SAFETY: the lock keeps the pipeline from being destroyed.
            let handles = traced
                .handles
                .get_or_init(|| unsafe { pipeline.ask_driver(device) });
            Some((*pipeline, handles.as_ref()?, &mut traced.verdicts))
        });
        let Some((pipeline, handles, verdicts)) = known else {
            return self.skip(trace, Skipped::Trace, Unknown::NoHandles, 0);
        };
        let candidates = device.tracing.structures.lock().candidates();
        let (key, mut was_refused) = ((trace.key, candidates.digest), false);
        if let Some(verdict) = verdicts.get(key) {
            // No budget stands between a refused table and its repair.
            was_refused = pipeline.faults.refuses_any(&verdict.faults);
            if !self.sees_change(trace, verdict, was_refused) {
                self.report.must_fail |= was_refused;
                return;
            }
        }
        let now = self.occasion();
        if !was_refused && self.ledger.budgets.verdicts.is_exhausted(now) {
            return self.skip(trace, Skipped::Table, Unknown::Budget, 0);
        }
        verdicts.set(key, self.run_rules(trace, pipeline, handles, &candidates));
    }

    /// Unless it is urgent, it looks only as often as the budget allows.
    fn sees_change(&mut self, trace: &Trace, verdict: &mut Verdict, is_urgent: bool) -> bool {
        let (now, ledger) = (self.occasion(), &mut *self.ledger);
        let table = Table::new(&self.reader, &ledger.progress, trace);
        let (version, cost) = (table.version(), table.cost(&verdict.footprint));
        if version.is_some() && version == verdict.version
            || !is_urgent && !ledger.budgets.tables.grants(cost, &verdict.turn, now)
        {
            return false;
        }
        ledger.budgets.tables.spend(cost);
        let (digest, is_whole) = table.digest(&verdict.footprint, &mut ledger.scratch);
        verdict.version = version.filter(|_| is_whole && digest == verdict.digest);
        digest != verdict.digest
    }

    fn run_rules(
        &mut self,
        trace: &Trace,
        pipeline: &BoundPipeline,
        handles: &GroupHandles,
        candidates: &Candidates,
    ) -> Verdict {
        let (device, ledger) = (self.device, &mut *self.ledger);
        let table = Table::new(&self.reader, &ledger.progress, trace);
        let (version, visit) = (
            table.version(),
            Visit::new(table, &device.tracing, candidates),
        );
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
        if device.tracing.prints_tables && ledger.printed.len() < MOST_PRINTED {
            let text = rules::print_table(&device.checker.device, &launch);
            if ledger.printed.insert(FxBuildHasher.hash_one(&text)) {
                self.report.tables.push(text);
            }
        }

        let footprint = visit.footprint();
        let cost = visit.reads.get() * RECORD_COST + table.cost(&footprint);
        ledger.budgets.verdicts.spend_all(cost);
        let (digest, is_whole) = table.digest(&footprint, &mut ledger.scratch);
        if let Some((cause, buffer)) = gap {
            self.skip(trace, Skipped::Table, cause, buffer);
        }
        if let Some(cause) = scene_gap {
            self.skip(trace, Skipped::Scene, cause, 0);
        }
        Verdict {
            footprint,
            digest,
            version: version.filter(|_| is_whole),
            faults: self.report.add(trace, findings.finish()),
            turn: Turn::default(),
        }
    }
}
