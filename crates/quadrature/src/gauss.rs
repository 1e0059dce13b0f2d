//! Gauss–Legendre rules on an interval, and their products.

use std::f64::consts::PI;

use crate::sample::Sample;
use crate::shape::Shape;

/// A node of a rule on an interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Abscissa {
    /// Where the integrand is taken.
    pub at: f64,
    /// The quadrature weight.
    pub weight: f64,
}

/// The Gauss–Legendre rule: n nodes integrate polynomials of degree 2n − 1 exactly.
#[derive(Debug, Clone, PartialEq)]
pub struct GaussRule(Vec<Abscissa>);

impl GaussRule {
    /// The rule with `count` nodes. It takes O(`count`²) operations.
    pub fn new(count: usize) -> Self {
        let node = |k: usize| {
            let mut at = -(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos();
            // Newton's method doubles the two correct digits of this guess each time.
            for _ in 0..5 {
                let (value, slope) = legendre(count, at);
                at -= value / slope;
            }
            let slope = legendre(count, at).1;
            Abscissa { at, weight: 2.0 / ((1.0 - at) * (1.0 + at) * slope * slope) }
        };
        Self((0..count).map(node).collect())
    }

    /// The nodes on [−1, 1], in increasing order.
    pub fn nodes(&self) -> &[Abscissa] {
        &self.0
    }

    /// The nodes on [`start`, `end`].
    pub fn on(&self, start: f64, end: f64) -> impl Iterator<Item = Abscissa> + Clone {
        let (middle, half) = (0.5 * (start + end), 0.5 * (end - start));
        self.0
            .iter()
            .map(move |node| Abscissa { at: middle + half * node.at, weight: half * node.weight })
    }

    /// The product rule on a reference shape, with u running fastest. For a triangle, the top side
    /// of the square is collapsed to a point.
    pub fn product(&self, shape: Shape) -> Vec<Sample> {
        let sample = |u: &Abscissa, v: &Abscissa| {
            let width = match shape {
                Shape::Square => 1.0,
                Shape::Triangle => 0.5 * (1.0 - v.at),
            };
            Sample { at: [u.at * width + (width - 1.0), v.at], weight: u.weight * v.weight * width }
        };
        self.0.iter().flat_map(|v| self.0.iter().map(move |u| sample(u, v))).collect()
    }
}

/// The Legendre polynomial of `degree` ≥ 1 and its derivative, inside (−1, 1).
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut lower, mut value) = (1.0, x);
    for n in (1..degree).map(|n| n as f64) {
        (lower, value) = (value, ((2.0 * n + 1.0) * x * value - n * lower) / (n + 1.0));
    }
    (value, degree as f64 * (lower - x * value) / ((1.0 - x) * (1.0 + x)))
}
