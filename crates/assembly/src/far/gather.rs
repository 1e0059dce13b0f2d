//! Summing a block at a vector of neighbouring targets, one source at a time.
//!
//! The delays from a source to those targets lie within a few steps, so each lane looks up its own samples in one short
//! stretch of the source's series. B steps and T taps take B + T − 1 look-ups for B · T multiply-adds, and every
//! lane is at work however short the block is.

use fearless_simd::prelude::*;

use super::cluster::CLUSTER;
use super::pairs::{PairFilters, RowFilters};
use super::series::{ClusterSeries, READ_AHEAD};
use super::target_groups::GroupMask;
use crate::simd::{RUN, Real, TABLE, Wide};

/// Where the targets of a group find the samples of each source.
pub(crate) struct Lookups<V> {
    count: usize,
    sources: [Lookup<V>; CLUSTER],
    targets: GroupMask,
}

#[derive(Clone, Copy)]
struct Lookup<V> {
    lane: usize,
    /// The longest whole delay.
    most: isize,
    /// How far each whole delay falls short of that, plus [`Real::ROUNDING_SHIFT`].
    offsets: V,
}

impl<V: Copy> Lookups<V> {
    pub fn new(zero: V) -> Self {
        Self { count: 0, sources: [Lookup { lane: 0, most: 0, offsets: zero }; _], targets: 0 }
    }

    /// The filters have [`Origins::LANES`](super::pairs::Origins::LANES). Lanes that are not among the `targets` get any offsets, since their sums are not kept.
    #[inline(always)]
    pub fn fill<T: Real, S: Simd>(&mut self, simd: S, filters: &RowFilters<T>, targets: GroupMask)
    where
        V: SimdFloat<S, Element = T>,
    {
        let shift = V::splat(simd, T::ROUNDING_SHIFT);
        let (wanted, mut count) = (V::Mask::from_bitmask(simd, targets.into()), 0);
        for part in filters.parts() {
            for first in (0..CLUSTER).step_by(V::LEN).take_while(|k| part.live >> k != 0) {
                let rounded: V = part.received[0].rounded.load(simd, first);
                let most = wanted.select(rounded, shift).reduce_max();
                self.sources[count % CLUSTER] = Lookup {
                    lane: part.origins[first] as usize,
                    most: most.whole(),
                    offsets: (shift - rounded) + most,
                };
                count += 1;
            }
        }
        (self.count, self.targets) = (count, targets);
    }
}

/// What a part of a block reads.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a, T, V> {
    pub series: &'a ClusterSeries<T>,
    /// The step that the last tap reads at a whole delay of zero, for the part's first sum.
    pub first: isize,
    pub filters: &'a RowFilters<T>,
    pub lookups: &'a Lookups<V>,
}

/// Adds the filtered series to one vector for each step.
pub(crate) type GatherKernel<T, S> = fn(S, Reading<T, Wide<T, S>>, &mut [Wide<T, S>]);

/// Whether this kernel is faster than the filter kernel for a `block`. A look-up is one instruction only in AVX-512.
/// `cargo xtask bench kernel fast` times the effect.
pub(crate) const fn is_fastest<T: Real, S: Simd>(block: usize) -> bool {
    size_of::<Wide<T, S>>() == 64 || 2 * block < 3 * Wide::<T, S>::LEN
}

