//! One run's fast sum: the strengths pass up the tree, across between skeletons, and down again.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Instant;

use marching::History;

use super::level::Level;
use super::tree::Tree;
use crate::far::{Density, FarTask, SHORTEST_DISTANT_BLOCK, Series, low_passed};
use crate::parallel::{self, transposed};
use crate::potential::Causality;
use crate::simd::Real;

/// The steps that pass down the tree together. Every tier's block is a multiple of it.
const DOWN_BLOCK: usize = SHORTEST_DISTANT_BLOCK;

/// What one run has summed ahead through the skeletons of a tree.
#[derive(Debug)]
pub(crate) struct TreeSums<'a, T> {
    tree: &'a Tree<T>,
    /// One for each level, or none before the first step has passed up.
    levels: Vec<LevelSums<'a, T>>,
    /// The step after the last one of the density that has passed up.
    passed_up: usize,
    /// The steps that the sums at the leaves are valid for.
    steps: Range<usize>,
    /// For each leaf, a block of sums for each target.
    leaves: Vec<Vec<f64>>,
}

/// A run that needs its sums at `step`.
pub(crate) struct TreeRequest<'r, 'a, T> {
    pub sums: &'r mut TreeSums<'a, T>,
    pub history: &'r History,
    /// The factor that brings the history into the range of the kernels.
    pub scale: f64,
    pub step: usize,
}

/// What one run keeps for one level.
#[derive(Debug)]
struct LevelSums<'a, T> {
    /// The strengths of the skeleton sources, for as many steps as the level's filter reads.
    strengths: History,
    /// The output of that filter.
    series: Series<'a, T>,
    tiers: Vec<TierSums>,
}

/// The latest block of one tier of a level.
#[derive(Debug, Default)]
struct TierSums {
    /// The steps that it is valid for.
    steps: Range<usize>,
    /// For each box, a block of sums for each target of its skeleton. A tier without jobs has none.
    boxes: Vec<Vec<f64>>,
}

impl<'a, T: Real> LevelSums<'a, T> {
    /// The sums of a `level` whose strengths are zero before the step `first`.
    fn new(level: &'a Level<T>, first: usize) -> Self {
        let filter_len = level.design.filter.weights().len();
        let mut series = Series::new(&level.clusters, &level.reaches);
        series.restart(first);
        Self {
            strengths: History::after_silence(level.source_count(), filter_len, first),
            series,
            tiers: level.tiers.iter().map(|_| TierSums::default()).collect(),
        }
    }

    /// Adds the sums of all tiers at one box of the `level` to its `values`, which hold a
    /// [`DOWN_BLOCK`] from `step` for each target of its skeleton.
    fn add_to(&self, values: &mut [f64], level: &Level<T>, box_index: usize, step: usize) {
        for (sums, tier) in self.tiers.iter().zip(&level.tiers) {
            let Some(of_box) = sums.boxes.get(box_index) else { continue };

            let blocks = of_box.chunks_exact(tier.block);
            for (values, block) in values.chunks_exact_mut(DOWN_BLOCK).zip(blocks) {
                for (value, sum) in values.iter_mut().zip(&block[step - sums.steps.start..]) {
                    *value += sum;
                }
            }
        }
    }
}

impl<'a, T: Real> TreeSums<'a, T> {
    pub fn new(tree: &'a Tree<T>) -> Self {
        Self { tree, levels: Vec::new(), passed_up: 0, steps: 0..0, leaves: Vec::new() }
    }

    /// Makes the sums ready for several runs of one tree together. Returns the seconds that took,
    /// times the number of threads.
    pub fn renew(mut requests: Vec<TreeRequest<'_, 'a, T>>) -> f64 {
        requests.retain(|TreeRequest { sums, step, .. }| {
            !sums.tree.levels.is_empty() && !sums.steps.contains(step)
        });
        let Some(first) = requests.first() else { return 0.0 };
        let tree = first.sums.tree;
        let started = Instant::now();

        for TreeRequest { sums, history, scale, step } in &mut requests {
            sums.move_to(history, *scale, *step);
        }
        for (index, level) in tree.levels.iter().enumerate() {
            for &tier in &level.used_tiers {
                Self::pass_across(tree, index, tier, &mut requests);
            }
        }
        for request in &mut requests {
            request.sums.pass_down();
        }

        started.elapsed().as_secs_f64() * rayon::current_num_threads() as f64
    }

    /// Passes the new steps of `history` up the tree whenever they fill a block.
    pub fn follow(&mut self, history: &History, scale: f64) {
        let fills_block = history.steps() >= self.passed_up + self.tree.design.block;
        if !self.tree.levels.is_empty() && fills_block {
            self.pass_up_until(history, scale, history.steps());
        }
    }

