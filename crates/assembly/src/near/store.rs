//! The stored weights of a chunk of targets, in any format.

use fearless_simd::prelude::*;
use marching::Entry;

use super::block::{Block, SharedPlace};
use super::current_step::CurrentStepWeights;
use super::level::{MAX_BLOCK, NearLevel};
use super::numbers::Storage;
use super::recent::RecentHistory;
use super::runs::Runs;
use super::shared::SharedRuns;
use crate::InstructionSet;
use crate::far::{Clusters, Octet};
use crate::potential::Causality;
use crate::simd::{Real, vectorized};

#[derive(Debug)]
pub(crate) struct NearStore {
    /// For each level, a row for each target.
    past: Vec<Runs>,
    /// For each target, the blocks that it shares with congruent ones.
    shared: Vec<Box<[SharedBlock]>>,
    present: Present,
}

#[derive(Debug)]
struct SharedBlock {
    first_node: u32,
    place: SharedPlace,
}

#[derive(Debug)]
enum Present {
    Single(CurrentStepWeights<f32>),
    Double(CurrentStepWeights<f64>),
}

impl NearStore {
    pub fn new<T: Real>(
        storage: Storage,
        blocks: &[Vec<Block>],
        levels: &[NearLevel],
        clusters: &Clusters<T>,
        causality: Causality,
    ) -> Self {
        let past = |level: &NearLevel| {
            Runs::new(
                storage,
                blocks.iter().map(|row| row.iter().filter_map(|block| block.run(&level.lags))),
            )
        };
        let shared = |block: &Block| {
            Some(SharedBlock { first_node: block.nodes.start as u32, place: block.shared? })
        };
        let present = if causality == Causality::Causal { blocks } else { &[] };
        Self {
            past: levels.iter().map(past).collect(),
            shared: blocks.iter().map(|row| row.iter().filter_map(shared).collect()).collect(),
            present: match storage {
                Storage::Short { .. } | Storage::Long => {
                    Present::Single(CurrentStepWeights::new(present, clusters))
                }
                Storage::Extended | Storage::Double => {
                    Present::Double(CurrentStepWeights::new(present, clusters))
                }
            },
        }
    }

    /// That of its own weights.
    pub fn oldest_lag(&self, level: usize) -> Option<usize> {
        self.past[level].oldest_lag()
    }

    /// Writes a `block` of sums of one level for each target. Returns the number of weights that it read.
    pub fn past(
        &self,
        instructions: InstructionSet,
        pool: &SharedRuns,
        level: usize,
        recent: &RecentHistory,
        block: usize,
        sums: &mut [f64],
    ) -> usize {
        vectorized!(instructions, simd => match block {
            1 => self.sum::<_, 1>(simd, pool, level, recent, sums),
            2 => self.sum::<_, 2>(simd, pool, level, recent, sums),
            4 => self.sum::<_, 4>(simd, pool, level, recent, sums),
            _ => self.sum::<_, MAX_BLOCK>(simd, pool, level, recent, sums),
        })
    }

    #[inline(always)]
    fn sum<S: Simd, const B: usize>(
        &self,
        simd: S,
        pool: &SharedRuns,
        level: usize,
        recent: &RecentHistory,
        sums: &mut [f64],
    ) -> usize {
        let mut read = 0;
        for (row, (shared, sums)) in self.shared.iter().zip(sums.chunks_exact_mut(B)).enumerate() {
            let mut totals = [S::f64s::splat(simd, 0.0); B];
            for index in 0..=shared.len() {
                let ((runs, row), origin) = match shared.get(index) {
                    Some(block) => (pool.at(block.place, level), block.first_node as usize),
                    None => ((&self.past[level], row), 0),
                };
                runs.add_row(simd, row, origin, recent, &mut totals);
                read += runs.weights(row);
            }
            for (sum, total) in sums.iter_mut().zip(totals) {
                *sum = total.reduce_sum();
            }
        }
        read
    }

    /// Each row of lag 0 times a `state` from [`Clusters::by_octets`].
    pub fn present(&self, instructions: InstructionSet, state: &[Octet<f64>]) -> Vec<f64> {
        vectorized!(instructions, simd => match &self.present {
            Present::Single(weights) => weights.times(simd, state),
            Present::Double(weights) => weights.times(simd, state),
        })
    }

    /// Visits the weights of lag 0 that are not zero. Rows count within the chunk.
    pub fn present_entries<T: Real>(&self, clusters: &Clusters<T>, mut visit: impl FnMut(Entry)) {
        let visit = |row, column, value| visit(Entry { row, column, value });
        match &self.present {
            Present::Single(weights) => weights.entries(clusters, visit),
            Present::Double(weights) => weights.entries(clusters, visit),
        }
    }
}
