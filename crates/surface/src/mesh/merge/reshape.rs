//! The local changes that keep a triangulation in shape: flips, splits and smoothing.

use std::f64::consts::PI;

use super::triangulation::{Corners, Hinge, Triangulation};
use crate::mesh::triangle::edge_key;
use crate::vector::{add, angle_between, scale};

/// The largest angle of a well-shaped triangle, in radians: about 125°. Small angles do no harm,
/// since a tiling cuts such a triangle into strips. A free choice: more would allow more collapses,
/// and leave triangles that are harder to integrate.
pub const LARGEST_ANGLE: f64 = 2.187;

/// Triangles whose normals differ by less than this angle lie in one plane. A free choice: it
/// allows for the rounding of a file, and more would take gentle curves for planes.
const COPLANAR: f64 = 1e-3;

/// A triangle with a larger angle is not split, in radians: about 165°. It lies in a narrow strip,
/// where that would only make more of its kind. A free choice: a tiling copes with either.
const SLIVER_ANGLE: f64 = 2.88;

/// A side is flipped only if the two angles opposite it add up to π and this much more, in radians.
/// A free choice: it keeps rounding from flipping a rectangle's diagonal to and fro.
const FLIP_MARGIN: f64 = 0.02;

/// The most flips for each side that they start from. On a curved surface, flips need not end by
/// themselves. A free choice: it need only be ample, and bounds the time that a cycle wastes.
const FLIPS_PER_SIDE: usize = 100;

/// A vertex is moved only if that lowers the largest angle around it by this much, in radians. A
/// free choice: less would pay for fits that gain next to nothing.
const SMOOTHING_GAIN: f64 = 0.05;

impl Triangulation<'_> {
    pub fn largest_angle(&self, triangles: impl IntoIterator<Item = Corners>) -> f64 {
        triangles.into_iter().flat_map(|corners| self.angles(corners)).fold(0.0, f64::max)
    }

    /// Whether the triangles in these places lie in one plane.
    pub fn are_coplanar(&self, places: &[usize]) -> bool {
        let normal = |place: usize| self.doubled_area_vector(self.triangle(place).corners);
        let first = normal(places[0]);
        places.iter().all(|&place| angle_between(normal(place), first) < COPLANAR)
    }

    /// Whether reshaping the triangles in these places could pay. Those of the fine mesh are exact
    /// as they are, and stay so only if they lie in one plane.
    fn may_reshape(&self, places: &[usize]) -> bool {
        let are_original = places.iter().all(|&place| self.triangle(place).original.is_some());
        !are_original || self.are_coplanar(places)
    }

    /// Flips sides towards a Delaunay triangulation, starting with those at `vertices`.
    pub fn flip_around(&mut self, vertices: &[usize]) {
        let mut suspects = Vec::new();
        for &vertex in vertices {
            suspects.extend(self.neighbours(vertex).map(|other| edge_key(vertex, other)));
        }
        suspects.sort_unstable();
        suspects.dedup();

        let mut flips_left = FLIPS_PER_SIDE * suspects.len();
        while flips_left > 0
            && let Some([a, b]) = suspects.pop()
        {
            if let Some([c, d]) = self.flip(a, b) {
                suspects.extend([[a, c], [c, b], [b, d], [d, a]]);
                flips_left -= 1;
            }
        }
    }

    /// Flips the sides at the neighbours of a vertex that has just been added.
    fn flip_around_neighbours(&mut self, wedge: usize) {
        let neighbours: Vec<usize> = self.neighbours(self.wedges[wedge].vertex).collect();
        self.flip_around(&neighbours);
    }

    /// Replaces the side from `a` to `b` by the other diagonal of its [`Hinge`], if that is better
    /// and fits. Returns the ends of the new side.
    fn flip(&mut self, a: usize, b: usize) -> Option<[usize; 2]> {
        let Hinge { places, left, right } = self.hinge(a, b)?;
        let [at_a, at_b, at_c] = left;
        let at_d = right[2];
        let c = self.wedges[at_c].vertex;
        let d = self.wedges[at_d].vertex;

        let opposite_angles = self.angles(left)[2] + self.angles(right)[2];
        let is_better = opposite_angles > PI + FLIP_MARGIN
            && !self.is_crease(a, b)
            && !self.has_side(c, d)
            && self.may_reshape(&places);

        let new = [[at_a, at_d, at_c], [at_b, at_c, at_d]];
        if is_better && self.replace(&places, &new, &[]) { Some([c, d]) } else { None }
    }

    /// Halves the side opposite too large an angle of the triangle in a place. A disc that has only
    /// its rim for vertices needs that.
    pub fn split_if_obtuse(&mut self, place: usize) {
        let Some([a, b]) = self.side_opposite_obtuse_angle(place) else {
            return;
        };
        let Some(Hinge { places, left, right }) = self.hinge(a, b) else {
            return;
        };
        if self.is_crease(a, b) || !self.may_reshape(&places) {
            return;
        }

        let from = self.wedges[left[0]];
        let to = self.wedges[left[1]];
        let midpoint = scale(add(from.position, to.position), 0.5);
        let Some(middle) = self.add_vertex(left[0], midpoint, add(from.normal, to.normal)) else {
            return;
        };

        let halves = |[start, end, apex]: Corners| [[start, middle, apex], [middle, end, apex]];
        if self.replace(&places, [halves(left), halves(right)].as_flattened(), &[]) {
            self.flip_around_neighbours(middle);
        }
    }

    fn side_opposite_obtuse_angle(&self, place: usize) -> Option<[usize; 2]> {
        let corners = self.triangles[place].as_ref()?.corners;
        let apex = self
            .angles(corners)
            .iter()
            .position(|&angle| LARGEST_ANGLE < angle && angle < SLIVER_ANGLE)?;
        let vertices = self.vertices(corners);
        Some([vertices[(apex + 1) % 3], vertices[(apex + 2) % 3]])
    }

    /// Moves a vertex that lies on no crease to the centroid of its neighbours, if that evens the
    /// angles. The moved vertex is a new one.
    pub fn smooth(&mut self, vertex: usize) {
        let places = self.around[vertex].clone();
        let is_on_crease = self.neighbours(vertex).any(|other| self.is_crease(vertex, other));
        if places.is_empty() || is_on_crease || !self.may_reshape(&places) {
            return;
        }

        let old: Vec<Corners> =
            places.iter().map(|&place| self.corners_from(place, vertex)).collect();
        let mut sum_of_neighbours = [0.0; 3];
        let mut normal = [0.0; 3];
        for &corners in &old {
            sum_of_neighbours = add(sum_of_neighbours, self.wedges[corners[1]].position);
            normal = add(normal, self.doubled_area_vector(corners));
        }

        let wedge = old[0][0];
        let centroid = scale(sum_of_neighbours, 1.0 / old.len() as f64);
        let Some(moved) = self.add_vertex(wedge, centroid, normal) else {
            return;
        };

        let new: Vec<Corners> = old.iter().map(|&[_, b, c]| [moved, b, c]).collect();
        let is_better =
            self.largest_angle(new.iter().copied()) < self.largest_angle(old) - SMOOTHING_GAIN;
        if is_better && self.replace(&places, &new, &[wedge]) {
            self.flip_around_neighbours(moved);
        }
    }
}
