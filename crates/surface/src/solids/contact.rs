//! Where two surfaces meet, by splitting pairs of pieces until a plane separates them.

use std::cell::{LazyCell, OnceCell};

use super::shell::{FACET_BULGE, Facet, Shell};
use crate::spatial::BallTree;
use crate::vector::{cross, distance, dot, sub, unit};
use crate::{Ball, Patch, Piece, Point};

/// Shells closer than this fraction of the smaller one's size touch.
///
/// Derived, with a margin: mesh files in single precision hold about seven digits.
const TOUCH: f64 = 1e-6;

/// Neighbouring patches of a shell always touch, so a self-intersection counts only if it is deeper
/// than this fraction of the shell's size.
///
/// A free choice: less would find shallower crossings, but split all neighbours much further.
const SELF_CROSSING: f64 = 1e-4;

/// Pieces are flat once their roughness is below this fraction of the clearance.
///
/// A free choice: the test of two such pieces is right to half the clearance. Less takes longer.
const FLAT: f64 = 0.25;

/// Two facets lie face to face if the product of their mean normals is below minus this.
///
/// A free choice: each must be flat, and the two parallel, to about a degree.
const FACE_TO_FACE: f64 = 0.9998;

/// A shell whose facets can be searched. What that needs is built when it is first used.
pub(super) struct Searchable<'a> {
    pub shell: &'a Shell,
    index: OnceCell<Index>,
}

struct Index {
    tree: BallTree,
    pieces: Vec<Piece>,
}

impl<'a> Searchable<'a> {
    pub fn new(shell: &'a Shell) -> Self {
        Self { shell, index: OnceCell::new() }
    }

    /// A point where two shells touch, cross, or come within `clearance`.
    pub fn contact(&self, other: &Self, clearance: f64) -> Option<Point> {
        let [a, b] = [self.shell, other.shell];
        if !a.is_near(b.bounds) && !b.is_near(a.bounds) {
            return None;
        }

        // Searching the larger one keeps the time linear if very many small ones meet it.
        let clearance = clearance.max(TOUCH * a.size().min(b.size()));
        if a.facets.len() > b.facets.len() {
            self.search(b, clearance, |_, _| true)
        } else {
            other.search(a, clearance, |_, _| true)
        }
    }

    /// A point where the shell touches or crosses an `other`, with a margin for rounding.
    pub fn touch(&self, other: &Shell) -> Option<Point> {
        self.search(other, 2.0 * TOUCH * self.shell.size().min(other.size()), |_, _| true)
    }

    /// Whether a flat facet of the shell lies within `clearance` of one of `other` that faces it.
    pub fn lies_against(&self, other: &Shell, clearance: f64) -> bool {
        let are_opposed = |first: usize, second: usize| {
            let [a, b] = [&other.facets[first], &self.shell.facets[second]];
            -dot(a.area_vector, b.area_vector) > FACE_TO_FACE * a.area * b.area
        };
        self.search(other, clearance, are_opposed).is_some()
    }

    /// A point for each pair of facets that pass through each other, with those two.
    pub fn self_crossings(&self) -> impl Iterator<Item = (Point, [&Facet; 2])> {
        let depth = SELF_CROSSING * self.shell.size();
        self.contacts(self.shell, -depth, |first, second| first < second)
    }

    /// The first of the [contacts](Self::contacts).
    fn search(
        &self,
        other: &Shell,
        clearance: f64,
        is_wanted: impl Fn(usize, usize) -> bool + Copy,
    ) -> Option<Point> {
        self.contacts(other, clearance, is_wanted).next().map(|(point, _)| point)
    }

