//! Neighbouring targets of one kind: the unit of parallel work.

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
    let kinds: [Vec<usize>; 3] =
        [0, 1, 2].map(|wanted| (0..aims.len()).filter(|&k| kind(k) == wanted).collect());
    // One member decides, since machines that round differently might not agree.
    let mut labels = vec![0.0; aims.len()];
    if team.member() == 0 {
        for mut alike in kinds.clone() {
            let size = chunk_size(alike.len().div_ceil(team.members()));
            let groups = compact_groups(&mut alike, size, &|&k| aims[k].position);
            for (label, group) in groups.iter().enumerate() {
                group.iter().for_each(|&k| labels[k] = label as f64);
            }
        }
    }
    team.add_up(&mut labels);
    let own = |mut alike: Vec<usize>| {
        alike.sort_by_key(|&k| labels[k] as usize);
        deal(alike.chunk_by(|&a, &b| labels[a] == labels[b]), team)
    };
    kinds.into_iter().flat_map(own).collect()
}

/// This member's `groups`, when each in turn goes to the member with the fewest targets.
///
/// Neighbours cost alike and are reached by the wave together, so dealing them to different
/// members evens out the work of every step.
fn deal<'a>(groups: impl Iterator<Item = &'a [usize]>, team: &dyn Team) -> Vec<Vec<usize>> {
    let mut loads = vec![0; team.members()];
    let is_own = |group: &&[usize]| {
        let member = (0..loads.len()).min_by_key(|&member| loads[member]).unwrap_or(0);
        loads[member] += group.len();
        member == team.member()
    };
    groups.filter(is_own).map(<[usize]>::to_vec).collect()
}
