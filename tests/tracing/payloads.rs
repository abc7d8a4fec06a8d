//! What a ray or a call sends against what the shader in its record takes.

use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

/// Ray generation with a `uvec2` ray, and then one of this type that differs in these operands.
fn two_rays(gpu: &Gpu, of: &str, flags: u32) -> Stage {
    let body = format!(
        "layout(binding = 0) uniform accelerationStructureEXT scene;
         layout(location = 0) rayPayloadEXT uvec2 result;
         layout(location = 1) rayPayloadEXT {of} other;
         void main() {{
             traceRayEXT(scene, 0, 0xff, 0, 2, 0, vec3(0), 0.0, vec3(0, 0, 1), 9.0, 0);
             traceRayEXT(scene, {flags}, 0xff, 1, 2, 1, vec3(0), 0.0, vec3(0, 0, 1), 9.0, 1);
         }}"
    );
    gpu.glsl(Kind::RayGen, &body)
}

/// Groups 1 and 2 are the first ray's miss and hit group, 3 and 4 the second's.
fn two_types(gpu: &Gpu, of: &str, flags: u32) -> Pipeline {
    let pipeline = simple(gpu, two_rays(gpu, of, flags));
    let pipeline = add(pipeline, receiver(gpu, Kind::Miss, of, 0), Group::general);
    let closest = receiver(gpu, Kind::ClosestHit, of, 0);
    add(pipeline, closest, |index| Group::triangles(index, UNUSED))
}

fn any_hit(label: &str, change: fn(&Test, &mut Ray, &mut Geometry, &mut u32)) -> Case {
    rule(PAYLOAD, move |t| {
        let gpu = open(t);
        let (mut ray, mut geometry, mut instance_flags) = (RAY, Geometry::TRIANGLE, 0);
        change(t, &mut ray, &mut geometry, &mut instance_flags);
        // Ray generation 0 makes the any-hit shader's payload one that the pipeline sends.
        let mut pipeline =
            two_types(&gpu, "float", 0).stage(receiver(&gpu, Kind::AnyHit, "float", 0));
        pipeline.groups[2].any_hit = 5;
        let pipeline = add(pipeline, ray.generation(&gpu), Group::general);
        let mut rig = Rig::new(&gpu, &pipeline, [&[5], &[1], &[2], &[]]).showing(&[geometry]);
        gpu.findings().take();
        rig.instances[0].flags = vk::GeometryInstanceFlagsKHR::from_raw(instance_flags);
        rig.run();
    })
    .named(label)
    .mentions(&["runs an any-hit shader"])
}

const FORCE_OPAQUE: u32 = vk::GeometryInstanceFlagsKHR::FORCE_OPAQUE.as_raw();
const FORCE_NO_OPAQUE: u32 = vk::GeometryInstanceFlagsKHR::FORCE_NO_OPAQUE.as_raw();

fn any_hits() -> Vec<Case> {
    vec![
        any_hit(
            "any-hit runs for geometry that is not opaque",
            |t, _, geometry, _| *geometry = t.pick(geometry.not_opaque(), *geometry),
        ),
        any_hit(
            "an instance can make its geometry opaque",
            |t, _, geometry, flags| {
                (*geometry, *flags) = (geometry.not_opaque(), t.pick(0, FORCE_OPAQUE))
            },
        ),
        any_hit(
            "an opaque ray overrides the instance",
            |t, ray, _, flags| (ray.flags, *flags) = (t.pick(0, OPAQUE), FORCE_NO_OPAQUE),
        ),
        any_hit(
            "a ray that is not opaque overrides the instance",
            |t, ray, _, flags| (ray.flags, *flags) = (t.pick(NO_OPAQUE, 0), FORCE_OPAQUE),
        ),
    ]
}

/// Groups 1 and 2 take the data of calls 0 and 1.
fn calling<'a>(gpu: &'a Gpu, second_index: &str, callables: &[usize]) -> Rig<'a> {
    let caller = format!(
        "layout(location = 0) callableDataEXT vec3 colour;
         layout(location = 1) callableDataEXT uint count;
         void main() {{ executeCallableEXT(0, 0); executeCallableEXT({second_index}, 1); }}"
    );
    let callable = |of: &str| {
        let body = format!(
            "layout(location = 0) callableDataInEXT {of} data; void main() {{ data += 1; }}"
        );
        gpu.glsl(Kind::Callable, &body)
    };
    let stages = [
        gpu.glsl(Kind::RayGen, &caller),
        callable("vec3"),
        callable("uint"),
    ];
    Rig::new(
        gpu,
        &gpu.picture_pipeline_of(stages),
        [&[0], &[], &[], callables],
    )
}

