//! How near two features must be to count as touching, and which of them gives way.

use std::cmp::Ordering;

use rayon::prelude::*;
use surface::Point;
use surface::vector::{cross, dot, scale, sub, unit};

use crate::boxes::{Boxes, around};
use crate::edges::{Edges, areas_of_groups};
use crate::fineness::{Fineness, radius_of};
use crate::soup::{Face, PARALLEL, Role, Soup, diameter};

/// The widest crack that is closed at the border of loose faces, over the size of their mesh.
///
/// A free choice: it is a tenth of a millimetre on a head, and in a room it takes in a rug that was
/// lifted so as not to flicker. More would close slits that are meant.
pub const HAIRLINE: f64 = 5e-4;

/// The most that a vertex moves, over the shortest side that it has.
///
/// Derived: both ends of a side may move towards each other, and half of the side then remains.
const MOST_OF_SIDE: f64 = 0.25;

/// Features that are this close touch whatever their size, over the size of the soup.
///
/// A free choice, a hundred times the jitter of the exact step.
const COINCIDENT: f64 = 1e-9;

/// The most that a vertex moves in all, in reaches. Derived: onto three walls, and then by a weld.
const MOST_MOVE: f64 = 3.0;

/// The distances that bear on one vertex, edge or face.
#[derive(Debug, Clone, Copy)]
struct Reach {
    /// The widest gap that the tolerance allows to be closed.
    gap: f64,
    grain: f64,
    stray: f64,
    /// The widest crack that is closed, if it lies on a border, and else zero.
    crack: f64,
    /// The most that it may move without crushing a face.
    limit: f64,
}

impl Reach {
    fn least(self, other: Self) -> Self {
        Self {
            gap: self.gap.min(other.gap),
            grain: self.grain.min(other.grain),
            stray: self.stray.min(other.stray),
            crack: self.crack.min(other.crack),
            limit: self.limit.min(other.limit),
        }
    }
}

/// The patch that a vertex belongs to. Of two features, that of the smaller patch gives way.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    /// A sheet gives way to any wall.
    is_firm: bool,
    area: f64,
    patch: usize,
}

/// Two faces, as indices, the lesser first.
pub type Pair = [usize; 2];

pub struct Reaches {
    of_vertex: Vec<Reach>,
    ranks: Vec<Rank>,
    /// For each face, the number of its patch.
    patches: Vec<usize>,
    normals: Vec<Point>,
    pub least: f64,
}

impl Reaches {
    pub fn new(soup: &Soup, fineness: &Fineness) -> Self {
        let edges = Edges::of(soup);
        let patches = edges.patches();
        let areas = areas_of_groups(soup, &patches);
        let of_shapes = soup.faces.iter().filter(|face| !face.role.is_frame());
        let size = diameter(of_shapes.flat_map(|face| soup.points(face)));

        let unbound = Reach { gap: 0.0, grain: 0.0, stray: 0.0, crack: 0.0, limit: f64::INFINITY };
        let mut of_vertex = vec![unbound; soup.vertices.len()];
        let mut ranks = vec![Rank { is_firm: false, area: 0.0, patch: 0 }; soup.vertices.len()];

        for ((face, &patch), &area) in soup.faces.iter().zip(&patches).zip(&areas) {
            let area = if face.role.is_frame() { f64::INFINITY } else { area };
            let rank = Rank { is_firm: face.role != Role::Sheet, area, patch };
            for corner in face.corners {
                let own = &mut of_vertex[corner];
                own.gap = own.gap.max(fineness.gap(radius_of(area)));
                own.grain = own.grain.max(face.grain);
                own.stray = own.stray.max(face.stray);
                if ranks[corner] < rank {
                    ranks[corner] = rank;
                }
            }
        }

        for sides in edges.iter() {
            let face = &soup.faces[sides[0].face];
            let length = soup.length(sides[0].edge);
            for end in sides[0].edge {
                // A side that is shorter than the grain is itself a flaw, and no feature.
                let own = &mut of_vertex[end];
                if length > face.grain {
                    own.limit = own.limit.min(MOST_OF_SIDE * length);
                }
                if sides.len() == 1 && face.role.is_single() {
                    own.crack = HAIRLINE * size;
                }
            }
        }

        let normals = soup.faces.iter().map(|face| soup.normal(face)).collect();
        Self { of_vertex, ranks, patches, normals, least: COINCIDENT * size }
    }

    fn of(&self, feature: &[usize]) -> Reach {
        let reaches = feature.iter().map(|&vertex| self.of_vertex[vertex]);
        reaches.reduce(Reach::least).expect("a feature has a vertex")
    }

    /// The distance within which two features of a `pair` of faces touch. Each lists its vertices.
    pub fn between(&self, first: &[usize], second: &[usize], pair: Pair) -> f64 {
        let [a, b] = [self.of(first), self.of(second)];
        let crack = a.crack.max(b.crack);

        // A patch is near itself everywhere, so only its cracks count.
        let is_one_patch = self.patches[pair[0]] == self.patches[pair[1]];
        let gap = if is_one_patch { 0.0 } else { a.gap.min(b.gap).max(a.grain).max(b.grain) };

        // A border that ends on a curved wall is as far from its triangles as that wall is.
        let is_on_wall = self.may_coincide(pair) || (crack > 0.0 && !is_one_patch);
        let stray = if is_on_wall { a.stray.max(b.stray) } else { 0.0 };

        gap.max(stray).max(crack).min(a.limit).min(b.limit).max(self.least)
    }

