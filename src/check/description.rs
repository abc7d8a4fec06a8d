//! What a user says of a pipeline besides its shaders, by flags or in `raylint.toml`.

use std::str::FromStr;

use anyhow::Error;
use raylint_settings::Origin;

use super::constants::Constant;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "The pipeline (each is a key of raylint.toml too)")]
pub struct Description {
    /// The pipeline's maxPipelineRayRecursionDepth
    #[arg(long, value_name = "N", aliases = ["recursion-depth", "max-recursion-depth"])]
    pub depth: Option<u32>,
    /// The library interface's maxPipelineRayPayloadSize
    #[arg(long, value_name = "BYTES", alias = "max-payload-size")]
    pub payload_size: Option<u32>,
    /// The library interface's maxPipelineRayHitAttributeSize
    #[arg(long, value_name = "BYTES", aliases = ["hit-attribute-size", "max-attribute-size"])]
    pub attribute_size: Option<u32>,
    /// The shaders of one hit group, each as FILE, ENTRY or FILE:ENTRY; repeat for each group
    #[arg(long = "hit-group", value_name = "SHADER,...", alias = "group")]
    pub hit_groups: Vec<Given<String>>,
    /// Set a specialization constant, by id or name, in place of its default; may be repeated
    #[arg(long = "constant", value_name = "ID=VALUE")]
    pub constants: Vec<Given<Constant>>,
    /// Also check against a device: a Vulkan Profiles JSON file, or `minimum` for the limits that
    /// the specification guarantees; may be repeated
    #[arg(long = "profile", value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub profiles: Vec<Given<String>>,
    /// Drop the findings with this id, or only those of one file or entry point; may be repeated
    #[arg(long, value_name = "ID[@WHERE]")]
    pub allow: Vec<Given<String>>,
}

impl Description {
    /// Its numbers give way to those of `other`, and its lists grow by those of `other`.
    pub fn overlay(&mut self, other: &Self) {
        let Self {
            depth,
            payload_size,
            attribute_size,
            hit_groups,
            constants,
            profiles,
            allow,
        } = other.clone();
        self.depth = depth.or(self.depth);
        self.payload_size = payload_size.or(self.payload_size);
        self.attribute_size = attribute_size.or(self.attribute_size);
        self.hit_groups.extend(hit_groups);
        self.constants.extend(constants);
        self.profiles.extend(profiles);
        self.allow.extend(allow);
    }
}

/// A value, and where it was written.
#[derive(Clone)]
pub struct Given<T> {
    pub value: T,
    /// `None` for the command line.
    pub origin: Option<Origin>,
}

impl<T: FromStr> FromStr for Given<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let value = text.parse()?;
        Ok(Self {
            value,
            origin: None,
        })
    }
}

impl<T> Given<T> {
    /// Puts the file and line before the error, or else the flag.
    pub fn blame(&self, flag: &'static str, error: Error) -> Error {
        match &self.origin {
            Some(origin) => error.context(origin.to_string()),
            None => error.context(flag),
        }
    }
}
