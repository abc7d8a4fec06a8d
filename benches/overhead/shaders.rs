//! Shaders full of real arithmetic, and any number of distinct copies of them.

use std::fmt::Write;

use raylint_harness::shaders::ray_glsl;
use raylint_harness::{Dialect, Kind};

/// A constant that each copy replaces with a number of its own.
const MARKER: f32 = 123_456.0;

pub struct Template {
    code: Vec<u32>,
    marker: usize,
}

impl Template {
    /// About 45 kB, with specialization constant 0 as a loop count.
    pub fn closest_hit() -> Self {
        let interface =
            "layout(location = 0) rayPayloadInEXT vec3 colour; hitAttributeEXT vec2 place;";
        Self::new(
            Kind::ClosestHit,
            45,
            interface,
            "vec3(place, gl_HitTEXT)",
            "colour = value",
        )
    }

    /// About 10 kB.
    pub fn vertex() -> Self {
        Self::new(
            Kind::Vertex,
            10,
            "layout(location = 0) in vec3 place;",
            "place",
            "gl_Position = vec4(value, 1)",
        )
    }

    /// About 10 kB.
    pub fn fragment() -> Self {
        Self::new(
            Kind::Fragment,
            10,
            "layout(location = 0) out vec3 colour;",
            "gl_FragCoord.xyz",
            "colour = value",
        )
    }

    fn new(kind: Kind, functions: u32, interface: &str, input: &str, output: &str) -> Self {
        let mut source = format!("{interface}\nlayout(constant_id = 0) const int STEPS = 3;\n");
        let mut calls = String::new();
        for number in 0..functions {
            writeln!(
                source,
                "vec3 shade{number}(vec3 at) {{
                     vec3 sum = at * {number}.5;
                     for (int step = 0; step < STEPS; step++) {{
                         sum += normalize(cross(at, sum.zxy)) * sin(dot(sum, at));
                         if (sum.x > {number}.25) sum = reflect(sum, at);
                     }}
                     return sum;
                 }}"
            )
            .unwrap();
            writeln!(calls, "value = shade{number}(value);").unwrap();
        }
        write!(
            source,
            "void main() {{ vec3 value = {input} * {MARKER:.1}; {calls} {output}; }}"
        )
        .unwrap();
        let code = ray_glsl(Dialect::Khr, kind, &source);
        let marker = code
            .iter()
            .position(|word| *word == MARKER.to_bits())
            .unwrap();
        Self { code, marker }
    }

    pub fn copy(&mut self, number: u32) -> &[u32] {
        self.code[self.marker] = (MARKER + number as f32).to_bits();
        &self.code
    }
}