fn calls() -> Vec<Case> {
    const DATA: &str = "RAYLINT-callable-data-mismatch";
    vec![
        rule(DATA, |t| {
            _ = calling(&open(t), "1", t.pick(&[2, 1], &[1, 2])).run()
        })
        .both()
        .mentions(&[
            "This call runs a callable shader that takes other data",
            "call index 1",
        ]),
        rule(DATA, |t| {
            _ = calling(&open(t), t.pick("1", "gl_LaunchIDEXT.x"), &[1, 1, 2]).run()
        })
        .named("an index that is known only at run time is not judged"),
        rule(OUT_OF_RANGE, |t| {
            _ = calling(&open(t), "1", t.pick(&[1], &[1, 2])).run()
        })
        .named("a call"),
        rule(KIND, |t| {
            _ = calling(&open(t), "1", t.pick(&[1, 0], &[1, 2])).run()
        })
        .named("a call"),
    ]
}

fn libraries(t: &Test, has_library_handles: bool) {
    let gpu = t.gpu_with(|s| {
        (s.tracing()
            .feature_if(has_library_handles, "pipelineLibraryGroupHandles"))
        .config(|it| it.shares_group_handles = has_library_handles)
    });
    let whole = gpu.picture_pipeline();
    let part = |stages: &[usize]| {
        let stages = stages.iter().map(|&index| whole.stages[index].clone());
        gpu.picture_pipeline_of(stages).layout(whole.layout)
    };
    let inner = gpu.create(&part(&[2, 3]).library());
    let outer = gpu.create(&part(&[1]).link(&[inner]).library());
    let mut rig = Rig::new(&gpu, &part(&[0]).link(&[outer]), [&[0], &[1, 2], &[3], &[]]);
    if has_library_handles {
        rig.table.records[MISS] = gpu.handles(outer, 2);
    }
    gpu.destroy(inner);
    gpu.destroy(outer);
    whole
        .stages
        .iter()
        .for_each(|stage| _ = gpu.destroy(stage.module));
    rig.table.records[MISS].swap(0, t.pick(1, 0));
    rig.run();
}

pub fn cases() -> Vec<Case> {
    let cases = vec![
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS].swap(0, t.pick(1, 0));
            rig.run();
        })
        .named("swapped miss records are one finding")
        .both()
        .mentions(&[
            "This ray runs a miss shader that takes another payload.",
            "sends uvec2 result",
            "pGroups[2], miss shader \"main\", takes float lit",
            "pGroups[1] would fit",
            "missIndex 1, from closest hit shader",
            "Swap miss records 0 and 1, or pass missIndex 1.",
        ]),
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let mut rig = Rig::stock(&gpu);
            rig.table.records[MISS][1] = rig.handles[t.pick(1, 2)].clone();
            rig.run();
        })
        .named("a ray from a closest hit shader")
        .mentions(&[
            "pMissShaderBindingTable record 1",
            "from closest hit shader",
        ]),
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let hits: &[_] = t.pick(&[4, 2], &[2, 4]);
            Rig::new(
                &gpu,
                &two_types(&gpu, "float", 0),
                [&[0], &[1, 3], hits, &[]],
            )
            .run();
        })
        .named("hit groups in the wrong order")
        .both()
        .mentions(&["of instance 0", "Swap hit records 0 and 1"]),
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let pipeline = two_types(&gpu, "float", t.pick(0, SKIP_CLOSEST_HIT));
            let rig = Rig::new(&gpu, &pipeline, [&[0], &[1, 3], &[2, 2], &[]]);
            gpu.findings().take();
            rig.run();
        })
        .named("a ray may share a record whose shader it skips"),
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let misses: &[_] = t.pick(&[1, 1], &[1, 3]);
            Rig::new(
                &gpu,
                &two_types(&gpu, "uvec4", 0),
                [&[0], misses, &[2, 4], &[]],
            )
            .run();
        })
        .named("a shorter prefix")
        .warning()
        .mentions(&["only the start"]),
        rule(PAYLOAD, |t| {
            let gpu = open(t);
            let misses: &[_] = t.pick(&[3, 1], &[1, 3]);
            Rig::new(
                &gpu,
                &two_types(&gpu, "uint", 0),
                [&[0], misses, &[2, 4], &[]],
            )
            .run();
        })
        .named("swapped records of which one is a prefix are an error"),
        rule(PAYLOAD, |t| libraries(t, false))
            .named("through nested libraries that are gone")
            .mentions(&["group 2 (from a library)"]),
        rule(PAYLOAD, |t| libraries(t, true)).named("with the handles of a library"),
    ];
    cases.into_iter().chain(any_hits()).chain(calls()).collect()
}
