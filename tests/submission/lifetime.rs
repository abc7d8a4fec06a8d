//! Threads, objects that go in any order, and memory that returns.

use crate::heap::assert_flat;
use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

/// Makes, uses and destroys one of everything.
fn cycle(world: &World, pipeline: &Pipeline, number: u32) {
    let (gpu, device) = (&world.gpu, &world.gpu.device);
    let pipeline = gpu.create(pipeline);
    let table = Table::stock(&gpu.handles(pipeline, 4));
    let (staging, buffer) = (
        world.staging(&table.bytes()),
        gpu.buffer(256, TABLE, Place::Device),
    );
    gpu.name(buffer.handle, format!("table {number}"));
    let (commands, timeline) = (gpu.commands(), world.timeline());
    gpu.name(commands.handle, format!("frame {number}"));
    commands.copy(&staging, &buffer, 0).build(&world.top);
    commands
        .bind(pipeline, &world.canvas)
        .trace(&gpu.trace_at(&table, &buffer, 0))
        .end();
    assert_eq!(
        world.send2(
            0,
            &[(timeline, (number % 2).into())],
            &commands,
            &[(timeline, 2)]
        ),
        SUCCESS
    );
    if number % 2 == 1 {
        world.signal(timeline, 1);
    }
    gpu.wait_idle();
    // SAFETY: the work is complete.
    unsafe { device.destroy_semaphore(timeline, None) };
    gpu.free(&staging);
    gpu.free(&buffer);
    gpu.destroy(pipeline);
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("threads record, submit and destroy at once", |t| {
            let (world, queue) = (World::new(t), Mutex::new(()));
            t.findings.stop_errors();
            let work = |wrong: bool| {
                for _ in 0..100 {
                    let (staging, commands) = (
                        world.staging(&world.table_bytes(wrong)),
                        world.gpu.commands(),
                    );
                    let buffer = world.gpu.buffer(256, TABLE, Place::Device);
                    world
                        .trace(commands.copy(&staging, &buffer, 0), &buffer)
                        .end();
                    let result = queue.lock().map(|_alone| commands.submit()).unwrap();
                    assert_eq!(result, if wrong { REFUSED } else { SUCCESS });
                    world.gpu.free(&staging);
                    world.gpu.free(&buffer);
                }
            };
            thread::scope(|scope| {
                _ = [false, true, false, true].map(|wrong| scope.spawn(move || work(wrong)))
            });
            world.assert_nothing_skipped();
            t.findings.expect(&[PAYLOAD]);
        }),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (buffer, commands) = (world.table_buffer(!t.wrong, TABLE), world.gpu.commands());
            thread::scope(|scope| {
                _ = scope.spawn(|| _ = commands.update(&buffer, 0, &world.table_bytes(t.wrong)))
            });
            thread::scope(|scope| _ = scope.spawn(|| _ = world.trace(&commands, &buffer)));
            assert_eq!(commands.run(), SUCCESS);
        })
        .named("in a command buffer that passes from thread to thread"),
        scenario(
            "another thread maps and unmaps the table's memory meanwhile",
            |t| {
                let (world, is_done) = (World::new(t), AtomicBool::new(false));
                let (gpu, memory) = (&world.gpu, world.gpu.memory(1 << 16, Place::Host));
                let [buffer, all] =
                    [256, 1 << 16].map(|size| gpu.buffer_in(memory, 0, size, TABLE));
                gpu.write(&buffer, 0, &world.table_bytes(false));
                let commands = world.recording(&buffer);
                // The test driver aborts on a nested mapping, and faults on a stale one.
                thread::scope(|scope| {
                    scope.spawn(|| {
                        while !is_done.load(Relaxed) {
                            gpu.write(&all, 4096, &[1]);
                        }
                    });
                    (0..2000).for_each(|_| assert_eq!(commands.submit(), SUCCESS));
                    is_done.store(true, Relaxed);
                });
                world.assert_nothing_skipped();
            },
        ),
        scenario(
            "memory is freed while it is mapped, and before its buffer",
            |t| {
                let world = World::new(t);
                let (gpu, buffer) = (&world.gpu, world.table_buffer(false, TABLE));
                gpu.map(&buffer);
                let commands = world.recording(&buffer);
                assert_eq!(commands.submit(), SUCCESS);
                // SAFETY: the work is complete, and the test driver reads no table.
                unsafe { gpu.device.free_memory(buffer.memory.handle, None) };
                assert_eq!(commands.submit(), SUCCESS);
                world.expect_skipped(&["no live buffer"]);
                // SAFETY: as above.
                unsafe { gpu.device.destroy_buffer(buffer.handle, None) };
                gpu.destroy_structure(&world.bottom);
                gpu.destroy_structure(&world.top);
                gpu.destroy(world.pipeline);
                assert_eq!(commands.submit(), SUCCESS);
            },
        )
        .both(),
        scenario(
            "a new buffer with an old handle and address has none of the old bytes",
            |t| {
                let world = World::new(t);
                let gpu = &world.gpu;
                gpu.driver().recycle_handles();
                let old = gpu.buffer(256, TABLE, Place::Device);
                gpu.commands()
                    .update(&old, 0, &world.table_bytes(true))
                    .run()
                    .result()
                    .unwrap();
                // SAFETY: the work is complete.
                unsafe { gpu.device.destroy_buffer(old.handle, None) };
                gpu.driver().next_handle(old.handle);
                let new = gpu.buffer_in(old.memory, 0, 256, TABLE);
                assert_eq!((new.handle, new.address), (old.handle, old.address));
                assert_eq!(world.recording(&new).submit(), SUCCESS);
                world.expect_skipped(&["no known command"]);
            },
        )
        .not_stacked("the Khronos layer gives out handles of its own"),
        scenario("command buffers and pools are reset and freed", |t| {
            let world = World::new(t);
            let (device, wrong) = (&world.gpu.device, world.table_buffer(true, TABLE));
            for way in 0..30 {
                let mut commands = world.recording(&wrong);
                let info = vk::CommandBufferAllocateInfo::default().command_pool(commands.pool);
                // SAFETY: none of them is pending.
                unsafe {
                    match way % 3 {
                        0 => device
                            .reset_command_pool(commands.pool, Default::default())
                            .unwrap(),
                        1 => device
                            .reset_command_buffer(commands.handle, Default::default())
                            .unwrap(),
                        _ => {
                            device.free_command_buffers(
                                commands.pool,
                                &[vk::CommandBuffer::null(), commands.handle],
                            );
                            commands.handle = device
                                .allocate_command_buffers(&info.command_buffer_count(3))
                                .unwrap()[0];
                        }
                    }
                }
                assert_eq!(world.trace_scene(commands.begin()), SUCCESS);
            }
            t.findings.expect(&[]);
            assert_eq!(world.recording(&wrong).submit(), SUCCESS);
            t.findings.expect(&[PAYLOAD]);
        }),
        scenario("each of two devices has its own tables", |t| {
            let worlds = [World::new(t), World::new(t)];
            for (world, wrong) in worlds.iter().zip([false, true]) {
                assert_eq!(
                    world.recording(&world.table_buffer(wrong, TABLE)).submit(),
                    SUCCESS
                );
                assert_eq!(t.findings.take().len(), usize::from(wrong));
            }
        }),
        scenario(
            "memory returns when everything of a frame is destroyed",
            |t| {
                let world = World::new(t);
                let pipeline = world.gpu.picture_pipeline();
                // Destroyed pipelines' handles are remembered, up to a limit.
                assert_flat(600, 1500, |number| cycle(&world, &pipeline, number));
            },
        )
        .not_stacked("the heap holds the Khronos layer's memory too")
        .only_on(System::Linux),
        scenario(
            "memory stays flat while a table moves through a ring buffer",
            |t| {
                let world = World::new(t);
                let (gpu, bytes) = (&world.gpu, world.table_bytes(false));
                let (ring, commands) =
                    (gpu.buffer(256 * 300, TABLE, Place::Device), gpu.commands());
                assert_flat(600, 3000, |number| {
                    let offset = u64::from(number % 300) * 256;
                    commands
                        .begin()
                        .update(&ring, offset, &bytes)
                        .build(&world.top);
                    world
                        .record_trace(&commands, &gpu.trace_at(&world.table, &ring, offset))
                        .end()
                        .send()
                        .result()
                        .unwrap();
                });
            },
        )
        .not_stacked("the heap holds the Khronos layer's memory too")
        .only_on(System::Linux),
        scenario(
            "memory returns when a device is destroyed with all that it has",
            |t| {
                let first = World::new(t);
                assert_flat(20, 60, |_| {
                    let world = World::on(first.gpu.instance.device(&Setup::default().tracing()));
                    let (buffer, commands) = (
                        world.gpu.buffer(1 << 16, TABLE, Place::Device),
                        world.gpu.commands(),
                    );
                    commands.update(&buffer, 0, &[0; 1 << 16]).update(
                        &buffer,
                        0,
                        &world.table_bytes(false),
                    );
                    assert_eq!(world.trace(&commands, &buffer).run(), SUCCESS);
                    std::mem::forget(commands);
                });
            },
        )
        .not_stacked("the heap holds the Khronos layer's memory too")
        .only_on(System::Linux),
    ]
}
