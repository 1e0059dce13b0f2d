//! The filters from the sources of a cluster to one target, or to a group of them.

use fearless_simd::prelude::*;
use surface::vector::sub;

use super::arrivals::{ArrivalVector, Pairs, TargetArrivals, compute_arrivals};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, Cluster, Lanes, Mask, lanes_in};
use super::taps::{FilterShape, ForShape, Taps};
use super::target_groups::{COMPONENTS, GroupMask, TargetGroups};
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::{Real, Wide};

/// The [`Taps`] of up to [`CLUSTER`] pairs.
#[derive(Debug, Default)]
pub(crate) struct PairFilters<T> {
    pub taps: [Lanes<T>; TERMS + 1],
    /// The first holds their whole delays.
    pub received: TargetArrivals<T>,
    /// The [`Origins`] of their sources.
    pub origins: [u32; CLUSTER],
    /// The pairs that are in use.
    pub live: Mask,
}

/// The filters of one row of an interaction. Those of a group have a vector of targets for each source in turn.
#[derive(Debug)]
pub(crate) struct RowFilters<T> {
    parts: Box<[PairFilters<T>]>,
    count: usize,
}

impl<T: Real> RowFilters<T> {
    /// With room for any row of some `groups`, or for one target if there are none.
    pub fn new<S: Simd>(groups: &TargetGroups<T>) -> Self {
        let targets = if groups.list.is_empty() { 1 } else { Wide::<T, S>::LEN };
        Self { parts: (0..targets).map(|_| PairFilters::default()).collect(), count: 0 }
    }

    #[inline(always)]
    pub fn parts(&self) -> &[PairFilters<T>] {
        &self.parts[..self.count]
    }
}

/// Where a kernel finds each source's samples for a whole delay of zero.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origins {
    pub first: u32,
    pub stride: u32,
}

impl Origins {
    /// The lanes of the cluster themselves.
    pub const LANES: Self = Self { first: 0, stride: 1 };

    #[inline(always)]
    fn of(self, lane: usize) -> u32 {
        self.first.wrapping_add(self.stride * lane as u32)
    }
}

/// The pairs of one target among a row's filters.
pub(crate) struct TargetPairs {
    /// Its index in the chunk.
    pub target: usize,
    /// The same in every part.
    pub pairs: Mask,
}

/// Some sources of a cluster, and what they act on.
pub(crate) struct Row<'a, T> {
    pub basis: &'a Basis<T>,
    pub cluster: &'a Cluster<T>,
    pub sources: Mask,
    pub origins: Origins,
    pub targets: &'a [CheckedTarget],
    pub groups: &'a TargetGroups<T>,
    /// Among the groups, or among the targets if there are none.
    pub index: usize,
}

impl<T: Real> Row<'_, T> {
    /// Its target, or those of its group that are `wanted`.
    #[inline(always)]
    pub fn each_target<S: Simd>(&self, wanted: GroupMask) -> impl Iterator<Item = TargetPairs> {
        let every_vector = Mask::MAX / ((1 << Wide::<T, S>::LEN) - 1);
        let (first, wanted, of_first) = match self.groups.list.get(self.index) {
            Some(group) => (group.rows.start, wanted & group.all(), every_vector),
            None => (self.index, 1, Mask::MAX),
        };
        lanes_in(wanted.into())
            .map(move |lane| TargetPairs { target: first + lane, pairs: of_first << lane })
    }
}

pub(crate) type TapKernel<T, S> = fn(S, &Row<T>, &mut RowFilters<T>);

impl<T: Real, S: Simd> ForShape for TapKernel<T, S> {
    fn new<F: FilterShape>() -> Self {
        |simd, row, filters| {
            simd.vectorize(
                #[inline(always)]
                || {
                    // Two short loops keep more pairs in flight than one long one would.
                    match row.targets[0].kind {
                        _ if row.groups.list.is_empty() => at_target(simd, row, filters),
                        TargetKind::Direction { .. } => in_direction(simd, row, filters),
                        _ => at_group::<T, S, F>(simd, row, filters),
                    }
                    for part in &mut filters.parts[..filters.count] {
                        compute_taps::<T, S, F>(simd, row.basis, part);
                    }
                },
            );
        }
    }
}

