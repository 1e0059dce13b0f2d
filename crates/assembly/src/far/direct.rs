//! Summing a short block by evaluating the sources' own splines, a vector of sources at a time.
//!
//! The sources of an octet are neighbours, so their delays fall in a few intervals. Each of those
//! is evaluated in every lane, and a lane selects its own. One step later, the same source is read
//! on the next interval at the same fraction, so B steps and s intervals take B + s − 1
//! evaluations.

use fearless_simd::prelude::*;

use super::arrivals::{Arrivals, ROUNDING_SHIFT};
use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, OCTET, Octet};
use super::expansion::Expansions;
use super::schedule::Interaction;

/// Adds the arrivals of an interaction at one receiver to one vector for each step.
pub(crate) type DirectKernel<S> =
    fn(S, &Basis, &Expansions, &Interaction, &Arrivals, &mut [<S as Simd>::f64s]);

pub(crate) fn direct_kernel<S: Simd>(half_width: usize, block: usize) -> DirectKernel<S> {
    fn of_block<S: Simd, const Q: usize>(block: usize) -> DirectKernel<S> {
        match block {
            1 => add::<S, Q, 1>,
            2 => add::<S, Q, 2>,
            3 => add::<S, Q, 3>,
            4 => add::<S, Q, 4>,
            _ => add::<S, Q, 6>,
        }
    }
    match half_width {
        1 => of_block::<S, 1>(block),
        2 => of_block::<S, 2>(block),
        3 => of_block::<S, 3>(block),
        _ => of_block::<S, 4>(block),
    }
}

fn add<S: Simd, const Q: usize, const B: usize>(
    simd: S,
    basis: &Basis,
    expansions: &Expansions,
    interaction: &Interaction,
    arrivals: &Arrivals,
    sums: &mut [S::f64s],
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (zero, count) = (S::f64s::splat(simd, 0.0), 2 * Q + 2);
            let mut totals = [zero; B];
            for first in (0..CLUSTER).step_by(S::f64s::LEN) {
                let terms = basis.at::<S, Q>(simd, arrivals, first);
                let (octet, lane) = (first / OCTET, first % OCTET);
                let least = usize::from(interaction.least[octet]);
                let intervals = least + 1 - B..least + usize::from(interaction.span);
                let (before, own) =
                    expansions.get(octet, intervals, count).split_at((B - 1) * count);
                // values[b] is what a source on the current interval gives b steps ahead.
                let mut values = [zero; B];
                for ahead in 1..B {
                    let spline = &before[(B - 1 - ahead) * count..][..count];
                    values[ahead] = evaluate::<S, Q>(simd, &terms, spline, lane);
                }
                // Sources that are summed elsewhere lie on no interval.
                let wanted =
                    S::mask64s::from_bitmask(simd, u64::from(interaction.sources >> first));
                let beyond = arrivals.rounded.load(simd, first) - (ROUNDING_SHIFT + least as f64);
                let mut left = wanted.select(beyond, S::f64s::splat(simd, -1.0));
                for spline in own.chunks_exact(count) {
                    values[0] = evaluate::<S, Q>(simd, &terms, spline, lane);
                    let here = left.simd_eq(zero);
                    for ahead in (0..B).rev() {
                        totals[ahead] = here.select(totals[ahead] + values[ahead], totals[ahead]);
                        values[ahead] = values[ahead.saturating_sub(1)];
                    }
                    left -= 1.0;
                }
            }
            for (sum, total) in sums[..B].iter_mut().zip(totals) {
                *sum += total;
            }
        },
    );
}

#[inline(always)]
fn evaluate<S: Simd, const Q: usize>(
    simd: S,
    terms: &[S::f64s; TERMS],
    spline: &[Octet],
    lane: usize,
) -> S::f64s {
    let lanes = lane..lane + S::f64s::LEN;
    let mut sum = terms[0] * S::f64s::from_slice(simd, &spline[0].0[lanes.clone()]);
    for k in 1..2 * Q + 2 {
        sum = terms[k].mul_add(S::f64s::from_slice(simd, &spline[k].0[lanes.clone()]), sum);
    }
    sum
}
