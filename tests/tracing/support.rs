//! A valid pipeline, table and scene, in which a case changes one thing.

use raylint_harness::tracing::*;
use raylint_harness::*;
use raylint_report::Rule;

pub const PAYLOAD: &str = "RuntimeSpirv-OpTraceRayKHR-11855";
pub const KIND: &str = "RAYLINT-record-kind";
pub const OUT_OF_RANGE: &str = "RAYLINT-record-out-of-range";
pub const STRANGER: &str = "vkCmdTraceRays*-None-03429";

/// Ray flags.
pub const OPAQUE: u32 = 1;
pub const NO_OPAQUE: u32 = 2;
pub const SKIP_CLOSEST_HIT: u32 = 8;
pub const CULL_OPAQUE: u32 = 0x40;
pub const SKIP_BOXES: u32 = 0x200;

/// A case for each command's id that ends like this.
pub fn each_command(
    ending: &str,
    body: impl Fn(&Test, TraceCommand) + Clone + Send + Sync + 'static,
) -> Vec<Case> {
    let ids = Rule::all()
        .iter()
        .filter(|it| it.subject.starts_with("trace"));
    let ids = ids.map(|it| it.id).filter(|id| id.ends_with(ending));
    let case = |id: &str| {
        let (page, body) = (id.split('-').nth(1).unwrap(), body.clone());
        let command = match page {
            _ if page.ends_with("NV") => TraceCommand::Nv,
            _ if page.ends_with("2KHR") => TraceCommand::Indirect2,
            _ if page.contains("Indirect") => TraceCommand::Indirect,
            _ => TraceCommand::Direct,
        };
        rule(id, move |t| body(t, command))
    };
    let cases: Vec<_> = ids.map(case).collect();
    assert!(!cases.is_empty(), "no id ends in {ending}");
    cases
}

pub fn mentioning(cases: Vec<Case>, parts: &[&str]) -> Vec<Case> {
    cases.into_iter().map(|case| case.mentions(parts)).collect()
}

pub fn open(t: &Test) -> Gpu {
    t.gpu_with(Setup::tracing)
}

/// The operands of a ray.
#[derive(Clone, Copy)]
pub struct Ray {
    pub flags: u32,
    pub mask: u32,
    pub offset: u32,
    pub stride: u32,
    pub miss: u32,
}

pub const RAY: Ray = Ray {
    flags: 0,
    mask: 0xff,
    offset: 0,
    stride: 1,
    miss: 0,
};

const OPERANDS: &str = "
    layout(constant_id = 0) const uint FLAGS = 0;
    layout(constant_id = 1) const uint MASK = 0xff;
    layout(constant_id = 2) const uint OFFSET = 0;
    layout(constant_id = 3) const uint STRIDE = 1;
    layout(constant_id = 4) const uint MISS = 0;";

const TRACE: &str = "traceRayEXT(scene, FLAGS, MASK, OFFSET, STRIDE, MISS, vec3(gl_LaunchIDEXT.xy, 0), 0.0, vec3(0, 0, 1), 9.0, 0);";

impl Ray {
    /// Ray generation as in [`sources`], which always sends this ray.
    pub fn generation(self, gpu: &Gpu) -> Stage {
        self.generation_with(gpu, "TRACE")
    }

    /// The same with these statements, in which `TRACE` stands for the trace.
    pub fn generation_with(self, gpu: &Gpu, statements: &str) -> Stage {
        let is_trace = |line: &str| line.contains("traceRayEXT");
        let lines = (sources::RAY_GENERATION.lines())
            .map(|line| if is_trace(line) { statements } else { line });
        self.stage(gpu, Kind::RayGen, &lines.collect::<Vec<_>>().join("\n"))
    }

    /// A shader that takes a `uvec2`, and may send another with these statements.
    pub fn sent_by(self, gpu: &Gpu, kind: Kind, statements: &str) -> Stage {
        let body = format!(
            "layout(binding = 0) uniform accelerationStructureEXT scene;
             layout(location = 1) rayPayloadInEXT uvec2 result;
             layout(location = 0) rayPayloadEXT uvec2 inner;
             void main() {{ inner = result + 1; {statements} result = inner; }}"
        );
        self.stage(gpu, kind, &body)
    }

