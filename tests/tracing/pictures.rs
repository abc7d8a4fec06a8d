//! Valid traces stay silent, and make the right pixels on lavapipe.

use crate::arguments::with_dynamic_stack;
use crate::records::record_reader;
use crate::support::*;
use raylint_harness::tracing::sources::{LIT, SKY};
use raylint_harness::tracing::*;
use raylint_harness::*;

/// The top row of the picture is expected; the other shows the sky.
fn picture(name: &str, top: [u32; 4], draw: fn(&Gpu) -> Vec<u32>) -> Case {
    scenario(name, move |t| {
        let gpu = t.gpu_with(|s| s.tracing().on(Driver::Lavapipe));
        assert_eq!(draw(&gpu), [top, [SKY; 4]].concat());
    })
}

fn by(command: TraceCommand, gpu: &Gpu) -> Vec<u32> {
    Rig::stock(gpu).run_by(command)
}

pub fn cases() -> Vec<Case> {
    const ONE_LIT: [u32; 4] = [LIT, SKY, SKY, SKY];
    const ONE_HIT: [u32; 4] = [HIT_VALUE, SKY, SKY, SKY];
    vec![
        picture("a shadow ray that shares a record", ONE_LIT, |gpu| {
            by(TraceCommand::Direct, gpu)
        }),
        picture("an indirect trace", ONE_LIT, |gpu| {
            by(TraceCommand::Indirect, gpu)
        }),
        picture("a wholly indirect trace", ONE_LIT, |gpu| {
            by(TraceCommand::Indirect2, gpu)
        }),
        picture(
            "spare and skipped records full of garbage",
            ONE_LIT,
            |gpu| {
                let (mut rig, garbage) = (Rig::stock(gpu), vec![0xcd; 32]);
                rig.table.records[MISS].push(garbage.clone());
                rig.table.records[CALLABLE].push(garbage.clone());
                rig.table.records[HIT] = vec![garbage.clone(), rig.handles[3].clone(), garbage];
                rig.instances[0].offset = 1;
                rig.run()
            },
        ),
        picture("zero records", [100, 0, SKY, SKY], |gpu| {
            let mut rig = Rig::stock(gpu);
            rig.table.records[MISS][1].clear();
            rig.table.records[HIT].push(vec![]);
            rig.instances.push(SceneInstance {
                offset: 1,
                ..rig.instances[0]
            });
            rig.run()
        }),
        picture(
            "masked instances whose records do not exist",
            ONE_HIT,
            |gpu| {
                let mut rig = Rig::simple(gpu, Ray { mask: 1, ..RAY });
                let stray = SceneInstance {
                    offset: 90,
                    ..rig.instances[0]
                };
                rig.instances
                    .extend([0, 2].map(|mask| SceneInstance { mask, ..stray }));
                rig.run()
            },
        ),
        picture("indices that are known only at run time", ONE_HIT, |gpu| {
            let statements = "uint MISS = gl_LaunchSizeEXT.z, OFFSET = MISS; TRACE";
            let pipeline = simple(gpu, RAY.generation_with(gpu, statements));
            Rig::new(gpu, &pipeline, [&[0], &[2, 1], &[1, 2], &[]]).run()
        }),
        picture("record data", [21, 22, SKY, SKY], |gpu| {
            let mut pipeline = simple(gpu, RAY.generation(gpu));
            pipeline.stages[2] = record_reader(gpu);
            let mut rig = Rig::new(gpu, &pipeline, [&[0], &[1], &[2, 2], &[]]);
            rig.table.stride = 64;
            for (record, value) in rig.table.records[HIT].iter_mut().zip(21_u32..) {
                record.extend(value.to_ne_bytes());
            }
            rig.instances.push(SceneInstance {
                offset: 1,
                ..rig.instances[0]
            });
            rig.run()
        }),
        picture(
            "triangles beside boxes",
            [HIT_VALUE, HIT_VALUE, SKY, SKY],
            |gpu| {
                let pipeline = add_procedural(gpu, simple(gpu, RAY.generation(gpu)));
                let mut rig = Rig::new(gpu, &pipeline, [&[0], &[1], &[2, 3], &[]]);
                rig.instances.push(gpu.bottom(&[Geometry::BOX]).instance(1));
                rig.run()
            },
        ),
        picture(
            "a stack of the size that the driver names",
            ONE_HIT,
            |gpu| {
                use vk::ShaderGroupShaderKHR as Shader;
                let pipeline = with_dynamic_stack(simple(gpu, RAY.generation(gpu)));
                let mut rig = Rig::new(gpu, &pipeline, SIMPLE);
                // SAFETY: the pipeline has these groups and shaders.
                let size = |group, shader| unsafe {
                    (gpu.khr).get_ray_tracing_shader_group_stack_size(rig.pipeline, group, shader)
                };
                let inner = size(1, Shader::GENERAL).max(size(2, Shader::CLOSEST_HIT));
                rig.stack_size = Some((size(0, Shader::GENERAL) + inner) as u32);
                rig.run()
            },
        ),
        scenario("the handles of a library that is gone", |t| {
            let gpu = t.gpu_with(|s| {
                s.tracing()
                    .feature("pipelineLibraryGroupHandles")
                    .on(Driver::Lavapipe)
            });
            let stages = gpu.picture_pipeline().stages;
            let library = gpu.create(&gpu.picture_pipeline_of(stages[1..].to_vec()).library());
            let linked = gpu
                .picture_pipeline_of([stages[0].clone()])
                .link(&[library]);
            let mut rig = Rig::new(&gpu, &linked, [&[0], &[1, 2], &[3], &[]]);
            rig.table.records[MISS] = gpu.handles(library, 2);
            gpu.destroy(library);
            assert_eq!(rig.run()[..4], ONE_LIT);
        }),
        scenario("swapped miss records ruin the picture", |t| {
            let gpu = t.gpu_with(|s| s.tracing().on(Driver::Lavapipe));
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS].swap(0, 1);
            assert_ne!(rig.run()[1], SKY);
            t.findings.expect(&[PAYLOAD]);
        }),
    ]
}
