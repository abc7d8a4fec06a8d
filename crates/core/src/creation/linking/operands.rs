//! Constant operands of the ray tracing instructions and of ray queries.

use raylint_report::{Rule, rule};
use raylint_spirv::{Ray, Shader, Trace, TraceFamily};

use super::Scope;
use super::members::{Member, Summary, members};
use crate::Findings;
use crate::model::{Dialect, PipelineFlags};
use crate::registry;

const FLAG_NAMES: [&str; 11] = [
    "OpaqueKHR",
    "NoOpaqueKHR",
    "TerminateOnFirstHitKHR",
    "SkipClosestHitShaderKHR",
    "CullBackFacingTrianglesKHR",
    "CullFrontFacingTrianglesKHR",
    "CullOpaqueKHR",
    "CullNoOpaqueKHR",
    "SkipTrianglesKHR",
    "SkipAABBsKHR",
    "ForceOpacityMicromap2StateKHR",
];
const SKIP_TRIANGLES: u32 = 0x100;
const SKIP_AABBS: u32 = 0x200;
/// Of each of these sets, a ray may have one flag.
const EXCLUSIVE: [u32; 3] = [
    SKIP_TRIANGLES | SKIP_AABBS,
    SKIP_TRIANGLES | 0x10 | 0x20,
    0x1 | 0x2 | 0x40 | 0x80,
];
/// With the pipeline's flag, the ray's leaves nothing to hit.
const OPPOSED: [(u32, PipelineFlags); 2] = [
    (SKIP_TRIANGLES, PipelineFlags::RAY_TRACING_SKIP_AABBS),
    (SKIP_AABBS, PipelineFlags::RAY_TRACING_SKIP_TRIANGLES),
];

const LAST_HIT_KIND: u32 = 127;

/// The ids that the specification gives the same rules for one family of instructions.
struct Rules {
    finite: &'static Rule,
    non_negative: &'static Rule,
    ordered: &'static Rule,
    no_nan: &'static Rule,
    /// In the order of [`EXCLUSIVE`], then of [`OPPOSED`].
    flags: Option<([&'static Rule; 3], &'static [&'static Rule])>,
    /// For the time, and for the pipeline's flag.
    motion: Option<(&'static Rule, &'static Rule)>,
}

static TRACE_RAY: Rules = Rules {
    finite: rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06355"),
    non_negative: rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06356"),
    ordered: rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06357"),
    no_nan: rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06358"),
    flags: Some((
        [
            rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06552"),
            rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06892"),
            rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06893"),
        ],
        &[
            rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06553"),
            rule!("VUID-RuntimeSpirv-OpTraceRayKHR-06554"),
        ],
    )),
    motion: None,
};

static TRACE_RAY_MOTION: Rules = Rules {
    finite: rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06361"),
    non_negative: rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06362"),
    ordered: rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06363"),
    no_nan: rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06364"),
    flags: None,
    motion: Some((
        rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06366"),
        rule!("VUID-RuntimeSpirv-OpTraceRayMotionNV-06367"),
    )),
};

static HIT_OBJECT_NV: Rules = Rules {
    finite: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07705"),
    non_negative: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07706"),
    ordered: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07707"),
    no_nan: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07708"),
    flags: Some((
        [
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07712"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07713"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07714"),
        ],
        &[
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07715"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07716"),
        ],
    )),
    motion: Some((
        rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayNV-07710"),
        rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayMotionNV-07711"),
    )),
};

static HIT_OBJECT_EXT: Rules = Rules {
    finite: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11878"),
    non_negative: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11879"),
    ordered: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11880"),
    no_nan: rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11881"),
    flags: Some((
        [
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11883"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11884"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11885"),
        ],
        &[
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11886"),
            rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11887"),
        ],
    )),
    motion: Some((
        rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayEXT-11882"),
        rule!("VUID-RuntimeSpirv-OpHitObjectTraceRayMotionEXT-11877"),
    )),
};

static RAY_QUERY: Rules = Rules {
    finite: rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06348"),
    non_negative: rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06349"),
    ordered: rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06350"),
    no_nan: rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06351"),
    flags: Some((
        [
            rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06889"),
            rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06890"),
            rule!("VUID-RuntimeSpirv-OpRayQueryInitializeKHR-06891"),
        ],
        // The pipeline's flags do not apply to a query.
        &[],
    )),
    motion: None,
};

/// The specification has no such rules for `OpTraceNV` and `OpTraceMotionNV`.
fn rules_of(trace: &Trace) -> Option<&'static Rules> {
    match trace.instruction.family {
        _ if !trace.is_live => None,
        TraceFamily::TraceRay if trace.instruction.has_motion => Some(&TRACE_RAY_MOTION),
        TraceFamily::TraceRay => Some(&TRACE_RAY),
        TraceFamily::HitObjectNv => Some(&HIT_OBJECT_NV),
        TraceFamily::HitObjectExt => Some(&HIT_OBJECT_EXT),
        TraceFamily::TraceNv => None,
    }
}

pub fn check(scope: &Scope, member: &Member, findings: &mut Findings) {
    // Inlining and unrolling make many instructions of one line of source.
    let mut reported = Vec::new();
    let mut raise = |rule: &'static Rule, line, instruction: &str, found: String| {
        let key = (rule, line, found);
        if !reported.contains(&key) && reported.len() < 64 {
            let finding = findings.raise(rule, "");
            scope.blame(finding, member, line);
            finding.found(format_args!("{instruction} with {}", key.2));
            reported.push(key);
        }
    };
    for trace in &member.shader.rays.traces {
        if let Some(rules) = rules_of(trace) {
            let mut broken =
                |rule, found| raise(rule, &trace.payload.line, trace.instruction.name, found);
            check_numbers(&trace.ray, rules, &mut broken);
            check_flags(&trace.ray, rules, scope.pipeline.flags, &mut broken);
        }
    }
    for query in &member.shader.queries {
        let mut broken = |rule, found| raise(rule, &query.line, "OpRayQueryInitializeKHR", found);
        check_numbers(&query.ray, &RAY_QUERY, &mut broken);
        check_flags(&query.ray, &RAY_QUERY, scope.pipeline.flags, &mut broken);
    }
    for report in &member.shader.rays.reports {
        if let Some(kind) = report.hit_kind.filter(|&kind| kind > LAST_HIT_KIND) {
            raise(
                rule!("VUID-RuntimeSpirv-OpReportIntersectionKHR-06998"),
                &report.line,
                "OpReportIntersectionKHR",
                format!("hit kind {kind}"),
            );
        }
    }
}

