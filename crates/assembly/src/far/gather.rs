//! Summing a block at a vector of neighbouring targets, one source at a time.
//!
//! The delays from a source to those targets lie within a few steps, so each lane looks up its own samples in one short
//! stretch of the source's series. B steps and T taps take B + T − 1 look-ups for B · T multiply-adds, and every
//! lane is at work however short the block is.

use fearless_simd::prelude::*;
use surface::vector::sub;

use super::arrivals::{ArrivalVector, Pairs, TargetArrivals, compute_arrivals};
use super::basis::Basis;
use super::cluster::{CLUSTER, Cluster, lanes_in};
use super::jobs::Interaction;
use super::series::{ClusterSeries, READ_AHEAD};
use super::taps::{FilterShape, ForShape, Taps};
use super::target_groups::{COMPONENTS, TargetGroups};
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::{RUN, Real, TABLE, Wide};

/// The filters from some sources of a cluster to a group of targets.
pub(crate) struct GroupFilters<V> {
    count: usize,
    sources: [SourceFilter<V>; CLUSTER],
    arrivals: [[ArrivalVector<V>; 2]; CLUSTER],
}

#[derive(Clone, Copy)]
struct SourceFilter<V> {
    lane: usize,
    /// The longest whole delay.
    most: isize,
    /// In place of each whole delay, how far it falls short of that.
    taps: Taps<V>,
}

impl<V: Copy> GroupFilters<V> {
    pub fn new(zero: V) -> Box<Self> {
        let source =
            SourceFilter { lane: 0, most: 0, taps: Taps { rounded: zero, taps: [zero; _] } };
        let arrival = ArrivalVector { rounded: zero, fraction: zero, value: zero, slope: zero };
        Box::new(Self { count: 0, sources: [source; CLUSTER], arrivals: [[arrival; 2]; CLUSTER] })
    }
}

/// The pairs of one interaction.
pub(crate) struct GroupPairs<'a, T> {
    pub basis: &'a Basis<T>,
    pub cluster: &'a Cluster<T>,
    pub targets: &'a [CheckedTarget],
    pub groups: &'a TargetGroups<T>,
    pub interaction: &'a Interaction,
    pub group: usize,
}

pub(crate) type GroupTapKernel<T, S, V> = fn(S, &GroupPairs<T>, &mut GroupFilters<V>);

impl<T: Real, S: Simd> ForShape for GroupTapKernel<T, S, Wide<T, S>> {
    fn new<F: FilterShape>() -> Self {
        |simd, pairs, filters| {
            simd.vectorize(
                #[inline(always)]
                || {
                    // Two short loops keep more pairs in flight than one long one would.
                    filters.count = match pairs.targets[0].kind {
                        TargetKind::Direction { .. } => in_direction(simd, pairs, filters),
                        _ => at_points::<T, S, F>(simd, pairs, filters),
                    };
                    compute_taps::<T, S, F>(simd, pairs, filters);
                },
            );
        }
    }
}

/// Fills in the arrivals, and returns their number.
#[inline(always)]
fn at_points<T: Real, S: Simd, F: FilterShape>(
    simd: S,
    &GroupPairs { cluster, groups, interaction, group, .. }: &GroupPairs<T>,
    filters: &mut GroupFilters<Wide<T, S>>,
) -> usize {
    let (len, count) = (Wide::<T, S>::LEN, 1 + usize::from(F::IS_DUAL));
    let (zero, values) =
        (Wide::<T, S>::splat(simd, T::new(0.0)), groups.values_of(group, count * COMPONENTS * len));
    let apart = sub(groups.list[group].ball.centre, cluster.ball.centre);
    let mut receivers = [[zero; COMPONENTS]; 2];
    for k in 0..count * COMPONENTS {
        let origin = T::new(if k % COMPONENTS < 3 { apart[k % COMPONENTS] } else { 0.0 });
        receivers[k / COMPONENTS][k % COMPONENTS] =
            Wide::<T, S>::from_slice(simd, &values[k * len..][..len]) + origin;
    }
    let mut slot = 0;
    for lane in lanes_in(interaction.sources & cluster.all) {
        let arrivals = &mut filters.arrivals[slot % CLUSTER];
        let (mut square, mut along) = ([zero; 2], [zero; 2]);
        for k in 0..count {
            for (axis, &coordinate) in receivers[k][..3].iter().enumerate() {
                let offset = coordinate - cluster.position[axis].0[lane];
                square[k] = offset.mul_add(offset, square[k]);
                along[k] = offset.mul_add(cluster.dipole[axis].0[lane], along[k]);
            }
        }
        for k in 0..count {
            let pairs = Pairs {
                square: square[k],
                inverse: T::inverse_sqrt(simd, [square[k]])[0],
                along: along[k],
                a: Wide::<T, S>::splat(simd, cluster.a.0[lane]),
                b: Wide::<T, S>::splat(simd, cluster.b.0[lane]),
                weight: receivers[k][3],
                shift: receivers[k][4],
            };
            arrivals[k] = pairs.arrival(if k == 0 { None } else { Some(arrivals[0].rounded) });
        }
        filters.sources[slot % CLUSTER].lane = lane;
        slot += 1;
    }
    slot
}

