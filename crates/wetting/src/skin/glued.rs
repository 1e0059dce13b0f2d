//! A surface as triangles whose sides are glued in pairs, but where a sheet ends or branches.
//!
//! Two edges may have the same ends, so any edge can be collapsed or flipped, and the surface stays
//! closed.

use std::collections::{HashMap, HashSet};

use surface::DisjointSets;
use surface::mesh::triangle::sides;
use surface::vector::{add, scale};

use crate::soup::{Face, Soup};
use crate::space::{Aspect, HalfEdge, Space};

/// Side k of face f has the number 3 f + k, and starts at the face's corner k.
pub struct Glued {
    pub soup: Soup,
    /// The side that each side is glued to, if any.
    partners: Vec<Option<usize>>,
    pub is_removed: Vec<bool>,
}

/// The side after this one in its face.
pub fn next(side: usize) -> usize {
    side - side % 3 + (side + 1) % 3
}

/// The side before this one in its face.
pub fn previous(side: usize) -> usize {
    next(next(side))
}

impl Glued {
    /// The surface of some `walls`, which must be all that have fluid in front and none behind.
    pub fn new(space: &Space, walls: &[Aspect]) -> Self {
        let mut face_of = vec![None; 2 * space.piece_count()];
        for (face, wall) in walls.iter().enumerate() {
            face_of[wall.index()] = Some(face);
        }

        let partner = |mut side: HalfEdge| loop {
            let other = space.across(side);
            if let Some(face) = face_of[other.aspect.index()] {
                return Some(3 * face + other.corner);
            }

            // A sheet ends here, and the wedge goes on behind it.
            let [from, to] = sides(space.face(other.aspect).corners)[other.corner];
            side = space.half_edge(other.aspect.piece(), [to, from]);
        };
        let all_sides =
            walls.iter().flat_map(|&aspect| (0..3).map(move |corner| HalfEdge { aspect, corner }));

        let faces = walls.iter().map(|&wall| space.face(wall)).collect();
        Self {
            soup: Soup { vertices: space.vertices().to_vec(), faces },
            partners: all_sides.map(partner).collect(),
            is_removed: vec![false; walls.len()],
        }
    }

    /// Adds `faces` that are glued to nothing, and returns the index of the first.
    pub fn add_unglued(&mut self, faces: &[Face]) -> usize {
        let first = self.soup.faces.len();
        self.soup.faces.extend(faces);
        self.partners.resize(3 * self.soup.faces.len(), None);
        self.is_removed.resize(self.soup.faces.len(), false);
        first
    }

    pub fn partner(&self, side: usize) -> Option<usize> {
        self.partners[side]
    }

    pub fn start(&self, side: usize) -> usize {
        self.soup.faces[side / 3].corners[side % 3]
    }

    pub fn ends(&self, side: usize) -> [usize; 2] {
        [self.start(side), self.start(next(side))]
    }

    pub fn glue(&mut self, first: Option<usize>, second: Option<usize>) {
        for (own, other) in [(first, second), (second, first)] {
            if let Some(own) = own {
                self.partners[own] = other;
            }
        }
    }

    /// Glues to each other the partners of two sides that are about to be removed.
    fn bypass(&mut self, first: usize, second: usize) {
        self.glue(self.partners[first], self.partners[second]);
        self.partners[first] = None;
        self.partners[second] = None;
    }

    /// Removes the face of a `side` whose two ends are one vertex.
    pub fn dissolve(&mut self, side: usize) {
        self.bypass(next(side), previous(side));
        self.glue(self.partners[side], None);
        self.partners[side] = None;
        self.is_removed[side / 3] = true;
    }

    /// Removes the two faces at a `side` and its `partner`, which have the same corners.
    pub fn cancel(&mut self, side: usize, partner: usize) {
        self.bypass(side, partner);
        self.bypass(next(side), previous(partner));
        self.bypass(previous(side), next(partner));
        self.is_removed[side / 3] = true;
        self.is_removed[partner / 3] = true;
    }

    /// Replaces the edge of a `side` and its `partner` by the one between the opposite corners.
    /// Both new faces take after the partner's.
    ///
    /// ```text
    ///      c              c
    ///     / \            /|\
    ///    a---b    →     a | b
    ///     \ /            \|/
    ///      d              d
    /// ```
    pub fn flip(&mut self, side: usize, partner: usize) {
        let [a, b] = self.ends(side);
        let c = self.start(previous(side));
        let d = self.start(previous(partner));
        let [left, right] = [side / 3, partner / 3];

        // The outer sides are those from c to a, a to d, d to b and b to c.
        let old = [previous(side), next(partner), previous(partner), next(side)];
        let new = [3 * left, 3 * left + 1, 3 * right, 3 * right + 1];
        let renumbered = |own: usize| old.iter().position(|&it| it == own).map_or(own, |k| new[k]);
        let outer = old.map(|own| self.partners[own].map(renumbered));

        let model = self.soup.faces[right];
        self.soup.faces[left] = Face { corners: [c, a, d], ..model };
        self.soup.faces[right] = Face { corners: [d, b, c], ..model };
        for (own, other) in new.into_iter().zip(outer) {
            self.glue(Some(own), other);
        }
        self.glue(Some(3 * left + 2), Some(3 * right + 2));
    }

    /// The faces that remain, as a manifold. Where the surface touches itself, each fan of faces
    /// gets a vertex of its own, and no two edges have the same ends.
    pub fn into_soup(self) -> Soup {
        let mut fans = DisjointSets::new(self.partners.len());
        for (side, partner) in self.partners.iter().enumerate() {
            if let Some(partner) = partner {
                fans.join(side, next(*partner));
            }
        }

        let mut soup = Soup::default();
        let mut vertex_of_fan = HashMap::new();
        let mut vertex_at = |side: usize, soup: &mut Soup| {
            let point = self.soup.vertices[self.start(side)];
            *vertex_of_fan.entry(fans.root(side)).or_insert_with(|| soup.add_vertex(point))
        };

        let mut edges = HashSet::new();
        let mut middles = HashMap::new();
        for face in (0..self.is_removed.len()).filter(|&face| !self.is_removed[face]) {
            let corners = [0, 1, 2].map(|k| vertex_at(3 * face + k, &mut soup));

            // An edge is judged when the first of its two sides is met.
            for (side, [from, to]) in (3 * face..).zip(sides(corners)) {
                let Some(partner) = self.partners[side].filter(|&own| own > side) else { continue };
                if !edges.insert([from.min(to), from.max(to)]) {
                    let middle =
                        soup.add_vertex(scale(add(soup.vertices[from], soup.vertices[to]), 0.5));
                    middles.extend([(side, middle), (partner, middle)]);
                }
            }

            let within = [0, 1, 2].map(|k| middles.get(&(3 * face + k)).copied());
            let pieces = halved(corners, within).into_iter();
            soup.faces.extend(pieces.map(|corners| Face { corners, ..self.soup.faces[face] }));
        }
        soup
    }
}

/// A triangle, cut to its opposite corner from any vertex that lies `within` a side.
fn halved(mut corners: [usize; 3], mut within: [Option<usize>; 3]) -> Vec<[usize; 3]> {
    let Some((side, middle)) = (0..3).find_map(|k| Some((k, within[k]?))) else {
        return vec![corners];
    };
    corners.rotate_left(side);
    within.rotate_left(side);

    let [a, b, c] = corners;
    let first = halved([a, middle, c], [None, None, within[2]]);
    [first, halved([middle, b, c], [None, within[1], None])].concat()
}
