//! Applying a cluster's filters to a block of steps.
//!
//! A vector holds steps that lie `phases` apart. The vector that one tap needs for one phase is
//! then the vector that the next tap needs for the next phase, so P phases and T taps take
//! P + T − 1 loads for P · T multiply-adds.

use fearless_simd::prelude::*;

use super::arrivals::{TargetArrivals, compute_arrivals};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, Cluster, Lanes, Mask, lanes_in};
use super::taps::{FilterShape, ForShape, Taps};
use super::window::{Footprint, Window};
use crate::potential::CheckedTarget;
use crate::simd::{Real, Wide};

/// The [`Taps`] of one cluster at one target.
#[derive(Debug, Default)]
pub(crate) struct Filters<T> {
    taps: [Lanes<T>; TERMS + 1],
    /// The first holds their whole delays.
    received: TargetArrivals<T>,
}

pub(crate) type TapKernel<T, S> = fn(S, &Basis<T>, &Cluster<T>, &CheckedTarget, &mut Filters<T>);

impl<T: Real, S: Simd> ForShape for TapKernel<T, S> {
    fn new<F: FilterShape>() -> Self {
        |simd, basis, cluster, target, filters| {
            simd.vectorize(
                #[inline(always)]
                || {
                    compute_arrivals(simd, cluster, target, &mut filters.received);
                    for first in (0..CLUSTER).step_by(Wide::<T, S>::LEN) {
                        let [own, inner] = &mut filters.received;
                        let arrivals = [own.load(simd, first), inner.load(simd, first)];
                        let Taps::<Wide<T, S>> { rounded, taps } = F::taps(simd, basis, arrivals);
                        own.rounded.store(first, rounded);
                        for (tap, lanes) in taps.iter().zip(&mut filters.taps).take(F::TAPS) {
                            lanes.store(first, *tap);
                        }
                    }
                },
            );
        }
    }
}

pub(crate) type FilterKernel<T, S, V> = fn(S, &Window<T, V>, &Filters<T>, Mask, &mut [T]);

pub(crate) fn filter_kernel<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
    footprint: Footprint,
) -> FilterKernel<T, S, V> {
    fn with_taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const TAPS: usize>(
        phases: usize,
    ) -> FilterKernel<T, S, V> {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        // Blocks are multiples of 8 steps, so a width of vector needs only some counts of phases.
        match phases {
            1 if const { V::LEN >= 8 } => apply::<T, S, V, TAPS, 1, 4>,
            2 if const { V::LEN >= 4 } => apply::<T, S, V, TAPS, 2, 3>,
            3 if const { V::LEN >= 8 } => apply::<T, S, V, TAPS, 3, 2>,
            6 if const { V::LEN == 4 || V::LEN == 8 } => apply::<T, S, V, TAPS, 6, 1>,
            8 if const { V::LEN <= 8 } => apply::<T, S, V, TAPS, 8, 1>,
            _ => apply::<T, S, V, TAPS, 4, 2>,
        }
    }
    match footprint.taps {
        4 => with_taps::<T, S, V, 4>(footprint.phases),
        5 => with_taps::<T, S, V, 5>(footprint.phases),
        6 => with_taps::<T, S, V, 6>(footprint.phases),
        7 => with_taps::<T, S, V, 7>(footprint.phases),
        8 => with_taps::<T, S, V, 8>(footprint.phases),
        9 => with_taps::<T, S, V, 9>(footprint.phases),
        10 => with_taps::<T, S, V, 10>(footprint.phases),
        _ => with_taps::<T, S, V, 11>(footprint.phases),
    }
}

/// Adds the filtered history of `sources` to the `P` vectors of `sums`.
fn apply<
    T: Real,
    S: Simd,
    V: SimdFloat<S, Element = T>,
    const TAPS: usize,
    const P: usize,
    const SETS: usize,
>(
    simd: S,
    window: &Window<T, V>,
    filters: &Filters<T>,
    sources: Mask,
    sums: &mut [T],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[V::splat(simd, T::new(0.0)); P]; SETS];
            let (vectors, stride, most) = (&window.vectors[..], window.stride, window.most);
            for lane in lanes_in(sources) {
                let first =
                    lane * stride + most.wrapping_sub(filters.received[0].whole(lane)) as usize;
                let steps = &vectors[first..first + P + TAPS - 1];
                for age in 0..TAPS {
                    let tap = V::splat(simd, filters.taps[TAPS - 1 - age].0[lane]);
                    for (phase, sum) in partial[age % SETS].iter_mut().enumerate() {
                        *sum = tap.mul_add(steps[age + phase], *sum);
                    }
                }
            }
            for (phase, slots) in sums.chunks_exact_mut(V::LEN).enumerate().take(P) {
                let mut total = V::from_slice(simd, slots);
                for set in &partial {
                    total += set[phase];
                }
                total.store_slice(slots);
            }
        },
    );
}