    /// Whether two faces may stand for the same wall. Faces that cross at an angle are best left as
    /// they are, since a move would only roughen their crease.
    fn may_coincide(&self, [a, b]: Pair) -> bool {
        self.patches[a] != self.patches[b] && dot(self.normals[a], self.normals[b]).abs() > PARALLEL
    }

    /// Gives each face the grain that its size allows, and its slack.
    pub fn settle_grains(&self, soup: &mut Soup, pairs: &[Pair]) {
        let mut strays = vec![0.0; soup.vertices.len()];
        for pair in pairs.iter().filter(|&&pair| self.may_coincide(pair)) {
            let [a, b] = pair.map(|index| &soup.faces[index]);
            for corner in a.corners.into_iter().chain(b.corners) {
                strays[corner] = a.stray.max(b.stray);
            }
        }

        for face in &mut soup.faces {
            let limit = self.of(&face.corners).limit;
            let stray = face.corners.map(|corner| strays[corner]).into_iter().fold(0.0, f64::max);
            face.grain = face.grain.min(limit).max(self.least);
            face.slack = stray.min(limit).max(face.grain);
        }
    }

    /// The order of two features by the size of their patches. The lesser gives way.
    pub fn precedence(&self, first: &[usize], second: &[usize]) -> Ordering {
        let [a, b] = [first, second].map(|feature| {
            let ranks = feature.iter().map(|&vertex| self.ranks[vertex]);
            ranks.reduce(|a, b| if b < a { b } else { a })
        });
        a.partial_cmp(&b).unwrap_or(Ordering::Equal)
    }

    pub fn patch_of(&self, face: usize) -> usize {
        self.patches[face]
    }

    /// Whether any vertex of a feature lies on the border of loose faces.
    pub fn is_at_border(&self, feature: &[usize]) -> bool {
        feature.iter().any(|&vertex| self.of_vertex[vertex].crack > 0.0)
    }

    /// All pairs of faces that may touch or cross, in order.
    pub fn near_pairs(&self, soup: &Soup) -> Vec<Pair> {
        let margins: Vec<f64> = soup.faces.iter().map(|face| self.margin(face)).collect();
        let box_of = |index: usize| around(soup.points(&soup.faces[index]), margins[index]);
        let boxes = Boxes::new((0..soup.faces.len()).map(box_of));

        let may_meet = |pair: Pair| {
            let [a, b] = pair.map(|index| &soup.faces[index]);
            let margin = margins[pair[0]] + margins[pair[1]];
            !self.are_plain_neighbours(pair, [a, b])
                && !is_clear_of(soup, a, soup.points(b), margin)
                && !is_clear_of(soup, b, soup.points(a), margin)
        };
        let pairs_from = |first: usize| {
            let later = boxes.meeting(box_of(first)).filter(|&second| second > first);
            let mut pairs: Vec<Pair> = later.map(|second| [first, second]).collect();
            pairs.retain(|&pair| may_meet(pair));
            pairs.sort_unstable();
            pairs
        };
        (0..soup.faces.len()).into_par_iter().flat_map_iter(pairs_from).collect()
    }

    /// How far from a face anything may be that comes to touch it by the face's own reach.
    fn margin(&self, face: &Face) -> f64 {
        let of_corner = |corner: usize| {
            let Reach { gap, grain, stray, crack, limit } = self.of_vertex[corner];
            gap.max(grain).max(stray).max(crack).min(limit)
        };

        // The frame never moves, and takes the reach of whatever comes near it.
        let corners = face.corners.into_iter().filter(|_| !face.role.is_frame());
        MOST_MOVE * corners.map(of_corner).fold(self.least, f64::max)
    }

    /// Whether two faces share a vertex within one patch, away from its border.
    fn are_plain_neighbours(&self, pair: Pair, [a, b]: [&Face; 2]) -> bool {
        let is_one_patch = self.patches[pair[0]] == self.patches[pair[1]];
        is_one_patch
            && a.corners.iter().any(|corner| b.corners.contains(corner))
            && !self.is_at_border(&a.corners)
            && !self.is_at_border(&b.corners)
    }
}

/// Whether some `points` all lie beyond a face's plane or one of its sides, by more than `margin`.
fn is_clear_of(soup: &Soup, face: &Face, points: [Point; 3], margin: f64) -> bool {
    let normal = soup.normal(face);
    let are_beyond = |origin: Point, direction: Point| {
        points.iter().all(|&point| dot(direction, sub(point, origin)) > margin)
    };

    let corners = soup.points(face);
    let is_beyond_side = |k: usize| {
        let outward = cross(sub(corners[(k + 1) % 3], corners[k]), normal);
        unit(outward).is_some_and(|outward| are_beyond(corners[k], outward))
    };
    are_beyond(corners[0], normal)
        || are_beyond(corners[0], scale(normal, -1.0))
        || (0..3).any(is_beyond_side)
}
