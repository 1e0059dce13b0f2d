//! The trait that every shape and mesh implements.

use std::any::Any;
use std::sync::Arc;

use crate::vector::{add_scaled, scale, sub};
use crate::{Chart, Edge, Frame, Parameter, Point, Role};

/// The step of the differences that give the default tangents.
///
/// Derived: their truncation, of the order of its sixth power, is then below their rounding, which
/// is of the order of 1e-16 over it. A power of two adds no rounding of its own.
const DIFFERENCE_STEP: f64 = 1.0 / 512.0;

/// A surface, given by a map that is smooth on each of its charts. It is closed, unless it is used
/// as a sheet.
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

    /// Whether charts meet at more than a few degrees somewhere. By default they do if there are
    /// [edges](Surface::edges).
    fn has_edges(&self) -> bool {
        !self.edges().is_empty()
    }

    /// The sides of charts along which the surface has a crease, so that patches are graded towards
    /// them.
    ///
    /// A crease between two sides with the same ends is found without this. Declare the others, and
    /// any side that shrinks to a tip.
    fn edges(&self) -> Vec<Edge> {
        Vec::new()
    }

    /// Whether the surface has no thickness, and fluid on both sides. It may then be open.
    fn is_sheet(&self) -> bool {
        false
    }

    /// What a chart separates. Only a mesh that was put together has charts that differ in this.
    #[doc(hidden)]
    fn role(&self, _chart: usize) -> Role {
        if self.is_sheet() { Role::Sheet } else { Role::Wall }
    }

    /// A point on the rim of a hole, if a mesh has one.
    #[doc(hidden)]
    fn opening(&self) -> Option<Point> {
        None
    }

    /// Whether the surface is a mesh, all of whose creases are found between its charts.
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

    /// All [parts](Surface::parts) that a chart lies in. A mesh knows them without trying each.
    #[doc(hidden)]
    fn parts_of(&self, chart: usize) -> Vec<usize> {
        (0..self.parts().len()).filter(|&part| self.is_in_part(chart, part)).collect()
    }

    /// The point with its partial derivatives. By default they come from sixth-order differences,
    /// which keep about 12 digits and cost 12 more points.
    fn frame(&self, at: Parameter) -> Frame {
        Frame {
            position: self.point(at),
            along_u: derivative(|offset| self.point(Parameter { u: at.u + offset, ..at })),
            along_v: derivative(|offset| self.point(Parameter { v: at.v + offset, ..at })),
        }
    }
}

/// The derivative at 0 of a `curve` f, by the central difference of order six with the step h:
///
/// ```text
/// (45 Δ₁ − 9 Δ₂ + Δ₃) / (60 h),  where Δₖ = f(kh) − f(−kh)
/// ```
#[inline]
fn derivative(curve: impl Fn(f64) -> Point) -> Point {
    let delta = |k: f64| sub(curve(k * DIFFERENCE_STEP), curve(-k * DIFFERENCE_STEP));
    let sum = add_scaled(add_scaled(delta(3.0), -9.0, delta(2.0)), 45.0, delta(1.0));
    scale(sum, 1.0 / (60.0 * DIFFERENCE_STEP))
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

    fn is_sheet(&self) -> bool {
        (**self).is_sheet()
    }

    fn role(&self, chart: usize) -> Role {
        (**self).role(chart)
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

    fn parts_of(&self, chart: usize) -> Vec<usize> {
        (**self).parts_of(chart)
    }

    #[inline]
    fn frame(&self, at: Parameter) -> Frame {
        (**self).frame(at)
    }
}
