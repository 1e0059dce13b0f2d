//! The filter taps from a cluster of sources to one target, a vector of sources at a time.

use dspline::UniformSpline;
use fearless_simd::prelude::*;

use super::cluster::{CLUSTER, Cluster, Lanes};
use crate::layers::MAX_DEGREE;
use crate::target::{Aim, Kind};

/// Taps in half of the longest filter.
const HALF: usize = MAX_DEGREE / 2 + 1;
/// Adding this rounds to a whole number, which the low bits of the sum then hold.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// The interior piece of a D-spline, in the form with the fewest operations.
///
/// About the middle of the interval, tap m and tap 2q + 1 − m are mirror images, and all powers
/// above 2q are odd and come from one blending polynomial.
#[derive(Debug, Default)]
pub(crate) struct TapPolynomials {
    pub half_width: usize,
    even: [[f64; HALF]; HALF],
    odd: [[f64; HALF]; HALF],
    blend_share: [f64; HALF],
    blend: [f64; HALF],
}

impl TapPolynomials {
    pub fn new(spline: &UniformSpline) -> Self {
        let q = spline.degree().half_width();
        let mut polynomials = Self { half_width: q, ..Self::default() };
        for (tap, terms) in spline.interior_piece().coefficients().enumerate().take(q + 1) {
            for k in 0..=q {
                polynomials.even[tap][k] = terms[2 * k];
                polynomials.odd[tap][k] = terms[2 * k + 1];
                polynomials.blend[k] = terms[2 * q + 1 + 2 * k] / terms[4 * q + 1];
            }
            polynomials.blend_share[tap] = terms[4 * q + 1];
        }
        polynomials
    }
}

/// The filters of one cluster at one target. Tap m of a source acts at lag `whole` − q + m.
#[derive(Debug, Default)]
pub(crate) struct Filters {
    pub taps: [Lanes; 2 * HALF + 1],
    rounded: Lanes,
}

impl Filters {
    /// The low bits of a source's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.rounded.0[lane].to_bits() as u32
    }
}

pub(crate) type TapKernel<S> = fn(S, &TapPolynomials, &Cluster, &Aim, &mut Filters);

pub(crate) fn tap_kernel<S: Simd>(half_width: usize, kind: Kind) -> TapKernel<S> {
    fn of_kind<S: Simd, const Q: usize>(kind: Kind) -> TapKernel<S> {
        if matches!(kind, Kind::Dual(_)) { dual_filters::<S, Q> } else { single_filters::<S, Q> }
    }
    match half_width {
        1 => of_kind::<S, 1>(kind),
        2 => of_kind::<S, 2>(kind),
        3 => of_kind::<S, 3>(kind),
        _ => of_kind::<S, 4>(kind),
    }
}

fn single_filters<S: Simd, const Q: usize>(
    simd: S,
    polynomials: &TapPolynomials,
    cluster: &Cluster,
    aim: &Aim,
    filters: &mut Filters,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            for first in (0..CLUSTER).step_by(S::f64s::LEN) {
                let arrival = match aim.kind {
                    Kind::Direction { unit, delay, step } => {
                        Arrivals::far_away(simd, cluster, first, unit, delay, step)
                    }
                    _ => Arrivals::at_point(simd, cluster, first, aim.position, 1.0),
                };
                let rounded = (arrival.delay - 0.5) + ROUNDER;
                let taps = arrival.taps::<Q>(simd, polynomials, rounded);
                store::<S>(rounded, &mut filters.rounded, first);
                for (tap, lanes) in taps.iter().zip(&mut filters.taps).take(2 * Q + 2) {
                    store::<S>(*tap, lanes, first);
                }
            }
        },
    );
}

