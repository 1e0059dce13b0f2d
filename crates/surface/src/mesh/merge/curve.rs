//! The side of a merged facet: a polynomial offset from its chord.

use super::least_squares::{Basis, DEGREE};
use crate::Point;
use crate::vector::{add_scaled, distance, dot, scale, sub};

/// A narrow bump that the samples miss counts as a root mean square of its height over this.
pub(super) const CREST_FACTOR: f64 = 6.0;

/// The point of a chord at u in [−1, 1].
pub(super) fn between(a: Point, b: Point, u: f64) -> Point {
    add_scaled(a, 0.5 * (u + 1.0), sub(b, a))
}

/// The offset of a side from its chord: (1 − u²) times a polynomial on [−1, 1].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Curve {
    pub coefficients: [Point; DEGREE - 1],
    /// The root mean square of what it leaves of a crease.
    pub residual: f64,
}

impl Curve {
    /// The offset over 1 − u².
    pub fn factor(&self, u: f64) -> Point {
        self.coefficients.iter().rfold([0.0; 3], |sum, &term| add_scaled(term, u, sum))
    }

    pub fn offset(&self, u: f64) -> Point {
        scale(self.factor(u), 1.0 - u * u)
    }

    pub fn reversed(mut self) -> Self {
        self.coefficients.iter_mut().skip(1).step_by(2).for_each(|term| *term = scale(*term, -1.0));
        self
    }

    /// Through `offsets` at the samples of a side.
    pub fn through(offsets: &[Point]) -> Self {
        let (basis, mut curve) = (Basis::side(), Self::default());
        for axis in 0..3 {
            let mut values: Vec<f64> = offsets.iter().map(|offset| offset[axis]).collect();
            curve
                .coefficients
                .iter_mut()
                .zip(basis.fit(&mut values))
                .for_each(|(term, value)| term[axis] = value);
            curve.residual = curve.residual.hypot(basis.inner(&values, &values).sqrt());
        }
        curve
    }

    /// None if the crease turns back along its chord.
    pub fn along_crease(from: Point, vertices: &[Point], to: Point) -> Option<Self> {
        let chord = sub(to, from);
        let knot = |&vertex: &Point| {
            let u = 2.0 * dot(sub(vertex, from), chord) / dot(chord, chord) - 1.0;
            (u, sub(vertex, between(from, to, u)))
        };
        let knots: Vec<_> = [from].iter().chain(vertices).chain([&to]).map(knot).collect();
        knots.windows(2).all(|pair| pair[0].0 < pair[1].0).then_some(())?;
        let offset = |sample: &quadrature::Sample| {
            let next = knots.partition_point(|knot| knot.0 < sample.at[0]);
            let [(start, a), (end, b)] = [knots[next - 1], knots[next]];
            add_scaled(a, (sample.at[0] - start) / (end - start), sub(b, a))
        };
        let curve = Self::through(&Basis::side().samples.iter().map(offset).collect::<Vec<_>>());
        let largest =
            knots.iter().map(|&(u, offset)| distance(offset, curve.offset(u))).fold(0.0, f64::max);
        Some(Self { residual: curve.residual.max(largest / CREST_FACTOR), ..curve })
    }
}
