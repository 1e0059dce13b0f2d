//! The local changes that coarsen a triangulation and keep it in shape: collapses, flips, splits and smoothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use super::facets::ends;
use super::triangles::area_vector;
use super::triangulation::{Corners, Triangulation};
use crate::Point;
use crate::vector::{add, angle_between, scale, sub};

/// The largest angle of a well-shaped triangle, about 125°. Small angles do no harm: a tiling cuts such a triangle into strips.
const LARGEST_ANGLE: f64 = 2.187;
/// A crease that turns by more than this at a vertex has a corner there.
const CORNER: f64 = 0.61;
/// Triangles whose normals differ by less lie in one plane, to the rounding of a file.
const COPLANAR: f64 = 1e-3;
/// Each round reshapes the triangles, which lets more of them collapse. Few do after the third.
const ROUNDS: usize = 4;
/// A vertex tries to collapse along this many of its sides, from the shortest.
const TRIES: usize = 2;
/// A side that is collapsed is at most this fraction of the longest that is wanted, since it leaves longer ones.
const LONGEST_COLLAPSED: f64 = 0.6;

impl Triangulation<'_> {
    pub fn coarsen(&mut self) {
        let mut changed: Vec<usize> = (0..self.positions.len()).collect();
        self.flip_around(changed.clone());
        for _ in 0..ROUNDS {
            self.collapse_all(changed);
            let first_new = self.positions.len();
            (0..self.triangles.len()).for_each(|triangle| self.split_if_obtuse(triangle));
            (0..self.positions.len()).for_each(|vertex| self.smooth(vertex));
            let moved: Vec<usize> = (first_new..self.positions.len()).collect();
            changed =
                moved.iter().flat_map(|&vertex| self.neighbours(vertex).chain([vertex])).collect();
        }
    }

    fn largest_angle(&self, triangles: impl IntoIterator<Item = Corners>) -> f64 {
        triangles.into_iter().flat_map(|corners| self.angles(corners)).fold(0.0, f64::max)
    }

    fn corners_of<'b>(&'b self, triangles: &'b [usize]) -> impl Iterator<Item = Corners> + 'b {
        triangles.iter().map(|&triangle| self.triangle(triangle).corners)
    }

    fn are_coplanar(&self, triangles: &[usize]) -> bool {
        let normal = |corners| area_vector(self.points(corners));
        let first = normal(self.triangle(triangles[0]).corners);
        self.corners_of(triangles).all(|corners| angle_between(normal(corners), first) < COPLANAR)
    }

    /// Whether reshaping these triangles could pay. Those of the mesh itself are exact as they are.
    fn may_reshape(&self, triangles: &[usize]) -> bool {
        triangles.iter().any(|&triangle| !self.triangle(triangle).is_original)
            || self.are_coplanar(triangles)
    }

    /// The vertices onto which `vertex` may collapse, from the nearest: along its crease, if it lies on one.
    fn destinations(&self, vertex: usize) -> Vec<usize> {
        let on_creases: Vec<usize> =
            self.neighbours(vertex).filter(|&other| self.is_crease(vertex, other)).collect();
        let direction = |from: usize, to: usize| sub(self.positions[to], self.positions[from]);
        let is_merged = |other: usize| {
            self.creases.get(&ends(vertex, other)).is_some_and(|between| !between.is_empty())
        };
        let mut found = match on_creases[..] {
            [] => self.neighbours(vertex).collect(),
            [a, b]
                if is_merged(a)
                    || is_merged(b)
                    || angle_between(direction(a, vertex), direction(vertex, b)) < CORNER =>
            {
                on_creases
            }
            _ => Vec::new(),
        };
        found.sort_by(|&a, &b| self.length(vertex, a).total_cmp(&self.length(vertex, b)));
        found.truncate(TRIES);
        found
    }

    /// Collapses sides from the shortest up, which keeps the triangles even.
    fn collapse_all(&mut self, mut changed: Vec<usize>) {
        let (mut queue, mut stamps) = (BinaryHeap::new(), vec![0; self.positions.len()]);
        loop {
            for vertex in changed.drain(..) {
                stamps[vertex] += 1;
                // The bits of a positive number sort as the number does. Single precision lets equal sides tie.
                let key = |&nearest: &usize| (self.length(vertex, nearest) as f32).to_bits();
                queue.extend(
                    self.destinations(vertex)
                        .first()
                        .map(|to| Reverse((key(to), vertex, stamps[vertex]))),
                );
            }
            let Some(Reverse((_, vertex, stamp))) = queue.pop() else { return };
            if stamp != stamps[vertex] {
                continue;
            }
            let ring: Vec<usize> = self.neighbours(vertex).collect();
            if let Some(to) =
                self.destinations(vertex).into_iter().find(|&to| self.collapse(vertex, to))
            {
                self.flip_around(vec![to]);
                changed = ring;
            }
        }
    }

    /// Moves `vertex` onto its neighbour `to`.
    fn collapse(&mut self, vertex: usize, to: usize) -> bool {
        let (Some((_, left)), Some((_, right))) =
            (self.left_of(vertex, to), self.left_of(to, vertex))
        else {
            return false;
        };
        let old = self.around[vertex].clone();
        // Any other common neighbour would pinch the surface.
        if self.neighbours(vertex).filter(|&other| self.left_of(other, to).is_some()).count() != 2
            || old.len() + self.around[to].len() <= 6
            || self.length(vertex, to) > LONGEST_COLLAPSED * self.fitter.merging.longest
                && !self.are_coplanar(&old)
        {
            return false;
        }
        let moved = |&triangle: &usize| {
            let [own, b, c] = self.corners_from(triangle, vertex);
            let corners = [if own == left[0] { left[1] } else { right[0] }, b, c];
            (!self.vertices(corners)[1..].contains(&to)).then_some(corners)
        };
        let new: Vec<Corners> = old.iter().filter_map(moved).collect();
        if self.largest_angle(new.iter().copied())
            > self.largest_angle(self.corners_of(&old)).max(LARGEST_ANGLE)
        {
            return false;
        }
        let lost = if left[0] == right[1] { vec![left[0]] } else { vec![left[0], right[1]] };
        let Some(other) =
            self.neighbours(vertex).find(|&other| other != to && self.is_crease(vertex, other))
        else {
            return self.replace(&old, &new, &lost);
        };
        if self.left_of(other, to).is_some() {
            return false;
        }
        let joined = self.crease_through([other.min(to), vertex, other.max(to)]);
        self.creases.insert(ends(other, to), joined);
        let is_done = self.replace(&old, &new, &lost);
        let unused = if is_done {
            vec![ends(vertex, other), ends(vertex, to)]
        } else {
            vec![ends(other, to)]
        };
        unused.iter().for_each(|side| drop(self.creases.remove(side)));
        is_done
    }

    /// The mesh's vertices strictly between the first and the last of three on a crease.
    fn crease_through(&self, [a, middle, b]: [usize; 3]) -> Vec<Point> {
        let directed = |from: usize, to: usize| {
            let mut between = self.creases[&ends(from, to)].clone();
            if from > to {
                between.reverse();
            }
            between
        };
        [directed(a, middle), vec![self.positions[middle]], directed(middle, b)].concat()
    }

    /// Flips sides towards a Delaunay triangulation, starting with those at `vertices`.
    fn flip_around(&mut self, vertices: Vec<usize>) {
        let of_vertex =
            |vertex: usize| self.neighbours(vertex).map(move |other| ends(vertex, other));
        let mut sides: Vec<[usize; 2]> = vertices.into_iter().flat_map(of_vertex).collect();
        sides.sort_unstable();
        sides.dedup();
        // On a curved surface, flips need not end by themselves.
        let mut flips_left = 100 * sides.len();
        while let Some([a, b]) = sides.pop().filter(|_| flips_left > 0) {
            if let Some([c, d]) = self.flip(a, b) {
                sides.extend([[a, c], [c, b], [b, d], [d, a]]);
                flips_left -= 1;
            }
        }
    }

    /// The ends of the other diagonal, if it was made the side.
    fn flip(&mut self, a: usize, b: usize) -> Option<[usize; 2]> {
        let ((first, left), (second, right)) = (self.left_of(a, b)?, self.left_of(b, a)?);
        let [c, d] = [left, right].map(|corners| self.wedges[corners[2]].vertex);
        let is_better = self.angles(left)[2] + self.angles(right)[2] > PI + 0.02
            && !self.is_crease(a, b)
            && self.left_of(c, d).is_none()
            && self.may_reshape(&[first, second]);
        let new = [[left[0], right[2], left[2]], [left[1], left[2], right[2]]];
        (is_better && self.replace(&[first, second], &new, &[])).then_some([c, d])
    }

    /// Halves the side opposite an obtuse angle. A disc that has only its rim for vertices needs that.
    fn split_if_obtuse(&mut self, triangle: usize) {
        let Some(corners) = self.triangles[triangle].as_ref().map(|triangle| triangle.corners)
        else {
            return;
        };
        let Some(apex) = self.angles(corners).iter().position(|&angle| angle > LARGEST_ANGLE)
        else {
            return;
        };
        let [a, b] = [1, 2].map(|next| self.vertices(corners)[(apex + next) % 3]);
        let (Some((first, left)), Some((second, right))) = (self.left_of(a, b), self.left_of(b, a))
        else {
            return;
        };
        if self.is_crease(a, b) || !self.may_reshape(&[first, second]) {
            return;
        }
        let [from, to] = [left[0], left[1]].map(|wedge| self.wedges[wedge]);
        let middle = scale(add(from.position, to.position), 0.5);
        let Some(middle) = self.add_vertex(left[0], middle, add(from.normal, to.normal)) else {
            return;
        };
        let new = [left, right].map(|[from, to, apex]| [[from, middle, apex], [middle, to, apex]]);
        if self.replace(&[first, second], new.as_flattened(), &[]) {
            self.flip_opposite(self.wedges[middle].vertex);
        }
    }

    /// Flips the sides of the triangles around a vertex.
    fn flip_opposite(&mut self, vertex: usize) {
        let ring = self.neighbours(vertex).collect();
        self.flip_around(ring);
    }

    /// Moves a vertex that lies on no crease to the centroid of its neighbours, if that evens the angles.
    fn smooth(&mut self, vertex: usize) {
        let old = self.around[vertex].clone();
        if old.is_empty()
            || self.neighbours(vertex).any(|other| self.is_crease(vertex, other))
            || !self.may_reshape(&old)
        {
            return;
        }
        let rings: Vec<Corners> =
            old.iter().map(|&triangle| self.corners_from(triangle, vertex)).collect();
        let sum = rings.iter().map(|ring| self.wedges[ring[1]].position).fold([0.0; 3], add);
        let normal = rings.iter().map(|&ring| area_vector(self.points(ring))).fold([0.0; 3], add);
        let Some(moved) =
            self.add_vertex(rings[0][0], scale(sum, 1.0 / rings.len() as f64), normal)
        else {
            return;
        };
        let new: Vec<Corners> = rings.iter().map(|&[_, b, c]| [moved, b, c]).collect();
        let is_better = self.largest_angle(new.iter().copied())
            < self.largest_angle(rings.iter().copied()) - 0.05;
        if is_better && self.replace(&old, &new, &[rings[0][0]]) {
            self.flip_opposite(self.wedges[moved].vertex);
        }
    }
}
