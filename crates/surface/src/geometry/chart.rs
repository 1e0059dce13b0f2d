//! Parameter domains of a surface, points in them, and the tangent frame at a point.

use std::f64::consts::TAU;

use quadrature::{Cell, Shape};

use crate::Point;
use crate::vector::cross;

/// The domain of one piece of a surface's map.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chart {
    /// The whole plane, with period 2π in u and in v.
    Periodic,
    /// [−1, 1]².
    Square,
    /// The triangle with corners (−1, −1), (1, −1) and (−1, 1).
    Triangle,
}

impl Chart {
    /// The six charts of [`unit_sphere`](crate::unit_sphere), for shapes without a hole.
    pub const SPHERE: [Self; 6] = [Self::Square; 6];

    /// The domain, or one period of it.
    pub fn cell(self) -> Cell {
        match self {
            Self::Periodic => Cell::rectangle([0.0; 2], [TAU; 2]),
            Self::Square => Cell::whole(Shape::Square),
            Self::Triangle => Cell::whole(Shape::Triangle),
        }
    }
}

/// A place on a surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    /// An index into [`Surface::charts`](crate::Surface::charts).
    pub chart: usize,
    /// The first coordinate (φ on a torus).
    pub u: f64,
    /// The second coordinate (θ on a torus).
    pub v: f64,
}

/// A point of a surface, with the partial derivatives of the map.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    /// The point.
    pub position: Point,
    /// Its derivative along u.
    pub along_u: Point,
    /// Its derivative along v.
    pub along_v: Point,
}

impl Frame {
    /// A normal whose length is the ratio of surface area to parameter area.
    #[inline]
    pub fn area_vector(&self) -> Point {
        cross(self.along_u, self.along_v)
    }
}
