//! One run's fast sum: the strengths go up the tree, cross between skeletons, and the values come down.

use std::ops::Range;
use std::time::Instant;

use marching::History;
use rayon::prelude::*;

use super::level::Level;
use super::tree::Tree;
use crate::far::{FarSum, SHORTEST_DISTANT_BLOCK, Series, Share, filtered};
use crate::groups::transposed;
use crate::potential::Causality;
use crate::simd::Real;

#[derive(Debug)]
pub(crate) struct TreeSums<'a, T> {
    tree: &'a Tree<T>,
    levels: Vec<LevelSums<'a, T>>,
    /// The steps of the density that have gone up the tree.
    gathered: Range<usize>,
    /// The steps that `leaves` are for.
    steps: Range<usize>,
    /// For each leaf, a block of sums for each target.
    leaves: Vec<Vec<f64>>,
}

/// A run that needs its sums at `step`.
pub(crate) struct TreeTurn<'s, 'a, T> {
    pub sums: &'s mut TreeSums<'a, T>,
    pub history: &'s History,
    /// The factor that brings it into the range of the kernels.
    pub scale: f64,
    pub step: usize,
}

#[derive(Debug)]
struct LevelSums<'a, T> {
    /// As many steps as the level's filter reads.
    strengths: History,
    filtered: Series<'a, T>,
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
        Self { tree, levels: Vec::new(), gathered: 0..0, steps: 0..0, leaves: Vec::new() }
    }

    /// Makes the sums of runs of one tree ready, and returns the seconds that took, added over the threads.
    pub fn advance(mut turns: Vec<TreeTurn<'_, 'a, T>>) -> f64 {
        turns.retain(|turn| {
            !turn.sums.tree.levels.is_empty() && !turn.sums.steps.contains(&turn.step)
        });
        let Some(tree) = turns.first().map(|turn| turn.sums.tree) else { return 0.0 };
        let started = Instant::now();
        turns.iter_mut().for_each(|turn| turn.sums.catch_up(turn.history, turn.scale, turn.step));
        for (index, level) in tree.levels.iter().enumerate() {
            level
                .used
                .iter()
                .for_each(|&far_level| Self::cross(tree, index, far_level, &mut turns));
        }
        turns.iter_mut().for_each(|turn| turn.sums.spread());
        started.elapsed().as_secs_f64() * rayon::current_num_threads() as f64
    }

    /// The first step for which sums from `step` on are not valid.
    fn known(&self, history: &History, step: usize) -> usize {
        match self.tree.design.causality {
            Causality::Causal => usize::MAX,
            Causality::Known => history.steps().min(step + self.tree.design.block),
        }
    }

    /// Gathers the steps of `history` whenever they fill a block.
    pub fn follow(&mut self, history: &History, scale: f64) {
        if !self.tree.levels.is_empty()
            && history.steps() >= self.gathered.end + self.tree.design.block
        {
            self.gather_up_to(history, scale, history.steps());
        }
    }

    /// Gathers the steps that the block from `step` reads.
    fn catch_up(&mut self, history: &History, scale: f64, step: usize) {
        if step < self.steps.start {
            self.levels.clear();
        }
        let known = self.known(history, step);
        self.gather_up_to(history, scale, history.steps().min(known));
        self.steps = step..known.min(step + SHORTEST_DISTANT_BLOCK);
    }

    fn gather_up_to(&mut self, history: &History, scale: f64, end: usize) {
        if self.levels.is_empty() || self.gathered.end < history.held().start {
            self.restart(history.held().start.max(end.saturating_sub(self.tree.depth)).min(end));
        }
        while self.gathered.end < end {
            self.gather(
                history,
                scale,
                self.gathered.end..end.min(self.gathered.end + self.tree.design.block),
            );
        }
    }

    /// Adds the sums at `step` of each target of a leaf.
    pub fn add_to(&self, totals: &mut [f64], leaf: usize, step: usize) {
        let Some(sums) = self.leaves.get(leaf) else { return };
        let values = sums[step - self.steps.start..].iter().step_by(SHORTEST_DISTANT_BLOCK);
        totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
    }

    fn restart(&mut self, first: usize) {
        let tree = self.tree;
        let level = |level: &'a Level<T>| {
            let mut filtered = Series::new(&level.clusters, &level.reaches);
            filtered.follow(first..first, 1.0, |_| []);
            LevelSums {
                strengths: History::after_silence(
                    level.clusters.addresses.len(),
                    level.design.filter.weights().len(),
                    first,
                ),
                filtered,
                blocks: level.far_levels.iter().map(|_| BlockOfSums::default()).collect(),
            }
        };
        (self.levels, self.gathered) = (tree.levels.iter().map(level).collect(), first..first);
    }

    /// Moves some `steps` of the density onto the skeletons of every level.
    fn gather(&mut self, density: &History, scale: f64, steps: Range<usize>) {
        self.gathered.end = steps.end;
        let mut below: Vec<Vec<f64>> = Vec::new();
        for (level, sums) in self.tree.levels.iter().zip(&mut self.levels) {
            let state = |step: usize| {
                below
                    .get(step - steps.start)
                    .map(Vec::as_slice)
                    .or_else(|| density.get(step as isize))
            };
            let strengths =
                level.gather(&steps.clone().map(state).collect::<Vec<_>>(), &*self.tree.team);
            let each = strengths.chunks_exact(sums.strengths.size()).zip(steps.clone());
            let filter = |(state, step)| {
                sums.strengths.push(state);
                filtered(&level.design.filter, &sums.strengths, step)
            };
            below = each.map(filter).collect();
            sums.filtered.follow(steps.clone(), scale, |step| &below[step - steps.start]);
        }
    }

    /// Renews the sums of the `k`th block length between the skeletons of a level, unless they cover the coming steps.
    fn cross(tree: &Tree<T>, index: usize, k: usize, turns: &mut [TreeTurn<'_, 'a, T>]) {
        let (level, mut runs, mut boxes) = (&tree.levels[index], Vec::new(), Vec::new());
        let block = level.far_levels[k].block;
        for turn in turns {
            let (step, known) = (turn.step, turn.sums.known(turn.history, turn.step));
            let LevelSums { filtered, blocks, .. } = &mut turn.sums.levels[index];
            let sums = &mut blocks[k];
            if sums.steps.start > step || step + SHORTEST_DISTANT_BLOCK > sums.steps.end {
                sums.steps = step..known.min(step + block);
                sums.boxes.resize(level.targets.len(), Vec::new());
                runs.push((&*filtered, step + level.design.lead));
                boxes.push(sums.boxes.iter_mut());
            }
        }
        transposed(boxes).into_par_iter().zip(&level.targets).with_max_len(1).for_each(
            |(sums, target)| {
                let parts = sums.into_iter().map(|sums| {
                    sums.resize(block * target.skeleton.kept.len(), 0.0);
                    sums.chunks_mut(block * target.chunks[0].targets.len())
                });
                transposed(parts).into_par_iter().zip(&target.chunks).for_each(|(sums, chunk)| {
                    // The sums of a chunk without jobs stay zero.
                    if chunk.jobs[k].list.is_empty() {
                        return;
                    }
                    let far = FarSum {
                        instructions: tree.design.instructions,
                        clusters: &level.clusters,
                        basis: &tree.basis,
                        level: level.far_levels[k],
                        targets: &chunk.targets,
                        groups: &chunk.groups,
                        jobs: &chunk.jobs[k],
                    };
                    let shares = runs.iter().zip(sums).map(|(&(series, step), sums)| Share {
                        series,
                        step,
                        sums,
                    });
                    far.write(&mut shares.collect::<Vec<_>>());
                });
            },
        );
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
