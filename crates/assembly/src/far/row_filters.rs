//! The filters from the sources of a cluster to one row, which is a target or a group of them.
//!
//! They are found in two passes: first the arrivals of all pairs, and then their taps. Two short
//! loops keep more pairs in flight than one long one would. Each pass is a function of its own, so
//! that the first is not compiled again for every rule of the second.

use std::array;

use fearless_simd::prelude::*;

use super::arrivals::{ArrivalVector, PairVector, TargetArrivals, compute_arrivals};
use super::basis::{Basis, Interpolant};
use super::cluster::{CLUSTER, Cluster, Lanes, Mask};
use super::taps::{
    DualPolynomial, DualSpline, MAX_TAPS, Pairs, SinglePolynomial, SlopePolynomial, SlopeSpline,
    Spline, TapRule, Taps,
};
use super::target_groups::{ReceiverVector, TargetGroups};
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::{Real, Vector, with_constant};

/// Some sources of a cluster, and the target or the group that they act on.
pub(super) struct Row<'a, T> {
    pub cluster: &'a Cluster<T>,
    pub sources: Mask,
    pub origins: Origins,
    /// All targets of the chunk.
    pub targets: &'a [CheckedTarget],
    /// All groups of the chunk.
    pub groups: &'a TargetGroups<T>,
    /// The row's index among the groups, or among the targets if there are no groups.
    pub index: usize,
}

/// Where a kernel finds the samples of each source of a cluster, for a whole delay of zero.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origins {
    pub first: u32,
    pub stride: u32,
}

impl Origins {
    /// The origins of a kernel that needs only each source's lane in the cluster.
    pub const LANES: Self = Self { first: 0, stride: 1 };

    #[inline(always)]
    fn of(self, lane: usize) -> u32 {
        self.first.wrapping_add(self.stride * lane as u32)
    }
}

/// The filters of up to [`CLUSTER`] pairs.
///
/// For a single target, pair k is that of source k. For a group, each source in turn has a vector
/// of pairs, with a lane for each target.
#[derive(Debug, Default)]
pub(super) struct FilterBank<T> {
    pub taps: [Lanes<T>; MAX_TAPS],
    /// Once the taps are known, the first of these holds the whole delays at which they act.
    pub arrivals: TargetArrivals<T>,
    /// The [origin](Origins) of each pair's source.
    pub origins: [u32; CLUSTER],
    /// The pairs that are in use.
    pub live: Mask,
}

/// The first pass. It writes the arrivals of a row into some banks, and returns their number.
type ArrivalPass<T, S> = fn(S, &Row<T>, &mut [FilterBank<T>]) -> usize;

/// The second pass, which turns the arrivals in some banks into taps.
type TapPass<T, S> = fn(S, &Basis<T>, &mut [FilterBank<T>]);

/// The passes that compute the filters of a chunk's rows, and room for those of one row.
pub(super) struct RowFilters<'a, T, S> {
    basis: &'a Basis<T>,
    write_arrivals: ArrivalPass<T, S>,
    write_taps: TapPass<T, S>,
    banks: Box<[FilterBank<T>]>,
}

impl<'a, T: Real, S: Simd> RowFilters<'a, T, S> {
    /// Makes room for any row of a chunk with these `groups`, whose targets are of one `kind`.
    pub fn new(basis: &'a Basis<T>, kind: TargetKind, groups: &TargetGroups<T>) -> Self {
        let write_arrivals: ArrivalPass<T, S> = match kind {
            _ if groups.list.is_empty() => at_target,
            TargetKind::Point => at_group::<T, S, 1>,
            TargetKind::Dual(_) => at_group::<T, S, 2>,
            TargetKind::Slope(_) => at_slopes,
            TargetKind::Direction { .. } => in_direction,
        };
        let write_taps = with_constant!(Q = basis.half_width, [1, 2, 3, 4] => {
            tap_pass::<T, S, Q>(basis.interpolant, kind)
        });

        let most_targets = if groups.list.is_empty() { 1 } else { Vector::<T, S>::LEN };
        let banks = (0..most_targets).map(|_| FilterBank::default()).collect();
        Self { basis, write_arrivals, write_taps, banks }
    }

