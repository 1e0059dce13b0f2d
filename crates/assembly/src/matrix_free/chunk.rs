//! Neighbouring targets of one kind: the unit of parallel work.

use crate::far::{Jobs, Scheduler};
use crate::groups::compact_groups;
use crate::near::{Block, CurrentStepWeights, NearLevel, NearWeights, Runs};
use crate::potential::{Causality, CheckedTarget};

#[derive(Debug)]
pub(crate) struct Chunk {
    /// The index of each target among all those of the operator.
    pub indices: Vec<usize>,
    pub targets: Vec<CheckedTarget>,
    /// One for each level.
    pub far: Vec<Jobs>,
    pub near: Vec<Runs>,
    pub present: CurrentStepWeights,
}

/// What every chunk is made with.
pub(crate) struct ChunkMaker<'a> {
    pub targets: &'a [CheckedTarget],
    pub weights: NearWeights<'a>,
    pub scheduler: Scheduler<'a>,
    pub near_levels: &'a [NearLevel],
    pub causality: Causality,
}

impl ChunkMaker<'_> {
    pub fn make(&self, mut indices: Vec<usize>) -> Chunk {
        // Consecutive targets then read much the same history.
        let indices = compact_groups(&mut indices, 2, &|&k| self.targets[k].position).concat();
        let targets: Vec<CheckedTarget> =
            indices.iter().map(|&index| self.targets[index]).collect();
        let blocks = self.weights.blocks(&targets);
        let stored = |row: &Vec<Block>| {
            row.iter().filter(|block| block.holds_past).map(|block| block.nodes.clone()).collect()
        };
        Chunk {
            far: self.scheduler.jobs(&targets, &blocks.iter().map(stored).collect::<Vec<_>>()),
            near: self.near_levels.iter().map(|level| Runs::new(&blocks, &level.lags)).collect(),
            present: match self.causality {
                Causality::Causal => CurrentStepWeights::new(&blocks, self.scheduler.clusters),
                Causality::Known => CurrentStepWeights::default(),
            },
            indices,
            targets,
        }
    }
}
