//! The rules that are data alone, compiled from the `check` entries of `vuid-tables/`.

use raylint_report::{Path, Rule, rule};

use raylint_spirv::UsageKind;
use spirv::StorageClass;

use crate::model::{CreateInfo, Dialect, PipelineFlags};
use crate::registry::{Feature, Limit};

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// Applies when any of `flags` is set. Of two rules that blame one bit, the earlier row wins.
pub struct FlagRule {
    pub rule: &'static Rule,
    pub only: Option<Dialect>,
    pub flags: PipelineFlags,
    pub demand: Demand,
}

pub enum Demand {
    Forbidden,
    Excludes(PipelineFlags),
    Needs {
        any_feature: &'static [Feature],
        flag: PipelineFlags,
    },
}

/// If the other side has the flag, this side needs it too.
pub struct LibraryRule {
    pub rule: &'static Rule,
    pub flag: PipelineFlags,
    pub needed_by: Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Pipeline,
    Library,
}

pub struct LimitRule {
    pub rule: &'static Rule,
    pub only: Option<Dialect>,
    pub measure: fn(&CreateInfo) -> Option<Measure>,
    pub limit: Limit,
}

/// A use that fits breaks the rule if all of `only_if` hold, and none of `needs` and `unless`.
/// Of two rules that one use breaks, the earlier row wins.
pub struct UsageRule {
    pub rule: &'static Rule,
    pub kinds: &'static [UsageKind],
    /// Empty for any.
    pub types: &'static [Number],
    /// Empty for any.
    pub storage: &'static [StorageClass],
    pub only_if: &'static [Condition],
    /// What the finding asks for.
    pub needs: &'static [Condition],
    /// Further ways out, which the finding does not offer.
    pub unless: &'static [Condition],
}

/// With its width in bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Int(u8),
    Float(u8),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Condition {
    Feature(Feature),
    /// A property has this value.
    Property(Limit, u64),
    /// The shader's stage is in this mask.
    StageIn(Limit),
    /// These four speak of the use's value.
    AtMost(Limit),
    AtLeast(Limit),
    AlignedTo(Limit),
    MultipleOf(i64),
    Flag(PipelineFlags),
    FullSubgroups,
    /// The entry point has a use of this kind too.
    Uses(UsageKind),
    FormatFeatures2,
    /// The device lists the types of this cooperative vector, or of this product.
    Listed,
    /// SPIRV-Tools refuses the module, and so has had its say.
    Rejected,
}

/// A number in a create info, and the member that holds it.
pub struct Measure {
    pub value: u32,
    pub path: fn(&CreateInfo, &Path) -> String,
}

/// What a table's `value` can name.
mod measures {
    use super::{CreateInfo, Measure};

    pub fn max_recursion_depth(info: &CreateInfo) -> Option<Measure> {
        Some(Measure {
            value: info.max_recursion_depth,
            path: |info, at| at.field(info.dialect.depth_member()).to_string(),
        })
    }

    pub fn max_hit_attribute_size(info: &CreateInfo) -> Option<Measure> {
        Some(Measure {
            value: info.interface.get()?.max_hit_attribute_size,
            path: |_, at| format!("{at}.pLibraryInterface.maxPipelineRayHitAttributeSize"),
        })
    }
}
