//! The kernel whose vectors hold sources. It evaluates their own splines, and computes no taps.
//!
//! It serves the pairs that do not read the interior piece of the spline: the closest, and those of
//! confined targets. Once the history is [expanded](super::expansion) into polynomials, the pieces
//! need no telling apart.
//!
//! The sources of an octet are neighbours, so their delays fall in a few intervals. Each of those
//! is evaluated in every lane, and a lane selects its own. One step later, the same source is read
//! on the next interval at the same fraction. So B steps and s intervals take B + s − 1
//! evaluations.

use fearless_simd::prelude::*;

use super::arrivals::{ArrivalVector, Arrivals, TargetArrivals, compute_arrivals};
use super::basis::Basis;
use super::cluster::{CLUSTER, OCTET, Octet, octet_mask};
use super::expansion::Expansion;
use super::jobs::Interaction;
use super::polynomial::TERMS;
use super::task::{Density, FarTask};
use crate::potential::CheckedTarget;
use crate::simd::{OctetVector, Real, with_constant};

/// Writes a block of sums for each of the `densities`.
#[inline(always)]
pub(super) fn sum_by_sources<T: Real, S: Simd>(
    simd: S,
    task: &FarTask<T>,
    densities: &mut [Density<T>],
) {
    let FarTask { clusters, basis, targets, jobs, .. } = *task;
    let block = task.tier.block;
    let add_target = inner_loop::<T, S>(basis.half_width, block);

    // The lanes of a sum are added up only at the end.
    let zero = OctetVector::<T, S>::splat(simd, T::new(0.0));
    let mut sums = vec![zero; densities.len() * targets.len() * block];

    // Later densities reuse the arrivals at each target. A lone density overwrites one set of
    // them, which then stays in the first cache.
    let slots = if densities.len() == 1 { 1 } else { targets.len() };
    let mut arrivals: Vec<_> = (0..slots).map(|_| TargetArrivals::default()).collect();

    let mut audible = Vec::new();
    for job in &jobs.list {
        let cluster = &clusters.list[job.cluster as usize];
        task.find_audible(densities, job, &mut audible);

        for &index in &audible {
            let expansion = &densities[index].expansions[job.cluster as usize];

            for interaction in jobs.interactions_of(job) {
                for row in interaction.rows() {
                    let target = &targets[row];
                    let arrivals = &mut arrivals[row.min(slots - 1)];
                    if index == audible[0] {
                        compute_arrivals(simd, cluster, target, arrivals);
                    }

                    let operands = Operands { basis, expansion, interaction, target };
                    let place = (index * targets.len() + row) * block;
                    add_target(simd, &operands, arrivals, &mut sums[place..][..block]);
                }
            }
        }
    }

    for (density, vectors) in densities.iter_mut().zip(sums.chunks_exact(targets.len() * block)) {
        for (sum, vector) in density.sums.iter_mut().zip(vectors) {
            *sum = vector.reduce_sum().into() / density.series.scale;
        }
    }
}

/// What the inner loop reads, for one cluster and one target.
struct Operands<'a, T: Real> {
    basis: &'a Basis<T>,
    expansion: &'a Expansion<T>,
    interaction: &'a Interaction,
    target: &'a CheckedTarget,
}

/// Adds the arrivals of a cluster at a target to one vector of sums for each step.
type InnerLoop<T, S> = fn(S, &Operands<T>, &TargetArrivals<T>, &mut [OctetVector<T, S>]);

fn inner_loop<T: Real, S: Simd>(half_width: usize, block: usize) -> InnerLoop<T, S> {
    with_constant!(Q = half_width, [1, 2, 3, 4] => {
        with_constant!(STEPS = block, [1, 2, 3] => add_target::<T, S, Q, STEPS>)
    })
}