/// Each wrong number breaks the one rule that names its fault best.
fn check_numbers(ray: &Ray, rules: &Rules, broken: &mut impl FnMut(&'static Rule, String)) {
    for (name, vector) in [("origin", ray.origin), ("direction", ray.direction)] {
        let mut components = ["x", "y", "z"].into_iter().zip(vector);
        if let Some((axis, Some(value))) =
            components.find(|(_, value)| value.is_some_and(|value| !value.is_finite()))
        {
            broken(
                if value.is_nan() {
                    rules.no_nan
                } else {
                    rules.finite
                },
                format!("{name}.{axis} = {value}"),
            );
        }
    }
    let ends = [("tmin", ray.t_min), ("tmax", ray.t_max)];
    let mut check_ends = |rule, is_wrong: fn(f32) -> bool| {
        let wrong = ends.iter().filter_map(|(name, value)| {
            Some(format!(
                "{name} = {:?}",
                value.filter(|&value| is_wrong(value))?
            ))
        });
        let found = registry::join(wrong, " and ");
        if !found.is_empty() {
            broken(rule, found);
        }
    };
    check_ends(rules.no_nan, f32::is_nan);
    check_ends(rules.non_negative, |value| value < 0.0);
    if let (Some(t_min), Some(t_max)) = (ray.t_min, ray.t_max)
        && t_min > t_max
        && t_max >= 0.0
    {
        broken(
            rules.ordered,
            format!("tmin = {t_min:?} and tmax = {t_max:?}"),
        );
    }
    if let (Some(time), Some((rule, _))) = (ray.time, rules.motion)
        && !(0.0..=1.0).contains(&time)
    {
        broken(rule, format!("time = {time:?}"));
    }
}

fn check_flags(
    ray: &Ray,
    rules: &Rules,
    pipeline: PipelineFlags,
    broken: &mut impl FnMut(&'static Rule, String),
) {
    let (Some(flags), Some((exclusive, opposed))) = (ray.flags, rules.flags) else {
        return;
    };
    let names = |bits: u32| {
        let set = FLAG_NAMES
            .iter()
            .enumerate()
            .filter(|(bit, _)| bits >> bit & 1 != 0);
        registry::join(set.map(|(_, name)| name), " and ")
    };
    for (set, rule) in EXCLUSIVE.into_iter().zip(exclusive) {
        if (flags & set).count_ones() > 1 {
            broken(
                rule,
                format!("ray flags {flags:#x}, which hold {}", names(flags & set)),
            );
        }
    }
    for ((skip, opposite), rule) in OPPOSED.into_iter().zip(opposed.iter().copied()) {
        if flags & skip != 0 && pipeline.has(opposite) {
            broken(
                rule,
                format!(
                    "the ray flag {}, in a pipeline with {opposite}",
                    names(skip)
                ),
            );
        }
    }
}

fn motion(shader: &Shader) -> Option<(&Trace, &'static Rule)> {
    let mut traces = shader
        .rays
        .traces
        .iter()
        .filter(|trace| trace.instruction.has_motion);
    traces.find_map(|trace| Some((trace, rules_of(trace)?.motion?.1)))
}

/// Libraries need not share this flag, so the complete pipeline answers for them.
pub fn check_motion(scope: &Scope, summary: &Summary, findings: &mut Findings) {
    let (flags, needed) = (
        scope.pipeline.flags,
        PipelineFlags::RAY_TRACING_ALLOW_MOTION,
    );
    if flags.has(needed)
        || !summary
            .roles
            .iter()
            .any(|played| motion(&played.shader).is_some())
    {
        return;
    }
    let is_nv = findings.dialect() == Dialect::Nv;
    if let Some((member, (trace, rule))) = members(scope.pipeline)
        .iter()
        .find_map(|member| Some((member, motion(member.shader)?)))
    {
        let finding = findings.raise(rule, "");
        scope.blame(finding, member, &trace.payload.line);
        finding
            .found(format_args!(
                "{}, and the pipeline flags {flags}",
                trace.instruction.name
            ))
            .allowed(format_args!("only with {needed}"));
        if is_nv {
            finding
                .fixed_by("Create the pipeline with vkCreateRayTracingPipelinesKHR and that flag.");
        }
    }
}