    fn stage(self, gpu: &Gpu, kind: Kind, body: &str) -> Stage {
        let stage = gpu.glsl(kind, &format!("{OPERANDS}{}", body.replace("TRACE", TRACE)));
        let values = [self.flags, self.mask, self.offset, self.stride, self.miss];
        (0..).zip(values).fold(stage, |stage, (id, value)| {
            stage.constant(id, value.to_ne_bytes())
        })
    }
}

/// A shader that writes this value to a payload of this type.
pub fn receiver(gpu: &Gpu, kind: Kind, of: &str, value: u32) -> Stage {
    let body = format!(
        "layout(location = 0) rayPayloadInEXT {of} result; void main() {{ result = {of}({value}); }}"
    );
    gpu.glsl(kind, &body)
}

pub const HIT_VALUE: u32 = 50;

/// Groups 0 to 2 are this ray generation shader, the sky and a hit that gives [`HIT_VALUE`].
pub fn simple(gpu: &Gpu, generation: Stage) -> Pipeline {
    gpu.picture_pipeline_of([
        generation,
        gpu.glsl(Kind::Miss, sources::SKY_MISS),
        receiver(gpu, Kind::ClosestHit, "uvec2", HIT_VALUE),
    ])
}

/// The table of [`simple`].
pub const SIMPLE: [&[usize]; 4] = [&[0], &[1], &[2], &[]];

/// Adds a stage, and a group that the closure makes of its index.
pub fn add(pipeline: Pipeline, stage: Stage, group: impl FnOnce(u32) -> Group) -> Pipeline {
    let index = pipeline.stages.len() as u32;
    pipeline.stage(stage).group(group(index))
}

/// Adds a procedural group with the closest hit shader of [`simple`].
pub fn add_procedural(gpu: &Gpu, pipeline: Pipeline) -> Pipeline {
    add(pipeline, gpu.stock(Kind::Intersection), |index| {
        Group::procedural(index, 2, UNUSED)
    })
}

pub struct Rig<'a> {
    pub gpu: &'a Gpu,
    pub pipeline: vk::Pipeline,
    pub handles: Vec<Vec<u8>>,
    pub table: Table,
    /// By default, one triangle at record offset 0.
    pub instances: Vec<SceneInstance>,
    pub stack_size: Option<u32>,
}

impl<'a> Rig<'a> {
    /// The groups of each region's records.
    pub fn new(gpu: &'a Gpu, pipeline: &Pipeline, groups: [&[usize]; 4]) -> Self {
        let named = groups.concat().into_iter().max().unwrap() + 1;
        let count = named.max(pipeline.groups.len());
        let pipeline = gpu.create(pipeline);
        let handles = gpu.handles(pipeline, count as u32);
        Self {
            gpu,
            pipeline,
            table: Table::new(&handles, groups),
            handles,
            instances: vec![gpu.bottom(&[Geometry::TRIANGLE]).instance(0)],
            stack_size: None,
        }
    }

    /// With the shaders of [`sources`].
    pub fn stock(gpu: &'a Gpu) -> Self {
        Self::new(gpu, &gpu.picture_pipeline(), [&[0], &[1, 2], &[3], &[]])
    }

    pub fn simple(gpu: &'a Gpu, ray: Ray) -> Self {
        Self::new(gpu, &simple(gpu, ray.generation(gpu)), SIMPLE)
    }

    /// One instance of these geometries.
    pub fn showing(mut self, geometries: &[Geometry]) -> Self {
        self.instances = vec![self.gpu.bottom(geometries).instance(0)];
        self
    }

    pub fn trace(&self) -> Trace {
        self.gpu.trace_of(&self.table)
    }

    /// Builds the scene, traces, and returns the pixels.
    pub fn run_with(&self, trace: &Trace) -> Vec<u32> {
        let canvas = self.gpu.canvas(&self.gpu.top(&self.instances));
        let commands = self.gpu.commands();
        commands.bind(self.pipeline, &canvas);
        if let Some(size) = self.stack_size {
            commands.stack_size(size);
        }
        assert_eq!(commands.trace(trace).run(), vk::Result::SUCCESS);
        self.gpu.pixels(&canvas)
    }

    pub fn run_by(&self, command: TraceCommand) -> Vec<u32> {
        self.run_with(&self.trace().by(command))
    }

    pub fn run(&self) -> Vec<u32> {
        self.run_with(&self.trace())
    }
}