/// The inner point's filter starts at the same lag as the node's, or one later, so the two fit in
/// one filter with one more tap.
fn dual_filters<S: Simd, const Q: usize>(
    simd: S,
    polynomials: &TapPolynomials,
    cluster: &Cluster,
    aim: &Aim,
    filters: &mut Filters,
) {
    let Kind::Dual(listener) = aim.kind else { return };
    simd.vectorize(
        #[inline(always)]
        || {
            for first in (0..CLUSTER).step_by(S::f64s::LEN) {
                let own = Arrivals::at_point(simd, cluster, first, aim.position, -1.0);
                let mut inner =
                    Arrivals::at_point(simd, cluster, first, listener.position, listener.weight);
                inner.delay += listener.lateness;
                let rounded = (own.delay - 0.5) + ROUNDER;
                let inner_rounded = ((inner.delay - 0.5) + ROUNDER).clamp(rounded, rounded + 1.0);
                let (later, same) = (inner_rounded - rounded, (rounded + 1.0) - inner_rounded);
                let own = own.taps::<Q>(simd, polynomials, rounded);
                let inner = inner.taps::<Q>(simd, polynomials, inner_rounded);
                store::<S>(rounded, &mut filters.rounded, first);
                store::<S>(inner[0].mul_add(same, own[0]), &mut filters.taps[0], first);
                for tap in 1..2 * Q + 2 {
                    let sum = inner[tap - 1].mul_add(later, inner[tap].mul_add(same, own[tap]));
                    store::<S>(sum, &mut filters.taps[tap], first);
                }
                store::<S>(inner[2 * Q + 1] * later, &mut filters.taps[2 * Q + 2], first);
            }
        },
    );
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes, first: usize) -> S::f64s {
    S::f64s::from_slice(simd, &lanes.0[first..first + S::f64s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::f64s, lanes: &mut Lanes, first: usize) {
    vector.store_slice(&mut lanes.0[first..first + S::f64s::LEN]);
}

/// A vector of [`crate::layers::Arrival`]s.
struct Arrivals<S: Simd> {
    delay: S::f64s,
    value: S::f64s,
    slope: S::f64s,
}

impl<S: Simd> Arrivals<S> {
    #[inline(always)]
    fn at_point(simd: S, cluster: &Cluster, first: usize, point: [f64; 3], weight: f64) -> Self {
        let (mut square, mut along) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 0.0));
        for (axis, coordinate) in point.into_iter().enumerate() {
            let offset =
                S::f64s::splat(simd, coordinate) - load(simd, &cluster.position[axis], first);
            square = offset.mul_add(offset, square);
            along = offset.mul_add(load(simd, &cluster.dipole[axis], first), along);
        }
        let delay = square.sqrt();
        let inverse = S::f64s::splat(simd, 1.0) / delay;
        let (facing, strength) = (along * inverse, inverse * weight);
        Self {
            delay,
            value: facing.mul_add(inverse, load(simd, &cluster.b, first)) * strength,
            slope: (facing + load(simd, &cluster.a, first)) * -strength,
        }
    }

    #[inline(always)]
    fn far_away(
        simd: S,
        cluster: &Cluster,
        first: usize,
        unit: [f64; 3],
        delay: f64,
        step: f64,
    ) -> Self {
        let (mut delay, mut rate) = (S::f64s::splat(simd, delay), load(simd, &cluster.a, first));
        for (axis, component) in unit.into_iter().enumerate() {
            delay = load(simd, &cluster.position[axis], first).mul_add(-component, delay);
            rate = load(simd, &cluster.dipole[axis], first).mul_add(component, rate);
        }
        Self { delay, value: load(simd, &cluster.b, first) * step, slope: rate * -step }
    }

    /// `value` ω + `slope` ω′ for each tap, on the interval that `rounded` holds.
    #[inline(always)]
    fn taps<const Q: usize>(
        &self,
        simd: S,
        polynomials: &TapPolynomials,
        rounded: S::f64s,
    ) -> [S::f64s; 2 * HALF] {
        let zero = S::f64s::splat(simd, 0.0);
        let x = (self.delay - 0.5) - (rounded - ROUNDER);
        // powers[k] = value xᵏ + slope k xᵏ⁻¹, so that a tap is linear in them.
        let mut powers = [self.value; 2 * HALF];
        let mut rising = self.slope;
        for k in 1..2 * Q + 2 {
            powers[k] = powers[k - 1].mul_add(x, rising);
            rising *= x;
        }
        let square = x * x;
        let (mut blend, mut blend_slope) = (square + polynomials.blend[Q - 1], zero + 1.0);
        for k in (0..Q - 1).rev() {
            blend_slope = blend_slope.mul_add(square, blend);
            blend = blend.mul_add(square, polynomials.blend[k]);
        }
        let blended = powers[2 * Q + 1].mul_add(blend, rising * (x + x) * blend_slope);
        let mut taps = [zero; 2 * HALF];
        for tap in 0..=Q {
            let mut even = powers[2 * Q] * polynomials.even[tap][Q];
            let mut odd = blended * polynomials.blend_share[tap];
            for k in 0..Q {
                even = powers[2 * k].mul_add(polynomials.even[tap][k], even);
                odd = powers[2 * k + 1].mul_add(polynomials.odd[tap][k], odd);
            }
            (taps[tap], taps[2 * Q + 1 - tap]) = (even + odd, even - odd);
        }
        taps
    }
}
