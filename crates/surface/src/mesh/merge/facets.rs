//! The given mesh with its creases and normals, onto which points are projected.

use std::collections::HashSet;

use super::clearance::{Clearance, clearances};
use super::creases::find_creases;
use super::merging::Merging;
use super::triangles::{Triangle, link, triangulate};
use crate::disjoint_sets::DisjointSets;
use crate::mesh::Mesh;
use crate::vector::{add_scaled, angle_between, cross, distance, dot, norm, sub, unit};
use crate::{Ball, Body, Point};

/// A walk that crosses more triangles than this has lost its way.
const LONGEST_WALK: usize = 5000;
/// The least cosine between a triangle's normal and the direction in which it is projected onto.
const LEAST_FACING: f64 = 0.3;

/// The triangles about one vertex from one crease to the next, or all of them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wedge {
    pub vertex: usize,
    pub position: Point,
    pub normal: Point,
    /// One of those triangles.
    pub triangle: usize,
}

/// Where a line meets the mesh.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hit {
    pub triangle: usize,
    /// The distance along the line.
    pub height: f64,
}

pub(super) struct Facets {
    pub vertices: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// For each side of each triangle.
    pub is_crease: Vec<[bool; 3]>,
    pub clearances: Vec<Clearance>,
    pub wedges: Vec<Wedge>,
    /// For each corner of each triangle, an index into the `wedges`.
    pub corners: Vec<[usize; 3]>,
    /// The ends of all sides, the lesser first.
    sides: HashSet<[usize; 2]>,
}

/// The ends of a side, the lesser first.
pub(super) fn ends(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Facets {
    pub fn new(body: &Body, mesh: &Mesh, merging: &Merging) -> Option<Self> {
        let (vertices, triangles) = triangulate(body, mesh, merging)?;
        let triangles = link(&vertices, &triangles)?;
        let whole = Ball::around_points(vertices.iter().copied());
        let scale = |centre: Point| {
            (merging.surroundings)(&Ball { centre, radius: 0.0 }).scale.min(whole.radius)
        };
        let largest_scale = vertices
            .iter()
            .step_by(vertices.len().div_ceil(97))
            .map(|&at| scale(at))
            .fold(0.0, f64::max);
        let sides = triangles
            .iter()
            .flat_map(|t| [0, 1, 2].map(|k| ends(t.vertices[k], t.vertices[(k + 1) % 3])));
        let mut facets = Self {
            is_crease: find_creases(mesh, &vertices, &triangles, merging.error * largest_scale),
            clearances: clearances(mesh, &vertices, &triangles, largest_scale, body.is_enclosure()),
            sides: sides.collect(),
            wedges: Vec::new(),
            corners: Vec::new(),
            vertices,
            triangles,
        };
        facets.find_wedges();
        Some(facets)
    }

    fn find_wedges(&mut self) {
        let mut sets = DisjointSets::new(3 * self.triangles.len());
        for (index, triangle) in self.triangles.iter().enumerate() {
            for k in (0..3).filter(|&k| !self.is_crease[index][k]) {
                let other = triangle.neighbours[k];
                let same = self.triangles[other]
                    .vertices
                    .iter()
                    .position(|&vertex| vertex == triangle.vertices[k]);
                sets.join(3 * index + k, 3 * other + same.unwrap_or(0));
            }
        }
        self.corners = vec![[0; 3]; self.triangles.len()];
        for (index, triangle) in self.triangles.iter().enumerate() {
            for (k, &vertex) in triangle.vertices.iter().enumerate() {
                let (root, position) = (sets.root(3 * index + k), self.vertices[vertex]);
                let wedge = if root == 3 * index + k {
                    self.wedges.push(Wedge { vertex, position, normal: [0.0; 3], triangle: index });
                    self.wedges.len() - 1
                } else {
                    self.corners[root / 3][root % 3]
                };
                let [a, b] = [1, 2]
                    .map(|next| sub(self.vertices[triangle.vertices[(k + next) % 3]], position));
                self.wedges[wedge].normal =
                    add_scaled(self.wedges[wedge].normal, angle_between(a, b), triangle.normal);
                self.corners[index][k] = wedge;
            }
        }
        for wedge in &mut self.wedges {
            wedge.normal = unit(wedge.normal).unwrap_or(self.triangles[wedge.triangle].normal);
        }
    }

    /// Whether two vertices are the ends of a side of the mesh.
    pub fn has_side(&self, a: usize, b: usize) -> bool {
        self.sides.contains(&ends(a, b))
    }

    /// Where the line through `point` along `direction` meets the mesh, by a walk from the triangle `start`.
    /// Beyond a crease, the last triangle's plane stands for the mesh. There is none if the mesh turns away.
    pub fn project(&self, start: usize, point: Point, direction: Point) -> Option<Hit> {
        let (mut index, mut previous) = (start, start);
        for step in 0..LONGEST_WALK {
            let triangle = &self.triangles[index];
            let facing =
                Some(dot(triangle.normal, direction)).filter(|&facing| facing > LEAST_FACING)?;
            let arms = triangle.vertices.map(|vertex| sub(self.vertices[vertex], point));
            let is_beyond = |&k: &usize| {
                let (from, to) = (arms[k], arms[(k + 1) % 3]);
                let area = dot(direction, cross(from, to));
                area < 0.0
                    && !self.is_crease[index][k]
                    && triangle.neighbours[k] != previous
                    && area < -1e-10 * distance(from, to) * (norm(from) + norm(to))
            };
            // A fixed order of the sides could walk in a circle.
            let first = (step * step / 3 + index) % 3;
            match (first..first + 3).map(|k| k % 3).find(is_beyond) {
                Some(side) => (index, previous) = (triangle.neighbours[side], index),
                None => {
                    return Some(Hit {
                        triangle: index,
                        height: dot(triangle.normal, arms[0]) / facing,
                    });
                }
            }
        }
        None
    }
}
