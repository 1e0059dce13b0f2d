//! A Gauss rule on the line, and its square.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use quadrature::{GaussRule, Order, Sample, Shape};

use crate::simd::Real;

#[derive(Debug)]
pub(crate) struct ProductRule {
    pub line: Vec<f64>,
    pub samples: Vec<Sample>,
    /// The leading coefficient of each point's Lagrange polynomial.
    scales: Vec<f64>,
}

impl ProductRule {
    pub fn new(points: usize) -> Self {
        let rule = GaussRule::new(points);
        let line: Vec<f64> = rule.nodes().iter().map(|node| node.at).collect();
        let scale = |own: &f64| {
            1.0 / line
                .iter()
                .filter(|&other| other != own)
                .map(|other| own - other)
                .product::<f64>()
        };
        Self {
            scales: line.iter().map(scale).collect(),
            line,
            samples: rule.product(Shape::Square),
        }
    }

    /// Writes the Lagrange polynomials of its points at eight places, if it has no more points than a patch.
    #[inline(always)]
    pub fn basis<T: Real, S: Simd>(
        &self,
        simd: S,
        x: f64x8<S>,
        values: &mut [T::Octet<S>; Order::MAX],
    ) {
        let (x, one) = (T::narrowed(simd, x), T::Octet::<S>::splat(simd, T::new(1.0)));
        let mut product = one;
        for ((value, &node), &scale) in values.iter_mut().zip(&self.line).zip(&self.scales) {
            (*value, product) = (product * T::new(scale), product * (x - T::new(node)));
        }
        product = one;
        for (value, &node) in values.iter_mut().zip(&self.line).rev() {
            (*value, product) = (*value * product, product * (x - T::new(node)));
        }
    }
}
