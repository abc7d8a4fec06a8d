//! The records that a ray selects: their handles, their kinds, their places and their data.

use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use vk::PipelineCreateFlags as Flag;

const GARBAGE: [u8; 32] = [0xcd; 32];

fn handles() -> Vec<Case> {
    let mut cases = each_command("03429", |t, command| {
        let gpu = open(t);
        let (old, mut rig) = (Rig::stock(&gpu), Rig::stock(&gpu));
        gpu.destroy(old.pipeline);
        rig.table = t.pick(old.table, rig.table);
        rig.run_by(command);
    });
    cases = mentioning(cases, &["has been destroyed", "group 0 of the former"]);
    cases.extend([
        rule(STRANGER, |t| {
            let gpu = open(t);
            let (other, mut rig) = (Rig::stock(&gpu), Rig::stock(&gpu));
            gpu.name(other.pipeline, "reflections");
            rig.table.records[MISS][1] = t.pick(&other, &rig).handles[2].clone();
            rig.run();
        })
        .named("another pipeline's handle is an error for any ray")
        .mentions(&["record 1", "another pipeline", "\"reflections\""]),
        rule(STRANGER, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS].push(vec![]);
            rig.table.records[MISS][t.pick(0, 2)] = GARBAGE.into();
            rig.run();
        })
        .named("garbage for a ray that is always sent")
        .mentions(&["starts with cd cd"]),
        rule(STRANGER, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS].push(vec![]);
            rig.table.records[MISS][t.pick(1, 2)] = GARBAGE.into();
            rig.run();
        })
        .named("garbage for a ray that may be switched off")
        .warning(),
        rule("vkCmdTraceRaysKHR-None-03429", |t| {
            let gpu = open(t);
            let mut rig = Rig::simple(&gpu, RAY);
            rig.table.stride = 64;
            rig.table.records[MISS][0].splice(0..0, vec![7; t.pick(16, 0)]);
            rig.run();
        })
        .named("data before the handle")
        .mentions(&["a handle lies 16 bytes further on"]),
        rule("vkCmdTraceRaysKHR-None-03429", |t| {
            let gpu = t.gpu_with(|s| {
                s.tracing()
                    .limits(|it| it.ray_tracing.shader_group_handle_alignment = 16)
            });
            let pipeline = simple(&gpu, Ray { miss: 1, ..RAY }.generation(&gpu));
            let mut rig = Rig::new(&gpu, &pipeline, [&[0], &[1, 1], &[2], &[]]);
            rig.table.stride = 48;
            let mut trace = rig.trace();
            trace.regions[MISS].stride = t.pick(32, 48);
            rig.run_with(&trace);
        })
        .named("a stride that is too short")
        .mentions(&["48 bytes apart, and the stride is 32"]),
        scenario(
            "equal groups may share a handle, within a pipeline and across them",
            |t| {
                let gpu = t.gpu_with(|s| s.tracing().config(|it| it.shares_group_handles = true));
                let pipeline = gpu.picture_pipeline().group(Group::general(1));
                let groups: [&[usize]; 4] = [&[0], &[4, 2], &[3], &[]];
                let (old, mut rig) = (
                    Rig::new(&gpu, &pipeline, groups),
                    Rig::new(&gpu, &pipeline, groups),
                );
                assert_eq!(old.handles[4], rig.handles[1]);
                gpu.destroy(old.pipeline);
                rig.table = old.table;
                rig.run();
            },
        ),
    ]);
    cases
}