fn add_target<T: Real, S: Simd, const Q: usize, const STEPS: usize>(
    simd: S,
    operands: &Operands<T>,
    arrivals: &TargetArrivals<T>,
    sums: &mut [OctetVector<T, S>],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut totals = [OctetVector::<T, S>::splat(simd, T::new(0.0)); STEPS];
            for at_receiver in &arrivals[..=operands.target.extra_taps()] {
                for first in (0..CLUSTER).step_by(OctetVector::<T, S>::LEN) {
                    // An octet whose sources are all summed elsewhere has no intervals.
                    if operands.interaction.sources & octet_mask(first / OCTET) != 0 {
                        add_vector::<T, S, Q, STEPS>(
                            simd,
                            operands,
                            first,
                            at_receiver,
                            &mut totals,
                        );
                    }
                }
            }

            for (sum, total) in sums[..STEPS].iter_mut().zip(totals) {
                *sum += total;
            }
        },
    );
}

/// Adds the vector of sources from lane `first` of the cluster to the `totals` of each step.
#[inline(always)]
fn add_vector<T: Real, S: Simd, const Q: usize, const STEPS: usize>(
    simd: S,
    &Operands { basis, expansion, interaction, target }: &Operands<T>,
    first: usize,
    arrivals: &Arrivals<T>,
    totals: &mut [OctetVector<T, S>; STEPS],
) {
    let zero = OctetVector::<T, S>::splat(simd, T::new(0.0));
    let octet = first / OCTET;
    let lane = first % OCTET;

    let ArrivalVector { rounded, fraction, value, slope } =
        arrivals.load::<S, OctetVector<T, S>>(simd, first);
    let mut terms = basis.of::<S, _, Q>(simd, fraction, [value, slope]);
    if target.slope_direction().is_some() {
        let curvature = arrivals.curvature.load(simd, first);
        basis.add_curvatures::<S, _, Q>(simd, fraction, curvature, &mut terms);
    }

    // The later steps of the block read intervals that are newer than any delay.
    let piece_len = 2 * Q + 2;
    let least = usize::from(interaction.least_wholes[octet]);
    let intervals = least + 1 - STEPS..least + usize::from(interaction.span);
    let pieces = expansion.pieces(octet, intervals, piece_len);
    let (newer, of_delays) = pieces.split_at((STEPS - 1) * piece_len);

    // values[k] is what a source whose delay lies on the current interval gives k steps ahead.
    let mut values = [zero; STEPS];
    for ahead in 1..STEPS {
        let piece = &newer[(STEPS - 1 - ahead) * piece_len..][..piece_len];
        values[ahead] = evaluate::<T, S, Q>(simd, &terms, piece, lane);
    }

    // Each lane counts down to its own interval. Sources that are summed elsewhere start past it.
    let sources = u64::from(interaction.sources >> first);
    let is_wanted = <OctetVector<T, S> as SimdBase<S>>::Mask::from_bitmask(simd, sources);
    let beyond_least = rounded - (T::ROUNDING_SHIFT + T::new(least as f64));
    let never = OctetVector::<T, S>::splat(simd, T::new(-1.0));
    let mut countdown = is_wanted.select(beyond_least, never);

    for piece in of_delays.chunks_exact(piece_len) {
        values[0] = evaluate::<T, S, Q>(simd, &terms, piece, lane);
        let is_here = countdown.simd_eq(zero);
        for ahead in (0..STEPS).rev() {
            totals[ahead] = is_here.select(totals[ahead] + values[ahead], totals[ahead]);
            values[ahead] = values[ahead.saturating_sub(1)];
        }
        countdown -= T::new(1.0);
    }
}

/// The sum of the `terms` times the coefficients of a `piece`, for the sources from one `lane` of
/// an octet.
#[inline(always)]
fn evaluate<T: Real, S: Simd, const Q: usize>(
    simd: S,
    terms: &[OctetVector<T, S>; TERMS],
    piece: &[Octet<T>],
    lane: usize,
) -> OctetVector<T, S> {
    let lanes = lane..lane + OctetVector::<T, S>::LEN;
    let mut sum = terms[0] * OctetVector::<T, S>::from_slice(simd, &piece[0].0[lanes.clone()]);
    for k in 1..2 * Q + 2 {
        let coefficient = OctetVector::<T, S>::from_slice(simd, &piece[k].0[lanes.clone()]);
        sum = terms[k].mul_add(coefficient, sum);
    }
    sum
}
