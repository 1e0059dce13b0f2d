//! The paper's form: one sparse matrix Aʳ for each lag.
//!
//! It is the oracle of the tests and the baseline of the benchmarks. It shares only the near blocks
//! and the clusters with the default form.

use std::collections::BTreeMap;

use marching::{Entry, History};
use rayon::prelude::*;
use sprs::CsMatI;

use crate::Layers;
use crate::far::{Clusters, Input, cluster_members, least_lag};
use crate::near::{Block, NearWeights, RowSums};
use crate::potential::{Causality, CheckedTarget, FilterStage, SourcePoint};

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
    pub fn new(layers: &Layers, targets: &[CheckedTarget], causality: Causality) -> Self {
        let sources = layers.source_points();
        let near = NearWeights::new(layers, &sources, targets, causality);
        let clusters = Clusters::new(&sources, &cluster_members(&sources, layers.source_nodes()));
        let maker = RowMaker {
            layers,
            sources: &sources,
            clusters: &clusters,
            stages: layers.stages(causality),
        };
        let row_sums = RowSums::new(layers, &sources, targets, false);
        let band = |targets: &[CheckedTarget]| {
            let mut blocks = near.blocks(targets);
            row_sums
                .iter()
                .for_each(|sums| sums.correct(targets, &mut blocks, 0..sources.len(), &[]));
            let mut lags: BTreeMap<usize, Rows> = BTreeMap::new();
            for (row, (target, blocks)) in targets.iter().zip(blocks).enumerate() {
                maker.fill(target, &blocks, |lag, column, value| {
                    lags.entry(lag).or_default().push(row, column, value)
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
            *out = *matrix
                .and_then(|matrix| matrix.get(row % BAND, row % matrix.cols()))
                .unwrap_or(&0.0);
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

struct RowMaker<'a> {
    layers: &'a Layers<'a>,
    sources: &'a [SourcePoint],
    clusters: &'a Clusters<f64>,
    stages: &'a [FilterStage],
}

impl RowMaker<'_> {
    /// Calls `emit` with the lag, column and value of each weight of one row, by increasing column.
    fn fill(
        &self,
        target: &CheckedTarget,
        blocks: &[Block],
        mut emit: impl FnMut(usize, usize, f64),
    ) {
        let mut block_of = vec![None; self.sources.len()];
        blocks.iter().for_each(|block| block_of[block.nodes.clone()].fill(Some(block)));
        let far: Vec<usize> = self
            .layers
            .source_nodes()
            .into_iter()
            .filter(|&node| block_of[node].is_none_or(|block| !block.holds_past))
            .collect();
        let cluster_of = |node: usize| self.clusters.addresses[node].cluster as usize;
        let mut least = vec![f64::INFINITY; self.clusters.list.len()];
        for &node in &far {
            least[cluster_of(node)] =
                target.delay(self.sources[node].position).min(least[cluster_of(node)]);
        }
        let mut far = far.into_iter().peekable();
        let mut weights = Vec::new();
        for (column, block) in block_of.into_iter().enumerate() {
            if let Some(block) = block {
                block
                    .lags
                    .clone()
                    .for_each(|lag| emit(lag, column, block.row(lag)[column - block.nodes.start]));
            }
            if far.next_if_eq(&column).is_some() {
                let lag =
                    least_lag::<f64>(least[cluster_of(column)], self.layers.degree.half_width());
                let first = self.pair(
                    target,
                    column,
                    Input::at(self.stages, lag, target.is_confined),
                    &mut weights,
                );
                // A block that does not hold the past has lag 0.
                let taps = (first..).zip(&weights).filter(|&(lag, _)| lag > 0 || block.is_none());
                taps.for_each(|(lag, &weight)| emit(lag, column, weight));
            }
        }
    }

    /// Writes the weights of one source, and returns the lag of the first.
    fn pair(
        &self,
        target: &CheckedTarget,
        source: usize,
        input: Input,
        weights: &mut Vec<f64>,
    ) -> usize {
        let line = &self.layers.lines[usize::from(input == Input::Dissipative)];
        let filter = if let Input::Filtered(stage) = input {
            self.stages[stage].filter.weights()
        } else {
            &[1.0]
        };
        let arrivals = target.arrivals(&self.sources[source]);
        let lags = arrivals.iter().flatten().map(|arrival| line.lags(arrival.delay as usize));
        let lags = lags.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        weights.clear();
        weights.resize(lags.len() + filter.len() - 1, 0.0);
        for arrival in arrivals.iter().flatten() {
            for tap in line.taps(arrival.delay) {
                let weight = arrival.value * tap.value + arrival.slope * tap.slope;
                weights[tap.lag - lags.start..]
                    .iter_mut()
                    .zip(filter)
                    .for_each(|(sum, factor)| *sum += weight * factor);
            }
        }
        lags.start - filter.len() / 2
    }
}
