//! The properties that rules read, and where the structures hold them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};

use super::device::named_enum;
use super::xml::{Member, Registry, children};

/// Those that SPIR-V capabilities depend on are added to these.
const LIMITS: &[&str] = &[
    "bufferDescriptorAlignment",
    "cooperativeMatrixFlexibleDimensionsMaxDimension",
    "cooperativeMatrixNVSupportedStages",
    "cooperativeMatrixSupportedStages",
    "cooperativeVectorSupportedStages",
    "cooperativeVectorTrainingFloat16Accumulation",
    "cooperativeVectorTrainingFloat32Accumulation",
    "denormBehaviorIndependence",
    "imageDescriptorAlignment",
    "maxBlockMatchRegionHeight",
    "maxBlockMatchRegionWidth",
    "maxBoxFilterBlockSizeHeight",
    "maxComputeWorkGroupCount0",
    "maxComputeWorkGroupCount1",
    "maxComputeWorkGroupCount2",
    "maxComputeWorkGroupSize0",
    "maxComputeWorkGroupSize1",
    "maxComputeWorkGroupSize2",
    "maxCooperativeVectorComponents",
    "maxDescriptorHeapEmbeddedSamplers",
    "maxPerStageResources",
    "maxPerStageUpdateAfterBindResources",
    "maxPushConstantsSize",
    "maxPushDataSize",
    "maxRayDispatchInvocationCount",
    "maxRayHitAttributeSize",
    "maxRayRecursionDepth",
    "maxRecursionDepth",
    "maxSamplerAllocationCount",
    "maxShaderBindingTableRecordIndex",
    "maxShaderGroupStride",
    "maxShaderWaitQueues",
    "maxSubgroupSize",
    "maxTensorShaderAccessArrayLength",
    "maxTensorShaderAccessSize",
    "maxTexelGatherOffset",
    "maxTexelOffset",
    "maxVectorComponents",
    "minSamplerHeapReservedRangeWithEmbedded",
    "minSubgroupSize",
    "minTexelGatherOffset",
    "minTexelOffset",
    "minUniformBufferOffsetAlignment",
    "requiredSubgroupSizeStages",
    "robustBufferAccessUpdateAfterBind",
    "roundingModeIndependence",
    "samplerDescriptorAlignment",
    "samplerDescriptorSize",
    "shaderGroupBaseAlignment",
    "shaderGroupHandleAlignment",
    "shaderGroupHandleCaptureReplaySize",
    "shaderGroupHandleSize",
    "shaderTensorSupportedStages",
    "subgroupQuadOperationsInAllStages",
    "subgroupSize",
    "subgroupSupportedStages",
    "tensorDescriptorAlignment",
];

/// A number in a property structure: a member, or a part of one.
struct Field {
    limit: String,
    /// As C spells it.
    member: String,
    /// The member as Rust spells it.
    field: String,
    /// How many 32-bit parts of the member come before it.
    part: usize,
    wide: bool,
}

fn fields(structure: &str, member: &Member) -> Vec<Field> {
    let name = match (structure, member.name) {
        ("VkPhysicalDeviceSubgroupProperties", "supportedOperations") => {
            "subgroupSupportedOperations"
        }
        ("VkPhysicalDeviceSubgroupProperties", "supportedStages") => "subgroupSupportedStages",
        ("VkPhysicalDeviceSubgroupProperties", "quadOperationsInAllStages") => {
            "subgroupQuadOperationsInAllStages"
        }
        ("VkPhysicalDeviceCooperativeMatrixPropertiesNV", "cooperativeMatrixSupportedStages") => {
            "cooperativeMatrixNVSupportedStages"
        }
        (_, name) => name,
    };
    let is_triple = member
        .node
        .children()
        .any(|node| node.text() == Some("[3]"));
    let parts: &[_] = match member.type_name {
        "VkExtent2D" => &[("Width", ".width"), ("Height", ".height")],
        _ if is_triple => &[("0", "[0]"), ("1", "[1]"), ("2", "[2]")],
        _ => &[("", "")],
    };
    let field = |(part, (suffix, selector))| Field {
        limit: format!("{name}{suffix}"),
        member: format!("{}{selector}", member.name),
        field: member.field(),
        part,
        wide: member.type_name == "VkDeviceSize",
    };
    parts.iter().copied().enumerate().map(field).collect()
}

/// For each property structure, the members that are read and the limits they give.
pub struct Limits<'a> {
    names: BTreeSet<&'a str>,
    structures: BTreeMap<&'a str, Vec<Field>>,
}

impl<'a> Limits<'a> {
    const CORE: &'static str = "VkPhysicalDeviceLimits";

    pub fn new(registry: &Registry<'a>) -> Result<Self> {
        let capabilities = registry.section("spirvcapabilities", "spirvcapability");
        let enables = capabilities
            .into_iter()
            .flat_map(|node| children(node, "enable"));
        let names: BTreeSet<_> = enables
            .filter_map(|node| node.attribute("member"))
            .chain(LIMITS.iter().copied())
            .collect();

        let mut structures = BTreeMap::<_, Vec<_>>::new();
        let mut candidates = registry.extenders("VkPhysicalDeviceProperties2");
        // These only repeat structures that more versions of Vulkan have.
        candidates.retain(|structure| !structure.starts_with("VkPhysicalDeviceVulkan1"));
        for structure in candidates.into_iter().chain([Self::CORE]) {
            let members = registry.members(structure);
            for field in members.iter().flat_map(|member| fields(structure, member)) {
                if names.contains(field.limit.as_str()) {
                    structures.entry(structure).or_default().push(field);
                }
            }
        }
        for name in &names {
            let found = structures
                .values()
                .flatten()
                .any(|field| field.limit == *name);
            ensure!(found, "no property structure has {name}");
        }
        Ok(Self { names, structures })
    }

    pub fn structures(&self) -> impl Iterator<Item = &'a str> {
        self.structures
            .keys()
            .copied()
            .filter(|structure| *structure != Self::CORE)
    }

    pub fn code(&self, registry: &Registry<'a>) -> String {
        let mut code = "use std::mem::offset_of;\n\n".to_owned();
        code += "use crate::registry::{Extension, LimitField, Need, PropertyStruct, Requirement, Version, vk_ext};\n\n";
        code += &named_enum("Limit", "", self.names.iter().copied());
        let fields = |structure: &str, rust_type: &str| -> String {
            let field = |Field {
                             limit,
                             member,
                             field,
                             part,
                             wide,
                         }: &Field| {
                let within = match part {
                    0 => String::new(),
                    _ => format!(" + {}", 4 * part),
                };
                format!(
                    "        LimitField {{ limit: Limit::{limit}, member: {member:?}, offset: offset_of!({rust_type}, {field}){within}, wide: {wide} }},\n"
                )
            };
            self.structures[structure].iter().map(field).collect()
        };
        let core = fields(Self::CORE, "ash::vk::PhysicalDeviceLimits");
        code += &format!("\npub static CORE_LIMITS: &[LimitField] = &[\n{core}];\n");
        code += "\npub static PROPERTY_STRUCTS: &[PropertyStruct] = &[\n";
        for structure in self.structures() {
            let rust_type = structure.replacen("Vk", "vk_ext::", 1);
            code += &format!(
                "    PropertyStruct {{ s_type: {rust_type}::TYPE, size: size_of::<{rust_type}>(), names: &{:?}, requirement: {}, fields: &[\n{}    ] }},\n",
                registry.names(structure),
                registry.availability(structure).code(),
                fields(structure, &rust_type),
            );
        }
        code + "];\n"
    }
}
