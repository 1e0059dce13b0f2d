//! The published polar rule for a 1/r singularity inside a square.

use std::f64::consts::TAU;

use crate::gauss::GaussRule;
use crate::sample::{Point, Sample};
use crate::shape::Shape;

/// The four-triangle polar rule of Barnett, Greengard and Hagstrom, for integrands that are 1/r
/// times a smooth function of the polar coordinates about a target.
#[derive(Debug, Clone, PartialEq)]
pub struct PolarRule {
    radial: GaussRule,
    angular: GaussRule,
}

impl PolarRule {
    /// Each triangle takes `radial` (n_r) Gauss nodes in the radius and twice as many in the angle.
    pub fn new(radial: usize) -> Self {
        Self { radial: GaussRule::new(radial), angular: GaussRule::new(2 * radial) }
    }

    /// The rule on the square [−`half_width`, `half_width`]², about a `target` inside it.
    pub fn samples(&self, target: Point, half_width: f64) -> Vec<Sample> {
        let mut samples = Vec::new();
        for side in Shape::Square.sides() {
            let [a, b] = side.map(|corner| [0, 1].map(|k| half_width * corner[k] - target[k]));
            let start = a[1].atan2(a[0]);
            let sweep = (b[1].atan2(b[0]) - start).rem_euclid(TAU);
            for angle in self.angular.on(start, start + sweep) {
                let (sin, cos) = angle.at.sin_cos();
                let reach =
                    (a[0] * b[1] - a[1] * b[0]) / (cos * (b[1] - a[1]) - sin * (b[0] - a[0]));
                samples.extend(self.radial.on(0.0, reach).map(|radius| Sample {
                    at: [target[0] + radius.at * cos, target[1] + radius.at * sin],
                    weight: angle.weight * radius.weight * radius.at,
                }));
            }
        }
        samples
    }
}