    /// The filters of `row`.
    #[inline(always)]
    pub fn compute(&mut self, simd: S, row: &Row<T>) -> &[FilterBank<T>] {
        let count = (self.write_arrivals)(simd, row, &mut self.banks);
        let banks = &mut self.banks[..count];
        (self.write_taps)(simd, self.basis, banks);
        banks
    }
}

/// Writes the arrivals at a single target, with the sources in the lanes.
fn at_target<T: Real, S: Simd>(simd: S, row: &Row<T>, banks: &mut [FilterBank<T>]) -> usize {
    simd.vectorize(
        #[inline(always)]
        || {
            let bank = &mut banks[0];
            compute_arrivals(simd, row.cluster, &row.targets[row.index], &mut bank.arrivals);
            bank.origins = array::from_fn(|lane| row.origins.of(lane));
            bank.live = row.sources;
            1
        },
    )
}

/// Writes the arrivals at a group of targets, each of which has `N` receivers.
fn at_group<T: Real, S: Simd, const N: usize>(
    simd: S,
    row: &Row<T>,
    banks: &mut [FilterBank<T>],
) -> usize {
    simd.vectorize(
        #[inline(always)]
        || {
            let cluster = row.cluster;
            let receivers = row.groups.receivers::<S, N>(simd, row.index, cluster.ball.centre);
            for_each_source::<T, S>(
                row,
                banks,
                #[inline(always)]
                |lane, first, arrivals| {
                    let vectors = from_source(simd, cluster, lane, &receivers);
                    for k in 0..N {
                        arrivals[k].store::<S>(first, vectors[k]);
                    }
                },
            )
        },
    )
}

/// The arrivals of the source in one `lane` of a cluster at each of some vectors of `receivers`.
#[inline(always)]
fn from_source<T: Real, S: Simd, const N: usize>(
    simd: S,
    cluster: &Cluster<T>,
    lane: usize,
    receivers: &[ReceiverVector<Vector<T, S>>; N],
) -> [ArrivalVector<Vector<T, S>>; N] {
    let zero = Vector::<T, S>::splat(simd, T::new(0.0));
    let mut square = [zero; N];
    let mut along = [zero; N];
    for k in 0..N {
        for axis in 0..3 {
            let offset = receivers[k].position[axis] - cluster.position[axis].0[lane];
            square[k] = offset.mul_add(offset, square[k]);
            along[k] = offset.mul_add(cluster.dipole[axis].0[lane], along[k]);
        }
    }

    let mut arrivals =
        [ArrivalVector { rounded: zero, fraction: zero, value: zero, slope: zero }; N];
    let mut own_rounded = None;
    for k in 0..N {
        let pairs = PairVector {
            square: square[k],
            inverse: T::inverse_sqrt(simd, [square[k]])[0],
            along: along[k],
            a: Vector::<T, S>::splat(simd, cluster.a.0[lane]),
            b: Vector::<T, S>::splat(simd, cluster.b.0[lane]),
            weight: receivers[k].weight,
            shift: receivers[k].shift,
        };
        arrivals[k] = pairs.arrivals(own_rounded);
        own_rounded = Some(arrivals[k].rounded);
    }
    arrivals
}

/// Writes the arrivals at a group of slopes.
fn at_slopes<T: Real, S: Simd>(simd: S, row: &Row<T>, banks: &mut [FilterBank<T>]) -> usize {
    simd.vectorize(
        #[inline(always)]
        || {
            let slopes = row.groups.slopes(simd, row.index, row.cluster.ball.centre);
            for_each_source::<T, S>(
                row,
                banks,
                #[inline(always)]
                |lane, first, [arrivals, _]| {
                    let pairs = slopes.arrivals(
                        simd,
                        row.cluster,
                        #[inline(always)]
                        |lanes| Vector::<T, S>::splat(simd, lanes.0[lane]),
                    );
                    arrivals.store_slopes::<S>(first, pairs);
                },
            )
        },
    )
}

