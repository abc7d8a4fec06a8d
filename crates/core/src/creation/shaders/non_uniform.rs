//! Descriptor arrays indexed by values that differ between rays.

use raylint_report::{Path, rule};
use raylint_spirv::{Count, NonUniformIndex, Resource, Shader, Varying};
use spirv::BuiltIn;

use super::wording::{AboutShader, list};
use crate::Findings;

#[inline]
pub fn check(shader: &Shader, at: &Path, findings: &mut Findings) {
    for index in &shader.non_uniform_indices {
        // The only descriptor of an array is the same for all rays.
        let Some(array) = array_of(shader, index).filter(|it| it.count != Count::Array(1)) else {
            continue;
        };
        let relation = if index.is_chosen {
            "is chosen by"
        } else {
            "comes from"
        };
        let place = (index.origin_line.as_ref()).map_or(String::new(), |line| format!(" ({line})"));
        let finding = findings
            .raise(rule!("RAYLINT-non-uniform-index"), at)
            .about_shader(shader, index.line.as_ref())
            .uses(array)
            .note(
                "index",
                format_args!("{relation} {}{place}", describe(&index.origin)),
            );
        if !index.through.is_empty() {
            finding.note(
                "through",
                list(index.through.iter().map(|name| format!("`{name}`"))),
            );
        }
    }
}

fn array_of<'a>(shader: &'a Shader, index: &NonUniformIndex) -> Option<&'a Resource> {
    /// Of variables that share a binding, this many are told apart by name.
    const MOST_ALIASES: usize = 64;
    let place = |resource: &Resource| (resource.set, resource.binding);
    let wanted = (index.set, index.binding);
    let first = shader
        .resources
        .partition_point(|each| place(each) < wanted);
    let aliases = shader.resources[first..].iter().take(MOST_ALIASES);
    let mut aliases = aliases.take_while(|each| place(each) == wanted);
    let named = aliases.clone().find(|each| each.name == index.name);
    named.or(aliases.next())
}

fn describe(origin: &Varying) -> String {
    let (what, name) = match origin {
        Varying::BuiltIn(built_in) => return describe_built_in(*built_in),
        Varying::Payload(name) => ("the payload", &**name),
        Varying::CallableData(name) => ("the callable data", &**name),
        Varying::HitAttribute(name) => ("the hit attribute", &**name),
        Varying::ShaderRecord(name) => ("the shader record", &**name),
        Varying::RayQuery => ("the result of a ray query", ""),
        Varying::HitObject => ("a hit object", ""),
    };
    match name {
        "" => what.to_owned(),
        _ => format!("{what} `{name}`"),
    }
}

/// Those that usually pick a descriptor are spelled as in GLSL and in HLSL.
fn describe_built_in(built_in: BuiltIn) -> String {
    let spelling = match built_in {
        BuiltIn::LaunchIdKHR => "gl_LaunchIDEXT / DispatchRaysIndex()",
        BuiltIn::InstanceId => "gl_InstanceID / InstanceIndex()",
        BuiltIn::InstanceCustomIndexKHR => "gl_InstanceCustomIndexEXT / InstanceID()",
        BuiltIn::RayGeometryIndexKHR => "gl_GeometryIndexEXT / GeometryIndex()",
        BuiltIn::PrimitiveId => "gl_PrimitiveID / PrimitiveIndex()",
        BuiltIn::HitKindKHR => "gl_HitKindEXT / HitKind()",
        other => return format!("the built-in {other:?}"),
    };
    spelling.to_owned()
}
