//! Valid traces stay silent, and make the right pixels on lavapipe.

use raylint_harness::tracing::sources::{LIT, SKY};
use raylint_harness::tracing::*;
use raylint_harness::*;

fn draw(gpu: &Gpu, command: TraceCommand) -> Vec<u32> {
    let pipeline = gpu.create(&gpu.picture_pipeline());
    let bottom = gpu.bottom(&[Geometry::TRIANGLE]);
    let canvas = gpu.canvas(&gpu.top(&[bottom.instance(0); 2]));
    let trace = gpu
        .trace_of(&Table::stock(&gpu.handles(pipeline, 4)))
        .by(command);
    let result = gpu.commands().bind(pipeline, &canvas).trace(&trace).run();
    assert_eq!(result, vk::Result::SUCCESS);
    gpu.pixels(&canvas)
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("each command draws the picture", |t| {
            let gpu = t.gpu_with(|s| s.tracing().on(Driver::Lavapipe));
            for command in [
                TraceCommand::Direct,
                TraceCommand::Indirect,
                TraceCommand::Indirect2,
            ] {
                assert_eq!(
                    draw(&gpu, command),
                    [LIT, LIT, SKY, SKY, SKY, SKY, SKY, SKY]
                );
            }
        }),
        scenario("a valid trace is silent on the test driver", |t| {
            let command = match t.dialect {
                Dialect::Khr => TraceCommand::Direct,
                Dialect::Nv => TraceCommand::Nv,
            };
            draw(&t.gpu_with(Setup::tracing), command);
        })
        .both(),
    ]
}
