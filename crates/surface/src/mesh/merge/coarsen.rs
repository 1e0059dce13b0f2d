//! Coarsening a triangulation, by collapsing its sides from the shortest up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::reshape::LARGEST_ANGLE;
use super::triangulation::{Corners, Triangulation};
use crate::Point;
use crate::mesh::triangle::edge_key;
use crate::vector::{angle_between, sub};

/// The rounds of collapsing and reshaping. Reshaping lets more triangles collapse, but few do after
/// the third round. A free choice between the time of merging and the number of facets.
const ROUNDS: usize = 4;

/// A vertex tries to collapse along this many of its sides, from the shortest. A free choice: each
/// further try costs fits, and leaves longer triangles.
const TRIES: usize = 2;

/// A crease that turns by more than this at a vertex has a corner there, in radians: about 35°. A
/// free choice: less would keep every vertex of a coarsely drawn circle, and more would leave true
/// corners to the fit.
const CORNER: f64 = 0.61;

/// A side that is collapsed is at most this fraction of the longest that is wanted, since it leaves
/// longer ones. A free choice: more gives fewer facets, of which more overshoot.
const LONGEST_COLLAPSED: f64 = 0.6;

/// The triangles at the two ends of a tetrahedron's side, three at each. No closed surface is
/// smaller, so such a side cannot collapse.
const TETRAHEDRON_VALENCES: usize = 6;

/// The collapse of a side, as one of its triangles sees it.
struct Move {
    /// The place of the triangle.
    place: usize,
    /// The wedge that moves.
    from: usize,
    /// The wedge that it moves onto.
    to: usize,
}

/// A vertex that waits to collapse. The least has the shortest side.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The length of that side, as the bits of an `f32`. The bits of a positive number sort as the
    /// number does, and single precision lets sides tie that differ only by rounding.
    length_bits: u32,
    vertex: usize,
    /// How often the vertex had been queued. An entry with an earlier count is out of date.
    version: u32,
}

