//! The arrivals of a cluster at a target, on one Lagrange polynomial for both of its receivers.
//!
//! A dual target's two delays differ by up to a step, so the spline needs two intervals for them. The polynomial
//! through the 2q + 2 samples about their mean is as accurate, and amplifies no frequency, at half the work.
//! It is not smooth from one interval to the next, so it serves only sources that are read through a low-pass.

use fearless_simd::prelude::*;

use super::arrivals::{Arrivals, TargetArrivals};
use super::basis::TERMS;
use crate::simd::Real;

/// What a vector of sources gives.
pub(crate) struct Powers<V> {
    /// The whole delays, plus [`Real::ROUNDING_SHIFT`].
    pub rounded: V,
    /// The weight of each power of the fraction of the delay.
    pub terms: [V; TERMS],
}

/// Those of the vector of sources from `first`.
#[inline(always)]
pub(crate) fn powers<
    T: Real,
    S: Simd,
    V: SimdFloat<S, Element = T>,
    const Q: usize,
    const IS_DUAL: bool,
>(
    simd: S,
    [own, inner]: &TargetArrivals<T>,
    first: usize,
) -> Powers<V> {
    let (rounded, x) =
        (own.rounded.load::<S, V>(simd, first), own.fraction.load::<S, V>(simd, first));
    if !IS_DUAL {
        return Powers { rounded, terms: weighted::<T, S, V, Q>(simd, own, first, x) };
    }
    let later = inner.rounded.load::<S, V>(simd, first) - rounded
        + inner.fraction.load::<S, V>(simd, first);
    let mean = (x + later).mul_add(T::new(0.5), rounded);
    let mut terms = weighted::<T, S, V, Q>(simd, own, first, x - (mean - rounded));
    let others = weighted::<T, S, V, Q>(simd, inner, first, later - (mean - rounded));
    for k in 0..2 * Q + 2 {
        terms[k] += others[k];
    }
    Powers { rounded: mean, terms }
}

/// `value` xᵏ + `slope` k xᵏ⁻¹ for each k.
#[inline(always)]
fn weighted<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
    simd: S,
    arrivals: &Arrivals<T>,
    first: usize,
    x: V,
) -> [V; TERMS] {
    let (mut terms, mut rising) = (
        [arrivals.value.load::<S, V>(simd, first); TERMS],
        arrivals.slope.load::<S, V>(simd, first),
    );
    for k in 1..2 * Q + 2 {
        terms[k] = terms[k - 1].mul_add(x, rising);
        rising *= x;
    }
    terms
}
