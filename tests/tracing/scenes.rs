//! The hit records that instances and geometries make reachable.

use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

/// Hit record 0 is a triangle group, and 1 a procedural one.
fn mixed<'a>(gpu: &'a Gpu, ray: Ray, geometries: &[Geometry]) -> Rig<'a> {
    let pipeline = add_procedural(gpu, simple(gpu, ray.generation(gpu)));
    Rig::new(gpu, &pipeline, [&[0], &[1], &[2, 3], &[]]).showing(geometries)
}

fn geometry_type(t: &Test, command: TraceCommand, geometry: Geometry, right: u32) {
    let gpu = open(t);
    let mut rig = mixed(&gpu, RAY, &[geometry]);
    rig.instances[0].offset = t.pick(1 - right, right);
    rig.run_by(command);
}

/// A second instance lies past the hit region, unless the near miss hides it.
fn hidden(label: &str, hide: fn(&Gpu, &mut Ray, &mut SceneInstance)) -> Case {
    rule(OUT_OF_RANGE, move |t| {
        let gpu = t.gpu_with(|s| s.tracing().feature("rayTraversalPrimitiveCulling"));
        let (mut ray, mut stray) = (RAY, gpu.bottom(&[Geometry::TRIANGLE]).instance(5));
        if !t.wrong {
            hide(&gpu, &mut ray, &mut stray);
        }
        let mut rig = Rig::simple(&gpu, ray);
        rig.instances.push(stray);
        rig.run();
    })
    .named(label)
    .mentions(&["record 5", "of instance 1, whose record offset is 5"])
}

fn not_constant(operand: &'static str) -> Case {
    rule(OUT_OF_RANGE, move |t| {
        let gpu = open(t);
        let statements = format!("uint {operand} = pixels[0]; TRACE");
        let ray = Ray { offset: 1, ..RAY };
        let stage = ray.generation_with(&gpu, t.pick("TRACE", &statements));
        let rig = Rig::new(&gpu, &simple(&gpu, stage), [&[0], &[1], &[2, 2], &[]]);
        let mut rig = rig.showing(&[Geometry::TRIANGLE; 2]);
        rig.instances[0].mask = 1;
        rig.run();
    })
    .named(&format!("{operand} is known only at run time"))
}

fn reach() -> Vec<Case> {
    vec![
        hidden("an instance with no mask", |_, _, stray| stray.mask = 0),
        hidden("a mask that the ray lacks", |_, ray, stray| {
            (ray.mask, stray.mask) = (1, 2)
        }),
        hidden("an inactive instance", |_, _, stray| stray.reference = 0),
        hidden("a ray that needs no hit shader", |_, ray, _| {
            ray.flags = SKIP_CLOSEST_HIT
        }),
        hidden("a ray that culls what is opaque", |_, ray, _| {
            ray.flags = CULL_OPAQUE
        }),
        hidden("a ray that skips boxes", |gpu, ray, stray| {
            (ray.flags, *stray) = (SKIP_BOXES, gpu.bottom(&[Geometry::BOX]).instance(5))
        }),
        hidden("a geometry without primitives", |gpu, _, stray| {
            let empty = Geometry {
                primitives: 0,
                ..Geometry::TRIANGLE
            };
            *stray = gpu.bottom(&[empty]).instance(5);
        }),
        not_constant("OFFSET"),
        not_constant("STRIDE"),
        not_constant("MASK"),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let rig = Rig::simple(
                &gpu,
                Ray {
                    stride: t.pick(2, 0),
                    ..RAY
                },
            );
            rig.showing(&[Geometry::TRIANGLE; 3]).run();
        })
        .named("each geometry is a stride further on")
        .mentions(&["record 2", "geometry 1 (triangles)", "likewise  record 4"]),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let stage = RAY.generation_with(&gpu, "uint FLAGS = pixels[0]; TRACE");
            let mut rig = Rig::new(&gpu, &simple(&gpu, stage), SIMPLE);
            rig.instances[0].offset = t.pick(1, 0);
            rig.run();
        })
        .named("flags that are known only at run time")
        .warning(),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let always = t.pick(OPAQUE, SKIP_CLOSEST_HIT);
            let statements = format!("uint FLAGS = pixels[0] | {always}u; TRACE");
            let stage = Ray { offset: 1, ..RAY }.generation_with(&gpu, &statements);
            let rig = Rig::new(&gpu, &simple(&gpu, stage), SIMPLE);
            rig.run();
        })
        .named("such flags may still be sure to skip the closest hit")
        .warning(),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let mut rig = Rig::simple(&gpu, RAY);
            let fine = rig.instances[0];
            rig.instances[0].offset = 3;
            gpu.top(&[SceneInstance {
                offset: t.pick(4, 0),
                ..fine
            }]);
            rig.run();
        })
        .named("a fault has to hold in every live scene"),
        rule(OUT_OF_RANGE, |t| {
            let gpu = open(t);
            let mut rig = Rig::simple(&gpu, RAY);
            rig.table.records[HIT] = vec![rig.handles[2].clone(); t.pick(1000, 3000)];
            let first = rig.instances[0];
            rig.instances = (0..3000)
                .map(|offset| SceneInstance { offset, ..first })
                .collect();
            rig.run();
        })
        .named("many records with one mistake are one finding")
        .mentions(&["record 1000", "and 1991 more"]),
    ]
}

fn micromap(t: &Test, command: TraceCommand) {
    let gpu = t.gpu_with(|s| {
        s.tracing()
            .feature("VkPhysicalDeviceOpacityMicromapFeaturesEXT::micromap")
    });
    let flag = vk::PipelineCreateFlags::RAY_TRACING_OPACITY_MICROMAP_EXT;
    let pipeline = simple(&gpu, RAY.generation(&gpu)).flag(t.pick(Default::default(), flag));
    let geometry = Geometry {
        has_micromap: true,
        ..Geometry::TRIANGLE
    };
    Rig::new(&gpu, &pipeline, SIMPLE)
        .showing(&[geometry])
        .run_by(command);
}

pub fn cases() -> Vec<Case> {
    let cases = [
        each_command("04735", |t, command| {
            geometry_type(t, command, Geometry::TRIANGLE, 0)
        }),
        each_command("04736", |t, command| {
            geometry_type(t, command, Geometry::BOX, 1)
        }),
        each_command("11640", micromap),
        reach(),
        vec![
            scenario(
                "NV reports a hit group of the wrong type as a wrong kind",
                |t| {
                    let setup = Setup::new(Dialect::Nv).tracing();
                    let gpu = Instance::new(&setup, t.findings.clone()).device(&setup);
                    mixed(&gpu, RAY, &[Geometry::BOX]).run();
                    t.findings.expect(&[KIND])[0]
                        .assert_mentions(&["hits boxes selects a triangle"]);
                },
            ),
            rule("vkCmdTraceRaysKHR-pHitShaderBindingTable-04736", |t| {
                let gpu = t.gpu_with(|s| s.tracing().feature("rayTraversalPrimitiveCulling"));
                let skip = vk::PipelineCreateFlags::RAY_TRACING_SKIP_AABBS_KHR;
                let pipeline =
                    simple(&gpu, RAY.generation(&gpu)).flag(t.pick(Default::default(), skip));
                Rig::new(&gpu, &pipeline, SIMPLE)
                    .showing(&[Geometry::BOX])
                    .run();
            })
            .named("a pipeline that skips boxes"),
        ],
    ];
    cases.into_iter().flatten().collect()
}
