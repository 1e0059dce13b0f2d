//! The polynomials of a D-spline, in the form with the fewest operations.
//!
//! About the middle of an interval, every piece combines the powers of x up to 2q with one odd
//! blending polynomial of degree 4q + 1. These 2q + 2 functions are the basis.

use std::ops::Range;

use dspline::DelayLine;
use fearless_simd::prelude::*;

use super::target_groups::MAX_GROUP;
use crate::limits::MAX_DEGREE;
use crate::simd::Real;

/// The most functions in a basis, and taps in the filter of one receiver.
pub(crate) const TERMS: usize = MAX_DEGREE + 2;

/// A number in every lane of any vector. AVX2 can multiply by one in memory, but not by a scalar there.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Splat<T>([T; MAX_GROUP]);

impl<T: Real> Splat<T> {
    fn new(value: T) -> Self {
        Self([value; _])
    }

    #[inline(always)]
    pub fn load<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S) -> V {
        V::from_slice(simd, &self.0[..V::LEN])
    }
}

#[derive(Debug)]
pub(crate) struct Basis<T> {
    pub half_width: usize,
    /// The blending polynomial is x^(2q + 1) times this monic one in x².
    blend: [Splat<T>; TERMS / 2],
    /// The first taps of the interior piece. Tap 2q + 1 − m is the mirror image of tap m.
    pub mirrored: [[Splat<T>; TERMS]; TERMS / 2],
    /// Whether the last function is the plain power, and the pieces are [Lagrange](Basis::lagrange) polynomials.
    pub is_lagrange: bool,
    line: DelayLine,
    /// The taps of each whole delay, up to the line's steady one.
    pieces: Vec<Vec<[T; TERMS]>>,
}

impl<T: Real> Basis<T> {
    /// `line` is `spline`, or another combination of its pieces.
    pub fn new(spline: &DelayLine, line: &DelayLine, q: usize) -> Self {
        let in_basis = |powers: &Vec<f64>| {
            let mut terms = [0.0; TERMS];
            terms[..=2 * q].copy_from_slice(&powers[..=2 * q]);
            terms[2 * q + 1] = powers[4 * q + 1];
            terms.map(T::new)
        };
        let taps = |whole| line.polynomials(whole).iter().map(in_basis).collect();
        let interior = spline.polynomials(q);
        let first = &interior[0];
        Self {
            half_width: q,
            blend: std::array::from_fn(|k| {
                Splat::new(T::new(first[2 * q + 1 + 2 * k.min(q)] / first[4 * q + 1]))
            }),
            mirrored: std::array::from_fn(|tap| in_basis(&interior[tap.min(q)]).map(Splat::new)),
            is_lagrange: false,
            line: line.clone(),
            pieces: (0..=line.steady_from()).map(taps).collect(),
        }
    }

    /// The polynomials through the samples that the `spline` reads. They serve only its interior intervals.
    ///
    /// A dual target's two delays differ by up to a step, so the spline needs two intervals for them. The polynomial
    /// about their mean is as accurate, and amplifies no frequency, at half the work. It is not smooth from one
    /// interval to the next, so it serves only sources that are read through a low-pass.
    pub fn lagrange(spline: &DelayLine, q: usize) -> Self {
        let node = |tap: usize| tap as f64 - q as f64 - 0.5;
        let polynomial = |tap: usize| {
            let mut powers = [0.0; TERMS];
            powers[0] = 1.0;
            for other in (0..2 * q + 2).filter(|&other| other != tap) {
                let lower = |k: usize| if k > 0 { powers[k - 1] } else { 0.0 };
                powers = std::array::from_fn(|k| {
                    (lower(k) - node(other) * powers[k]) / (node(tap) - node(other))
                });
            }
            powers.map(T::new)
        };
        Self {
            mirrored: std::array::from_fn(|tap| polynomial(tap.min(q)).map(Splat::new)),
            pieces: vec![(0..2 * q + 2).map(polynomial).collect()],
            is_lagrange: true,
            ..Self::new(spline, spline, q)
        }
    }

    /// The lags that a whole delay reads.
    #[inline(always)]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        self.line.lags(whole)
    }

    /// The most steps that any target reads beyond a whole delay, and one to spare.
    pub fn tail(&self) -> usize {
        (0..=self.line.steady_from()).map(|whole| self.lags(whole).end - whole).fold(0, usize::max)
            + 1
    }

    /// Their taps.
    #[inline(always)]
    pub fn taps(&self, whole: usize) -> &[[T; TERMS]] {
        &self.pieces[whole.min(self.pieces.len() - 1)]
    }

    /// value · f + slope · f′ for each function f and these two `strengths`, at the fractions `x`, which are measured from the middle of an interval.
    #[inline(always)]
    pub fn of<S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
        &self,
        simd: S,
        x: V,
        strengths: [V; 2],
    ) -> [V; TERMS] {
        let (mut terms, rising) = powers::<S, V, Q>(x, strengths);
        let square = x * x;
        let (mut blend, mut blend_slope) =
            (square + self.blend[Q - 1].load::<S, V>(simd), V::splat(simd, T::new(1.0)));
        for k in (0..Q - 1).rev() {
            blend_slope = blend_slope.mul_add(square, blend);
            blend = blend.mul_add(square, self.blend[k].load::<S, V>(simd));
        }
        terms[2 * Q + 1] = terms[2 * Q + 1].mul_add(blend, rising * (x + x) * blend_slope);
        terms
    }
}

/// `value` xᵏ + `slope` k xᵏ⁻¹ for each k up to 2q + 1, and `slope` times the last power.
#[inline(always)]
pub(super) fn powers<S: Simd, V: SimdFloat<S>, const Q: usize>(
    x: V,
    [value, slope]: [V; 2],
) -> ([V; TERMS], V) {
    let (mut terms, mut rising) = ([value; TERMS], slope);
    for k in 1..2 * Q + 2 {
        terms[k] = terms[k - 1].mul_add(x, rising);
        rising *= x;
    }
    (terms, rising)
}
