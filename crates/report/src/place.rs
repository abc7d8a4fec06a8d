//! The `WHERE` of `ID@WHERE`: a shader file, an entry point or an object's name.

use crate::file_name::FileName;
use crate::{Finding, ObjectKind};

/// How every finding introduces an entry point.
const BEFORE_ENTRY_POINT: &str = " shader \"";

/// Whether the fault is at this place. Where a finding blames one shader, those that it only cites
/// do not count: accepting a shader's own fault must not hide the faults of all that it sends to.
pub(crate) fn holds(place: &str, finding: &Finding) -> bool {
    let blames_one = finding.subject.contains(BEFORE_ENTRY_POINT);
    let notes = finding.notes.iter().map(|note| &note.text);
    let texts = || {
        let cited = notes.clone().filter(|_| !blames_one);
        std::iter::once(&finding.subject).chain(cited)
    };
    let is_entry_point = |name: &str| {
        let words = format!("{BEFORE_ENTRY_POINT}{name}\"");
        texts().any(|text| text.contains(&words))
    };
    let sources = || {
        let all = finding.sources.iter();
        all.filter(|source| !blames_one || finding.subject.contains(&source.file))
    };
    let is_file = |name: &str| {
        // Outside a Vulkan call, the path is the SPIR-V file.
        let compiled = finding.command.is_empty().then_some(&finding.path);
        let mut files = sources().map(|source| &source.file).chain(compiled);
        files.any(|file| is_named(file, name))
    };
    let is_line = |name: &str, line: &str| {
        sources().any(|source| line.parse() == Ok(source.line) && is_named(&source.file, name))
    };

    is_entry_point(place)
        || is_file(place)
        || is_object(place, finding, blames_one)
        || place.match_indices(':').any(|(at, _)| {
            let (file, rest) = (&place[..at], &place[at + 1..]);
            is_file(file) && is_entry_point(rest) || is_line(file, rest)
        })
}

fn is_named(file: &str, name: &str) -> bool {
    let (file, name) = (FileName::new(file), FileName::new(name));
    file.ends_with(&name)
        || FileName::working_directory()
            .is_some_and(|here| file.starting_at(&here).ends_with(&name))
}

fn is_object(name: &str, finding: &Finding, blames_one: bool) -> bool {
    let holds_shaders = |kind| matches!(kind, ObjectKind::ShaderModule | ObjectKind::Pipeline);
    let mut objects = finding.objects.iter();
    let blamed = objects.clone().find(|object| holds_shaders(object.kind));
    let is_stage =
        |text: &str| text.strip_prefix('"').and_then(|it| it.strip_suffix('"')) == Some(name);
    objects.any(|object| {
        object.name.as_deref() == Some(name)
            && (!blames_one || !holds_shaders(object.kind) || Some(object) == blamed)
    }) || (finding.notes.iter()).any(|note| note.label == "stage" && is_stage(&note.text))
}
