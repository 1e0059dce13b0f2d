//! The default form: stored near runs and the matrix-free far sum, over chunks of targets.
//!
//! Chunks do not depend on the number of threads, and each target's terms are added in a fixed
//! order, so neither do the results.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use marching::{Entry, History};
use rayon::prelude::*;

use crate::chunk::{Chunk, ChunkMaker, divide};
use crate::far::{Basis, Clusters, Demand, FarLevel, FarSum, Jobs, Scheduler, Staged};
use crate::instructions::vectorized;
use crate::near::{NearLevel, NearWeights, Recent};
use crate::operator::Timing;
use crate::target::Aim;
use crate::{InstructionSet, Layers, Tally, Team};

#[derive(Debug)]
pub(crate) struct MatrixFree {
    instructions: InstructionSet,
    team: Arc<dyn Team>,
    timing: Timing,
    clusters: Clusters,
    basis: Basis,
    patches: Vec<Range<usize>>,
    far_levels: Vec<FarLevel>,
    /// For each level, what its jobs ask of each cluster.
    demands: Vec<Vec<Option<Demand>>>,
    /// Their lags end with the oldest that any target has.
    near_levels: Vec<NearLevel>,
    chunks: Vec<Chunk>,
}

/// Sums that one run has computed ahead of time.
#[derive(Debug)]
pub(crate) struct Ahead {
    /// The steps that each level's sums hold.
    far_steps: Vec<Range<usize>>,
    near_steps: Vec<Range<usize>>,
    recent: Recent,
    staged: Vec<Vec<Staged>>,
    chunks: Vec<ChunkSums>,
}

#[derive(Debug)]
struct ChunkSums {
    far: Vec<Vec<f64>>,
    near: Vec<Vec<f64>>,
    total: Vec<f64>,
    tally: Tally,
}

impl Ahead {
    pub fn tally(&self) -> Tally {
        self.chunks.iter().map(|sums| sums.tally).sum()
    }
}

impl MatrixFree {
    pub fn new(layers: &Layers, aims: &[Aim], timing: Timing) -> Self {
        let emitters = layers.emitters();
        let clusters = Clusters::new(&emitters, layers.source_nodes());
        let mut far_levels = FarLevel::all(layers.instructions().lanes());
        let (mut near_levels, mut present_lags) = (NearLevel::causal(), 0..1);
        if timing == Timing::Known {
            far_levels.drain(..far_levels.len() - 1);
            (near_levels, present_lags) = (NearLevel::known(), 0..0);
        }
        let half_width = layers.degree.half_width();
        let maker = ChunkMaker {
            aims,
            weights: NearWeights::new(layers, &emitters, aims, timing),
            scheduler: Scheduler { clusters: &clusters, levels: &far_levels, half_width },
            near_levels: &near_levels,
            present_lags,
        };
        let groups = divide(aims, &*layers.team).into_par_iter().with_max_len(1);
        let chunks: Vec<Chunk> = groups.map(|targets| maker.make(targets)).collect();
        for (index, level) in near_levels.iter_mut().enumerate() {
            let oldest = chunks.iter().filter_map(|chunk| chunk.near[index].oldest_lag()).max();
            level.lags.end = oldest.map_or(0, |lag| lag + 1);
        }
        let mut demands = vec![vec![None; clusters.list.len()]; far_levels.len()];
        for (level, jobs) in chunks.iter().flat_map(|chunk| chunk.far.iter().enumerate()) {
            for job in &jobs.list {
                let demand = &mut demands[level][job.cluster as usize];
                *demand = Some(Demand::including(*demand, job));
            }
        }
        Self {
            instructions: layers.instructions(),
            team: layers.team.clone(),
            demands,
            timing,
            clusters,
            basis: Basis::new(&layers.spline),
            patches: (0..layers.grid.patches().len()).map(|p| layers.grid.nodes_of(p)).collect(),
            far_levels,
            near_levels,
            chunks,
        }
    }

    fn near_depth(&self) -> usize {
        self.near_levels.iter().map(|level| level.lags.end.saturating_sub(1)).max().unwrap_or(0)
    }

    /// The oldest lag with a weight, or a little more.
    pub fn depth(&self) -> usize {
        let most = self.chunks.iter().flat_map(|chunk| &chunk.far).filter_map(Jobs::most).max();
        let widest = self.basis.pieces.iter().map(Vec::len).max().unwrap_or(0);
        most.map_or(0, |whole| widest.max(whole + self.basis.half_width + 2)).max(self.near_depth())
    }

    pub fn start(&self) -> Ahead {
        let sums = |chunk: &Chunk| {
            let zeros = |width: usize| vec![0.0; width * chunk.aims.len()];
            ChunkSums {
                far: self.far_levels.iter().map(|level| zeros(level.block)).collect(),
                near: self.near_levels.iter().map(|level| zeros(level.block)).collect(),
                total: zeros(1),
                tally: Tally::default(),
            }
        };
        Ahead {
            far_steps: vec![0..0; self.far_levels.len()],
            near_steps: vec![0..0; self.near_levels.len()],
            staged: self.demands.iter().map(|level| vec![Staged::default(); level.len()]).collect(),
            recent: Recent::new(self.clusters.seats.len(), self.near_depth()),
            chunks: self.chunks.iter().map(sums).collect(),
        }
    }

