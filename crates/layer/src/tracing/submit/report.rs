//! What a submit has to say, gathered under the lock and delivered without it.

use std::sync::Arc;

use raylint_core::tracing::fault_of;
use raylint_report::{Finding, ObjectKind, rule};

use super::player::Player;
use crate::state::DeviceState;
use crate::tracing::pipelines::BoundPipeline;
use crate::tracing::steps::Trace;
use crate::tracing::unknown::Unknown;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Skipped {
    Trace,
    Arguments,
    Table,
    Scene,
}

impl Skipped {
    fn message(self) -> &'static str {
        match self {
            Self::Trace => "The binding table and the scene of this trace were not checked.",
            Self::Arguments => "The indirect arguments of this trace were not checked.",
            Self::Table => "Records of this trace's binding table were not checked.",
            Self::Scene => {
                "The hit records of this trace were not checked against all of its scene."
            }
        }
    }
}

type Faulty = (Option<Arc<BoundPipeline>>, Vec<(u64, Finding)>);

pub struct Report {
    pub command: &'static str,
    queue: u64,
    /// That of the trace at hand.
    pub label: Option<Arc<str>>,
    pub tables: Vec<String>,
    /// A fault that was refused before is still there.
    pub must_fail: bool,
    faulty: Vec<Faulty>,
    skips: Vec<Finding>,
}

impl Report {
    pub fn new(command: &'static str, queue: u64) -> Self {
        Self {
            command,
            queue,
            label: None,
            tables: Vec::new(),
            must_fail: false,
            faulty: Vec::new(),
            skips: Vec::new(),
        }
    }

    /// Returns their faults.
    pub fn add(&mut self, trace: &Trace, findings: Vec<Finding>) -> Vec<u64> {
        let faults: Vec<_> = findings.iter().map(fault_of).collect();
        if !findings.is_empty() {
            let placed = findings
                .into_iter()
                .map(|finding| self.place(trace, finding));
            let placed = faults.iter().copied().zip(placed).collect();
            self.faulty.push((trace.pipeline.clone(), placed));
        }
        faults
    }

    fn place(&self, trace: &Trace, mut finding: Finding) -> Finding {
        let mut place = trace.arguments.command.name().to_owned();
        if let Some(label) = &self.label {
            place += &format!(" in \"{label}\"");
        }
        finding.path = match finding.path.as_str() {
            "" => place,
            path => format!("{place}, {path}"),
        };
        trace.add_objects(&mut finding);
        finding.object(ObjectKind::Queue, self.queue);
        finding
    }

    /// Returns whether the call must fail.
    pub fn deliver(self, device: &DeviceState) -> bool {
        if let Some(reporter) = &device.instance.reporter {
            self.tables.iter().for_each(|table| reporter.print(table));
        }
        let mut must_fail = self.must_fail;
        for (pipeline, findings) in self.faulty {
            must_fail |= device
                .tracing
                .faults_of(pipeline.as_deref())
                .tell(device, findings);
        }
        // That something went unchecked is no reason to refuse it, whatever a callback answers.
        if !self.skips.is_empty() {
            device.deliver(self.skips);
        }
        must_fail
    }
}

impl Player<'_> {
    /// Says it once for a device. The buffer may be null.
    pub fn skip(&mut self, trace: &Trace, what: Skipped, cause: Unknown, buffer: u64) {
        if self.ledger.skipped.insert((what, cause)) {
            let mut finding =
                Finding::new(rule!("RAYLINT-trace-not-checked"), self.report.command, "");
            finding
                .saying(what.message())
                .note("cause", cause.cause())
                .object(ObjectKind::Buffer, buffer);
            if let Some(fix) = cause.fix() {
                finding.fixed_by(fix);
            }
            let finding = self.report.place(trace, finding);
            self.report.skips.push(finding);
        }
    }
}
