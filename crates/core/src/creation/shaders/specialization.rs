//! `VkSpecializationInfo`: its entries, their sizes, and what their values do to the module.

use std::sync::Arc;

use raylint_report::{Path, rule};
use raylint_spirv::{Declarations, Module, Shader, SpecializationFault};
use rustc_hash::FxHashMap;

use super::wording::{AboutShader, quoted};
use crate::Findings;
use crate::model::{Pointee, Specialization};
use crate::registry::{join, vk_ext::SpecializationMapEntry};

/// Up to here, comparing all pairs of entries is cheaper than a hash table.
const FEW_ENTRIES: usize = 64;

/// `None` if the entry reaches outside the data.
fn value_of<'a>(entry: &SpecializationMapEntry, data: &'a [u8]) -> Option<&'a [u8]> {
    data.get(entry.offset as usize..)?.get(..entry.size)
}

#[inline]
pub fn apply(
    module: &Module,
    entry_point: usize,
    specialization: &Pointee<Specialization>,
) -> Option<Arc<Shader>> {
    match specialization {
        Pointee::Null => module.shader(entry_point, []),
        Pointee::Read(Specialization { entries, data }) => {
            let values = entries
                .iter()
                .map(|entry| (entry.constant_id, value_of(entry, data).unwrap_or_default()));
            module.shader(entry_point, values)
        }
        // Any constant may have been meant to change, so none is known.
        Pointee::Unreadable => {
            let constants = &module.declarations()?.spec_constants;
            module.shader(
                entry_point,
                constants.iter().map(|constant| (constant.id, &[][..])),
            )
        }
    }
}

/// The declarations are missing if we cannot see the code.
pub fn check_entries(
    given: &Specialization,
    declared: Option<&Declarations>,
    at: &Path,
    findings: &mut Findings,
) {
    let at = &at.field("pSpecializationInfo");
    check_ids_differ(given.entries, at, findings);
    let data_size = given.data.len();
    for (index, entry) in given.entries.iter().enumerate() {
        let at = at.element("pMapEntries", index);
        if entry.offset as usize >= data_size {
            findings
                .raise(
                    rule!("VUID-VkSpecializationInfo-offset-00773"),
                    at.field("offset"),
                )
                .found(entry.offset)
                .allowed(format_args!("less than dataSize, which is {data_size}"));
            if data_size == 0 {
                // The mistake is the missing data, not each of the entries.
                return;
            }
        } else if value_of(entry, given.data).is_none() {
            let room = data_size - entry.offset as usize;
            findings
                .raise(
                    rule!("VUID-VkSpecializationInfo-pMapEntries-00774"),
                    at.field("size"),
                )
                .found(format_args!(
                    "{} bytes at offset {}",
                    entry.size, entry.offset
                ))
                .allowed(format_args!(
                    "at most {room}, since dataSize is {data_size}"
                ));
        } else if let Some(declared) = declared {
            check_size(entry, declared, &at, findings);
        }
    }
}

fn check_ids_differ(entries: &[SpecializationMapEntry], at: &Path, findings: &mut Findings) {
    if entries.is_sorted_by(|earlier, later| earlier.constant_id < later.constant_id) {
        return;
    }
    let mut first_with_id = FxHashMap::default();
    for (index, entry) in entries.iter().enumerate() {
        let id = entry.constant_id;
        let first = if entries.len() <= FEW_ENTRIES {
            entries[..index]
                .iter()
                .position(|earlier| earlier.constant_id == id)
                .unwrap_or(index)
        } else {
            *first_with_id.entry(id).or_insert(index)
        };
        if first != index {
            let at = at.element("pMapEntries", index);
            findings
                .raise(
                    rule!("VUID-VkSpecializationInfo-constantID-04911"),
                    at.field("constantID"),
                )
                .found(format_args!("{id}, as in pMapEntries[{first}]"));
        }
    }
}

fn check_size(
    entry: &SpecializationMapEntry,
    declared: &Declarations,
    at: &Path,
    findings: &mut Findings,
) {
    let constants = declared.spec_constants_with_id(entry.constant_id);
    if let Some(constant) = constants
        .iter()
        .find(|constant| constant.size as usize != entry.size)
    {
        let finding = findings
            .raise(
                rule!("VUID-VkSpecializationMapEntry-constantID-00776"),
                at.field("size"),
            )
            .found(entry.size)
            .allowed(format_args!(
                "{}, the size of {} (constant_id {})",
                constant.size,
                quoted(&constant.name, "the constant"),
                constant.id
            ));
        if constant.is_bool {
            finding.fixed_by("Pass a boolean constant as a VkBool32, which has 4 bytes, not as the bool of C++ or Rust.");
        }
    }
}

/// One finding for each set of constants that breaks the module, however much it breaks.
pub fn check_outcome(shader: &Shader, at: &Path, findings: &mut Findings) {
    let mut pending: Vec<_> = shader.specialization_faults.iter().collect();
    pending.sort_by_key(|fault| fault.constant_ids.len());
    while let Some(simplest) = pending.first() {
        // What depends on these constants and more is likely broken by these.
        let ids = &simplest.constant_ids;
        let follows = |fault: &&SpecializationFault| {
            fault.constant_ids == *ids
                || !ids.is_empty() && ids.iter().all(|id| fault.constant_ids.contains(id))
        };
        let faults: Vec<_>;
        (faults, pending) = pending.iter().copied().partition(follows);
        let rule = rule!("VUID-VkPipelineShaderStageCreateInfo-pSpecializationInfo-06849");
        let finding = findings
            .raise(rule, at.field("pSpecializationInfo"))
            .about_shader(shader, None);
        for fault in faults {
            finding.found(&fault.what);
        }
        let describe = |id: &u32| match shader.declarations.spec_constants_with_id(*id) {
            [constant, ..] if !constant.name.is_empty() => {
                format!("`{}` (constant_id {id})", constant.name)
            }
            _ => format!("constant_id {id}"),
        };
        if !ids.is_empty() {
            finding.note("set by", join(ids.iter().map(describe), ", "));
        }
    }
}
