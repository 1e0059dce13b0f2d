//! The history as polynomials: each source's spline on each interval, in the [`Basis`].

use std::ops::Range;

use fearless_simd::prelude::*;

use super::basis::Basis;
use super::cluster::{OCTET, OCTETS, Octet};
use super::polynomial::TERMS;
use super::series::{ClusterSeries, Series};
use crate::simd::{Real, vectorized};
use crate::{InstructionSet, parallel};

/// The clusters that one parallel task expands. A free choice, between the cost of a task and the
/// balance of the threads.
const TASK_SIZE: usize = 16;

/// The splines of all clusters at one step, which every chunk of targets reads.
#[derive(Debug)]
pub(crate) struct Expansions<T: Real>(pub Vec<Expansion<T>>);

impl<T: Real> Expansions<T> {
    /// Room for these `intervals` of each cluster.
    pub fn new(intervals: &[Range<usize>]) -> Self {
        let empty = |own: &Range<usize>| Expansion { intervals: own.clone(), coefficients: vec![] };
        Self(intervals.iter().map(empty).collect())
    }

    /// Expands a `series` that ends before `step`. The state at that step counts as zero, since the
    /// weights of lag 0 are stored.
    pub fn fill(
        &mut self,
        instructions: InstructionSet,
        series: &Series<T>,
        step: usize,
        basis: &Basis<T>,
    ) {
        let tasks = self.0.chunks_mut(TASK_SIZE).zip(series.list.chunks(TASK_SIZE));
        parallel::for_each(tasks, |(expansions, series)| {
            let mut samples = Vec::new();
            vectorized!(instructions, simd => {
                for (expansion, series) in expansions.iter_mut().zip(series) {
                    expansion.fill(simd, series, step, basis, &mut samples);
                }
            });
        });
    }
}

/// The splines of one cluster. Interval i lies from i to i + 1 steps before the one being summed.
#[derive(Debug)]
pub(crate) struct Expansion<T: Real> {
    intervals: Range<usize>,
    /// For each octet and each interval, the coefficient of each function of the basis.
    coefficients: Vec<Octet<T>>,
}

impl<T: Real> Expansion<T> {
    /// `samples` is room for those of one octet.
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        series: &ClusterSeries<T>,
        step: usize,
        basis: &Basis<T>,
        samples: &mut Vec<Octet<T>>,
    ) {
        // A short delay may read older steps than a longer one, since its piece is one-sided.
        let ends = self.intervals.clone().map(|interval| basis.lags(interval).end);
        let Some(end) = ends.max() else { return };
        let lags = basis.lags(self.intervals.start).start..end;
        let piece_len = 2 * basis.half_width + 2;

        self.coefficients.clear();
        self.coefficients.reserve_exact(OCTETS * self.intervals.len() * piece_len);
        for octet in 0..OCTETS {
            copy_samples(series, octet, step as isize, lags.clone(), samples);
            for interval in self.intervals.clone() {
                let samples = &samples[basis.lags(interval).start - lags.start..];
                let piece = expand(simd, samples, basis.taps(interval));
                self.coefficients.extend_from_slice(&piece[..piece_len]);
            }
        }
    }

    /// The pieces of an `octet` on some `intervals`, each of which has `piece_len` coefficients.
    #[inline(always)]
    pub(super) fn pieces(
        &self,
        octet: usize,
        intervals: Range<usize>,
        piece_len: usize,
    ) -> &[Octet<T>] {
        let held = self.intervals.end - self.intervals.start;
        let first = octet * held + intervals.start - self.intervals.start;
        &self.coefficients[first * piece_len..][..(intervals.end - intervals.start) * piece_len]
    }
}

/// Writes the `samples` of an `octet` at some `lags` before `step`, from the newest, with the
/// sources in lanes.
#[inline(always)]
fn copy_samples<T: Real>(
    series: &ClusterSeries<T>,
    octet: usize,
    step: isize,
    lags: Range<usize>,
    samples: &mut Vec<Octet<T>>,
) {
    samples.clear();
    samples.resize(lags.end - lags.start, Octet::default());

    let steps = step + 1 - lags.end as isize..step + 1 - lags.start as isize;
    for lane in 0..OCTET {
        let held = series.held_among(octet * OCTET + lane, steps.clone());
        let from_oldest = samples.iter_mut().rev().skip(held.skipped);
        for (copy, &sample) in from_oldest.zip(held.samples) {
            copy.0[lane] = sample;
        }
    }
}

/// The coefficients of one piece: the sum of its `samples`, each times the polynomial of its tap.
#[inline(always)]
fn expand<T: Real, S: Simd>(
    simd: S,
    samples: &[Octet<T>],
    taps: &[[T; TERMS]],
) -> [Octet<T>; TERMS] {
    // The sums of all functions advance together, which hides their latency.
    let mut sums = [T::Octet::<S>::splat(simd, T::new(0.0)); TERMS];
    for (sample, tap) in samples.iter().zip(taps) {
        for term in 0..TERMS {
            sums[term] = sample.load(simd).mul_add(tap[term], sums[term]);
        }
    }

    let mut coefficients = [Octet::default(); TERMS];
    for term in 0..TERMS {
        sums[term].store_slice(&mut coefficients[term].0);
    }
    coefficients
}
