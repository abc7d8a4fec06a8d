//! What each trace command calls its rules and its arguments, and how findings name shaders.

use raylint_report::{Finding, Rule};
use raylint_spirv::{Shader, SourceLine};

use super::{RegionKind, TraceCommand};
use crate::Findings;

impl TraceCommand {
    /// The id that this command gives to the rule of a row, if it has that rule.
    pub(super) fn id_of(self, row: &'static Rule) -> Option<&'static Rule> {
        let pages: &[_] = match self {
            Self::Direct => &["VkStridedDeviceAddressRegionKHR"],
            Self::Indirect => &[
                "VkStridedDeviceAddressRegionKHR",
                "VkTraceRaysIndirectCommandKHR",
            ],
            Self::Indirect2 => &["VkTraceRaysIndirectCommand2KHR"],
            Self::Nv => &[],
        };
        std::iter::once(row).chain(row.twins()).find(|rule| {
            let page = rule.id.split('-').nth(1).unwrap_or_default();
            page == self.name() || pages.contains(&page)
        })
    }

    #[cold]
    pub(super) fn raise<'f>(
        self,
        row: &'static Rule,
        at: impl std::fmt::Display,
        findings: &'f mut Findings,
    ) -> Option<&'f mut Finding> {
        Some(findings.raise(self.id_of(row)?, at))
    }

    /// The argument that stands for a whole region.
    pub(super) fn region(self, kind: RegionKind) -> String {
        let (stem, capital) = stems(kind);
        match (self, kind) {
            (Self::Nv, _) => format!("{stem}ShaderBindingTableBuffer"),
            (Self::Indirect2, _) => self.member(kind, "Address"),
            _ => format!("p{capital}ShaderBindingTable"),
        }
    }

    /// The argument for a region's `Address`, `Stride` or `Size`.
    pub(super) fn member(self, kind: RegionKind, member: &str) -> String {
        let (stem, _) = stems(kind);
        match (self, kind, member) {
            (Self::Nv, _, "Address") => format!("{stem}ShaderBindingOffset"),
            (Self::Nv, ..) => format!("{stem}ShaderBinding{member}"),
            (Self::Indirect2, RegionKind::RayGeneration, _) => {
                format!("{stem}ShaderRecord{member}")
            }
            (Self::Indirect2, ..) => format!("{stem}ShaderBindingTable{member}"),
            (_, _, "Address") => format!("{}->deviceAddress", self.region(kind)),
            _ => format!("{}->{}", self.region(kind), member.to_lowercase()),
        }
    }
}

fn stems(kind: RegionKind) -> (&'static str, &'static str) {
    match kind {
        RegionKind::RayGeneration => ("raygen", "Raygen"),
        RegionKind::Miss => ("miss", "Miss"),
        RegionKind::Hit => ("hit", "Hit"),
        RegionKind::Callable => ("callable", "Callable"),
    }
}

/// Such as `miss shader "sky" (sky.rmiss:7)`, with that line or else the entry point's.
pub fn shader(shader: &Shader, line: Option<&SourceLine>) -> String {
    let (model, name) = (shader.entry_point.model, &shader.entry_point.name);
    let line = line.or(shader.line.as_ref());
    let line = line.map_or(String::new(), |line| format!(" ({line})"));
    format!("{model} shader \"{name:.200}\"{line}")
}

/// The same, and the line becomes a source of the finding.
pub fn cite(finding: &mut Finding, cited: &Shader, line: Option<&SourceLine>) -> String {
    if let Some(line) = line.or(cited.line.as_ref()) {
        finding.source(&*line.file, line.line);
    }
    shader(cited, line)
}

/// Such as "1 record" and "2 records".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
