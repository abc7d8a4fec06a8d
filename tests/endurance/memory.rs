//! Long runs leave memory flat.

use crate::heap::assert_flat;
use crate::open;
use raylint_harness::*;

/// Makes and destroys one of each object, with this code in a miss shader.
fn cycle(gpu: &Gpu, root: &Pipeline, code: &[u32], number: u32) {
    let set = gpu.set_layout(&[
        gpu.scene_binding(),
        binding(1 + number, vk::DescriptorType::SAMPLER),
    ]);
    let (layout, cache, operation) = (
        gpu.layout(&[set], &[]),
        gpu.cache(Default::default()),
        gpu.operation(),
    );
    let miss = gpu
        .stage(Kind::Miss, code)
        .constant(0, number.to_ne_bytes());
    let module = gpu.name(miss.module, format!("module {number}"));
    let library = gpu.create(
        &Pipeline::empty(layout)
            .stage(miss)
            .group(Group::general(0))
            .library(),
    );

    let linked = root
        .clone()
        .layout(layout)
        .link(&[library])
        .group(Group::general(2 + number % 2));
    let call = gpu.call(&[linked]).cache(cache).deferred(operation);
    call.run();
    assert_eq!(gpu.join(operation), vk::Result::SUCCESS);
    assert_eq!(
        gpu.findings().take().len(),
        usize::from(number.is_multiple_of(2))
    );

    gpu.destroy(gpu.name(call.pipeline(0), format!("pipeline {number}")));
    gpu.destroy(library);
    gpu.destroy(operation);
    gpu.destroy(cache);
    gpu.destroy(module);
    gpu.destroy(layout);
    gpu.destroy(set);
}

pub fn cases() -> Vec<Case> {
    let cases = [
        scenario("create and destroy cycles leave memory flat", |t| {
            let gpu = open(t, |s| s);
            let (root, code) = (
                gpu.pipeline(),
                shaders::variant(t.dialect, Kind::Miss, 0, 0),
            );
            assert_flat(200, 3000, |number| cycle(&gpu, &root, &code, number));
        }),
        scenario(
            "ever new modules fill the cache of results, and no more",
            |t| {
                let gpu = open(t, |s| s);
                let (root, code) = (
                    gpu.pipeline(),
                    shaders::variant(t.dialect, Kind::Miss, 0, 0),
                );
                let full = raylint_spirv::limits::CACHE_MODULES as u32;
                assert_flat(full * 3 / 2, full, |number| {
                    cycle(&gpu, &root, &shaders::pad(&code, number, 0), number)
                });
            },
        ),
        scenario("a device takes its objects with it", |t| {
            let first = open(t, |s| s);
            assert_flat(200, 1000, |_| {
                let gpu = first.instance.device(&Setup::default());
                gpu.name(
                    gpu.create(
                        &gpu.pipeline()
                            .link(&[gpu.create(&gpu.pipeline().library())]),
                    ),
                    "left behind",
                );
                t.findings.expect(&[]);
            });
        }),
    ];
    cases.map(|case| case.only_on(System::Linux)).into()
}
