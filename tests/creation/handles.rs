//! Handles that are dead, made up, or belong to another device.

use crate::support::*;
use raylint_harness::*;
use vk::Handle;

#[derive(Clone, Copy, Debug)]
enum Fault {
    Destroyed,
    MadeUp,
    Foreign,
}

/// The near miss gives `use_it` an object that `make` made on the same device.
fn faulty<T: Handle + Copy + 'static>(
    id: &str,
    fault: Fault,
    make: fn(&Gpu) -> T,
    use_it: fn(&Gpu, T),
) -> Case {
    let case = rule(id, move |t| {
        let setup = Setup::new(t.dialect).extension("VK_EXT_validation_cache");
        let gpu = t.gpu_with(|_| setup.clone());
        let other = gpu.instance.device(&setup);
        let handle = match t.pick(Some(fault), None) {
            Some(Fault::Destroyed) => gpu.destroy(make(&gpu)),
            Some(Fault::MadeUp) => T::from_raw(0xbad0),
            Some(Fault::Foreign) => make(&other),
            None => make(&gpu),
        };
        use_it(&gpu, handle);
    });
    case.named(&format!("{fault:?}"))
}

fn all_faults<T: Handle + Copy + 'static>(
    invalid: &str,
    foreign: &str,
    make: fn(&Gpu) -> T,
    use_it: fn(&Gpu, T),
) -> [Case; 3] {
    let faults = [
        (invalid, Fault::Destroyed),
        (invalid, Fault::MadeUp),
        (foreign, Fault::Foreign),
    ];
    faults.map(|(id, fault)| faulty(id, fault, make, use_it))
}

fn validation_cache(gpu: &Gpu) -> vk::ValidationCacheEXT {
    let commands = ash::ext::validation_cache::Device::new(&gpu.instance.raw, &gpu.device);
    let (create, mut cache) = (
        commands.fp().create_validation_cache_ext,
        Default::default(),
    );
    // SAFETY: the info is valid, and there is room for the handle.
    unsafe {
        create(
            gpu.handle(),
            &Default::default(),
            std::ptr::null(),
            &mut cache,
        )
    }
    .result()
    .unwrap();
    cache
}

pub fn cases() -> Vec<Case> {
    let module = stage("module-parameter");
    let library = "VkPipelineLibraryCreateInfoKHR-pLibraries-parameter";
    let validation = "VkShaderModuleValidationCacheCreateInfoEXT-validationCache-parameter";
    let operation = "vkCreateRayTracingPipelinesKHR-deferredOperation";
    let kinds = [
        all_faults(
            &info("layout-parameter"),
            &info("commonparent"),
            |gpu| gpu.layout_with(&[]),
            |gpu, layout| {
                gpu.create(&gpu.pipeline().layout(layout));
            },
        ),
        all_faults(
            &module,
            &module,
            |gpu| gpu.stock(Kind::Miss).module,
            |gpu, module| {
                gpu.create(&with_miss(gpu, |miss| Stage { module, ..miss }));
            },
        )
        .map(Case::both),
        all_faults(
            library,
            library,
            |gpu| gpu.create(&gpu.pipeline().library()),
            |gpu, library| {
                // What the missing library would have brought is not missed as well.
                gpu.create(
                    &gpu.pipeline_of([])
                        .link(&[library])
                        .group(Group::general(1)),
                );
            },
        ),
        all_faults(
            &command("pipelineCache-parameter"),
            &command("pipelineCache-parent"),
            |gpu| gpu.cache(Default::default()),
            |gpu, cache| {
                gpu.call(&[gpu.pipeline()]).cache(cache).run();
            },
        ),
        all_faults(
            &format!("{operation}-parameter"),
            &format!("{operation}-parent"),
            Gpu::operation,
            |gpu, operation| {
                gpu.driver().defer(Deferral::NotDeferred);
                gpu.call(&[gpu.pipeline()]).deferred(operation).run();
            },
        ),
        all_faults(validation, validation, validation_cache, |gpu, cache| {
            let info =
                vk::ShaderModuleValidationCacheCreateInfoEXT::default().validation_cache(cache);
            gpu.create(&with_miss(gpu, |miss| miss.with(info)));
        })
        .map(Case::both),
    ];
    let others = [
        faulty(
            &info("commonparent"),
            Fault::Foreign,
            |gpu| gpu.create(&gpu.pipeline().bits(flags::ALLOW_DERIVATIVES)),
            |gpu, base| {
                gpu.create(&gpu.pipeline().derived(base, -1));
            },
        )
        .named("a base of another device"),
        creating(library, |t, gpu| {
            let library = gpu.create(&gpu.library_of(&[Kind::Miss]));
            gpu.pipeline()
                .link(&[library, t.pick(vk::Pipeline::null(), library)])
        })
        .named("null")
        .mentions(&["pLibraries[1]"]),
        creating(&info("layout-parameter"), |t, gpu| {
            let pipeline = gpu.pipeline();
            let module = vk::PipelineLayout::from_raw(pipeline.stages[0].module.as_raw());
            t.pick(pipeline.clone().layout(module), pipeline)
        })
        .named("an object of another type"),
        rule(&info("layout-parameter"), |t| {
            let gpu = t.gpu();
            let plain = gpu.instance.device(&Setup::without_ray_tracing());
            let layout = t.pick(&plain, &gpu).layout(&[], &[]);
            gpu.create(&gpu.bare_pipeline().layout(layout));
        })
        .named("of a device without ray tracing")
        .mentions(&["or belongs to a device without ray tracing"]),
        creating(library, |t, gpu| {
            let [dead, alive] = [(); 2].map(|()| gpu.create(&gpu.library_of(&[Kind::Miss])));
            gpu.pipeline().link(&[t.pick(gpu.destroy(dead), alive)])
        })
        .named("the fix is about its lifetime")
        .mentions(&["destroy them only after the call"]),
        rule(&command("device-parameter"), |t| {
            let gpu = t.gpu();
            gpu.call(&[gpu.pipeline()])
                .poke(|call| call.device = t.pick(vk::Device::null(), call.device))
                .run();
        }),
    ];
    kinds.into_iter().flatten().chain(others).collect()
}
