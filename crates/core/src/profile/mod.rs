//! Other people's GPUs, as Vulkan Profiles describe them.

mod claims;
mod json;

use std::path::Path;

use raylint_settings::text;
use raylint_settings::{Entry, Problem};

use crate::model::Device;
use claims::Claims;

/// Stands for the limits that the specification guarantees.
pub const MINIMUM: &str = "minimum";

#[derive(Clone, Debug)]
pub struct Profile {
    name: String,
    /// None for [`MINIMUM`], which depends on the version of Vulkan.
    claims: Option<Claims>,
}

/// Why a profile cannot be used.
#[derive(Debug)]
pub struct LoadError {
    pub message: String,
    pub fix: &'static str,
}

impl Profile {
    /// The setting `profiles`. An entry that cannot be used adds a problem.
    pub fn load_all(entries: &[Entry], problems: &mut Vec<Problem>) -> Vec<Self> {
        let mut profiles = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            if entries[..index]
                .iter()
                .any(|earlier| earlier.text == entry.text)
            {
                continue;
            }
            match Self::load(&entry.text) {
                Ok(loaded) => profiles.extend(loaded),
                Err(LoadError { message, fix }) => {
                    problems.push(Problem::bad_value(&entry.origin, message, fix.into()));
                }
            }
        }
        profiles
    }

    /// [`MINIMUM`], or every profile in the file of this name.
    pub fn load(name: &str) -> Result<Vec<Self>, LoadError> {
        if name.eq_ignore_ascii_case(MINIMUM) {
            return Ok(vec![Self {
                name: MINIMUM.into(),
                claims: None,
            }]);
        }
        let unusable = |cause: &dyn std::fmt::Display, fix| LoadError {
            message: format!("cannot use the profile {name}: {cause}"),
            fix,
        };
        let text = text::read(Path::new(name)).map_err(|error| {
            unusable(&error, "name a Vulkan Profiles JSON file, or write minimum")
        })?;
        let profiles = json::read(&text).map_err(|cause| {
            unusable(
                &cause,
                "`vulkaninfo --json` writes a file of the right form",
            )
        })?;
        let profile = |(name, claims)| Self {
            name,
            claims: Some(claims),
        };
        Ok(profiles.into_iter().map(profile).collect())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The application's device as it would be there. What the profile does not state stays.
    pub fn apply(&self, device: &Device) -> Device {
        let claims = match &self.claims {
            Some(claims) => claims,
            None => &Claims::minimum(device.version()),
        };
        let mut other = device.clone();
        for (&feature, &has) in &claims.features {
            other.set_feature(feature, has && device.has(feature));
            other.set_supported(feature, has);
        }
        for &extension in claims.lacks.iter().filter(|&&each| device.enables(each)) {
            other.disable(extension);
        }
        for (&limit, &value) in &claims.limits {
            other.set_limit(limit, Some(value));
        }
        other
    }
}
