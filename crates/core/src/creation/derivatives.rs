//! A derivative pipeline and its base.

use raylint_report::{ObjectKind, Path, rule};

use crate::Findings;
use crate::model::{Base, CreateInfo, Liveness, Made, PipelineFlags, PipelineKind};

/// `earlier` is what the create infos before this one make, of `count` in all.
#[inline]
pub fn check(info: &CreateInfo, earlier: &Made, count: usize, at: &Path, findings: &mut Findings) {
    let Some(base) = &info.base else { return };
    let handle = base.pipeline.handle;
    let (member, base_flags) = match (handle, base.index) {
        (_, -1) => ("basePipelineHandle", by_handle(base, at, findings)),
        (0, _) => (
            "basePipelineIndex",
            by_index(earlier, count, base.index, at, findings),
        ),
        _ => {
            findings
                .raise(
                    rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-07986"),
                    at.field("basePipelineIndex"),
                )
                .found(format_args!("{}, and a basePipelineHandle too", base.index))
                .allowed("-1")
                .object(ObjectKind::Pipeline, handle);
            return;
        }
    };
    if let Some(flags) = base_flags.filter(|flags| !flags.has(PipelineFlags::ALLOW_DERIVATIVES)) {
        findings
            .raise(
                rule!("VUID-vkCreateRayTracingPipelinesKHR-flags-03416"),
                at.field(member),
            )
            .found(format_args!("a base with the flags {flags}"))
            .allowed(format_args!(
                "a base with {}",
                PipelineFlags::ALLOW_DERIVATIVES
            ))
            .object(ObjectKind::Pipeline, handle);
    }
}

/// Gives the flags of a sound base.
fn by_handle(base: &Base, at: &Path, findings: &mut Findings) -> Option<PipelineFlags> {
    let mut rule = rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-07984");
    let found = match (base.liveness, base.pipeline.get()) {
        _ if base.pipeline.is_null() => "VK_NULL_HANDLE, and basePipelineIndex is -1",
        (Liveness::Dead, _) => "a pipeline that was destroyed, or never created",
        (Liveness::OfAnotherDevice, _) => {
            rule = rule!("VUID-VkRayTracingPipelineCreateInfoKHR-commonparent");
            "a pipeline of another device"
        }
        (Liveness::Live, Some(pipeline)) if pipeline.kind != PipelineKind::RayTracing => {
            pipeline.kind.name()
        }
        (Liveness::Live, pipeline) => return pipeline.map(|pipeline| pipeline.flags),
    };
    findings
        .raise(rule, at.field("basePipelineHandle"))
        .found(found)
        .allowed("a live ray tracing pipeline of this device")
        .object(ObjectKind::Pipeline, base.pipeline.handle);
    None
}

/// Gives the flags of a sound base.
fn by_index(
    earlier: &Made,
    count: usize,
    base: i32,
    at: &Path,
    findings: &mut Findings,
) -> Option<PipelineFlags> {
    let own = earlier.len();
    let rule = match usize::try_from(base) {
        Ok(base) if base < own => return Some(earlier[base].flags),
        Ok(base) if base < count => rule!("VUID-vkCreateRayTracingPipelinesKHR-flags-03415"),
        _ => rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-07985"),
    };
    let finding = findings
        .raise(rule, at.field("basePipelineIndex"))
        .found(base);
    match own {
        0 => {
            finding.allowed("-1 and a basePipelineHandle, as no create info comes before this one")
        }
        _ => finding.allowed(format_args!("0 to {}", own - 1)),
    };
    None
}
