//! Targets that share blocks, summed together so that each weight is loaded once for all of them.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::block::{Block, SharedPlace};
use super::recent::RecentHistory;
use super::runs::{Reading, Runs};
use super::shared::SharedRuns;
use crate::InstructionSet;
use crate::simd::vectorized;

/// Targets in a group. Their sums and the history that they read stay in the first caches.
const GROUP: usize = 128;
/// Sums that a kernel keeps in registers: half of the 16 that AVX2 has.
const TILE: usize = 8;

/// The shared blocks of one target.
pub(crate) struct SharedRow {
    /// Its index among all targets.
    target: usize,
    /// Each with the first node of its patch, in the order of their places.
    blocks: Vec<(SharedPlace, u32)>,
}

impl SharedRow {
    /// None if it shares none of its `blocks`.
    pub fn new(target: usize, blocks: &[Block]) -> Option<Self> {
        let shared = |block: &Block| Some((block.shared?, block.nodes.start as u32));
        let mut blocks: Vec<_> = blocks.iter().filter_map(shared).collect();
        blocks.sort_unstable();
        (!blocks.is_empty()).then_some(Self { target, blocks })
    }

    fn places(&self) -> impl Iterator<Item = SharedPlace> {
        self.blocks.iter().map(|(place, _)| *place)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    place: SharedPlace,
    /// Among the targets of the group.
    row: u32,
    first_node: u32,
}

#[derive(Debug)]
pub(crate) struct SharedGroup {
    /// The index of each target among all those of the operator.
    pub indices: Vec<usize>,
    /// Those of one block follow each other.
    uses: Vec<Use>,
}

impl SharedGroup {
    /// Targets with the same blocks come together.
    pub fn all(mut rows: Vec<SharedRow>) -> Vec<Self> {
        rows.par_sort_by(|a, b| a.places().cmp(b.places()));
        let group = |rows: &[SharedRow]| {
            let mut uses = Vec::with_capacity(rows.iter().map(|row| row.blocks.len()).sum());
            for (row, SharedRow { blocks, .. }) in (0..).zip(rows) {
                uses.extend(blocks.iter().map(|&(place, first_node)| Use {
                    place,
                    row,
                    first_node,
                }));
            }
            uses.sort_unstable();
            Self { indices: rows.iter().map(|row| row.target).collect(), uses }
        };
        rows.par_chunks(GROUP).map(group).collect()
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
        let (mut read, shift) = (0, block.ilog2());
        vectorized!(instructions, simd => {
            let mut totals = vec![SimdBase::splat(simd, 0.0); sums.len()];
            for uses in self.uses.chunk_by(|a, b| a.place == b.place) {
                let (runs, row) = pool.at(uses[0].place, level);
                let tile = Tile { runs, row, recent, uses, shift };
                read += runs.weights(row);
                let count = if runs.weights(row) > 0 { uses.len() << shift } else { 0 };
                for first in (0..count).step_by(TILE) {
                    match count - first > TILE / 2 {
                        true => tile.add::<_, TILE>(simd, first, &mut totals),
                        false => tile.add::<_, { TILE / 2 }>(simd, first, &mut totals),
                    }
                }
            }
            for (sum, total) in sums.iter_mut().zip(totals) {
                *sum = total.reduce_sum();
            }
        });
        read
    }
}

/// One block, and a sum for each of its `uses` and each of 2^`shift` steps.
struct Tile<'a> {
    runs: &'a Runs,
    row: usize,
    recent: &'a RecentHistory,
    uses: &'a [Use],
    shift: u32,
}

impl Tile<'_> {
    /// Adds up to `K` of those sums, from the `first`, to the `totals` of each target and step.
    #[inline(always)]
    fn add<S: Simd, const K: usize>(&self, simd: S, first: usize, totals: &mut [S::f64s]) {
        let count = K.min((self.uses.len() << self.shift) - first);
        let (mut readings, mut places) = ([Reading { origin: 0, ahead: 0 }; K], [0; K]);
        for k in 0..K {
            let index = first + k.min(count - 1);
            let (own, ahead) = (self.uses[index >> self.shift], index & ((1 << self.shift) - 1));
            readings[k] = Reading { origin: own.first_node as usize, ahead };
            places[k] = ((own.row as usize) << self.shift) + ahead;
        }
        let mut sums = [S::f64s::splat(simd, 0.0); K];
        self.runs.add_row(simd, self.row, self.recent, readings, &mut sums);
        for k in 0..K {
            if k < count {
                totals[places[k]] += sums[k];
            }
        }
    }
}
