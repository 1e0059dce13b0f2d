//! One run's sums over the history, computed a block of steps at a time and read back step by step.
//!
//! A level is the set of terms that share one block length. Longer delays allow longer blocks.

use std::ops::Range;
use std::time::Instant;

use marching::History;
use rayon::prelude::*;

use super::timings::SumTimings;
use super::weights::MatrixFree;
use crate::far::{FilteredHistory, Input, Magnitudes, ScaledHistory, StagedHistory};
use crate::fast::TreeSums;
use crate::limits::FIELD_BLOCK;
use crate::near::RecentHistory;
use crate::potential::Causality;
use crate::simd::Real;

/// A field operator with no more chunks than this stages no history.
const FEW_CHUNKS: usize = 3;

#[derive(Debug)]
pub(crate) struct BlockSums<'a, T> {
    weights: &'a MatrixFree<T>,
    far: Vec<LevelSums>,
    near: Vec<LevelSums>,
    /// The history as the far levels read it. If they are more than its copies, they take turns.
    staged: Vec<Vec<StagedHistory<T>>>,
    recent: RecentHistory,
    /// One for each filter stage.
    filtered: Vec<FilteredHistory<'a>>,
    tree: Option<TreeSums<'a, T>>,
    magnitudes: Magnitudes,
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
    sums: &'a mut Vec<f64>,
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
        let values = self.chunks[chunk].iter().skip(slot).step_by(self.block);
        totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
    }
}

impl<'a, T: Real> BlockSums<'a, T> {
    pub fn new(weights: &'a MatrixFree<T>) -> Self {
        let sums = |block: usize| LevelSums {
            block,
            steps: 0..0,
            chunks: vec![Vec::new(); weights.chunks.len()],
        };
        // A few probes read each cluster's whole history, and a copy of that for all clusters would double it.
        let stages = weights.causality == Causality::Causal || weights.chunks.len() > FEW_CHUNKS;
        let clusters = if stages { weights.clusters.list.len() } else { 0 };
        let copies = if weights.tree.is_some() { 1 } else { weights.far_levels.len() };
        let staged = (0..copies).map(|_| vec![StagedHistory::default(); clusters]);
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
            tree: weights.tree.as_ref().map(TreeSums::new),
            magnitudes: Magnitudes::new(weights.depth() + FIELD_BLOCK),
            timings: SumTimings::default(),
        }
    }

    /// Writes each target's sum at `step`, first computing the blocks that have run out.
    pub fn sum(&mut self, history: &History, step: usize, out: &mut [f64]) {
        self.filtered.par_iter_mut().for_each(|filtered| _ = filtered.update(history));
        let history = ScaledHistory { steps: history, scale: self.magnitudes.scale::<T>(history) };
        let is_used = |level: usize| self.weights.delay_bounds[level].iter().any(Option::is_some);
        let due: Vec<usize> =
            (0..self.far.len()).filter(|&k| self.far[k].is_expired(step) && is_used(k)).collect();
        let mut turns = due.chunks(self.staged.len());
        for levels in [turns.next().unwrap_or_default()].into_iter().chain(turns) {
            self.stage(levels, history, step);
            self.compute(levels, history, step);
        }
        if let Some(tree) = &mut self.tree {
            tree.advance(history.steps, step, history.scale);
            self.timings.skeleton_seconds = tree.seconds;
        }
        let total = |chunk: usize| {
            let mut totals = vec![0.0; self.weights.chunks[chunk].targets.len()];
            for sums in self.far.iter().chain(&self.near).filter(|sums| !sums.is_expired(step)) {
                sums.add_to(&mut totals, chunk, step - sums.steps.start);
            }
            self.tree.iter().for_each(|tree| tree.add_to(&mut totals, chunk, step));
            totals
        };
        self.weights.collect(total, out);
    }

    fn stage(&mut self, levels: &[usize], history: ScaledHistory, step: usize) {
        let Self { weights, near, staged, recent, filtered, .. } = self;
        let stage_far = || {
            levels.par_iter().zip(staged.par_iter_mut()).for_each(|(&level, staged)| {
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
            || offsets.map(|offsets| recent.fill(&weights.patches, history.steps, step, offsets));
        rayon::join(stage_far, stage_near);
    }

    fn compute(&mut self, levels: &[usize], history: ScaledHistory, step: usize) {
        let Self { weights, far, near, staged, recent, filtered, timings, .. } = self;
        let known =
            if weights.causality == Causality::Known { history.steps.steps() } else { usize::MAX };
        // The longest tasks go first, so that no thread waits long for the last.
        let far = far
            .iter_mut()
            .enumerate()
            .rev()
            .filter(|(k, _)| levels.contains(k))
            .map(|(k, sums)| (Level::Far(k), sums));
        let near = near.iter_mut().enumerate().rev().map(|(k, sums)| (Level::Near(k), sums));
        let due = far.chain(near).filter(|(_, sums)| sums.is_expired(step));
        let tasks = due.flat_map(|(level, sums)| sums.renew(level, step, known));
        let perform = |Task { level, chunk, sums }| {
            let (chunk, started) = (&weights.chunks[chunk], Instant::now());
            match level {
                Level::Far(level) => {
                    let far = weights.far_sum(level, history, filtered, step);
                    if !chunk.far[level].list.is_empty() {
                        sums.resize(far.level.block * chunk.targets.len(), 0.0);
                        let staged = &staged[levels.partition_point(|&other| other < level)];
                        far.sum(&chunk.targets, &chunk.far[level], staged, sums);
                    }
                    SumTimings {
                        far_seconds: started.elapsed().as_secs_f64(),
                        ..SumTimings::default()
                    }
                }
                Level::Near(level) => {
                    let block = weights.near_levels[level].block;
                    sums.resize(block * chunk.targets.len(), 0.0);
                    let read = chunk.near.past(weights.instructions, level, recent, block, sums);
                    let near_seconds = started.elapsed().as_secs_f64();
                    SumTimings {
                        near_seconds,
                        near_weights_read: read as f64,
                        ..SumTimings::default()
                    }
                }
            }
        };
        *timings = [*timings, tasks.par_bridge().map(perform).sum()].into_iter().sum();
    }
}
