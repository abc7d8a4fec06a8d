//! Shaders from source text, through real compilers and a cache on disk.

use crate::{Dialect, paths};
use ash::vk::ShaderStageFlags as Flags;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    RayGen,
    Miss,
    ClosestHit,
    AnyHit,
    Intersection,
    Callable,
    Compute,
    Vertex,
    Fragment,
}

impl Kind {
    pub const RAY_TRACING: [Self; 6] = [
        Self::RayGen,
        Self::Miss,
        Self::ClosestHit,
        Self::AnyHit,
        Self::Intersection,
        Self::Callable,
    ];

    fn names(self) -> (Flags, &'static str) {
        match self {
            Self::RayGen => (Flags::RAYGEN_KHR, "rgen"),
            Self::Miss => (Flags::MISS_KHR, "rmiss"),
            Self::ClosestHit => (Flags::CLOSEST_HIT_KHR, "rchit"),
            Self::AnyHit => (Flags::ANY_HIT_KHR, "rahit"),
            Self::Intersection => (Flags::INTERSECTION_KHR, "rint"),
            Self::Callable => (Flags::CALLABLE_KHR, "rcall"),
            Self::Compute => (Flags::COMPUTE, "comp"),
            Self::Vertex => (Flags::VERTEX, "vert"),
            Self::Fragment => (Flags::FRAGMENT, "frag"),
        }
    }

    pub fn stage(self) -> Flags {
        self.names().0
    }

    /// Bodies for `ray_glsl` that agree with each other: a `vec3` payload, a `vec2` attribute.
    pub fn stock_source(self) -> &'static str {
        match self {
            Self::RayGen => {
                "layout(binding = 0) uniform accelerationStructureEXT scene;
                 layout(location = 0) rayPayloadEXT vec3 colour;
                 void main() {
                     traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(0, 0, 1), 100.0, 0);
                 }"
            }
            Self::Miss | Self::AnyHit => {
                "layout(location = 0) rayPayloadInEXT vec3 colour;
                 void main() { colour = vec3(0.5); }"
            }
            Self::ClosestHit => {
                "layout(location = 0) rayPayloadInEXT vec3 colour;
                 hitAttributeEXT vec2 place;
                 void main() { colour = vec3(place, 1); }"
            }
            Self::Intersection => {
                "hitAttributeEXT vec2 place;
                 void main() { place = vec2(0.5); reportIntersectionEXT(1.0, 0); }"
            }
            Self::Callable | Self::Compute | Self::Vertex | Self::Fragment => "void main() {}",
        }
    }
}

/// GLSL written for `GL_EXT_ray_tracing`, without its header and with lines counted from the body.
/// For NV the `EXT` names are respelled.
pub fn ray_glsl(dialect: Dialect, kind: Kind, body: &str) -> Vec<u32> {
    let (vendor, body) = match dialect {
        Dialect::Khr => ("EXT", body.into()),
        Dialect::Nv => {
            let body = body.replace("traceRayEXT", "traceNV").replace("EXT", "NV");
            ("NV", body.replace("GL_NV_", "GL_EXT_"))
        }
    };
    let header = match crate::RAY_STAGES.contains(kind.stage()) {
        true => format!("#extension GL_{vendor}_ray_tracing : require\n"),
        false => String::new(),
    };
    glsl(kind, &format!("#version 460\n{header}#line 1\n{body}\n"))
}

/// A whole GLSL file, for Vulkan 1.2.
pub fn glsl(kind: Kind, source: &str) -> Vec<u32> {
    let file = format!("shader.{}", kind.names().1);
    glslang(&file, source, &["--target-env", "vulkan1.2"])
}

pub fn hlsl(kind: Kind, entry_point: &str, source: &str) -> Vec<u32> {
    let options = [
        "-D",
        "-e",
        entry_point,
        "-S",
        kind.names().1,
        "--target-env",
        "vulkan1.2",
    ];
    glslang("shader.hlsl", source, &options)
}

/// glslang with any options. The file's name gives the stage, and appears in `-g` output.
pub fn glslang(file: &str, source: &str, options: &[&str]) -> Vec<u32> {
    compile(
        "glslangValidator",
        &[&["-V"], options].concat(),
        file,
        source,
    )
}

/// SPIR-V 1.5 assembly. `!123` writes a word that the assembler has no name for.
pub fn assemble(source: &str) -> Vec<u32> {
    assemble_for("spv1.5", source)
}

pub fn assemble_for(target: &str, source: &str) -> Vec<u32> {
    compile(
        "spirv-as",
        &["--target-env", target],
        "shader.spvasm",
        source,
    )
}

/// Runs `program OPTIONS FILE -o OUTPUT`, unless the result is in the cache.
pub fn compile(
    program: &str,
    options: &[&str],
    file: &str,
    source: &(impl AsRef<[u8]> + ?Sized),
) -> Vec<u32> {
    let source = source.as_ref();
    let mut hasher = DefaultHasher::new();
    (program, options, file, source).hash(&mut hasher);
    let cached = paths::generated(&format!("shaders/{:016x}.spv", hasher.finish()));
    if !cached.exists() {
        let folder = paths::temporary();
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(file), source).unwrap();
        let output = Command::new(program)
            .current_dir(&folder)
            .args(options)
            .args([file, "-o", "out.spv"])
            .output()
            .unwrap_or_else(|error| panic!("{program} ({error}): run scripts/setup"));
        let log = [output.stdout, output.stderr].concat();
        let log = String::from_utf8_lossy(&log);
        assert!(
            output.status.success(),
            "{program} failed:\n{log}\n{}",
            String::from_utf8_lossy(source)
        );
        fs::rename(folder.join("out.spv"), &cached).unwrap();
        fs::remove_dir_all(folder).unwrap();
    }
    ash::util::read_spv(&mut File::open(cached).unwrap()).unwrap()
}

/// A stock shader that differs from that of any other number, and is at least this large.
pub fn variant(dialect: Dialect, kind: Kind, number: u32, bytes: usize) -> Vec<u32> {
    let code = ray_glsl(dialect, kind, kind.stock_source());
    pad(&code, number, bytes)
}

/// Adds `OpSourceExtension` instructions, whose text holds the number, after `OpSource`.
pub fn pad(code: &[u32], number: u32, bytes: usize) -> Vec<u32> {
    const OP_SOURCE: u32 = 3;
    const OP_SOURCE_EXTENSION: u32 = 4;
    let mut at = 5;
    while code[at] & 0xffff != OP_SOURCE {
        at += (code[at] >> 16) as usize;
    }
    let text = format!("{number:0>1019}\0");
    let words = text
        .as_bytes()
        .as_chunks()
        .0
        .iter()
        .map(|word| u32::from_le_bytes(*word));
    let kilobyte: Vec<_> = [256 << 16 | OP_SOURCE_EXTENSION]
        .into_iter()
        .chain(words)
        .collect();
    let (before, after) = code.split_at(at + (code[at] >> 16) as usize);
    [before, &kilobyte.repeat(bytes.div_ceil(1024).max(1)), after].concat()
}

/// The contents of a `.spv` file.
pub fn bytes(code: &[u32]) -> Vec<u8> {
    code.iter().flat_map(|word| word.to_le_bytes()).collect()
}
