//! Smoothing out small folds, where a vertex of a scan has slipped through the faces around it.
//!
//! The vertices that stand out most are moved to the middle of their neighbours. If a few such
//! moves do not undo the crossing, it is no slip, and is left to be cut like any overlap.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use surface::mesh::triangle::{pierces, sides};
use surface::mesh::{Flaw, Mend};
use surface::vector::{add, distance, dot, scale, sub};
use surface::{DisjointSets, Point};

use crate::boxes::{Boxes, around};
use crate::edges::{Edges, areas_of_groups, edges_of};
use crate::soup::{Face, Soup};

/// The largest area of a face in a fold, over that of its patch.
///
/// A free choice: the faces of a drawn part are larger, and its corners are meant.
const FACE_SHARE: f64 = 5e-3;

/// The most vertices of the faces that cross in one fold, and the most moves that may undo it.
///
/// Free choices: they allow for two rings of faces around a few vertices.
const MOST_VERTICES: usize = 40;
const MOST_MOVES: usize = 12;

/// Two faces at an edge are folded if the cosine between their normals is below this: 120°.
///
/// A free choice, beyond any bend of a scan.
const FOLDED: f64 = -0.5;

/// A side must pass this far inside a face to cross it, over their sizes.
///
/// A free choice, above rounding, so that faces which only touch do not count.
const CLEAR_CROSSING: f64 = 1e-6;

/// Smooths the small folds of a soup, and returns them.
pub fn smooth(soup: &mut Soup) -> Vec<Mend> {
    let edges = Edges::of(soup);
    let patches = edges.patches();
    let patch_areas = areas_of_groups(soup, &patches);
    let box_of = |soup: &Soup, face: usize| around(soup.points(&soup.faces[face]), 0.0);
    let boxes = Boxes::new((0..soup.faces.len()).map(|face| box_of(soup, face)));

    let is_small = |face: usize| soup.area(&soup.faces[face]) <= FACE_SHARE * patch_areas[face];
    let crossings_of = |first: usize| {
        let near = boxes.meeting(box_of(soup, first));
        let alike = near.filter(|&second| second > first && patches[second] == patches[first]);
        let crossing = alike.filter(|&second| cross(soup, &soup.faces[first], &soup.faces[second]));
        crossing
            .filter(|&second| is_small(second))
            .map(|second| [first, second])
            .collect::<Vec<_>>()
    };
    let small_faces = (0..soup.faces.len()).into_par_iter().filter(|&face| is_small(face));
    let crossings: Vec<[usize; 2]> = small_faces.flat_map_iter(crossings_of).collect();

    let mut mends = Vec::new();
    for mut vertices in clusters(soup, &crossings).filter(|own| own.len() <= MOST_VERTICES) {
        let region = around(vertices.iter().map(|&vertex| soup.vertices[vertex]), 0.0);
        let mut faces: Vec<usize> = boxes.meeting(region).collect();
        faces.sort_unstable();

        vertices.retain(|&vertex| is_inner(vertex, &faces, soup, &edges));
        mends.extend(Fold { vertices, faces, edges: &edges }.undo(soup));
    }
    mends
}

/// Whether a side of either face passes through the other.
fn cross(soup: &Soup, a: &Face, b: &Face) -> bool {
    let passes_through = |own: &Face, other: &Face| {
        let is_apart = |side: &[usize; 2]| !side.iter().any(|end| other.corners.contains(end));
        let mut free_sides = sides(own.corners).into_iter().filter(is_apart);
        free_sides.any(|side| {
            pierces(side.map(|end| soup.vertices[end]), soup.points(other), -CLEAR_CROSSING)
        })
    };
    passes_through(a, b) || passes_through(b, a)
}

/// The vertices of each set of `crossings` that hang together.
fn clusters(
    soup: &Soup,
    crossings: &[[usize; 2]],
) -> impl Iterator<Item = BTreeSet<usize>> + use<> {
    let corners_of = |pair: &[usize; 2]| pair.map(|face| soup.faces[face].corners).concat();
    let mut sets = DisjointSets::new(soup.vertices.len());
    for corners in crossings.iter().map(corners_of) {
        for &corner in &corners {
            sets.join(corners[0], corner);
        }
    }

    let mut clusters: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for corner in crossings.iter().flat_map(corners_of) {
        clusters.entry(sets.root(corner)).or_default().insert(corner);
    }
    clusters.into_values()
}

