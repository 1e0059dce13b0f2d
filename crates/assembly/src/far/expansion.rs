//! The history, laid out for the direct kernel: its spline on each interval, in the [`Basis`].

use std::ops::Range;

use fearless_simd::prelude::*;

use super::basis::{Basis, TERMS};
use super::cluster::{CLUSTER, OCTET, Octet};
use super::series::ClusterSeries;
use crate::simd::Real;

/// The splines of one cluster. Interval i lies from i to i + 1 steps before the one being summed.
#[derive(Debug, Default, Clone)]
pub(crate) struct Expansions<T: Real> {
    intervals: Range<usize>,
    /// For each octet and each interval, the coefficient of each function of the basis.
    coefficients: Vec<Octet<T>>,
    /// The samples of one octet, from the newest.
    gathered: Vec<Octet<T>>,
}

impl<T: Real> Expansions<T> {
    /// The series ends before `step`. The state there counts as zero, since its weights are stored.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        series: &ClusterSeries<T>,
        step: usize,
        basis: &Basis<T>,
        intervals: Range<usize>,
    ) {
        let q = basis.half_width;
        let lags_of = |interval: usize| basis.lags(interval);
        let newest = lags_of(intervals.start).start;
        let oldest = intervals.clone().map(|interval| lags_of(interval).end).max().unwrap_or(0);
        let (step, gathered) = (step as isize, &mut self.gathered);
        self.coefficients.clear();
        for first in (0..CLUSTER).step_by(OCTET) {
            gathered.clear();
            gathered.resize(oldest - newest, Octet::default());
            for lane in 0..OCTET {
                let (before, samples) = series
                    .within(first + lane, step + 1 - oldest as isize..step + 1 - newest as isize);
                gathered
                    .iter_mut()
                    .rev()
                    .skip(before)
                    .zip(samples)
                    .for_each(|(octet, &sample)| octet.0[lane] = sample);
            }
            for interval in intervals.clone() {
                let samples = &gathered[lags_of(interval).start - newest..];
                // The sums of all functions advance together, which hides their latency.
                let mut sums = [T::Octet::<S>::splat(simd, T::new(0.0)); TERMS];
                for (sample, tap) in samples.iter().zip(basis.taps(interval)) {
                    for term in 0..TERMS {
                        sums[term] = sample.load(simd).mul_add(tap[term], sums[term]);
                    }
                }
                let mut coefficients = [Octet::default(); TERMS];
                for term in 0..TERMS {
                    sums[term].store_slice(&mut coefficients[term].0);
                }
                self.coefficients.extend_from_slice(&coefficients[..2 * q + 2]);
            }
        }
        self.intervals = intervals;
    }

    /// The `terms` coefficients of each of an octet's `intervals`.
    #[inline(always)]
    pub fn get(&self, octet: usize, intervals: Range<usize>, terms: usize) -> &[Octet<T>] {
        let held = self.intervals.end - self.intervals.start;
        let first = octet * held + intervals.start - self.intervals.start;
        &self.coefficients[first * terms..][..(intervals.end - intervals.start) * terms]
    }
}
