//! The stored weights of a chunk of targets, in any format.

use marching::Entry;

use super::block::Block;
use super::current_step::CurrentStepWeights;
use super::runs::{NearLevel, RecentHistory, Runs};
use super::weight::{Storage, Weight};
use crate::InstructionSet;
use crate::far::{Clusters, Octet};
use crate::potential::Causality;
use crate::simd::{Real, vectorized};

#[derive(Debug)]
pub(crate) struct Weights<P, W> {
    /// One for each level.
    past: Vec<Runs<P>>,
    present: CurrentStepWeights<W>,
}

#[derive(Debug)]
pub(crate) enum NearStore {
    Short(Weights<i16, f32>),
    Long(Weights<i32, f32>),
    Double(Weights<f64, f64>),
}

/// Evaluates `$body` with `$weights` bound to those of any format.
macro_rules! any_format {
    ($store:expr, $weights:ident => $body:expr) => {
        match $store {
            NearStore::Short($weights) => $body,
            NearStore::Long($weights) => $body,
            NearStore::Double($weights) => $body,
        }
    };
}

impl<P: Weight, W: Real> Weights<P, W> {
    fn new<T: Real>(
        allowed: f64,
        blocks: &[Vec<Block>],
        levels: &[NearLevel],
        clusters: &Clusters<T>,
        causality: Causality,
    ) -> Self {
        Self {
            past: levels.iter().map(|level| Runs::new(blocks, &level.lags, allowed)).collect(),
            present: match causality {
                Causality::Causal => CurrentStepWeights::new(blocks, clusters),
                Causality::Known => CurrentStepWeights::default(),
            },
        }
    }
}

impl NearStore {
    pub fn new<T: Real>(
        storage: Storage,
        blocks: &[Vec<Block>],
        levels: &[NearLevel],
        clusters: &Clusters<T>,
        causality: Causality,
    ) -> Self {
        match storage {
            Storage::Short { allowed } => {
                Self::Short(Weights::new(allowed, blocks, levels, clusters, causality))
            }
            Storage::Long => {
                Self::Long(Weights::new(f64::INFINITY, blocks, levels, clusters, causality))
            }
            Storage::Double => {
                Self::Double(Weights::new(f64::INFINITY, blocks, levels, clusters, causality))
            }
        }
    }

    pub fn oldest_lag(&self, level: usize) -> Option<usize> {
        any_format!(self, weights => weights.past[level].oldest_lag())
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
        any_format!(self, weights => {
            vectorized!(instructions, simd => weights.past[level].block(simd, recent, block, sums));
            weights.past[level].weights()
        })
    }

    /// Each row of lag 0 times a `state` from [`Clusters::by_octets`].
    pub fn present(&self, instructions: InstructionSet, state: &[Octet<f64>]) -> Vec<f64> {
        any_format!(self, weights => vectorized!(instructions, simd => weights.present.times(simd, state)))
    }

    /// Visits the weights of lag 0 that are not zero. Rows count within the chunk.
    pub fn present_entries<T: Real>(&self, clusters: &Clusters<T>, mut visit: impl FnMut(Entry)) {
        any_format!(self, weights => weights.present.entries(clusters, |row, column, value| visit(Entry { row, column, value })));
    }
}
