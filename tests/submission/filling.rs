//! Each way of filling a buffer, for a table and for instances: caught when wrong, silent when right.

use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Subject {
    Table,
    Instances,
}

struct Job<'a> {
    world: &'a World,
    subject: Subject,
    wrong: bool,
}

impl Job<'_> {
    fn bytes_if(&self, wrong: bool) -> Vec<u8> {
        match self.subject {
            Subject::Table => self.world.table_bytes(wrong),
            Subject::Instances => self.world.instance_bytes(wrong),
        }
    }

    fn bytes(&self) -> Vec<u8> {
        self.bytes_if(self.wrong)
    }

    /// Whoever reads these instead comes to the opposite verdict.
    fn decoy(&self) -> Vec<u8> {
        self.bytes_if(!self.wrong)
    }

    fn size(&self) -> u64 {
        self.bytes().len() as u64
    }

    fn usage(&self) -> Usage {
        match self.subject {
            Subject::Table => TABLE,
            Subject::Instances => self.world.gpu.build_input() | Usage::TRANSFER_DST,
        }
    }

    fn buffer(&self, place: Place) -> Buffer {
        self.world.gpu.buffer(self.size(), self.usage(), place)
    }

    fn host_buffer(&self, bytes: &[u8]) -> Buffer {
        self.world.gpu.buffer_of(bytes, self.usage())
    }

    fn commands(&self) -> Commands<'_> {
        self.world.gpu.commands()
    }

    /// Records a trace that depends on the bytes at this offset.
    fn use_at<'a, 'b>(
        &self,
        commands: &'a Commands<'b>,
        buffer: &Buffer,
        offset: u64,
    ) -> &'a Commands<'b> {
        let world = self.world;
        if self.subject == Subject::Table {
            return world.record_trace(commands, &world.gpu.trace_at(&world.table, buffer, offset));
        }
        let mut top = world.top.clone();
        (top.input, top.input_offset) = (*buffer, offset);
        world.trace(commands.build(&top), &world.table_buffer(false, TABLE))
    }

    fn run(&self, commands: &Commands, buffer: &Buffer) -> vk::Result {
        self.use_at(commands, buffer, 0).run()
    }

    fn secondary(&self) -> Commands<'_> {
        self.world
            .gpu
            .commands_at(vk::CommandBufferLevel::SECONDARY)
    }
}

type Way = fn(&Job) -> vk::Result;

