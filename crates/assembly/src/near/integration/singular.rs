//! The part of a patch over which the singular rule about one of its nodes holds.

use std::f64::consts::PI;

use quadrature::{Cell, Sample, Shape, SingularRule};
use surface::vector::{add_scaled, cross, distance, dot, norm, scale, sub};
use surface::{Patch, Point};

use super::octets::Samples;

/// The most that one side of a centred core is longer than the other.
///
/// It is a free choice: a longer core takes more rays, and leaves less to subdivide.
const CENTRED_ASPECT: f64 = 4.0;

/// The factor by which the distance from a graded side changes each way, from a node to the edge of
/// its core. It is a free choice: a larger core leaves less to subdivide, but its map is less
/// nearly affine, as the singular rule needs it to be.
const CORE_RATIO: f64 = 2.0;

/// A part of the reference shape that is narrower than this is only left by rounding.
const LEAST_WIDTH: f64 = 1e-14;

/// A reference shape about a node, in the coordinates of its patch.
pub(super) struct Core {
    shape: Shape,
    node: quadrature::Point,
    low: quadrature::Point,
    high: quadrature::Point,
}

impl Core {
    /// The core for a potential. It is the whole patch unless that is graded.
    pub fn about(patch: &Patch, node: quadrature::Point) -> Self {
        let mut low = [-1.0; 2];
        let mut high = [1.0; 2];
        for axis in 0..2 {
            if patch.place().is_graded[axis] {
                // The distance from the graded side, at −1, is the square of this coordinate.
                let from_side = node[axis] + 1.0;
                low[axis] = from_side * CORE_RATIO.recip().sqrt() - 1.0;
                high[axis] = (from_side * CORE_RATIO.sqrt() - 1.0).min(1.0);
            }
        }
        Self { shape: patch.shape(), node, low, high }
    }

    /// The core for the derivative of a potential: a rectangle that is centred on the node. The
    /// odd terms of the kernel then cancel, in the integral as in the rule.
    pub fn centred(patch: &Patch, node: quadrature::Point) -> Self {
        let Self { low, high, .. } = Self::about(patch, node);
        let mut half = [0, 1].map(|axis| (node[axis] - low[axis]).min(high[axis] - node[axis]));
        if patch.shape() == Shape::Triangle {
            half = half.map(|own| own.min(-0.5 * (node[0] + node[1])));
        }

        let frame = patch.frame(node);
        let stretch = [norm(frame.along_u), norm(frame.along_v)];
        let longest = CENTRED_ASPECT * (half[0] * stretch[0]).min(half[1] * stretch[1]);
        let half = [0, 1].map(|axis| half[axis].min(longest / stretch[axis]));

        let corner = |sign: f64| [0, 1].map(|axis| node[axis] + sign * half[axis]);
        Self { shape: Shape::Square, node, low: corner(-1.0), high: corner(1.0) }
    }

    /// The quadrilaterals that make up the rest of the `patch`.
    pub fn rest(&self, patch: &Patch) -> Vec<Cell> {
        let Self { shape, low, high, .. } = *self;
        if shape == Shape::Triangle {
            return Vec::new();
        }

        // Each spans a range of u, from one v up to another or to the top of the patch.
        let top = |u: f64| if patch.shape() == Shape::Triangle { -u } else { 1.0 };
        let left = ([-1.0, low[0]], -1.0, None);
        let right = ([high[0], 1.0], -1.0, None);
        let below = ([low[0], high[0]], -1.0, Some(low[1]));
        let above = ([low[0], high[0]], high[1], None);

        let mut cells = Vec::new();
        for ([from, to], bottom, ceiling) in [left, right, below, above] {
            let [at_from, at_to] = [from, to].map(|u| ceiling.unwrap_or(top(u)));
            if to - from > LEAST_WIDTH && at_from - bottom > LEAST_WIDTH {
                cells.push(Cell::quadrilateral([
                    [from, bottom],
                    [to, bottom],
                    [to, at_to],
                    [from, at_from],
                ]));
            }
        }
        cells
    }

    /// What the `samples` of a [centred](Core::centred) core miss of the finite part of 1/(4πr³).
    ///
    /// Only the kernel of the tangent plane is singular enough to matter. Its finite part is
    /// −∮ dθ/(4πR), where R is the distance to the outline.
    pub fn missed_finite_part(&self, patch: &Patch, samples: &Samples) -> f64 {
        let frame = patch.frame(self.node);
        let in_plane = |[u, v]: quadrature::Point| {
            add_scaled(scale(frame.along_u, u - self.node[0]), v - self.node[1], frame.along_v)
        };

        let kernel = |Sample { at, weight }| weight / norm(in_plane(at)).powi(3);
        let found: f64 = (0..samples.len).map(|index| kernel(samples.get(index))).sum();

        // Opposite sides are alike.
        let [first, second, third] =
            [self.low, [self.high[0], self.low[1]], self.high].map(in_plane);
        let exact =
            -2.0 * (angle_over_distance(first, second) + angle_over_distance(second, third));

        (exact - found * norm(frame.area_vector())) / (4.0 * PI)
    }

    /// Fills `samples` with the `rule` about the node, on the core.
    pub fn fill(&self, patch: &Patch, rule: &SingularRule, samples: &mut Samples) {
        let half = [0, 1].map(|axis| 0.5 * (self.high[axis] - self.low[axis]));
        let middle = [0, 1].map(|axis| 0.5 * (self.high[axis] + self.low[axis]));

        // The rule sees the core as the whole reference shape.
        let frame = patch.frame(self.node);
        let tangents = [scale(frame.along_u, half[0]), scale(frame.along_v, half[1])];
        let metric = tangents.map(|a| tangents.map(|b| dot(a, b)));
        let node = [0, 1].map(|axis| (self.node[axis] - middle[axis]) / half[axis]);

        let on_patch = |sample: Sample| Sample {
            at: [0, 1].map(|axis| middle[axis] + half[axis] * sample.at[axis]),
            weight: sample.weight * half[0] * half[1],
        };
        samples.refill(rule.samples(self.shape, node, metric).into_iter().map(on_patch));
    }
}

/// ∫ dθ/R along the straight line between two points, as seen from the origin.
fn angle_over_distance(from: Point, to: Point) -> f64 {
    let along = scale(sub(to, from), 1.0 / distance(from, to));
    let height = norm(cross(from, along));

    (dot(to, along) / norm(to) - dot(from, along) / norm(from)) / height
}
