//! The polynomials of a D-spline, in the form that takes the fewest operations.
//!
//! A piece of the spline of section 2 of the paper has degree 4q + 1. But in the distance x from
//! the middle of its interval, every piece is a combination of only 2q + 2 functions:
//!
//! ```text
//! 1, x, …, x^(2q),  and the blending polynomial  x^(2q+1) P(x²),  with P monic of degree q
//! ```
//!
//! These functions are the basis. A pair evaluates them once, and each of its taps is then a dot
//! product with constants.

use std::array;
use std::ops::Range;

use dspline::{Degree, DelayLine, UniformSpline};
use fearless_simd::prelude::*;

use super::polynomial::{Polynomial, TERMS};
use super::target_groups::MAX_GROUP;
use crate::simd::Real;

/// What the history is interpolated by between its steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interpolant {
    /// The D-spline. Sums through it agree with the stored form to rounding.
    Spline,
    /// A [`Polynomial`] of the samples about an interval.
    ///
    /// A dual target's two delays differ by up to a step, so the spline needs two intervals for
    /// them. The polynomial about their mean is as accurate, at half the work or less. It is not
    /// smooth from one interval to the next, so it serves only low-passed sources, and only in a
    /// sum that may have an error.
    Polynomial,
}

/// One number, repeated for every lane of the widest vector. AVX2 can multiply by a vector in
/// memory, but not by a scalar there.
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

/// The taps of a delay line, each as its coefficients in the basis.
#[derive(Debug)]
pub(crate) struct Basis<T> {
    /// Half of the spline's degree (q).
    pub half_width: usize,
    /// With [`Interpolant::Polynomial`], the last function of the basis is the plain x^(2q+1).
    pub interpolant: Interpolant,
    /// The coefficients of P in the blending polynomial, from the constant up.
    blend: [Splat<T>; TERMS / 2],
    /// The first q + 1 taps of the interior piece. Tap 2q + 1 − m at x is tap m at −x.
    pub interior_taps: [[Splat<T>; TERMS]; TERMS / 2],
    line: DelayLine,
    /// The taps for each whole delay. The last piece serves all longer delays too.
    pieces: Vec<Vec<[T; TERMS]>>,
}

impl<T: Real> Basis<T> {
    /// The basis of a `spline` of degree 2`q`, with the taps of `line`. That is the spline itself,
    /// or another combination of its pieces.
    pub fn new(spline: &DelayLine, line: &DelayLine, q: usize) -> Self {
        let piece = |whole: usize| {
            line.polynomials(whole).iter().map(|powers| in_basis(powers, q)).collect()
        };

        // Every interior tap holds a multiple of the blending polynomial, so any one gives P.
        let interior = spline.polynomials(q);
        let first_tap = &interior[0];
        let blend = |k: usize| first_tap[2 * q + 1 + 2 * k] / first_tap[4 * q + 1];

        // The arrays have room for the largest q. Their spare entries repeat the last.
        Self {
            half_width: q,
            interpolant: Interpolant::Spline,
            blend: array::from_fn(|k| Splat::new(T::new(blend(k.min(q))))),
            interior_taps: array::from_fn(|tap| in_basis(&interior[tap.min(q)], q).map(Splat::new)),
            line: line.clone(),
            pieces: (0..=line.steady_from()).map(piece).collect(),
        }
    }

    /// The basis of a `polynomial`, which serves only pairs that could read a spline's interior.
    pub fn of_polynomial(polynomial: &Polynomial) -> Self {
        let q = polynomial.half_width();
        let degree = Degree::new(2 * q).expect("a polynomial is no longer than the spline");
        let spline = DelayLine::new(&UniformSpline::new(degree));
        let taps: Vec<[T; TERMS]> = polynomial.taps.iter().map(|tap| tap.map(T::new)).collect();

        Self {
            interpolant: Interpolant::Polynomial,
            interior_taps: array::from_fn(|tap| taps[tap.min(q)].map(Splat::new)),
            pieces: vec![taps],
            ..Self::new(&spline, &spline, q)
        }
    }

    /// The lags that a delay with this `whole` part reads.
    #[inline(always)]
    pub fn lags(&self, whole: usize) -> Range<usize> {
        self.line.lags(whole)
    }

