//! How a scene comes about, and which scene a trace is held against.

use crate::world::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use vk::{CopyAccelerationStructureModeKHR as Mode, Handle};

fn top_of(world: &World, wrong: bool) -> Structure {
    let input = (world.gpu).buffer_of(&world.instance_bytes(wrong), world.gpu.build_input());
    world.gpu.unbuilt_top(&input, 2)
}

/// Builds the world's own top-level structure anew.
fn rebuild(world: &World, commands: &Commands, wrong: bool) {
    world
        .gpu
        .write(&world.top.input, 0, &world.instance_bytes(wrong));
    commands.build(&world.top);
}

fn copied_top(world: &World, wrong: bool, mode: Mode) -> vk::Result {
    let (gpu, original) = (&world.gpu, top_of(world, wrong));
    let commands = gpu.commands();
    commands
        .build(&original)
        .copy_structure(&original, &world.top, mode)
        .run()
        .result()
        .unwrap();
    gpu.destroy_structure(&original);
    world.trace_scene(&gpu.commands())
}

/// Only the first geometry has a hit record.
fn copied_bottom(world: &World, wrong: bool, mode: Mode) -> vk::Result {
    let gpu = &world.gpu;
    let original = gpu.bottom(&[Geometry::TRIANGLE; 3][..if wrong { 3 } else { 1 }]);
    let copy = gpu.structure(original.level, &original.geometries, &original.input);
    gpu.commands()
        .copy_structure(&original, &copy, mode)
        .run()
        .result()
        .unwrap();
    gpu.destroy_structure(&original);
    gpu.write(&world.top.input, 0, &instance_bytes(&[copy.instance(0); 2]));
    world.trace_scene(gpu.commands().build(&world.top))
}

type Way = fn(&World, bool) -> vk::Result;

const WAYS: [(&str, Way); 5] = [
    ("a cloned top level", |world, wrong| {
        copied_top(world, wrong, Mode::CLONE)
    }),
    ("a compacted top level", |world, wrong| {
        copied_top(world, wrong, Mode::COMPACT)
    }),
    ("a cloned bottom level", |world, wrong| {
        copied_bottom(world, wrong, Mode::CLONE)
    }),
    ("a compacted bottom level", |world, wrong| {
        copied_bottom(world, wrong, Mode::COMPACT)
    }),
    ("updated structures", |world, wrong| {
        let commands = world.gpu.commands();
        rebuild(world, &commands, !wrong);
        commands.run().result().unwrap();
        world
            .gpu
            .write(&world.top.input, 0, &world.instance_bytes(wrong));
        commands.begin().refit(&world.bottom, &world.bottom);
        world.trace_scene(commands.refit(&world.top, &world.top))
    }),
];

/// Records a build of the world's top level, for the test driver, which needs no scratch memory.
fn build_raw(
    world: &World,
    commands: &Commands,
    address: u64,
    are_pointers: bool,
    is_indirect: bool,
) {
    let instances = vk::AccelerationStructureGeometryInstancesDataKHR::default()
        .array_of_pointers(are_pointers)
        .data(vk::DeviceOrHostAddressConstKHR {
            device_address: address - 16,
        });
    let geometry = vk::AccelerationStructureGeometryKHR::default()
        .geometry_type(vk::GeometryTypeKHR::INSTANCES)
        .geometry(vk::AccelerationStructureGeometryDataKHR { instances });
    let geometries = [&geometry];
    let infos = [vk::AccelerationStructureBuildGeometryInfoKHR::default()
        .dst_acceleration_structure(Handle::from_raw(world.top.handle))
        .geometries_ptrs(&geometries)];
    let range = vk::AccelerationStructureBuildRangeInfoKHR::default();
    let (ranges, structures) = (
        [range.primitive_count(2).primitive_offset(16)],
        world.gpu.structures(),
    );
    // SAFETY: the infos point at live data.
    unsafe {
        match is_indirect {
            true => structures.cmd_build_acceleration_structures_indirect(
                commands.handle,
                &infos,
                &[address],
                &[16],
                &[&[2]],
            ),
            false => {
                structures.cmd_build_acceleration_structures(commands.handle, &infos, &[&ranges])
            }
        }
    }
}

fn large_scene(world: &World, last_offset: u32) -> Vec<u8> {
    let mut instances = vec![world.bottom.instance(0); 100_000];
    instances[99_999].offset = last_offset;
    instance_bytes(&instances)
}

