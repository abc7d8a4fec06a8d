//! `--constant ID=VALUE`.

use std::collections::BTreeSet;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use raylint_spirv::{ScalarKind, Shader, SpecConstant};

use super::description::Given;
use super::files::File;

#[derive(Clone)]
pub struct Constant {
    /// An id or a name.
    key: String,
    value: String,
}

impl FromStr for Constant {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (key, value) = text
            .split_once('=')
            .ok_or("expected ID=VALUE, as in 0=4 or SHADOWS=false")?;
        Ok(Self::new(key, value))
    }
}

impl Constant {
    pub fn new(key: &str, value: &str) -> Self {
        Self {
            key: key.trim().to_owned(),
            value: value.trim().to_ascii_lowercase(),
        }
    }

    fn sets(&self, declared: &SpecConstant) -> bool {
        self.key.parse() == Ok(declared.id) || (!self.key.is_empty() && *self.key == *declared.name)
    }

    /// The value in the constant's own type.
    fn bytes(&self, declared: &SpecConstant) -> Option<Vec<u8>> {
        let (text, bits) = (self.value.as_str(), declared.size * 8);
        let integer = || match text.strip_prefix("0x") {
            Some(digits) => i128::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        let value = match (declared.kind, bits) {
            (ScalarKind::Bool, _) => match text {
                "true" | "1" => 1,
                "false" | "0" => 0,
                _ => return None,
            },
            (ScalarKind::Float, 32) => text.parse::<f32>().ok()?.to_bits().into(),
            (ScalarKind::Float, 64) => text.parse::<f64>().ok()?.to_bits().into(),
            (ScalarKind::Signed, _) => {
                integer().filter(|value| (-1 << (bits - 1)..1 << (bits - 1)).contains(value))?
            }
            (ScalarKind::Unsigned, _) => {
                integer().filter(|value| (0..1 << bits).contains(value))?
            }
            _ => return None,
        };
        let mut bytes = value.to_le_bytes()[..declared.size as usize].to_vec();
        if cfg!(target_endian = "big") {
            bytes.reverse();
        }
        Some(bytes)
    }
}

fn declared(file: &File) -> &[SpecConstant] {
    file.module
        .declarations()
        .map_or(&[], |declared| &declared.spec_constants)
}

pub fn check_all_exist<'a>(
    constants: &[Given<Constant>],
    files: impl Iterator<Item = &'a File> + Clone,
) -> Result<()> {
    let all = || files.clone().flat_map(declared);
    let is_whole = files.clone().all(|file| file.module.problem().is_none());
    let Some(unknown) = constants
        .iter()
        .find(|constant| is_whole && !all().any(|each| constant.value.sets(each)))
    else {
        return Ok(());
    };
    let mut known: Vec<_> = all().map(|each| (each.id, &*each.name)).collect();
    known.sort_unstable();
    known.dedup();
    let known: Vec<_> = known
        .iter()
        .map(|(id, name)| format!("{id} {name}").trim_end().to_owned())
        .collect();
    let known = if known.is_empty() {
        "none".to_owned()
    } else {
        known.join(", ")
    };
    let error = anyhow!(
        "no shader has a specialization constant `{}`; they have {known}",
        unknown.value.key
    );
    Err(unknown.blame("--constant", error))
}

/// These entry points of the file. Where one constant is set twice, the last value counts.
pub fn shaders(
    file: &File,
    entry_points: &BTreeSet<usize>,
    constants: &[Given<Constant>],
) -> Result<Vec<Arc<Shader>>> {
    let mut values = Vec::new();
    for each in declared(file) {
        if let Some(given) = constants.iter().rfind(|given| given.value.sets(each)) {
            let of = raylint_spirv::Scalar::new(each.kind, each.size as u8);
            let bytes = given.value.bytes(each).ok_or_else(|| {
                let Constant { key, value } = &given.value;
                let error = anyhow!(
                    "`{value}` cannot be read as {of}, the type of {key} in {}",
                    file.name
                );
                given.blame("--constant", error)
            })?;
            values.push((each.id, bytes));
        }
    }
    let shader = |&index| {
        file.module
            .shader(index, values.iter().map(|(id, bytes)| (*id, &bytes[..])))
    };
    Ok(entry_points.iter().filter_map(shader).collect())
}