impl Triangulation<'_> {
    /// Collapses all sides that can be, and keeps the triangles in shape meanwhile.
    pub fn coarsen(&mut self) {
        let mut changed: Vec<usize> = (0..self.positions.len()).collect();
        self.flip_around(&changed);

        for _ in 0..ROUNDS {
            self.collapse_all(changed);

            let first_new = self.positions.len();
            for place in 0..self.triangles.len() {
                self.split_if_obtuse(place);
            }
            for vertex in 0..self.positions.len() {
                self.smooth(vertex);
            }

            let new_vertices = first_new..self.positions.len();
            changed = new_vertices.flat_map(|new| self.neighbours(new).chain([new])).collect();
        }
    }

    /// Collapses the `changed` vertices, and any whose neighbours collapse in turn. The shortest
    /// side goes first, which keeps the triangles even.
    fn collapse_all(&mut self, mut changed: Vec<usize>) {
        let mut queue = BinaryHeap::new();
        let mut versions = vec![0; self.positions.len()];
        loop {
            for vertex in changed.drain(..) {
                versions[vertex] += 1;
                if let Some(&nearest) = self.destinations(vertex).first() {
                    let length_bits = (self.length(vertex, nearest) as f32).to_bits();
                    queue.push(Reverse(Waiting { length_bits, vertex, version: versions[vertex] }));
                }
            }

            let Some(Reverse(Waiting { vertex, version, .. })) = queue.pop() else {
                return;
            };
            if version != versions[vertex] {
                continue;
            }

            let neighbours: Vec<usize> = self.neighbours(vertex).collect();
            for destination in self.destinations(vertex) {
                if self.collapse(vertex, destination) {
                    self.flip_around(&[destination]);
                    changed = neighbours;
                    break;
                }
            }
        }
    }

    /// The vertices onto which `vertex` may collapse, from the nearest. One on a crease may move
    /// only along it, and not at all if creases end, branch or have a corner there.
    fn destinations(&self, vertex: usize) -> Vec<usize> {
        let along_creases: Vec<usize> =
            self.neighbours(vertex).filter(|&other| self.is_crease(vertex, other)).collect();
        let mut destinations = match along_creases[..] {
            [] => self.neighbours(vertex).collect(),
            [before, after] if !self.is_corner([before, vertex, after]) => along_creases,
            _ => Vec::new(),
        };

        destinations.sort_by(|&a, &b| self.length(vertex, a).total_cmp(&self.length(vertex, b)));
        destinations.truncate(TRIES);
        destinations
    }

    /// Whether a crease has a corner at the middle one of three vertices on it. The chords of sides
    /// that are merged already say nothing of that, so there the fit decides.
    fn is_corner(&self, [before, vertex, after]: [usize; 3]) -> bool {
        let is_merged = |other: usize| !self.creases[&edge_key(vertex, other)].is_empty();
        if is_merged(before) || is_merged(after) {
            return false;
        }

        let incoming = sub(self.positions[vertex], self.positions[before]);
        let outgoing = sub(self.positions[after], self.positions[vertex]);
        angle_between(incoming, outgoing) >= CORNER
    }

    /// Moves `vertex` onto its neighbour `to` if the triangles that this leaves are well shaped and
    /// fit, and says whether it did.
    fn collapse(&mut self, vertex: usize, to: usize) -> bool {
        let moves = self.moves(vertex, to);
        let old = self.around[vertex].clone();
        let is_too_long = self.length(vertex, to) > LONGEST_COLLAPSED * self.fitter.merging.longest;
        if !self.stays_manifold(vertex, to, moves.len())
            || (is_too_long && !self.are_coplanar(&old))
        {
            return false;
        }

        let new = self.collapsed_triangles(vertex, &moves);
        let old_angle = self.largest_angle(old.iter().map(|&place| self.triangle(place).corners));
        if self.largest_angle(new.iter().copied()) > old_angle.max(LARGEST_ANGLE) {
            return false;
        }

        // A vertex on a crease has a wedge on each hand of it.
        let mut lost = moves.iter().map(|own| own.from).collect::<Vec<_>>();
        lost.dedup();
        let is_behind = |&other: &usize| other != to && self.is_crease(vertex, other);
        let behind_on_crease = self.neighbours(vertex).find(is_behind);
        match behind_on_crease {
            Some(behind) => self.replace_along_crease([behind, vertex, to], &old, &new, &lost),
            None => self.replace(&old, &new, &lost),
        }
    }

    /// How `vertex` moves in each triangle that has the side from it to `to`: in two, in one on a
    /// border, or in more at a junction.
    fn moves(&self, vertex: usize, to: usize) -> Vec<Move> {
        let at_corner = |k: usize| {
            self.around[vertex].iter().filter_map(move |&place| {
                let corners = self.corners_from(place, vertex);
                let has_side = self.wedges[corners[k]].vertex == to;
                has_side.then_some(Move { place, from: corners[0], to: corners[k] })
            })
        };
        at_corner(1).chain(at_corner(2)).collect()
    }

    /// Whether the surface stays a manifold if a side with so many `triangles` collapses. Its ends
    /// must have no neighbours in common but the tips of those, since any other would pinch it.
    fn stays_manifold(&self, a: usize, b: usize, triangles: usize) -> bool {
        let common_neighbours = self.neighbours(a).filter(|&other| self.has_side(other, b)).count();
        let is_tetrahedron = !self.is_on_border(b)
            && self.around[a].len() + self.around[b].len() <= TETRAHEDRON_VALENCES;

        common_neighbours == triangles && self.around[a].len() > triangles && !is_tetrahedron
    }

    /// The triangles around `vertex`, once it has made its `moves`. Those of the moves vanish.
    fn collapsed_triangles(&self, vertex: usize, moves: &[Move]) -> Vec<Corners> {
        let remains = |place: &&usize| moves.iter().all(|own| own.place != **place);

        let mut triangles = Vec::new();
        for &place in self.around[vertex].iter().filter(remains) {
            // Each triangle takes the destination's wedge on its own hand of any crease.
            let [wedge, b, c] = self.corners_from(place, vertex);
            let own = moves.iter().find(|own| own.from == wedge).unwrap_or(&moves[moves.len() - 1]);
            triangles.push([own.to, b, c]);
        }
        triangles
    }

    /// Like [`Self::replace`], where the middle one of three vertices on a crease is lost, so that
    /// the crease's two sides become one.
    fn replace_along_crease(
        &mut self,
        [behind, vertex, ahead]: [usize; 3],
        old: &[usize],
        new: &[Corners],
        lost: &[usize],
    ) -> bool {
        if self.has_side(behind, ahead) {
            return false;
        }

        // The joined side must be known as a crease while the new triangles are fitted.
        let joined @ [first, last] = edge_key(behind, ahead);
        let mut within = self.within_crease(first, vertex);
        within.push(self.positions[vertex]);
        within.extend(self.within_crease(vertex, last));
        self.creases.insert(joined, within);

        let is_replaced = self.replace(old, new, lost);
        if is_replaced {
            self.creases.remove(&edge_key(behind, vertex));
            self.creases.remove(&edge_key(vertex, ahead));
        } else {
            self.creases.remove(&joined);
        }
        is_replaced
    }

    /// The fine mesh's vertices within a side that is a crease, in order from one end to the other.
    fn within_crease(&self, from: usize, to: usize) -> Vec<Point> {
        let mut within = self.creases[&edge_key(from, to)].clone();
        if from > to {
            within.reverse();
        }
        within
    }
}
