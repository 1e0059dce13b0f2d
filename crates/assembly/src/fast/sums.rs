//! One run's fast sum: the strengths go up the tree, cross between skeletons, and the values come down.

use std::ops::Range;
use std::time::Instant;

use marching::History;
use rayon::prelude::*;

use super::level::Level;
use super::tree::Tree;
use crate::far::{FarSum, FilteredHistory, SHORTEST_DISTANT_BLOCK, ScaledHistory, StagedHistory};
use crate::potential::Causality;
use crate::simd::Real;

#[derive(Debug)]
pub(crate) struct TreeSums<'a, T> {
    tree: &'a Tree<T>,
    levels: Vec<LevelSums<'a>>,
    /// The steps of the density that have gone up the tree.
    gathered: Range<usize>,
    /// The steps that `leaves` are for.
    steps: Range<usize>,
    /// For each leaf, a block of sums for each target.
    leaves: Vec<Vec<f64>>,
    staged: Vec<StagedHistory<T>>,
    /// Seconds so far, added over the threads.
    pub seconds: f64,
}

#[derive(Debug)]
struct LevelSums<'a> {
    strengths: History,
    filtered: FilteredHistory<'a>,
    /// One for each far level.
    blocks: Vec<BlockOfSums>,
}

#[derive(Debug, Default)]
struct BlockOfSums {
    steps: Range<usize>,
    /// For each box, a block of sums for each target of its skeleton.
    boxes: Vec<Vec<f64>>,
}

impl<'a, T: Real> TreeSums<'a, T> {
    pub fn new(tree: &'a Tree<T>) -> Self {
        Self {
            tree,
            levels: Vec::new(),
            gathered: 0..0,
            steps: 0..0,
            leaves: Vec::new(),
            staged: Vec::new(),
            seconds: 0.0,
        }
    }

    /// Makes the sums at `step` ready. The kernels read the history times `scale`.
    pub fn advance(&mut self, history: &History, step: usize, scale: f64) {
        if self.tree.levels.is_empty() || self.steps.contains(&step) {
            return;
        }
        let started = Instant::now();
        let known = match self.tree.design.causality {
            Causality::Causal => usize::MAX,
            Causality::Known => history.steps().min(step + self.tree.design.block),
        };
        if self.levels.is_empty() || step < self.steps.start {
            self.restart(history.held().start.max(step.saturating_sub(self.tree.depth)).min(step));
        }
        while self.gathered.end < history.steps().min(known) {
            let end = history.steps().min(known).min(self.gathered.end + self.tree.design.block);
            self.gather(history, self.gathered.end..end);
        }
        self.steps = step..known.min(step + SHORTEST_DISTANT_BLOCK);
        for level in 0..self.levels.len() {
            self.cross(level, known, scale);
        }
        self.spread();
        self.seconds += started.elapsed().as_secs_f64() * rayon::current_num_threads() as f64;
    }

    /// Adds the sums at `step` of each target of a leaf.
    pub fn add_to(&self, totals: &mut [f64], leaf: usize, step: usize) {
        let Some(sums) = self.leaves.get(leaf) else { return };
        let values = sums[step - self.steps.start..].iter().step_by(SHORTEST_DISTANT_BLOCK);
        totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
    }

    fn restart(&mut self, first: usize) {
        let tree = self.tree;
        let level = |level: &'a Level<T>| LevelSums {
            strengths: History::after_silence(
                level.clusters.addresses.len(),
                level.design.filter.weights().len() + tree.design.block,
                first,
            ),
            filtered: FilteredHistory::new(
                &level.design.filter,
                tree.depth_of(level) + tree.design.block,
            ),
            blocks: level.far_levels.iter().map(|_| BlockOfSums::default()).collect(),
        };
        (self.levels, self.gathered) = (tree.levels.iter().map(level).collect(), first..first);
    }

    /// Moves some `steps` of the density onto the skeletons of every level.
    fn gather(&mut self, density: &History, steps: Range<usize>) {
        self.gathered.end = steps.end;
        let mut below = density;
        for (level, sums) in self.tree.levels.iter().zip(&mut self.levels) {
            let states: Vec<_> = steps.clone().map(|step| below.get(step as isize)).collect();
            let strengths = level.gather(&states, &*self.tree.team);
            strengths
                .chunks_exact(sums.strengths.size())
                .for_each(|step| sums.strengths.push(step));
            below = sums.filtered.update(&sums.strengths);
        }
    }

    /// Renews those sums between the skeletons of a level that do not cover the coming steps.
    fn cross(&mut self, index: usize, known: usize, scale: f64) {
        let (tree, level, steps) = (self.tree, &self.tree.levels[index], &self.steps);
        let LevelSums { filtered, blocks, .. } = &mut self.levels[index];
        let Some((history, _)) = filtered.at(0) else { return };
        for (k, (sums, &far_level)) in blocks.iter_mut().zip(&level.far_levels).enumerate() {
            let covers = sums.steps.start <= steps.start
                && steps.start + SHORTEST_DISTANT_BLOCK <= sums.steps.end;
            if covers || level.delay_bounds[k].iter().all(Option::is_none) {
                continue;
            }
            sums.steps = steps.start..known.min(steps.start + far_level.block);
            let far = FarSum {
                instructions: tree.design.instructions,
                clusters: &level.clusters,
                basis: &tree.basis,
                level: far_level,
                history: ScaledHistory { steps: history, scale },
                step: steps.start + level.design.lead,
            };
            self.staged
                .resize(self.staged.len().max(level.clusters.list.len()), StagedHistory::default());
            far.stage(&level.delay_bounds[k], &mut self.staged);
            sums.boxes.resize(level.targets.len(), Vec::new());
            sums.boxes.par_iter_mut().zip(&level.targets).with_max_len(1).for_each(
                |(sums, target)| {
                    sums.resize(far_level.block * target.skeleton.kept.len(), 0.0);
                    let parts =
                        sums.par_chunks_mut(far_level.block * target.chunks[0].targets.len());
                    parts.zip(&target.chunks).for_each(|(sums, chunk)| {
                        far.sum(&chunk.targets, &chunk.jobs[k], &self.staged, sums);
                    });
                },
            );
        }
    }

    /// Carries the sums of every level down to the targets.
    fn spread(&mut self) {
        const BLOCK: usize = SHORTEST_DISTANT_BLOCK;
        let top = self.tree.levels.len() - 1;
        let zeros = self.tree.levels[top]
            .targets
            .iter()
            .map(|target| vec![0.0; BLOCK * target.skeleton.kept.len()]);
        let mut values: Vec<Vec<f64>> = zeros.collect();
        for (index, (level, sums)) in self.tree.levels.iter().zip(&self.levels).enumerate().rev() {
            values.par_iter_mut().zip(&level.targets).enumerate().for_each(
                |(k, (values, target))| {
                    for (sums, far) in sums.blocks.iter().zip(&level.far_levels) {
                        let Some(own) = sums.boxes.get(k) else { continue };
                        for (values, own) in
                            values.chunks_exact_mut(BLOCK).zip(own.chunks_exact(far.block))
                        {
                            let own = &own[self.steps.start - sums.steps.start..];
                            values.iter_mut().zip(own).for_each(|(value, own)| *value += own);
                        }
                    }
                    *values = target.skeleton.spread(BLOCK, values);
                },
            );
            if let Some(below) = index.checked_sub(1) {
                values = level.hand_down(&self.tree.levels[below], BLOCK, &values);
            }
        }
        self.leaves = values;
    }
}
