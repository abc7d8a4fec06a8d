//! What raylint and the Khronos layer each add to the same work. See `docs/performance.md`.
//!
//!     scripts/bench [--scale N] [PART OF A WORKLOAD'S NAME]

mod shaders;
mod workloads;

use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use raylint_harness::{Child, KHRONOS_LAYER, LAYER, Setup, entry};
use workloads::{WORKLOADS, Workload};

/// Tells a child process its workload, scale and layer.
const ORDER: &str = "RAYLINT_BENCH_ORDER";

/// Each figure is the best of so many fresh processes, or of as many as fit in the time.
const RUNS: usize = 31;
const PATIENCE: Duration = Duration::from_secs(12);

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    megabytes: f64,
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
    let layers = &["none", LAYER, KHRONOS_LAYER][..2 + usize::from(has_khronos)];
    println!(
        "| Workload, at {scale} times its size | raylint adds | Khronos adds | Times less |\n| --- | --- | --- | --- |"
    );
    for (index, workload) in WORKLOADS
        .iter()
        .enumerate()
        .filter(|(_, it)| it.name.contains(&filter))
    {
        let orders = layers
            .iter()
            .map(|layer| format!("{index} {scale} {layer}"));
        let costs = best_costs(
            orders
                .map(|order| command(&child, workload, &order))
                .collect(),
        );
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

fn command(child: &Child, workload: &Workload, order: &str) -> Command {
    let mut command = child.command();
    command
        .env(ORDER, order)
        .envs(env::var_os("VK_ADD_LAYER_PATH").map(|path| ("VK_ADD_LAYER_PATH", path)));
    // With its cache on disk, no module would be new to the Khronos layer after the first run.
    command.env("VK_KHRONOS_VALIDATION_CHECK_SHADERS_CACHING", "false");
    if !workload.spirv_val {
        command
            .env("VK_RAYLINT_VALIDATION_SPIRV_VAL", "false")
            .env("VK_KHRONOS_VALIDATION_DEBUG_DISABLE_SPIRV_VAL", "true");
    }
    command
}

/// The commands take turns, so that a slow spell of the machine hits them alike.
fn best_costs(mut commands: Vec<Command>) -> Vec<Cost> {
    let start = Instant::now();
    let mut best: Vec<_> = commands.iter_mut().map(cost).collect();
    for _ in (1..RUNS).take_while(|_| start.elapsed() < PATIENCE) {
        for (best, again) in best.iter_mut().zip(commands.iter_mut().map(cost)) {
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
    (WORKLOADS[index.parse::<usize>().unwrap()].run)(&gpu, scale.parse().unwrap(), &mut stopwatch);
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
