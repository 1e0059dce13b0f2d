//! From the arrivals of a vector of pairs to the taps of their filters.

use fearless_simd::prelude::*;

use super::arrivals::ArrivalVector;
use super::basis::{Basis, TERMS, powers};
use crate::potential::TargetKind;
use crate::simd::Real;

/// The filters of a vector of pairs. Tap m acts at the whole delay − q + m.
#[derive(Clone, Copy)]
pub(crate) struct Taps<V> {
    /// The whole delays, plus [`Real::ROUNDING_SHIFT`].
    pub rounded: V,
    pub taps: [V; TERMS + 1],
}

/// What the code for some filters is compiled for.
pub(crate) trait FilterShape: 'static {
    const IS_DUAL: bool;
    /// Their [`tap_count`].
    const TAPS: usize;

    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        arrivals: [ArrivalVector<V>; 2],
    ) -> Taps<V>;
}

/// Something that is made for each [`FilterShape`], such as a kernel.
pub(crate) trait ForShape {
    fn new<F: FilterShape>() -> Self;
}

/// The number of taps. The inner point's spline starts at the same lag as the node's, or one later, so the two fit
/// in one filter with one more tap.
pub(crate) fn tap_count<T>(basis: &Basis<T>, kind: TargetKind) -> usize {
    2 * basis.half_width
        + 2
        + usize::from(matches!(kind, TargetKind::Dual(_)) && !basis.is_lagrange)
}

/// That for the filters of `basis` at targets of one `kind`.
pub(crate) fn for_shape<K: ForShape, T>(basis: &Basis<T>, kind: TargetKind) -> K {
    fn of_kind<K: ForShape, const Q: usize>(is_lagrange: bool, kind: TargetKind) -> K {
        match (kind, is_lagrange) {
            (TargetKind::Dual(_), false) => K::new::<Shape<Q, true, false>>(),
            (TargetKind::Dual(_), true) => K::new::<Shape<Q, true, true>>(),
            (_, false) => K::new::<Shape<Q, false, false>>(),
            (_, true) => K::new::<Shape<Q, false, true>>(),
        }
    }
    match basis.half_width {
        1 => of_kind::<K, 1>(basis.is_lagrange, kind),
        2 => of_kind::<K, 2>(basis.is_lagrange, kind),
        3 => of_kind::<K, 3>(basis.is_lagrange, kind),
        _ => of_kind::<K, 4>(basis.is_lagrange, kind),
    }
}

struct Shape<const Q: usize, const IS_DUAL: bool, const IS_LAGRANGE: bool>;

impl<const Q: usize, const IS_DUAL: bool, const IS_LAGRANGE: bool> FilterShape
    for Shape<Q, IS_DUAL, IS_LAGRANGE>
{
    const IS_DUAL: bool = IS_DUAL;
    const TAPS: usize = 2 * Q + 2 + (IS_DUAL && !IS_LAGRANGE) as usize;

    #[inline(always)]
    fn taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        basis: &Basis<T>,
        [own, inner]: [ArrivalVector<V>; 2],
    ) -> Taps<V> {
        let (rounded, x) = (own.rounded, own.fraction);
        if IS_LAGRANGE && IS_DUAL {
            let later = inner.rounded - rounded + inner.fraction;
            let mean = (x + later).mul_add(T::new(0.5), rounded);
            let mut terms = powers::<S, V, Q>(x - (mean - rounded), [own.value, own.slope]).0;
            let others = powers::<S, V, Q>(later - (mean - rounded), [inner.value, inner.slope]).0;
            for k in 0..2 * Q + 2 {
                terms[k] += others[k];
            }
            return Taps { rounded: mean, taps: mirrored::<T, S, V, Q>(simd, basis, terms) };
        }
        let terms = if IS_LAGRANGE {
            powers::<S, V, Q>(x, [own.value, own.slope]).0
        } else {
            basis.of::<S, V, Q>(simd, x, [own.value, own.slope])
        };
        let mut taps = mirrored::<T, S, V, Q>(simd, basis, terms);
        if IS_DUAL {
            let later = inner.rounded - rounded;
            let same = -later + T::new(1.0);
            let terms = basis.of::<S, V, Q>(simd, inner.fraction, [inner.value, inner.slope]);
            let inner = mirrored::<T, S, V, Q>(simd, basis, terms);
            taps[0] = inner[0].mul_add(same, taps[0]);
            for tap in 1..2 * Q + 2 {
                taps[tap] = inner[tap - 1].mul_add(later, inner[tap].mul_add(same, taps[tap]));
            }
            taps[2 * Q + 2] = inner[2 * Q + 1] * later;
        }
        Taps { rounded, taps }
    }
}

/// The taps of the interior piece, from the weights of the functions of the basis.
#[inline(always)]
fn mirrored<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    terms: [V; TERMS],
) -> [V; TERMS + 1] {
    let mut taps = [terms[0]; TERMS + 1];
    for (tap, coefficients) in basis.mirrored.iter().enumerate().take(Q + 1) {
        let (mut even, mut odd) = (
            terms[0] * coefficients[0].load::<S, V>(simd),
            terms[1] * coefficients[1].load::<S, V>(simd),
        );
        for k in 1..=Q {
            even = terms[2 * k].mul_add(coefficients[2 * k].load::<S, V>(simd), even);
            odd = terms[2 * k + 1].mul_add(coefficients[2 * k + 1].load::<S, V>(simd), odd);
        }
        (taps[tap], taps[2 * Q + 1 - tap]) = (even + odd, even - odd);
    }
    taps
}
