//! The trait that every shape and mesh implements.

use std::any::Any;
use std::sync::Arc;

use crate::vector::{add_scaled, scale, sub};
use crate::{Chart, Edge, Frame, Parameter, Point};

/// A closed surface, given by a map that is smooth on each of its charts.
///
/// Only [`Surface::point`] is required. Either orientation will do, if all charts share it.
/// Methods may panic if given the index of a chart that does not exist.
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

    /// Whether charts meet at more than a few degrees somewhere. By default, if there are [edges](Surface::edges).
    fn has_edges(&self) -> bool {
        !self.edges().is_empty()
    }

    /// The sides of charts along which the surface has a crease, so that patches are graded towards them.
    ///
    /// A crease between two sides with the same ends is found without this. Declare the others, and any side
    /// that shrinks to a tip.
    fn edges(&self) -> Vec<Edge> {
        Vec::new()
    }

    /// A point on the rim of a hole, if a mesh has one.
    #[doc(hidden)]
    fn opening(&self) -> Option<Point> {
        None
    }

    /// Whether it is a mesh, all of whose creases are found between its charts.
    #[doc(hidden)]
    fn is_faceted(&self) -> bool {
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
        // Truncation, of order STEP⁶, is then below rounding, of order 1e-16 / STEP.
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

/// A surface chosen at run time can be passed wherever a surface is taken by value.
// A method that is not forwarded would silently take the trait's default.
#[warn(clippy::missing_trait_methods)]
impl Surface for Arc<dyn Surface> {
    #[inline]
    fn point(&self, at: Parameter) -> Point {
        (**self).point(at)
    }

    #[inline]
    fn charts(&self) -> Vec<Chart> {
        (**self).charts()
    }

    #[inline]
    fn shell(&self, chart: usize) -> usize {
        (**self).shell(chart)
    }

    #[inline]
    fn may_cross_itself(&self) -> bool {
        (**self).may_cross_itself()
    }

    #[inline]
    fn has_edges(&self) -> bool {
        (**self).has_edges()
    }

    #[inline]
    fn edges(&self) -> Vec<Edge> {
        (**self).edges()
    }

    #[inline]
    fn opening(&self) -> Option<Point> {
        (**self).opening()
    }

    fn is_faceted(&self) -> bool {
        (**self).is_faceted()
    }

    fn parts(&self) -> Vec<String> {
        (**self).parts()
    }

    #[inline]
    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        (**self).is_in_part(chart, part)
    }

    #[inline]
    fn frame(&self, at: Parameter) -> Frame {
        (**self).frame(at)
    }
}
