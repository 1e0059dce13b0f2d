//! The filter taps from a cluster of sources to one target, a vector of sources at a time.

use fearless_simd::prelude::*;

use super::arrivals::{Arrivals, TargetArrivals, compute_arrivals};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, Cluster, Lanes};
use crate::potential::{CheckedTarget, TargetKind};

/// The filters of one cluster at one target. Tap m of a source acts at lag `whole` − q + m.
#[derive(Debug, Default)]
pub(crate) struct Filters {
    pub taps: [Lanes; TERMS + 1],
    received: TargetArrivals,
}

impl Filters {
    /// The low bits of a source's whole delay.
    #[inline(always)]
    pub fn whole(&self, lane: usize) -> u32 {
        self.received[0].whole(lane)
    }
}

pub(crate) type TapKernel<S> = fn(S, &Basis, &Cluster, &CheckedTarget, &mut Filters);

pub(crate) fn tap_kernel<S: Simd>(half_width: usize, kind: TargetKind) -> TapKernel<S> {
    fn of_kind<S: Simd, const Q: usize>(kind: TargetKind) -> TapKernel<S> {
        if matches!(kind, TargetKind::Dual(_)) {
            dual_filters::<S, Q>
        } else {
            single_filters::<S, Q>
        }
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
    basis: &Basis,
    cluster: &Cluster,
    target: &CheckedTarget,
    filters: &mut Filters,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            compute_arrivals(simd, cluster, target, &mut filters.received);
            for first in (0..CLUSTER).step_by(S::f64s::LEN) {
                let taps = taps::<S, Q>(simd, basis, &filters.received[0], first);
                for (tap, lanes) in taps.iter().zip(&mut filters.taps).take(2 * Q + 2) {
                    lanes.store::<S>(first, *tap);
                }
            }
        },
    );
}

/// The inner point's filter starts at the same lag as the node's, or one later, so the two fit in
/// one filter with one more tap.
fn dual_filters<S: Simd, const Q: usize>(
    simd: S,
    basis: &Basis,
    cluster: &Cluster,
    target: &CheckedTarget,
    filters: &mut Filters,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            compute_arrivals(simd, cluster, target, &mut filters.received);
            let [own, inner] = &filters.received;
            for first in (0..CLUSTER).step_by(S::f64s::LEN) {
                let later = inner.rounded.load(simd, first) - own.rounded.load(simd, first);
                let same = -later + 1.0;
                let own = taps::<S, Q>(simd, basis, own, first);
                let inner = taps::<S, Q>(simd, basis, inner, first);
                filters.taps[0].store::<S>(first, inner[0].mul_add(same, own[0]));
                for tap in 1..2 * Q + 2 {
                    let sum = inner[tap - 1].mul_add(later, inner[tap].mul_add(same, own[tap]));
                    filters.taps[tap].store::<S>(first, sum);
                }
                filters.taps[2 * Q + 2].store::<S>(first, inner[2 * Q + 1] * later);
            }
        },
    );
}

/// `value` ω + `slope` ω′ for each tap, at the vector of `arrivals` from `first`.
#[inline(always)]
fn taps<S: Simd, const Q: usize>(
    simd: S,
    basis: &Basis,
    arrivals: &Arrivals,
    first: usize,
) -> [S::f64s; TERMS] {
    let terms = basis.at::<S, Q>(simd, arrivals, first);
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
