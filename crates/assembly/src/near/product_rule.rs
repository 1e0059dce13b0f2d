//! A Gauss rule on the line, and its square.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use quadrature::{GaussRule, Order, Sample, Shape};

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

    /// The Lagrange polynomials of its points at eight places, if it has no more points than a patch.
    #[inline(always)]
    pub fn basis<S: Simd>(&self, simd: S, x: f64x8<S>) -> [f64x8<S>; Order::MAX] {
        let (mut values, mut product) = ([x; Order::MAX], f64x8::splat(simd, 1.0));
        for ((value, &node), &scale) in values.iter_mut().zip(&self.line).zip(&self.scales) {
            (*value, product) = (product * scale, product * (x - node));
        }
        product = f64x8::splat(simd, 1.0);
        for (value, &node) in values.iter_mut().zip(&self.line).rev() {
            (*value, product) = (*value * product, product * (x - node));
        }
        values
    }
}
