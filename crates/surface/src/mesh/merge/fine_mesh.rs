//! The given mesh as triangles with creases and normals, onto which points are projected.

use std::collections::HashSet;

use super::clearance::{Confines, own_confines};
use super::creases::find_creases;
use super::merging::Merging;
use super::triangles::{Triangle, triangulate};
use crate::disjoint_sets::DisjointSets;
use crate::mesh::Mesh;
use crate::mesh::triangle::{distance_to_triangle, edge_key, sides};
use crate::vector::{add_scaled, angle_between, cross, distance, dot, norm, sub, unit};
use crate::{Ball, Body, Parameter, Point};

/// The most vertices at which the scale of the field is asked for, to find its largest. A free
/// choice: more would miss fewer quiet places, at the cost of more calls.
const SCALE_SAMPLES: usize = 97;

/// The sag of the triangles that stand for a curved mesh, over the error times the field's scale.
///
/// A free choice: the triangles have no mean offset, so the fit sees them as a slight roughness.
/// Less takes more triangles and more time.
const SAG_SHARE: f64 = 0.5;

/// A walk that crosses more triangles than this has lost its way. A free choice: it is past the
/// width of a mesh of millions, and bounds the time that a walk in circles wastes.
const LONGEST_WALK: usize = 5000;

/// The least cosine between a triangle's normal and the direction in which it is projected onto:
/// about 73°. A free choice: less would admit steeper triangles, whose heights mean little.
const LEAST_FACING: f64 = 0.3;

/// A line passes beyond a side only if it misses it by this fraction of its distances from the
/// side's ends. A free choice, well above rounding, so that a walk does not circle a vertex that
/// the line goes through.
const BEYOND_SIDE: f64 = 1e-10;

/// The triangles about one vertex from one crease to the next, or all of them if no crease ends
/// there. A vertex on a crease thus has a normal for each face that meets at it.
#[derive(Debug, Clone, Copy)]
pub struct Wedge {
    pub vertex: usize,
    pub position: Point,
    /// The mean of the triangles' normals, weighted by their angles at the vertex.
    pub normal: Point,
    /// One of the triangles, from which a walk can start.
    pub triangle: usize,
}

/// Where a line meets the fine mesh.
#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub triangle: usize,
    /// The signed distance along the line.
    pub height: f64,
    /// Whether the line passes outside the triangle, since a crease ended the walk.
    pub is_beyond: bool,
}

/// The surface that merged facets must fit. It never changes.
pub struct FineMesh {
    /// The position of each vertex.
    pub positions: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// For each side of each triangle, whether it is a crease.
    pub is_crease: Vec<[bool; 3]>,
    /// For each triangle, what the mesh itself asks of a facet there.
    pub confines: Vec<Confines>,
    pub wedges: Vec<Wedge>,
    /// For each corner of each triangle, the index of its wedge.
    pub corners: Vec<[usize; 3]>,
    /// How far the triangles may be from a curved mesh that they stand for.
    pub sag: f64,
    /// The [key](edge_key) of every side.
    sides: HashSet<[usize; 2]>,
}

impl FineMesh {
    /// The fine mesh of a `body` whose surface is `mesh`, if that can be [cut](triangulate) into
    /// triangles.
    pub fn new(body: &Body, mesh: &Mesh, merging: &Merging) -> Option<Self> {
        let sag = SAG_SHARE * merging.error * typical_scale(body, merging);
        let (positions, triangles) = triangulate(body, mesh, merging, sag)?;
        let largest_scale = largest_scale(&positions, merging);
        let is_crease = find_creases(mesh, &positions, &triangles, merging.error * largest_scale);
        let confines = own_confines(body, mesh, &positions, &triangles, largest_scale);
        let (wedges, corners) = find_wedges(&positions, &triangles, &is_crease);

        let all_sides = triangles.iter().flat_map(|triangle| sides(triangle.vertices));
        let sides = all_sides.map(|[from, to]| edge_key(from, to)).collect();
        let sag = if mesh.is_curved() { sag } else { 0.0 };
        Some(Self { positions, triangles, is_crease, confines, wedges, corners, sag, sides })
    }

    /// Forbids any change of shape on the triangles that reach into some `balls`.
    pub fn pin(&mut self, balls: &[Ball]) {
        for (triangle, confines) in self.triangles.iter().zip(&mut self.confines) {
            let corners = triangle.corners(&self.positions);
            if balls.iter().any(|ball| distance_to_triangle(corners, ball.centre) <= ball.radius) {
                confines.opening = 0.0;
            }
        }
    }

    /// Whether two vertices are the ends of a side.
    pub fn has_side(&self, a: usize, b: usize) -> bool {
        self.sides.contains(&edge_key(a, b))
    }

