//! What a pipeline and its libraries must agree on.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;

const NOT_A_LIBRARY: &str = "VkPipelineLibraryCreateInfoKHR-pLibraries-03381";

/// One shader that uses no resource, so that any flag and any layout suit it.
fn part(gpu: &Gpu) -> Pipeline {
    gpu.library_of(&[Kind::Callable])
}

fn flagged(pipeline: Pipeline, bits: u64) -> Pipeline {
    match bits {
        DESCRIPTOR_HEAP => pipeline.on_heap(),
        _ => pipeline.bits(bits),
    }
}

/// Links two libraries; the second is the one that may differ from the pipeline.
fn linking(gpu: &Gpu, own: u64, second: u64) -> Pipeline {
    let libraries = [own, second].map(|bits| gpu.create(&flagged(part(gpu), bits)));
    flagged(gpu.bare_pipeline(), own).link(&libraries)
}

fn shared_flags() -> Vec<Case> {
    // The flag, the id if only the pipeline has it, and the id if only the library has it.
    let rows = [
        (CAPTURE_REPLAY, "flags-03594", None),
        (SKIP_AABBS, "flags-04718", None),
        (SKIP_TRIANGLES, "flags-04719", None),
        (NO_NULL_ANY_HIT, "flags-04720", None),
        (NO_NULL_CLOSEST_HIT, "flags-04721", None),
        (NO_NULL_INTERSECTION, "flags-04722", None),
        (NO_NULL_MISS, "flags-04723", None),
        (DISPLACEMENT_MICROMAP, "flags-08701", None),
        (OPACITY_MICROMAP, "pLibraries-11598", None),
        (DESCRIPTOR_HEAP, "flags-11275", Some("flags-11276")),
        (DESCRIPTOR_BUFFER, "flags-12361", Some("flags-12362")),
    ];
    let mut cases = Vec::new();
    for (bit, id, reverse) in rows {
        let case = creating(&khr(id), move |t, gpu| linking(gpu, bit, t.pick(0, bit)));
        cases.push(case.mentions(&["pLibraries[1]"]));
        cases.push(match reverse {
            Some(id) => creating(&khr(id), move |t, gpu| linking(gpu, 0, t.pick(bit, 0))),
            None => scenario(
                &format!("only the library has the flag of {id}"),
                move |t| {
                    let gpu = t.gpu_with(everything);
                    gpu.create(&linking(&gpu, 0, bit));
                },
            ),
        });
    }
    cases
}

fn identified_library(gpu: &Gpu, size: usize) -> vk::Pipeline {
    let stage = Stage::identified(vk::ShaderStageFlags::MISS_KHR, size);
    gpu.create(&gpu.pipeline_of([stage]).library().bits(FAIL_ON_COMPILE))
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        creating(&khr("flags-03465"), |t, gpu| {
            part(gpu).change(|p| p.interface = t.pick(None, Some((0, 0))))
        }),
        creating(&khr("pLibraryInfo-03590"), |t, gpu| {
            let libraries = t.pick(vec![gpu.create(&part(gpu))], vec![]);
            gpu.pipeline().change(|p| p.libraries = Some(libraries))
        }),
        creating(&khr("pLibraries-03591"), |t, gpu| {
            let library = gpu.create(&part(gpu).depth(t.pick(3, 2)));
            gpu.pipeline().depth(2).link(&[library])
        })
        .mentions(&["pLibraries[0]", "2", "3"]),
        creating(&khr("pLibraries-03591"), |t, gpu| {
            let compute = gpu.compute_pipeline(vk::PipelineCreateFlags::LIBRARY_KHR);
            t.findings.take();
            gpu.pipeline()
                .link(&[t.pick(compute, gpu.create(&part(gpu)))])
        })
        .named("a library of another kind"),
        creating(NOT_A_LIBRARY, |t, gpu| {
            let whole = gpu.pipeline().link(&[]);
            gpu.pipeline()
                .link(&[gpu.create(&t.pick(whole.clone(), whole.library()))])
        }),
        creating(NOT_A_LIBRARY, |t, gpu| {
            gpu.pipeline()
                .link(&[gpu.create(&t.pick(gpu.pipeline(), gpu.pipeline().library()))])
        })
        .named("its missing interface is not reported as well"),
        creating(NOT_A_LIBRARY, |t, gpu| {
            let mut library = gpu.pipeline().library();
            library.flags = t.pick(library.flags, Default::default());
            library.flags2 = Some(t.pick(0, LIBRARY));
            gpu.pipeline().link(&[gpu.create(&library)])
        })
        .named("a library's flags2 replaces its flags"),
        creating(&khr("flags-04723"), |t, gpu| {
            let mut library = part(gpu).bits(t.pick(NO_NULL_MISS, 0));
            library.flags2 = Some(LIBRARY | t.pick(0, NO_NULL_MISS));
            gpu.pipeline()
                .bits(NO_NULL_MISS)
                .link(&[gpu.create(&library)])
        })
        .named("a library's flags2 replaces its flags"),
        creating(
            "VkPipelineLibraryCreateInfoKHR-pLibraries-06855",
            |t, gpu| {
                gpu.pipeline()
                    .link(&[identified_library(gpu, 16)])
                    .bits(t.pick(0, FAIL_ON_COMPILE))
            },
        ),
        scenario("a library's empty identifier asks for no flag", |t| {
            let gpu = t.gpu_with(everything);
            let empty = vk::PipelineShaderStageModuleIdentifierCreateInfoEXT::default();
            let library = gpu.create(&with_miss(&gpu, |miss| miss.with(empty)).library());
            gpu.create(&gpu.pipeline().link(&[library]));
        }),
        rule(
            "VkRayTracingPipelineInterfaceCreateInfoKHR-maxPipelineRayHitAttributeSize-03605",
            |t| {
                let gpu =
                    t.gpu_with(|s| s.limits(|l| l.ray_tracing.max_ray_hit_attribute_size = 48));
                gpu.create(&part(&gpu).change(|p| p.interface = Some((16, t.pick(49, 48)))));
            },
        )
        .mentions(&["pLibraryInterface", "49", "48"]),
        scenario("a pipeline needs no stage or group of its own", |t| {
            let gpu = t.gpu();
            let library = gpu.create(&gpu.pipeline().library());
            let linked = gpu.create(&Pipeline::empty(gpu.layout_with(&[])).link(&[library]));
            let _ = gpu.group_handles(linked, 0, 3);
        }),
    ];
    for (label, interface) in [("payload", (128, 32)), ("attribute", (256, 16))] {
        let case = creating(&khr("pLibraryInfo-03593"), move |t, gpu| {
            let library = gpu.create(&part(gpu).change(|p| p.interface = Some(interface)));
            gpu.pipeline()
                .link(&[library])
                .change(|p| p.interface = t.pick(p.interface, Some(interface)))
        });
        cases.push(case.named(label));
    }
    let parts: [(_, fn(&mut Pipeline)); 3] = [
        ("pLibraryInfo", |p| p.libraries = Some(vec![])),
        ("pLibraryInterface", |p| p.interface = Some((16, 8))),
        ("both", |p| *p = p.clone().link(&[])),
    ];
    for (label, add) in parts {
        let case = rule(&khr("pLibraryInfo-03595"), move |t| {
            let gpu =
                t.gpu_with(|s| t.pick(s.clone().without_extension("VK_KHR_pipeline_library"), s));
            gpu.create(&gpu.pipeline().change(add));
        });
        cases.push(case.named(label));
    }
    cases.extend(shared_flags());
    cases
}
