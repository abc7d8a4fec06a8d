//! `VkPipelineRobustnessCreateInfo`, on a pipeline or a stage.

use raylint_report::{Path, Rule, rule};

use crate::Findings;
use crate::model::{Device, Robustness};
use crate::registry::values::{
    PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR as BUFFERS, PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR as IMAGES,
};
use crate::registry::{Feature, Limit, ValueSet};

/// The features that are judged by support rather than by being enabled.
pub const SUPPORT_MATTERS: [Feature; 3] = [
    Feature::robustBufferAccess2,
    Feature::robustImageAccess,
    Feature::robustImageAccess2,
];

// Buffers and images number their behaviours alike.
const DEVICE_DEFAULT: i32 = 0;
const ROBUST: i32 = 2;
const ROBUST_2: i32 = 3;

struct Member {
    name: &'static str,
    values: &'static ValueSet,
    without_feature: &'static Rule,
    needs_support: &'static [(i32, Feature, &'static Rule)],
    update_after_bind: Option<(&'static [Feature], &'static Rule)>,
}

static MEMBERS: [Member; 4] = [
    Member {
        name: "storageBuffers",
        values: &BUFFERS,
        without_feature: rule!("VUID-VkPipelineRobustnessCreateInfo-pipelineRobustness-06926"),
        needs_support: &[(
            ROBUST_2,
            Feature::robustBufferAccess2,
            rule!("VUID-VkPipelineRobustnessCreateInfo-robustBufferAccess2-06931"),
        )],
        update_after_bind: Some((
            &[
                Feature::descriptorBindingStorageBufferUpdateAfterBind,
                Feature::descriptorBindingStorageTexelBufferUpdateAfterBind,
            ],
            rule!("VUID-VkPipelineRobustnessCreateInfo-storageBuffers-10636"),
        )),
    },
    Member {
        name: "uniformBuffers",
        values: &BUFFERS,
        without_feature: rule!("VUID-VkPipelineRobustnessCreateInfo-pipelineRobustness-06927"),
        needs_support: &[(
            ROBUST_2,
            Feature::robustBufferAccess2,
            rule!("VUID-VkPipelineRobustnessCreateInfo-robustBufferAccess2-06932"),
        )],
        update_after_bind: Some((
            &[
                Feature::descriptorBindingInlineUniformBlockUpdateAfterBind,
                Feature::descriptorBindingUniformBufferUpdateAfterBind,
                Feature::descriptorBindingUniformTexelBufferUpdateAfterBind,
            ],
            rule!("VUID-VkPipelineRobustnessCreateInfo-uniformBuffers-10637"),
        )),
    },
    Member {
        name: "vertexInputs",
        values: &BUFFERS,
        without_feature: rule!("VUID-VkPipelineRobustnessCreateInfo-pipelineRobustness-06928"),
        needs_support: &[(
            ROBUST_2,
            Feature::robustBufferAccess2,
            rule!("VUID-VkPipelineRobustnessCreateInfo-robustBufferAccess2-06933"),
        )],
        update_after_bind: None,
    },
    Member {
        name: "images",
        values: &IMAGES,
        without_feature: rule!("VUID-VkPipelineRobustnessCreateInfo-pipelineRobustness-06929"),
        needs_support: &[
            (
                ROBUST,
                Feature::robustImageAccess,
                rule!("VUID-VkPipelineRobustnessCreateInfo-robustImageAccess-06930"),
            ),
            (
                ROBUST_2,
                Feature::robustImageAccess2,
                rule!("VUID-VkPipelineRobustnessCreateInfo-robustImageAccess2-06934"),
            ),
        ],
        update_after_bind: Some((
            &[
                Feature::descriptorBindingStorageImageUpdateAfterBind,
                Feature::descriptorBindingSampledImageUpdateAfterBind,
            ],
            rule!("VUID-VkPipelineRobustnessCreateInfo-images-10638"),
        )),
    },
];

/// `at` is the structure that it is chained to.
pub fn check(device: &Device, behaviours: &Robustness, at: &Path, findings: &mut Findings) {
    let Robustness {
        storage_buffers,
        uniform_buffers,
        vertex_inputs,
        images,
    } = *behaviours;
    let chained = at.chained("VkPipelineRobustnessCreateInfo");
    for (member, value) in
        MEMBERS
            .iter()
            .zip([storage_buffers, uniform_buffers, vertex_inputs, images])
    {
        // An unknown value has its own finding.
        let Some(known) = member
            .values
            .find(value.into())
            .filter(|_| value != DEVICE_DEFAULT)
        else {
            continue;
        };
        if let Some((rule, allowed)) = fault(device, member, value) {
            if rule == member.without_feature {
                findings.explain(chained, Findings::WHOLE);
            }
            findings
                .raise(rule, chained.field(member.name))
                .found(known.1)
                .allowed(allowed);
        }
    }
}

fn fault(device: &Device, member: &Member, value: i32) -> Option<(&'static Rule, String)> {
    if !device.has(Feature::pipelineRobustness) {
        let default = member.values.name_of(DEVICE_DEFAULT);
        return Some((
            member.without_feature,
            format!("{default}, as pipelineRobustness is not enabled"),
        ));
    }
    let unsupported = member
        .needs_support
        .iter()
        .find(|(needy, feature, _)| *needy == value && !device.supports(*feature));
    if let Some((_, feature, rule)) = unsupported {
        return Some((rule, format!("only on a device that supports {feature}")));
    }
    let (features, rule) = member
        .update_after_bind
        .filter(|_| [ROBUST, ROBUST_2].contains(&value))?;
    let feature = features.iter().find(|feature| device.has(**feature))?;
    (device.limit(Limit::robustBufferAccessUpdateAfterBind) == Some(0)).then(|| {
        (
            rule,
            format!(
                "not with {feature} enabled, as the device lacks robustBufferAccessUpdateAfterBind"
            ),
        )
    })
}
