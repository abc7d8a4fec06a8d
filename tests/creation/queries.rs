//! Commands on a finished pipeline.

use crate::support::*;
use raylint_harness::flags::*;
use raylint_harness::*;
use vk::ShaderGroupShaderKHR as Shader;

#[derive(Clone, Copy, PartialEq)]
enum Command {
    Handles,
    ReplayHandles,
    StackSize,
    CompileDeferred,
}

/// The arguments of all four commands.
#[derive(Clone, Copy)]
struct Query {
    device: vk::Device,
    pipeline: vk::Pipeline,
    first: u32,
    count: u32,
    size: usize,
    data: *mut u8,
    shader: Shader,
}

impl Command {
    fn id(self, name: &str) -> String {
        let command = match self {
            Self::Handles => "vkGetRayTracingShaderGroupHandlesKHR",
            Self::ReplayHandles => "vkGetRayTracingCaptureReplayShaderGroupHandlesKHR",
            Self::StackSize => "vkGetRayTracingShaderGroupStackSizeKHR",
            Self::CompileDeferred => "vkCompileDeferredNV",
        };
        format!("{command}-{name}")
    }

    fn send(self, gpu: &Gpu, query: Query) {
        let Query {
            device,
            pipeline,
            first,
            count,
            size,
            data,
            shader,
        } = query;
        let (khr, nv) = (gpu.khr.fp(), gpu.nv.fp());
        let handles = match (self, gpu.dialect) {
            (Self::ReplayHandles, _) => khr.get_ray_tracing_capture_replay_shader_group_handles_khr,
            (_, Dialect::Khr) => khr.get_ray_tracing_shader_group_handles_khr,
            (_, Dialect::Nv) => nv.get_ray_tracing_shader_group_handles_nv,
        };
        // SAFETY: the test driver takes any arguments, and writes one byte at most.
        unsafe {
            match self {
                Self::StackSize => {
                    _ = (khr.get_ray_tracing_shader_group_stack_size_khr)(
                        device, pipeline, first, shader,
                    )
                }
                Self::CompileDeferred => _ = (nv.compile_deferred_nv)(device, pipeline, first),
                _ => _ = handles(device, pipeline, first, count, size, data.cast()),
            }
        }
    }

    /// The stock pipeline, with the flag that this command needs.
    fn subject(self, gpu: &Gpu) -> Pipeline {
        gpu.pipeline().bits(match self {
            Self::ReplayHandles => CAPTURE_REPLAY,
            Self::CompileDeferred => DEFER_COMPILE,
            _ => 0,
        })
    }

    /// Asks about group 0, with room for three handles.
    fn query(self, gpu: &Gpu, pipeline: &Pipeline) -> Query {
        let size = 3 * if self == Self::ReplayHandles { 64 } else { 32 };
        Query {
            device: gpu.handle(),
            pipeline: gpu.create(pipeline),
            first: 0,
            count: 1,
            size,
            data: keep(vec![0; size]).as_mut_ptr(),
            shader: Shader::GENERAL,
        }
    }

    /// Sends a valid query after `change` has had its way with it.
    fn case(
        self,
        name: &str,
        change: impl Fn(&Test, &Gpu, &mut Query) + Send + Sync + 'static,
    ) -> Case {
        let case = rule(&self.id(name), move |t| {
            let gpu = t.gpu_with(everything);
            let mut query = self.query(&gpu, &self.subject(&gpu));
            change(t, &gpu, &mut query);
            self.send(&gpu, query);
        });
        if self == Self::Handles {
            case.both()
        } else {
            case
        }
    }
}

fn pipelines(command: Command, other_kind: &str) -> Vec<Case> {
    vec![
        command.case(other_kind, |t, gpu, query| {
            query.pipeline = t.pick(gpu.compute_pipeline(Default::default()), query.pipeline);
        }),
        command.case("pipeline-parameter", |t, gpu, query| {
            _ = gpu.destroy(t.pick(query.pipeline, Default::default()))
        }),
        command.case("pipeline-parameter", |t, _, query| {
            query.pipeline = t.pick(Default::default(), query.pipeline)
        }),
        command.case("pipeline-parent", move |t, gpu, query| {
            let other = keep_one(gpu.instance.device(&everything(Setup::new(t.dialect))));
            query.pipeline = t.pick(other.create(&command.subject(other)), query.pipeline);
        }),
        command.case("device-parameter", |t, _, query| {
            query.device = t.pick(Default::default(), query.device)
        }),
    ]
}

