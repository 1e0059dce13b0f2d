//! From the arrivals of a vector of pairs to the taps of their filters.
//!
//! These pairs are far enough apart to read the interior piece of the spline, or the polynomial
//! that stands in for it.

use fearless_simd::prelude::*;

use super::arrivals::ArrivalVector;
use super::basis::{Basis, Interpolant, add_power_curvatures, powers};
use super::polynomial::TERMS;
use crate::potential::TargetKind;
use crate::simd::Real;

/// The most taps in a filter. A dual target may have one more than a single receiver.
pub(super) const MAX_TAPS: usize = TERMS + 1;

/// The filters of a vector of pairs.
#[derive(Clone, Copy)]
pub(super) struct Taps<V> {
    /// The whole delays, plus [`Real::ROUNDING_SHIFT`].
    pub rounded: V,
    /// Tap m acts at the lag that is the whole delay − q + m.
    pub taps: [V; MAX_TAPS],
}

/// The arrivals of a vector of pairs. Each rule reads only those that its kind of target has.
#[derive(Clone, Copy)]
pub(super) struct Pairs<V> {
    pub own: ArrivalVector<V>,
    /// Those at the inner point of a dual target.
    pub inner: ArrivalVector<V>,
    /// The factors on ω″ at a slope.
    pub curvature: V,
}

/// The number of taps in the filters of `basis` at targets of one `kind`.
///
/// The spline of an inner point starts at the same lag as that of its node, or one later, so the
/// two fit in one filter with one more tap.
pub(super) fn tap_count<T>(basis: &Basis<T>, kind: TargetKind) -> usize {
    match (kind, basis.interpolant) {
        (TargetKind::Dual(_), Interpolant::Spline) => 2 * basis.half_width + 3,
        _ => 2 * basis.half_width + 2,
    }
}

/// One way to find taps, for a spline of degree 2`Q`. A kernel is compiled for each.
pub(super) trait TapRule<const Q: usize> {
    /// The number of taps, as [`tap_count`] gives it.
    const TAPS: usize = 2 * Q + 2;

    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        pairs: Pairs<V>,
    ) -> Taps<V>;
}

/// The spline at one receiver.
pub(super) struct Spline;

/// The spline at each point of a dual target.
pub(super) struct DualSpline;

/// The spline at a slope.
pub(super) struct SlopeSpline;

/// The polynomial at one receiver.
pub(super) struct SinglePolynomial;

/// One polynomial for both points of a dual target, about the mean of their delays.
pub(super) struct DualPolynomial;

/// The polynomial at a slope.
pub(super) struct SlopePolynomial;

impl<const Q: usize> TapRule<Q> for Spline {
    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, .. }: Pairs<V>,
    ) -> Taps<V> {
        Taps { rounded: own.rounded, taps: spline_taps::<T, S, V, Q>(simd, basis, own) }
    }
}

impl<const Q: usize> TapRule<Q> for DualSpline {
    const TAPS: usize = 2 * Q + 3;

    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, inner, .. }: Pairs<V>,
    ) -> Taps<V> {
        let mut taps = spline_taps::<T, S, V, Q>(simd, basis, own);

        // In each lane one of these factors is 1 and the other 0, which shifts the inner point's
        // taps by one place or leaves them.
        let is_later = inner.rounded - own.rounded;
        let is_level = -is_later + T::new(1.0);

        let inner = spline_taps::<T, S, V, Q>(simd, basis, inner);
        taps[0] = inner[0].mul_add(is_level, taps[0]);
        for tap in 1..2 * Q + 2 {
            taps[tap] = inner[tap - 1].mul_add(is_later, inner[tap].mul_add(is_level, taps[tap]));
        }
        taps[2 * Q + 2] = inner[2 * Q + 1] * is_later;
        Taps { rounded: own.rounded, taps }
    }
}

impl<const Q: usize> TapRule<Q> for SlopeSpline {
    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, curvature, .. }: Pairs<V>,
    ) -> Taps<V> {
        let mut terms = basis.of::<S, V, Q>(simd, own.fraction, [own.value, own.slope]);
        basis.add_curvatures::<S, V, Q>(simd, own.fraction, curvature, &mut terms);
        Taps { rounded: own.rounded, taps: interior_taps::<T, S, V, Q>(simd, basis, terms) }
    }
}

impl<const Q: usize> TapRule<Q> for SinglePolynomial {
    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, .. }: Pairs<V>,
    ) -> Taps<V> {
        let terms = powers::<S, V, Q>(own.fraction, [own.value, own.slope]).terms;
        Taps { rounded: own.rounded, taps: interior_taps::<T, S, V, Q>(simd, basis, terms) }
    }
}

impl<const Q: usize> TapRule<Q> for DualPolynomial {
    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, inner, .. }: Pairs<V>,
    ) -> Taps<V> {
        // Both delays are first measured from the middle of the own point's interval. Adding their
        // mean to a rounded delay rounds it, which finds the interval of the mean.
        let inner_fraction = inner.rounded - own.rounded + inner.fraction;
        let rounded = (own.fraction + inner_fraction).mul_add(T::new(0.5), own.rounded);
        let shift = rounded - own.rounded;

        let mut terms = powers::<S, V, Q>(own.fraction - shift, [own.value, own.slope]).terms;
        let inner = powers::<S, V, Q>(inner_fraction - shift, [inner.value, inner.slope]).terms;
        for k in 0..2 * Q + 2 {
            terms[k] += inner[k];
        }
        Taps { rounded, taps: interior_taps::<T, S, V, Q>(simd, basis, terms) }
    }
}

impl<const Q: usize> TapRule<Q> for SlopePolynomial {
    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        Pairs { own, curvature, .. }: Pairs<V>,
    ) -> Taps<V> {
        let mut terms = powers::<S, V, Q>(own.fraction, [own.value, own.slope]).terms;
        add_power_curvatures(own.fraction, curvature, &mut terms[..2 * Q + 2]);
        Taps { rounded: own.rounded, taps: interior_taps::<T, S, V, Q>(simd, basis, terms) }
    }
}

/// value · ω + slope · ω′ for each of the 2q + 2 basis functions ω that the `arrivals` meet.
#[inline(always)]
fn spline_taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    arrivals: ArrivalVector<V>,
) -> [V; MAX_TAPS] {
    let terms = basis.of::<S, V, Q>(simd, arrivals.fraction, [arrivals.value, arrivals.slope]);
    interior_taps::<T, S, V, Q>(simd, basis, terms)
}

/// The taps of the interior piece, from the `terms` of the functions of the basis.
///
/// Taps m and 2q + 1 − m are mirror images. They share their even part and their odd part, which
/// halves the products.
#[inline(always)]
fn interior_taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    terms: [V; TERMS],
) -> [V; MAX_TAPS] {
    let mut taps = [terms[0]; MAX_TAPS];
    for (tap, coefficients) in basis.interior_taps.iter().enumerate().take(Q + 1) {
        let mut even = terms[0] * coefficients[0].load::<S, V>(simd);
        let mut odd = terms[1] * coefficients[1].load::<S, V>(simd);
        for k in 1..=Q {
            even = terms[2 * k].mul_add(coefficients[2 * k].load::<S, V>(simd), even);
            odd = terms[2 * k + 1].mul_add(coefficients[2 * k + 1].load::<S, V>(simd), odd);
        }

        taps[tap] = even + odd;
        taps[2 * Q + 1 - tap] = even - odd;
    }
    taps
}
