//! A case as data: a shader, the device that it runs on, and the one thing that differs.

use raylint_harness::*;
use raylint_report::Rule;
use vk::DescriptorType as Type;

use crate::assembly;

/// From binding 1 on. A layout has those that its shader names.
const BINDINGS: [Type; 5] = [
    Type::STORAGE_BUFFER,
    Type::UNIFORM_BUFFER,
    Type::STORAGE_IMAGE,
    Type::COMBINED_IMAGE_SAMPLER,
    Type::from_raw(1_000_460_000),
];

/// For the types that the assembly declares by itself.
const ALWAYS: [&str; 5] = [
    "shaderInt8",
    "shaderInt16",
    "shaderInt64",
    "shaderFloat16",
    "shaderFloat64",
];

type Change<T> = Box<dyn Fn(&Test, T) -> T + Send + Sync>;

pub struct Row {
    number: u32,
    label: String,
    code: String,
    /// Of SPIR-V, in the mistake and in the near miss.
    minors: (u32, u32),
    setup: Vec<Change<Setup>>,
    pipeline: Vec<Change<Pipeline>>,
    mentions: Vec<String>,
    not_stacked: Option<&'static str>,
    system: Option<System>,
}

/// The code is GLSL if it has a `main`, else [`assembly`]. In it, `[[a/b]]` is `a` in the mistake
/// and `b` in the near miss.
pub fn row(number: u32, code: impl Into<String>) -> Row {
    Row {
        number,
        label: String::new(),
        code: code.into(),
        minors: (5, 5),
        setup: Vec::new(),
        pipeline: Vec::new(),
        mentions: Vec::new(),
        not_stacked: None,
        system: None,
    }
}

/// The rule of `RuntimeSpirv` with these five digits.
pub fn id(number: u32) -> &'static str {
    let mut ids = Rule::all().iter().map(|rule| rule.id);
    let ending = format!("-{number:05}");
    ids.find(|id| id.ends_with(&ending) && id.contains("RuntimeSpirv"))
        .expect("a rule of that number")
}

impl Row {
    pub fn named(self, label: &str) -> Self {
        let label = label.into();
        Self { label, ..self }
    }

    pub fn spirv(self, minor: u32) -> Self {
        self.spirv_of(minor, minor)
    }

    pub fn spirv_of(self, mistake: u32, near_miss: u32) -> Self {
        let minors = (mistake, near_miss);
        Self { minors, ..self }
    }

    pub fn setup(mut self, change: impl Fn(&Test, Setup) -> Setup + Send + Sync + 'static) -> Self {
        self.setup.push(Box::new(change));
        self
    }

    /// Both runs enable these features, given with spaces between.
    pub fn with(self, features: &str) -> Self {
        let features: &str = features.to_owned().leak();
        self.setup(move |_, setup| features.split(' ').fold(setup, Setup::feature))
    }

    /// Only the near miss enables this feature, and the finding names it.
    pub fn needs(self, feature: &str) -> Self {
        let feature: &str = feature.to_owned().leak();
        self.setup(move |t, setup| setup.feature_if(!t.wrong, feature))
            .mentions(&format!("the feature {feature}\n"))
    }

    /// Only the mistake has these limits.
    pub fn lowered(self, change: impl Fn(&mut Limits) + Send + Sync + 'static) -> Self {
        self.setup(move |t, setup| match t.wrong {
            true => setup.limits(&change),
            false => setup,
        })
    }

    /// For what SPIRV-Tools refuses too, and then reports alone.
    pub fn unvalidated(self) -> Self {
        self.setup(|_, setup| setup.setting("spirv_val", "false"))
    }

    pub fn pipeline(
        mut self,
        change: impl Fn(&Test, Pipeline) -> Pipeline + Send + Sync + 'static,
    ) -> Self {
        self.pipeline.push(Box::new(change));
        self
    }

    pub fn on_heap(self) -> Self {
        self.with("descriptorHeap")
            .pipeline(|_, pipeline| pipeline.on_heap())
    }

