//! The default form: stored near runs and the matrix-free far sum, over chunks of targets.
//!
//! Chunks depend only on the targets, and each target's terms are added in a fixed order, so the
//! results do not depend on the number of threads.

use std::ops::Range;

use marching::{Entry, History};
use rayon::prelude::*;

use crate::far::{
    Clusters, Demand, FarLevel, FarSum, Jobs, Phased, Reach, TapPolynomials, schedule,
};
use crate::groups::compact_groups;
use crate::instructions::vectorized;
use crate::near::{NearLevel, NearWeights, Recent, Runs};
use crate::operator::Timing;
use crate::target::{Aim, Kind};
use crate::{InstructionSet, Layers};

#[derive(Debug)]
pub(crate) struct MatrixFree {
    instructions: InstructionSet,
    timing: Timing,
    clusters: Clusters,
    polynomials: TapPolynomials,
    patches: Vec<Range<usize>>,
    far_levels: Vec<FarLevel>,
    /// For each level, what its jobs ask of each cluster.
    demands: Vec<Vec<Option<Demand>>>,
    /// Their lags end with the oldest that any target has.
    near_levels: Vec<NearLevel>,
    chunks: Vec<Chunk>,
}

/// Neighbouring targets: the unit of parallel work.
#[derive(Debug)]
struct Chunk {
    targets: Vec<usize>,
    aims: Vec<Aim>,
    far: Vec<Jobs>,
    near: Vec<Runs>,
    present: Runs,
}

/// Sums that one run has computed ahead of time.
#[derive(Debug)]
pub(crate) struct Ahead {
    /// The steps that each level's sums hold.
    far_steps: Vec<Range<usize>>,
    near_steps: Vec<Range<usize>>,
    recent: Recent,
    phased: Vec<Vec<Phased>>,
    chunks: Vec<ChunkSums>,
}

#[derive(Debug)]
struct ChunkSums {
    far: Vec<Vec<f64>>,
    near: Vec<Vec<f64>>,
    total: Vec<f64>,
}

/// Equal chunks: enough to balance the threads, yet large enough to repay gathering the history.
fn chunk_size(targets: usize) -> usize {
    let most = (targets / 16).clamp(192, 640);
    targets.div_ceil(targets.div_ceil(most).next_power_of_two()).max(1)
}