const WAYS: &[(&str, Way)] = &[
    ("mapped", |job| {
        let buffer = job.buffer(Place::Host);
        job.world.gpu.map(&buffer).copy_from_slice(&job.bytes());
        job.run(&job.commands(), &buffer)
    }),
    ("mapped and unmapped again", |job| {
        let buffer = job.host_buffer(&job.bytes());
        let result = job.run(&job.commands(), &buffer);
        assert_eq!(job.world.gpu.read(&buffer), job.bytes());
        result
    }),
    ("written after recording", |job| {
        let (buffer, commands) = (job.host_buffer(&job.decoy()), job.commands());
        job.use_at(&commands, &buffer, 0).end();
        job.world.gpu.write(&buffer, 0, &job.bytes());
        commands.submit()
    }),
    (
        "rewritten between submits through a lasting mapping",
        |job| {
            let (buffer, commands) = (job.host_buffer(&job.bytes_if(false)), job.commands());
            let mapped = job.world.gpu.map(&buffer);
            job.use_at(&commands, &buffer, 0).end();
            assert_eq!([(); 3].map(|()| commands.submit()), [SUCCESS; 3]);
            mapped.copy_from_slice(&job.bytes());
            commands.submit()
        },
    ),
    ("rewritten between submits through a new mapping", |job| {
        let (buffer, commands) = (job.host_buffer(&job.bytes_if(false)), job.commands());
        job.use_at(&commands, &buffer, 0).end();
        assert_eq!([(); 3].map(|()| commands.submit()), [SUCCESS; 3]);
        job.world.gpu.write(&buffer, 0, &job.bytes());
        commands.submit()
    }),
    ("updated", |job| {
        let buffer = job.buffer(Place::Device);
        job.run(job.commands().update(&buffer, 0, &job.bytes()), &buffer)
    }),
    ("updated word by word over the host's bytes", |job| {
        let (buffer, commands) = (job.host_buffer(&job.decoy()), job.commands());
        let (bytes, decoy) = (job.bytes(), job.decoy());
        for ((offset, word), old) in (0..).step_by(4).zip(bytes.chunks(4)).zip(decoy.chunks(4)) {
            if word != old {
                commands.update(&buffer, offset, word);
            }
        }
        job.run(&commands, &buffer)
    }),
    ("updated again after its use", |job| {
        let (buffer, commands) = (job.buffer(Place::Device), job.commands());
        job.use_at(commands.update(&buffer, 0, &job.bytes()), &buffer, 0);
        commands.update(&buffer, 0, &job.decoy()).run()
    }),
    ("copied in the same command buffer", |job| {
        let (staging, buffer) = (job.world.staging(&job.bytes()), job.buffer(Place::Device));
        job.run(job.commands().copy(&staging, &buffer, 0), &buffer)
    }),
    (
        "copied from a staging buffer that is filled after recording",
        |job| {
            let (staging, buffer) = (job.world.staging(&job.decoy()), job.buffer(Place::Device));
            let commands = job.commands();
            job.use_at(commands.copy(&staging, &buffer, 0), &buffer, 0)
                .end();
            job.world.gpu.write(&staging, 0, &job.bytes());
            commands.submit()
        },
    ),
    (
        "copied in an earlier submit from a buffer that is gone",
        |job| {
            let (staging, buffer) = (job.world.staging(&job.bytes()), job.buffer(Place::Device));
            assert_eq!(job.commands().copy(&staging, &buffer, 0).run(), SUCCESS);
            job.world.gpu.write(&staging, 0, &job.decoy());
            job.world.gpu.free(&staging);
            job.run(&job.commands(), &buffer)
        },
    ),
    (
        "copied over mapped bytes in a submit that is still running",
        |job| {
            let (staging, buffer) = (
                job.world.staging(&job.bytes()),
                job.host_buffer(&job.decoy()),
            );
            job.world.gpu.map(&buffer);
            let upload = job.commands();
            assert_eq!(upload.copy(&staging, &buffer, 0).end().send(), SUCCESS);
            job.run(&job.commands(), &buffer)
        },
    ),
    ("copied, and then written by the host", |job| {
        let (staging, buffer) = (job.world.staging(&job.decoy()), job.buffer(Place::Host));
        assert_eq!(job.commands().copy(&staging, &buffer, 0).run(), SUCCESS);
        job.world.gpu.write(&buffer, 0, &job.bytes());
        job.run(&job.commands(), &buffer)
    }),
    (
        "copied through a staging buffer that the device fills",
        |job| {
            let usage = Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
            let (staging, buffer) = (
                job.world.gpu.buffer_of(&job.decoy(), usage),
                job.buffer(Place::Device),
            );
            let commands = job.commands();
            job.run(
                commands
                    .update(&staging, 0, &job.bytes())
                    .copy(&staging, &buffer, 0),
                &buffer,
            )
        },
    ),
    (
        "copied in two regions with vkCmdCopyBuffer2 and vkQueueSubmit2",
        |job| {
            let (mut bytes, size) = (job.bytes(), job.size());
            bytes.rotate_left(72);
            let (staging, buffer) = (job.world.staging(&bytes), job.buffer(Place::Device));
            let region = vk::BufferCopy2::default();
            let regions = [
                region.dst_offset(72).size(size - 72),
                region.src_offset(size - 72).size(72),
            ];
            let info = vk::CopyBufferInfo2::default().regions(&regions);
            let (info, commands) = (
                info.src_buffer(staging.handle).dst_buffer(buffer.handle),
                job.commands(),
            );
            // SAFETY: the regions lie in both buffers.
            unsafe {
                job.world
                    .gpu
                    .device
                    .cmd_copy_buffer2(commands.handle, &info)
            };
            let result = job.world.send2(
                0,
                &[],
                job.use_at(commands.barrier(), &buffer, 0).end(),
                &[],
            );
            job.world.gpu.wait_idle();
            result
        },
    ),
    (
        "at an offset in a buffer at an offset in a large allocation",
        |job| {
            let (gpu, memory) = (&job.world.gpu, job.world.gpu.memory(8 << 20, Place::Host));
            gpu.write(
                &gpu.buffer_in(memory, 0, 4096, job.usage()),
                256,
                &job.decoy(),
            );
            let buffer = gpu.buffer_in(memory, 5 << 20, 4096, job.usage());
            gpu.write(&buffer, 0, &job.decoy());
            gpu.map(&buffer)[256..][..job.bytes().len()].copy_from_slice(&job.bytes());
            job.use_at(&job.commands(), &buffer, 256).run()
        },
    ),
    (
        "copied to an offset in a large allocation and a buffer for everything",
        |job| {
            let (gpu, memory) = (&job.world.gpu, job.world.gpu.memory(8 << 20, Place::Device));
            let buffer =
                gpu.buffer_in(memory, 1 << 20, 4 << 20, job.usage() | Usage::VERTEX_BUFFER);
            let (staging, decoy) = (
                job.world.staging(&job.bytes()),
                job.world.staging(&job.decoy()),
            );
            let upload = job.commands();
            assert_eq!(
                upload
                    .copy(&staging, &buffer, 4096)
                    .copy(&decoy, &buffer, 0)
                    .run(),
                SUCCESS
            );
            job.use_at(&job.commands(), &buffer, 4096).run()
        },
    ),
    ("updated through another buffer on the same memory", |job| {
        let buffer = job.host_buffer(&job.decoy());
        let alias = job
            .world
            .gpu
            .buffer_in(buffer.memory, 0, buffer.size, Usage::TRANSFER_DST);
        let staging = job.world.staging(&job.bytes());
        let commands = job.commands();
        commands
            .update(&alias, 0, &job.decoy())
            .copy(&staging, &buffer, 0);
        job.run(&commands, &buffer)
    }),
    ("copied in a secondary command buffer", |job| {
        let (staging, buffer) = (
            job.world.staging(&job.bytes()),
            job.host_buffer(&job.decoy()),
        );
        let secondary = job.secondary();
        job.run(
            job.commands()
                .execute(secondary.copy(&staging, &buffer, 0).end()),
            &buffer,
        )
    }),
    ("used in a secondary command buffer", |job| {
        let (buffer, secondary) = (job.host_buffer(&job.decoy()), job.secondary());
        job.use_at(&secondary, &buffer, 0).end();
        job.commands()
            .update(&buffer, 0, &job.bytes())
            .execute(&secondary)
            .run()
    }),
    ("not by a copy that is never submitted", |job| {
        let (staging, buffer) = (
            job.world.staging(&job.decoy()),
            job.host_buffer(&job.bytes()),
        );
        let unused = job.commands();
        unused.copy(&staging, &buffer, 0).end();
        job.run(&job.commands(), &buffer)
    }),
    ("before a dispatch that cannot write it", |job| {
        let (buffer, commands) = (job.buffer(Place::Device), job.commands());
        let pipeline = job.world.gpu.compute_pipeline(Default::default());
        job.run(
            job.world
                .dispatch(commands.update(&buffer, 0, &job.bytes()), pipeline),
            &buffer,
        )
    }),
    ("with storage usage, after a dispatch", |job| {
        let (gpu, commands) = (&job.world.gpu, job.commands());
        let buffer = gpu.buffer(
            job.size(),
            job.usage() | Usage::STORAGE_BUFFER,
            Place::Device,
        );
        job.world
            .dispatch(&commands, gpu.compute_pipeline(Default::default()));
        job.run(commands.update(&buffer, 0, &job.bytes()), &buffer)
    }),
    (
        "with storage usage, by the host once a dispatch is complete",
        |job| {
            let gpu = &job.world.gpu;
            let buffer = gpu.buffer_of(&job.decoy(), job.usage() | Usage::STORAGE_BUFFER);
            job.world
                .dispatch(&job.commands(), gpu.compute_pipeline(Default::default()))
                .run()
                .result()
                .unwrap();
            gpu.write(&buffer, 0, &job.bytes());
            job.run(&job.commands(), &buffer)
        },
    ),
];

