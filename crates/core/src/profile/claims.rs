//! What a profile states, as far as rules depend on it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Device;
use crate::registry::{
    Extension, FEATURE_STRUCTS, Feature, Limit, Need, Requirement, SPIRV_CAPABILITIES,
    SPIRV_EXTENSIONS, Version,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Claims {
    pub features: FxHashMap<Feature, bool>,
    pub limits: FxHashMap<Limit, u64>,
    pub extensions: FxHashSet<Extension>,
    /// It was read off one device, so an extension that it does not list is not there.
    pub is_dump: bool,
    /// The extensions that a shader may need and the device is known to lack.
    pub lacks: FxHashSet<Extension>,
}

/// Which values of a limit allow more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    Higher,
    /// Of a signed 32-bit number.
    Lower,
    MoreBits,
    /// `VkShaderFloatControlsIndependence`.
    Independence,
}

/// The endings of its enumerants by their values, and the values from the worst to the best.
pub(super) const INDEPENDENCE_NAMES: [&str; 3] = ["_32_BIT_ONLY", "_ALL", "_NONE"];
const INDEPENDENCE_ORDER: [u64; 3] = [2, 0, 1];

impl Scale {
    /// What is sure of a device that has one of the two, and what a device has that has both.
    fn worst_and_best(self, one: u64, other: u64) -> (u64, u64) {
        let rank = |value| INDEPENDENCE_ORDER.iter().position(|&each| each == value);
        let is_worse = match self {
            Self::MoreBits => return (one & other, one | other),
            Self::Higher => one < other,
            Self::Lower => one as i32 > other as i32,
            Self::Independence => rank(one) < rank(other),
        };
        if is_worse { (one, other) } else { (other, one) }
    }
}

/// None for sizes and alignments. Applications compute with those that the present device reports,
/// so the results say nothing about what they would do on another.
pub(super) fn scale(limit: Limit) -> Option<Scale> {
    match limit.name() {
        "minSubgroupSize" | "minTexelOffset" | "minTexelGatherOffset" => Some(Scale::Lower),
        name if name.ends_with("Independence") => Some(Scale::Independence),
        name if name.ends_with("Stages") || name.ends_with("Operations") => Some(Scale::MoreBits),
        name if name.starts_with("max") || name.contains("Max") => Some(Scale::Higher),
        // These are booleans.
        name if name.contains("Float") || name.starts_with("robust") => Some(Scale::Higher),
        _ => None,
    }
}

fn worst_and_best(limit: Limit, one: u64, other: u64) -> (u64, u64) {
    scale(limit)
        .unwrap_or(Scale::Higher)
        .worst_and_best(one, other)
}

impl Claims {
    /// The table "Required Limits" of the specification.
    pub fn minimum(version: Version) -> Self {
        let since_1_4 = |new, old| if version >= Version(1, 4) { new } else { old };
        let limits = [
            (Limit::maxRayRecursionDepth, 1),
            (Limit::maxRecursionDepth, 31),
            (Limit::maxRayHitAttributeSize, 32),
            (Limit::maxPushConstantsSize, since_1_4(256, 128)),
            (Limit::maxPerStageResources, since_1_4(200, 128)),
            (Limit::maxPerStageUpdateAfterBindResources, 500_000),
            (Limit::maxSamplerAllocationCount, 4000),
            (Limit::maxPushDataSize, 256),
            (Limit::maxDescriptorHeapEmbeddedSamplers, 2032),
            (Limit::minTexelOffset, (-8_i32).cast_unsigned().into()),
            (Limit::maxTexelOffset, 7),
            (Limit::minTexelGatherOffset, (-8_i32).cast_unsigned().into()),
            (Limit::maxTexelGatherOffset, 7),
            (Limit::maxVectorComponents, 1024),
            (Limit::maxCooperativeVectorComponents, 128),
            (Limit::cooperativeMatrixFlexibleDimensionsMaxDimension, 256),
            (Limit::maxShaderBindingTableRecordIndex, (1 << 28) - 1),
            (Limit::maxTensorShaderAccessArrayLength, 4),
            (Limit::maxTensorShaderAccessSize, 4),
            (Limit::maxShaderWaitQueues, 2),
            (Limit::maxBlockMatchRegionWidth, 64),
            (Limit::maxBlockMatchRegionHeight, 64),
            (Limit::maxBoxFilterBlockSizeHeight, 64),
        ];
        Self {
            limits: limits.into_iter().collect(),
            ..Self::default()
        }
    }

    /// What a device has that meets both.
    pub fn and(mut self, other: &Self) -> Self {
        for (&feature, &has) in &other.features {
            *self.features.entry(feature).or_default() |= has;
        }
        for (&limit, &value) in &other.limits {
            self.state(limit, value);
        }
        self.extensions.extend(&other.extensions);
        self.is_dump |= other.is_dump;
        self
    }

    /// One of several statements that all hold.
    pub fn state(&mut self, limit: Limit, value: u64) {
        let known = self.limits.entry(limit).or_insert(value);
        *known = worst_and_best(limit, *known, value).1;
    }

    /// What a device is sure to have that meets either. What one of them leaves open stays open.
    pub fn or(mut self, other: &Self) -> Self {
        self.features.retain(|feature, has| {
            other
                .features
                .get(feature)
                .inspect(|theirs| *has &= **theirs)
                .is_some()
        });
        self.limits.retain(|&limit, value| {
            let Some(&theirs) = other.limits.get(&limit) else {
                return false;
            };
            *value = worst_and_best(limit, *value, theirs).0;
            true
        });
        self.extensions
            .retain(|each| other.extensions.contains(each));
        self.is_dump &= other.is_dump;
        self
    }

    /// Of a dump, states as missing all that needs a later version or an extension that it does
    /// not list.
    pub fn close(&mut self, version: Version) {
        if !self.is_dump || self.extensions.is_empty() {
            return;
        }
        let device = Device::new(version, self.extensions.iter().copied());
        let features_of = |is_there: bool| {
            let structures = FEATURE_STRUCTS.iter();
            let structures = structures.filter(|each| device.meets(&each.requirement) == is_there);
            let members = structures.flat_map(|each| each.members);
            members
                .map(|(_, feature)| *feature)
                .collect::<FxHashSet<_>>()
        };
        for &feature in features_of(false).difference(&features_of(true)) {
            self.features.entry(feature).or_insert(false);
        }
        // Where a feature stands for an extension, missing that says enough. A dump lists no
        // instance extension, and no shader needs one.
        let with_features: FxHashSet<_> = (FEATURE_STRUCTS.iter())
            .flat_map(|each| extensions_in(&each.requirement))
            .collect();
        let of_capabilities = SPIRV_CAPABILITIES
            .iter()
            .flat_map(|row| extensions_in(&row.1));
        let of_extensions = SPIRV_EXTENSIONS
            .iter()
            .flat_map(|row| extensions_in(&row.1));
        self.lacks = (of_extensions.filter(|each| !with_features.contains(each)))
            .chain(of_capabilities)
            .chain([Extension::KHR_ray_tracing_pipeline])
            .filter(|&each| !device.offers(each))
            .collect();
    }
}

fn extensions_in(requirement: &Requirement) -> impl Iterator<Item = Extension> {
    let needs = requirement.0.iter().copied().flatten();
    needs.filter_map(|need| match need {
        Need::Extension(extension) => Some(*extension),
        _ => None,
    })
}
