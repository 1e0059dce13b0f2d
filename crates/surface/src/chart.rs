use std::any::Any;
use std::f64::consts::TAU;

use quadrature::{Cell, Shape};

use crate::Point;
use crate::vector::{add_scaled, cross, scale, sub};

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
    /// An index into [`Surface::charts`].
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

/// A closed surface, given by a map that is smooth on each of its charts.
///
/// Only [`Surface::point`] is required. Either orientation will do, if all charts share it.
pub trait Surface: Any + Send + Sync {
    /// The point at a parameter. It is also called up to 0.01 outside a chart.
    fn point(&self, at: Parameter) -> Point;

    /// The charts that cover the surface once. By default there is one, doubly periodic.
    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Periodic]
    }

    /// Which connected piece of the surface a chart belongs to. By default there is one.
    fn shell(&self, _chart: usize) -> usize {
        0
    }

    /// Whether the surface must be searched for places where it passes through itself.
    fn may_cross_itself(&self) -> bool {
        true
    }

    /// Whether charts meet at an angle somewhere. Edges slow convergence, and the estimate of the
    /// error allows for that.
    fn has_edges(&self) -> bool {
        false
    }

    /// The names of the surface's parts, which may be given walls of their own.
    fn parts(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether a chart lies in a part, given as an index into [`Surface::parts`].
    fn is_in_part(&self, _chart: usize, _part: usize) -> bool {
        false
    }

    /// The point with its partial derivatives. By default they come from sixth-order differences,
    /// which keep about 12 digits and cost 12 more points.
    fn frame(&self, at: Parameter) -> Frame {
        const STEP: f64 = 1.0 / 512.0;
        let slope = |du: f64, dv: f64| {
            let point = |h: f64| self.point(Parameter { u: at.u + h * du, v: at.v + h * dv, ..at });
            let span = |steps: f64| sub(point(steps * STEP), point(-steps * STEP));
            let sum = add_scaled(add_scaled(span(3.0), -9.0, span(2.0)), 45.0, span(1.0));
            scale(sum, 1.0 / (60.0 * STEP))
        };
        Frame { position: self.point(at), along_u: slope(1.0, 0.0), along_v: slope(0.0, 1.0) }
    }
}
