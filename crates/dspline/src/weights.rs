//! The weights that give the value and the derivative of a spline at one point.

use std::ops::Range;

use crate::algebra::DualNumber;
use crate::limits::MAX_TAPS;

/// The basis functions (ω) that do not vanish at a point, and their first derivatives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weights {
    first: usize,
    len: usize,
    values: [f64; MAX_TAPS],
    slopes: [f64; MAX_TAPS],
}

impl Weights {
    /// `basis` gives each function with its slope on an interval of unit width.
    pub(crate) fn new(
        nodes: Range<usize>,
        width: f64,
        basis: impl Fn(usize) -> DualNumber,
    ) -> Self {
        let (mut values, mut slopes) = ([0.0; MAX_TAPS], [0.0; MAX_TAPS]);
        for k in 0..nodes.len() {
            let function = basis(k);
            (values[k], slopes[k]) = (function.value, function.slope / width);
        }
        Self { first: nodes.start, len: nodes.len(), values, slopes }
    }

    /// Indices of the nodes that carry a weight.
    pub fn nodes(&self) -> Range<usize> {
        self.first..self.first + self.len
    }

    /// Weights of the value, one for each of [`Weights::nodes`].
    pub fn values(&self) -> &[f64] {
        &self.values[..self.len]
    }

    /// Weights of the first derivative, one for each of [`Weights::nodes`].
    pub fn slopes(&self) -> &[f64] {
        &self.slopes[..self.len]
    }

    /// The spline's value, given the sample at each node index.
    pub fn value(&self, sample: impl Fn(usize) -> f64) -> f64 {
        self.nodes().zip(self.values()).map(|(node, weight)| weight * sample(node)).sum()
    }

    /// The spline's first derivative, given the sample at each node index.
    pub fn slope(&self, sample: impl Fn(usize) -> f64) -> f64 {
        self.nodes().zip(self.slopes()).map(|(node, weight)| weight * sample(node)).sum()
    }
}
