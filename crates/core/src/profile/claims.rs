//! What a profile states, as far as rules depend on it.

use rustc_hash::FxHashMap;

use crate::registry::{Feature, Limit, Version};

#[derive(Clone, Debug, Default)]
pub(super) struct Claims {
    pub features: FxHashMap<Feature, bool>,
    pub limits: FxHashMap<Limit, u64>,
}

/// Which values of a limit allow more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    Higher,
    Lower,
    MoreBits,
}

/// None for sizes and alignments. Applications compute with those that the present device reports,
/// so the results say nothing about what they would do on another.
pub(super) fn scale(limit: Limit) -> Option<Scale> {
    match limit.name() {
        "minSubgroupSize" => Some(Scale::Lower),
        name if name.ends_with("Stages") || name.ends_with("Operations") => Some(Scale::MoreBits),
        name if name.starts_with("max") => Some(Scale::Higher),
        // These are booleans.
        name if name.contains("Float") || name.starts_with("robust") => Some(Scale::Higher),
        _ => None,
    }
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
        self
    }

    /// One of several statements that all hold.
    pub fn state(&mut self, limit: Limit, value: u64) {
        let known = self.limits.entry(limit).or_insert(value);
        *known = match scale(limit) {
            Some(Scale::Lower) => value.min(*known),
            Some(Scale::MoreBits) => value | *known,
            _ => value.max(*known),
        };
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
            *value = match scale(limit) {
                Some(Scale::Lower) => theirs.max(*value),
                Some(Scale::MoreBits) => theirs & *value,
                _ => theirs.min(*value),
            };
            true
        });
        self
    }
}
