//! The polynomials of a D-spline, in the form with the fewest operations.
//!
//! About the middle of an interval, every piece combines the powers of x up to 2q with one odd
//! blending polynomial of degree 4q + 1. These 2q + 2 functions are the basis.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::prelude::*;

use super::arrivals::Arrivals;
use crate::limits::MAX_DEGREE;

/// The most functions in a basis, and taps in the filter of one receiver.
pub(crate) const TERMS: usize = MAX_DEGREE + 2;

#[derive(Debug)]
pub(crate) struct Basis {
    pub half_width: usize,
    /// The blending polynomial is x^(2q + 1) times this monic one in x².
    blend: [f64; TERMS / 2],
    /// The first taps of the interior piece. Tap 2q + 1 − m is the mirror image of tap m.
    pub mirrored: [[f64; TERMS]; TERMS / 2],
    line: DelayLine,
    /// The taps of each whole delay, up to the line's steady one.
    pieces: Vec<Vec<[f64; TERMS]>>,
}

impl Basis {
    /// `line` is `spline`, or another combination of its pieces.
    pub fn new(spline: &DelayLine, line: &DelayLine, q: usize) -> Self {
        let in_basis = |powers: &Vec<f64>| {
            let mut terms = [0.0; TERMS];
            terms[..=2 * q].copy_from_slice(&powers[..=2 * q]);
            terms[2 * q + 1] = powers[4 * q + 1];
            terms
        };
        let taps = |whole| line.polynomials(whole).iter().map(in_basis).collect();
        let interior = spline.polynomials(q);
        let first = &interior[0];
        Self {
            half_width: q,
            blend: std::array::from_fn(|k| first[2 * q + 1 + 2 * k.min(q)] / first[4 * q + 1]),
            mirrored: std::array::from_fn(|tap| in_basis(&interior[tap.min(q)])),
            line: line.clone(),
            pieces: (0..=line.steady_from()).map(taps).collect(),
        }
    }

    /// The lags that a whole delay reads.
    #[inline(always)]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        self.line.lags(whole)
    }

    /// Their taps.
    #[inline(always)]
    pub fn taps(&self, whole: usize) -> &[[f64; TERMS]] {
        &self.pieces[whole.min(self.pieces.len() - 1)]
    }

    /// `value` f + `slope` f′ for each function f, at the vector of `arrivals` from `first`.
    #[inline(always)]
    pub fn at<S: Simd, const Q: usize>(
        &self,
        simd: S,
        arrivals: &Arrivals,
        first: usize,
    ) -> [S::f64s; TERMS] {
        let x = arrivals.fraction.load(simd, first);
        let mut terms = [arrivals.value.load(simd, first); TERMS];
        let mut rising = arrivals.slope.load(simd, first);
        for k in 1..2 * Q + 2 {
            terms[k] = terms[k - 1].mul_add(x, rising);
            rising *= x;
        }
        let square = x * x;
        let (mut blend, mut blend_slope) = (square + self.blend[Q - 1], S::f64s::splat(simd, 1.0));
        for k in (0..Q - 1).rev() {
            blend_slope = blend_slope.mul_add(square, blend);
            blend = blend.mul_add(square, self.blend[k]);
        }
        terms[2 * Q + 1] = terms[2 * Q + 1].mul_add(blend, rising * (x + x) * blend_slope);
        terms
    }
}
