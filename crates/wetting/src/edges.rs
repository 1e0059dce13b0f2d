//! The edges of some triangles, with the triangles that meet at each.

use rayon::prelude::*;
use surface::DisjointSets;
use surface::mesh::triangle::{edge_key, sides};

use crate::soup::Soup;

/// The two vertices of an edge, the lesser first.
pub type Edge = [usize; 2];

/// One side of one triangle. Sides sort by their edge first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    pub edge: Edge,
    pub face: usize,
}

pub struct Edges {
    sides: Vec<Side>,
    face_count: usize,
}

impl Edges {
    pub fn new(triangles: impl ExactSizeIterator<Item = [usize; 3]>) -> Self {
        let face_count = triangles.len();
        let mut all = Vec::with_capacity(3 * face_count);
        for (face, corners) in triangles.enumerate() {
            all.extend(edges_of(corners).map(|edge| Side { edge, face }));
        }

        all.par_sort_unstable();
        Self { sides: all, face_count }
    }

    pub fn of(soup: &Soup) -> Self {
        Self::new(soup.faces.iter().map(|face| face.corners))
    }

    /// The sides of each edge in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.sides.chunk_by(|a, b| a.edge == b.edge)
    }

    /// The sides of one edge.
    pub fn at(&self, edge: Edge) -> &[Side] {
        let first = self.sides.partition_point(|side| side.edge < edge);
        let count = self.sides[first..].iter().take_while(|side| side.edge == edge).count();
        &self.sides[first..first + count]
    }

    /// The sides that no other face shares.
    pub fn border(&self) -> impl Iterator<Item = Side> {
        self.iter().filter(|sides| sides.len() == 1).map(|sides| sides[0])
    }

    /// For each face, the first face of its patch: those that it reaches across edges of two faces.
    pub fn patches(&self) -> Vec<usize> {
        self.groups(|sides, _, _| sides.len() == 2)
    }

    /// For each face, the first of all that it reaches. Two faces at the sides of an edge are
    /// neighbours if they pass the test `connects`.
    pub fn groups(&self, connects: impl Fn(&[Side], usize, usize) -> bool) -> Vec<usize> {
        let mut sets = DisjointSets::new(self.face_count);
        for sides in self.iter() {
            for (index, side) in sides.iter().enumerate() {
                let is_neighbour = |other: &&Side| connects(sides, side.face, other.face);
                if let Some(other) = sides[..index].iter().rfind(is_neighbour) {
                    sets.join(side.face, other.face);
                }
            }
        }
        (0..self.face_count).map(|face| sets.root(face)).collect()
    }
}

pub fn edges_of(corners: [usize; 3]) -> [Edge; 3] {
    sides(corners).map(|[from, to]| edge_key(from, to))
}

/// For each face, the area of its whole group. Each group is named by one of its faces.
pub fn areas_of_groups(soup: &Soup, groups: &[usize]) -> Vec<f64> {
    let mut sums = vec![0.0; groups.len()];
    for (face, &group) in soup.faces.iter().zip(groups) {
        sums[group] += soup.area(face);
    }
    groups.iter().map(|&group| sums[group]).collect()
}