    /// Writes each target's sum at `step`, first computing the blocks that have run out.
    pub fn sum(&self, ahead: &mut Ahead, history: &History, step: usize, out: &mut [f64]) {
        let Ahead { far_steps, near_steps, recent, staged, chunks } = ahead;
        let renew = |steps: &mut Range<usize>, block: usize| {
            let due = !steps.contains(&step);
            if due {
                *steps = step..match self.timing {
                    Timing::Causal => step + block,
                    Timing::Known => history.steps().min(step + block),
                };
            }
            due
        };
        let Self { instructions, ref clusters, ref basis, .. } = *self;
        let far_due: Vec<Option<FarSum>> = (far_steps.iter_mut().zip(&self.far_levels))
            .map(|(steps, &level)| {
                let sum = FarSum { instructions, clusters, basis, level, history, step };
                renew(steps, level.block).then_some(sum)
            })
            .collect();
        let near_due: Vec<bool> = (near_steps.iter_mut().zip(&self.near_levels))
            .map(|(steps, level)| renew(steps, level.block) && !level.lags.is_empty())
            .collect();
        let offsets = (self.near_levels.iter().zip(&near_due))
            .filter_map(|(level, due)| due.then_some(level).map(NearLevel::offsets))
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let stage_far = || {
            for ((far, demands), staged) in far_due.iter().zip(&self.demands).zip(&mut *staged) {
                far.iter().for_each(|far| far.stage(demands, staged));
            }
        };
        let stage_near =
            || offsets.map(|offsets| recent.fill(&self.patches, history, step, offsets));
        rayon::join(stage_far, stage_near);

        self.chunks.par_iter().zip(&mut *chunks).with_max_len(1).for_each(|(chunk, sums)| {
            let started = Instant::now();
            sums.total.fill(0.0);
            for (index, level) in self.far_levels.iter().enumerate() {
                let values = &mut sums.far[index];
                if let Some(far) = &far_due[index] {
                    far.sum(&chunk.aims, &chunk.far[index], &staged[index], values);
                }
                let slot = level.slot(step - far_steps[index].start);
                add_every(&mut sums.total, &values[slot..], level.block);
            }
            let between = Instant::now();
            for (index, level) in self.near_levels.iter().enumerate() {
                let (runs, values) = (&chunk.near[index], &mut sums.near[index]);
                if near_due[index] {
                    vectorized!(instructions, simd => runs.block(simd, recent, level.block, values));
                    sums.tally.near_weights_read += runs.weights() as f64;
                }
                add_every(&mut sums.total, &values[step - near_steps[index].start..], level.block);
            }
            sums.tally.far_seconds += (between - started).as_secs_f64();
            sums.tally.near_seconds += between.elapsed().as_secs_f64();
        });
        self.collect(chunks.iter().map(|sums| &sums.total), out);
    }

    /// Writes the weights of lag 0 times `state`.
    pub fn present(&self, state: &[f64], out: &mut [f64]) {
        let state = Recent::present(state);
        let product = |chunk: &Chunk| {
            let mut sums = vec![0.0; chunk.aims.len()];
            vectorized!(self.instructions, simd => chunk.present.block(simd, &state, 1, &mut sums));
            sums
        };
        self.collect(self.chunks.par_iter().map(product).collect::<Vec<_>>().iter(), out);
    }

    /// Visits the weights of lag 0 that `keep` accepts, those of other members too.
    pub fn present_entries(&self, keep: fn(&Entry) -> bool, visit: &mut dyn FnMut(Entry)) {
        let mut shared = Vec::new();
        let is_shared = self.team.members() > 1;
        for chunk in &self.chunks {
            chunk.present.entries(|target, column, value| {
                let entry = Entry { row: chunk.targets[target], column, value };
                if keep(&entry) && is_shared {
                    shared.extend([entry.row as f64, column as f64, value]);
                } else if keep(&entry) {
                    visit(entry);
                }
            });
        }
        for &[row, column, value] in self.team.gather(&shared).as_chunks().0 {
            visit(Entry { row: row as usize, column: column as usize, value });
        }
    }

    /// Puts the `values` of each chunk, and those of the other members, in their places.
    fn collect<'a>(&self, values: impl Iterator<Item = &'a Vec<f64>>, out: &mut [f64]) {
        out.fill(0.0);
        for (chunk, values) in self.chunks.iter().zip(values) {
            chunk.targets.iter().zip(values).for_each(|(&target, &value)| out[target] = value);
        }
        self.team.add_up(out);
    }
}

fn add_every(totals: &mut [f64], values: &[f64], stride: usize) {
    totals.iter_mut().zip(values.iter().step_by(stride)).for_each(|(total, value)| *total += value);
}
