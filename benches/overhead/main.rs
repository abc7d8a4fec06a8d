//! What raylint and the Khronos layer each add to the same work. See `docs/performance.md`.
//!
//!     scripts/bench [--scale N] [PART OF A WORKLOAD'S NAME]

mod shaders;
#[path = "../traces/mod.rs"]
mod traces;
mod workloads;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use raylint_harness::{Child, KHRONOS_LAYER, LAYER, Setup, entry, paths};
use workloads::{Validation, Workload};

/// Tells a child process its workload, scale and layer.
const ORDER: &str = "RAYLINT_BENCH_ORDER";
const NO_LAYER: &str = "none";

/// Each figure is the best of so many fresh processes, or of as many as fit in the time.
const RUNS: usize = 31;
const PATIENCE: Duration = Duration::from_secs(12);

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    megabytes: f64,
}

fn workloads() -> impl Iterator<Item = Workload> {
    workloads::WORKLOADS.into_iter().chain(traces::WORKLOADS)
}

fn main() {
    let child = Child::new(run_order);
    let (mut scale, mut filter) = (1, String::new());
    let mut arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--scale" => {
                scale = arguments
                    .next()
                    .and_then(|it| it.parse().ok())
                    .expect("--scale takes a number")
            }
            _ => filter = argument,
        }
    }

    // SAFETY: the call has no parameter to get wrong.
    let installed = unsafe { entry().enumerate_instance_layer_properties() }.unwrap();
    let has_khronos = installed.iter().any(|layer| {
        layer
            .layer_name_as_c_str()
            .is_ok_and(|name| name.to_bytes() == KHRONOS_LAYER.as_bytes())
    });
    let layers = &[NO_LAYER, LAYER, KHRONOS_LAYER][..2 + usize::from(has_khronos)];
    println!(
        "| Workload, at {scale} times its size | raylint adds | Khronos adds | Times less |\n| --- | --- | --- | --- |"
    );
    for (index, workload) in workloads()
        .enumerate()
        .filter(|(_, it)| it.name.contains(&filter))
    {
        let runs = layers
            .iter()
            .map(|layer| Run::new(&child, &workload, &format!("{index} {scale} {layer}")));
        let costs = best_costs(runs.collect());
        let added = |cost: &Cost| Cost {
            milliseconds: cost.milliseconds - costs[0].milliseconds,
            megabytes: cost.megabytes - costs[0].megabytes,
        };
        let text = |cost: Cost| format!("{:.2} ms, {:.1} MB", cost.milliseconds, cost.megabytes);
        let ours = added(&costs[1]);
        let (theirs, ratio) = match costs.get(2).map(added) {
            Some(theirs) => (
                text(theirs),
                format!("{:.1}", theirs.milliseconds / ours.milliseconds),
            ),
            None => ("not installed".to_owned(), String::new()),
        };
        println!(
            "| {} | {} | {theirs} | {ratio} |",
            workload.name,
            text(ours)
        );
    }
}

/// One layer on one workload, with a cache folder that nothing else uses.
struct Run {
    command: Command,
    cache: PathBuf,
    validation: Validation,
}

impl Run {
    fn new(child: &Child, workload: &Workload, order: &str) -> Self {
        let validation = workload.validation;
        let cache = paths::generated(&format!("bench/{} {order}", std::process::id()));
        let switch = |is_on: bool| is_on.to_string();
        let mut command = child.command();
        command
            .env(ORDER, order)
            .envs(env::var_os("VK_ADD_LAYER_PATH").map(|path| ("VK_ADD_LAYER_PATH", path)))
            .env(raylint_platform::CACHE_FOLDER_VARIABLE, &cache)
            .env(
                "VK_RAYLINT_VALIDATION_SPIRV_VAL",
                switch(validation != Validation::Off),
            )
            .env(
                "VK_KHRONOS_VALIDATION_DEBUG_DISABLE_SPIRV_VAL",
                switch(validation == Validation::Off),
            )
            // A cold run of ours pays for filling its cache.
            .env("VK_RAYLINT_VALIDATION_CHECK_SHADERS_CACHING", "true")
            .env(
                "VK_KHRONOS_VALIDATION_CHECK_SHADERS_CACHING",
                switch(validation == Validation::Warm),
            );
        empty(&cache);
        if validation == Validation::Warm {
            cost(&mut command);
            let is_filled = fs::read_dir(&cache).unwrap().next().is_some();
            assert!(
                is_filled || order.ends_with(NO_LAYER),
                "{order}: no cache was written"
            );
        }
        Self {
            command,
            cache,
            validation,
        }
    }

    fn cost(&mut self) -> Cost {
        if self.validation != Validation::Warm {
            empty(&self.cache);
        }
        cost(&mut self.command)
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.cache);
    }
}

/// The Khronos layer looks elsewhere if the folder does not exist.
fn empty(folder: &Path) {
    _ = fs::remove_dir_all(folder);
    fs::create_dir_all(folder).unwrap();
}

/// The runs take turns, so that a slow spell of the machine hits them alike.
fn best_costs(mut runs: Vec<Run>) -> Vec<Cost> {
    let start = Instant::now();
    let mut best: Vec<_> = runs.iter_mut().map(Run::cost).collect();
    for _ in (1..RUNS).take_while(|_| start.elapsed() < PATIENCE) {
        for (best, again) in best.iter_mut().zip(runs.iter_mut().map(Run::cost)) {
            best.milliseconds = best.milliseconds.min(again.milliseconds);
            best.megabytes = best.megabytes.min(again.megabytes);
        }
    }
    best
}

fn cost(command: &mut Command) -> Cost {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let printed = String::from_utf8(output.stdout).unwrap();
    let (milliseconds, megabytes) = printed.lines().last().unwrap().split_once(' ').unwrap();
    Cost {
        milliseconds: milliseconds.parse().unwrap(),
        megabytes: megabytes.parse().unwrap(),
    }
}

fn run_order() {
    let order = env::var(ORDER).unwrap();
    let [index, scale, layer] = order.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{ORDER}={order}")
    };
    let layers: Vec<_> = [LAYER, KHRONOS_LAYER]
        .into_iter()
        .filter(|known| *known == layer)
        .collect();
    let gpu = Setup::default().layers(&layers).open();

    let mut stopwatch = Stopwatch::default();
    let workload = workloads().nth(index.parse().unwrap()).unwrap();
    (workload.run)(&gpu, scale.parse().unwrap(), &mut stopwatch);
    // A finding would mean that the work was not the valid work that is to be measured.
    gpu.findings().expect(&[]);
    println!("{} {}", stopwatch.0.as_secs_f64() * 1e3, peak_megabytes());
}

/// Adds up the time spent in Vulkan calls, without their preparation.
#[derive(Default)]
struct Stopwatch(Duration);

impl Stopwatch {
    fn time<T>(&mut self, calls: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = calls();
        self.0 += start.elapsed();
        result
    }
}

fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
}
