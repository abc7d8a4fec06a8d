//! A module's capabilities and extensions against what the device enabled.

use std::sync::LazyLock;

use raylint_report::{Finding, Path, Severity, rule};
use raylint_spirv::Declarations;
use spirv::Capability;

use crate::Findings;
use crate::findings::ModuleKey;
use crate::model::{Device, Dialect};
use crate::registry::{Feature, Requirement, SPIRV_CAPABILITIES, SPIRV_EXTENSIONS, join};

/// `vk.xml` gives capabilities by name alone, and the `spirv` crate does not know these names.
const NEWER_NUMBERS: &[(&str, u32)] = &[
    ("AbortKHR", 5120),
    ("BitcastExtractEXT", 4232),
    ("ConstantDataKHR", 5146),
    ("CooperativeMatrixConversionsEXT", 5429),
    ("CooperativeMatrixDecodeVectorNV", 5447),
    ("CooperativeMatrixGetCoordinateEXT", 5438),
    ("CooperativeMatrixPerElementOperationsEXT", 5432),
    ("CooperativeMatrixReductionsEXT", 5430),
    ("DotProductBFloat16AccVALVE", 6914),
    ("DotProductFloat16AccFloat16VALVE", 6913),
    ("DotProductFloat16AccFloat32VALVE", 6912),
    ("DotProductFloat8AccFloat32VALVE", 6915),
    ("Float4EXT", 4229),
    ("Float6EXT", 4228),
    ("Float8UnsignedE8M0EXT", 4230),
    ("ImageGatherExtendedModesQCOM", 4544),
    ("ImageGatherLinearQCOM", 4543),
    ("MXInt8EXT", 4231),
    ("MultipleWaitQueuesQCOM", 4539),
    ("RayTracingOpacityMicromapExecutionModeKHR", 6032),
    ("RayTracingOpacityMicromapKHR", 5381),
    ("SplitBarrierEXT", 6141),
];

type Row = &'static (&'static str, Requirement);

/// Sorted by number. A capability with several names has a row for each.
static BY_NUMBER: LazyLock<Vec<(u32, Row)>> = LazyLock::new(|| {
    let numbered = |row: Row| Some((number_of(row.0)?, row));
    let mut rows: Vec<_> = SPIRV_CAPABILITIES.iter().filter_map(numbered).collect();
    rows.sort_by_key(|(number, _)| *number);
    rows
});

fn number_of(name: &str) -> Option<u32> {
    let newer = || {
        NEWER_NUMBERS
            .iter()
            .find(|row| row.0 == name)
            .map(|row| row.1)
    };
    name.parse::<Capability>()
        .map(|known| known as u32)
        .ok()
        .or_else(newer)
}

fn rows_of(number: u32) -> impl Iterator<Item = Row> + Clone {
    let first = BY_NUMBER.partition_point(|row| row.0 < number);
    BY_NUMBER[first..]
        .iter()
        .take_while(move |row| row.0 == number)
        .map(|row| row.1)
}

fn name_of(number: u32) -> String {
    Capability::from_u32(number).map_or_else(|| number.to_string(), |known| format!("{known:?}"))
}

/// Most capabilities, those of ray tracing too, declare `Shader` implicitly. These are known not to.
fn stands_without_shader(number: u32) -> bool {
    matches!(number, 0 | 4..=15 | 17..=20 | 22 | 38 | 39 | 43 | 44 | 46 | 47 | 58..=71)
}

/// False if the module declares something that no Vulkan we know takes. The validator would only
/// say so again.
pub fn check(device: &Device, declared: &Declarations, at: &Path, findings: &mut Findings) -> bool {
    if declared
        .capabilities
        .iter()
        .copied()
        .all(stands_without_shader)
    {
        let names = join(declared.capabilities.iter().copied().map(name_of), ", ");
        findings
            .raise(rule!("VUID-VkShaderModuleCreateInfo-pCode-08738"), at)
            .note(
                "declares",
                if names.is_empty() {
                    "no capability"
                } else {
                    &names
                },
            );
        return false;
    }
    // The command's own rule has reported this.
    let lacks_ray_tracing =
        findings.dialect() == Dialect::Khr && !device.has(Feature::rayTracingPipeline);
    let mut is_for_vulkan = true;
    let mut asked_for = Vec::new();
    let module = ModuleKey::of(declared);

    for &number in &declared.capabilities {
        let rows = rows_of(number);
        let Some((name, _)) = rows.clone().next() else {
            is_for_vulkan = false;
            let finding = findings.raise(rule!("VUID-VkShaderModuleCreateInfo-pCode-08739"), at);
            allow_for_newer(
                device,
                finding.found(format_args!("OpCapability {}", name_of(number))),
            );
            continue;
        };
        let requirements = rows.map(|row| row.1);
        let is_met = requirements
            .clone()
            .any(|requirement| device.meets_literally(&requirement));
        if !(is_met || lacks_ray_tracing && number == Capability::RayTracingKHR as u32) {
            asked_for.extend(requirements.clone().map(|requirement| requirement.0));
            findings
                .raise_unless_named(
                    rule!("VUID-VkShaderModuleCreateInfo-pCode-08740"),
                    at,
                    module,
                    requirements.clone().flat_map(Requirement::needs),
                )
                .found(format_args!("OpCapability {name}"))
                .note("needs", join(requirements, ", or "));
        }
    }

    for name in &declared.extensions {
        let Ok(index) = SPIRV_EXTENSIONS.binary_search_by_key(&&**name, |row| row.0) else {
            is_for_vulkan = false;
            let finding = findings.raise(rule!("VUID-VkShaderModuleCreateInfo-pCode-08741"), at);
            allow_for_newer(
                device,
                finding.found(format_args!("OpExtension \"{name}\"")),
            );
            continue;
        };
        let requirement = SPIRV_EXTENSIONS[index].1;
        let is_reported = asked_for.contains(&requirement.0)
            || lacks_ray_tracing && &**name == "SPV_KHR_ray_tracing";
        if !(device.meets_literally(&requirement) || is_reported) {
            findings
                .raise_unless_named(
                    rule!("VUID-VkShaderModuleCreateInfo-pCode-08742"),
                    at,
                    module,
                    requirement.needs(),
                )
                .found(format_args!("OpExtension \"{name}\""))
                .note("needs", requirement);
        }
    }
    is_for_vulkan
}

fn allow_for_newer(device: &Device, finding: &mut Finding) {
    if device.novelty.is_some() {
        finding
            .level(Severity::Info)
            .saying("The module declares something that raylint does not know, so it was not validated in full.")
            .fixed_by("It may belong to an extension of the device that is newer than raylint. Update raylint to have it checked.");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_capability_of_the_registry_has_a_number() {
        let names = SPIRV_CAPABILITIES.iter().map(|row| row.0);
        let unnumbered: Vec<_> = names.filter(|name| number_of(name).is_none()).collect();
        // The SPIR-V grammar gives this one none, and it is not for ray tracing stages.
        assert_eq!(
            unnumbered,
            ["ClusterCullingShadingHUAWEI"],
            "add these to NEWER_NUMBERS"
        );
    }
}
