//! Work that waits for the host or another queue, and the host that waits for work.

use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

fn filled_after_the_submit(world: &World) {
    let (gpu, timeline) = (&world.gpu, world.timeline());
    let buffer = world.table_buffer(true, TABLE);
    let (commands, later) = (world.recording(&buffer), world.recording(&buffer));
    let (waits, handles) = ([timeline], [commands.handle]);
    let mut values = vk::TimelineSemaphoreSubmitInfo::default().wait_semaphore_values(&[1]);
    let info = vk::SubmitInfo::default()
        .wait_semaphores(&waits)
        .wait_dst_stage_mask(&[vk::PipelineStageFlags::ALL_COMMANDS])
        .command_buffers(&handles)
        .push_next(&mut values);
    // SAFETY: the info points at live data.
    unsafe { (gpu.device).queue_submit(gpu.queue(), &[info], vk::Fence::null()) }.unwrap();
    // It waits for nothing itself, but comes after one that does.
    assert_eq!(later.send(), SUCCESS);
    gpu.write(&buffer, 0, &world.table_bytes(false));
    world.signal(timeline, 1);
    gpu.wait_idle();
    world.expect_skipped(&["timeline value"]);
}

/// The host learns in this way that an upload is complete, and writes over it.
fn overwritten_after(name: &str, send_and_wait: fn(&World, &Commands)) -> Case {
    rule(PAYLOAD, move |t| {
        let world = World::new(t);
        let (buffer, upload) = (world.table_buffer(false, TABLE), world.gpu.commands());
        let mapped = world.gpu.map(&buffer);
        send_and_wait(
            &world,
            upload
                .update(&buffer, 0, &world.table_bytes(!t.wrong))
                .end(),
        );
        mapped.copy_from_slice(&world.table_bytes(t.wrong));
        assert_eq!(world.recording(&buffer).submit(), SUCCESS);
        world.assert_nothing_skipped();
    })
    .named(&format!("written by the host after {name}"))
}

fn send_with_fence(world: &World, commands: &Commands) -> vk::Fence {
    let (device, handles) = (&world.gpu.device, [commands.handle]);
    // SAFETY: the info points at live data, and the fence is new.
    unsafe {
        let fence = device.create_fence(&Default::default(), None).unwrap();
        let infos = [vk::SubmitInfo::default().command_buffers(&handles)];
        device
            .queue_submit(world.gpu.queue(), &infos, fence)
            .unwrap();
        fence
    }
}

fn wait_for(world: &World, (semaphore, value): Point) {
    let (semaphores, values) = ([semaphore], [value]);
    let info = vk::SemaphoreWaitInfo::default()
        .semaphores(&semaphores)
        .values(&values);
    // SAFETY: the info points at live data.
    unsafe { world.gpu.device.wait_semaphores(&info, u64::MAX) }.unwrap();
}

fn event(world: &World) -> vk::Event {
    // SAFETY: the info has no pointer.
    unsafe { world.gpu.device.create_event(&Default::default(), None) }.unwrap()
}

