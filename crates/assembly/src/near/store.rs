//! The stored weights of a chunk of targets, in either precision.

use marching::Entry;

use super::block::Block;
use super::current_step::CurrentStepWeights;
use super::runs::{NearLevel, RecentHistory, Runs};
use crate::InstructionSet;
use crate::far::{Clusters, Octet};
use crate::potential::Causality;
use crate::simd::{Precision, Real, vectorized};

#[derive(Debug)]
pub(crate) struct Weights<W> {
    /// One for each level.
    past: Vec<Runs<W>>,
    present: CurrentStepWeights<W>,
}

#[derive(Debug)]
pub(crate) enum NearStore {
    Single(Weights<f32>),
    Double(Weights<f64>),
}

/// Evaluates `$body` with `$weights` bound to those of either precision.
macro_rules! either {
    ($store:expr, $weights:ident => $body:expr) => {
        match $store {
            NearStore::Single($weights) => $body,
            NearStore::Double($weights) => $body,
        }
    };
}

impl<W: Real> Weights<W> {
    fn new<T: Real>(
        blocks: &[Vec<Block>],
        levels: &[NearLevel],
        clusters: &Clusters<T>,
        causality: Causality,
    ) -> Self {
        Self {
            past: levels.iter().map(|level| Runs::new(blocks, &level.lags)).collect(),
            present: match causality {
                Causality::Causal => CurrentStepWeights::new(blocks, clusters),
                Causality::Known => CurrentStepWeights::default(),
            },
        }
    }
}

impl NearStore {
    pub fn new<T: Real>(
        precision: Precision,
        blocks: &[Vec<Block>],
        levels: &[NearLevel],
        clusters: &Clusters<T>,
        causality: Causality,
    ) -> Self {
        match precision {
            Precision::Single => Self::Single(Weights::new(blocks, levels, clusters, causality)),
            Precision::Double => Self::Double(Weights::new(blocks, levels, clusters, causality)),
        }
    }

    pub fn oldest_lag(&self, level: usize) -> Option<usize> {
        either!(self, weights => weights.past[level].oldest_lag())
    }

    /// Writes a `block` of sums of one level for each target. Returns the number of weights that it read.
    pub fn past(
        &self,
        instructions: InstructionSet,
        level: usize,
        recent: &RecentHistory,
        block: usize,
        sums: &mut [f64],
    ) -> usize {
        either!(self, weights => {
            vectorized!(instructions, simd => weights.past[level].block(simd, recent, block, sums));
            weights.past[level].weights()
        })
    }

    /// Each row of lag 0 times a `state` from [`Clusters::by_octets`].
    pub fn present(&self, instructions: InstructionSet, state: &[Octet<f64>]) -> Vec<f64> {
        either!(self, weights => vectorized!(instructions, simd => weights.present.times(simd, state)))
    }

    /// Visits the weights of lag 0 that are not zero. Rows count within the chunk.
    pub fn present_entries<T: Real>(&self, clusters: &Clusters<T>, mut visit: impl FnMut(Entry)) {
        either!(self, weights => weights.present.entries(clusters, |row, column, value| visit(Entry { row, column, value })));
    }
}
