//! Shaders that differ only in what they take and send.

use raylint_harness::*;

pub const PAYLOAD: &str = "RuntimeSpirv-OpTraceRayKHR-11855";
pub const ATTRIBUTE: &str = "VkRayTracingPipelineCreateInfoKHR-pStages-03426";
pub const CALLABLE: &str = "RAYLINT-callable-data-mismatch";
pub const LINKING: &str = "VkRayTracingPipelineCreateInfo*-pStages-03426";
pub const LINKING_NV: &str = "VkRayTracingPipelineCreateInfoNV-pStages-03426";

/// A shader under construction. A type is a GLSL type, or the members of a structure, which may
/// follow its name and a colon.
#[derive(Clone)]
pub struct Source {
    pub kind: Kind,
    globals: String,
    body: String,
    variables: usize,
}

pub fn shader(kind: Kind) -> Source {
    Source {
        kind,
        globals: String::new(),
        body: String::new(),
        variables: 0,
    }
}

pub fn ray_gen(sent: &str) -> Source {
    shader(Kind::RayGen).traces(sent)
}

pub fn miss(received: &str) -> Source {
    shader(Kind::Miss).receives(received)
}

pub fn closest_hit(received: &str) -> Source {
    shader(Kind::ClosestHit).receives(received)
}

impl Source {
    /// Declares a variable, and gives its location and its type's name.
    fn variable(&mut self, qualifier: &str, of: &str) -> (usize, String) {
        let (location, mut name) = (self.variables * 100, of.to_owned());
        self.variables += 1;
        if of.contains(';') {
            let (given, members) = of.split_once(": ").unwrap_or(("", of));
            name = match given {
                "" => format!("Data{location}"),
                _ => given.into(),
            };
            if !self.globals.contains(&format!("struct {name} ")) {
                self.globals += &format!("struct {name} {{ {members} }}; ");
            }
        }
        if qualifier != "hitAttribute" {
            self.globals += &format!("layout(location = {location}) ");
        }
        self.globals += &format!("{qualifier}EXT {name} v{location};\n");
        (location, name)
    }

    pub fn declares(mut self, qualifier: &str, of: &str) -> Self {
        self.variable(qualifier, of);
        self
    }

    pub fn reads(mut self, qualifier: &str, of: &str) -> Self {
        let (location, name) = self.variable(qualifier, of);
        self.then(&format!("{name} copy{location} = v{location};"))
    }

    pub fn writes(mut self, qualifier: &str, of: &str) -> Self {
        let (location, name) = self.variable(qualifier, of);
        // An optimiser drops the store of a value that is not defined.
        self.then(&format!(
            "{name} old{location} = v{location}; v{location} = old{location};"
        ))
    }

    pub fn receives(self, of: &str) -> Self {
        match self.kind {
            Kind::Callable => self.writes("callableDataIn", of),
            _ => self.writes("rayPayloadIn", of),
        }
    }

    pub fn attribute(self, of: &str) -> Self {
        match self.kind {
            Kind::Intersection => self
                .writes("hitAttribute", of)
                .then("reportIntersectionEXT(1.0, 0);"),
            _ => self.reads("hitAttribute", of),
        }
    }

    pub fn traces(self, of: &str) -> Self {
        self.traces_if("true", of)
    }

    pub fn traces_if(self, condition: &str, of: &str) -> Self {
        self.ray_if(condition, "0", 0, of)
    }

    pub fn ray(self, flags: &str, miss_index: u32, of: &str) -> Self {
        self.ray_if("true", flags, miss_index, of)
    }

    fn ray_if(mut self, condition: &str, flags: &str, miss_index: u32, of: &str) -> Self {
        if !self.globals.contains("scene") {
            self.globals += "layout(binding = 0) uniform accelerationStructureEXT scene;\n";
        }
        let (location, _) = self.variable("rayPayload", of);
        self.then(&format!("if ({condition}) traceRayEXT(scene, {flags}, 0xff, 0, 0, {miss_index}, vec3(0), 0.0, vec3(1), 9.0, {location});"))
    }

    pub fn calls(mut self, of: &str) -> Self {
        let (location, _) = self.variable("callableData", of);
        self.then(&format!("executeCallableEXT(0, {location});"))
    }

    pub fn global(mut self, declaration: &str) -> Self {
        self.globals += &format!("{declaration}\n");
        self
    }

    pub fn then(mut self, statement: &str) -> Self {
        self.body += &format!("{statement}\n");
        self
    }

    pub fn text(&self) -> String {
        format!("{}void main() {{\n{}}}", self.globals, self.body)
    }

    pub fn code(&self) -> Vec<u32> {
        shaders::ray_glsl(Dialect::Khr, self.kind, &self.text())
    }

    /// After `spirv-opt` with these options, if there are any.
    pub fn optimised(&self, options: &[&str]) -> Vec<u32> {
        match options {
            [] => self.code(),
            _ => shaders::compile(
                "spirv-opt",
                options,
                "in.spv",
                &shaders::bytes(&self.code()),
            ),
        }
    }

    pub fn on(&self, gpu: &Gpu) -> Stage {
        gpu.glsl(self.kind, &self.text())
    }
}

/// Each shader in a group of its own, with a depth that allows any of them to trace.
pub fn pipeline(gpu: &Gpu, sources: &[Source]) -> Pipeline {
    gpu.pipeline_of(sources.iter().map(|source| source.on(gpu)))
        .depth(2)
}

pub fn create(t: &Test, sources: &[Source]) {
    let gpu = t.gpu();
    gpu.create(&pipeline(&gpu, sources));
}

/// A device that takes stages with no code, and the flag that they need.
pub fn with_identifiers(t: &Test) -> (Gpu, u64) {
    let gpu = t.gpu_with(|setup| {
        setup
            .feature("shaderModuleIdentifier")
            .feature("pipelineCreationCacheControl")
    });
    (gpu, flags::FAIL_ON_COMPILE)
}