impl MatrixFree {
    pub fn new(layers: &Layers, aims: &[Aim], timing: Timing) -> Self {
        let instructions = layers.instructions();
        let emitters = layers.emitters();
        let clusters = Clusters::new(&emitters, layers.source_nodes());
        let weights = NearWeights::new(layers, &emitters, aims);
        let mut far_levels = FarLevel::all(instructions.lanes());
        let mut near_levels = NearLevel::causal();
        let mut present_lags = 0..1;
        if timing == Timing::Known {
            far_levels.drain(..far_levels.len() - 1);
            (near_levels, present_lags) = (NearLevel::known(), 0..0);
        }
        // The spline reaches q steps ahead of the retarded time, and those must be known.
        let level_of = |whole: usize| {
            let allowed = whole.saturating_sub(layers.degree.half_width());
            far_levels.iter().rposition(|level| level.block <= allowed).unwrap_or(0)
        };
        let position = |&target: &usize| aims[target].position;
        // A chunk holds one kind of target, whose delays vary alike.
        let kind = |k: usize| match aims[k].kind {
            Kind::Point => 0,
            Kind::Dual(_) => 1,
            Kind::Direction { .. } => 2,
        };
        let groups = [0, 1, 2].map(|wanted| {
            let mut alike: Vec<usize> = (0..aims.len()).filter(|&k| kind(k) == wanted).collect();
            let size = chunk_size(alike.len());
            compact_groups(&mut alike, size, &position)
        });
        let chunks: Vec<Chunk> = groups
            .concat()
            .into_par_iter()
            .with_max_len(1)
            .map(|mut targets| {
                // Consecutive targets then read much the same history.
                let targets = compact_groups(&mut targets, 2, &position).concat();
                let aims: Vec<Aim> = targets.iter().map(|&target| aims[target]).collect();
                let blocks = weights.blocks(&aims);
                let near_nodes: Vec<Vec<_>> = blocks
                    .iter()
                    .map(|row| row.iter().map(|b| b.nodes.clone()).collect())
                    .collect();
                Chunk {
                    far: schedule(&clusters, &aims, &near_nodes, far_levels.len(), level_of),
                    near: near_levels.iter().map(|level| Runs::new(&blocks, &level.lags)).collect(),
                    present: Runs::new(&blocks, &present_lags),
                    targets,
                    aims,
                }
            })
            .collect();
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
            instructions,
            demands,
            timing,
            clusters,
            polynomials: TapPolynomials::new(&layers.spline),
            patches: (0..layers.grid.patches().len()).map(|p| layers.grid.nodes_of(p)).collect(),
            far_levels,
            near_levels,
            chunks,
        }
    }

    fn reach(&self, level: usize, extra_taps: usize) -> Reach {
        let half_width = self.polynomials.half_width;
        Reach { level: self.far_levels[level], taps: 2 * half_width + 2 + extra_taps, half_width }
    }

    fn near_depth(&self) -> usize {
        self.near_levels.iter().map(|level| level.lags.end.saturating_sub(1)).max().unwrap_or(0)
    }

    /// The oldest lag with a weight, or a little more.
    pub fn depth(&self) -> usize {
        let most = self.chunks.iter().flat_map(|chunk| &chunk.far).filter_map(Jobs::most).max();
        most.map_or(0, |whole| whole + self.polynomials.half_width + 2).max(self.near_depth())
    }

    pub fn start(&self) -> Ahead {
        let sums = |chunk: &Chunk| {
            let zeros = |width: usize| vec![0.0; width * chunk.aims.len()];
            ChunkSums {
                far: self.far_levels.iter().map(|level| zeros(level.width())).collect(),
                near: self.near_levels.iter().map(|level| zeros(level.block)).collect(),
                total: zeros(1),
            }
        };
        Ahead {
            far_steps: vec![0..0; self.far_levels.len()],
            near_steps: vec![0..0; self.near_levels.len()],
            phased: self.demands.iter().map(|level| vec![Phased::default(); level.len()]).collect(),
            recent: Recent::new(self.clusters.seats.len(), self.near_depth()),
            chunks: self.chunks.iter().map(sums).collect(),
        }
    }

    /// Writes each target's sum at `step`, first computing the blocks that have run out.
    pub fn sum(&self, ahead: &mut Ahead, history: &History, step: usize, out: &mut [f64]) {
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
        let far = ahead.far_steps.iter_mut().zip(&self.far_levels);
        let far_due: Vec<bool> = far.map(|(steps, level)| renew(steps, level.block)).collect();
        let near = ahead.near_steps.iter_mut().zip(&self.near_levels);
        let near_due: Vec<bool> = near
            .map(|(steps, level)| renew(steps, level.block) && !level.lags.is_empty())
            .collect();
        let read =
            self.near_levels.iter().zip(&near_due).filter(|(_, due)| **due).map(|(level, _)| {
                1 - level.lags.end as isize..level.block as isize - level.lags.start as isize
            });
        if let Some(offsets) = read.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) {
            ahead.recent.fill(&self.patches, history, step, offsets);
        }

        let Ahead { far_steps, near_steps, recent, phased, chunks } = ahead;
        for (index, phased) in phased.iter_mut().enumerate().filter(|(index, _)| far_due[*index]) {
            let clusters = phased.par_iter_mut().zip(&self.clusters.list).zip(&self.demands[index]);
            clusters.with_min_len(32).for_each(|((phased, cluster), demand)| {
                if let Some(demand) = *demand {
                    phased.fill(history, step, cluster, demand, self.reach(index, 1));
                }
            });
        }
        self.chunks.par_iter().zip(&mut *chunks).with_max_len(1).for_each(|(chunk, sums)| {
            sums.total.fill(0.0);
            for (index, &level) in self.far_levels.iter().enumerate() {
                let (jobs, values) = (&chunk.far[index], &mut sums.far[index]);
                if far_due[index] {
                    let (clusters, polynomials) = (&self.clusters, &self.polynomials);
                    let (reach, phased) = (self.reach(index, chunk.aims[0].extra_taps()), &phased[index]);
let far = FarSum { clusters, polynomials, aims: &chunk.aims, jobs, reach, phased };
                    vectorized!(self.instructions, simd => far.block(simd, history, step, values));
                }
                let slot = level.slot(step - far_steps[index].start);
                add_every(&mut sums.total, &values[slot..], level.width());
            }
            for (index, level) in self.near_levels.iter().enumerate() {
                let (runs, values) = (&chunk.near[index], &mut sums.near[index]);
                if near_due[index] {
                    vectorized!(self.instructions, simd => runs.block(simd, recent, level.block, values));
                }
                add_every(&mut sums.total, &values[step - near_steps[index].start..], level.block);
            }
        });
        self.scatter(chunks.iter().map(|sums| &sums.total), out);
    }

    /// Writes the weights of lag 0 times `state`.
    pub fn present(&self, state: &[f64], out: &mut [f64]) {
        let state = Recent::present(state);
        let product = |chunk: &Chunk| {
            let mut sums = vec![0.0; chunk.aims.len()];
            vectorized!(self.instructions, simd => chunk.present.block(simd, &state, 1, &mut sums));
            sums
        };
        self.scatter(self.chunks.par_iter().map(product).collect::<Vec<_>>().iter(), out);
    }

    pub fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        for chunk in &self.chunks {
            chunk.present.entries(|target, column, value| {
                visit(Entry { row: chunk.targets[target], column, value });
            });
        }
    }

    fn scatter<'a>(&self, values: impl Iterator<Item = &'a Vec<f64>>, out: &mut [f64]) {
        for (chunk, values) in self.chunks.iter().zip(values) {
            chunk.targets.iter().zip(values).for_each(|(&target, &value)| out[target] = value);
        }
    }
}

fn add_every(totals: &mut [f64], values: &[f64], stride: usize) {
    totals.iter_mut().zip(values.iter().step_by(stride)).for_each(|(total, value)| *total += value);
}
