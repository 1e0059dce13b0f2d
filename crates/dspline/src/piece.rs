//! The polynomial coefficients of the basis functions on one interval.

use std::ops::Range;

use crate::Weights;
use crate::algebra::{Algebra, DualNumber, Series};
use crate::limits::MAX_TAPS;
use crate::stencil::Stencil;

/// The basis functions on one interval, as polynomials of degree at most 4q + 1.
///
/// Their variable is s = (τ − centre) / width, which runs from −½ to ½ across the interval.
#[derive(Debug, Clone, PartialEq)]
pub struct Piece {
    nodes: Range<usize>,
    centre: f64,
    width: f64,
    terms: usize,
    coefficients: [Series; MAX_TAPS],
}

impl Piece {
    pub(crate) fn new(stencil: &Stencil, degree: usize, interval: Range<f64>) -> Self {
        Self {
            nodes: stencil.first..stencil.first + stencil.len,
            centre: 0.5 * (interval.start + interval.end),
            width: interval.end - interval.start,
            terms: 2 * degree + 2,
            coefficients: stencil.basis(0.5),
        }
    }

    /// Indices of the nodes whose basis functions do not vanish here.
    pub fn nodes(&self) -> Range<usize> {
        self.nodes.clone()
    }

    /// The middle of the interval.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The length of the interval.
    pub fn width(&self) -> f64 {
        self.width
    }

    /// For each of [`Piece::nodes`], the 4q + 2 coefficients of s⁰, s¹, …
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.coefficients[..self.nodes.len()].iter().map(|series| &series[..self.terms])
    }

    /// The derivative of the given order, at `tau`, of the basis function of `node`.
    pub fn derivative(&self, node: usize, order: usize, tau: f64) -> f64 {
        if !self.nodes.contains(&node) {
            return 0.0;
        }
        let s = (tau - self.centre) / self.width;
        let series = &self.coefficients[node - self.nodes.start];
        (order..self.terms).rev().fold(0.0, |sum, power| {
            let falling: f64 = (power + 1 - order..=power).map(|k| k as f64 / self.width).product();
            sum * s + falling * series[power]
        })
    }

    /// This piece moved to `centre`, with its sample k replaced by Σⱼ `samples[k][j]` yⱼ, where yⱼ
    /// is the sample at node j.
    pub(crate) fn recombined(&self, centre: f64, samples: &[Vec<f64>]) -> Self {
        let mut coefficients = [Series::constant(0.0); MAX_TAPS];
        for (polynomial, weights) in self.coefficients.iter().zip(samples) {
            for (sum, &weight) in coefficients.iter_mut().zip(weights) {
                *sum = polynomial.scale_add(weight, *sum);
            }
        }
        Self { nodes: 0..samples[0].len(), centre, coefficients, ..*self }
    }

    /// The weights at local position `s`, of this piece moved `shift` nodes to the right.
    pub(crate) fn weights(&self, s: f64, shift: usize) -> Weights {
        Weights::new(self.nodes.start + shift..self.nodes.end + shift, self.width, |k| {
            let start = DualNumber { value: 0.0, slope: 0.0 };
            self.coefficients[k][..self.terms].iter().rev().fold(start, |sum, term| DualNumber {
                value: sum.value * s + term,
                slope: sum.slope * s + sum.value,
            })
        })
    }
}
