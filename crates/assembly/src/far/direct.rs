//! Summing a short block by evaluating the sources' own splines, a vector of sources at a time.
//!
//! It serves the pairs whose taps are not those of the interior piece: the closest, and those of confined targets.
//! The sources of an octet are neighbours, so their delays fall in a few intervals. Each of those
//! is evaluated in every lane, and a lane selects its own. One step later, the same source is read
//! on the next interval at the same fraction, so B steps and s intervals take B + s − 1
//! evaluations.

use fearless_simd::prelude::*;

use super::arrivals::{ArrivalVector, TargetArrivals};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, OCTET, Octet};
use super::expansion::Expansions;
use super::jobs::Interaction;
use crate::potential::CheckedTarget;
use crate::simd::{Real, Vector};

/// One target's part of a job.
pub(crate) struct Pair<'a, T: Real> {
    pub basis: &'a Basis<T>,
    pub expansions: &'a Expansions<T>,
    pub interaction: &'a Interaction,
    pub target: &'a CheckedTarget,
}

/// Adds a pair, with its arrivals, to one vector for each step.
pub(crate) type DirectKernel<T, S> = fn(S, &Pair<T>, &TargetArrivals<T>, &mut [Vector<T, S>]);

pub(crate) fn direct_kernel<T: Real, S: Simd>(
    basis: &Basis<T>,
    block: usize,
) -> DirectKernel<T, S> {
    fn of_block<T: Real, S: Simd, const Q: usize>(block: usize) -> DirectKernel<T, S> {
        match block {
            1 => by_spline::<T, S, Q, 1>,
            2 => by_spline::<T, S, Q, 2>,
            _ => by_spline::<T, S, Q, 3>,
        }
    }
    match basis.half_width {
        1 => of_block::<T, S, 1>(block),
        2 => of_block::<T, S, 2>(block),
        3 => of_block::<T, S, 3>(block),
        _ => of_block::<T, S, 4>(block),
    }
}

fn by_spline<T: Real, S: Simd, const Q: usize, const B: usize>(
    simd: S,
    pair: &Pair<T>,
    received: &TargetArrivals<T>,
    sums: &mut [Vector<T, S>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut totals = [Vector::<T, S>::splat(simd, T::new(0.0)); B];
            for arrivals in &received[..=pair.target.extra_taps()] {
                for first in (0..CLUSTER).step_by(Vector::<T, S>::LEN) {
                    // An octet whose sources are all summed elsewhere has no intervals.
                    if (pair.interaction.sources >> (first / OCTET * OCTET)) as u8 != 0 {
                        add::<T, S, Q, B>(
                            simd,
                            pair,
                            first,
                            arrivals.load(simd, first),
                            &mut totals,
                        );
                    }
                }
            }
            for (sum, total) in sums[..B].iter_mut().zip(totals) {
                *sum += total;
            }
        },
    );
}

/// Adds the vector of sources from `first` to the `totals` of each step.
#[inline(always)]
fn add<T: Real, S: Simd, const Q: usize, const B: usize>(
    simd: S,
    &Pair { basis, expansions, interaction, .. }: &Pair<T>,
    first: usize,
    ArrivalVector { rounded, fraction, value, slope }: ArrivalVector<Vector<T, S>>,
    totals: &mut [Vector<T, S>; B],
) {
    let (zero, count) = (Vector::<T, S>::splat(simd, T::new(0.0)), 2 * Q + 2);
    let (octet, lane) = (first / OCTET, first % OCTET);
    let terms = basis.of::<S, _, Q>(simd, fraction, [value, slope]);
    let least = usize::from(interaction.least[octet]);
    let intervals = least + 1 - B..least + usize::from(interaction.span);
    let (before, own) = expansions.get(octet, intervals, count).split_at((B - 1) * count);
    // values[b] is what a source on the current interval gives b steps ahead.
    let mut values = [zero; B];
    for ahead in 1..B {
        let spline = &before[(B - 1 - ahead) * count..][..count];
        values[ahead] = evaluate::<T, S, Q>(simd, &terms, spline, lane);
    }
    // Sources that are summed elsewhere lie on no interval.
    let wanted = <Vector<T, S> as SimdBase<S>>::Mask::from_bitmask(
        simd,
        u64::from(interaction.sources >> first),
    );
    let beyond = rounded - (T::ROUNDING_SHIFT + T::new(least as f64));
    let mut left = wanted.select(beyond, Vector::<T, S>::splat(simd, T::new(-1.0)));
    for spline in own.chunks_exact(count) {
        values[0] = evaluate::<T, S, Q>(simd, &terms, spline, lane);
        let here = left.simd_eq(zero);
        for ahead in (0..B).rev() {
            totals[ahead] = here.select(totals[ahead] + values[ahead], totals[ahead]);
            values[ahead] = values[ahead.saturating_sub(1)];
        }
        left -= T::new(1.0);
    }
}

#[inline(always)]
fn evaluate<T: Real, S: Simd, const Q: usize>(
    simd: S,
    terms: &[Vector<T, S>; TERMS],
    spline: &[Octet<T>],
    lane: usize,
) -> Vector<T, S> {
    let lanes = lane..lane + Vector::<T, S>::LEN;
    let mut sum = terms[0] * Vector::<T, S>::from_slice(simd, &spline[0].0[lanes.clone()]);
    for k in 1..2 * Q + 2 {
        sum = terms[k].mul_add(Vector::<T, S>::from_slice(simd, &spline[k].0[lanes.clone()]), sum);
    }
    sum
}