/// Submits a wait for the event and a trace with a wrong table, then mends it and sets the event.
fn wait_for_event(world: &World, event: vk::Event, synchronization2: bool) {
    let (device, buffer) = (&world.gpu.device, world.table_buffer(true, TABLE));
    let commands = world.gpu.commands();
    let barriers = [vk::MemoryBarrier2::default().src_stage_mask(vk::PipelineStageFlags2::HOST)];
    let dependencies = [vk::DependencyInfo::default().memory_barriers(&barriers)];
    let (from, to) = (
        vk::PipelineStageFlags::HOST,
        vk::PipelineStageFlags::ALL_COMMANDS,
    );
    // SAFETY: the infos point at live data.
    unsafe {
        match synchronization2 {
            true => device.cmd_wait_events2(commands.handle, &[event], &dependencies),
            false => device.cmd_wait_events(commands.handle, &[event], from, to, &[], &[], &[]),
        }
        assert_eq!(world.trace(&commands, &buffer).end().send(), SUCCESS);
        world.gpu.write(&buffer, 0, &world.table_bytes(false));
        device.set_event(event).unwrap();
    }
    world.gpu.wait_idle();
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "a table that is filled after a submit that waits on a timeline",
            |t| {
                let world = World::new(t);
                filled_after_the_submit(&world);
                assert_eq!(
                    world.recording(&world.table_buffer(true, TABLE)).submit(),
                    SUCCESS
                );
                t.findings.expect(&[PAYLOAD]);
            },
        )
        .both(),
        scenario(
            "a table that is filled after such a submit on lavapipe",
            |t| {
                let world = World::on_lavapipe(t);
                filled_after_the_submit(&world);
                world.assert_picture();
            },
        ),
        scenario(
            "a table that is filled after a submit that waits on a host event",
            |t| {
                let world = World::new(t);
                wait_for_event(&world, event(&world), false);
                wait_for_event(&world, event(&world), true);
                world.expect_skipped(&["host event"]);
                assert_eq!(
                    world.recording(&world.table_buffer(true, TABLE)).submit(),
                    SUCCESS
                );
                t.findings.expect(&[PAYLOAD]);
            },
        ),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (device, event) = (&world.gpu.device, event(&world));
            // SAFETY: nothing waits for the event yet.
            unsafe {
                device.set_event(event).unwrap();
                if !t.wrong {
                    device.reset_event(event).unwrap();
                }
            }
            wait_for_event(&world, event, false);
        })
        .named("after a wait for an event that the host has set"),
        scenario("a wait for an event that a command has reset", |t| {
            let world = World::new(t);
            let (device, event, commands) =
                (&world.gpu.device, event(&world), world.gpu.commands());
            // SAFETY: nothing waits for the event yet.
            unsafe {
                device.cmd_reset_event(
                    commands.handle,
                    event,
                    vk::PipelineStageFlags::ALL_COMMANDS,
                );
                device.set_event(event).unwrap();
            }
            assert_eq!(commands.run(), SUCCESS);
            wait_for_event(&world, event, true);
            world.expect_skipped(&["host event"]);
        }),
        scenario("a wait for work that waits for the host", |t| {
            let world = World::new(t);
            let (host, relay, idle) = (world.timeline(), world.timeline(), world.gpu.commands());
            assert_eq!(
                world.send2(1, &[(host, 1)], idle.end(), &[(relay, 1)]),
                SUCCESS
            );
            let commands = world.recording(&world.table_buffer(true, TABLE));
            assert_eq!(world.send2(0, &[(relay, 1)], &commands, &[]), SUCCESS);
            world.signal(host, 1);
            world.expect_skipped(&["timeline value"]);
        }),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (timeline, commands) = (
                world.timeline(),
                world.recording(&world.table_buffer(true, TABLE)),
            );
            world.signal(timeline, 5);
            assert_eq!(
                world.send2(0, &[(timeline, t.pick(5, 6))], &commands, &[]),
                SUCCESS
            );
            world.signal(timeline, 6);
        })
        .named("after a wait for a value that the host has signalled"),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (timeline, upload) = (world.timeline(), world.gpu.commands());
            let buffer = world.table_buffer(!t.wrong, TABLE);
            upload
                .copy(&world.staging(&world.table_bytes(t.wrong)), &buffer, 0)
                .end();
            assert_eq!(world.send2(1, &[], &upload, &[(timeline, 1)]), SUCCESS);
            assert_eq!(
                world.send2(0, &[(timeline, 1)], &world.recording(&buffer), &[]),
                SUCCESS
            );
            world.assert_nothing_skipped();
        })
        .named("uploaded on another queue"),
        scenario(
            "a trace that is submitted before the upload that it waits for",
            |t| {
                let world = World::new(t);
                let (timeline, upload) = (world.timeline(), world.gpu.commands());
                let buffer = world.table_buffer(true, TABLE);
                let commands = world.recording(&buffer);
                assert_eq!(world.send2(0, &[(timeline, 1)], &commands, &[]), SUCCESS);
                upload.update(&buffer, 0, &world.table_bytes(false)).end();
                assert_eq!(world.send2(1, &[], &upload, &[(timeline, 1)]), SUCCESS);
                world.expect_skipped(&["timeline value"]);
            },
        ),
        rule(PAYLOAD, |t| {
            let world = World::new(t);
            let (timeline, first, second) =
                (world.timeline(), world.gpu.commands(), world.gpu.commands());
            let (buffer, decoy) = (
                world.gpu.buffer(256, TABLE, Place::Device),
                world.table_bytes(!t.wrong),
            );
            let staging = world.staging(&decoy);
            assert_eq!(
                world.send2(
                    0,
                    &[(timeline, 1)],
                    first.copy(&staging, &buffer, 0).end(),
                    &[]
                ),
                SUCCESS
            );
            world.gpu.write(&staging, 0, &world.table_bytes(t.wrong));
            assert_eq!(
                world.send2(
                    1,
                    &[],
                    second.update(&buffer, 0, &decoy).end(),
                    &[(timeline, 1)]
                ),
                SUCCESS
            );
            assert_eq!(world.recording(&buffer).submit(), SUCCESS);
            world.assert_nothing_skipped();
        })
        .named("uploaded by the submit that runs last, from what the host wrote meanwhile"),
        // SAFETY: each wait is for work that was submitted.
        overwritten_after("vkDeviceWaitIdle", |world, upload| unsafe {
            assert_eq!(upload.send(), SUCCESS);
            world.gpu.device.device_wait_idle().unwrap();
        }),
        // SAFETY: as above.
        overwritten_after("vkWaitForFences", |world, upload| unsafe {
            let fences = [send_with_fence(world, upload)];
            world
                .gpu
                .device
                .wait_for_fences(&fences, false, u64::MAX)
                .unwrap();
        }),
        // SAFETY: as above.
        overwritten_after("vkGetFenceStatus", |world, upload| unsafe {
            let fence = send_with_fence(world, upload);
            while !world.gpu.device.get_fence_status(fence).unwrap() {}
        }),
        // SAFETY: as above.
        overwritten_after("vkGetSemaphoreCounterValue", |world, upload| unsafe {
            let timeline = world.timeline();
            assert_eq!(world.send2(0, &[], upload, &[(timeline, 3)]), SUCCESS);
            while world.gpu.device.get_semaphore_counter_value(timeline) != Ok(3) {}
        }),
        overwritten_after(
            "a wait for another queue that waited for it",
            |world, upload| {
                let (first, second, idle) =
                    (world.timeline(), world.timeline(), world.gpu.commands());
                assert_eq!(world.send2(1, &[], upload, &[(first, 1)]), SUCCESS);
                assert_eq!(
                    world.send2(0, &[(first, 1)], idle.end(), &[(second, 1)]),
                    SUCCESS
                );
                wait_for(world, (second, 1));
            },
        ),
        scenario(
            "the host may have overwritten an upload after waiting for any fence",
            |t| {
                let world = World::new(t);
                let (device, upload) = (&world.gpu.device, world.gpu.commands());
                let buffer = world.table_buffer(false, TABLE);
                let fence = send_with_fence(
                    &world,
                    upload.update(&buffer, 0, &world.table_bytes(true)).end(),
                );
                // SAFETY: one of the fences will be signalled.
                unsafe {
                    let fences = [
                        fence,
                        device.create_fence(&Default::default(), None).unwrap(),
                    ];
                    device.wait_for_fences(&fences, false, u64::MAX).unwrap();
                }
                world.gpu.write(&buffer, 0, &world.table_bytes(false));
                assert_eq!(world.recording(&buffer).submit(), SUCCESS);
                world.expect_skipped(&["both the host"]);
            },
        ),
    ]
}
