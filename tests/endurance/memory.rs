//! Long runs leave memory flat.

use crate::open;
use raylint_harness::*;

/// The bytes that the process has from `malloc`, which the layer shares.
fn heap_in_use() -> usize {
    // SAFETY: the call has no argument.
    let heap = unsafe { libc::mallinfo2() };
    heap.uordblks + heap.hblkhd
}

/// After `warm_up` cycles, `cycles` more may add next to nothing to the highest use so far.
/// A cache that is emptied when full makes the use a sawtooth, so peaks are compared.
fn assert_flat(warm_up: u32, cycles: u32, mut cycle: impl FnMut(u32)) {
    let mut peak_of = |numbers: std::ops::Range<u32>| {
        let uses = numbers.filter_map(|number| {
            cycle(number);
            number.is_multiple_of(16).then(heap_in_use)
        });
        uses.max().unwrap()
    };
    let (warm, later) = (peak_of(0..warm_up), peak_of(warm_up..warm_up + cycles));
    println!("peak heap: {warm} bytes while warming up, {later} in {cycles} more cycles");
    // The allocator's caches and rounding move the figure a little before it settles.
    assert!(
        later < warm + warm / 100 + (64 << 10),
        "from {warm} to {later} bytes"
    );
}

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
    vec![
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
    ]
}
