//! The corners of a merged facet, and the surface that its sides span.

use quadrature::Shape;

use super::curve::{Curve, between};
use super::facets::Wedge;
use crate::vector::{add, add_scaled, cross, sub};
use crate::{Ball, Point};

/// The corners of a patch, anticlockwise, with the vertices between them on any side that is a crease.
pub(super) struct Polygon<'a> {
    pub corners: Vec<Wedge>,
    /// From the end with the lesser index.
    pub creases: Vec<Option<&'a [Point]>>,
    /// The mesh's vertices that it covers.
    pub covered: &'a [usize],
}

impl Polygon<'_> {
    pub fn shape(&self) -> Shape {
        if self.corners.len() == 3 { Shape::Triangle } else { Shape::Square }
    }

    pub fn ball(&self) -> Ball {
        Ball::around_points(self.corners.iter().map(|corner| corner.position))
    }

    /// Twice the area, times the normal.
    pub fn area_vector(&self) -> Point {
        let at = |k: usize| self.corners[k % self.corners.len()].position;
        cross(sub(at(2), at(0)), sub(at(3), at(1)))
    }

    pub fn side(&self, k: usize) -> [Wedge; 2] {
        [k, (k + 1) % self.corners.len()].map(|k| self.corners[k])
    }

    /// The transfinite interpolant of the sides.
    pub fn blend(&self, curves: &[Curve], [u, v]: quadrature::Point) -> Point {
        let at = |k: usize| self.corners[k].position;
        if self.shape() == Shape::Square {
            let flat = between(between(at(0), at(1), u), between(at(3), at(2), u), v);
            let across = between(curves[0].offset(u), curves[2].offset(-u), v);
            return add(add(flat, across), between(curves[3].offset(-v), curves[1].offset(v), u));
        }
        let weights = [-0.5 * (u + v), 0.5 * (u + 1.0), 0.5 * (v + 1.0)];
        let flat = add_scaled(
            add_scaled(at(0), weights[1], sub(at(1), at(0))),
            weights[2],
            sub(at(2), at(0)),
        );
        (0..3).fold(flat, |sum, k| {
            let (from, to) = (weights[k], weights[(k + 1) % 3]);
            add_scaled(sum, 4.0 * from * to, curves[k].factor(to - from))
        })
    }

    pub fn flat_lattice(&self) -> Vec<Point> {
        self.lattice(1, |at| self.blend(&[Curve::default(); 4], at))
    }

    pub fn lattice(&self, degree: usize, point: impl Fn(quadrature::Point) -> Point) -> Vec<Point> {
        let node = |k: usize| {
            let [i, j] = [k % (degree + 1), k / (degree + 1)];
            let is_used = self.shape() == Shape::Square || i + j <= degree;
            if is_used {
                point([i, j].map(|index| 2.0 * index as f64 / degree as f64 - 1.0))
            } else {
                [0.0; 3]
            }
        };
        (0..(degree + 1).pow(2)).map(node).collect()
    }
}