/// One pipeline serves all the ways, since a fault that was refused once is refused again.
fn on_lavapipe(subject: Subject, id: &'static str) -> Case {
    scenario(
        &format!("each way of filling, on lavapipe: {subject:?}"),
        move |t| {
            let world = &World::on_lavapipe(t);
            for (name, way) in WAYS {
                println!("{name}");
                assert_eq!(
                    way(&Job {
                        world,
                        subject,
                        wrong: true
                    }),
                    REFUSED
                );
                assert_eq!(
                    way(&Job {
                        world,
                        subject,
                        wrong: false
                    }),
                    SUCCESS
                );
                world.assert_picture();
            }
            world.assert_nothing_skipped();
            t.findings.expect(&[id]);
        },
    )
}

fn indirect(command: TraceCommand) -> Case {
    rule(PAYLOAD, move |t| {
        let world = World::new(t);
        let gpu = &world.gpu;
        let mut trace = gpu
            .trace_at(&world.table, &world.table_buffer(t.wrong, TABLE), 0)
            .by(command);
        let bytes = trace.indirect_bytes();
        let arguments = gpu.buffer(
            256,
            Usage::INDIRECT_BUFFER | Usage::TRANSFER_DST,
            Place::Device,
        );
        gpu.commands()
            .copy(&world.staging(&bytes), &arguments, 64)
            .run()
            .result()
            .unwrap();
        trace.indirect = Some(arguments.address + 64);
        world
            .record_trace(&gpu.commands(), &trace)
            .run()
            .result()
            .unwrap();
        world.assert_nothing_skipped();
    })
    .named(&format!("{command:?} with arguments in device memory"))
}

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        indirect(TraceCommand::Indirect),
        indirect(TraceCommand::Indirect2),
        rule("RAYLINT-record-kind", |t| {
            let world = World::new(t);
            let (buffer, commands) = (world.table_buffer(false, TABLE), world.gpu.commands());
            // Zeroes the ray generation record, or the padding after it.
            // SAFETY: the range lies in the buffer.
            unsafe {
                (world.gpu.device).cmd_fill_buffer(
                    commands.handle,
                    buffer.handle,
                    t.pick(0, 32),
                    32,
                    0,
                )
            };
            world
                .trace(commands.barrier(), &buffer)
                .run()
                .result()
                .unwrap();
        })
        .named("filled"),
    ];
    for (subject, id) in [
        (Subject::Table, PAYLOAD),
        (Subject::Instances, OUT_OF_RANGE),
    ] {
        cases.push(on_lavapipe(subject, id));
        cases.extend(WAYS.iter().map(|&(name, way)| {
            let case = rule(id, move |t| {
                let world = &World::new(t);
                assert_eq!(
                    way(&Job {
                        world,
                        subject,
                        wrong: t.wrong
                    }),
                    SUCCESS
                );
                world.assert_nothing_skipped();
            });
            case.named(&format!("{subject:?} {name}")).both()
        }));
    }
    cases
}