    pub fn mentions(mut self, part: &str) -> Self {
        self.mentions.push(part.into());
        self
    }

    pub fn not_stacked(self, reason: &'static str) -> Self {
        let not_stacked = Some(reason);
        Self {
            not_stacked,
            ..self
        }
    }

    pub fn only_on(self, system: System) -> Self {
        let system = Some(system);
        Self { system, ..self }
    }

    pub fn case(self) -> Case {
        let (not_stacked, system) = (self.not_stacked, self.system);
        let (label, mentions) = (self.label.clone(), self.mentions.clone());
        let mentions: Vec<_> = mentions.iter().map(String::as_str).collect();
        let case = rule(id(self.number), move |t| self.run(t))
            .named(&label)
            .mentions(&mentions);
        let case = system.into_iter().fold(case, Case::only_on);
        not_stacked.into_iter().fold(case, Case::not_stacked)
    }

    fn run(&self, t: &Test) {
        let gpu = t.gpu_with(|setup| {
            let setup = ALWAYS.into_iter().fold(setup, Setup::feature);
            self.setup
                .iter()
                .fold(setup, |setup, change| change(t, setup))
        });
        let text = picked(t, &self.code);
        let code = match text.contains("void main") {
            true => glsl(Kind::RayGen, &text),
            false => assembly::assemble(t.pick(self.minors.0, self.minors.1), &text),
        };
        let info = vk::ShaderModuleCreateInfo::default().code(&code);
        // SAFETY: the info points at its code.
        let Ok(module) = (unsafe { gpu.device.create_shader_module(&info, None) }) else {
            // The Khronos layer has had its say already.
            return assert!(!t.findings.all().is_empty());
        };
        let stage = Stage::new(Kind::RayGen.stage(), module);
        let pipeline = gpu.pipeline_of([stage]).layout(layout(&gpu, &text));
        gpu.create(
            &self
                .pipeline
                .iter()
                .fold(pipeline, |pipeline, change| change(t, pipeline)),
        );
    }
}

fn picked(t: &Test, code: &str) -> String {
    let mut parts = code.split("[[");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| {
        let (choice, rest) = part.split_once("]]").unwrap();
        let (wrong, right) = choice.split_once('/').unwrap();
        all + t.pick(wrong, right) + rest
    })
}

/// With line information. The first line of `body` is line 1 of `case.glsl`.
pub fn glsl(kind: Kind, body: &str) -> Vec<u32> {
    const EXTENSIONS: &str = "EXT_ray_tracing EXT_ray_query EXT_shader_explicit_arithmetic_types \
        EXT_shader_atomic_int64 EXT_shader_realtime_clock ARB_shader_clock EXT_buffer_reference \
        KHR_shader_subgroup_arithmetic KHR_shader_subgroup_quad \
        EXT_shader_subgroup_extended_types_int64";
    let header = EXTENSIONS
        .split(' ')
        .map(|name| format!("#extension GL_{name} : enable\n"));
    let source = format!(
        "#version 460\n{}#line 1\n{body}\n",
        header.collect::<String>()
    );
    let stage = if kind == Kind::RayGen {
        "rgen"
    } else {
        "rchit"
    };
    shaders::glslang(
        "case.glsl",
        &source,
        &["-g", "-S", stage, "--target-env", "vulkan1.2"],
    )
}

pub fn layout(gpu: &Gpu, code: &str) -> vk::PipelineLayout {
    let is_named = |number| {
        [format!("Binding {number}"), format!("binding = {number}")]
            .iter()
            .any(|text| code.contains(text))
    };
    let named = (1..).zip(BINDINGS).filter(|(number, _)| is_named(*number));
    let mut bindings: Vec<_> = named.map(|(number, of)| binding(number, of)).collect();
    bindings.push(gpu.scene_binding());
    let range = vk::PushConstantRange::default()
        .stage_flags(RAY_STAGES)
        .size(128);
    gpu.layout(&[gpu.set_layout(&bindings)], &[range])
}
