//! The work of a frame. All of it is valid, and on the test driver it costs next to nothing.

use std::thread;
use std::time::{Duration, Instant};

use raylint_harness::tracing::{
    Buffer, Commands, Geometry, HIT, Place, Structure, Table, instance_bytes,
};
use raylint_harness::{Gpu, vk};

use crate::Stopwatch;
use crate::workloads::{Validation, Workload};

/// What is read again is bounded for each second, so frames that take no time would flatter it.
const FRAME: Duration = Duration::from_millis(16);

const fn workload(name: &'static str, run: fn(&Gpu, u32, &mut Stopwatch)) -> Workload {
    Workload {
        name,
        validation: Validation::Cold,
        run,
    }
}

pub const WORKLOADS: [Workload; 6] = [
    workload(
        "100,000 compute binds and dispatches recorded",
        |gpu, scale, watch| dispatches(gpu, scale, watch, 1),
    ),
    workload(
        "100,000 compute binds and dispatches on each of two threads",
        |gpu, scale, watch| dispatches(gpu, scale, watch, 2),
    ),
    workload(
        "1,000 frames of 4 traces and a mapped table of 10,000 records",
        |gpu, scale, watch| {
            let frame = Frame::new(gpu, scale, 1);
            frame.trace(&frame.commands).end();
            (0..1000).for_each(|_| watch.time(|| frame.submit()));
        },
    ),
    workload(
        "250 such frames of 16 ms, each recorded anew",
        |gpu, scale, watch| Frame::new(gpu, scale, 1).animate(watch, |_, _| {}),
    ),
    workload(
        "250 such frames that also build 100,000 mapped instances",
        |gpu, scale, watch| {
            Frame::new(gpu, scale, 100_000 * scale)
                .animate(watch, |frame, commands| _ = commands.build(&frame.top))
        },
    ),
    workload(
        "250 such frames whose instances come through a staging buffer",
        staged_instances,
    ),
];

fn dispatches(gpu: &Gpu, scale: u32, watch: &mut Stopwatch, threads: usize) {
    let pipelines = [(); 2].map(|()| gpu.compute_pipeline(Default::default()));
    let all: Vec<_> = (0..threads).map(|_| gpu.commands()).collect();
    let record = |commands: vk::CommandBuffer| {
        for pipeline in pipelines.into_iter().cycle().take(100_000 * scale as usize) {
            // SAFETY: the command buffer has begun, and is this thread's alone.
            unsafe {
                (gpu.device).cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, pipeline);
                gpu.device.cmd_dispatch(commands, 1, 1, 1);
            }
        }
    };
    watch.time(|| {
        thread::scope(|scope| {
            for commands in all.iter().map(|it| it.handle) {
                scope.spawn(move || record(commands));
            }
        })
    });
}

fn staged_instances(gpu: &Gpu, scale: u32, watch: &mut Stopwatch) {
    let mut frame = Frame::new(gpu, scale, 100_000 * scale);
    let staging = frame.top.input;
    let usage = gpu.build_input() | vk::BufferUsageFlags::TRANSFER_DST;
    frame.top.input = gpu.buffer(staging.size, usage, Place::Device);
    frame.animate(watch, |frame, commands| {
        commands
            .copy(&staging, &frame.top.input, 0)
            .build(&frame.top);
    });
}

/// In memory that stays mapped, so that it may change at any time.
fn mapped(gpu: &Gpu, bytes: &[u8], usage: vk::BufferUsageFlags) -> Buffer {
    let buffer = gpu.buffer(bytes.len() as u64, usage, Place::Host);
    gpu.map(&buffer).copy_from_slice(bytes);
    buffer
}

struct Frame<'a> {
    commands: Commands<'a>,
    top: Structure,
    record_traces: Box<dyn Fn(&Commands)>,
}

impl<'a> Frame<'a> {
    /// Its instances select all the hit records, and there are at least so many.
    fn new(gpu: &'a Gpu, scale: u32, instances: u32) -> Self {
        let records = 10_000 * scale;
        let bottoms = [(); 16].map(|()| gpu.bottom(&[Geometry::TRIANGLE]));
        let instances: Vec<_> = (0..instances.max(records))
            .map(|index| bottoms[index as usize % bottoms.len()].instance(index % records))
            .collect();
        let usage = gpu.build_input() | vk::BufferUsageFlags::TRANSFER_SRC;
        let input = mapped(gpu, &instance_bytes(&instances), usage);
        let top = gpu.unbuilt_top(&input, instances.len() as u32);
        gpu.commands().build(&top).run().result().unwrap();

        let (pipeline, canvas) = (gpu.create(&gpu.picture_pipeline()), gpu.canvas(&top));
        let mut table = Table::stock(&gpu.handles(pipeline, 4));
        table.records[HIT] = vec![table.records[HIT][0].clone(); records as usize];
        // Each trace has a ray generation record of its own, after the table.
        let (mut bytes, first) = (table.bytes(), table.bytes().len() as u64);
        (0..4).for_each(|_| bytes.extend_from_within(..64));
        let buffer = mapped(gpu, &bytes, vk::BufferUsageFlags::SHADER_BINDING_TABLE_KHR);
        let traces = [0, 1, 2, 3].map(|index| {
            let mut trace = gpu.trace_at(&table, &buffer, 0);
            trace.regions[0].device_address += first + 64 * index;
            trace
        });
        Self {
            commands: gpu.commands(),
            top,
            record_traces: Box::new(move |commands| {
                commands.bind(pipeline, &canvas);
                traces.iter().for_each(|trace| _ = commands.trace(trace));
            }),
        }
    }

    fn trace<'b>(&self, commands: &'b Commands<'a>) -> &'b Commands<'a> {
        (self.record_traces)(commands);
        commands
    }

    fn submit(&self) {
        self.commands.submit().result().unwrap();
    }

    fn animate(&self, watch: &mut Stopwatch, before_traces: impl Fn(&Self, &Commands)) {
        let start = Instant::now();
        self.commands.end();
        for number in 1..=250 {
            watch.time(|| {
                before_traces(self, self.commands.begin());
                self.trace(&self.commands).end();
                self.submit();
            });
            thread::sleep((FRAME * number).saturating_sub(start.elapsed()));
        }
    }
}
