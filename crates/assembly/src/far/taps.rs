//! The filter taps from a cluster of sources to one target, a vector of sources at a time.

use fearless_simd::prelude::*;

use super::arrivals::{Arrivals, TargetArrivals, compute_arrivals};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, Cluster, Lanes};
use super::lagrange::{Powers, powers};
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::{Real, Wide};

/// The filters of one cluster at one target. Tap m of a source acts at lag `whole` − q + m.
#[derive(Debug, Default)]
pub(crate) struct Filters<T> {
    pub taps: [Lanes<T>; TERMS + 1],
    received: TargetArrivals<T>,
}

impl<T: Real> Filters<T> {
    /// The low bits of a source's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.received[0].whole(lane)
    }
}

pub(crate) type TapKernel<T, S> = fn(S, &Basis<T>, &Cluster<T>, &CheckedTarget, &mut Filters<T>);

pub(crate) fn tap_kernel<T: Real, S: Simd>(basis: &Basis<T>, kind: TargetKind) -> TapKernel<T, S> {
    fn of_kind<T: Real, S: Simd, const Q: usize>(
        is_lagrange: bool,
        kind: TargetKind,
    ) -> TapKernel<T, S> {
        match (is_lagrange, kind) {
            (false, TargetKind::Dual(_)) => dual_filters::<T, S, Q>,
            (false, _) => single_filters::<T, S, Q>,
            (true, TargetKind::Dual(_)) => lagrange_filters::<T, S, Q, true>,
            (true, _) => lagrange_filters::<T, S, Q, false>,
        }
    }
    match basis.half_width {
        1 => of_kind::<T, S, 1>(basis.is_lagrange, kind),
        2 => of_kind::<T, S, 2>(basis.is_lagrange, kind),
        3 => of_kind::<T, S, 3>(basis.is_lagrange, kind),
        _ => of_kind::<T, S, 4>(basis.is_lagrange, kind),
    }
}

fn lagrange_filters<T: Real, S: Simd, const Q: usize, const IS_DUAL: bool>(
    simd: S,
    basis: &Basis<T>,
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    filters: &mut Filters<T>,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            compute_arrivals(simd, cluster, target, &mut filters.received);
            for first in (0..CLUSTER).step_by(Wide::<T, S>::LEN) {
                let Powers { rounded, terms } =
                    powers::<T, S, Wide<T, S>, Q, IS_DUAL>(simd, &filters.received, first);
                filters.received[0].rounded.store(first, rounded);
                for (tap, lanes) in
                    mirrored::<T, S, Q>(basis, terms).iter().zip(&mut filters.taps).take(2 * Q + 2)
                {
                    lanes.store(first, *tap);
                }
            }
        },
    );
}

fn single_filters<T: Real, S: Simd, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    filters: &mut Filters<T>,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            compute_arrivals(simd, cluster, target, &mut filters.received);
            for first in (0..CLUSTER).step_by(Wide::<T, S>::LEN) {
                let taps = taps::<T, S, Q>(simd, basis, &filters.received[0], first);
                for (tap, lanes) in taps.iter().zip(&mut filters.taps).take(2 * Q + 2) {
                    lanes.store(first, *tap);
                }
            }
        },
    );
}

/// The inner point's filter starts at the same lag as the node's, or one later, so the two fit in
/// one filter with one more tap.
fn dual_filters<T: Real, S: Simd, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    cluster: &Cluster<T>,
    target: &CheckedTarget,
    filters: &mut Filters<T>,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            compute_arrivals(simd, cluster, target, &mut filters.received);
            let [own, inner] = &filters.received;
            for first in (0..CLUSTER).step_by(Wide::<T, S>::LEN) {
                let later = inner.rounded.load::<S, Wide<T, S>>(simd, first)
                    - own.rounded.load::<S, Wide<T, S>>(simd, first);
                let same = -later + T::new(1.0);
                let own = taps::<T, S, Q>(simd, basis, own, first);
                let inner = taps::<T, S, Q>(simd, basis, inner, first);
                filters.taps[0].store(first, inner[0].mul_add(same, own[0]));
                for tap in 1..2 * Q + 2 {
                    let sum = inner[tap - 1].mul_add(later, inner[tap].mul_add(same, own[tap]));
                    filters.taps[tap].store(first, sum);
                }
                filters.taps[2 * Q + 2].store(first, inner[2 * Q + 1] * later);
            }
        },
    );
}

/// `value` ω + `slope` ω′ for each tap, at the vector of `arrivals` from `first`.
#[inline(always)]
fn taps<T: Real, S: Simd, const Q: usize>(
    simd: S,
    basis: &Basis<T>,
    arrivals: &Arrivals<T>,
    first: usize,
) -> [Wide<T, S>; TERMS] {
    mirrored::<T, S, Q>(basis, basis.at::<S, _, Q>(simd, arrivals, first))
}

/// The taps of the interior piece, from the weights of the functions of the basis.
#[inline(always)]
fn mirrored<T: Real, S: Simd, const Q: usize>(
    basis: &Basis<T>,
    terms: [Wide<T, S>; TERMS],
) -> [Wide<T, S>; TERMS] {
    let mut taps = terms;
    for (tap, coefficients) in basis.mirrored.iter().enumerate().take(Q + 1) {
        let (mut even, mut odd) = (terms[0] * coefficients[0], terms[1] * coefficients[1]);
        for k in 1..=Q {
            even = terms[2 * k].mul_add(coefficients[2 * k], even);
            odd = terms[2 * k + 1].mul_add(coefficients[2 * k + 1], odd);
        }
        (taps[tap], taps[2 * Q + 1 - tap]) = (even + odd, even - odd);
    }
    taps
}
