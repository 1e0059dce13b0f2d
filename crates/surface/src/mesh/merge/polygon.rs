//! The corners of a merged facet, and the surface that its sides span.

use quadrature::Shape;

use super::curve::{Curve, between};
use super::fine_mesh::Wedge;
use crate::vector::{add, add_scaled, cross, norm, sub, unit};
use crate::{Ball, Point};

/// A triangle or a quadrilateral, over which a facet is to be fitted.
pub struct Polygon<'a> {
    /// The corners, anticlockwise.
    pub corners: Vec<Wedge>,
    /// For each side that is a crease, the fine mesh's vertices within it, from the end with the
    /// lesser index.
    pub creases: Vec<Option<&'a [Point]>>,
    /// The wedges of the fine mesh that the polygon covers.
    pub covered: &'a [usize],
}

impl Polygon<'_> {
    pub fn shape(&self) -> Shape {
        if self.corners.len() == 3 { Shape::Triangle } else { Shape::Square }
    }

    /// The corners at which side `k` starts and ends.
    pub fn side(&self, k: usize) -> [Wedge; 2] {
        [self.corners[k], self.corners[(k + 1) % self.corners.len()]]
    }

    pub fn ball(&self) -> Ball {
        Ball::around_points(self.corners.iter().map(|corner| corner.position))
    }

    pub fn diameter(&self) -> f64 {
        2.0 * self.ball().radius
    }

    pub fn area(&self) -> f64 {
        0.5 * norm(self.doubled_area_vector())
    }

    /// The mean unit normal, unless the polygon has no area.
    pub fn normal(&self) -> Option<Point> {
        unit(self.doubled_area_vector())
    }

    /// The cross product of the diagonals. A triangle's first corner serves as its fourth too.
    fn doubled_area_vector(&self) -> Point {
        let corner = |k: usize| self.corners[k % self.corners.len()].position;
        cross(sub(corner(2), corner(0)), sub(corner(3), corner(1)))
    }

    /// The transfinite interpolant of the sides, at a point of the reference shape: the flat
    /// polygon, plus the offset of each side, which fades away from that side.
    pub fn blend(&self, sides: &[Curve], at: quadrature::Point) -> Point {
        match self.shape() {
            Shape::Square => self.blend_square(sides, at),
            Shape::Triangle => self.blend_triangle(sides, at),
        }
    }

    fn blend_square(&self, sides: &[Curve], [u, v]: quadrature::Point) -> Point {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| self.corners[k].position);
        let flat = between(between(a, b, u), between(d, c, u), v);

        // The sides run anticlockwise, so the top and the left one run against the coordinates.
        let bottom_to_top = between(sides[0].offset(u), sides[2].offset(-u), v);
        let left_to_right = between(sides[3].offset(-v), sides[1].offset(v), u);
        add(add(flat, bottom_to_top), left_to_right)
    }

    /// With the barycentric coordinates λ, the side from corner i to corner j adds
    /// 4 λᵢ λⱼ p(λⱼ − λᵢ), where p is its polynomial. On the side itself, 4 λᵢ λⱼ is 1 − u².
    fn blend_triangle(&self, sides: &[Curve], [u, v]: quadrature::Point) -> Point {
        let [a, b, c] = [0, 1, 2].map(|k| self.corners[k].position);
        let weights = [-0.5 * (u + v), 0.5 * (u + 1.0), 0.5 * (v + 1.0)];

        let mut point = add_scaled(add_scaled(a, weights[1], sub(b, a)), weights[2], sub(c, a));
        for (k, side) in sides[..3].iter().enumerate() {
            let of_start = weights[k];
            let of_end = weights[(k + 1) % 3];
            point = add_scaled(point, 4.0 * of_start * of_end, side.polynomial(of_end - of_start));
        }
        point
    }

    /// The nodes of the facet of degree 1 with these corners.
    pub fn flat_lattice(&self) -> Vec<Point> {
        lattice(self.shape(), 1, |at| self.blend(&[Curve::STRAIGHT; 4], at))
    }
}

/// The values of `point` at the nodes of a facet, with node (i, j) at i + (degree + 1) j. The
/// places beyond a triangle hold zeros.
pub fn lattice(
    shape: Shape,
    degree: usize,
    point: impl Fn(quadrature::Point) -> Point,
) -> Vec<Point> {
    let width = degree + 1;
    let coordinate = |index: usize| 2.0 * index as f64 / degree as f64 - 1.0;

    let mut nodes = vec![[0.0; 3]; width * width];
    for j in 0..width {
        let row_length = if shape == Shape::Square { width } else { width - j };
        for i in 0..row_length {
            nodes[i + width * j] = point([coordinate(i), coordinate(j)]);
        }
    }
    nodes
}
