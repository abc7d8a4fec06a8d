//! The work. All of it is valid, and on the test driver it costs next to nothing.

use std::thread;

use raylint_harness::shaders::ray_glsl;
use raylint_harness::{Gpu, Kind, Pipeline, Stage, vk};

use crate::Stopwatch;
use crate::shaders::Template;
use Validation::{Cold, Off, Warm};

/// Full validation, and what the layers' caches on disk hold when a run starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Validation {
    Off,
    Cold,
    Warm,
}

pub struct Workload {
    pub name: &'static str,
    pub validation: Validation,
    pub run: fn(&Gpu, u32, &mut Stopwatch),
}

pub const WORKLOADS: [Workload; 10] = [
    Workload {
        name: "200 new modules of 45 kB, then one pipeline of them all",
        validation: Cold,
        run: new_modules,
    },
    Workload {
        name: "the same in a second run, with both caches warm",
        validation: Warm,
        run: new_modules,
    },
    Workload {
        name: "the same with spirv-val off in both",
        validation: Off,
        run: new_modules,
    },
    Workload {
        name: "one such module in 100 stages, each specialized differently",
        validation: Cold,
        run: specializations,
    },
    Workload {
        name: "2,000 pipelines of three small shared stages",
        validation: Cold,
        run: |gpu, scale, watch| small_pipelines(gpu, scale, watch, 1),
    },
    Workload {
        name: "the same in one call",
        validation: Cold,
        run: one_batch,
    },
    Workload {
        name: "the same with the code chained to each stage",
        validation: Cold,
        run: chained_code,
    },
    Workload {
        name: "2,000 such pipelines on each of two threads",
        validation: Cold,
        run: |gpu, scale, watch| small_pipelines(gpu, scale, watch, 2),
    },
    Workload {
        name: "50 links of 500 libraries",
        validation: Cold,
        run: links,
    },
    Workload {
        name: "5,000 vertex and fragment modules of 10 kB",
        validation: Cold,
        run: raster_modules,
    },
];

const SMALL: [Kind; 3] = [Kind::RayGen, Kind::Miss, Kind::ClosestHit];

fn stage(gpu: &Gpu, kind: Kind, code: &[u32], watch: &mut Stopwatch) -> Stage {
    watch.time(|| gpu.stage(kind, code))
}

fn stock_stages(gpu: &Gpu, kinds: &[Kind], watch: &mut Stopwatch) -> Vec<Stage> {
    let stock = |kind: &Kind| {
        stage(
            gpu,
            *kind,
            &ray_glsl(gpu.dialect, *kind, kind.stock_source()),
            watch,
        )
    };
    kinds.iter().map(stock).collect()
}

/// Each in a call of its own.
fn create(gpu: &Gpu, pipeline: &Pipeline, times: u32, watch: &mut Stopwatch) {
    let call = gpu.call(std::slice::from_ref(pipeline));
    watch.time(|| (0..times).for_each(|_| assert_eq!(call.send(), vk::Result::SUCCESS)));
}

fn new_modules(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let mut template = Template::closest_hit();
    let mut stages = stock_stages(gpu, &[Kind::RayGen], watch);
    stages.extend(
        (0..200 * scale).map(|number| stage(gpu, Kind::ClosestHit, template.copy(number), watch)),
    );
    create(gpu, &gpu.pipeline_of(stages), 1, watch);
}

fn specializations(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let shared = stage(
        gpu,
        Kind::ClosestHit,
        Template::closest_hit().copy(0),
        watch,
    );
    let mut stages = stock_stages(gpu, &[Kind::RayGen], watch);
    stages.extend((1..=100 * scale).map(|steps| shared.clone().constant(0, steps.to_ne_bytes())));
    create(gpu, &gpu.pipeline_of(stages), 1, watch);
}

fn small_pipelines(gpu: &Gpu, scale: u32, watch: &mut Stopwatch, threads: u32) {
    let pipeline = gpu.pipeline_of(stock_stages(gpu, &SMALL, watch));
    let work = || create(gpu, &pipeline, 2000 * scale, &mut Stopwatch::default());
    watch.time(|| {
        thread::scope(|scope| {
            (1..threads).for_each(|_| _ = scope.spawn(work));
            work();
        });
    });
}

fn one_batch(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let pipeline = gpu.pipeline_of(stock_stages(gpu, &SMALL, watch));
    let call = gpu.call(&vec![pipeline; 2000 * scale as usize]);
    watch.time(|| assert_eq!(call.send(), vk::Result::SUCCESS));
}

fn chained_code(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let stages = SMALL.map(|kind| {
        Stage::inline(
            kind.stage(),
            &ray_glsl(gpu.dialect, kind, kind.stock_source()),
        )
    });
    create(gpu, &gpu.pipeline_of(stages), 2000 * scale, watch);
}

fn links(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let untimed = &mut Stopwatch::default();
    let root = gpu.pipeline_of(stock_stages(gpu, &[Kind::RayGen, Kind::Miss], untimed));
    let library = gpu
        .pipeline_of(stock_stages(gpu, &[Kind::ClosestHit], untimed))
        .layout(root.layout)
        .library();
    let libraries: Vec<_> = (0..500 * scale).map(|_| gpu.create(&library)).collect();
    create(gpu, &root.link(&libraries), 50, watch);
}

fn raster_modules(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    for mut template in [Template::vertex(), Template::fragment()] {
        for number in 0..2500 * scale {
            let code = template.copy(number);
            watch.time(|| gpu.module(code));
        }
    }
}
