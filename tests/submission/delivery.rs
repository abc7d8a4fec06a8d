//! When findings come, what they name, and what refuses them.

use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use std::ffi::CStr;

const FAIL: &str = "VK_DBG_LAYER_ACTION_FAIL";
const MISALIGNED: &str = "vkCmdTraceRaysKHR-pMissShaderBindingTable-03685";

fn arrivals(world: &World, command: &str) -> usize {
    let commands = world.gpu.driver().commands();
    commands.iter().filter(|it| **it == command).count()
}

fn misaligned(world: &World) -> Trace {
    let mut trace = world.gpu.trace_of(&world.table);
    trace.regions[MISS].device_address += 16;
    trace
}

fn refuses_until_mended(world: &World) {
    let (buffer, commands) = (
        world.gpu.buffer(256, TABLE, Place::Device),
        world.gpu.commands(),
    );
    let staging = world.staging(&world.table_bytes(true));
    world
        .trace(commands.copy(&staging, &buffer, 0), &buffer)
        .end();
    world.gpu.driver().record();
    assert_eq!([(); 3].map(|()| commands.submit()), [REFUSED; 3]);
    assert_eq!(world.send2(0, &[], &commands, &[]), REFUSED);
    assert_eq!(
        arrivals(world, "vkQueueSubmit") + arrivals(world, "vkQueueSubmit2"),
        0
    );
    world.gpu.write(&staging, 0, &world.table_bytes(false));
    assert_eq!(commands.submit(), SUCCESS);
    assert_eq!(arrivals(world, "vkQueueSubmit"), 1);
    world.gpu.findings().expect(&[PAYLOAD]);
}

/// The fault comes in the trace that `record` makes, among labels.
fn labelled(name: &str, label: &str, record: fn(&World, &Labels, &Buffer)) -> Case {
    rule(PAYLOAD, move |t| {
        let world = World::new(t);
        let labels = Labels(ash::ext::debug_utils::Device::new(
            &world.gpu.instance.raw,
            &world.gpu.device,
        ));
        record(&world, &labels, &world.table_buffer(t.wrong, TABLE));
    })
    .named(name)
    .mentions(&[&format!(
        "vkQueueSubmit(): vkCmdTraceRaysKHR in \"{label}\", pMissShaderBindingTable"
    )])
}

struct Labels(ash::ext::debug_utils::Device);

impl Labels {
    fn begin(&self, commands: &Commands, name: &CStr) {
        let label = vk::DebugUtilsLabelEXT::default().label_name(name);
        // SAFETY: the command buffer has begun.
        unsafe { self.0.cmd_begin_debug_utils_label(commands.handle, &label) }
    }

