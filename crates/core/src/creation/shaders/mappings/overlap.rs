//! Two mappings that claim one variable.

use raylint_report::{Path, rule};
use smallvec::SmallVec;

use super::{describe_bindings, mask_names};
use crate::Findings;
use crate::model::Mapping;
use crate::registry::bits;

/// One sweep through each set, in the order of first bindings.
pub fn check(mappings: &[Mapping], at: &Path, findings: &mut Findings) {
    let mut sorted: SmallVec<[(usize, &Mapping); 32]> = mappings
        .iter()
        .enumerate()
        .filter(|(_, mapping)| mapping.binding_count > 0)
        .collect();
    sorted.sort_unstable_by_key(|(index, mapping)| (mapping.set, mapping.first_binding, *index));
    for set in sorted.chunk_by(|one, other| one.1.set == other.1.set) {
        // For each bit of the mask, the mapping so far that ends last.
        let mut furthest: [Option<(usize, &Mapping)>; 32] = [None; 32];
        let mut last_blamed = None;
        for &(index, mapping) in set {
            let mut rival = None;
            for bit in bits(mapping.resource_mask.into()) {
                let holder = &mut furthest[bit.trailing_zeros() as usize];
                let end = holder.map_or(0, |(_, holder)| holder.end_binding());
                if end > mapping.first_binding.into() {
                    rival = rival.or(*holder);
                }
                if end < mapping.end_binding() {
                    *holder = Some((index, mapping));
                }
            }
            // One range that is too long runs into many, and is one mistake.
            if let Some(rival) = rival.filter(|rival| last_blamed != Some(rival.0)) {
                last_blamed = Some(rival.0);
                report([rival, (index, mapping)], at, findings);
            }
        }
    }
}

#[cold]
fn report(mut pair: [(usize, &Mapping); 2], at: &Path, findings: &mut Findings) {
    pair.sort_by_key(|(index, _)| *index);
    let rule = rule!("VUID-VkShaderDescriptorSetAndBindingMappingInfoEXT-pMappings-11244");
    let finding = findings.raise(rule, at.element("pMappings", pair[1].0));
    for (index, mapping) in pair {
        finding.note(format!("pMappings[{index}]"), describe_bindings(mapping));
    }
    finding.note(
        "both for",
        mask_names(pair[0].1.resource_mask & pair[1].1.resource_mask),
    );
}
