//! Recursive subdivision of a patch into quadrilateral pieces with bounding balls.

use quadrature::{Cell, Shape};

use crate::vector::{add, distance, scale};
use crate::{Ball, Patch, Point};

/// A direction is halved unless it is shorter than this fraction of the other. Any value from ½ to
/// 1 bounds the aspect ratio. It is not round, so that no symmetric patch sits exactly on it.
const MIN_ASPECT: f64 = 0.6123;

/// A four-sided part of a patch, for adaptive subdivision towards a point.
///
/// A whole triangle is a quadrilateral with one side collapsed at its sharpest corner. Parts are
/// halved only along their long direction, so slivers become compact.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    cell: Cell,
    /// The images of (−1, 0, 1)², with u running fastest.
    points: [Point; 9],
    ball: Ball,
}

impl Piece {
    /// The whole of a patch.
    pub fn whole(patch: &Patch) -> Self {
        let cell = match patch.shape() {
            Shape::Square => Cell::whole(Shape::Square),
            Shape::Triangle => {
                let [a, b, tip] = patch.corners_from_side(|length| -length);
                Cell::quadrilateral([a, b, tip, tip])
            }
        };
        Self::new(patch, cell)
    }

    /// The part of a patch over a quadrilateral in its reference shape.
    pub fn new(patch: &Patch, cell: Cell) -> Self {
        let points: [Point; 9] = std::array::from_fn(|k| {
            patch.point(cell.map([k % 3, k / 3].map(|i| i as f64 - 1.0)).at)
        });
        let radius = points.iter().map(|&point| distance(point, points[4])).fold(0.0, f64::max);
        Self { cell, points, ball: Ball { centre: points[4], radius } }
    }

    /// Where the piece lies in its patch's reference shape.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The ball about its centre that reaches its corners.
    pub fn ball(&self) -> Ball {
        self.ball
    }

    /// Two or four smaller pieces that cover this one.
    pub fn split<'a>(&self, patch: &'a Patch) -> impl Iterator<Item = Self> + use<'a> {
        let length = |lines: [[usize; 2]; 3]| {
            lines
                .map(|[a, b]| distance(self.points[a], self.points[b]))
                .into_iter()
                .fold(0.0, f64::max)
        };
        let (along_u, along_v) =
            (length([[0, 2], [3, 5], [6, 8]]), length([[0, 6], [1, 7], [2, 8]]));
        let halves = |own: f64, other: f64| if own < MIN_ASPECT * other { 1 } else { 2 };
        let counts = [halves(along_u, along_v), halves(along_v, along_u)];
        self.cell.grid(counts).map(|cell| Self::new(patch, cell))
    }

    pub(crate) fn points(&self) -> [Point; 9] {
        self.points
    }

    pub(crate) fn corners(&self) -> [Point; 4] {
        [0, 2, 8, 6].map(|k| self.points[k])
    }

    /// The deviation from the bilinear patch through the corners: 1.5 times the largest at the
    /// midpoints, to allow for the points between.
    pub(crate) fn sag(&self) -> f64 {
        let middle = |a: usize, b: usize| scale(add(self.points[a], self.points[b]), 0.5);
        let sides = [(1, 0, 2), (3, 0, 6), (5, 2, 8), (7, 6, 8)];
        let centre = distance(self.points[4], scale(add(middle(0, 8), middle(2, 6)), 0.5));
        1.5 * sides
            .map(|(k, a, b)| distance(self.points[k], middle(a, b)))
            .into_iter()
            .fold(centre, f64::max)
    }
}