    fn end(&self, commands: &Commands) {
        // SAFETY: a label is open.
        unsafe { self.0.cmd_end_debug_utils_label(commands.handle) }
    }
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "a fault is reported once, whichever buffer or recording shows it",
            |t| {
                let world = World::new(t);
                for _ in 0..3 {
                    let commands = world.recording(&world.table_buffer(true, TABLE));
                    assert_eq!([(); 20].map(|()| commands.submit()), [SUCCESS; 20]);
                    world
                        .record_trace(commands.begin(), &misaligned(&world))
                        .end();
                }
                t.findings.expect(&[PAYLOAD, MISALIGNED]);
            },
        ),
        scenario(
            "the same fault of another pipeline is reported again",
            |t| {
                let mut world = World::new(t);
                for _ in 0..3 {
                    assert_eq!(
                        world.recording(&world.table_buffer(true, TABLE)).submit(),
                        SUCCESS
                    );
                    t.findings.expect(&[PAYLOAD]);
                    world.gpu.driver().recycle_handles();
                    let next = world.gpu.picture_pipeline();
                    world.gpu.destroy(world.pipeline);
                    world.pipeline = world.gpu.create(&next);
                    world.table = Table::stock(&world.gpu.handles(world.pipeline, 4));
                }
            },
        ),
        scenario("a finding is out before the driver gets the submit", |t| {
            let world = World::new(t);
            let commands = world.recording(&world.table_buffer(true, TABLE));
            let hold = world.gpu.driver().hold("vkQueueSubmit");
            std::thread::scope(|scope| {
                scope.spawn(|| commands.submit());
                hold.wait_until_reached();
                t.findings.expect(&[PAYLOAD]);
                drop(hold);
            });
        }),
        scenario("a callback refuses a submit until it is mended", |t| {
            t.findings.stop_errors();
            refuses_until_mended(&World::new(t));
        }),
        scenario("the fail action refuses a submit until it is mended", |t| {
            refuses_until_mended(&World::with(t, |s| s.setting("debug_action", FAIL)));
        }),
        scenario("a refused trace is not recorded", |t| {
            let world = World::with(t, |s| s.setting("debug_action", FAIL));
            world.gpu.driver().record();
            for _ in 0..2 {
                assert_eq!(
                    world
                        .record_trace(&world.gpu.commands(), &misaligned(&world))
                        .run(),
                    SUCCESS
                );
            }
            assert_eq!(arrivals(&world, "vkCmdTraceRaysKHR"), 0);
            t.findings.expect(&[MISALIGNED]);
        }),
        scenario("a refused submit writes nothing and signals nothing", |t| {
            let world = World::with(t, |s| s.setting("debug_action", FAIL));
            let (timeline, commands) = (world.timeline(), world.gpu.commands());
            let (buffer, bytes) = (
                world.gpu.buffer(256, TABLE, Place::Device),
                world.table_bytes(false),
            );
            commands.update(&buffer, 0, &bytes).run().result().unwrap();
            world
                .trace(
                    commands
                        .begin()
                        .update(&buffer, 0, &world.table_bytes(true)),
                    &buffer,
                )
                .end();
            assert_eq!(world.send2(0, &[], &commands, &[(timeline, 1)]), REFUSED);
            t.findings.expect(&[PAYLOAD]);
            assert_eq!(world.recording(&buffer).submit(), SUCCESS);
            let waiting = world.recording(&world.table_buffer(true, TABLE));
            assert_eq!(world.send2(0, &[(timeline, 1)], &waiting, &[]), SUCCESS);
            world.signal(timeline, 1);
        }),
        scenario("a note that something was skipped refuses nothing", |t| {
            let world = World::new(t);
            t.findings.react(|_| true);
            let buffer = world.gpu.buffer(256, TABLE, Place::Device);
            assert_eq!(world.recording(&buffer).submit(), SUCCESS);
            world.expect_skipped(&[]);
        }),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (gpu, commands) = (
                &world.gpu,
                world.recording(&world.table_buffer(t.wrong, TABLE)),
            );
            gpu.name(world.pipeline, "shadows");
            gpu.name(commands.handle, "main\npass");
            gpu.name(gpu.queue(), "graphics");
            assert_eq!(commands.submit(), SUCCESS);
        })
        .named("names its objects")
        .mentions(&[
            "\"shadows\"",
            "VkCommandBuffer",
            "\"main\\npass\"",
            "VkQueue",
            "\"graphics\"",
        ]),
        labelled(
            "in the innermost open label",
            "frame\\n2",
            |world, labels, buffer| {
                let commands = world.gpu.commands();
                [c"outer", c"frame\n2", c"closed"]
                    .into_iter()
                    .for_each(|name| labels.begin(&commands, name));
                labels.end(&commands);
                world.trace(&commands, buffer).run().result().unwrap();
            },
        ),
        labelled(
            "in a label of the primary command buffer",
            "primary",
            |world, labels, buffer| {
                let (commands, secondary) = (
                    world.gpu.commands(),
                    world.gpu.commands_at(vk::CommandBufferLevel::SECONDARY),
                );
                labels.begin(&commands, c"primary");
                commands
                    .execute(world.trace(&secondary, buffer).end())
                    .run()
                    .result()
                    .unwrap();
            },
        ),
        labelled(
            "in a label of an earlier command buffer",
            "earlier",
            |world, labels, buffer| {
                let commands = world.gpu.commands();
                [c"earlier", c"closed"]
                    .into_iter()
                    .for_each(|name| labels.begin(&commands, name));
                commands.run().result().unwrap();
                labels.end(commands.begin());
                world.trace(&commands, buffer).run().result().unwrap();
            },
        ),
        labelled(
            "in a label of the queue",
            "queued",
            |world, labels, buffer| {
                let label = vk::DebugUtilsLabelEXT::default().label_name(c"queued");
                // SAFETY: no other thread uses the queue.
                unsafe {
                    labels
                        .0
                        .queue_begin_debug_utils_label(world.gpu.queue(), &label)
                };
                assert_eq!(world.recording(buffer).submit(), SUCCESS);
            },
        ),
        scenario(
            "print_tables prints each distinct table once, beside a messenger",
            |_| {
                let child = Child::new(|| {
                    let world = World::on(Setup::default().tracing().open());
                    for wrong in [false, false, true, false, true] {
                        let commands = world.recording(&world.table_buffer(wrong, TABLE));
                        assert_eq!([(); 3].map(|()| commands.submit()), [SUCCESS; 3]);
                    }
                    world.gpu.findings().expect(&[PAYLOAD]);
                });
                let printed = |setting| {
                    let output = child
                        .command()
                        .env("VK_RAYLINT_VALIDATION_PRINT_TABLES", setting)
                        .output()
                        .unwrap();
                    assert!(output.status.success(), "{output:?}");
                    String::from_utf8(output.stdout).unwrap()
                };
                let text = printed("true");
                let heading = text.lines().next().expect("a table");
                assert_eq!(
                    text.lines().filter(|line| *line == heading).count(),
                    2,
                    "{text}"
                );
                assert_eq!(printed("false"), "");
            },
        ),
        scenario("check_traces=false checks no trace", |t| {
            let world = World::with(t, |s| s.setting("check_traces", "false"));
            let commands = world.gpu.commands();
            world.trace(&commands, &world.table_buffer(true, TABLE));
            assert_eq!(commands.trace(&misaligned(&world)).run(), SUCCESS);
        }),
        scenario("the driver gets no command, submit or wait of ours", |t| {
            let arrivals = |check| {
                let world = World::with(t, |s| s.setting("check_traces", check));
                let (staging, buffer) = (
                    world.staging(&world.table_bytes(false)),
                    world.table_buffer(true, TABLE),
                );
                world.gpu.driver().record();
                let commands = world.gpu.commands();
                world
                    .trace(
                        commands.copy(&staging, &buffer, 0).build(&world.top),
                        &buffer,
                    )
                    .run()
                    .result()
                    .unwrap();
                // The names go with the driver.
                Vec::from_iter(world.gpu.driver().commands().into_iter().map(String::from))
            };
            let mut ours = arrivals("true");
            let count = |name: &str| ours.iter().filter(|it| **it == name).count();
            assert_eq!([count("vkMapMemory"), count("vkUnmapMemory")], [2, 2]);
            ours.retain(|name| {
                !name.ends_with("apMemory") && !name.starts_with("vkGetRayTracingShaderGroup")
            });
            assert_eq!(ours, arrivals("false"));
        }),
    ]
}
