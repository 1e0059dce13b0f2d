//! Near weights as dense runs without column indices, applied to several steps at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use marching::{History, largest};

use super::Block;
use super::weight::Weight;
use crate::potential::Causality;
use crate::simd::Real;

/// Numbers in the widest vector. Every array that a run reads is padded by this many.
const PADDING: usize = 8;
/// Steps in the longest block. Each weight is loaded once for all of them, and the sum is bound by
/// memory bandwidth: `cargo xtask bench parts` measures how much of it is reached.
const MAX_BLOCK: usize = 8;

/// Lags that are summed together, for `block` steps at once.
#[derive(Debug, Clone)]
pub(crate) struct NearLevel {
    pub block: usize,
    pub lags: Range<usize>,
}

impl NearLevel {
    /// Each lag in the longest block that it allows. A causal sum leaves out lag 0.
    pub fn all(causality: Causality) -> Vec<Self> {
        let level = |block| Self { block, lags: block..2 * block };
        let longest = |first| Self { block: MAX_BLOCK, lags: first..usize::MAX };
        match causality {
            Causality::Causal => vec![level(1), level(2), level(4), longest(MAX_BLOCK)],
            Causality::Known => vec![longest(0)],
        }
    }

    /// The steps that a block reads, counted from its first.
    pub fn offsets(&self) -> Range<isize> {
        1 - self.lags.end as isize..self.block as isize - self.lags.start as isize
    }
}

/// The weights of one patch over some lags, oldest lag first.
#[derive(Debug, Clone, Copy)]
struct Run {
    first_node: u32,
    nodes: u32,
    oldest_lag: u32,
    len: u32,
    /// The factor on its weights, if they have a fixed point.
    unit: f32,
}

/// The runs of a chunk of targets at one level.
#[derive(Debug)]
pub(crate) struct Runs<T> {
    /// Runs of each target.
    counts: Vec<u32>,
    runs: Vec<Run>,
    weights: Vec<T>,
}

impl<T: Weight> Runs<T> {
    /// The part of each target's `blocks` that lies in `lags`. A fixed point may err by `allowed` in each run.
    pub fn new(blocks: &[Vec<Block>], lags: &Range<usize>, allowed: f64) -> Self {
        let part = |block: &Block| block.lags.start.max(lags.start)..block.lags.end.min(lags.end);
        let size: usize = blocks.iter().flatten().map(|b| part(b).len() * b.nodes.len()).sum();
        let room = size + PADDING;
        let mut stored =
            Self { counts: Vec::new(), runs: Vec::new(), weights: Vec::with_capacity(room) };
        for blocks in blocks {
            let before = stored.runs.len();
            let parts = blocks.iter().filter(|block| !part(block).is_empty());
            let residual: f64 = parts.map(|block| stored.add(block, part(block), allowed)).sum();
            // A run of one weight restores the row's sum, on which a constant pressure in a room depends.
            let heaviest = stored.runs[before..].iter().max_by(|a, b| a.unit.total_cmp(&b.unit));
            if let Some(&run) = heaviest.filter(|_| T::FULL_SCALE.is_some()) {
                stored.runs.push(Run { len: 1, unit: residual as f32, ..run });
                stored.weights.push(T::new(1.0));
            }
            stored.counts.push((stored.runs.len() - before) as u32);
        }
        stored.weights.extend([T::new(0.0); PADDING]);
        stored.runs.shrink_to_fit();
        stored.weights.shrink_to_fit();
        stored
    }

    /// Adds the run of some `lags` of a block, and returns what a fixed point has taken from their sum.
    fn add(&mut self, block: &Block, lags: Range<usize>, allowed: f64) -> f64 {
        let values = lags.clone().rev().flat_map(|lag| block.row(lag)).copied();
        let run = Run {
            first_node: block.nodes.start as u32,
            nodes: block.nodes.len() as u32,
            oldest_lag: lags.end as u32 - 1,
            len: (lags.len() * block.nodes.len()) as u32,
            unit: 1.0,
        };
        let Some(full) = T::FULL_SCALE else {
            self.weights.extend(values.map(T::new));
            self.runs.push(run);
            return 0.0;
        };
        let mut rest: Vec<f64> = values.collect();
        // The errors add up as random numbers do. If they are too large, a second run holds them.
        if self.add_rounded(run, full, &mut rest) * (f64::from(run.len) / 6.0).sqrt() > allowed {
            self.add_rounded(run, full, &mut rest);
        }
        rest.iter().sum()
    }