    /// Where the line through `point` along `direction` meets the mesh, by a walk from the triangle
    /// `start`. Beyond a crease, the last triangle's plane stands for the mesh. There is no hit if
    /// the mesh turns away.
    pub fn project(&self, start: usize, point: Point, direction: Point) -> Option<Hit> {
        let mut current = start;
        let mut previous = start;
        for step in 0..LONGEST_WALK {
            let triangle = &self.triangles[current];
            let cosine = dot(triangle.normal, direction);
            let is_facing = cosine > LEAST_FACING;
            if !is_facing {
                return None;
            }

            let arms = triangle.corners(&self.positions).map(|corner| sub(corner, point));
            let is_way_on = |&k: &usize| {
                passes_beyond(arms[k], arms[(k + 1) % 3], direction)
                    && !self.is_crease[current][k]
                    && triangle.neighbours[k] != Some(previous)
            };

            // The sides are tried in an irregular order, since a fixed one could walk in a circle.
            let first = (step * step / 3 + current) % 3;
            let Some(side) = (first..first + 3).map(|k| k % 3).find(is_way_on) else {
                let height = dot(triangle.normal, arms[0]) / cosine;
                let is_beyond =
                    sides(arms).iter().any(|&[from, to]| passes_beyond(from, to, direction));
                return Some(Hit { triangle: current, height, is_beyond });
            };
            previous = current;
            current = triangle.neighbours[side]?;
        }
        None
    }

    /// [Projects](Self::project) points that lie in a row between some `corners`, each by a walk
    /// from the hit before it.
    ///
    /// A crease that bends may stand in the way of such a walk. Those from the corners are then
    /// tried.
    pub fn project_all(
        &self,
        corners: &[Wedge],
        points: impl ExactSizeIterator<Item = Point>,
        direction: Point,
    ) -> Option<Vec<Hit>> {
        let mut start = corners[0].triangle;
        let mut hits = Vec::with_capacity(points.len());

        for point in points {
            let mut hit = self.project(start, point, direction)?;
            if hit.is_beyond {
                let miss = |hit: &Hit| {
                    let on_plane = add_scaled(point, hit.height, direction);
                    distance_to_triangle(
                        self.triangles[hit.triangle].corners(&self.positions),
                        on_plane,
                    )
                };
                let others =
                    corners.iter().filter_map(|own| self.project(own.triangle, point, direction));
                hit = others
                    .fold(hit, |best, other| if miss(&other) < miss(&best) { other } else { best });
            }

            start = hit.triangle;
            hits.push(hit);
        }
        Some(hits)
    }
}

/// Whether the line through the origin along `direction` passes on the outer hand of a side.
#[inline]
fn passes_beyond(from: Point, to: Point, direction: Point) -> bool {
    // The first test spares the square roots for a line on the inner hand.
    let area = dot(direction, cross(from, to));
    area < 0.0 && area < -BEYOND_SIDE * distance(from, to) * (norm(from) + norm(to))
}

/// The [largest scale](largest_scale) at a corner of each of a body's facets.
fn typical_scale(body: &Body, merging: &Merging) -> f64 {
    let corner = |chart| body.point(Parameter::in_chart(chart, [-1.0; 2]));
    let corners: Vec<Point> = (0..body.charts().len()).map(corner).collect();
    largest_scale(&corners, merging)
}

/// About the largest scale of the field on the mesh, but no more than the mesh's radius.
fn largest_scale(positions: &[Point], merging: &Merging) -> f64 {
    let radius = Ball::around_points(positions.iter().copied()).radius;
    let scale_at = |&centre: &Point| (merging.surroundings)(&Ball { centre, radius: 0.0 }).scale;

    let samples = positions.iter().step_by(positions.len().div_ceil(SCALE_SAMPLES));
    samples.map(|sample| scale_at(sample).min(radius)).fold(0.0, f64::max)
}

/// The wedges, and for each corner of each triangle the index of its wedge.
fn find_wedges(
    positions: &[Point],
    triangles: &[Triangle],
    is_crease: &[[bool; 3]],
) -> (Vec<Wedge>, Vec<[usize; 3]>) {
    let mut sets = join_corners(triangles, is_crease);
    let mut wedges = Vec::new();
    let mut wedge_of_corner = vec![[0; 3]; triangles.len()];

    for (index, triangle) in triangles.iter().enumerate() {
        for (k, &vertex) in triangle.vertices.iter().enumerate() {
            // The root of a set is its least corner, so it is met first.
            let position = positions[vertex];
            let root = sets.root(3 * index + k);
            if root == 3 * index + k {
                wedge_of_corner[index][k] = wedges.len();
                wedges.push(Wedge { vertex, position, normal: [0.0; 3], triangle: index });
            } else {
                wedge_of_corner[index][k] = wedge_of_corner[root / 3][root % 3];
            }

            let arm = |offset: usize| sub(positions[triangle.vertices[(k + offset) % 3]], position);
            let wedge = &mut wedges[wedge_of_corner[index][k]];
            wedge.normal = add_scaled(wedge.normal, angle_between(arm(1), arm(2)), triangle.normal);
        }
    }

    for wedge in &mut wedges {
        wedge.normal = unit(wedge.normal).unwrap_or(triangles[wedge.triangle].normal);
    }
    (wedges, wedge_of_corner)
}

/// Joins the corners at one vertex across each side that is no crease. Corner k of triangle t has
/// the number 3 t + k.
fn join_corners(triangles: &[Triangle], is_crease: &[[bool; 3]]) -> DisjointSets {
    let mut sets = DisjointSets::new(3 * triangles.len());
    for (index, triangle) in triangles.iter().enumerate() {
        for k in (0..3).filter(|&k| !is_crease[index][k]) {
            let Some(neighbour) = triangle.neighbours[k] else { continue };
            let vertices = triangles[neighbour].vertices;
            let same_corner = vertices.iter().position(|&vertex| vertex == triangle.vertices[k]);
            sets.join(3 * index + k, 3 * neighbour + same_corner.unwrap_or(0));
        }
    }
    sets
}
