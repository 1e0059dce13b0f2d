//! Summing a block at one target, with its steps in vectors.
//!
//! A vector holds steps that lie `phases` apart. The vector that one tap needs for one phase is
//! then the vector that the next tap needs for the next phase, so P phases and T taps take
//! P + T − 1 loads for P · T multiply-adds.

use fearless_simd::prelude::*;

use super::cluster::{Mask, lanes_in};
use super::pairs::RowFilters;
use super::window::Footprint;
use crate::simd::Real;

/// Adds the pairs of one target to a part of a block, from the vectors of a window.
pub(crate) type FilterKernel<T, S, V> = fn(S, &[V], &RowFilters<T>, Mask, &mut [T]);

/// The phases of the parts in which a `block` is summed with vectors `V`.
pub(crate) fn phases_of<S: Simd, V: SimdBase<S>>(block: usize) -> usize {
    match block.div_ceil(V::LEN) {
        vectors @ (..=4 | 6) => vectors,
        vectors if vectors.is_multiple_of(8) => 8,
        _ => 4,
    }
}

pub(crate) fn filter_kernel<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
    footprint: Footprint,
) -> FilterKernel<T, S, V> {
    fn with_taps<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const TAPS: usize>(
        phases: usize,
    ) -> FilterKernel<T, S, V> {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        match phases {
            1 if const { V::LEN >= 8 } => apply::<T, S, V, TAPS, 1, 4>,
            2 => apply::<T, S, V, TAPS, 2, 3>,
            3 => apply::<T, S, V, TAPS, 3, 3>,
            6 if const { V::LEN <= 8 } => apply::<T, S, V, TAPS, 6, 1>,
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

/// Adds the filtered history of some `pairs` of each part of the `filters` to the `P` vectors of `sums`.
fn apply<
    T: Real,
    S: Simd,
    V: SimdFloat<S, Element = T>,
    const TAPS: usize,
    const P: usize,
    const SETS: usize,
>(
    simd: S,
    vectors: &[V],
    filters: &RowFilters<T>,
    pairs: Mask,
    sums: &mut [T],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[V::splat(simd, T::new(0.0)); P]; SETS];
            for part in filters.parts() {
                for pair in lanes_in(pairs & part.live) {
                    let first =
                        part.origins[pair].wrapping_sub(part.received[0].whole(pair)) as usize;
                    let steps = &vectors[first..first + P + TAPS - 1];
                    for age in 0..TAPS {
                        let tap = V::splat(simd, part.taps[TAPS - 1 - age].0[pair]);
                        for (phase, sum) in partial[age % SETS].iter_mut().enumerate() {
                            *sum = tap.mul_add(steps[age + phase], *sum);
                        }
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
