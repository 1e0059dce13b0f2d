//! One run's sums over the history, computed a block of steps at a time and read back step by step.
//!
//! A level is the set of terms that share one block length. Longer delays allow longer blocks.

use std::ops::Range;
use std::time::Instant;

use marching::History;
use rayon::prelude::*;

use super::timings::SumTimings;
use super::weights::MatrixFree;
use crate::far::{
    FilteredHistory, Input, Magnitudes, ScaledHistory, Share, StagedHistory, sum_far,
};
use crate::fast::{TreeSums, TreeTurn};
use crate::groups::transposed;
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

/// A run that needs its sums at `step`.
pub(crate) struct Turn<'s, 'a, T> {
    pub sums: &'s mut BlockSums<'a, T>,
    pub history: &'s History,
    pub step: usize,
}

/// What the tasks of one run read.
struct Staged<'s, T> {
    history: ScaledHistory<'s>,
    step: usize,
    far: &'s [Vec<StagedHistory<T>>],
    recent: &'s RecentHistory,
    filtered: &'s [FilteredHistory<'s>],
}

/// One level's block for one chunk, of the runs with these indices.
struct Task<'a> {
    level: Level,
    chunk: usize,
    sums: Vec<(usize, &'a mut Vec<f64>)>,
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

    /// Starts the block from `step`, whose sums are valid for the steps before `known`.
    fn renew(&mut self, step: usize, known: usize) -> &mut [Vec<f64>] {
        self.steps = step..known.min(step + self.block);
        &mut self.chunks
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
        Self::renew(&mut [Turn { sums: self, history, step }]);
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

    /// Computes the blocks that have run out, for runs of one operator together.
    pub fn renew(turns: &mut [Turn<'_, 'a, T>]) {
        let Some(first) = turns.first() else { return };
        let (weights, copies) = (first.sums.weights, first.sums.staged.len());
        let scaled = |Turn { sums, history, .. }: &mut Turn<'_, 'a, T>| {
            sums.filtered.par_iter_mut().for_each(|filtered| _ = filtered.update(history));
            sums.magnitudes.scale::<T>(history)
        };
        let scales: Vec<f64> = turns.iter_mut().map(scaled).collect();
        let is_due = |&level: &usize| {
            turns.iter().any(|turn| turn.sums.far[level].is_expired(turn.step))
                && weights.delay_bounds[level].iter().any(Option::is_some)
        };
        let due: Vec<usize> = (0..weights.far_levels.len()).filter(is_due).collect();
        let mut groups = due.chunks(copies);
        for levels in [groups.next().unwrap_or_default()].into_iter().chain(groups) {
            turns.par_iter_mut().zip(&scales).for_each(|(Turn { sums, history, step }, &scale)| {
                sums.stage(levels, ScaledHistory { steps: history, scale }, *step);
            });
            Self::compute(weights, levels, turns, &scales);
        }
        let trees = turns.iter_mut().zip(scales).filter_map(|(turn, scale)| {
            let history = ScaledHistory { steps: turn.history, scale };
            Some(TreeTurn { sums: turn.sums.tree.as_mut()?, history, step: turn.step })
        });
        let seconds = TreeSums::advance(trees.collect());
        turns[0].sums.timings.skeleton_seconds += seconds;
    }

    fn stage(&mut self, levels: &[usize], history: ScaledHistory, step: usize) {
        let Self { weights, far, near, staged, recent, filtered, .. } = self;
        let stage_far = || {
            let levels = levels.par_iter().zip(staged.par_iter_mut());
            levels.filter(|(level, _)| far[**level].is_expired(step)).for_each(
                |(&level, staged)| {
                    weights
                        .far_sum(level, history, filtered, step)
                        .stage(&weights.delay_bounds[level], staged);
                },
            );
        };
        let offsets = (weights.near_levels.iter().zip(near))
            .filter(|(level, sums)| sums.is_expired(step) && !level.lags.is_empty())
            .map(|(level, _)| level.offsets())
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let stage_near =
            || offsets.map(|offsets| recent.fill(&weights.patches, history.steps, step, offsets));
        rayon::join(stage_far, stage_near);
    }

    fn compute(
        weights: &MatrixFree<T>,
        levels: &[usize],
        turns: &mut [Turn<'_, 'a, T>],
        scales: &[f64],
    ) {
        // The longest tasks go first, so that no thread waits long for the last.
        let order = (0..weights.far_levels.len())
            .rev()
            .map(Level::Far)
            .chain((0..weights.near_levels.len()).rev().map(Level::Near));
        let mut due: Vec<_> = order.map(|level| (level, Vec::new())).collect();
        let mut runs = Vec::new();
        for (run, (turn, &scale)) in turns.iter_mut().zip(scales).enumerate() {
            let (Self { far, near, staged, recent, filtered, .. }, step) =
                (&mut *turn.sums, turn.step);
            let known = if weights.causality == Causality::Known {
                turn.history.steps()
            } else {
                usize::MAX
            };
            for ((level, due), sums) in
                due.iter_mut().zip(far.iter_mut().rev().chain(near.iter_mut().rev()))
            {
                if sums.is_expired(step) && !matches!(level, Level::Far(k) if !levels.contains(k)) {
                    due.push(sums.renew(step, known).iter_mut().map(move |sums| (run, sums)));
                }
            }
            runs.push(Staged {
                history: ScaledHistory { steps: turn.history, scale },
                step,
                far: staged,
                recent,
                filtered,
            });
        }
        let tasks = due.into_iter().flat_map(|(level, due)| {
            transposed(due).into_iter().enumerate().map(move |(chunk, sums)| Task {
                level,
                chunk,
                sums,
            })
        });
        let timings = tasks.par_bridge().map(|task| task.perform(weights, levels, &runs)).sum();
        turns[0].sums.timings = [turns[0].sums.timings, timings].into_iter().sum();
    }
}

impl Task<'_> {
    /// `levels` are the far ones that are staged.
    fn perform<T: Real>(
        self,
        weights: &MatrixFree<T>,
        levels: &[usize],
        runs: &[Staged<T>],
    ) -> SumTimings {
        let (chunk, started) = (&weights.chunks[self.chunk], Instant::now());
        match self.level {
            Level::Far(level) if chunk.far[level].list.is_empty() => SumTimings::default(),
            Level::Far(level) => {
                let shares = self.sums.into_iter().map(|(run, sums)| {
                    let Staged { history, step, far: staged, filtered, .. } = runs[run];
                    let far = weights.far_sum(level, history, filtered, step);
                    sums.resize(far.level.block * chunk.targets.len(), 0.0);
                    Share {
                        far,
                        staged: &staged[levels.partition_point(|&other| other < level)],
                        sums,
                    }
                });
                sum_far(&chunk.targets, &chunk.far[level], &mut shares.collect::<Vec<_>>());
                SumTimings { far_seconds: started.elapsed().as_secs_f64(), ..SumTimings::default() }
            }
            Level::Near(level) => {
                let block = weights.near_levels[level].block;
                let read = self.sums.into_iter().map(|(run, sums)| {
                    sums.resize(block * chunk.targets.len(), 0.0);
                    chunk.near.past(weights.instructions, level, runs[run].recent, block, sums)
                        as f64
                });
                let near_weights_read = read.sum();
                SumTimings {
                    near_seconds: started.elapsed().as_secs_f64(),
                    near_weights_read,
                    ..SumTimings::default()
                }
            }
        }
    }
}
