//! Near weights as dense runs without column indices, applied to several steps at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use marching::History;

use super::Block;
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
}

/// The runs of a chunk of targets at one level.
#[derive(Debug)]
pub(crate) struct Runs<T> {
    /// Runs of each target.
    counts: Vec<u32>,
    runs: Vec<Run>,
    weights: Vec<T>,
}

impl<T: Real> Runs<T> {
    /// The part of each target's `blocks` that lies in `lags`.
    pub fn new(blocks: &[Vec<Block>], lags: &Range<usize>) -> Self {
        let part = |block: &Block| block.lags.start.max(lags.start)..block.lags.end.min(lags.end);
        let size: usize = blocks.iter().flatten().map(|b| part(b).len() * b.nodes.len()).sum();
        let (mut counts, mut runs) = (Vec::new(), Vec::new());
        let mut weights = vec![T::new(0.0); size + PADDING];
        let mut free = &mut weights[..];
        for blocks in blocks {
            let before = runs.len();
            for block in blocks.iter().filter(|block| !part(block).is_empty()) {
                for row in part(block).rev().map(|lag| block.row(lag)) {
                    free.iter_mut().zip(row).for_each(|(slot, &weight)| *slot = T::new(weight));
                    free = &mut free[row.len()..];
                }
                runs.push(Run {
                    first_node: block.nodes.start as u32,
                    nodes: block.nodes.len() as u32,
                    oldest_lag: part(block).end as u32 - 1,
                    len: (part(block).len() * block.nodes.len()) as u32,
                });
            }
            counts.push((runs.len() - before) as u32);
        }
        runs.shrink_to_fit();
        Self { counts, runs, weights }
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
                    let weight = widened(simd, own, at);
                    for (total, step) in totals.iter_mut().zip(steps) {
                        *total = weight.mul_add(load(step, at), *total);
                    }
                    at += lanes;
                }
                // The last vector reaches into the next run, whose weights are masked off.
                let weight = widened(simd, own, last)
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
fn widened<T: Real, S: Simd>(simd: S, weights: &[T], first: usize) -> S::f64s {
    let mut wide = [0.0; PADDING];
    for (slot, &weight) in wide.iter_mut().zip(&weights[first..first + S::f64s::LEN]) {
        *slot = weight.into();
    }
    S::f64s::from_slice(simd, &wide[..S::f64s::LEN])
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