/// Writes the arrivals in a direction. A direction is a group by itself, so all lanes are alike.
fn in_direction<T: Real, S: Simd>(simd: S, row: &Row<T>, banks: &mut [FilterBank<T>]) -> usize {
    simd.vectorize(
        #[inline(always)]
        || {
            let target = &row.targets[row.groups.list[row.index].targets.start];
            let mut by_source = TargetArrivals::default();
            compute_arrivals(simd, row.cluster, target, &mut by_source);

            let [by_source, _] = &by_source;
            for_each_source::<T, S>(
                row,
                banks,
                #[inline(always)]
                |lane, first, [arrivals, _]| {
                    let vector = ArrivalVector {
                        rounded: Vector::<T, S>::splat(simd, by_source.rounded.0[lane]),
                        fraction: Vector::<T, S>::splat(simd, by_source.fraction.0[lane]),
                        value: Vector::<T, S>::splat(simd, by_source.value.0[lane]),
                        slope: Vector::<T, S>::splat(simd, by_source.slope.0[lane]),
                    };
                    arrivals.store::<S>(first, vector);
                },
            )
        },
    )
}

/// Gives each source of a row a vector of pairs in the `banks`, and returns how many banks that
/// takes. `write` gets the source's lane in the cluster, and its first pair in a bank's arrivals.
#[inline(always)]
fn for_each_source<T: Real, S: Simd>(
    row: &Row<T>,
    banks: &mut [FilterBank<T>],
    mut write: impl FnMut(usize, usize, &mut TargetArrivals<T>),
) -> usize {
    let lanes = Vector::<T, S>::LEN;
    let origins = row.origins;
    let mut waiting = row.sources;
    let count = (lanes * waiting.count_ones() as usize).div_ceil(CLUSTER);

    for bank in &mut banks[..count] {
        let mut first = 0;
        while first < CLUSTER && waiting != 0 {
            // The remainder changes nothing, but spares the checks of bounds.
            let lane = waiting.trailing_zeros() as usize % CLUSTER;
            write(lane, first, &mut bank.arrivals);
            bank.origins[first..first + lanes].fill(origins.of(lane));

            first += lanes;
            waiting &= waiting - 1;
        }
        bank.live = Mask::MAX >> (CLUSTER - first);
    }
    count
}

fn tap_pass<T: Real, S: Simd, const Q: usize>(
    interpolant: Interpolant,
    kind: TargetKind,
) -> TapPass<T, S> {
    match (interpolant, kind) {
        (Interpolant::Spline, TargetKind::Dual(_)) => write_taps::<T, S, Q, DualSpline>,
        (Interpolant::Spline, TargetKind::Slope(_)) => write_taps::<T, S, Q, SlopeSpline>,
        (Interpolant::Spline, _) => write_taps::<T, S, Q, Spline>,
        (Interpolant::Polynomial, TargetKind::Dual(_)) => write_taps::<T, S, Q, DualPolynomial>,
        (Interpolant::Polynomial, TargetKind::Slope(_)) => write_taps::<T, S, Q, SlopePolynomial>,
        (Interpolant::Polynomial, _) => write_taps::<T, S, Q, SinglePolynomial>,
    }
}

/// Turns the arrivals of all live pairs into taps, by the rule `R`.
fn write_taps<T: Real, S: Simd, const Q: usize, R: TapRule<Q>>(
    simd: S,
    basis: &Basis<T>,
    banks: &mut [FilterBank<T>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let lanes = Vector::<T, S>::LEN;
            for bank in banks {
                let [own, inner] = &mut bank.arrivals;
                let live_end = CLUSTER - bank.live.leading_zeros() as usize;

                for vector in 0..live_end.div_ceil(lanes) {
                    let first = vector * lanes;
                    let pairs = Pairs {
                        own: own.load(simd, first),
                        inner: inner.load(simd, first),
                        curvature: own.curvature.load(simd, first),
                    };
                    let Taps::<Vector<T, S>> { rounded, taps } = R::taps(simd, basis, pairs);

                    own.rounded.store(first, rounded);
                    for (tap, stored) in taps.iter().zip(&mut bank.taps).take(R::TAPS) {
                        stored.store(first, *tap);
                    }
                }
            }
        },
    );
}
