//! The nearest wall along a node's normal: the thickness of a body, or the width of a gap.

use quadrature::Sample;

use crate::vector::{distance, dot, scale, sub};
use crate::{Ball, Grid, Node, Piece, Point, Side};

/// The tangent of the half-angle, about 15°, of the cone about the normal that is searched. It is a
/// choice, not a fit: narrow enough to miss the walls beside a node.
const CONE_SLOPE: f64 = 0.26;

impl Grid {
    /// The nearest point of another patch in a narrow cone about a node's normal, if one lies
    /// within `limit`. Its distance is right to about a tenth. Inward, that is the body's
    /// thickness.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn wall_ahead(&self, node: usize, side: Side, limit: f64) -> Option<Node> {
        let (own, Node { position, normal, .. }) = (self.patch_of(node), self.nodes()[node]);
        let axis = scale(normal, if side == Side::Outward { 1.0 } else { -1.0 });
        self.wall_along(position, axis, Some(own), limit)
    }

    /// The same in the direction of any unit vector from any point, on all patches `except` one.
    pub fn wall_along(
        &self,
        position: Point,
        axis: Point,
        except: Option<usize>,
        limit: f64,
    ) -> Option<Node> {
        let (mut least, mut nearest) = (limit, None);
        for index in self
            .patches_near(position, 0.2, limit)
            .into_iter()
            .filter(|&patch| Some(patch) != except)
        {
            let patch = &self.patches()[index];
            let mut pieces = vec![Piece::whole(patch)];
            while let Some(piece) = pieces.pop() {
                let Ball { centre, radius } = piece.ball();
                let (range, depth) = (distance(centre, position), dot(axis, sub(centre, position)));
                let off_axis = (range * range - depth * depth).max(0.0).sqrt();
                if range - radius >= least || off_axis - CONE_SLOPE * depth > 1.3 * radius {
                    continue;
                }
                if radius > 0.1003 * range && radius > 1e-9 * self.ball(index).radius {
                    pieces.extend(piece.split(patch));
                } else if off_axis < CONE_SLOPE * depth && range < least {
                    (least, nearest) = (range, Some((patch, piece.cell().map([0.0; 2]).at)));
                }
            }
        }
        nearest.map(|(patch, at)| patch.node(Sample { at, weight: 0.0 }))
    }
}
