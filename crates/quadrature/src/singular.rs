//! A rule for a 1/r singularity inside a stretched square or triangle.

use crate::gauss::GaussRule;
use crate::sample::{Point, Sample};
use crate::shape::Shape;

/// The longest span of the stretched edge coordinate that one Gauss rule covers.
const SPAN: f64 = 2.0;

/// A rule for a 1/r singularity inside a reference shape, however the shape is stretched.
///
/// Each side forms a triangle with the target. Gauss points in the radius cancel the singularity,
/// and a sinh substitution along the side crowds the rays where it passes close to the target.
#[derive(Debug, Clone, PartialEq)]
pub struct SingularRule {
    radial: GaussRule,
    along: GaussRule,
}

impl SingularRule {
    /// `radial` points on each ray, and `along` rays for each stretch of a side.
    pub fn new(radial: usize, along: usize) -> Self {
        Self { radial: GaussRule::new(radial), along: GaussRule::new(along) }
    }

    /// The rule about a `target` strictly inside `shape`. `metric` holds the inner products of the
    /// tangents at the target, by which r is measured.
    pub fn samples(&self, shape: Shape, target: Point, metric: [[f64; 2]; 2]) -> Vec<Sample> {
        let inner = |a: Point, b: Point| {
            (0..2).map(|i| a[i] * (metric[i][0] * b[0] + metric[i][1] * b[1])).sum::<f64>()
        };
        let mut samples = Vec::new();
        for [from, to] in shape.sides() {
            let (arm, side) =
                ([0, 1].map(|k| from[k] - target[k]), [0, 1].map(|k| to[k] - from[k]));
            let twice_area = arm[0] * side[1] - arm[1] * side[0];
            // The nearest point of the side's line and its distance, in lengths of the side.
            let foot = -inner(arm, side) / inner(side, side);
            let to_foot = [0, 1].map(|k| arm[k] + foot * side[k]);
            let height = (inner(to_foot, to_foot) / inner(side, side)).sqrt().max(1e-12);
            let [start, end] = [-foot, 1.0 - foot].map(|offset| (offset / height).asinh());
            let stretches = ((end - start) / SPAN - 1e-6).ceil().max(1.0);
            samples
                .reserve(stretches as usize * self.along.nodes().len() * self.radial.nodes().len());
            let knot = |k: usize| start + (end - start) * k as f64 / stretches;
            for ray in (0..stretches as usize).flat_map(|k| self.along.on(knot(k), knot(k + 1))) {
                let rising = 0.5 * ray.at.exp();
                let (sinh, cosh) = (rising - 0.25 / rising, rising + 0.25 / rising);
                let reach = [0, 1].map(|k| to_foot[k] + height * sinh * side[k]);
                let weight = ray.weight * height * cosh * twice_area;
                samples.extend(self.radial.on(0.0, 1.0).map(|radius| Sample {
                    at: [0, 1].map(|k| target[k] + radius.at * reach[k]),
                    weight: weight * radius.weight * radius.at,
                }));
            }
        }
        samples
    }
}
