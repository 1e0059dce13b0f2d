//! The lengths about each triangle of a mesh that a displacement of it must be small against.

use std::collections::HashMap;

use rayon::prelude::*;

use super::triangles::Triangle;
use super::triangles::area_vector;
use crate::mesh::Mesh;
use crate::spatial::BallTree;
use crate::vector::{add, add_scaled, cross, distance, dot, norm, scale, sub};
use crate::{Ball, Point};

#[derive(Debug, Clone, Copy)]
pub(super) struct Clearance {
    /// The width of the fluid ahead, or the size of the triangle's part if that is less.
    pub scale: f64,
    /// The distance to the wall ahead or behind.
    pub wall: f64,
}

impl Clearance {
    pub fn min(self, other: Self) -> Self {
        Self { scale: self.scale.min(other.scale), wall: self.wall.min(other.wall) }
    }
}

/// Walls are looked for along the normal through each triangle's centre, up to `reach`.
pub(super) fn clearances(
    mesh: &Mesh,
    vertices: &[Point],
    triangles: &[Triangle],
    reach: f64,
    is_enclosure: bool,
) -> Vec<Clearance> {
    let corners = |triangle: &Triangle| triangle.vertices.map(|vertex| vertices[vertex]);
    let balls: Vec<Ball> = triangles
        .iter()
        .map(|triangle| Ball::around_points(corners(triangle).into_iter()))
        .collect();
    let tree = BallTree::new(&balls);
    let mut areas = HashMap::new();
    for triangle in triangles {
        *areas.entry(mesh.facets[triangle.chart].parts).or_insert(0.0) +=
            0.5 * norm(area_vector(corners(triangle)));
    }
    let clearance = |own: &Triangle| {
        let (centre, mut nearest) =
            (scale(corners(own).into_iter().fold([0.0; 3], add), 1.0 / 3.0), [f64::INFINITY; 2]);
        let is_on_line = |ball: &Ball| {
            let along = dot(sub(ball.centre, centre), own.normal).clamp(-reach, reach);
            distance(add_scaled(centre, along, own.normal), ball.centre) <= ball.radius
        };
        tree.search(is_on_line, |other| {
            let (normal, arms) = (
                triangles[other].normal,
                corners(&triangles[other]).map(|corner| sub(corner, centre)),
            );
            let facing = dot(normal, own.normal);
            if facing < 0.0
                && (0..3).all(|k| dot(own.normal, cross(arms[k], arms[(k + 1) % 3])) <= 0.0)
            {
                let height = dot(normal, arms[0]) / facing;
                let side = &mut nearest[usize::from((height < 0.0) != is_enclosure)];
                *side = side.min(height.abs());
            }
        });
        let [gap, thickness] = nearest;
        Clearance {
            scale: gap.min(f64::sqrt(areas[&mesh.facets[own.chart].parts])),
            wall: gap.min(thickness),
        }
    };
    triangles.par_iter().map(clearance).collect()
}
