//! Shaders against each other, and their ray tracing instructions against the pipeline.
//!
//! A pipeline answers for its own stages and groups when it is created, library or not. What needs
//! the whole (who sends to whom, how deep) waits for the complete pipeline, which looks at one
//! shader for each distinct role in its libraries.

mod attributes;
mod describe;
mod members;
mod mismatch;
mod operands;
mod payloads;
mod rays;
mod recursion;
mod sizes;
mod traffic;

use raylint_report::{Path, Rule, rule};
use raylint_spirv::limits;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub use attributes::allows_spheres;
pub use describe::{Declared, difference};
pub use members::Summary;
pub use rays::{can_run, received, sent};
pub use sizes::{attributes, payloads, size};

use super::Checker;
use crate::Findings;
use crate::model::{Pipeline, PipelineFlags};
use members::Member;

const LINKING: &Rule = rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pStages-03426");

const MEMBER_ORDER: &Rule = rule!("RAYLINT-member-order");

/// Tells these checks from others in the memo.
const MEMO_TAG: u64 = u64::from_le_bytes(*b"linking.");

/// The pipeline under check, and how its parts are named.
struct Scope<'a> {
    checker: &'a Checker,
    pipeline: &'a Pipeline,
    at: &'a Path<'a>,
    /// For `raylint check`, the file of each stage.
    files: Option<&'a [String]>,
}

/// The pipeline's own summary is not filled in yet; those of its libraries are.
#[inline]
pub fn check(
    checker: &Checker,
    pipeline: &Pipeline,
    at: &Path,
    findings: &mut Findings,
) -> Summary {
    let scope = Scope {
        checker,
        pipeline,
        at,
        files: None,
    };
    if pipeline.flags.has(PipelineFlags::LIBRARY) {
        scope.check_own(findings);
        return Summary::of_own_groups(&pipeline.contents);
    }
    match memo_key(pipeline, findings) {
        Some(key) => checker
            .memo
            .unless_clean(&key, findings, |findings| scope.check_complete(findings)),
        None => scope.check_complete(findings),
    }
    Summary::default()
}

/// The same for a complete pipeline without libraries whose stages come from these files.
pub fn check_files(
    checker: &Checker,
    pipeline: &Pipeline,
    files: &[String],
    findings: &mut Findings,
) {
    Scope {
        checker,
        pipeline,
        at: &Path::ROOT,
        files: Some(files),
    }
    .check_complete(findings);
}

/// All that the outcome depends on, for a pipeline small enough that this is the cheaper way.
#[inline]
fn memo_key(pipeline: &Pipeline, findings: &Findings) -> Option<SmallVec<[u64; 48]>> {
    let contents = &pipeline.contents;
    if !contents.libraries().is_empty()
        || !contents.is_whole()
        || contents.own_stages.len() + 3 * contents.own_groups.len() > 40
    {
        return None;
    }
    let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    let mut key = SmallVec::new();
    key.extend_from_slice(&[
        MEMO_TAG + findings.dialect() as u64,
        pipeline.flags.0,
        pair(
            pipeline.max_recursion_depth,
            contents.own_stages.len() as u32,
        ),
        pipeline.interface.map_or(u64::MAX, |sizes| {
            pair(sizes.max_payload_size, sizes.max_hit_attribute_size)
        }),
    ]);
    for stage in &contents.own_stages {
        key.push(stage.shader.as_ref()?.id());
    }
    for group in &contents.own_groups {
        key.push(group.kind as u64);
        key.push(pair(group.general, group.closest_hit));
        key.push(pair(group.any_hit, group.intersection));
    }
    Some(key)
}

impl<'a> Scope<'a> {
    fn own_stages(&self) -> impl Iterator<Item = Member<'a>> + use<'a> {
        let stages = (0..).zip(&self.pipeline.contents.own_stages);
        stages.filter_map(|(stage, compiled)| {
            Some(Member {
                shader: compiled.shader.as_ref()?,
                stage,
                group: None,
            })
        })
    }

    fn check_own(&self, findings: &mut Findings) {
        let mut blamed = FxHashSet::default();
        for member in self.own_stages() {
            if blamed.contains(&member.shader.id()) {
                continue;
            }
            let before = findings.count();
            self.check_limit(&member, findings);
            payloads::check_qualifier(self, &member, findings);
            operands::check(self, &member, findings);
            if findings.count() > before {
                blamed.insert(member.shader.id());
            }
        }
        attributes::check(self, findings);
        sizes::check(self, findings);
    }

    fn check_complete(&self, findings: &mut Findings) {
        self.check_own(findings);
        let summary = Summary::of_own_groups(&self.pipeline.contents).with_libraries(self.pipeline);
        payloads::check_receivers(self, &summary, findings);
        recursion::check(self, &summary, findings);
        operands::check_motion(self, &summary, findings);
    }

    fn check_limit(&self, member: &Member, findings: &mut Findings) {
        if member.shader.rays.is_over_limit {
            let finding = findings.raise(rule!("RAYLINT-limit-exceeded"), "");
            self.blame(finding, member, &None);
            finding
                .saying("This shader's payloads or attributes have too many parts, so they were not compared or measured.")
                .allowed(format_args!("{} members and array elements", limits::FLAT_PARTS))
                .fixed_by("Nothing is known to be wrong, but data of this size belongs in a buffer.");
        }
    }
}
