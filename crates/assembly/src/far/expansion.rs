//! The history, laid out for the direct kernel: its spline on each interval, in the [`Basis`].

use std::ops::Range;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use marching::History;

use super::basis::Basis;
use super::cluster::{Cluster, OCTET, Octet};

/// The splines of one cluster. Interval i lies from i to i + 1 steps before the one being summed.
#[derive(Debug, Default, Clone)]
pub(crate) struct Expansions {
    intervals: Range<usize>,
    /// For each octet and each interval, the coefficient of each function of the basis.
    coefficients: Vec<Octet>,
    samples: Vec<Octet>,
}

impl Expansions {
    /// The state at `step` itself counts as zero, since its weights are stored.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        history: &History,
        step: usize,
        cluster: &Cluster,
        basis: &Basis,
        intervals: Range<usize>,
    ) {
        let q = basis.half_width;
        let lags_of = |interval: usize| basis.lags(interval);
        let newest = lags_of(intervals.start).start;
        let oldest = intervals.clone().map(|interval| lags_of(interval).end).max().unwrap_or(0);
        self.coefficients.clear();
        for nodes in cluster.nodes.as_chunks::<OCTET>().0 {
            self.samples.clear();
            self.samples.extend((newest..oldest).map(|lag| {
                let state = history.get(step as isize - lag as isize).filter(|_| lag > 0);
                Octet(state.map_or([0.0; OCTET], |state| nodes.map(|node| state[node as usize])))
            }));
            for interval in intervals.clone() {
                let samples = &self.samples[lags_of(interval).start - newest..];
                for term in 0..2 * q + 2 {
                    let mut sum = f64x8::splat(simd, 0.0);
                    for (sample, tap) in samples.iter().zip(basis.taps(interval)) {
                        sum = sample.load(simd).mul_add(tap[term], sum);
                    }
                    self.coefficients.push(Octet(sum.into()));
                }
            }
        }
        self.intervals = intervals;
    }

    /// The `terms` coefficients of each of an octet's `intervals`.
    #[inline(always)]
    pub fn get(&self, octet: usize, intervals: Range<usize>, terms: usize) -> &[Octet] {
        let held = self.intervals.end - self.intervals.start;
        let first = octet * held + intervals.start - self.intervals.start;
        &self.coefficients[first * terms..][..(intervals.end - intervals.start) * terms]
    }
}
