//! Summing a short block by evaluating the sources' own splines, a vector of sources at a time.
//!
//! The sources of an octet are neighbours, so their delays fall in a few intervals. Each of those
//! is evaluated in every lane, and a lane selects its own. One step later, the same source is read
//! on the next interval at the same fraction, so B steps and s intervals take B + s − 1
//! evaluations.

use fearless_simd::prelude::*;

use super::arrivals::TargetArrivals;
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, OCTET, Octet};
use super::expansion::Expansions;
use super::lagrange::{Powers, powers};
use super::schedule::Interaction;
use crate::potential::{CheckedTarget, TargetKind};
use crate::simd::{Real, Vector};

/// One target's part of a job.
pub(crate) struct Pair<'a, T> {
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
    kind: TargetKind,
) -> DirectKernel<T, S> {
    fn of_kind<T: Real, S: Simd, const Q: usize, const B: usize>(
        is_lagrange: bool,
        kind: TargetKind,
    ) -> DirectKernel<T, S> {
        // Low-passed sources are at least three steps ahead of their spline.
        match (is_lagrange, kind) {
            (true, TargetKind::Dual(_)) if const { B >= 3 } => by_lagrange::<T, S, Q, B, true>,
            (true, _) if const { B >= 3 } => by_lagrange::<T, S, Q, B, false>,
            _ => by_spline::<T, S, Q, B>,
        }
    }
    fn of_block<T: Real, S: Simd, const Q: usize>(
        is_lagrange: bool,
        block: usize,
        kind: TargetKind,
    ) -> DirectKernel<T, S> {
        match block {
            1 => of_kind::<T, S, Q, 1>(is_lagrange, kind),
            2 => of_kind::<T, S, Q, 2>(is_lagrange, kind),
            3 => of_kind::<T, S, Q, 3>(is_lagrange, kind),
            4 => of_kind::<T, S, Q, 4>(is_lagrange, kind),
            _ => of_kind::<T, S, Q, 6>(is_lagrange, kind),
        }
    }
    match basis.half_width {
        1 => of_block::<T, S, 1>(basis.is_lagrange, block, kind),
        2 => of_block::<T, S, 2>(basis.is_lagrange, block, kind),
        3 => of_block::<T, S, 3>(basis.is_lagrange, block, kind),
        _ => of_block::<T, S, 4>(basis.is_lagrange, block, kind),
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
                    let terms = pair.basis.at::<S, _, Q>(simd, arrivals, first);
                    let rounded = arrivals.rounded.load(simd, first);
                    add::<T, S, Q, B>(simd, pair, first, Powers { rounded, terms }, &mut totals);
                }
            }
            for (sum, total) in sums[..B].iter_mut().zip(totals) {
                *sum += total;
            }
        },
    );
}

fn by_lagrange<T: Real, S: Simd, const Q: usize, const B: usize, const IS_DUAL: bool>(
    simd: S,
    pair: &Pair<T>,
    received: &TargetArrivals<T>,
    sums: &mut [Vector<T, S>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut totals = [Vector::<T, S>::splat(simd, T::new(0.0)); B];
            for first in (0..CLUSTER).step_by(Vector::<T, S>::LEN) {
                let powers = powers::<T, S, _, Q, IS_DUAL>(simd, received, first);
                add::<T, S, Q, B>(simd, pair, first, powers, &mut totals);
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
    &Pair { expansions, interaction, .. }: &Pair<T>,
    first: usize,
    Powers { rounded, terms }: Powers<Vector<T, S>>,
    totals: &mut [Vector<T, S>; B],
) {
    let (zero, count) = (Vector::<T, S>::splat(simd, T::new(0.0)), 2 * Q + 2);
    let (octet, lane) = (first / OCTET, first % OCTET);
    if (interaction.sources >> (octet * OCTET)) as u8 == 0 {
        return;
    }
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
