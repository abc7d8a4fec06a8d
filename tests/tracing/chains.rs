//! The recursion depth and the stack along the chains that a table makes.

use crate::arguments::with_dynamic_stack;
use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

const DEPTH: &str = "vkCmdTraceRaysKHR-maxPipelineRayRecursionDepth-03679";
const STACK: &str = "vkCmdSetRayTracingPipelineStackSizeKHR-pipelineStackSize-03610";

/// Hit record 0 traces into record 1, whose statements may trace into record `then`; 2 is a leaf.
fn ladder<'a>(gpu: &'a Gpu, depth: u32, statements: &str, then: u32) -> Rig<'a> {
    let mut pipeline = simple(gpu, RAY.generation(gpu)).depth(depth);
    for (offset, statements) in [(1, "TRACE"), (then, statements)] {
        let stage = Ray { offset, ..RAY }.sent_by(gpu, Kind::ClosestHit, statements);
        pipeline = add(pipeline, stage, |index| Group::triangles(index, UNUSED));
    }
    Rig::new(gpu, &pipeline, [&[0], &[1], &[3, 4, 2], &[]])
}

fn depths() -> Vec<Case> {
    const MAYBE: &str = "if (result.x < 2) TRACE";
    let too_deep =
        |t: &Test, command| _ = ladder(&open(t), t.pick(2, 3), "TRACE", 2).run_by(command);
    let mut cases = each_command("03679", too_deep);
    cases.extend(each_command("03625", too_deep));
    cases = mentioning(cases, &["at least 3", "depth 2  closest hit shader"]);
    cases.extend([
        rule(DEPTH, |t| {
            _ = ladder(&open(t), t.pick(2, 3), MAYBE, 2).run()
        })
        .named("a shader that may trace, and runs only at the greatest depth")
        .warning(),
        rule(DEPTH, |t| {
            _ = ladder(&open(t), 8, t.pick("TRACE", MAYBE), 1).run()
        })
        .named("recursion that no test ends")
        .warning()
        .mentions(&["can run it again"]),
        rule(DEPTH, |t| {
            let ended = "uint MASK = result.x < 2 ? 0xff : 0; TRACE";
            ladder(&open(t), 8, t.pick("TRACE", ended), 1).run();
        })
        .named("recursion that the cull mask ends")
        .warning(),
        rule(DEPTH, |t| {
            let gpu = open(t);
            let pipeline = gpu.picture_pipeline().depth(1);
            let leaf = receiver(&gpu, Kind::ClosestHit, "uvec2", 0);
            let pipeline = add(pipeline, leaf, |index| Group::triangles(index, UNUSED));
            let rig = Rig::new(&gpu, &pipeline, [&[0], &[1, 2], &[t.pick(3, 4)], &[]]);
            t.findings.expect(&["RAYLINT-recursion-depth"]);
            rig.run();
        })
        .named("a shader that traces counts only if a ray runs it"),
    ]);
    cases
}

/// The test driver's shaders need 64 bytes each.
fn stacks() -> Vec<Case> {
    vec![
        rule(STACK, |t| {
            let gpu = open(t);
            let pipeline = with_dynamic_stack(gpu.picture_pipeline());
            let mut rig = Rig::new(&gpu, &pipeline, [&[0], &[1, 2], &[3], &[]]);
            rig.stack_size = Some(t.pick(127, 128));
            rig.run();
        })
        .mentions(&["at least 128", "64 bytes for ray generation shader"]),
        rule(STACK, |t| {
            let gpu = open(t);
            let stage = RAY.generation_with(&gpu, t.pick("TRACE", "if (pixels[0] == 9) TRACE"));
            let mut rig = Rig::new(&gpu, &with_dynamic_stack(simple(&gpu, stage)), SIMPLE);
            rig.stack_size = Some(64);
            rig.run();
        })
        .named("a ray that may not be sent needs nothing"),
        rule(STACK, |t| {
            let gpu = open(t);
            let pipeline = with_dynamic_stack(simple(&gpu, RAY.generation(&gpu)));
            let mut rig = Rig::new(&gpu, &pipeline, SIMPLE);
            rig.table.records[HIT][0].truncate(t.pick(32, 0));
            rig.stack_size = Some(64);
            rig.run();
        })
        .named("a ray that may run no shader needs nothing"),
        rule(STACK, |t| {
            let gpu = open(t);
            let (data, call) = (
                "layout(location = 0) callableDataEXT uint data;",
                "executeCallableEXT",
            );
            let pipeline = gpu.picture_pipeline_of([
                gpu.glsl(
                    Kind::RayGen,
                    &format!("{data} void main() {{ {call}(0, 0); }}"),
                ),
                gpu.glsl(
                    Kind::Callable,
                    &format!("{data} void main() {{ {call}(1, 0); }}"),
                ),
                gpu.stock(Kind::Callable),
            ]);
            let mut rig = Rig::new(
                &gpu,
                &with_dynamic_stack(pipeline),
                [&[0], &[], &[], &[1, 2]],
            );
            rig.stack_size = Some(t.pick(191, 192));
            rig.run();
        })
        .named("calls add up"),
    ]
}

pub fn cases() -> Vec<Case> {
    depths().into_iter().chain(stacks()).collect()
}
