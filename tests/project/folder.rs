//! A project on disk, and the command run in it.

use std::ops::Deref;
use std::process::Command;

use raylint_harness::{Ran, Sandbox, shaders};
use serde_json::Value;

use crate::sources::{Source, closest_hit, miss, ray_gen};

pub const RAYLINT: &str = env!("CARGO_BIN_EXE_raylint");
pub const MISMATCH: &str = "VUID-RuntimeSpirv-OpTraceRayKHR-11855";
pub const TRIANGLE: &str = "RAYLINT-triangle-attribute";

pub const PATH: &str = "vec3 colour; float t;";
/// [`PATH`] with a member added.
pub const LONGER_PATH: &str = "vec3 colour; float t; uint id;";

pub const TWO_PIPELINES: &str = r#"version = 1

[[pipeline]]
name = "reflections"
shaders = ["build/reflect/*.spv", "build/common/sky.rmiss.spv"]

[[pipeline]]
name = "camera"
shaders = ["build/camera", "build/common/sky.rmiss.spv"]
"#;

pub struct Folder(Sandbox);

impl Deref for Folder {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl Folder {
    pub fn with(files: &[(&str, Source)]) -> Self {
        let folder = Self(Sandbox::new());
        for (name, source) in files {
            folder.add(name, source);
        }
        folder
    }

    /// Valid, and described by [`TWO_PIPELINES`].
    pub fn of_two() -> Self {
        let folder = Self::with(&[
            ("build/reflect/reflect.rgen.spv", ray_gen(PATH)),
            (
                "build/reflect/wall.rchit.spv",
                closest_hit(PATH).attribute("vec2"),
            ),
            (
                "build/camera/camera.rgen.spv",
                ray_gen(PATH).then("int other = 1;"),
            ),
            ("build/common/sky.rmiss.spv", miss(PATH)),
        ]);
        folder.write("raylint.toml", TWO_PIPELINES);
        folder
    }

    pub fn add(&self, name: &str, source: &Source) {
        self.write(name, shaders::bytes(&source.code()));
    }

    /// Adds lines to the pipeline `reflections`, from line 5 on.
    pub fn describe(&self, lines: &str) {
        let name = "name = \"reflections\"\n";
        self.write(
            "raylint.toml",
            TWO_PIPELINES.replace(name, &format!("{name}{lines}\n")),
        );
    }

    /// There is no driver to be found.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.0.command(RAYLINT, arguments);
        command.env("VK_DRIVER_FILES", "none");
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(&arguments.split_whitespace().collect::<Vec<_>>()))
    }

    /// The errors and warnings of `raylint check ARGUMENTS`, as its report has them.
    pub fn findings(&self, arguments: &str) -> Vec<Value> {
        let ran = self.run(&format!("check {arguments} --report -"));
        assert!(ran.status < 2, "{ran}");
        let all = ran
            .stdout
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap());
        all.filter(|finding| finding["severity"] != "info")
            .collect()
    }

    /// Each as the id and the file's name.
    pub fn faults(&self, arguments: &str) -> Vec<String> {
        let fault = |finding: &Value| {
            let file = finding["path"].as_str().unwrap().rsplit(['/', '\\']).next();
            format!("{} {}", finding["id"].as_str().unwrap(), file.unwrap())
        };
        self.findings(arguments).iter().map(fault).collect()
    }
}

/// A module with a ray generation and a miss shader for each of two payloads, `camera` and
/// `cameraMiss` for a `vec3`, and `shadow` and `shadowMiss` for a `uint`.
pub fn library() -> Vec<u8> {
    let (mut heads, mut globals, mut bodies) = (String::new(), String::new(), String::new());
    for (name, of) in [("camera", "vec3"), ("shadow", "uint")] {
        heads += &format!(
            "OpEntryPoint RayGenerationKHR %{name} \"{name}\" %scene %{name}_out
             OpEntryPoint MissKHR %{name}Miss \"{name}Miss\" %{name}_in\n"
        );
        globals += &format!(
            "%{name}_to = OpTypePointer RayPayloadKHR %{of}
             %{name}_out = OpVariable %{name}_to RayPayloadKHR
             %{name}_from = OpTypePointer IncomingRayPayloadKHR %{of}
             %{name}_in = OpVariable %{name}_from IncomingRayPayloadKHR
             %{name}_nothing = OpConstantNull %{of}\n"
        );
        bodies += &format!(
            "%{name} = OpFunction %void None %function
             %{name}_start = OpLabel
             %{name}_scene = OpLoad %structure %scene
             OpTraceRayKHR %{name}_scene %zero %mask %zero %zero %zero %ray %one %ray %one %{name}_out
             OpReturn
             OpFunctionEnd
             %{name}Miss = OpFunction %void None %function
             %{name}Miss_start = OpLabel
             OpStore %{name}_in %{name}_nothing
             OpReturn
             OpFunctionEnd\n"
        );
    }
    shaders::bytes(&shaders::assemble(&format!(
        "OpCapability RayTracingKHR
         OpExtension \"SPV_KHR_ray_tracing\"
         OpMemoryModel Logical GLSL450
         {heads}
         OpDecorate %scene DescriptorSet 0
         OpDecorate %scene Binding 0
         %void = OpTypeVoid
         %function = OpTypeFunction %void
         %uint = OpTypeInt 32 0
         %float = OpTypeFloat 32
         %vec3 = OpTypeVector %float 3
         %zero = OpConstant %uint 0
         %mask = OpConstant %uint 255
         %one = OpConstant %float 1
         %ray = OpConstantComposite %vec3 %one %one %one
         %structure = OpTypeAccelerationStructureKHR
         %to_structure = OpTypePointer UniformConstant %structure
         %scene = OpVariable %to_structure UniformConstant
         {globals}{bodies}"
    )))
}