    /// The tap for each of the [lags](Basis::lags) of a delay with this `whole` part.
    #[inline(always)]
    pub fn taps(&self, whole: usize) -> &[[T; TERMS]] {
        &self.pieces[whole.min(self.pieces.len() - 1)]
    }

    /// The most steps that any pair reads beyond its whole delay, and one to spare.
    pub fn tail(&self) -> usize {
        let tails = (0..=self.line.steady_from()).map(|whole| self.lags(whole).end - whole);
        tails.fold(0, usize::max) + 1
    }

    /// value · f(x) + slope · f′(x) for each function f of the spline's basis. The `strengths` are
    /// the value and the slope, and `x` is measured from the middle of an interval.
    #[inline(always)]
    pub fn of<S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
        &self,
        simd: S,
        x: V,
        strengths: [V; 2],
    ) -> [V; TERMS] {
        let Powers { mut terms, slope_times_last } = powers::<S, V, Q>(x, strengths);

        // Horner's rule gives P and P′ at x².
        let square = x * x;
        let mut blend = square + self.blend[Q - 1].load::<S, V>(simd);
        let mut blend_slope = V::splat(simd, T::new(1.0));
        for k in (0..Q - 1).rev() {
            blend_slope = blend_slope.mul_add(square, blend);
            blend = blend.mul_add(square, self.blend[k].load::<S, V>(simd));
        }

        // The product rule turns the term of x^(2q+1) into that of x^(2q+1) P(x²).
        let from_blend_slope = slope_times_last * (x + x) * blend_slope;
        terms[2 * Q + 1] = terms[2 * Q + 1].mul_add(blend, from_blend_slope);
        terms
    }

    /// Adds `curvature` · f″(x) to the `terms` of the functions f of the spline's basis.
    #[inline(always)]
    pub fn add_curvatures<S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
        &self,
        simd: S,
        x: V,
        curvature: V,
        terms: &mut [V; TERMS],
    ) {
        let lowered = add_power_curvatures(x, curvature, &mut terms[..2 * Q + 1]);

        let square = x * x;
        let mut blend = V::splat(simd, falling::<T>(4 * Q + 1));
        for k in (0..Q).rev() {
            let coefficient = self.blend[k].load::<S, V>(simd) * falling::<T>(2 * Q + 1 + 2 * k);
            blend = blend.mul_add(square, coefficient);
        }
        terms[2 * Q + 1] = lowered.mul_add(blend, terms[2 * Q + 1]);
    }
}

/// The coefficients in the basis of a tap with these coefficients of the `powers` of x. Only the
/// blending polynomial has the power 4q + 1.
fn in_basis<T: Real>(powers: &[f64], q: usize) -> [T; TERMS] {
    let mut terms = [0.0; TERMS];
    terms[..=2 * q].copy_from_slice(&powers[..=2 * q]);
    terms[2 * q + 1] = powers[4 * q + 1];
    terms.map(T::new)
}

/// The powers of x, weighted by a value and a slope.
pub(super) struct Powers<V> {
    /// value · xᵏ + slope · k xᵏ⁻¹, for each k up to 2q + 1.
    pub terms: [V; TERMS],
    /// slope · x^(2q+1).
    slope_times_last: V,
}

#[inline(always)]
pub(super) fn powers<S: Simd, V: SimdFloat<S>, const Q: usize>(
    x: V,
    [value, slope]: [V; 2],
) -> Powers<V> {
    let mut terms = [value; TERMS];
    let mut slope_times_last = slope;
    for k in 1..2 * Q + 2 {
        terms[k] = terms[k - 1].mul_add(x, slope_times_last);
        slope_times_last *= x;
    }
    Powers { terms, slope_times_last }
}

/// Adds `curvature` times the second derivative of each power of `x` to its one of the `terms`.
/// Returns the curvature times xᵏ⁻², for the first power k that they lack.
#[inline(always)]
pub(super) fn add_power_curvatures<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
    x: V,
    curvature: V,
    terms: &mut [V],
) -> V {
    let mut lowered = curvature;
    for (power, term) in terms.iter_mut().enumerate().skip(2) {
        *term = lowered.mul_add(falling::<T>(power), *term);
        lowered *= x;
    }
    lowered
}

/// The factor on xᵏ⁻² in the second derivative of the `power` k.
#[inline(always)]
fn falling<T: Real>(power: usize) -> T {
    T::new((power * (power - 1)) as f64)
}
