//! Hit attributes within each hit group.

use std::cell::LazyCell;

use raylint_report::{Finding, Severity, rule};
use raylint_spirv::{Data, DataType, ExecutionModel, MemberOrder, Scalar, Shader};
use rustc_hash::FxHashSet;

use super::describe::{Declared, difference};
use super::members::{Member, Seen, seen};
use super::{LINKING, MEMBER_ORDER, Scope};
use crate::Findings;
use crate::model::{GroupKind, PipelineFlags};

pub fn check(scope: &Scope, findings: &mut Findings) {
    let contents = &scope.pipeline.contents;
    let has_spheres = LazyCell::new(|| {
        let flag = PipelineFlags::RAY_TRACING_ALLOW_SPHERES_AND_LINEAR_SWEPT_SPHERES;
        scope.pipeline.flags.has(flag) || scope.own_stages().any(|it| allows_spheres(it.shader))
    });
    // One shader often serves many groups, and is wrong in the same way in all.
    let mut reported = FxHashSet::default();
    for (index, group) in contents.own_groups.iter().enumerate() {
        let member = |stage: u32, model| match seen(contents, stage, &[model]) {
            Seen::Shader(shader) => Some(Member {
                shader,
                stage: stage.into(),
                group: Some(index as u64),
            }),
            _ => None,
        };
        let writer = match group.kind {
            GroupKind::Procedural => match member(group.intersection, ExecutionModel::INTERSECTION)
            {
                None => continue,
                writer => writer,
            },
            GroupKind::Triangles if group.intersection == crate::model::UNUSED => None,
            _ => continue,
        };
        let readers = [
            member(group.closest_hit, ExecutionModel::CLOSEST_HIT),
            member(group.any_hit, ExecutionModel::ANY_HIT),
        ];
        let mut blamed_type = None;
        for reader in readers.iter().flatten() {
            for data in &reader.shader.rays.attributes {
                let Some(of) = data.of.as_deref().filter(|of| of.scalars() > 0) else {
                    continue;
                };
                let read = Read { reader, data, of };
                let fits = match &writer {
                    Some(writer) => is_written(of, writer),
                    None if of.leading(Scalar::FLOAT) != of.scalars() => false,
                    // A hit on a sphere or a swept sphere has one float.
                    None if of.scalars() == 1 => *has_spheres,
                    None => of.scalars() == 2,
                };
                if fits || !reported.insert((reader.shader.id(), writer.map(|it| it.shader.id()))) {
                    continue;
                }
                match &writer {
                    None => triangle(scope, &read, findings),
                    // Two readers that agree point at one mistake, the writer's.
                    Some(_) if blamed_type == Some(of.fingerprint()) => {}
                    Some(writer) => procedural(scope, &read, writer, findings),
                }
                blamed_type = Some(of.fingerprint());
            }
        }
    }
}

struct Read<'a> {
    reader: &'a Member<'a>,
    data: &'a Data,
    of: &'a DataType,
}

impl Read<'_> {
    fn describe<'f>(&self, scope: &Scope, finding: &'f mut Finding) -> &'f mut Finding {
        scope.blame(finding, self.reader, &self.data.line);
        finding.note("reads", Declared(self.data))
    }
}

/// Or might be, for all we know.
fn is_written(read: &DataType, writer: &Member) -> bool {
    let rays = &writer.shader.rays;
    let fits = |of: &DataType| {
        of.fingerprint() == read.fingerprint()
            && !matches!(read.member_order(of), MemberOrder::Changed { .. })
    };
    let mut written = rays.attributes.iter();
    rays.is_incomplete || written.any(|data| data.of.as_deref().is_none_or(fits))
}

/// Whether the shader is written for spheres or swept spheres, which need no intersection shader.
pub fn allows_spheres(shader: &Shader) -> bool {
    let mut extensions = shader.declarations.extensions.iter();
    extensions.any(|name| &**name == "SPV_NV_linear_swept_spheres")
}

#[cold]
fn triangle(scope: &Scope, read: &Read, findings: &mut Findings) {
    let floats = read.of.leading(Scalar::FLOAT);
    let rule = match floats {
        2.. => rule!("RAYLINT-triangle-attribute"),
        _ => LINKING,
    };
    let finding = read.describe(scope, findings.raise(rule, ""));
    finding.note(
        "given",
        "vec2  8 bytes  the barycentric coordinates of a triangle hit",
    );
    if let Some(place) = read.of.scalar_at(floats.min(2)) {
        let what = if floats < 2 {
            "is not a float"
        } else {
            "is undefined"
        };
        let (name, path, offset) = (&read.data.name, &place.path, place.offset);
        finding.note(
            "differs",
            format_args!("at byte {offset}: {} {name}{path} {what}", place.scalar),
        );
    }
    scope.name_group(finding, read.reader);
    if floats >= 2 {
        return;
    }
    finding.fixed_by("Declare the attribute as two floats (vec2, float2), or give the group the intersection shader that writes this one.");
    match read.of.scalars() == floats {
        true => finding.level(Severity::Warning).saying(
            "This shader reads only the first of a triangle's two barycentric coordinates.",
        ),
        false => finding.saying(
            "This shader is in a triangle group, but its hit attribute is not two 32-bit floats.",
        ),
    };
}

#[cold]
fn procedural(scope: &Scope, read: &Read, writer: &Member, findings: &mut Findings) {
    let written = writer.shader.rays.attributes.iter();
    let written = written.filter_map(|data| Some((data, data.of.as_deref()?)));
    let written = written.max_by_key(|(_, of)| read.of.common_scalars(of));
    let is_swapped = written.is_some_and(|(_, of)| of.fingerprint() == read.of.fingerprint());
    let rule = if is_swapped { MEMBER_ORDER } else { LINKING };
    let finding = read.describe(scope, findings.raise(rule, ""));
    match written {
        None => {
            let by = scope.cite(finding, writer, &writer.shader.line);
            finding
                .saying("This shader reads a hit attribute, but the intersection shader of its group writes none.")
                .note("written", format_args!("nothing  by {by}"))
                .fixed_by("Write the attribute in the intersection shader before it reports the hit.");
        }
        Some((data, of)) => {
            let by = scope.cite(finding, writer, &data.line);
            finding
                .saying("This shader's hit attribute differs from the one that the intersection shader of its group writes.")
                .note("written", format_args!("{}  by {by}", Declared(data)))
                .note("differs", difference(read.data, data, "read", "written"))
                .fixed_by("Compile both shaders from one definition of the attribute.");
            if is_swapped {
                finding.saying("This shader's hit attribute has its members in another order than the one that the intersection shader of its group writes.");
            } else if read.of.is_shorter_prefix_of(of) {
                finding
                    .level(Severity::Warning)
                    .saying("This shader's hit attribute is only the start of the one that the intersection shader of its group writes.");
            }
        }
    }
    scope.name_group(finding, read.reader);
}
