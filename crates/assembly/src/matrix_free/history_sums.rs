//! One run's sums over its history, computed a block of steps at a time and read step by step.

use std::time::Instant;

use marching::History;

use super::chunk::Chunk;
use super::coming_sums::ComingSums;
use super::inputs::Inputs;
use super::timings::SumTimings;
use super::weights::{MatrixFree, Part};
use crate::far::{Density, Scaling};
use crate::fast::{TreeRequest, TreeSums};
use crate::limits::LONGEST_BLOCK;
use crate::parallel::{self, transposed};
use crate::simd::Real;

/// What one run has summed ahead with a matrix-free operator.
#[derive(Debug)]
pub(crate) struct HistorySums<'a, T: Real> {
    weights: &'a MatrixFree<T>,
    inputs: Inputs<'a, T>,
    /// One for each of the operator's [parts](MatrixFree::parts).
    coming: Vec<ComingSums>,
    tree: Option<TreeSums<'a, T>>,
    scaling: Scaling,
    pub timings: SumTimings,
}

/// A run that needs its sums at `step`.
pub(crate) struct SumRequest<'r, 'a, T: Real> {
    pub sums: &'r mut HistorySums<'a, T>,
    pub history: &'r History,
    pub step: usize,
}

impl<'a, T: Real> HistorySums<'a, T> {
    pub fn new(weights: &'a MatrixFree<T>) -> Self {
        Self {
            weights,
            inputs: Inputs::new(weights),
            coming: weights.parts().map(|part| ComingSums::new(part.indices().len())).collect(),
            tree: weights.tree.as_ref().map(TreeSums::new),
            scaling: Scaling::new(weights.depth() + LONGEST_BLOCK),
            timings: SumTimings::default(),
        }
    }

    /// Writes each target's sum at `step`, after computing any blocks that have run out.
    pub fn sum(&mut self, history: &History, step: usize, totals: &mut [f64]) {
        Self::renew(&mut [SumRequest { sums: self, history, step }]);

        let Some(tree) = &self.tree else {
            self.weights.add_up(self.coming.iter().map(|coming| coming.at(step)), totals);
            return;
        };
        let with_skeletons = parallel::map(self.coming.iter().enumerate(), |(part, coming)| {
            let mut sums = coming.at(step).to_vec();
            tree.add_to(&mut sums, part, step);
            sums
        });
        self.weights.add_up(with_skeletons.iter().map(Vec::as_slice), totals);
    }

    /// Keeps what later sums will read of the steps that `history` has gained.
    pub fn follow(&mut self, history: &History) {
        let scale = self.scaling.update::<T>(history);
        self.inputs.follow(history, scale, history.steps());
        if let Some(tree) = &mut self.tree {
            tree.follow(history, scale);
        }
    }

    /// Computes the blocks that have run out, for several runs of one operator together. The time
    /// that it takes is counted for the first.
    pub fn renew(requests: &mut [SumRequest<'_, 'a, T>]) {
        let Some(first) = requests.first() else { return };
        let weights = first.sums.weights;

        let scales = parallel::map(&mut *requests, |SumRequest { sums, history, step }| {
            let scale = sums.scaling.update::<T>(history);
            sums.inputs.move_to(history, scale, *step);
            scale
        });

        let mut timings = Self::renew_parts(weights, requests);
        timings.skeleton_seconds = Self::renew_trees(requests, &scales);

        let total = &mut requests[0].sums.timings;
        *total = [*total, timings].into_iter().sum();
    }

    /// Computes the due blocks of the far and the near sum. A task takes one part for all runs.
    fn renew_parts(weights: &MatrixFree<T>, requests: &mut [SumRequest<'_, 'a, T>]) -> SumTimings {
        let mut of_runs = Vec::new();
        for SumRequest { sums, .. } in requests {
            let HistorySums { inputs, coming, .. } = &mut **sums;
            if !inputs.passed.is_empty() {
                let inputs = &*inputs;
                of_runs.push(coming.iter_mut().map(move |coming| Run { inputs, coming }));
            }
        }

        let tasks = weights.parts().zip(transposed(of_runs));
        let timings = parallel::map(tasks, |(part, mut runs)| renew_part(weights, part, &mut runs));
        timings.into_iter().sum()
    }

