//! The shaders of a folder, and what their places and names say about who belongs to whom.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use raylint_spirv::{ExecutionModel, Shader};

use crate::check::files::File;

/// These say what a shader is, and not whose.
const COMMON_WORDS: &str = "any anyhit ahit bin call callable chit closest closesthit cso gen generation glsl hit \
    hlsl int intersection main miss rahit ray raygen raygeneration rcall rchit rgen rint rmiss rt shader slang spirv spv";

/// One entry point, or a file that is too damaged to tell.
pub struct Found<'a> {
    pub file: &'a File,
    pub shader: Option<Arc<Shader>>,
    words: BTreeSet<String>,
}

/// Where a shader lies, seen from a ray generation shader. The nearest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    SameFile,
    SameFolder,
    /// By how many folders up from the shader's the ray generation shader is found below.
    Elsewhere(usize),
}

impl<'a> Found<'a> {
    pub fn new(file: &'a File, shader: Option<Arc<Shader>>) -> Self {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let entry_point = shader
            .as_ref()
            .map_or("", |shader| &shader.entry_point.name);
        Self {
            file,
            words: words(&format!("{name} {entry_point}")),
            shader,
        }
    }

    pub fn is(&self, model: ExecutionModel) -> bool {
        (self.shader.as_ref()).is_some_and(|shader| shader.entry_point.model == model)
    }

    pub fn folder(&self) -> &Path {
        self.file.path.parent().unwrap_or(Path::new(""))
    }

    /// The nearer sorts first: by place, then by the words that the two names share.
    pub fn distance(&self, start: &Self) -> (Place, Reverse<usize>) {
        let place = if std::ptr::eq(self.file, start.file) {
            Place::SameFile
        } else if self.folder() == start.folder() {
            Place::SameFolder
        } else {
            let above = self.folder().ancestors();
            Place::Elsewhere(
                above
                    .take_while(|each| !start.folder().starts_with(each))
                    .count(),
            )
        };
        (
            place,
            Reverse(self.words.intersection(&start.words).count()),
        )
    }
}

/// The telling words of a name in `snake_case` or `camelCase`. A number is a word.
pub fn words(name: &str) -> BTreeSet<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for character in name.chars() {
        if previous.is_lowercase() && character.is_uppercase()
            || previous.is_numeric() != character.is_numeric()
        {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    let all = spaced.split(|character: char| !character.is_alphanumeric());
    all.filter(|word| !word.is_empty() && !COMMON_WORDS.split(' ').any(|common| common == *word))
        .map(String::from)
        .collect()
}
