//! The polynomials of a D-spline, in the form with the fewest operations.
//!
//! About the middle of an interval, every piece combines the powers of x up to 2q with one odd
//! blending polynomial of degree 4q + 1. These 2q + 2 functions are the basis.

use dspline::{Piece, UniformSpline};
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
    /// The taps of each boundary piece, and then of the interior one.
    pub pieces: Vec<Vec<[f64; TERMS]>>,
}

impl Basis {
    pub fn new(spline: &UniformSpline) -> Self {
        let q = spline.degree().half_width();
        let in_basis = |powers: &[f64]| {
            let mut terms = [0.0; TERMS];
            terms[..=2 * q].copy_from_slice(&powers[..=2 * q]);
            terms[2 * q + 1] = powers[4 * q + 1];
            terms
        };
        let taps = |piece: &Piece| piece.coefficients().map(in_basis).collect::<Vec<_>>();
        let interior = spline.interior_piece();
        let pieces: Vec<_> = spline.boundary_pieces().iter().chain([interior]).map(taps).collect();
        let first = interior.coefficients().next().unwrap_or_default();
        Self {
            half_width: q,
            blend: std::array::from_fn(|k| first[2 * q + 1 + 2 * k.min(q)] / first[4 * q + 1]),
            mirrored: std::array::from_fn(|tap| pieces[q][tap.min(q)]),
            pieces,
        }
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
