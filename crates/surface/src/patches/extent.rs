//! The length of a patch, and the turn of its normal.

use quadrature::{Order, Sample, Shape};

use crate::vector::{are_opposite, distance};
use crate::{Node, Patch, Point};

/// The size of a patch along u and v. For a triangle, both are along its longest side.
pub(super) struct Extent {
    pub length: [f64; 2],
    pub turn: [f64; 2],
    pub area: f64,
}

impl Extent {
    pub fn of(patch: &Patch) -> Self {
        const SEGMENTS: usize = 12;
        let patch = &patch.ungraded();
        let line = |from: quadrature::Point, to: quadrature::Point| {
            let nodes: [_; SEGMENTS + 1] = std::array::from_fn(|k| {
                let at = [0, 1].map(|i| from[i] + (to[i] - from[i]) * k as f64 / SEGMENTS as f64);
                patch.node(Sample { at, weight: 1.0 })
            });
            let steps = |part: fn(&Node) -> Point| {
                nodes
                    .windows(2)
                    .map(move |pair| distance(part(&pair[0]), part(&pair[1])))
                    .filter(|step| step.is_finite())
            };
            // The largest turn of the normal in one segment is counted for 8 of the 12. A normal
            // that reverses marks a singular point, which refinement cannot resolve.
            let normals = nodes.windows(2).map(|pair| [pair[0].normal, pair[1].normal]);
            let bends = normals.filter(|&[a, b]| !are_opposite(a, b)).map(|[a, b]| distance(a, b));
            let sharpest = 8.0 * bends.fold(0.0, f64::max);
            [steps(|node| node.position).sum(), sharpest.max(steps(|node| node.normal).sum())]
        };
        let greatest =
            |lines: [[f64; 2]; 3]| [0, 1].map(|k| lines.iter().map(|l| l[k]).fold(0.0, f64::max));
        let [along_u, along_v] = match patch.shape() {
            Shape::Square => [
                greatest([-1.0, 0.0, 1.0].map(|v| line([-1.0, v], [1.0, v]))),
                greatest([-1.0, 0.0, 1.0].map(|u| line([u, -1.0], [u, 1.0]))),
            ],
            Shape::Triangle => {
                let corners = Shape::Triangle.corners();
                [greatest([0, 1, 2].map(|k| line(corners[k], corners[(k + 1) % 3]))); 2]
            }
        };
        Self {
            length: [along_u[0], along_v[0]],
            turn: [along_u[1], along_v[1]],
            area: patch.area(),
        }
    }
}

/// The length of a side, in node spacings.
pub(super) fn nodes_along(shape: Shape, order: Order) -> f64 {
    let p = order.get() as f64;
    match shape {
        Shape::Square => p,
        // On an equilateral triangle, this makes the longest spacing equal the mean.
        Shape::Triangle => 1.075 * (p * (p + 1.0)).sqrt(),
    }
}

impl Patch {
    /// The largest spacing of its nodes in any direction, in a grid of this order.
    pub fn longest_spacing(&self, of_grid: Order) -> f64 {
        // The widest gap between graded Gauss nodes, over that between plain ones.
        const STRETCH: f64 = 1.3;
        let length = Extent::of(self).length;
        let [u, v] =
            [0, 1].map(|k| length[k] * if self.place().is_graded[k] { STRETCH } else { 1.0 });
        u.max(v) / nodes_along(self.shape(), self.order(of_grid))
    }
}
