//! The rules of tracing: a trace's arguments, and the shaders that its binding table makes each ray
//! run. Models in, findings out: no rule knows where the bytes came from.

mod arguments;
mod depth;
mod faults;
mod groups;
mod model;
mod names;
mod print;
mod rays;
mod report;
mod stack;
mod table;
mod walk;

use std::hash::BuildHasher;

use raylint_report::{Finding, ObjectKind};
use rustc_hash::FxBuildHasher;

pub use arguments::{check_indirect, check_recording};
pub(crate) use groups::record_mappings;
pub use model::*;
pub use print::print_table;
pub use stack::stack_queries;

use crate::Findings;
use crate::model::Device;
use table::Table;
use walk::Walk;

/// The records that rays can select, the scenes, the depth and the stack.
pub fn check_table(device: &Device, launch: &Launch, findings: &mut Findings) {
    let is_idle = (launch.arguments.extent).is_some_and(|extent| extent.contains(&0));
    let Some(table) = Table::new(device, launch).filter(|_| !is_idle) else {
        return;
    };
    let (walk, mark) = (Walk::of(&table, None), findings.count());
    report::check(&walk, findings);
    depth::check(&walk, findings);
    stack::check(&walk, findings);
    for finding in findings.since(mark) {
        finding.object(ObjectKind::Pipeline, launch.pipeline_handle);
    }
}

/// Equal for two findings on one pipeline that are about the same fault.
pub fn fault_of(finding: &Finding) -> u64 {
    let (id, severity) = (finding.rule.id, finding.severity);
    FxBuildHasher.hash_one((id, severity, &finding.path, &finding.message))
}
