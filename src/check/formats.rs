//! What a file holds, by its content. People name SPIR-V `.spv`, `.spirv`, `.cso` and `.bin`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use raylint_settings::text;

const MAGIC: u32 = 0x0723_0203;
/// The magic number as a machine of the other byte order writes it.
pub const SWAPPED_MAGIC: [u8; 4] = MAGIC.swap_bytes().to_ne_bytes();

const C_ENDINGS: [&str; 8] = ["h", "hh", "hpp", "inc", "inl", "c", "cc", "cpp"];
/// How an array starts, in lower case and without spaces. dxc puts a long listing before its own.
const SPIRV_ARRAYS: [&str; 9] = [
    "0x07230203,",
    "0x07230203u,",
    "0x7230203,",
    "119734787,",
    "0x03,0x02,0x23,0x07,",
    "0x3,0x2,0x23,0x7,",
    "{3,2,35,7,",
    r"\x03\x02\x23\x07",
    "#if0;spir-v",
];
const DIRECTX_ARRAYS: [&str; 2] = ["{0x44,0x58,0x42,0x43,", "{68,88,66,67,"];

/// A compiled shader in a form that is not read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Foreign {
    DirectX,
    Header,
}

impl Foreign {
    fn of(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(b"DXBC") || bytes.starts_with(b"DXIL") {
            return Some(Self::DirectX);
        }
        let mut text = text::decode(bytes).to_ascii_lowercase();
        text.retain(|character| !character.is_whitespace());
        let holds = |starts: &[&str]| starts.iter().any(|start| text.contains(start));
        match holds(&SPIRV_ARRAYS) {
            true => Some(Self::Header),
            false => holds(&DIRECTX_ARRAYS).then_some(Self::DirectX),
        }
    }

    /// What it is, and how to get what raylint reads.
    pub fn advice(self) -> &'static str {
        match self {
            Self::DirectX => {
                "a DirectX shader (DXIL or DXBC), not SPIR-V; compile it with dxc -spirv"
            }
            Self::Header => {
                "a C header with embedded SPIR-V; have the compiler write the binary too \
                 (glslang without --vn or -x, glslc without -mfmt, dxc with -Fo)"
            }
        }
    }
}

pub enum Format {
    Spirv,
    Foreign(Foreign),
    Other,
}

/// For a file that a folder or a wildcard brings. One that is named `.spv` is meant, so whatever is
/// wrong with it gets a message.
pub fn sniff(path: &Path) -> Format {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    // A pipe would block.
    if ending == "spv" && (path.is_file() || !path.exists()) {
        return Format::Spirv;
    }
    let enough = match C_ENDINGS.iter().any(|each| ending == *each) {
        true => 4096,
        false => 4,
    };
    let mut start = Vec::new();
    if path.is_file() {
        _ = File::open(path).and_then(|file| file.take(enough).read_to_end(&mut start));
    }
    if start.starts_with(&MAGIC.to_ne_bytes()) || start.starts_with(&SWAPPED_MAGIC) {
        return Format::Spirv;
    }
    Foreign::of(&start).map_or(Format::Other, Format::Foreign)
}

/// For bytes that are not SPIR-V, a clause that says what they are, if that can be told.
pub fn describe(bytes: &[u8], is_text: bool) -> Option<&'static str> {
    let bytes = &bytes[..bytes.len().min(1 << 20)];
    if let Some(foreign) = Foreign::of(bytes) {
        return Some(foreign.advice());
    }
    let text = is_text.then(|| text::decode(bytes))?;
    Some(if text.contains("OpCapability") {
        "SPIR-V assembly text, not a SPIR-V binary; assemble it with spirv-as"
    } else if text.starts_with("version https://git-lfs") {
        "a Git LFS pointer, not SPIR-V; fetch the file with git lfs pull"
    } else if text.contains("#version") {
        "GLSL source, not SPIR-V; compile it first, as with glslangValidator -V --target-env vulkan1.2"
    } else {
        "text, such as GLSL, HLSL or Slang source, not SPIR-V; compile it first"
    })
}