    /// A point for each facet of `other` and each of this shell that come within `clearance`, with
    /// the two. A negative clearance is a depth by which they cross. Only pairs whose indices pass
    /// `is_wanted` are tried.
    fn contacts<'b>(
        &'b self,
        other: &'b Shell,
        clearance: f64,
        is_wanted: impl Fn(usize, usize) -> bool + Copy + 'b,
    ) -> impl Iterator<Item = (Point, [&'b Facet; 2])> {
        let own = &self.shell.facets;
        let Index { tree, pieces } = self.index.get_or_init(|| Index {
            tree: BallTree::new(&own.iter().map(|facet| facet.ball).collect::<Vec<Ball>>()),
            pieces: own.iter().map(|facet| Piece::whole(&facet.patch)).collect(),
        });

        other.facets.iter().enumerate().flat_map(move |(index, facet)| {
            let piece = LazyCell::new(|| Piece::whole(&facet.patch));
            let reach = (1.0 + FACET_BULGE) * facet.ball.radius + clearance.max(0.0);
            let near =
                tree.find(|ball| ball.gap(facet.ball.centre) < reach + FACET_BULGE * ball.radius);

            near.into_iter().filter(move |&found| is_wanted(index, found)).filter_map(
                move |found| {
                    let patches = [&facet.patch, &own[found].patch];
                    let point = contact_point(patches, [*piece, pieces[found]], clearance)?;
                    Some((point, [facet, &own[found]]))
                },
            )
        })
    }
}

/// A point where two `patches`, which are also given as `whole` pieces, come within `clearance`.
fn contact_point(patches: [&Patch; 2], whole: [Piece; 2], clearance: f64) -> Option<Point> {
    let mut pairs = vec![whole];
    while let Some(pair) = pairs.pop() {
        // Each piece lies within its roughness of the flat polygon that stands for it.
        let roughness = pair.map(|piece| piece.sag() + twist(piece.corners()));
        let polygons = pair.map(|piece| piece.corners());
        if are_separated(polygons, clearance + roughness[0] + roughness[1]) {
            continue;
        }

        let rougher = if roughness[1] > roughness[0] { 1 } else { 0 };
        if roughness[rougher] < FLAT * clearance.abs() {
            let [first, second] = pair.map(|piece| piece.ball());
            return Some(if second.radius < first.radius { second.centre } else { first.centre });
        }

        for part in pair[rougher].split(patches[rougher]) {
            let mut finer = pair;
            finer[rougher] = part;
            pairs.push(finer);
        }
    }
    None
}

/// A normal of any length to both diagonals of a polygon.
fn normal([a, b, c, d]: [Point; 4]) -> Point {
    cross(sub(c, a), sub(d, b))
}

/// How far the corners of a polygon are from lying in one plane.
fn twist(corners: [Point; 4]) -> f64 {
    match unit(normal(corners)) {
        Some(normal) => dot(normal, sub(corners[1], corners[0])).abs(),
        None => distance(corners[0], corners[1]),
    }
}

/// The separating-axis test: whether two polygons are more than `gap` apart along some axis.
///
/// It is enough to try their normals, the normals of their sides within their planes, and the
/// normals to a side of each.
fn are_separated(polygons: [[Point; 4]; 2], gap: f64) -> bool {
    let normals = polygons.map(normal);
    let sides = polygons.map(|corners| [0, 1, 2, 3].map(|k| sub(corners[(k + 1) % 4], corners[k])));
    let in_planes = (0..2).flat_map(|k| sides[k].map(|side| cross(side, normals[k])));
    let across_sides = sides[0].into_iter().flat_map(|a| sides[1].map(|b| cross(a, b)));
    let mut axes = normals.into_iter().chain(in_planes).chain(across_sides).filter_map(unit);

    // Measuring from a corner keeps the digits of polygons that lie far from the origin.
    let origin = polygons[0][0];
    axes.any(|axis| {
        let [first_low, first_high] = shadow(polygons[0], origin, axis);
        let [second_low, second_high] = shadow(polygons[1], origin, axis);
        second_low - first_high > gap || first_low - second_high > gap
    })
}

/// The least and the greatest distance of `corners` from `origin` along `axis`.
fn shadow(corners: [Point; 4], origin: Point, axis: Point) -> [f64; 2] {
    let distances = corners.map(|corner| dot(sub(corner, origin), axis));
    let least = distances.into_iter().fold(f64::MAX, f64::min);
    let greatest = distances.into_iter().fold(f64::MIN, f64::max);
    [least, greatest]
}
