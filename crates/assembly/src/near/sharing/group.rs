//! Targets that share blocks, summed together so that each weight is loaded once for all of them.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::blocks::SharedRuns;
use crate::near::block::{Block, SharedPlace};
use crate::near::storage::RecentHistory;
use crate::simd::vectorized;
use crate::{InstructionSet, parallel};

/// The targets in a group. It is a free choice: more would load each weight less often, but their
/// sums and the history that they read would no longer stay in the first caches.
const GROUP: usize = 128;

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
        let sources = Sources { shared, band, recent };

        // Eight sums take half of the registers of AVX2, and leave the rest to the history.
        vectorized!(instructions, simd => match steps {
            1 => self.sum::<_, 4, 1>(simd, sources, sums),
            2 => self.sum::<_, 4, 2>(simd, sources, sums),
            4 => self.sum::<_, 2, 4>(simd, sources, sums),
            8 => self.sum::<_, 1, 8>(simd, sources, sums),
            _ => unreachable!("no band has a block of {steps} steps"),
        })
    }

    /// Sums each block for so many `USES` at once.
    #[inline(always)]
    fn sum<S: Simd, const USES: usize, const STEPS: usize>(
        &self,
        simd: S,
        Sources { shared, band, recent }: Sources,
        sums: &mut [f64],
    ) -> usize {
        let zeros = [S::f64s::splat(simd, 0.0); STEPS];
        let mut totals = vec![zeros; self.indices.len()];
        let mut weights_read = 0;

        for uses in self.uses.chunk_by(|a, b| a.place == b.place) {
            let runs = shared.at(uses[0].place, band);
            let row = uses[0].place.row as usize;
            if runs.weights(row) == 0 {
                continue;
            }
            weights_read += runs.weights(row);

            for tile in uses.chunks(USES) {
                // Spare places repeat the first use, and their sums are dropped.
                let mut origins = [tile[0].first_node as usize; USES];
                for (origin, own) in origins.iter_mut().zip(tile) {
                    *origin = own.first_node as usize;
                }

                let mut products = [zeros; USES];
                runs.add_shared_row(simd, row, recent, origins, &mut products);
                #[expect(
                    clippy::needless_range_loop,
                    reason = "constant indices stay in registers"
                )]
                for index in 0..USES {
                    let Some(own) = tile.get(index) else { break };
                    let total = &mut totals[own.target as usize];
                    for step in 0..STEPS {
                        total[step] += products[index][step];
                    }
                }
            }
        }

        for (sum, total) in sums.iter_mut().zip(totals.as_flattened()) {
            *sum = total.reduce_sum();
        }
        weights_read
    }
}

/// What the sums of one band read.
#[derive(Clone, Copy)]
struct Sources<'a> {
    shared: &'a SharedRuns,
    band: usize,
    recent: &'a RecentHistory,
}
