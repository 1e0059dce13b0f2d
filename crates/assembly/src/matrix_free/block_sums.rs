//! One run's sums over the history, computed a block of steps at a time and read back step by step.
//!
//! A level is the set of terms that share one block length. Longer delays allow longer blocks.

use std::ops::Range;
use std::time::Instant;

use marching::History;
use rayon::prelude::*;

use super::timings::SumTimings;
use super::weights::MatrixFree;
use crate::far::{FilteredHistory, Input, StagedHistory};
use crate::near::RecentHistory;
use crate::potential::Causality;
use crate::simd::vectorized;

#[derive(Debug)]
pub(crate) struct BlockSums<'a> {
    weights: &'a MatrixFree,
    far: Vec<LevelSums>,
    near: Vec<LevelSums>,
    /// The history as each far level reads it, and as the near ones do.
    staged: Vec<Vec<StagedHistory>>,
    recent: RecentHistory,
    /// One for each filter stage.
    filtered: Vec<FilteredHistory<'a>>,
    pub timings: SumTimings,
}

#[derive(Debug)]
struct LevelSums {
    block: usize,
    /// The steps that the sums are for.
    steps: Range<usize>,
    /// For each chunk, a block of sums for each target.
    chunks: Vec<Vec<f64>>,
}

/// One level's block for one chunk.
struct Task<'a> {
    level: Level,
    chunk: usize,
    sums: &'a mut [f64],
}

#[derive(Clone, Copy)]
enum Level {
    Far(usize),
    Near(usize),
}

impl LevelSums {
    fn is_expired(&self, step: usize) -> bool {
        !self.steps.contains(&step)
    }

    /// The tasks that fill the block from `step`, whose sums are valid for the steps before
    /// `known`.
    fn renew(&mut self, level: Level, step: usize, known: usize) -> impl Iterator<Item = Task<'_>> {
        self.steps = step..known.min(step + self.block);
        self.chunks.iter_mut().enumerate().map(move |(chunk, sums)| Task { level, chunk, sums })
    }

    fn add_to(&self, totals: &mut [f64], chunk: usize, slot: usize) {
        let values = self.chunks[chunk][slot..].iter().step_by(self.block);
        totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
    }
}

impl<'a> BlockSums<'a> {
    pub fn new(weights: &'a MatrixFree) -> Self {
        let sums = |block: usize| {
            let chunks = weights.chunks.iter().map(|chunk| vec![0.0; block * chunk.targets.len()]);
            LevelSums { block, steps: 0..0, chunks: chunks.collect() }
        };
        let staged =
            weights.delay_bounds.iter().map(|level| vec![StagedHistory::default(); level.len()]);
        let filtered = weights.stages.iter().enumerate().map(|(k, stage)| {
            FilteredHistory::new(&stage.filter, weights.far_depth(Input::Filtered(k)).unwrap_or(0))
        });
        Self {
            weights,
            filtered: filtered.collect(),
            far: weights.far_levels.iter().map(|level| sums(level.block)).collect(),
            near: weights.near_levels.iter().map(|level| sums(level.block)).collect(),
            staged: staged.collect(),
            recent: RecentHistory::new(weights.clusters.addresses.len(), weights.near_depth()),
            timings: SumTimings::default(),
        }
    }

    /// Writes each target's sum at `step`, first computing the blocks that have run out.
    pub fn sum(&mut self, history: &History, step: usize, out: &mut [f64]) {
        self.filtered.par_iter_mut().for_each(|filtered| filtered.update(history));
        self.stage(history, step);
        self.compute(history, step);
        let total = |chunk: usize| {
            let mut totals = vec![0.0; self.weights.chunks[chunk].targets.len()];
            for (sums, level) in self.far.iter().zip(&self.weights.far_levels) {
                sums.add_to(&mut totals, chunk, level.slot(step - sums.steps.start));
            }
            for sums in &self.near {
                sums.add_to(&mut totals, chunk, step - sums.steps.start);
            }
            totals
        };
        self.weights.collect(total, out);
    }

    fn stage(&mut self, history: &History, step: usize) {
        let Self { weights, far, near, staged, recent, filtered, .. } = self;
        let stage_far = || {
            let levels =
                staged.par_iter_mut().enumerate().filter(|(k, _)| far[*k].is_expired(step));
            levels.for_each(|(level, staged)| {
                weights
                    .far_sum(level, history, filtered, step)
                    .stage(&weights.delay_bounds[level], staged);
            });
        };
        let offsets = (weights.near_levels.iter().zip(near))
            .filter(|(level, sums)| sums.is_expired(step) && !level.lags.is_empty())
            .map(|(level, _)| level.offsets())
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let stage_near =
            || offsets.map(|offsets| recent.fill(&weights.patches, history, step, offsets));
        rayon::join(stage_far, stage_near);
    }

    fn compute(&mut self, history: &History, step: usize) {
        let Self { weights, far, near, staged, recent, filtered, timings } = self;
        let known =
            if weights.causality == Causality::Known { history.steps() } else { usize::MAX };
        // The longest tasks go first, so that no thread waits long for the last.
        let far = far.iter_mut().enumerate().rev().map(|(k, sums)| (Level::Far(k), sums));
        let near = near.iter_mut().enumerate().rev().map(|(k, sums)| (Level::Near(k), sums));
        let due = far.chain(near).filter(|(_, sums)| sums.is_expired(step));
        let tasks = due.flat_map(|(level, sums)| sums.renew(level, step, known));
        let perform = |Task { level, chunk, sums }| {
            let (chunk, started) = (&weights.chunks[chunk], Instant::now());
            match level {
                Level::Far(level) => {
                    let far = weights.far_sum(level, history, filtered, step);
                    far.sum(&chunk.targets, &chunk.far[level], &staged[level], sums);
                    SumTimings {
                        far_seconds: started.elapsed().as_secs_f64(),
                        ..SumTimings::default()
                    }
                }
                Level::Near(level) => {
                    let (runs, block) = (&chunk.near[level], weights.near_levels[level].block);
                    vectorized!(weights.instructions, simd => runs.block(simd, recent, block, sums));
                    let near_seconds = started.elapsed().as_secs_f64();
                    SumTimings {
                        near_seconds,
                        near_weights_read: runs.weights() as f64,
                        ..SumTimings::default()
                    }
                }
            }
        };
        *timings = [*timings, tasks.par_bridge().map(perform).sum()].into_iter().sum();
    }
}