/// Whether two faces meet at each edge of a `vertex`. All its faces must be among the `faces`.
fn is_inner(vertex: usize, faces: &[usize], soup: &Soup, edges: &Edges) -> bool {
    let all_edges = faces.iter().flat_map(|&face| edges_of(soup.faces[face].corners));
    all_edges.filter(|edge| edge.contains(&vertex)).all(|edge| edges.at(edge).len() == 2)
}

struct Fold<'a> {
    /// The vertices that may move.
    vertices: BTreeSet<usize>,
    /// All faces nearby.
    faces: Vec<usize>,
    edges: &'a Edges,
}

impl Fold<'_> {
    /// Moves vertices until the fold is gone, or else leaves them all as they were.
    fn undo(&self, soup: &mut Soup) -> Option<Mend> {
        let before: Vec<(usize, Point)> =
            self.vertices.iter().map(|&own| (own, soup.vertices[own])).collect();

        for _ in 0..MOST_MOVES {
            let offset =
                |&vertex: &usize| distance(soup.vertices[vertex], self.middle(vertex, soup));
            let &worst = self.vertices.iter().max_by(|a, b| offset(a).total_cmp(&offset(b)))?;
            soup.vertices[worst] = self.middle(worst, soup);

            if !self.is_folded(soup) {
                return self.as_mend(&before, soup);
            }
        }

        for (vertex, point) in before {
            soup.vertices[vertex] = point;
        }
        None
    }

    fn faces_at<'a>(&'a self, vertex: usize, soup: &'a Soup) -> impl Iterator<Item = &'a Face> {
        self.faces
            .iter()
            .map(|&face| &soup.faces[face])
            .filter(move |own| own.corners.contains(&vertex))
    }

    /// The mean of a vertex's neighbours.
    fn middle(&self, vertex: usize, soup: &Soup) -> Point {
        let corners = self.faces_at(vertex, soup).flat_map(|face| face.corners);
        let neighbours: Vec<Point> =
            corners.filter(|&own| own != vertex).map(|own| soup.vertices[own]).collect();
        scale(neighbours.iter().copied().fold([0.0; 3], add), 1.0 / neighbours.len() as f64)
    }

    /// Whether any face that may have moved still crosses another, or lies folded against one.
    fn is_folded(&self, soup: &Soup) -> bool {
        let crosses =
            |face: &Face| self.faces.iter().any(|&other| cross(soup, face, &soup.faces[other]));
        let is_creased = |edge| match self.edges.at(edge) {
            [left, right] => {
                let [left, right] = [left, right].map(|side| &soup.faces[side.face]);
                let runs_along = |face: &Face| sides(face.corners).contains(&edge);
                let sense = if runs_along(left) == runs_along(right) { -1.0 } else { 1.0 };
                sense * dot(soup.normal(left), soup.normal(right)) < FOLDED
            }
            _ => false,
        };

        let mut moved = self.vertices.iter().flat_map(|&vertex| self.faces_at(vertex, soup));
        moved.any(|face| crosses(face) || edges_of(face.corners).into_iter().any(is_creased))
    }

    /// The mend from the positions `before` to those of now. Only a move across the wall changes
    /// it.
    fn as_mend(&self, before: &[(usize, Point)], soup: &Soup) -> Option<Mend> {
        let length = |&&(vertex, point): &&(usize, Point)| distance(point, soup.vertices[vertex]);
        let farthest = before.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;

        let mut depth: f64 = 0.0;
        let mut area = 0.0;
        for &(vertex, point) in before.iter().filter(|own| length(own) > 0.0) {
            for face in self.faces_at(vertex, soup) {
                depth = depth.max(dot(soup.normal(face), sub(point, soup.vertices[vertex])).abs());
                area += soup.area(face) / 6.0;
            }
        }
        Some(Mend::new(Flaw::Fold, farthest.1, length(&farthest), depth, area))
    }
}