pub fn cases() -> Vec<Case> {
    let ways = WAYS.map(|(name, way)| {
        rule(OUT_OF_RANGE, move |t| {
            let world = World::new(t);
            assert_eq!(way(&world, t.wrong), SUCCESS);
            world.assert_nothing_skipped();
        })
        .named(name)
        .both()
    });
    let others = [
        scenario("copied and updated structures on lavapipe", |t| {
            let world = World::on_lavapipe(t);
            for (name, way) in WAYS {
                assert_eq!(
                    [true, false].map(|wrong| way(&world, wrong)),
                    [REFUSED, SUCCESS],
                    "{name}"
                );
                world.assert_picture();
            }
            // One for the instance's offset, and one for the further geometries.
            t.findings.expect(&[OUT_OF_RANGE; 2]);
        }),
        rule(OUT_OF_RANGE, |t| {
            let (world, mut pointers) = (World::new(t), vec![0; 16]);
            let gpu = &world.gpu;
            for bytes in world.instance_bytes(t.wrong).chunks(64) {
                pointers.extend(
                    gpu.buffer_of(bytes, gpu.build_input())
                        .address
                        .to_ne_bytes(),
                );
            }
            let (pointers, commands) =
                (gpu.buffer_of(&pointers, gpu.build_input()), gpu.commands());
            build_raw(&world, &commands, pointers.address + 16, true, false);
            assert_eq!(world.trace_scene(&commands), SUCCESS);
            world.assert_nothing_skipped();
        })
        .named("an array of pointers"),
        rule(OUT_OF_RANGE, |t| {
            let world = World::new(t);
            let (other, commands) = (top_of(&world, false), world.gpu.commands());
            rebuild(&world, commands.build(&other), true);
            commands.run().result().unwrap();
            if t.wrong {
                world.gpu.destroy_structure(&other);
            }
            assert_eq!(world.trace_scene(&world.gpu.commands()), SUCCESS);
        })
        .named("once a scene that would fit is destroyed")
        .both(),
        rule(OUT_OF_RANGE, |t| {
            let world = World::new(t);
            let (_unbuilt, commands) = (top_of(&world, false), world.gpu.commands());
            rebuild(&world, &commands, t.wrong);
            assert_eq!(world.trace_scene(&commands), SUCCESS);
        })
        .named("beside a structure that was never built"),
        rule(OUT_OF_RANGE, |t| {
            let world = World::new(t);
            let mut past_the_records = world.bottom.instance(7);
            past_the_records.mask = t.pick(1, 0);
            let inactive = SceneInstance {
                reference: 0,
                ..world.bottom.instance(9)
            };
            (world.gpu).write(
                &world.top.input,
                0,
                &instance_bytes(&[inactive, past_the_records]),
            );
            assert_eq!(
                world.trace_scene(world.gpu.commands().build(&world.top)),
                SUCCESS
            );
            world.assert_nothing_skipped();
        })
        .named("unless the instance is masked or inactive"),
        rule(OUT_OF_RANGE, |t| {
            let world = World::new(t);
            let (gpu, bytes) = (&world.gpu, large_scene(&world, t.wrong.into()));
            let usage = gpu.build_input() | Usage::TRANSFER_DST;
            let input = gpu.buffer(bytes.len() as u64, usage, Place::Device);
            gpu.commands()
                .copy(&world.staging(&bytes), &input, 0)
                .run()
                .result()
                .unwrap();
            gpu.destroy_structure(&world.top);
            assert_eq!(
                world.trace_scene(gpu.commands().build(&gpu.unbuilt_top(&input, 100_000))),
                SUCCESS
            );
            world.assert_nothing_skipped();
        })
        .named("the last of 100,000 instances that were uploaded earlier"),
        scenario(
            "a large scene that goes wrong later is caught when its turn comes",
            |t| {
                let world = World::new(t);
                let (gpu, bytes) = (&world.gpu, large_scene(&world, 0));
                let input = gpu.buffer(bytes.len() as u64, gpu.build_input(), Place::Host);
                let (mapped, commands) = (gpu.map(&input), gpu.commands());
                mapped.copy_from_slice(&bytes);
                gpu.destroy_structure(&world.top);
                assert_eq!(
                    world.trace_scene(commands.build(&gpu.unbuilt_top(&input, 100_000))),
                    SUCCESS
                );
                (0..10).for_each(|_| assert_eq!(commands.submit(), SUCCESS));
                t.findings.expect(&[]);
                mapped.copy_from_slice(&large_scene(&world, 1));
                // The runner ends a case that hangs.
                while t.findings.all().iter().all(|it| it.id != OUT_OF_RANGE) {
                    std::thread::sleep(std::time::Duration::from_millis(16));
                    assert_eq!(commands.submit(), SUCCESS);
                }
                t.findings.expect(&[OUT_OF_RANGE]);
            },
        ),
        scenario("an indirect build is unknown", |t| {
            let world = World::new(t);
            let commands = world.gpu.commands();
            rebuild(&world, &commands, true);
            build_raw(&world, &commands, world.top.input.address, false, true);
            assert_eq!(world.trace_scene(&commands), SUCCESS);
            world.expect_skipped(&["scene", "built indirectly"]);
        }),
        scenario("a deserialized structure silences the others", |t| {
            let world = World::new(t);
            let (other, commands) = (top_of(&world, false), world.gpu.commands());
            rebuild(&world, &commands, true);
            let info = vk::CopyMemoryToAccelerationStructureInfoKHR::default()
                .src(vk::DeviceOrHostAddressConstKHR {
                    device_address: other.input.address,
                })
                .dst(Handle::from_raw(other.handle))
                .mode(Mode::DESERIALIZE);
            // SAFETY: the test driver reads nothing.
            unsafe {
                (world.gpu.structures())
                    .cmd_copy_memory_to_acceleration_structure(commands.handle, &info)
            };
            assert_eq!(world.trace_scene(&commands), SUCCESS);
            world.expect_skipped(&["deserialized"]);
        }),
    ];
    ways.into_iter().chain(others).collect()
}