fn kinds() -> Vec<Case> {
    vec![
        rule(KIND, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS][1] = rig.handles[t.pick(3, 2)].clone();
            rig.run();
        })
        .both()
        .mentions(&[
            "miss region holds a triangle hit group",
            "pGroups[3], closest hit shader",
        ]),
        rule(KIND, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            if t.wrong {
                rig.table.records.swap(MISS, HIT);
            }
            rig.run();
        })
        .named("swapped regions are one finding")
        .both()
        .mentions(&["the miss and hit regions are swapped"]),
        rule(KIND, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[RAY_GENERATION][0] = rig.handles[t.pick(1, 0)].clone();
            rig.run();
        })
        .named("a miss group in place of ray generation"),
        rule(KIND, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[t.pick(RAY_GENERATION, MISS)][0].clear();
            rig.run();
        })
        .named("a ray generation record of zeros")
        .mentions(&["is zero"]),
        rule(KIND, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[RAY_GENERATION][0].clear();
            let mut trace = rig.trace();
            trace.extent[0] = t.pick(1, 0);
            rig.run_with(&trace);
        })
        .named("an empty launch reads nothing"),
    ]
}

fn miss_past_end(statements: &'static str) -> Case {
    rule(OUT_OF_RANGE, move |t| {
        let gpu = open(t);
        let ray = Ray {
            miss: t.pick(1, 0),
            ..RAY
        };
        let mut rig = Rig::new(
            &gpu,
            &simple(&gpu, ray.generation_with(&gpu, statements)),
            SIMPLE,
        );
        rig.table.records[MISS] = vec![rig.handles[1].clone()];
        rig.run();
    })
}

fn ranges() -> Vec<Case> {
    vec![
        miss_past_end("TRACE").mentions(&["missIndex 1", "1 record", "pass missIndex 0"]),
        miss_past_end("if (gl_LaunchIDEXT.x > 1) result.y = 1; TRACE").named("after a branch"),
        miss_past_end("if (pixels[0] == 9) TRACE")
            .named("within a branch")
            .warning(),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let rig = Rig::simple(&gpu, RAY);
            let mut trace = rig.trace();
            trace.regions[MISS].size = t.pick(1, 32);
            rig.run_with(&trace);
        })
        .named("a count in place of a size")
        .mentions(&["smaller than a handle"]),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let mut rig = Rig::simple(&gpu, RAY);
            rig.table.records[MISS] = t.pick(vec![], vec![vec![]]);
            rig.run();
        })
        .named("no miss region")
        .both()
        .mentions(&["that region is empty"]),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let rig = Rig::stock(&gpu);
            let mut trace = rig.trace();
            trace.regions[MISS].stride = t.pick(64, 32);
            rig.run_with(&trace);
        })
        .named("a stride that is too long")
        .warning()
        .mentions(&["32 bytes apart, and the stride is 64"]),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let rig = Rig::simple(&gpu, Ray { miss: 7, ..RAY });
            let mut trace = rig.trace();
            trace.regions[MISS].stride = t.pick(32, 0);
            rig.run_with(&trace);
        })
        .named("a stride of 0 serves every index"),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let (miss, offset) = (t.pick(0x8000, 0x1_0000), 0x10);
            Rig::simple(
                &gpu,
                Ray {
                    miss,
                    offset,
                    ..RAY
                },
            )
            .run();
        })
        .named("only the low bits of an operand count"),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let rig = Rig::simple(
                &gpu,
                Ray {
                    miss: t.pick(9, 0),
                    ..RAY
                },
            );
            let mut trace = rig.trace().by(TraceCommand::Indirect2);
            trace.regions[MISS].size = 4096;
            rig.run_with(&trace);
        })
        .named("an indirect region ends with its buffer"),
    ]
}

fn zero(ending: &str, flag: Flag, region: usize, geometry: Geometry) -> Vec<Case> {
    each_command(ending, move |t, command| {
        let gpu = open(t);
        let mut pipeline = add_procedural(&gpu, simple(&gpu, RAY.generation(&gpu)));
        pipeline = pipeline.stage(receiver(&gpu, Kind::AnyHit, "uvec2", 0));
        pipeline.groups[2..]
            .iter_mut()
            .for_each(|group| group.any_hit = 4);
        let pipeline = pipeline.flag(t.pick(flag, Flag::empty()));
        let mut rig = Rig::new(&gpu, &pipeline, SIMPLE).showing(&[geometry]);
        rig.table.records[region][0].clear();
        rig.run_by(command);
    })
}