    /// Adds the sums at `step` to the `totals` of the targets of a `leaf`, if there is such a leaf.
    pub fn add_to(&self, totals: &mut [f64], leaf: usize, step: usize) {
        let Some(blocks) = self.leaves.get(leaf) else { return };

        let sums = blocks[step - self.steps.start..].iter().step_by(DOWN_BLOCK);
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total += sum;
        }
    }

    /// The first step for which a block that starts at `step` cannot be valid.
    fn valid_until(&self, history: &History, step: usize) -> usize {
        match self.tree.design.causality {
            Causality::Causal => usize::MAX,
            Causality::Known => history.steps().min(step + self.tree.design.block),
        }
    }

    /// Starts a block at `step`, and passes up the steps that it reads.
    fn move_to(&mut self, history: &History, scale: f64, step: usize) {
        let has_gone_back = step < self.steps.start;
        if has_gone_back {
            self.levels.clear();
        }

        let valid_until = self.valid_until(history, step);
        self.pass_up_until(history, scale, history.steps().min(valid_until));
        self.steps = step..valid_until.min(step + DOWN_BLOCK);
    }

    /// Passes up all steps of `history` before `end` that are still to be read.
    fn pass_up_until(&mut self, history: &History, scale: f64, end: usize) {
        let oldest_held = history.held().start;
        if self.levels.is_empty() || self.passed_up < oldest_held {
            let first = oldest_held.max(end.saturating_sub(self.tree.depth)).min(end);
            self.levels =
                self.tree.levels.iter().map(|level| LevelSums::new(level, first)).collect();
            self.passed_up = first;
        }

        while self.passed_up < end {
            let steps = self.passed_up..end.min(self.passed_up + self.tree.design.block);
            self.passed_up = steps.end;
            self.pass_up(history, scale, steps);
        }
    }

    /// Moves some `steps` of the density onto the skeletons of every level, through their filters.
    fn pass_up(&mut self, history: &History, scale: f64, steps: Range<usize>) {
        let mut outputs: Vec<Vec<f64>> = Vec::new();
        for (level, sums) in self.tree.levels.iter().zip(&mut self.levels) {
            // The lowest level reads the density, and each other the outputs of the one below.
            let inputs: Vec<Option<&[f64]>> = if outputs.is_empty() {
                steps.clone().map(|step| history.get(step as isize)).collect()
            } else {
                outputs.iter().map(|state| Some(state.as_slice())).collect()
            };
            let strengths = level.compress(&inputs, &*self.tree.team);

            outputs.clear();
            for (step, state) in steps.clone().zip(strengths.chunks_exact(level.source_count())) {
                sums.strengths.push(state);
                outputs.push(low_passed(&level.design.filter, &sums.strengths, step));
            }
            let output = |step: usize| Cow::from(&outputs[step - steps.start]);
            sums.series.follow(steps.clone(), scale, &output);
        }
    }

    /// Sums one `tier` between the skeletons of the level with some `index`, for each run whose
    /// last block of that tier does not cover the steps that are about to pass down.
    fn pass_across(
        tree: &Tree<T>,
        index: usize,
        tier: usize,
        requests: &mut [TreeRequest<'_, 'a, T>],
    ) {
        let level = &tree.levels[index];
        let block = level.tiers[tier].block;

        let mut of_runs = Vec::new();
        for request in requests {
            let step = request.step;
            let valid_until = request.sums.valid_until(request.history, step);
            let LevelSums { series, tiers, .. } = &mut request.sums.levels[index];
            let sums = &mut tiers[tier];
            if sums.steps.start <= step && step + DOWN_BLOCK <= sums.steps.end {
                continue;
            }

            sums.steps = step..valid_until.min(step + block);
            let series = &*series;
            let step = step + level.design.lead;
            let of_chunks = sums.of_chunks(level, block).into_iter();
            of_runs.push(of_chunks.map(move |sums| Density {
                series,
                expansions: &[],
                step,
                sums,
            }));
        }

        let chunks = level.targets.iter().flat_map(|target| &target.chunks);
        parallel::for_each(chunks.zip(transposed(of_runs)), |(chunk, mut densities)| {
            let task = FarTask {
                instructions: tree.design.instructions,
                clusters: &level.clusters,
                basis: &tree.basis,
                tier: level.tiers[tier],
                targets: &chunk.targets,
                groups: &chunk.groups,
                jobs: &chunk.jobs[tier],
            };
            // The sums of a chunk without jobs stay zero.
            if !task.jobs.list.is_empty() {
                task.run(&mut densities);
            }
        });
    }

    /// Interpolates the sums of every level down to the targets of the leaves.
    fn pass_down(&mut self) {
        let levels = &self.tree.levels;

        // These are the values that each box of a level gets from its parent. The top gets zeros.
        let top = levels[levels.len() - 1].targets.iter();
        let mut values: Vec<Vec<f64>> =
            top.map(|target| vec![0.0; DOWN_BLOCK * target.skeleton.kept.len()]).collect();

        for (index, (level, sums)) in levels.iter().zip(&self.levels).enumerate().rev() {
            values = parallel::map(values.into_iter().enumerate(), |(box_index, mut values)| {
                sums.add_to(&mut values, level, box_index, self.steps.start);
                level.targets[box_index].skeleton.interpolate(DOWN_BLOCK, &values)
            });

            if let Some(below) = index.checked_sub(1) {
                values = level.hand_down(&levels[below], DOWN_BLOCK, &values);
            }
        }
        self.leaves = values;
    }
}

impl TierSums {
    /// The place for a `block` of sums at the targets of each chunk of a `level`, box after box.
    fn of_chunks<T>(&mut self, level: &Level<T>, block: usize) -> Vec<&mut [f64]> {
        self.boxes.resize(level.targets.len(), Vec::new());

        let mut of_chunks = Vec::new();
        for (sums, target) in self.boxes.iter_mut().zip(&level.targets) {
            sums.resize(block * target.skeleton.kept.len(), 0.0);
            of_chunks.extend(sums.chunks_mut(block * target.chunks[0].targets.len()));
        }
        of_chunks
    }
}
