//! How findings speak of shaders and their variables.

use std::fmt::Display;

use raylint_report::Finding;
use raylint_spirv::{Count, Image, Resource, ResourceKind, Shader, SourceLine};

use crate::registry::join;

/// A library may have thousands of entry points, and a set as many bindings.
const MAX_LISTED: usize = 12;

pub trait AboutShader {
    /// Names the shader and the line of the fault, or else that of the entry point.
    fn about_shader(&mut self, shader: &Shader, line: Option<&SourceLine>) -> &mut Self;

    /// Also describes the variable.
    fn about_resource(&mut self, shader: &Shader, resource: &Resource) -> &mut Self {
        self.about_shader(shader, resource.line.as_ref())
            .uses(resource)
    }

    fn uses(&mut self, resource: &Resource) -> &mut Self;
}

impl AboutShader for Finding {
    fn about_shader(&mut self, shader: &Shader, line: Option<&SourceLine>) -> &mut Self {
        let (model, name) = (shader.entry_point.model, &shader.entry_point.name);
        match line.or(shader.line.as_ref()) {
            Some(line) => self
                .about(format_args!("{model} shader \"{name}\" ({line})"))
                .source(&*line.file, line.line),
            None => self.about(format_args!("{model} shader \"{name}\"")),
        }
    }

    fn uses(&mut self, resource: &Resource) -> &mut Self {
        self.note("shader", describe(resource))
    }
}

/// Such as "`albedo` at set 0, binding 2: sampled image[4]".
pub fn describe(resource: &Resource) -> String {
    let Resource {
        name, set, binding, ..
    } = resource;
    let array = match resource.count {
        Count::Single => String::new(),
        Count::Array(length) => format!("[{length}]"),
        Count::Runtime | Count::Unknown => "[]".to_owned(),
    };
    format!(
        "{} at set {set}, binding {binding}: {}{array}",
        quoted(name, "a variable"),
        kind_name(resource.kind)
    )
}

fn kind_name(kind: ResourceKind) -> &'static str {
    use ResourceKind as Kind;
    match kind {
        Kind::Image(Image {
            dim: Image::DIM_BUFFER,
            sampled: 2,
        }) => "storage texel buffer",
        Kind::Image(image) | Kind::SampledImage(image) if image.dim == Image::DIM_BUFFER => {
            "uniform texel buffer"
        }
        Kind::Image(Image {
            dim: Image::DIM_SUBPASS_DATA,
            ..
        }) => "input attachment",
        Kind::Image(Image { sampled: 2, .. }) => "storage image",
        Kind::Image(_) => "sampled image",
        Kind::SampledImage(_) => "combined image sampler",
        Kind::Sampler => "sampler",
        Kind::UniformBuffer => "uniform buffer",
        Kind::StorageBuffer => "storage buffer",
        Kind::AccelerationStructure => "acceleration structure",
        Kind::Tensor => "tensor",
        Kind::Unknown => "resource",
    }
}

/// Stripped modules have no names.
pub fn quoted(name: &str, if_unnamed: &str) -> String {
    if name.is_empty() {
        if_unnamed.to_owned()
    } else {
        format!("`{name}`")
    }
}

/// The first few, and how many more there are.
pub fn list(items: impl IntoIterator<Item: Display>) -> String {
    let mut items = items.into_iter();
    let first = join(items.by_ref().take(MAX_LISTED), ", ");
    match items.count() {
        0 if first.is_empty() => "none".to_owned(),
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
