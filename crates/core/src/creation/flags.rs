//! A pipeline's flags against each other and the device.

use raylint_report::{Path, rule};

use super::values;
use crate::Findings;
use crate::model::{CreateInfo, Device, PipelineFlags};
use crate::registry::join;
use crate::registry::values::PIPELINE_CREATE_FLAG_BITS;
use crate::tables::{Demand, FLAG_RULES};

pub fn check(device: &Device, info: &CreateInfo, at: &Path, findings: &mut Findings) {
    if info.flags2.is_none() {
        let rule = rule!("VUID-VkRayTracingPipelineCreateInfoKHR-None-09497");
        let bits = &PIPELINE_CREATE_FLAG_BITS;
        values::check_flags(
            device,
            rule,
            &at.field("flags"),
            bits,
            info.legacy_flags.into(),
            findings,
        );
    }
    let flags = info.flags();
    if flags == PipelineFlags::NONE {
        return;
    }
    let (mut blamed, mut forbidden) = (PipelineFlags::NONE, PipelineFlags::NONE);
    for row in FLAG_RULES {
        if !flags.has(row.flags) || row.only.is_some_and(|only| only != info.dialect) {
            continue;
        }
        let fresh = (flags & row.flags) - blamed;
        let (culprits, allowed) = match row.demand {
            // Enabling a feature would not mend this one, so only a forbidden bit silences it.
            Demand::Excludes(other)
                if (flags - forbidden).has(other) && !forbidden.has(row.flags) =>
            {
                (flags & (row.flags | other), "only one of them".to_owned())
            }
            _ if fresh == PipelineFlags::NONE => continue,
            Demand::Forbidden => {
                forbidden |= fresh;
                (fresh, format!("not in {}", info.dialect.command()))
            }
            Demand::Needs { any_feature, .. }
                if !any_feature.iter().any(|feature| device.has(*feature)) =>
            {
                (
                    fresh,
                    format!(
                        "only with the feature {}, which is not enabled",
                        join(any_feature, " or ")
                    ),
                )
            }
            Demand::Needs { flag, .. } if flags & flag != flag => {
                (fresh, format!("only together with {flag}"))
            }
            Demand::Excludes(_) | Demand::Needs { .. } => continue,
        };
        blamed |= culprits;
        let path = info.flags_path(at);
        findings.explain(&path, culprits.0);
        findings
            .raise(row.rule, path)
            .found(culprits)
            .allowed(allowed);
    }
}
