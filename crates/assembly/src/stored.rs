//! The paper's form: one sparse matrix Aʳ for each lag.
//!
//! It is the oracle of the tests and the
//! baseline of the benchmarks, and shares only the near blocks with the default form.

use std::collections::BTreeMap;

use dspline::{UniformSpline, Weights};
use marching::{Entry, History};
use rayon::prelude::*;
use sprs::CsMatI;

use crate::Layers;
use crate::near::{Block, NearWeights};
use crate::potential::{Arrival, Causality, CheckedTarget, SourcePoint};

/// Rows in a band, the unit of parallel work. `cargo xtask bench stored` times the effect.
const BAND: usize = 64;

#[derive(Debug)]
pub(crate) struct Stored {
    /// For each band of rows, its part of each Aʳ that is not zero there.
    bands: Vec<BTreeMap<usize, CsMatI<f64, u32>>>,
}

/// Compressed rows, filled from the top.
#[derive(Default)]
struct Rows {
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Rows {
    fn push(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.starts.resize(row + 1, self.columns.len() as u32);
            self.columns.push(column as u32);
            self.values.push(value);
        }
    }

    fn finish(mut self, shape: (usize, usize)) -> CsMatI<f64, u32> {
        self.starts.resize(shape.0 + 1, self.columns.len() as u32);
        // Copies of the exact size let the next band reuse the grown buffers.
        CsMatI::new(shape, self.starts, self.columns.to_vec(), self.values.to_vec())
    }
}

impl Stored {
    pub fn new(layers: &Layers, targets: &[CheckedTarget]) -> Self {
        let sources = layers.source_points();
        // Every lag of a block is wanted, as for a history that is known.
        let near = NearWeights::new(layers, &sources, targets, Causality::Known);
        let band = |targets: &[CheckedTarget]| {
            let mut lags: BTreeMap<usize, Rows> = BTreeMap::new();
            for (row, (target, blocks)) in targets.iter().zip(near.blocks(targets)).enumerate() {
                fill_row(target, &blocks, &sources, &layers.spline, |lag, column, value| {
                    lags.entry(lag).or_default().push(row, column, value);
                });
            }
            let shape = (targets.len(), sources.len());
            lags.into_iter().map(|(lag, rows)| (lag, rows.finish(shape))).collect()
        };
        Self { bands: targets.par_chunks(BAND).map(band).collect() }
    }

    pub fn depth(&self) -> usize {
        self.bands.iter().filter_map(|band| band.keys().next_back().copied()).max().unwrap_or(0)
    }

    /// Writes the sum at `step` over the lags from `first_lag` on.
    pub fn sum(&self, history: &History, step: usize, first_lag: usize, out: &mut [f64]) {
        out.par_chunks_mut(BAND).zip(&self.bands).for_each(|(out, band)| {
            out.fill(0.0);
            for (&lag, matrix) in band.range(first_lag..) {
                if let Some(state) = history.get(step as isize - lag as isize) {
                    multiply_add(matrix, state, out);
                }
            }
        });
    }

    pub fn present(&self, state: &[f64], out: &mut [f64]) {
        let mut history = History::new(state.len(), 1);
        history.push(state);
        self.sum(&history, 0, 0, out);
    }

    pub fn present_diagonal(&self, out: &mut [f64]) {
        for (row, out) in out.iter_mut().enumerate() {
            let matrix = self.bands[row / BAND].get(&0);
            *out = *matrix.and_then(|matrix| matrix.get(row % BAND, row)).unwrap_or(&0.0);
        }
    }

    /// Visits the nonzeros of Aʳ.
    pub fn entries(&self, lag: usize, visit: &mut dyn FnMut(Entry)) {
        for (index, band) in self.bands.iter().enumerate() {
            for (&value, (row, column)) in band.get(&lag).into_iter().flatten() {
                visit(Entry { row: index * BAND + row as usize, column: column as usize, value });
            }
        }
    }
}

/// Adds `matrix` times `state` to `out`. Independent partial sums make this twice as fast as the
/// product in `sprs`, which keeps the baseline fair.
fn multiply_add(matrix: &CsMatI<f64, u32>, state: &[f64], out: &mut [f64]) {
    for (out, row) in out.iter_mut().zip(matrix.outer_iterator()) {
        let (columns, last_columns) = row.indices().as_chunks::<4>();
        let (values, last_values) = row.data().as_chunks::<4>();
        let mut sums = [0.0; 4];
        for (columns, values) in columns.iter().zip(values) {
            (0..4).for_each(|k| sums[k] += values[k] * state[columns[k] as usize]);
        }
        let last =
            last_columns.iter().zip(last_values).map(|(&j, value)| value * state[j as usize]);
        *out += sums.iter().sum::<f64>() + last.sum::<f64>();
    }
}

/// Calls `emit` with the lag, column and value of each weight of one row, by increasing column.
fn fill_row(
    target: &CheckedTarget,
    blocks: &[Block],
    sources: &[SourcePoint],
    spline: &UniformSpline,
    mut emit: impl FnMut(usize, usize, f64),
) {
    let mut blocks = blocks.iter().peekable();
    let mut column = 0;
    while column < sources.len() {
        if let Some(block) = blocks.next_if(|block| block.nodes.start == column) {
            for lag in block.lags.clone() {
                block.nodes.clone().zip(block.row(lag)).for_each(|(j, &value)| emit(lag, j, value));
            }
            column = block.nodes.end;
            continue;
        }
        let weights = |arrival: Arrival| {
            (arrival, spline.weights(arrival.delay).expect("a checked target has finite delays"))
        };
        let arrivals = target.arrivals(&sources[column]).map(|arrival| arrival.map(weights));
        let lags = arrivals.iter().flatten().map(|(_, weights)| weights.nodes());
        for lag in lags.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default() {
            let weight = |(arrival, weights): &(Arrival, Weights)| {
                let tap = lag.checked_sub(weights.nodes().start)?;
                Some(
                    arrival.value * weights.values().get(tap)?
                        + arrival.slope * weights.slopes()[tap],
                )
            };
            emit(lag, column, arrivals.iter().flatten().filter_map(weight).sum());
        }
        column += 1;
    }
}
