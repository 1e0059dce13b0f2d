//! Neighbouring targets of one kind: the unit of parallel work.

use std::ops::Range;

use surface::split_in_space;

use crate::Team;
use crate::far::{Jobs, Scheduler};
use crate::groups::compact_groups;
use crate::near::{Block, NearLevel, NearWeights, Present, Runs};
use crate::operator::Timing;
use crate::target::{Aim, Kind};

#[derive(Debug)]
pub(crate) struct Chunk {
    pub targets: Vec<usize>,
    pub aims: Vec<Aim>,
    /// One for each level.
    pub far: Vec<Jobs>,
    pub near: Vec<Runs>,
    pub present: Present,
}

/// What every chunk is made with.
pub(crate) struct ChunkMaker<'a> {
    pub aims: &'a [Aim],
    pub weights: NearWeights<'a>,
    pub scheduler: Scheduler<'a>,
    pub near_levels: &'a [NearLevel],
    pub timing: Timing,
}

impl ChunkMaker<'_> {
    pub fn make(&self, mut targets: Vec<usize>) -> Chunk {
        // Consecutive targets then read much the same history.
        let targets = compact_groups(&mut targets, 2, &|&k| self.aims[k].position).concat();
        let aims: Vec<Aim> = targets.iter().map(|&target| self.aims[target]).collect();
        let blocks = self.weights.blocks(&aims);
        let stored = |row: &Vec<Block>| {
            row.iter().filter(|block| block.holds_past).map(|block| block.nodes.clone()).collect()
        };
        Chunk {
            far: self.scheduler.jobs(&aims, &blocks.iter().map(stored).collect::<Vec<_>>()),
            near: self.near_levels.iter().map(|level| Runs::new(&blocks, &level.lags)).collect(),
            present: match self.timing {
                Timing::Causal => Present::new(&blocks, self.scheduler.clusters),
                Timing::Known => Present::default(),
            },
            targets,
            aims,
        }
    }
}

/// Equal chunks: enough to balance the threads, yet large enough to repay gathering the history.
pub(crate) fn chunk_size(targets: usize) -> usize {
    let most = (targets / 16).clamp(192, 640);
    targets.div_ceil(targets.div_ceil(most).next_power_of_two()).max(1)
}

/// The targets of each of this member's chunks.
pub(crate) fn divide(aims: &[Aim], team: &dyn Team) -> Vec<Vec<usize>> {
    // The delays of one kind of target vary alike, and its sums cost alike.
    let kind = |k: usize| match aims[k].kind {
        Kind::Point => 0,
        Kind::Dual(_) => 1,
        Kind::Direction { .. } => 2,
    };
    let mut kinds: [Vec<usize>; 3] =
        [0, 1, 2].map(|wanted| (0..aims.len()).filter(|&k| kind(k) == wanted).collect());
    // One member decides, since machines that round differently might not agree.
    let mut owners = vec![0.0; aims.len()];
    if team.member() == 0 {
        for alike in kinds.clone().iter_mut() {
            deal(aims, alike, 0..team.members(), &mut owners);
        }
    }
    team.add_up(&mut owners);
    let chunks = |alike: &mut Vec<usize>| {
        alike.retain(|&k| owners[k] as usize == team.member());
        let size = chunk_size(alike.len());
        compact_groups(alike, size, &|&k| aims[k].position)
    };
    kinds.iter_mut().flat_map(chunks).collect()
}

/// Gives each of `members` an even and compact share of `targets`.
fn deal(aims: &[Aim], targets: &mut [usize], members: Range<usize>, owners: &mut [f64]) {
    if members.len() == 1 || targets.is_empty() {
        return targets.iter().for_each(|&k| owners[k] = members.start as f64);
    }
    let half = members.len() / 2;
    let count = targets.len() * half / members.len();
    let (left, right) = split_in_space(targets, count, |&k| aims[k].position);
    deal(aims, left, members.start..members.start + half, owners);
    deal(aims, right, members.start + half..members.end, owners);
}
