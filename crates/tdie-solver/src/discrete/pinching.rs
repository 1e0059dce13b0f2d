//! Which nodes of a sheet lie in a gap or a wedge that is only a step or two wide.
//!
//! The slope of a facing wall's potential nearly cancels the sheet's own there, and what a spline
//! of high degree adds to it then grows. The equations of such pinched nodes read the spline of
//! degree 2.

use surface::vector::{dot, sub};
use surface::{Node, Point};

use super::discrete_problem::DiscreteProblem;
use crate::formulation::Trace;

/// The distance within which a facing wall pinches a node, in steps.
///
/// Measured: at 1.6, a wedge of 15° still grows at order 3. `cargo xtask convergence
/// stability-surroundings --full` runs that order.
const REACH: f64 = 2.4;

/// The cosine of the widest wedge that pinches.
///
/// Free choice: it is that of 63°, which takes in acute wedges and leaves out right angles.
const FACING: f64 = 0.453;

/// A wall that is seen at an angle with a smaller sine lies in the node's own plane.
///
/// Free choice: it is far above rounding, and the kinks of a smooth wall's facets.
const FLAT: f64 = 0.02;

impl DiscreteProblem {
    /// For each node, whether it is pinched.
    pub fn pinched_nodes(&self) -> &[bool] {
        self.nodes_where(&self.pinched, |node| self.is_pinched(node))
    }

    fn is_pinched(&self, node: usize) -> bool {
        let grid = &self.grid;
        let patch = grid.patch_of(node);
        let rows = &self.formulation(patch).rows;
        let has_slope = rows.iter().any(|row| row.trace == Some(Trace::NegatedSlope));
        if !has_slope {
            return false;
        }

        let domain = self.interface(patch).front;
        let reach = REACH * self.step_length_in(domain);

        self.domain(domain).local_images.iter().any(|image| {
            let position = image.point(grid.nodes()[node].position);
            let normal = image.vector(grid.nodes()[node].normal);

            let pinches = |&patch: &usize| {
                let facings = self.interface(patch).facings(domain);
                let is_seen = |other: &&Node| {
                    let height = dot(other.normal, sub(position, other.position));
                    facings.iter().any(|facing| facing * height > 0.0)
                };
                let mut seen = grid.nodes()[grid.nodes_of(patch)].iter().filter(is_seen);
                seen.any(|other| faces(other, position, normal, reach))
            };
            grid.patches_near(position, 0.0, reach).iter().any(pinches)
        })
    }
}

/// Whether the wall at `other` lies across from a node, and within `reach` of it.
fn faces(other: &Node, position: Point, normal: Point, reach: f64) -> bool {
    let offset = sub(position, other.position);
    let height = dot(other.normal, offset).abs();
    let range = dot(offset, offset).sqrt();

    // The node stands for a piece of wall that is as wide as the root of its weight.
    let aside = (range * range - height * height).max(0.0).sqrt();
    let beyond = (aside - other.weight.sqrt()).max(0.0);

    // On one curved wall, each of two points lies on the same side of the other's tangent plane.
    let alignment = dot(other.normal, normal);
    let is_stacked = alignment * dot(other.normal, offset) * dot(normal, offset) > 0.0;
    let is_across = alignment.abs() > FACING && is_stacked;
    is_across && beyond.hypot(height) < reach && height > FLAT * range
}
