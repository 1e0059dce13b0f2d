//! Applying a cluster's filters to a block of steps.
//!
//! A vector holds steps that lie `phases` apart. The vector that one tap needs for one phase is
//! then the vector that the next tap needs for the next phase, so P phases and T taps take
//! P + T − 1 loads for P · T multiply-adds.

use fearless_simd::prelude::*;

use super::cluster::{Mask, lanes_in};
use super::taps::Filters;
use super::window::{Footprint, Window};

pub(crate) type FilterKernel<S> = fn(S, &Window<S>, &Filters, Mask, &mut [f64]);

pub(crate) fn filter_kernel<S: Simd>(footprint: Footprint) -> FilterKernel<S> {
    fn with_taps<S: Simd, const T: usize>(phases: usize) -> FilterKernel<S> {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        // Blocks have 8, 16, 24 or 32 steps, so a width of vector needs only some counts of phases.
        match phases {
            1 if const { S::f64s::LEN == 8 } => apply::<S, T, 1, 4>,
            2 if const { S::f64s::LEN >= 4 } => apply::<S, T, 2, 3>,
            3 if const { S::f64s::LEN == 8 } => apply::<S, T, 3, 2>,
            6 if const { S::f64s::LEN == 4 } => apply::<S, T, 6, 1>,
            8 if const { S::f64s::LEN <= 4 } => apply::<S, T, 8, 1>,
            _ => apply::<S, T, 4, 2>,
        }
    }
    match footprint.taps {
        4 => with_taps::<S, 4>(footprint.phases),
        5 => with_taps::<S, 5>(footprint.phases),
        6 => with_taps::<S, 6>(footprint.phases),
        7 => with_taps::<S, 7>(footprint.phases),
        8 => with_taps::<S, 8>(footprint.phases),
        9 => with_taps::<S, 9>(footprint.phases),
        10 => with_taps::<S, 10>(footprint.phases),
        _ => with_taps::<S, 11>(footprint.phases),
    }
}

/// Adds the filtered history of `sources` to the `P` vectors of `sums`.
fn apply<S: Simd, const T: usize, const P: usize, const SETS: usize>(
    simd: S,
    window: &Window<S>,
    filters: &Filters,
    sources: Mask,
    sums: &mut [f64],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[S::f64s::splat(simd, 0.0); P]; SETS];
            let (vectors, stride, most) = (&window.vectors[..], window.stride, window.most);
            for lane in lanes_in(sources) {
                let first = lane * stride + most.wrapping_sub(filters.whole(lane)) as usize;
                let steps = &vectors[first..first + P + T - 1];
                for age in 0..T {
                    let tap = S::f64s::splat(simd, filters.taps[T - 1 - age].0[lane]);
                    for (phase, sum) in partial[age % SETS].iter_mut().enumerate() {
                        *sum = tap.mul_add(steps[age + phase], *sum);
                    }
                }
            }
            for (phase, slots) in sums.chunks_exact_mut(S::f64s::LEN).enumerate().take(P) {
                let mut total = S::f64s::from_slice(simd, slots);
                for set in &partial {
                    total += set[phase];
                }
                total.store_slice(slots);
            }
        },
    );
}
