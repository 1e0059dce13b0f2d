//! A system of independent scalar convolution equations.

use std::ops::Range;

use crate::{Entry, History, System};

/// Lags of at least this many steps read only known states, so they are summed for as many steps at
/// once.
const BLOCK: usize = 32;
/// Steps of a block whose sums are accumulated together. They fit in eight 128-bit registers.
const ACCUMULATORS: usize = 16;

/// Independent scalar equations, stepped together: each Aʳ is diagonal.
#[derive(Debug, Clone, PartialEq)]
pub struct DiagonalSystem {
    /// The diagonal of each Aʳ, from r = 0.
    lags: Vec<Vec<f64>>,
    /// The steps whose older lags are summed, and each equation's sums for them.
    steps: Range<usize>,
    block_sums: Vec<[f64; BLOCK]>,
}

impl DiagonalSystem {
    /// One equation for each kernel, which lists its weights from r = 0.
    pub fn new(kernels: &[Vec<f64>]) -> Self {
        let count = kernels.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let diagonal = |lag| kernels.iter().map(|k| k.get(lag).copied().unwrap_or(0.0)).collect();
        let block_sums = vec![[0.0; BLOCK]; kernels.len()];
        Self { lags: (0..count).map(diagonal).collect(), steps: 0..0, block_sums }
    }

    fn sum_block(&mut self, history: &History) {
        self.steps = history.steps()..history.steps() + BLOCK;
        let zeros = vec![0.0; self.block_sums.len()];
        let states: Vec<&[f64]> =
            (1..self.lags.len()).rev().map(|lag| history.back(lag).unwrap_or(&zeros)).collect();
        let mut series = Vec::new();
        for (equation, sums) in self.block_sums.iter_mut().enumerate() {
            series.clear();
            series.extend(states.iter().map(|state| state[equation]));
            for (part, sums) in sums.as_chunks_mut::<ACCUMULATORS>().0.iter_mut().enumerate() {
                let mut totals = [0.0; ACCUMULATORS];
                let oldest_first = self.lags.iter().skip(BLOCK).rev();
                let windows = series.array_windows::<ACCUMULATORS>().skip(part * ACCUMULATORS);
                for (weights, values) in oldest_first.zip(windows) {
                    (0..ACCUMULATORS).for_each(|k| totals[k] += weights[equation] * values[k]);
                }
                *sums = totals;
            }
        }
    }
}

impl System for DiagonalSystem {
    fn size(&self) -> usize {
        self.lags[0].len()
    }

    fn depth(&self) -> usize {
        self.lags.len() - 1
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        if !self.steps.contains(&history.steps()) {
            self.sum_block(history);
        }
        let slot = history.steps() - self.steps.start;
        sum.iter_mut().zip(&self.block_sums).for_each(|(sum, block_sums)| *sum = block_sums[slot]);
        for (lag, weights) in self.lags.iter().enumerate().take(BLOCK).skip(1) {
            let Some(state) = history.back(lag) else { break };
            for ((sum, weight), value) in sum.iter_mut().zip(weights).zip(state) {
                *sum += weight * value;
            }
        }
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        for ((product, weight), value) in product.iter_mut().zip(&self.lags[0]).zip(state) {
            *product = weight * value;
        }
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        for (row, &value) in self.lags[0].iter().enumerate() {
            visit(Entry { row, column: row, value });
        }
    }
}