fn zeros() -> Vec<Case> {
    let (triangle, any_hit) = (
        Geometry::TRIANGLE,
        Flag::RAY_TRACING_NO_NULL_ANY_HIT_SHADERS_KHR,
    );
    let cases = [
        zero(
            "03511",
            Flag::RAY_TRACING_NO_NULL_MISS_SHADERS_KHR,
            MISS,
            triangle,
        ),
        zero("03512", any_hit, HIT, triangle.not_opaque()),
        zero(
            "03513",
            Flag::RAY_TRACING_NO_NULL_CLOSEST_HIT_SHADERS_KHR,
            HIT,
            triangle,
        ),
        zero(
            "03514",
            Flag::RAY_TRACING_NO_NULL_INTERSECTION_SHADERS_KHR,
            HIT,
            Geometry::BOX,
        ),
        vec![scenario(
            "opaque geometry needs no any-hit shader from a zero record",
            move |t| {
                let gpu = open(t);
                let mut pipeline = simple(&gpu, RAY.generation(&gpu)).flag(any_hit);
                pipeline.groups[2].any_hit = 3;
                let pipeline = pipeline.stage(receiver(&gpu, Kind::AnyHit, "uvec2", 0));
                let mut rig = Rig::new(&gpu, &pipeline, SIMPLE);
                rig.table.records[HIT][0].clear();
                rig.run();
            },
        )],
    ];
    cases.into_iter().flatten().collect()
}

/// A closest hit shader that reads 16 bytes of its record, and declares 80.
pub fn record_reader(gpu: &Gpu) -> Stage {
    let body = "layout(location = 0) rayPayloadInEXT uvec2 result;
        layout(shaderRecordEXT) buffer Material { uvec4 colour; mat4 unused; };
        void main() { result.x = colour.x; }";
    gpu.glsl(Kind::ClosestHit, body)
}

fn reading(gpu: &Gpu, ray: Ray, stride: usize) -> Rig<'_> {
    let mut pipeline = simple(gpu, ray.generation(gpu));
    pipeline.stages[2] = record_reader(gpu);
    let mut rig = Rig::new(gpu, &pipeline, [&[0], &[1], &[2, 2], &[]]);
    rig.table.stride = stride;
    rig
}

fn data() -> Vec<Case> {
    const SIZE: &str = "RAYLINT-record-data-size";
    vec![
        rule(SIZE, |t| _ = reading(&open(t), RAY, t.pick(32, 64)).run())
            .both()
            .mentions(&["reads 16 bytes after the handle; the stride of 32 leaves 0"]),
        rule(SIZE, |t| {
            let gpu = open(t);
            let rig = reading(&gpu, Ray { offset: 1, ..RAY }, 64);
            let mut trace = rig.trace();
            trace.regions[HIT].size = 64 + 32 + t.pick(15, 16);
            rig.run_with(&trace);
        })
        .named("the last record")
        .mentions(&["the end of the region leaves 15"]),
        rule(SIZE, |t| {
            let flags = t.pick(0, SKIP_CLOSEST_HIT);
            reading(&open(t), Ray { flags, ..RAY }, 32).run();
        })
        .named("a shader that is skipped reads nothing"),
        rule(SIZE, |t| {
            let gpu = open(t);
            let body = "layout(binding = 1) buffer Picture { uint pixels[]; };
                layout(shaderRecordEXT) buffer View { uint seed; };
                void main() { pixels[0] = seed; }";
            let pipeline = gpu.picture_pipeline_of([gpu.glsl(Kind::RayGen, body)]);
            let mut rig = Rig::new(&gpu, &pipeline, [&[0], &[], &[], &[]]);
            rig.table.stride = t.pick(32, 36);
            rig.run();
        })
        .named("ray generation"),
    ]
}

pub fn cases() -> Vec<Case> {
    let cases = [handles(), kinds(), ranges(), zeros(), data()];
    cases.into_iter().flatten().collect()
}