/// The same for a direction, which is a group by itself.
#[inline(always)]
fn in_direction<T: Real, S: Simd>(
    simd: S,
    &GroupPairs { cluster, targets, groups, interaction, group, .. }: &GroupPairs<T>,
    filters: &mut GroupFilters<Wide<T, S>>,
) -> usize {
    let mut all = TargetArrivals::default();
    compute_arrivals(simd, cluster, &targets[groups.list[group].rows.start], &mut all);
    for (slot, lane) in lanes_in(interaction.sources & cluster.all).enumerate() {
        filters.sources[slot].lane = lane;
        filters.arrivals[slot][0] = ArrivalVector {
            rounded: Wide::<T, S>::splat(simd, all[0].rounded.0[lane]),
            fraction: Wide::<T, S>::splat(simd, all[0].fraction.0[lane]),
            value: Wide::<T, S>::splat(simd, all[0].value.0[lane]),
            slope: Wide::<T, S>::splat(simd, all[0].slope.0[lane]),
        };
    }
    (interaction.sources & cluster.all).count_ones() as usize
}

/// Lanes that are not wanted get any taps, since their sums are not kept.
#[inline(always)]
fn compute_taps<T: Real, S: Simd, F: FilterShape>(
    simd: S,
    &GroupPairs { basis, interaction, .. }: &GroupPairs<T>,
    filters: &mut GroupFilters<Wide<T, S>>,
) {
    let shift = Wide::<T, S>::splat(simd, T::ROUNDING_SHIFT);
    let wanted = <Wide<T, S> as SimdBase<S>>::Mask::from_bitmask(simd, interaction.targets.into());
    for (source, arrivals) in filters.sources[..filters.count].iter_mut().zip(&filters.arrivals) {
        let Taps { rounded, taps } = F::taps(simd, basis, *arrivals);
        let most = wanted.select(rounded, shift).reduce_max();
        source.most = most.whole();
        source.taps.rounded = (shift - rounded) + most;
        source.taps.taps[..F::TAPS].copy_from_slice(&taps[..F::TAPS]);
    }
}

/// What a part of a block reads, and the targets that keep it.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a, T> {
    pub series: &'a ClusterSeries<T>,
    /// The step that the last tap reads at a whole delay of zero, for the part's first sum.
    pub first: isize,
    pub interaction: &'a Interaction,
}

/// Adds the filtered series to one vector for each step.
pub(crate) type GatherKernel<T, S> =
    fn(S, Reading<T>, &GroupFilters<Wide<T, S>>, &mut [Wide<T, S>]);

/// The kernel for a part of a `block`, and the length of that part. Its sums take half of the registers.
pub(crate) fn gather_kernel<T: Real, S: Simd>(
    taps: usize,
    block: usize,
) -> (GatherKernel<T, S>, usize) {
    fn with_taps<T: Real, S: Simd, const TAPS: usize>(block: usize) -> (GatherKernel<T, S>, usize) {
        // The last number is that of independent sums, which hide the latency of a multiply-add.
        match block {
            12 | 24 if const { size_of::<Wide<T, S>>() == 64 } => (apply::<T, S, TAPS, 12, 1>, 12),
            16.. if const { size_of::<Wide<T, S>>() == 64 } => (apply::<T, S, TAPS, 16, 1>, 16),
            1 => (apply::<T, S, TAPS, 1, 4>, 1),
            2 => (apply::<T, S, TAPS, 2, 3>, 2),
            3 => (apply::<T, S, TAPS, 3, 2>, 3),
            4 => (apply::<T, S, TAPS, 4, 2>, 4),
            6 | 12 => (apply::<T, S, TAPS, 6, 1>, 6),
            _ => (apply::<T, S, TAPS, 8, 1>, 8),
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
    Reading { series, first, interaction }: Reading<T>,
    filters: &GroupFilters<Wide<T, S>>,
    sums: &mut [Wide<T, S>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut partial = [[Wide::<T, S>::splat(simd, T::new(0.0)); B]; SETS];
            for SourceFilter { lane, most, taps } in &filters.sources[..filters.count] {
                let samples = series.from(*lane, first - most);
                // The compiler would not unroll so long a loop.
                macro_rules! add_runs {
                    ($($run:literal)*) => {
                        $(if const { $run * RUN < B + TAPS - 1 } {
                            add_run::<T, S, TAPS, B, SETS>(simd, $run * RUN, samples, taps, &mut partial);
                        })*
                    };
                }
                add_runs!(0 1 2 3 4 5 6);
            }
            let wanted = <Wide<T, S> as SimdBase<S>>::Mask::from_bitmask(simd, interaction.targets.into());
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

/// Adds the terms of the [`RUN`] samples from `first`.
#[inline(always)]
fn add_run<T: Real, S: Simd, const TAPS: usize, const B: usize, const SETS: usize>(
    simd: S,
    first: usize,
    samples: &[T; READ_AHEAD],
    Taps { rounded: offsets, taps }: &Taps<Wide<T, S>>,
    partial: &mut [[Wide<T, S>; B]; SETS],
) {
    let Some(table) = samples[first..].first_chunk::<TABLE>() else { return };
    let found = T::lookup(simd, table, *offsets);
    for (k, sample) in found.into_iter().enumerate() {
        for age in 0..TAPS {
            if let Some(sum) = partial[age % SETS].get_mut((first + k).wrapping_sub(age)) {
                *sum = taps[TAPS - 1 - age].mul_add(sample, *sum);
            }
        }
    }
}
