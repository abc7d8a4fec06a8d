//! Bytes that may change unseen. Each case leaves wrong bytes where a careless reader would look.

use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use vk::Handle;

/// A compute pipeline that writes the bytes to the buffer through its address.
fn writer(gpu: &Gpu, buffer: &Buffer, bytes: &[u8]) -> vk::Pipeline {
    let words = bytes
        .as_chunks()
        .0
        .iter()
        .map(|word| u32::from_ne_bytes(*word));
    let stores = words
        .enumerate()
        .map(|(index, word)| format!("to.words[{index}] = {word}u;"));
    reaching(gpu, buffer, &stores.collect::<String>())
}

fn reaching(gpu: &Gpu, buffer: &Buffer, statements: &str) -> vk::Pipeline {
    let (low, high) = (buffer.address as u32, buffer.address >> 32);
    let source = format!(
        "#extension GL_EXT_buffer_reference : require
        #extension GL_EXT_buffer_reference_uvec2 : require
        layout(buffer_reference) buffer Words {{ uint words[]; }};
        layout(constant_id = 0) const uint unused = 0;
        shared uint seen;
        void main() {{ Words to = Words(uvec2({low}u, {high}u)); {statements} }}"
    );
    gpu.compute_pipeline_of(&source, gpu.layout(&[], &[]), Default::default())
}

/// A wrong table with this usage, then the step, then a trace.
fn after(world: &World, usage: Usage, step: impl FnOnce(&Commands, &Buffer)) {
    let (buffer, commands) = (world.table_buffer(true, usage), world.gpu.commands());
    step(&commands, &buffer);
    world.trace(&commands, &buffer).end();
    assert_eq!([(); 3].map(|()| commands.submit()), [SUCCESS; 3]);
}

fn dispatch(world: &World, commands: &Commands) {
    world.dispatch(commands, world.gpu.compute_pipeline(Default::default()));
}