#[inline(always)]
fn at_target<T: Real, S: Simd>(simd: S, row: &Row<T>, filters: &mut RowFilters<T>) {
    let part = &mut filters.parts[0];
    compute_arrivals(simd, row.cluster, &row.targets[row.index], &mut part.received);
    (part.origins, part.live) = (std::array::from_fn(|lane| row.origins.of(lane)), row.sources);
    filters.count = 1;
}

/// Gives each source a vector of pairs. `write` gets its lane in the cluster, and the vector's place in some arrivals.
#[inline(always)]
fn for_each_source<T: Real, S: Simd>(
    &Row { mut sources, origins, .. }: &Row<T>,
    filters: &mut RowFilters<T>,
    mut write: impl FnMut(usize, usize, &mut TargetArrivals<T>),
) {
    let len = Wide::<T, S>::LEN;
    filters.count = (len * sources.count_ones() as usize).div_ceil(CLUSTER);
    for part in &mut filters.parts[..filters.count] {
        let mut first = 0;
        while first < CLUSTER && sources != 0 {
            let lane = sources.trailing_zeros() as usize % CLUSTER;
            write(lane, first, &mut part.received);
            part.origins[first..first + len].fill(origins.of(lane));
            (first, sources) = (first + len, sources & (sources - 1));
        }
        part.live = Mask::MAX >> (CLUSTER - first);
    }
}

#[inline(always)]
fn at_group<T: Real, S: Simd, F: FilterShape>(
    simd: S,
    row @ &Row { cluster, groups, index, .. }: &Row<T>,
    filters: &mut RowFilters<T>,
) {
    let (len, count) = (Wide::<T, S>::LEN, 1 + usize::from(F::IS_DUAL));
    let (zero, values) =
        (Wide::<T, S>::splat(simd, T::new(0.0)), groups.values_of(index, count * COMPONENTS * len));
    let apart = sub(groups.list[index].ball.centre, cluster.ball.centre);
    let mut receivers = [[zero; COMPONENTS]; 2];
    for k in 0..count * COMPONENTS {
        let origin = T::new(if k % COMPONENTS < 3 { apart[k % COMPONENTS] } else { 0.0 });
        receivers[k / COMPONENTS][k % COMPONENTS] =
            Wide::<T, S>::from_slice(simd, &values[k * len..][..len]) + origin;
    }
    for_each_source::<T, S>(
        row,
        filters,
        #[inline(always)]
        |lane, first, received| {
            let (mut square, mut along, mut earliest) = ([zero; 2], [zero; 2], None);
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
                let arrival = pairs.arrival(earliest);
                received[k].store::<S>(first, arrival);
                earliest = Some(arrival.rounded);
            }
        },
    );
}

/// A direction is a group by itself.
#[inline(always)]
fn in_direction<T: Real, S: Simd>(simd: S, row: &Row<T>, filters: &mut RowFilters<T>) {
    let (mut all, target) = (TargetArrivals::default(), row.groups.list[row.index].rows.start);
    compute_arrivals(simd, row.cluster, &row.targets[target], &mut all);
    for_each_source::<T, S>(
        row,
        filters,
        #[inline(always)]
        |lane, first, received| {
            let arrival = ArrivalVector {
                rounded: Wide::<T, S>::splat(simd, all[0].rounded.0[lane]),
                fraction: Wide::<T, S>::splat(simd, all[0].fraction.0[lane]),
                value: Wide::<T, S>::splat(simd, all[0].value.0[lane]),
                slope: Wide::<T, S>::splat(simd, all[0].slope.0[lane]),
            };
            received[0].store::<S>(first, arrival);
        },
    );
}

#[inline(always)]
fn compute_taps<T: Real, S: Simd, F: FilterShape>(
    simd: S,
    basis: &Basis<T>,
    part: &mut PairFilters<T>,
) {
    let [own, inner] = &mut part.received;
    let end = CLUSTER - part.live.leading_zeros() as usize;
    for first in (0..end.div_ceil(Wide::<T, S>::LEN)).map(|vector| vector * Wide::<T, S>::LEN) {
        let arrivals = [own.load(simd, first), inner.load(simd, first)];
        let Taps::<Wide<T, S>> { rounded, taps } = F::taps(simd, basis, arrivals);
        own.rounded.store(first, rounded);
        for (tap, lanes) in taps.iter().zip(&mut part.taps).take(F::TAPS) {
            lanes.store(first, *tap);
        }
    }
}
