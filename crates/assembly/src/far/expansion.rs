//! The history, laid out for the direct kernel: its spline on each interval, in the [`Basis`].

use std::ops::Range;

use fearless_simd::prelude::*;

use super::basis::{Basis, TERMS};
use super::cluster::{Cluster, OCTET, Octet};
use super::scaling::ScaledHistory;
use crate::simd::Real;

/// The splines of one cluster. Interval i lies from i to i + 1 steps before the one being summed.
#[derive(Debug, Default, Clone)]
pub(crate) struct Expansions<T> {
    intervals: Range<usize>,
    /// For each octet and each interval, the coefficient of each function of the basis.
    coefficients: Vec<Octet<T>>,
}

impl<T: Real> Expansions<T> {
    /// The state at `step` itself counts as zero, since its weights are stored.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        history: ScaledHistory,
        step: usize,
        cluster: &Cluster<T>,
        basis: &Basis<T>,
        intervals: Range<usize>,
    ) {
        let q = basis.half_width;
        let lags_of = |interval: usize| basis.lags(interval);
        let newest = lags_of(intervals.start).start;
        let oldest = intervals.clone().map(|interval| lags_of(interval).end).max().unwrap_or(0);
        let mut gathered = Vec::with_capacity(oldest - newest);
        self.coefficients.clear();
        self.coefficients
            .reserve_exact(cluster.nodes.len() / OCTET * intervals.len() * (2 * q + 2));
        for nodes in cluster.nodes.as_chunks::<OCTET>().0 {
            gathered.clear();
            for lag in newest..oldest {
                let mut samples = Octet([T::new(0.0); OCTET]);
                if let Some(state) =
                    history.steps.get(step as isize - lag as isize).filter(|_| lag > 0)
                {
                    for (sample, &node) in samples.0.iter_mut().zip(nodes) {
                        *sample = history.read(state[node as usize]);
                    }
                }
                gathered.push(samples);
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
                let mut coefficients = [Octet([T::new(0.0); OCTET]); TERMS];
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