pub fn cases() -> Vec<Case> {
    vec![
        rule(NOT_CHECKED, |t| {
            let world = World::new(t);
            let (buffer, commands) = (
                world.table_buffer(t.wrong, t.pick(Usage::STORAGE_BUFFER, TABLE)),
                world.gpu.commands(),
            );
            world.gpu.name(buffer.handle, "records");
            dispatch(&world, &commands);
            world.trace(&commands, &buffer).end();
            assert_eq!([(); 3].map(|()| commands.submit()), [SUCCESS; 3]);
        })
        .info()
        .mentions(&[
            "vkQueueSubmit(): vkCmdTraceRays",
            "storage usage",
            "\"records\"",
        ])
        .both(),
        scenario(
            "a dispatch that is still running may write the table",
            |t| {
                let world = World::new(t);
                let (buffer, earlier) = (
                    world.table_buffer(true, Usage::STORAGE_BUFFER),
                    world.gpu.commands(),
                );
                dispatch(&world, &earlier);
                assert_eq!(
                    [earlier.end().send(), world.recording(&buffer).submit()],
                    [SUCCESS; 2]
                );
                world.expect_skipped(&["storage usage"]);
            },
        ),
        scenario(
            "a dispatch that is complete may have written device memory",
            |t| {
                let world = World::new(t);
                let buffer = (world.gpu).buffer(256, TABLE | Usage::STORAGE_BUFFER, Place::Device);
                let earlier = world.gpu.commands();
                dispatch(&world, earlier.update(&buffer, 0, &world.table_bytes(true)));
                assert_eq!(
                    [earlier.run(), world.recording(&buffer).submit()],
                    [SUCCESS; 2]
                );
                world.expect_skipped(&["storage usage"]);
            },
        ),
        scenario(
            "a dispatch in a secondary command buffer may write the table",
            |t| {
                let world = World::new(t);
                let secondary = world.gpu.commands_at(vk::CommandBufferLevel::SECONDARY);
                dispatch(&world, &secondary);
                after(&world, Usage::STORAGE_BUFFER, |commands, _| {
                    _ = commands.execute(secondary.end())
                });
                world.expect_skipped(&["storage usage"]);
            },
        ),
        scenario("an earlier trace may write the table", |t| {
            let world = World::new(t);
            let right = world.table_buffer(false, TABLE);
            after(&world, Usage::STORAGE_BUFFER, |commands, _| {
                _ = world.trace(commands, &right)
            });
            world.expect_skipped(&["storage usage"]);
        }),
        rule(PAYLOAD, |t| {
            let world = World::with(t, |s| s.feature_if(!t.wrong, "fragmentStoresAndAtomics"));
            let extent = vk::Extent2D {
                width: 1,
                height: 1,
            };
            let info = vk::RenderingInfo::default()
                .render_area(extent.into())
                .layer_count(1);
            // SAFETY: the pass has no attachment.
            after(&world, Usage::STORAGE_BUFFER, |commands, _| unsafe {
                world.gpu.device.cmd_begin_rendering(commands.handle, &info);
                world.gpu.device.cmd_end_rendering(commands.handle);
            });
        })
        .named("unless draws can write the table"),
        scenario(
            "a dispatch may write the table through a buffer on the same memory",
            |t| {
                let world = World::new(t);
                after(&world, TABLE, |commands, buffer| {
                    (world.gpu).buffer_in(buffer.memory, 0, buffer.size, Usage::STORAGE_BUFFER);
                    dispatch(&world, commands);
                });
                world.expect_skipped(&["storage usage"]);
            },
        ),
        scenario("a dispatch may write the staging buffer", |t| {
            let world = World::new(t);
            let staging = world.table_buffer(true, Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC);
            after(&world, TABLE, |commands, buffer| {
                dispatch(&world, commands);
                commands.copy(&staging, buffer, 0);
            });
            world.expect_skipped(&["storage usage"]);
        }),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            after(&world, TABLE, |commands, buffer| {
                // The pipeline that stores is there in both runs, and is bound in one.
                let [load, store] = ["seen = to.words[0];", "atomicOr(to.words[0], 1);"]
                    .map(|it| reaching(&world.gpu, buffer, it));
                world.dispatch(commands, t.pick(load, store));
            });
        })
        .named("unless a shader stores through addresses"),
        scenario(
            "a compute shader mends the table and the instances on lavapipe",
            |t| {
                let world = World::on_lavapipe(t);
                let (gpu, input) = (&world.gpu, &world.top.input);
                after(&world, TABLE, |commands, buffer| {
                    world.dispatch(commands, writer(gpu, buffer, &world.table_bytes(false)));
                });
                world.assert_picture();
                world.expect_skipped(&["binding table", "through buffer addresses"]);

                gpu.write(input, 0, &world.instance_bytes(true));
                let (table, commands) = (world.table_buffer(false, TABLE), gpu.commands());
                world.dispatch(&commands, writer(gpu, input, &world.instance_bytes(false)));
                commands
                    .build(&world.top)
                    .update(&table, 0, &world.table_bytes(false));
                assert_eq!(world.trace(&commands, &table).run(), SUCCESS);
                world.assert_picture();
                world.expect_skipped(&["scene", "through buffer addresses"]);
            },
        ),
        scenario(
            "a table that a compute shader has finished is read on lavapipe",
            |t| {
                let world = World::on_lavapipe(t);
                let (gpu, buffer) = (&world.gpu, world.table_buffer(false, TABLE));
                let commands = world.recording(&buffer);
                for (wrong, result) in [(true, REFUSED), (false, SUCCESS)] {
                    let pipeline = writer(gpu, &buffer, &world.table_bytes(wrong));
                    world
                        .dispatch(&gpu.commands(), pipeline)
                        .run()
                        .result()
                        .unwrap();
                    assert_eq!(commands.submit(), result);
                }
                world.assert_picture();
                t.findings.expect(&[PAYLOAD]);
            },
        ),
        scenario("a dispatch may write the instances", |t| {
            let world = World::new(t);
            let (gpu, mut top) = (&world.gpu, world.top.clone());
            top.input = gpu.buffer_of(
                &world.instance_bytes(true),
                gpu.build_input() | Usage::STORAGE_BUFFER,
            );
            let commands = gpu.commands();
            dispatch(&world, &commands);
            assert_eq!(world.trace_scene(commands.build(&top)), SUCCESS);
            world.expect_skipped(&["scene", "storage usage"]);
        })
        .both(),
        scenario("a dispatch may write the indirect arguments", |t| {
            let world = World::new(t);
            let (gpu, buffer) = (&world.gpu, world.table_buffer(true, TABLE));
            let mut trace = gpu
                .trace_at(&world.table, &buffer, 0)
                .by(TraceCommand::Indirect2);
            let usage = Usage::INDIRECT_BUFFER | Usage::STORAGE_BUFFER;
            trace.indirect = Some(gpu.buffer_of(&trace.indirect_bytes(), usage).address);
            let commands = gpu.commands();
            dispatch(&world, &commands);
            assert_eq!(world.record_trace(&commands, &trace).run(), SUCCESS);
            world.expect_skipped(&["indirect arguments"]);
        }),
        scenario("an image or queries are copied over the table", |t| {
            let world = World::new(t);
            let (device, regions) = (&world.gpu.device, [vk::BufferImageCopy::default()]);
            // SAFETY: the test driver reads nothing.
            unsafe {
                after(&world, TABLE, |commands, buffer| {
                    let (image, layout) = (vk::Image::from_raw(1), vk::ImageLayout::GENERAL);
                    device.cmd_copy_image_to_buffer(
                        commands.handle,
                        image,
                        layout,
                        buffer.handle,
                        &regions,
                    );
                });
                after(&world, TABLE, |commands, buffer| {
                    let (pool, flags) = (vk::QueryPool::from_raw(1), Default::default());
                    device.cmd_copy_query_pool_results(
                        commands.handle,
                        pool,
                        0,
                        64,
                        buffer.handle,
                        0,
                        4,
                        flags,
                    );
                });
            }
            world.expect_skipped(&["cannot follow"]);
        }),
        scenario(
            "the table is updated through a buffer whose bytes are not kept",
            |t| {
                let world = World::new(t);
                after(&world, TABLE, |commands, buffer| {
                    let alias =
                        (world.gpu).buffer_in(buffer.memory, 0, buffer.size, Usage::TRANSFER_DST);
                    commands.update(&alias, 0, &world.table_bytes(false));
                });
                world.expect_skipped(&["not kept"]);
            },
        ),
        scenario("device memory that nothing has filled", |t| {
            let world = World::new(t);
            let buffer = world.gpu.buffer(256, TABLE, Place::Device);
            assert_eq!(world.recording(&buffer).submit(), SUCCESS);
            world.expect_skipped(&["not host-visible"]);
        }),
        scenario("another part of the memory is mapped", |t| {
            let world = World::new(t);
            let (gpu, memory) = (&world.gpu, world.gpu.memory(1 << 20, Place::Host));
            let [buffer, other] =
                [0, 1 << 19].map(|offset| gpu.buffer_in(memory, offset, 256, TABLE));
            gpu.write(&buffer, 0, &world.table_bytes(true));
            gpu.map(&other);
            let commands = world.recording(&buffer);
            assert_eq!(commands.submit(), SUCCESS);
            world.expect_skipped(&["another part"]);
            gpu.unmap(&other);
            assert_eq!(commands.submit(), SUCCESS);
            t.findings.expect(&[PAYLOAD]);
        }),
        scenario("exported memory", |t| {
            let world = World::new(t);
            let kind = vk::ExternalMemoryHandleTypeFlags::OPAQUE_FD;
            let mut export = vk::ExportMemoryAllocateInfo::default().handle_types(kind);
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size(256)
                .memory_type_index(1);
            // SAFETY: the info points at live data.
            let handle =
                unsafe { (world.gpu.device).allocate_memory(&info.push_next(&mut export), None) };
            let memory = Memory {
                handle: handle.unwrap(),
                size: 256,
            };
            let buffer = world.gpu.buffer_in(memory, 0, 256, TABLE);
            world.gpu.write(&buffer, 0, &world.table_bytes(true));
            assert_eq!(world.recording(&buffer).submit(), SUCCESS);
            world.expect_skipped(&["external"]);
        }),
        scenario(
            "a recording that is never submitted, or is recorded anew",
            |t| {
                let world = World::new(t);
                let commands = world.recording(&world.table_buffer(true, TABLE));
                assert_eq!(world.trace_scene(commands.begin()), SUCCESS);
                world
                    .trace(commands.begin(), &world.table_buffer(true, TABLE))
                    .end();
                assert_eq!(commands.begin().run(), SUCCESS);
                world.assert_nothing_skipped();
            },
        ),
    ]
}