    /// Adds `values` as a run with a fixed point, leaves their errors in them, and returns its unit.
    fn add_rounded(&mut self, run: Run, full_scale: f64, values: &mut [f64]) -> f64 {
        let stored = ((largest(values) / full_scale) as f32).max(f32::MIN_POSITIVE);
        let (unit, inverse) = (f64::from(stored), 1.0 / f64::from(stored));
        let (mut sum, mut rounded) = (0.0, 0.0);
        self.weights.extend(values.iter_mut().map(|value| {
            // Rounding the running sum passes each error on to the next weight, so a smooth density hardly sees them.
            sum += *value * inverse;
            let before =
                std::mem::replace(&mut rounded, (sum + f64::ROUNDING_SHIFT) - f64::ROUNDING_SHIFT);
            *value -= unit * (rounded - before);
            T::new(rounded - before)
        }));
        self.runs.push(Run { unit: stored, ..run });
        unit
    }

    pub fn weights(&self) -> usize {
        self.weights.len() - PADDING
    }

    pub fn oldest_lag(&self) -> Option<usize> {
        self.runs.iter().map(|run| run.oldest_lag as usize).max()
    }

    /// Writes `block` sums for each target, for the steps from the one that `recent` was filled
    /// for.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, recent: &RecentHistory, block: usize, sums: &mut [f64]) {
        match block {
            1 => self.sum::<S, 1>(simd, recent, sums),
            2 => self.sum::<S, 2>(simd, recent, sums),
            4 => self.sum::<S, 4>(simd, recent, sums),
            _ => self.sum::<S, MAX_BLOCK>(simd, recent, sums),
        }
    }

    #[inline(always)]
    fn sum<S: Simd, const B: usize>(&self, simd: S, recent: &RecentHistory, sums: &mut [f64]) {
        const ONES_THEN_ZEROS: [[f64; PADDING]; 2] = [[1.0; PADDING], [0.0; PADDING]];
        let (lanes, values) = (S::f64s::LEN, &recent.values[..]);
        let load =
            |values: &[f64], first: usize| S::f64s::from_slice(simd, &values[first..first + lanes]);
        let (mut runs, mut weights) = (self.runs.iter(), &self.weights[..]);
        for (&count, sums) in self.counts.iter().zip(sums.chunks_exact_mut(B)) {
            let mut totals = [S::f64s::splat(simd, 0.0); B];
            for run in runs.by_ref().take(count as usize) {
                let (nodes, len) = (run.nodes as usize, run.len as usize);
                let first = run.first_node as usize * recent.rows
                    + (recent.depth - run.oldest_lag as usize) * nodes;
                let padded = len.next_multiple_of(lanes);
                let mut steps = [&values[..0]; B];
                for (ahead, step) in steps.iter_mut().enumerate() {
                    *step = &values[first + ahead * nodes..][..padded];
                }
                let (own, last) = (&weights[..padded], padded - lanes);
                let mut at = 0;
                while at < last {
                    let weight = widened(simd, own, at, run.unit);
                    for (total, step) in totals.iter_mut().zip(steps) {
                        *total = weight.mul_add(load(step, at), *total);
                    }
                    at += lanes;
                }
                // The last vector reaches into the next run, whose weights are masked off.
                let weight = widened(simd, own, last, run.unit)
                    * load(ONES_THEN_ZEROS.as_flattened(), PADDING + last - len);
                for (total, step) in totals.iter_mut().zip(steps) {
                    *total = weight.mul_add(load(step, last), *total);
                }
                weights = &weights[len..];
            }
            for (sum, total) in sums.iter_mut().zip(totals) {
                *sum = total.reduce_sum();
            }
        }
    }
}

#[inline(always)]
fn widened<T: Weight, S: Simd>(simd: S, weights: &[T], first: usize, unit: f32) -> S::f64s {
    let mut wide = [0.0; PADDING];
    for (slot, &weight) in wide.iter_mut().zip(&weights[first..first + S::f64s::LEN]) {
        *slot = weight.into();
    }
    let wide = S::f64s::from_slice(simd, &wide[..S::f64s::LEN]);
    if T::FULL_SCALE.is_some() { wide * f64::from(unit) } else { wide }
}

/// The latest steps, patch by patch, so that a run reads one stretch of memory.
#[derive(Debug)]
pub(crate) struct RecentHistory {
    /// Steps held before the one being summed.
    depth: usize,
    rows: usize,
    values: Vec<f64>,
}

impl RecentHistory {
    pub fn new(nodes: usize, depth: usize) -> Self {
        let rows = depth + MAX_BLOCK;
        Self { depth, rows, values: vec![0.0; nodes * rows + PADDING] }
    }

    /// Copies the steps that lie `offsets` from `step`.
    pub fn fill(
        &mut self,
        patches: &[Range<usize>],
        history: &History,
        step: usize,
        offsets: Range<isize>,
    ) {
        let first = (self.depth as isize + offsets.start) as usize;
        let states: Vec<_> = offsets.map(|offset| history.get(step as isize + offset)).collect();
        for nodes in patches {
            let rows = self.values[nodes.start * self.rows + first * nodes.len()..]
                .chunks_exact_mut(nodes.len());
            for (state, row) in states.iter().zip(rows) {
                match state {
                    Some(state) => row.copy_from_slice(&state[nodes.clone()]),
                    None => row.fill(0.0),
                }
            }
        }
    }
}