/// The kernel for a part of a `block`, and the length of that part. Its sums take half of the registers.
pub(crate) fn gather_kernel<T: Real, S: Simd>(
    taps: usize,
    block: usize,
) -> (GatherKernel<T, S>, usize) {
    fn with_taps<T: Real, S: Simd, const TAPS: usize>(block: usize) -> (GatherKernel<T, S>, usize) {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        match block {
            12 | 24 if const { is_fastest::<T, S>(12) } => (apply::<T, S, TAPS, 12, 1>, 12),
            16.. if const { is_fastest::<T, S>(16) } => (apply::<T, S, TAPS, 16, 1>, 16),
            8 if const { is_fastest::<T, S>(8) } => (apply::<T, S, TAPS, 8, 1>, 8),
            6 if const { is_fastest::<T, S>(6) } => (apply::<T, S, TAPS, 6, 1>, 6),
            4 if const { is_fastest::<T, S>(4) } => (apply::<T, S, TAPS, 4, 2>, 4),
            3 if const { is_fastest::<T, S>(3) } => (apply::<T, S, TAPS, 3, 2>, 3),
            2 => (apply::<T, S, TAPS, 2, 3>, 2),
            _ => (apply::<T, S, TAPS, 1, 4>, 1),
        }
    }
    match taps {
        4 => with_taps::<T, S, 4>(block),
        5 => with_taps::<T, S, 5>(block),
        6 => with_taps::<T, S, 6>(block),
        7 => with_taps::<T, S, 7>(block),
        8 => with_taps::<T, S, 8>(block),
        9 => with_taps::<T, S, 9>(block),
        10 => with_taps::<T, S, 10>(block),
        _ => with_taps::<T, S, 11>(block),
    }
}

fn apply<T: Real, S: Simd, const TAPS: usize, const B: usize, const SETS: usize>(
    simd: S,
    Reading { series, first, filters, lookups }: Reading<T, Wide<T, S>>,
    sums: &mut [Wide<T, S>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[Wide::<T, S>::splat(simd, T::new(0.0)); B]; SETS];
            let each = lookups.sources[..lookups.count].chunks(CLUSTER / Wide::<T, S>::LEN);
            for (part, sources) in filters.parts().iter().zip(each) {
                for (slot, Lookup { lane, most, offsets }) in sources.iter().enumerate() {
                    let (samples, taps) = (series.from(*lane, first - most), taps_of::<T, S, TAPS>(simd, part, slot));
                    // The compiler would not unroll so long a loop.
                    macro_rules! add_runs {
                        ($($run:literal)*) => {
                            $(if const { $run * RUN < B + TAPS - 1 } {
                                add_run::<T, S, TAPS, B, SETS>(simd, $run * RUN, samples, *offsets, &taps, &mut partial);
                            })*
                        };
                    }
                    add_runs!(0 1 2 3 4 5 6);
                }
            }
            let wanted = <Wide<T, S> as SimdBase<S>>::Mask::from_bitmask(simd, lookups.targets.into());
            for (ahead, sum) in sums[..B].iter_mut().enumerate() {
                let mut total = *sum;
                for set in &partial {
                    total += set[ahead];
                }
                *sum = wanted.select(total, *sum);
            }
        },
    );
}

#[inline(always)]
fn taps_of<T: Real, S: Simd, const TAPS: usize>(
    simd: S,
    part: &PairFilters<T>,
    slot: usize,
) -> [Wide<T, S>; TAPS] {
    let mut taps = [Wide::<T, S>::splat(simd, T::new(0.0)); TAPS];
    for (tap, lanes) in taps.iter_mut().zip(&part.taps) {
        *tap = lanes.load(simd, slot * Wide::<T, S>::LEN % CLUSTER);
    }
    taps
}

/// Adds the terms of the [`RUN`] samples from `first`.
#[inline(always)]
fn add_run<T: Real, S: Simd, const TAPS: usize, const B: usize, const SETS: usize>(
    simd: S,
    first: usize,
    samples: &[T; READ_AHEAD],
    offsets: Wide<T, S>,
    taps: &[Wide<T, S>; TAPS],
    partial: &mut [[Wide<T, S>; B]; SETS],
) {
    let Some(table) = samples[first..].first_chunk::<TABLE>() else { return };
    let found = T::lookup(simd, table, offsets);
    for (k, sample) in found.into_iter().enumerate() {
        for age in 0..TAPS {
            if let Some(sum) = partial[age % SETS].get_mut((first + k).wrapping_sub(age)) {
                *sum = taps[TAPS - 1 - age].mul_add(sample, *sum);
            }
        }
    }
}
