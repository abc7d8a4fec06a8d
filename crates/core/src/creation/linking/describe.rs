//! How findings name shaders, places and types.

use std::fmt::{self, Display};

use raylint_report::{Finding, ObjectKind, Path};
use raylint_spirv::{Data, MemberOrder, ScalarPlace, SourceLine};

use super::Scope;
use super::members::Member;
use crate::model::{Linked, Lookup};

impl Scope<'_> {
    /// The linked library that holds a stage, at whatever depth.
    fn library_of(&self, member: &Member) -> Option<(usize, &Linked)> {
        let libraries = self.pipeline.contents.libraries();
        let index = libraries
            .partition_point(|linked| linked.first_stage <= member.stage)
            .checked_sub(1)?;
        Some((index, &libraries[index]))
    }

    fn place(&self, member: &Member, within: &Path) -> String {
        match (self.files, self.library_of(member)) {
            (Some(files), _) => files[member.stage as usize].clone(),
            (None, None) => within.element("pStages", member.stage as usize).to_string(),
            (None, Some((index, _))) => within
                .field("pLibraryInfo")
                .element("pLibraries", index)
                .to_string(),
        }
    }

    /// Adds the shader's objects and source line to the finding, and returns its description.
    fn attach(&self, finding: &mut Finding, member: &Member, line: &Option<SourceLine>) -> String {
        let entry_point = &member.shader.entry_point;
        let mut text = format!("{} shader \"{:.200}\"", entry_point.model, entry_point.name);
        if let Some((_, linked)) = self.library_of(member) {
            text += &format!(" in its stage {}", member.stage - linked.first_stage);
            finding.object(ObjectKind::Pipeline, linked.handle);
        } else if let Lookup::Found(stage) = self.pipeline.contents.stage(member.stage as u32) {
            // A library's modules may be gone, and their handles reused.
            finding.object(ObjectKind::ShaderModule, stage.module);
        }
        match (line.as_ref().or(member.shader.line.as_ref()), self.files) {
            (Some(line), _) => {
                text += &format!(" ({line})");
                finding.source(&*line.file, line.line);
            }
            (None, Some(files)) => _ = finding.source(&files[member.stage as usize], 0),
            (None, None) => {}
        }
        text
    }

    /// Makes this shader the place of the finding.
    pub(super) fn blame(&self, finding: &mut Finding, member: &Member, line: &Option<SourceLine>) {
        finding.path = self.place(member, self.at);
        finding.subject = self.attach(finding, member, line);
    }

    /// Names a shader that takes part, for a note.
    pub(super) fn cite(
        &self,
        finding: &mut Finding,
        member: &Member,
        line: &Option<SourceLine>,
    ) -> String {
        format!(
            "{}, {}",
            self.place(member, &Path::ROOT),
            self.attach(finding, member, line)
        )
    }

    pub(super) fn name_group(&self, finding: &mut Finding, member: &Member) {
        match member.group.filter(|_| self.files.is_none()) {
            Some(index) if index < self.pipeline.contents.own_groups.len() as u64 => {
                finding.note("group", format_args!("pGroups[{index}]"))
            }
            Some(index) => finding.note(
                "group",
                format_args!("{index}, counting those of the libraries"),
            ),
            None => finding,
        };
    }

    /// Where a number of the pipeline comes from: its field, or the option of `raylint check`.
    pub(super) fn setting(&self, field: &Path, option: &str) -> String {
        self.files
            .map_or_else(|| field.to_string(), |_| option.to_owned())
    }
}

/// A variable's type and size.
pub struct Declared<'a>(pub &'a Data);

impl Display for Declared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Data { name, of, .. } = self.0;
        let space = if name.is_empty() { "" } else { " " };
        match of {
            Some(of) => write!(f, "{of}{space}{name:.100}  {} bytes", of.size()),
            None => write!(f, "{name:.100}"),
        }
    }
}

/// The first scalar in which two types differ, by its type or else by its member. The verbs say what happens to each.
pub fn difference(ours: &Data, theirs: &Data, our_verb: &str, their_verb: &str) -> String {
    let (Some(our_type), Some(their_type)) = (&ours.of, &theirs.of) else {
        return String::new();
    };
    let index = match our_type.member_order(their_type) {
        MemberOrder::Changed { scalar } if our_type.fingerprint() == their_type.fingerprint() => {
            scalar
        }
        _ => our_type.common_scalars(their_type),
    };
    let (our_place, their_place) = (our_type.scalar_at(index), their_type.scalar_at(index));
    let offset = our_place
        .as_ref()
        .or(their_place.as_ref())
        .map_or(0, |place| place.offset);
    let spell = |data: &Data, place: &Option<ScalarPlace>| match place {
        Some(ScalarPlace { scalar, path, .. }) => {
            let name = format!("{:.100}{path}", data.name);
            format!("{scalar} {}", name.trim_start_matches('.'))
                .trim_end()
                .to_owned()
        }
        None => "nothing".to_owned(),
    };
    format!(
        "at byte {offset}: {} is {our_verb}, {} is {their_verb}",
        spell(ours, &our_place),
        spell(theirs, &their_place)
    )
}
