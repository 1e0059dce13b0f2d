//! The sides of a mesh that merged facets must follow: sharp ones, and the rims of parts.

use std::collections::HashMap;

use super::triangles::Triangle;
use crate::disjoint_sets::DisjointSets;
use crate::mesh::Mesh;
use crate::vector::angle_between;
use crate::{Ball, Point};

/// The least angle of a crease, about 29°. A smaller kink survives only if a smooth patch does not fit it.
const SHARP: f64 = 0.503;
/// The radius of a crease that is only noise, over the displacement that is allowed everywhere.
const NOISE_RADIUS: f64 = 40.0;

/// For each side of each triangle, whether it is a crease. Noise in a scan gives short creases with loose ends,
/// and those are left out if they are small against the `displacement` that the wall may suffer.
pub(super) fn find_creases(
    mesh: &Mesh,
    vertices: &[Point],
    triangles: &[Triangle],
    displacement: f64,
) -> Vec<[bool; 3]> {
    let parts = |triangle: &Triangle| mesh.facets[triangle.chart].parts;
    let is_rim = |triangle: &Triangle, k: usize| {
        parts(triangle) != parts(&triangles[triangle.neighbours[k]])
    };
    let is_sharp = |triangle: &Triangle, k: usize| {
        angle_between(triangle.normal, triangles[triangle.neighbours[k]].normal) > SHARP
    };
    let (mut sets, mut degrees) = (DisjointSets::new(vertices.len()), vec![0; vertices.len()]);
    for (triangle, k) in triangles.iter().flat_map(|triangle| (0..3).map(move |k| (triangle, k))) {
        if is_rim(triangle, k) || is_sharp(triangle, k) {
            sets.join(triangle.vertices[k], triangle.vertices[(k + 1) % 3]);
            degrees[triangle.vertices[k]] += 1;
        }
    }
    let mut networks = HashMap::<usize, Vec<usize>>::new();
    for vertex in (0..vertices.len()).filter(|&vertex| degrees[vertex] > 0) {
        networks.entry(sets.root(vertex)).or_default().push(vertex);
    }
    let mut is_noise = vec![false; vertices.len()];
    for network in networks.values() {
        let radius = Ball::around_points(network.iter().map(|&vertex| vertices[vertex])).radius;
        if radius < NOISE_RADIUS * displacement
            && network.iter().any(|&vertex| degrees[vertex] == 1)
        {
            network.iter().for_each(|&vertex| is_noise[vertex] = true);
        }
    }
    let is_crease = |triangle: &Triangle, k: usize| {
        is_rim(triangle, k) || is_sharp(triangle, k) && !is_noise[triangle.vertices[k]]
    };
    triangles.iter().map(|triangle| [0, 1, 2].map(|k| is_crease(triangle, k))).collect()
}
