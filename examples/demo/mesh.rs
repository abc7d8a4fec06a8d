//! The triangles: three balls on a chequered floor.

use std::f32::consts::PI;

/// As `surface.rchit` declares it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Vertex {
    position: [f32; 4],
    normal: [f32; 4],
    colour: [f32; 4],
}

/// The corners of the two triangles of a square.
const SQUARE: [(i32, i32); 6] = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)];

fn squares(side: i32) -> impl Iterator<Item = (i32, i32)> {
    (0..side * side).map(move |index| (index % side, index / side))
}

fn floor() -> impl Iterator<Item = Vertex> {
    squares(60).flat_map(|(x, z)| {
        SQUARE.map(|(right, up)| Vertex {
            position: [
                2.0 * (x + right - 30) as f32,
                0.0,
                2.0 * (z + up - 5) as f32,
                1.0,
            ],
            normal: [0.0, 1.0, 0.0, 0.0],
            colour: [if (x + z) % 2 == 0 { 0.8 } else { 0.35 }; 4],
        })
    })
}

fn ball([x, z]: [f32; 2], radius: f32, colour: [f32; 4]) -> impl Iterator<Item = Vertex> {
    const STEPS: i32 = 48;
    squares(STEPS).flat_map(move |(around, down)| {
        SQUARE.map(|(right, up)| {
            let (sin, cos) = (2.0 * PI * (around + right) as f32 / STEPS as f32).sin_cos();
            let (ring, height) = (PI * (down + up) as f32 / STEPS as f32).sin_cos();
            let normal = [ring * cos, height, ring * sin, 0.0];
            let position = [
                x + radius * normal[0],
                radius * (1.0 + height),
                z + radius * normal[2],
                1.0,
            ];
            Vertex {
                position,
                normal,
                colour,
            }
        })
    })
}

/// Three vertices for each triangle.
pub fn vertices() -> Vec<Vertex> {
    floor()
        .chain(ball([-2.3, 0.2], 0.8, [0.9, 0.15, 0.1, 1.0]))
        .chain(ball([0.0, 1.0], 1.2, [0.95, 0.7, 0.1, 1.0]))
        .chain(ball([2.0, -0.6], 0.6, [0.1, 0.35, 0.9, 1.0]))
        .collect()
}
