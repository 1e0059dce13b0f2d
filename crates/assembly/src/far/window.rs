//! The history, laid out for the filter kernel in two stages.
//!
//! Each cluster's steps are first sorted by phase (the step's index modulo a stride), once for all
//! targets. Each job then copies the steps that it needs into aligned vectors, which its targets
//! read many times over.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::cluster::{CLUSTER, Cluster};
use super::scaling::ScaledHistory;
use super::schedule::{DelayBounds, Job};
use crate::simd::Real;

/// The filters of a block, as far as they decide which steps are read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Footprint {
    pub block: usize,
    pub phases: usize,
    pub taps: usize,
    pub half_width: usize,
}

impl Footprint {
    /// The steps that whole delays from `least` to `most` read, for the block from `step`.
    fn steps(&self, step: usize, least: usize, most: usize) -> Range<isize> {
        let newest_tap = (step + self.half_width) as isize;
        newest_tap - (most + self.taps - 1) as isize
            ..newest_tap - least as isize + self.block as isize
    }
}

/// Some steps of one cluster: for each source and each phase, a row of `columns` steps.
#[derive(Debug, Default, Clone)]
pub(crate) struct Polyphase<T> {
    oldest: isize,
    columns: usize,
    values: Vec<T>,
}

impl<T: Real> Polyphase<T> {
    /// Gathers all steps that delays within `bounds` can read for the block from `step`.
    pub fn fill(
        &mut self,
        history: ScaledHistory,
        step: usize,
        cluster: &Cluster<T>,
        bounds: DelayBounds,
        footprint: Footprint,
    ) {
        let phases = footprint.phases;
        let steps = footprint.steps(step, bounds.least, bounds.most);
        // A job that reads only leading zeros is skipped, so none starts earlier than its own
        // length before the first nonzero step.
        let longest = footprint.steps(step, 0, bounds.widest).len();
        self.oldest = steps.start.max(history.steps.held().start as isize - longest as isize);
        self.columns = (self.oldest..steps.end).len().div_ceil(phases);
        let span = self.columns * phases;
        self.values.reserve_exact((CLUSTER * span).saturating_sub(self.values.len()));
        self.values.resize(CLUSTER * span, T::new(0.0));
        for column in 0..self.columns {
            for phase in 0..phases {
                let state = history.steps.get(self.oldest + (column * phases + phase) as isize);
                let first = phase * self.columns + column;
                for (lane, &node) in cluster.nodes.iter().enumerate() {
                    self.values[first + lane * span] =
                        history.read(state.map_or(0.0, |s| s[node as usize]));
                }
            }
        }
    }
}

/// The steps that one job reads.
pub(crate) struct Window<V> {
    /// For each source in turn: vector v holds the steps oldest + v + phases · lane.
    pub vectors: Vec<V>,
    pub stride: usize,
    /// The low bits of the whole delay whose oldest tap reads vector 0.
    pub most: u32,
    starts: Vec<usize>,
}

impl<V> Window<V> {
    pub fn new() -> Self {
        Self { vectors: Vec::new(), stride: 0, most: 0, starts: Vec::new() }
    }

    #[inline(always)]
    pub fn fill<T: Real, S: Simd>(
        &mut self,
        simd: S,
        polyphase: &Polyphase<T>,
        step: usize,
        job: &Job,
        footprint: Footprint,
    ) where
        V: SimdFloat<S, Element = T>,
    {
        let phases = footprint.phases;
        let rows = job.most - job.least + phases + footprint.taps - 1;
        // An odd stride spreads the sources over the sets of the cache.
        (self.stride, self.most) = (rows | 1, job.most as u32);
        if self.vectors.len() < CLUSTER * self.stride {
            self.vectors.resize(CLUSTER * self.stride, V::splat(simd, T::new(0.0)));
        }
        let first = (footprint.steps(step, job.least, job.most).start - polyphase.oldest) as usize;
        let (mut phase, mut column) = (first % phases, first / phases);
        self.starts.clear();
        for _ in 0..rows {
            self.starts.push(phase * polyphase.columns + column);
            (phase, column) =
                if phase + 1 == phases { (0, column + 1) } else { (phase + 1, column) };
        }
        let span = polyphase.columns * phases;
        for lane in 0..CLUSTER {
            let steps = &polyphase.values[lane * span..][..span];
            for (vector, &start) in self.vectors[lane * self.stride..].iter_mut().zip(&self.starts)
            {
                *vector = V::from_slice(simd, &steps[start..start + V::LEN]);
            }
        }
    }
}
