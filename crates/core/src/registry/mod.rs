//! What `vk.xml` says: extensions, features, limits, enum values, and what makes each valid.

use std::fmt;

/// An enum whose variants are spelled as in the registry, less a prefix.
macro_rules! named_enum {
    ($name:ident, $prefix:literal, $($variant:ident,)*) => {
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant,)* }

        impl $name {
            /// Sorted by name.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
            const NAMES: &[&str] = &[$(concat!($prefix, stringify!($variant)),)*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            pub fn from_name(name: &str) -> Option<Self> {
                Self::NAMES.binary_search(&name).ok().map(|index| Self::ALL[index])
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

#[rustfmt::skip]
#[allow(clippy::derivable_impls, reason = "generated alike with and without an sType")]
mod generated {
    pub mod extensions;
    pub mod features;
    pub mod limits;
    pub mod spirv;
    pub mod values;
    pub mod vk_ext;
}

pub use generated::extensions::*;
pub use generated::features::*;
pub use generated::limits::*;
pub use generated::spirv::*;
pub use generated::{values, vk_ext};
pub use raylint_settings::manifest::API_VERSION as RELEASE;

/// A Vulkan version, as major and minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u32, pub u32);

impl Version {
    /// From the form of `VK_MAKE_API_VERSION`, in which 0 stands for 1.0.
    pub fn unpack(packed: u32) -> Self {
        Self(packed >> 22 & 0x7f, packed >> 12 & 0x3ff).max(Self(1, 0))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Vulkan {}.{}", self.0, self.1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    Version(Version),
    Extension(Extension),
    Feature(Feature),
    /// The property has all of these bits.
    Property(Limit, u64),
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Version(version) => version.fmt(f),
            Self::Extension(extension) => extension.fmt(f),
            Self::Feature(feature) => write!(f, "the feature {feature}"),
            Self::Property(limit, bits) => write!(f, "{bits:#x} in the property {limit}"),
        }
    }
}

/// All needs of any one alternative.
#[derive(Clone, Copy, Debug)]
pub struct Requirement(pub &'static [&'static [Need]]);

impl Requirement {
    pub const NONE: Self = Self(&[&[]]);

    /// Those of all alternatives.
    pub fn needs(self) -> impl Iterator<Item = Need> {
        self.0.iter().copied().flatten().copied()
    }

    #[inline]
    pub fn is_met_by(&self, has: impl Fn(&Need) -> bool) -> bool {
        self.0.iter().any(|needs| needs.iter().all(&has))
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let alternatives = self.0.iter().map(|needs| join(*needs, " with "));
        f.write_str(&join(alternatives, ", or "))
    }
}

pub fn join(items: impl IntoIterator<Item: fmt::Display>, separator: &str) -> String {
    let texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

/// An enumerant or a flag bit: its number, its name, and what makes it valid.
#[derive(Debug)]
pub struct Value(pub i64, pub &'static str, pub Requirement);

#[derive(Debug)]
pub struct ValueSet {
    pub name: &'static str,
    /// Sorted by number.
    pub values: &'static [Value],
}

impl ValueSet {
    #[inline]
    pub fn find(&self, number: i64) -> Option<&'static Value> {
        // Most enums count up from 0.
        let at_its_number = self.values.get(number as usize);
        if let Some(value) = at_its_number.filter(|value| value.0 == number) {
            return Some(value);
        }
        let index = self.values.binary_search_by_key(&number, |value| value.0);
        index.ok().map(|index| &self.values[index])
    }

    /// The enumerant's name, or else its number.
    pub fn name_of(&self, number: impl Into<i64>) -> String {
        let number = number.into();
        self.find(number)
            .map_or_else(|| number.to_string(), |value| value.1.to_owned())
    }

    /// A mask as `A | B`.
    pub fn names_of(&self, mask: impl Into<u64>) -> String {
        let mask = mask.into();
        let name = |mask: u64| {
            self.find(mask.cast_signed())
                .map(|value| value.1.to_owned())
        };
        let names = bits(mask).map(|bit| name(bit).unwrap_or_else(|| format!("{bit:#x}")));
        match mask {
            0 => "0".to_owned(),
            _ => name(mask).unwrap_or_else(|| join(names, " | ")),
        }
    }
}

/// Each set bit as a mask of its own, lowest first.
pub fn bits(mut mask: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = mask & mask.wrapping_neg();
        mask ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

/// A structure whose members after `sType` and `pNext` are all `VkBool32`.
#[derive(Debug)]
pub struct FeatureStruct {
    pub s_type: i32,
    /// Its name, then its aliases.
    pub names: &'static [&'static str],
    pub requirement: Requirement,
    pub members: &'static [(&'static str, Feature)],
}

#[derive(Debug)]
pub struct PropertyStruct {
    pub s_type: i32,
    pub size: usize,
    /// Its name, then its aliases.
    pub names: &'static [&'static str],
    pub requirement: Requirement,
    /// Only those that a rule reads.
    pub fields: &'static [LimitField],
}

#[derive(Debug)]
pub struct LimitField {
    pub limit: Limit,
    /// As C spells it, such as `maxBlockMatchRegion.width`.
    pub member: &'static str,
    pub offset: usize,
    /// 64 bits rather than 32.
    pub wide: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_again() {
        assert!(
            Extension::ALL
                .iter()
                .all(|it| Extension::from_name(it.name()) == Some(*it))
        );
        assert!(
            Feature::ALL
                .iter()
                .all(|it| Feature::from_name(it.name()) == Some(*it))
        );
        assert!(
            Limit::ALL
                .iter()
                .all(|it| Limit::from_name(it.name()) == Some(*it))
        );
    }

    #[test]
    fn a_mask_names_its_known_bits_and_numbers_the_rest() {
        assert_eq!(
            values::SHADER_STAGE_FLAG_BITS.names_of(0x100_0100_u32),
            "VK_SHADER_STAGE_RAYGEN_BIT_KHR | 0x1000000"
        );
    }
}