fn ranges(command: Command, [first, sum, size, library]: [&str; 4]) -> Vec<Case> {
    vec![
        command
            .case(first, |t, _, query| query.first = t.pick(3, 2))
            .mentions(&["firstGroup", "3"]),
        command.case(first, |t, _, query| query.first = t.pick(u32::MAX, 2)),
        command.case(sum, |t, _, query| {
            (query.first, query.count) = (1, t.pick(3, 2))
        }),
        command
            .case(sum, |t, _, query| {
                (query.first, query.count) = (2, t.pick(u32::MAX, 0));
                query.size = t.pick(1 << 40, query.size);
            })
            .named("the sum does not wrap"),
        command.case(size, |t, _, query| {
            (query.count, query.size) = (3, query.size - t.pick(1, 0))
        }),
        command.case("dataSize-arraylength", |t, _, query| {
            (query.count, query.size) = (0, t.pick(0, 1))
        }),
        command.case("pData-parameter", |t, _, query| {
            query.data = t.pick(std::ptr::null_mut(), query.data)
        }),
        command
            .case(first, move |t, gpu, query| {
                if t.dialect == Dialect::Khr {
                    let inner = gpu.create(&command.subject(gpu).library());
                    let outer = gpu.create(&command.subject(gpu).library().link(&[inner]));
                    query.pipeline = gpu.create(&command.subject(gpu).link(&[inner, outer]));
                    gpu.destroy(inner);
                    gpu.destroy(outer);
                }
                query.first = if t.dialect == Dialect::Khr { 11 } else { 2 } + t.pick(1, 0);
            })
            .named("the groups of libraries count"),
        rule(&command.id(library), move |t| {
            let gpu =
                t.gpu_with(|s| everything(s).feature_if(!t.wrong, "pipelineLibraryGroupHandles"));
            command.send(&gpu, command.query(&gpu, &command.subject(&gpu).library()));
        }),
    ]
}

/// Groups 3 to 5 are in a library, and 6 and 7 in one inside that.
fn linked(gpu: &Gpu) -> vk::Pipeline {
    let inner = gpu.create(&gpu.library_of(&[Kind::Intersection, Kind::AnyHit]));
    let outer = gpu.create(
        &gpu.library_of(&[Kind::Callable, Kind::Miss, Kind::ClosestHit])
            .link(&[inner]),
    );
    gpu.create(&gpu.pipeline().link(&[outer]))
}

fn stack_sizes() -> Vec<Case> {
    let command = Command::StackSize;
    let mut cases = vec![
        command.case("group-03608", |t, _, query| query.first = t.pick(3, 1)),
        command.case("group-03608", |t, gpu, query| {
            (query.pipeline, query.first, query.shader) =
                (linked(gpu), t.pick(8, 7), Shader::ANY_HIT);
        }),
        command.case("groupShader-parameter", |t, _, query| {
            query.shader = Shader::from_raw(t.pick(4, 0))
        }),
    ];
    let groups = [
        (0, Shader::CLOSEST_HIT, Shader::GENERAL),
        (2, Shader::ANY_HIT, Shader::CLOSEST_HIT),
        (5, Shader::GENERAL, Shader::CLOSEST_HIT),
        (6, Shader::ANY_HIT, Shader::INTERSECTION),
        (7, Shader::INTERSECTION, Shader::ANY_HIT),
    ];
    cases.extend(groups.map(|(group, wrong, right)| {
        command.case("groupShader-03609", move |t, gpu, query| {
            (query.pipeline, query.first, query.shader) =
                (linked(gpu), group, t.pick(wrong, right));
        })
    }));
    cases
}

pub fn cases() -> Vec<Case> {
    use Command::*;
    let others = vec![
        ReplayHandles.case("pipeline-03607", |t, gpu, query| {
            query.pipeline = t.pick(
                gpu.create(&gpu.pipeline()),
                gpu.create(&gpu.pipeline().flag2(CAPTURE_REPLAY)),
            );
        }),
        rule(&ReplayHandles.id(&format!("{REPLAY}-03606")), |t| {
            let gpu = t.gpu_with(|s| s.feature_if(!t.wrong, REPLAY));
            let pipeline = gpu.pipeline().bits(t.pick(0, CAPTURE_REPLAY));
            ReplayHandles.send(&gpu, ReplayHandles.query(&gpu, &pipeline));
        }),
        CompileDeferred.case("pipeline-02237", |t, gpu, query| {
            query.pipeline = t.pick(gpu.create(&gpu.pipeline()), query.pipeline);
        }),
        CompileDeferred.case("shader-02238", |t, gpu, query| {
            CompileDeferred.send(gpu, *query);
            query.first = t.pick(0, 1);
        }),
    ];
    let all = [
        pipelines(Handles, "pipeline-04619"),
        pipelines(ReplayHandles, "pipeline-04620"),
        pipelines(CompileDeferred, "pipeline-04621"),
        pipelines(StackSize, "pipeline-04622"),
        ranges(
            Handles,
            [
                "firstGroup-04050",
                "firstGroup-02419",
                "dataSize-02420",
                "pipeline-07828",
            ],
        ),
        ranges(
            ReplayHandles,
            [
                "firstGroup-04051",
                "firstGroup-03483",
                "dataSize-03484",
                "pipeline-07829",
            ],
        ),
        stack_sizes(),
        others,
    ];
    all.into_iter().flatten().collect()
}
