//! Why a module gives no facts.

use std::fmt;

/// Why a module could not be read. Its `Display` is a clause that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// There are no bytes at all.
    Empty,
    /// The bytes are text, such as GLSL source.
    Text,
    /// The first word is not the magic number.
    NotSpirv { first_word: u32 },
    /// SPIR-V, but not in the host's byte order, which Vulkan requires.
    ByteSwapped,
    /// It starts like SPIR-V, but its size is not a multiple of four.
    PartialWord { bytes: usize },
    /// Truncated or malformed at this index into the words.
    Damaged { word: usize, what: String },
    /// Possibly valid, but past one of [`crate::limits`]: not an error of the application.
    OverLimit { what: &'static str, limit: usize },
}

impl Problem {
    #[cold]
    pub(crate) fn damaged(word: usize, what: impl Into<String>) -> Self {
        let what = what.into();
        Self::Damaged { word, what }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("the code is empty"),
            Self::Text => f.write_str("the code is text, such as shader source, and not SPIR-V"),
            Self::NotSpirv { first_word } => write!(
                f,
                "word 0 is {first_word:#010x}, not the SPIR-V magic number 0x07230203"
            ),
            Self::ByteSwapped => {
                f.write_str("word 0 shows that the SPIR-V is not in this machine's byte order")
            }
            Self::PartialWord { bytes } => write!(
                f,
                "the size, {bytes} bytes, is not a multiple of 4: word {} is cut short",
                bytes / 4
            ),
            Self::Damaged { word, what } => write!(f, "at word {word}, {what}"),
            Self::OverLimit { what, limit } => {
                write!(f, "the module is past raylint's limit of {limit} {what}")
            }
        }
    }
}

impl std::error::Error for Problem {}
