//! Ways to break one thing in a random valid pipeline.

use crate::plan::{Draft, Plan};
use raylint_harness::flags::*;
use raylint_harness::*;

pub struct Mistake {
    pub id: String,
    /// Its id for NV, if it can be made there.
    pub nv: Option<String>,
    pub make: fn(&Gpu, &Plan, &mut Draft),
}

const GENERAL: &[Kind] = &[Kind::RayGen, Kind::Miss, Kind::Callable];

/// A shader of none of these kinds, or the index just past the last.
fn wrong_index(plan: &Plan, draft: &Draft, kinds: &[Kind]) -> u32 {
    let mut wrong = draft.indices(kinds, false);
    wrong.push(draft.shaders.len() as u32);
    *plan.place.get(&wrong)
}

fn insert<T>(plan: &Plan, list: &mut Vec<T>, item: T) {
    list.insert(plan.place.index(list.len() + 1), item);
}

fn add_group(plan: &Plan, draft: &mut Draft, group: Group) {
    insert(plan, &mut draft.pipeline.groups, group);
}

/// Last, so that the indices into the other libraries stay right.
fn add_library(gpu: &Gpu, draft: &mut Draft, library: Pipeline) {
    draft
        .pipeline
        .libraries
        .get_or_insert_default()
        .push(gpu.create(&library));
}

fn add_bits(draft: &mut Draft, bits: u64) {
    draft.pipeline = draft.pipeline.clone().bits(bits);
}

pub fn all() -> Vec<Mistake> {
    let of = |owner: &'static str| {
        move |id: &str, nv: &str, make| Mistake {
            id: format!("{owner}KHR-{id}"),
            nv: (!nv.is_empty()).then(|| format!("{owner}NV-{nv}")),
            make,
        }
    };
    let (group, info) = (
        of("VkRayTracingShaderGroupCreateInfo"),
        of("VkRayTracingPipelineCreateInfo"),
    );
    let library = of("VkPipelineLibraryCreateInfo");
    vec![
        group("type-03474", "type-02413", |_, plan, draft| {
            add_group(
                plan,
                draft,
                Group::general(wrong_index(plan, draft, GENERAL)),
            );
        }),
        group("type-03475", "type-02414", |_, plan, draft| {
            let general = Group::general(*plan.place.get(&draft.indices(GENERAL, true)));
            add_group(
                plan,
                draft,
                Group {
                    any_hit: 0,
                    ..general
                },
            );
        }),
        group("type-03476", "type-02415", |_, plan, draft| {
            add_group(
                plan,
                draft,
                Group::procedural(
                    wrong_index(plan, draft, &[Kind::Intersection]),
                    UNUSED,
                    UNUSED,
                ),
            );
        }),
        group(
            "closestHitShader-03478",
            "closestHitShader-02417",
            |_, plan, draft| {
                add_group(
                    plan,
                    draft,
                    Group::triangles(wrong_index(plan, draft, &[Kind::ClosestHit]), UNUSED),
                );
            },
        ),
        group(
            "anyHitShader-03479",
            "anyHitShader-02418",
            |_, plan, draft| {
                add_group(
                    plan,
                    draft,
                    Group::triangles(UNUSED, wrong_index(plan, draft, &[Kind::AnyHit])),
                );
            },
        ),
        info("flags-02904", "flags-02904", |_, _, draft| {
            add_bits(draft, INDIRECT_BINDABLE_NV)
        }),
        info("flags-07984", "flags-07984", |_, _, draft| {
            add_bits(draft, DERIVATIVE)
        }),
        info("layout-parameter", "layout-parameter", |gpu, _, draft| {
            _ = gpu.destroy(draft.pipeline.layout)
        }),
        info("None-11369", "None-11368", |_, _, draft| {
            draft.pipeline.layout = vk::PipelineLayout::null()
        }),
        info("pLibraries-03591", "", |gpu, plan, draft| {
            add_library(
                gpu,
                draft,
                plan.spare(gpu).change(|p| p.depth = p.depth % 31 + 1),
            );
        }),
        info("pLibraryInfo-03592", "", |gpu, plan, draft| {
            let layout = gpu.layout_with(&[binding(1, vk::DescriptorType::SAMPLER)]);
            add_library(gpu, draft, plan.spare(gpu).layout(layout));
        }),
        info("pLibraryInfo-03593", "", |gpu, plan, draft| {
            add_library(
                gpu,
                draft,
                plan.spare(gpu)
                    .change(|p| p.interface.as_mut().unwrap().0 += 4),
            );
        }),
        info("pLibraryInfo-03590", "", |gpu, plan, draft| {
            add_library(gpu, draft, plan.spare(gpu));
            draft.pipeline.interface = None;
        }),
        library("pLibraries-03381", "", |gpu, plan, draft| {
            let whole = plan.spare(gpu).stage(gpu.stock(Kind::RayGen));
            add_library(
                gpu,
                draft,
                whole.change(|p| p.flags &= !vk::PipelineCreateFlags::LIBRARY_KHR),
            );
        }),
        library("pLibraries-parameter", "", |gpu, plan, draft| {
            let dead = gpu.destroy(gpu.create(&plan.spare(gpu)));
            insert(plan, draft.pipeline.libraries.get_or_insert_default(), dead);
        }),
    ]
}
