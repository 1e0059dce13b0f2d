//! The sides of a mesh that merged facets must follow: sharp ones, and the rims of parts and holes.

use std::collections::HashMap;

use super::triangles::Triangle;
use crate::disjoint_sets::DisjointSets;
use crate::mesh::Mesh;
use crate::mesh::triangle::sides;
use crate::vector::angle_between;
use crate::{Ball, Point};

/// The least angle of a crease, in radians: about 29°. A smaller kink survives only if no smooth
/// facet fits it. A free choice: less would keep the facets of a coarsely drawn curve, and more
/// would leave true edges to the fit. It is not round, so that no regular mesh sits exactly on it.
const SHARP: f64 = 0.503;

/// The largest radius of creases that are only noise, over the displacement that is allowed. A free
/// choice: more lets a rough scan merge further, and leaves more short true creases to the fit.
const NOISE_RADIUS: f64 = 40.0;

/// Why a side may be a crease.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SideKind {
    Smooth,
    Sharp,
    /// The triangles on its two hands differ in their parts or their roles.
    Rim,
    /// The mesh ends or branches there.
    Border,
}

/// For each side of each triangle, whether it is a crease.
///
/// Noise in a scan gives short creases with loose ends. Those are left out if they are small
/// against the `displacement` that the wall may suffer.
pub fn find_creases(
    mesh: &Mesh,
    positions: &[Point],
    triangles: &[Triangle],
    displacement: f64,
) -> Vec<[bool; 3]> {
    let kinds_of_sides = |triangle: &Triangle| {
        triangle.neighbours.map(|neighbour| match neighbour {
            Some(neighbour) => kind_between(mesh, triangle, &triangles[neighbour]),
            None => SideKind::Border,
        })
    };
    let kinds: Vec<[SideKind; 3]> = triangles.iter().map(kinds_of_sides).collect();
    let is_noise = find_noise(positions, triangles, &kinds, NOISE_RADIUS * displacement);

    let creases_of = |(triangle, kinds): (&Triangle, &[SideKind; 3])| {
        [0, 1, 2].map(|k| match kinds[k] {
            SideKind::Smooth => false,
            SideKind::Sharp => !is_noise[triangle.vertices[k]],
            SideKind::Rim | SideKind::Border => true,
        })
    };
    triangles.iter().zip(&kinds).map(creases_of).collect()
}

fn kind_between(mesh: &Mesh, a: &Triangle, b: &Triangle) -> SideKind {
    let [first, second] = [a, b].map(|triangle| &mesh.facets[triangle.chart]);
    if first.parts != second.parts || first.role != second.role {
        SideKind::Rim
    } else if angle_between(a.normal, b.normal) > SHARP {
        SideKind::Sharp
    } else {
        SideKind::Smooth
    }
}

/// For each vertex, whether it lies in a network of creases that has a loose end and is smaller
/// than `noise_radius`.
fn find_noise(
    positions: &[Point],
    triangles: &[Triangle],
    kinds: &[[SideKind; 3]],
    noise_radius: f64,
) -> Vec<bool> {
    // The two triangles at a crease run along it in opposite directions, so each end counts once.
    let mut networks = DisjointSets::new(positions.len());
    let mut creases_at = vec![0_u32; positions.len()];
    for (triangle, &kinds) in triangles.iter().zip(kinds) {
        for ([from, to], kind) in sides(triangle.vertices).into_iter().zip(kinds) {
            if kind != SideKind::Smooth {
                networks.join(from, to);
                creases_at[from] += 1;
            }
            if kind == SideKind::Border {
                creases_at[to] += 1;
            }
        }
    }

    let mut vertices_of_network: HashMap<usize, Vec<usize>> = HashMap::new();
    for vertex in (0..positions.len()).filter(|&vertex| creases_at[vertex] > 0) {
        vertices_of_network.entry(networks.root(vertex)).or_default().push(vertex);
    }

    let mut is_noise = vec![false; positions.len()];
    for vertices in vertices_of_network.values() {
        let ball = Ball::around_points(vertices.iter().map(|&vertex| positions[vertex]));
        let has_loose_end = vertices.iter().any(|&vertex| creases_at[vertex] == 1);
        for &vertex in vertices {
            is_noise[vertex] = has_loose_end && ball.radius < noise_radius;
        }
    }
    is_noise
}
