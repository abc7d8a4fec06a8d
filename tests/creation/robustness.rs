//! `VkPipelineRobustnessCreateInfo`, chained to the pipeline and to a stage.

use crate::support::*;
use raylint_harness::*;

const DISABLED: i32 = 1;
const ROBUST: i32 = 2;
const ROBUST_2: i32 = 3;

#[derive(Clone, Copy)]
enum Member {
    Storage,
    Uniform,
    Vertex,
    Images,
}

fn robustness(member: Member, behaviour: i32) -> vk::PipelineRobustnessCreateInfoEXT<'static> {
    let info = vk::PipelineRobustnessCreateInfoEXT::default();
    let of_buffers = vk::PipelineRobustnessBufferBehaviorEXT::from_raw(behaviour);
    match member {
        Member::Storage => info.storage_buffers(of_buffers),
        Member::Uniform => info.uniform_buffers(of_buffers),
        Member::Vertex => info.vertex_inputs(of_buffers),
        Member::Images => info.images(vk::PipelineRobustnessImageBehaviorEXT::from_raw(behaviour)),
    }
}

/// `choose` gives the device and the behaviour of one run. NV takes the structure only in a stage.
fn in_both_places(
    name: &str,
    member: Member,
    choose: impl Fn(&Test, Setup) -> (Setup, i32) + Copy + Send + Sync + 'static,
) -> [Case; 2] {
    let case = |in_stage: bool| {
        rule(
            &format!("VkPipelineRobustnessCreateInfo-{name}"),
            move |t| {
                let (setup, behaviour) =
                    choose(t, Setup::new(t.dialect).feature("pipelineRobustness"));
                let (gpu, info) = (t.gpu_with(|_| setup), robustness(member, behaviour));
                gpu.create(&match in_stage {
                    true => with_miss(&gpu, |miss| miss.with(info)),
                    false => gpu.pipeline().with(info),
                });
            },
        )
    };
    [
        case(false),
        case(true)
            .both()
            .named("in a stage")
            .mentions(&["pStages[1]"]),
    ]
}

pub fn cases() -> Vec<Case> {
    use Member::*;
    let mut cases = Vec::new();
    let members = [
        (Storage, "06926", "storageBuffers"),
        (Uniform, "06927", "uniformBuffers"),
        (Vertex, "06928", "vertexInputs"),
        (Images, "06929", "images"),
    ];
    for (member, number, name) in members {
        cases.extend(in_both_places(
            &format!("pipelineRobustness-{number}"),
            member,
            |t, setup| (setup.feature_off("pipelineRobustness"), t.pick(DISABLED, 0)),
        ));
        cases.extend(in_both_places(
            &format!("{name}-parameter"),
            member,
            |t, setup| (setup, t.pick(ROBUST_2 + 1, ROBUST_2)),
        ));
    }

    // These ask for support; the near miss does not enable the feature.
    let supported = [
        (Storage, "06931", "robustBufferAccess2", ROBUST_2),
        (Uniform, "06932", "robustBufferAccess2", ROBUST_2),
        (Vertex, "06933", "robustBufferAccess2", ROBUST_2),
        (Images, "06930", "robustImageAccess", ROBUST),
        (Images, "06934", "robustImageAccess2", ROBUST_2),
    ];
    for (member, number, feature, behaviour) in supported {
        cases.extend(in_both_places(
            &format!("{feature}-{number}"),
            member,
            move |t, setup| (t.pick(setup.clone().unsupported(feature), setup), behaviour),
        ));
    }

    let after_bind = [
        (
            Storage,
            "storageBuffers-10636",
            "descriptorBindingStorageBufferUpdateAfterBind",
        ),
        (
            Storage,
            "storageBuffers-10636",
            "descriptorBindingStorageTexelBufferUpdateAfterBind",
        ),
        (
            Uniform,
            "uniformBuffers-10637",
            "descriptorBindingInlineUniformBlockUpdateAfterBind",
        ),
        (
            Uniform,
            "uniformBuffers-10637",
            "descriptorBindingUniformBufferUpdateAfterBind",
        ),
        (
            Uniform,
            "uniformBuffers-10637",
            "descriptorBindingUniformTexelBufferUpdateAfterBind",
        ),
        (
            Images,
            "images-10638",
            "descriptorBindingStorageImageUpdateAfterBind",
        ),
        (
            Images,
            "images-10638",
            "descriptorBindingSampledImageUpdateAfterBind",
        ),
    ];
    for ((member, name, feature), behaviour) in after_bind
        .into_iter()
        .zip([ROBUST, ROBUST_2].into_iter().cycle())
    {
        cases.extend(in_both_places(name, member, move |t, setup| {
            // The near miss has the property in one half of the rows, and lacks the feature in the other.
            let has_property = !t.wrong && behaviour == ROBUST;
            let setup = setup
                .feature_if(t.wrong || has_property, feature)
                .limits(|limits| {
                    limits
                        .descriptor_indexing
                        .robust_buffer_access_update_after_bind = has_property.into();
                });
            (setup, behaviour)
        }));
    }
    cases
}
