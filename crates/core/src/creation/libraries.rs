//! A pipeline against the libraries that it links.

use raylint_report::{ObjectKind, Path, Rule, rule};

use super::layout_compatibility;
use crate::Findings;
use crate::model::{CreateInfo, Device, Dialect, Interface, Pipeline, PipelineFlags, PipelineKind};
use crate::registry::Extension;
use crate::tables::{LIBRARY_RULES, Side};

/// One way in which one library disagrees with the pipeline.
struct Fault {
    rule: &'static Rule,
    library: usize,
    in_library: String,
    in_pipeline: String,
}

#[inline]
pub fn check(device: &Device, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    let is_library = info.flags().has(PipelineFlags::LIBRARY);
    if info.dialect == Dialect::Nv
        || (!is_library && info.libraries.is_null() && info.interface.is_null())
    {
        return;
    }
    check_members(device, info, at, findings);

    let mut faults = Vec::new();
    for (index, library) in info.libraries().iter().enumerate() {
        if let Some(library) = library.get() {
            compare(info, library, &mut |rule, in_library, in_pipeline| {
                faults.push(Fault {
                    rule,
                    library: index,
                    in_library,
                    in_pipeline,
                });
            });
        }
    }
    if !faults.is_empty() {
        report(info, faults, &at.field("pLibraryInfo"), findings);
    }
}

fn check_members(device: &Device, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    let is_library = info.flags().has(PipelineFlags::LIBRARY);
    if !device.offers(Extension::KHR_pipeline_library) {
        let member = match (info.libraries.is_null(), info.interface.is_null()) {
            (false, _) => Some("pLibraryInfo"),
            (true, false) => Some("pLibraryInterface"),
            (true, true) => None,
        };
        if let Some(member) = member {
            findings.explain(info.flags_path(at), PipelineFlags::LIBRARY.0);
            findings
                .raise(
                    rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-03595"),
                    at.field(member),
                )
                .found("a pointer, and VK_KHR_pipeline_library is not enabled")
                .allowed("NULL");
        }
    }
    if info.interface.is_null() {
        let (rule, since) = match info.library_count {
            _ if is_library => (
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-flags-03465"),
                "this is a library",
            ),
            0 => return,
            _ => (
                rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-03590"),
                "libraries are linked",
            ),
        };
        findings
            .raise(rule, at.field("pLibraryInterface"))
            .found("NULL")
            .allowed(format_args!("an interface, as {since}"));
    }
}

#[inline]
fn compare(
    info: &CreateInfo,
    library: &Pipeline,
    fault: &mut impl FnMut(&'static Rule, String, String),
) {
    let same_depth = rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraries-03591");
    let depth = |depth| format!("maxPipelineRayRecursionDepth {depth}");
    let flags = info.flags();
    if !library.flags.has(PipelineFlags::LIBRARY) {
        let found = format!("{} with the flags {}", library.kind.name(), library.flags);
        let needed = format!("links only those with {}", PipelineFlags::LIBRARY);
        return fault(
            rule!("VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-03381"),
            found,
            needed,
        );
    }
    if library.kind != PipelineKind::RayTracing {
        let found = format!("{}, which has no recursion depth", library.kind.name());
        return fault(same_depth, found, depth(info.max_recursion_depth));
    }
    if library.max_recursion_depth != info.max_recursion_depth {
        fault(
            same_depth,
            depth(library.max_recursion_depth),
            depth(info.max_recursion_depth),
        );
    }
    if let (Some(theirs), Some(&ours)) = (library.interface, info.interface.get())
        && theirs != ours
    {
        fault(
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-03593"),
            describe(theirs),
            describe(ours),
        );
    }
    if let (Some(theirs), Some(ours)) = (library.layout.as_deref(), info.layout.get())
        && let Some((theirs, ours)) = layout_compatibility::first_difference(theirs, ours)
    {
        fault(
            rule!("VUID-VkRayTracingPipelineCreateInfoKHR-pLibraryInfo-03592"),
            theirs,
            ours,
        );
    }
    let must_not_compile = PipelineFlags::FAIL_ON_PIPELINE_COMPILE_REQUIRED;
    if library.uses_identifier && !flags.has(must_not_compile) && info.binary_count == 0 {
        let found = "has a stage with a module identifier".to_owned();
        fault(
            rule!("VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-06855"),
            found,
            format!("lacks {must_not_compile}"),
        );
    }
    if flags | PipelineFlags::LIBRARY == library.flags {
        return;
    }
    for row in LIBRARY_RULES {
        let state = |flags: PipelineFlags| {
            format!(
                "{} {}",
                if flags.has(row.flag) { "has" } else { "lacks" },
                row.flag
            )
        };
        let lacking = match row.needed_by {
            Side::Library => flags - library.flags,
            Side::Pipeline => library.flags - flags,
        };
        if lacking.has(row.flag) {
            fault(row.rule, state(library.flags), state(flags));
        }
    }
}

fn describe(interface: Interface) -> String {
    let Interface {
        max_payload_size,
        max_hit_attribute_size,
    } = interface;
    format!(
        "maxPipelineRayPayloadSize {max_payload_size}, maxPipelineRayHitAttributeSize {max_hit_attribute_size}"
    )
}

/// If all libraries disagree in the same way, that is one mistake, and the pipeline's.
#[cold]
fn report(info: &CreateInfo, mut faults: Vec<Fault>, at: &Path, findings: &mut Findings) {
    let libraries = info.libraries();
    faults.sort_by_key(|fault| fault.rule.id);
    for alike in faults.chunk_by(|one, next| one.rule == next.rule) {
        let unanimous = alike.len() == libraries.len()
            && alike
                .iter()
                .all(|fault| fault.in_library == alike[0].in_library);
        for fault in if unanimous { &alike[..1] } else { alike } {
            let finding = findings
                .raise(fault.rule, at.element("pLibraries", fault.library))
                .note("library", &fault.in_library)
                .note("pipeline", &fault.in_pipeline)
                .object(ObjectKind::Pipeline, libraries[fault.library].handle);
            if unanimous && alike.len() > 1 {
                finding.note("likewise", format_args!("all {} libraries", alike.len()));
            }
        }
    }
}
