//! Meshes of many flat facets, as scanners and CAD programs write them.

use std::f64::consts::{PI, TAU};

use tdie::Point;
use tdie::surface::mesh::Mesh;
use tdie::surface::vector::{cross, dot, scale};
use tdie::surface::{Parameter, unit_sphere};

/// A sphere of 12 `cuts`² triangles with the unit sphere's volume. Each vertex is off by up to `noise`.
pub fn sphere(cuts: usize, noise: f64) -> Mesh {
    let vertex = |chart: usize, i: usize, j: usize| {
        let [u, v] = [i, j].map(|k| 2.0 * k as f64 / cuts as f64 - 1.0);
        // The charts must agree to the bit where they meet.
        let [x, y, z] =
            unit_sphere(Parameter { chart, u, v }).position.map(|x| (x * 1e7).round() / 1e7);
        scale(
            [x, y, z],
            1.0 + noise * (43758.5 * (917.3 * x + 734.9 * y + 582.1 * z).sin()).fract(),
        )
    };
    let cells = (0..6).flat_map(|chart| (0..cuts * cuts).map(move |k| (chart, k % cuts, k / cuts)));
    let corners = |(chart, i, j)| {
        [(i, j), (i + 1, j), (i + 1, j + 1), (i, j), (i + 1, j + 1), (i, j + 1)]
            .map(|(i, j)| vertex(chart, i, j))
    };
    let vertices: Vec<Point> = cells.flat_map(corners).collect();
    let volume: f64 =
        vertices.as_chunks().0.iter().map(|&[a, b, c]| dot(a, cross(b, c)) / 6.0).sum();
    let vertices: Vec<Point> =
        vertices.iter().map(|&at| scale(at, (4.0 * PI / 3.0 / volume).cbrt())).collect();
    let faces: Vec<_> = (0..vertices.len() / 3).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
    Mesh::from_polygons(&vertices, &faces).expect("a closed polyhedron")
}

/// A prism of so many `sides`, with the volume of the cylinder of radius ½ and height 1. Each side is two slivers.
/// One end is a fan about its centre, and the other a fan about a point of its rim.
pub fn cylinder(sides: usize) -> Mesh {
    let angle = TAU / sides as f64;
    let radius = 0.5 * (angle / angle.sin()).sqrt();
    let vertex = |k: usize| {
        let (sin, cos) = (angle * (k % sides) as f64).sin_cos();
        [radius * cos, radius * sin, if k < sides { -0.5 } else { 0.5 }]
    };
    let vertices: Vec<Point> = (0..2 * sides).map(vertex).chain([[0.0, 0.0, -0.5]]).collect();
    let around = (0..sides).flat_map(|k| {
        let next = (k + 1) % sides;
        [[k, next, sides + next], [k, sides + next, sides + k], [2 * sides, next, k]]
    });
    let top = (1..sides - 1).map(|k| [sides, sides + k, sides + k + 1]);
    Mesh::from_polygons(&vertices, &around.chain(top).collect::<Vec<_>>()).expect("a closed prism")
}
