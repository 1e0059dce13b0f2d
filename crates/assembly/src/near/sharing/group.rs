//! Targets that share blocks, summed together so that each weight is loaded once for all of them.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::blocks::SharedRuns;
use crate::near::block::{Block, SharedPlace};
use crate::near::storage::{Reading, RecentHistory, Runs};
use crate::simd::vectorized;
use crate::{InstructionSet, parallel};

/// The targets in a group. It is a free choice: more would load each weight less often, but their
/// sums and the history that they read would no longer stay in the first caches.
const GROUP: usize = 128;

/// The sums that the kernel keeps in registers. It is derived: half of the 16 that AVX2 has, which
/// leaves the rest for weights and the history.
const TILE: usize = 8;

/// The shared blocks of one target.
pub(crate) struct SharedRow {
    /// The target's index among all those of the operator.
    target: usize,
    /// The place of each block and the first node of its patch, in the order of the places.
    blocks: Vec<(SharedPlace, u32)>,
}

impl SharedRow {
    /// `None` if the target shares none of its `blocks`.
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

/// One target's use of a shared block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    place: SharedPlace,
    /// The target's index within its group.
    target: u32,
    /// The first node of the patch that the block stands for here.
    first_node: u32,
}

/// Targets that read mostly the same shared blocks. It is a unit of parallel work.
#[derive(Debug)]
pub(crate) struct SharedGroup {
    /// The index of each target among all those of the operator.
    pub indices: Vec<usize>,
    /// The uses of one block follow each other.
    uses: Vec<Use>,
}

impl SharedGroup {
    /// Divides `rows` into groups, so that targets with the same blocks come together.
    pub fn all(mut rows: Vec<SharedRow>) -> Vec<Self> {
        rows.par_sort_by(|a, b| a.places().cmp(b.places()));
        parallel::map(rows.chunks(GROUP), Self::new)
    }

    fn new(rows: &[SharedRow]) -> Self {
        let mut uses = Vec::with_capacity(rows.iter().map(|row| row.blocks.len()).sum());
        for (target, row) in (0..).zip(rows) {
            for &(place, first_node) in &row.blocks {
                uses.push(Use { place, target, first_node });
            }
        }
        uses.sort_unstable();
        Self { indices: rows.iter().map(|row| row.target).collect(), uses }
    }

    /// Writes, for each target, the sums of one `band` at so many `steps`, which is a power of two.
    /// Returns the number of weights that it read.
    pub fn past(
        &self,
        instructions: InstructionSet,
        shared: &SharedRuns,
        band: usize,
        recent: &RecentHistory,
        steps: usize,
        sums: &mut [f64],
    ) -> usize {
        vectorized!(instructions, simd => self.sum(simd, shared, band, recent, steps, sums))
    }

    #[inline(always)]
    fn sum<S: Simd>(
        &self,
        simd: S,
        shared: &SharedRuns,
        band: usize,
        recent: &RecentHistory,
        steps: usize,
        sums: &mut [f64],
    ) -> usize {
        let step_bits = steps.ilog2();
        let mut totals = vec![S::f64s::splat(simd, 0.0); sums.len()];
        let mut weights_read = 0;

        for uses in self.uses.chunk_by(|a, b| a.place == b.place) {
            let runs = shared.at(uses[0].place, band);
            let row = uses[0].place.row as usize;
            if runs.weights(row) == 0 {
                continue;
            }
            weights_read += runs.weights(row);

            let block = BlockUses { runs, row, recent, uses, step_bits };
            for first in (0..block.sums()).step_by(TILE) {
                if block.sums() - first > TILE / 2 {
                    block.add_tile::<S, TILE>(simd, first, &mut totals);
                } else {
                    block.add_tile::<S, { TILE / 2 }>(simd, first, &mut totals);
                }
            }
        }

        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum = total.reduce_sum();
        }
        weights_read
    }
}

/// One shared block, which gives a sum for each of its uses and each step.
struct BlockUses<'a> {
    runs: &'a Runs,
    row: usize,
    recent: &'a RecentHistory,
    uses: &'a [Use],
    /// The low bits of a sum's index count its step, and the others its use.
    step_bits: u32,
}

impl BlockUses<'_> {
    #[inline(always)]
    fn sums(&self) -> usize {
        self.uses.len() << self.step_bits
    }

    /// Adds up to `K` sums, from the `first`, to the `totals` of each target and step.
    #[inline(always)]
    fn add_tile<S: Simd, const K: usize>(&self, simd: S, first: usize, totals: &mut [S::f64s]) {
        let count = K.min(self.sums() - first);
        let mut readings = [Reading { origin: 0, ahead: 0 }; K];
        let mut slots = [0; K];
        for k in 0..K {
            // Spare sums repeat the last, and are dropped.
            let index = first + k.min(count - 1);
            let Use { target, first_node, .. } = self.uses[index >> self.step_bits];
            let ahead = index & ((1 << self.step_bits) - 1);
            readings[k] = Reading { origin: first_node as usize, ahead };
            slots[k] = ((target as usize) << self.step_bits) + ahead;
        }

        let mut sums = [S::f64s::splat(simd, 0.0); K];
        self.runs.add_shared_row(simd, self.row, self.recent, readings, &mut sums);
        for k in 0..K {
            if k < count {
                totals[slots[k]] += sums[k];
            }
        }
    }
}