    /// Computes the due blocks of any skeletons, and returns the seconds that took.
    fn renew_trees(requests: &mut [SumRequest<'_, 'a, T>], scales: &[f64]) -> f64 {
        let mut of_trees = Vec::new();
        for (SumRequest { sums, history, step }, &scale) in requests.iter_mut().zip(scales) {
            if let Some(sums) = &mut sums.tree {
                of_trees.push(TreeRequest { sums, history, scale, step: *step });
            }
        }
        TreeSums::renew(of_trees)
    }
}

/// One run, as the task of one part sees it.
struct Run<'r, 'a, T: Real> {
    inputs: &'r Inputs<'a, T>,
    coming: &'r mut ComingSums,
}

/// Adds the blocks that are due at one `part` to the coming sums of each of some `runs`.
fn renew_part<T: Real>(weights: &MatrixFree<T>, part: Part<T>, runs: &mut [Run<T>]) -> SumTimings {
    for run in &mut *runs {
        run.coming.clear(run.inputs.passed.clone());
    }

    let started = Instant::now();
    let mut blocks = Vec::new();
    if let Part::Chunk(chunk) = part {
        add_far_blocks(weights, chunk, runs, &mut blocks);
    }
    let far_seconds = started.elapsed().as_secs_f64();

    let near_weights_read = add_near_blocks(weights, part, runs, &mut blocks) as f64;
    let near_seconds = started.elapsed().as_secs_f64() - far_seconds;
    SumTimings { far_seconds, near_seconds, near_weights_read, skeleton_seconds: 0.0 }
}

/// Adds the due blocks of every tier at a `chunk`. `blocks` is room to compute them in.
fn add_far_blocks<T: Real>(
    weights: &MatrixFree<T>,
    chunk: &Chunk<T>,
    runs: &mut [Run<T>],
    blocks: &mut Vec<f64>,
) {
    for (index, tier) in weights.tiers.iter().enumerate() {
        if chunk.far[index].list.is_empty() {
            continue;
        }

        let mut due: Vec<_> =
            runs.iter_mut().filter(|run| run.inputs.tiers[index].is_due).collect();
        let per_run = tier.block * chunk.targets.len();
        blocks.resize(blocks.len().max(per_run * due.len()), 0.0);

        let mut densities = Vec::new();
        for (run, sums) in due.iter().zip(blocks.chunks_exact_mut(per_run)) {
            let series = &run.inputs.series[tier.input.series()];
            let step = run.inputs.step() + tier.input.lead(&weights.stages);
            let expansions = run.inputs.expansions_of(tier.input);
            densities.push(Density { series, expansions, step, sums });
        }
        weights.far_task(index, chunk).run(&mut densities);

        for (run, sums) in due.iter_mut().zip(blocks.chunks_exact(per_run)) {
            run.coming.add(run.inputs.step()..run.inputs.tiers[index].end, sums);
        }
    }
}

/// Adds the due blocks of every band at a `part`, and returns the number of weights that it read.
/// `blocks` is room to compute them in.
fn add_near_blocks<T: Real>(
    weights: &MatrixFree<T>,
    part: Part<T>,
    runs: &mut [Run<T>],
    blocks: &mut Vec<f64>,
) -> usize {
    let MatrixFree { instructions, ref shared, .. } = *weights;

    let mut weights_read = 0;
    for (index, band) in weights.bands.iter().enumerate() {
        if band.lags.is_empty() {
            continue;
        }

        blocks.resize(band.block * part.indices().len(), 0.0);
        for run in runs.iter_mut().filter(|run| run.inputs.bands[index].is_due) {
            let recent = &run.inputs.recent;
            weights_read += match part {
                Part::Chunk(chunk) => {
                    chunk.near.past(instructions, index, recent, band.block, blocks)
                }
                Part::Shared(group) => {
                    group.past(instructions, shared, index, recent, band.block, blocks)
                }
            };
            run.coming.add(run.inputs.step()..run.inputs.bands[index].end, blocks);
        }
    }
    weights_read
}
