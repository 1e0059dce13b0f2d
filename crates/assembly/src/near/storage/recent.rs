//! The history as near weights read it.

use std::ops::Range;

use marching::History;

use super::band::MAX_BLOCK;
use crate::far::{OCTET, Octet};
use crate::potential::SourcePatch;

/// The latest steps of the density, patch by patch, so that a run reads one stretch of memory.
///
/// Each patch has a row of its nodes for each step, from the oldest.
#[derive(Debug)]
pub(crate) struct RecentHistory {
    /// The steps that are held before the one being summed.
    depth: usize,
    /// The rows of each patch: the depth, and a block from the one being summed.
    rows: usize,
    /// Where the first patch starts, which is aligned for vectors.
    start: usize,
    values: Vec<f64>,
}

impl RecentHistory {
    pub fn new(nodes: usize, depth: usize) -> Self {
        let rows = depth + MAX_BLOCK;
        // One spare octet allows for the alignment, and one for reading past the last patch.
        let values = vec![0.0; nodes * rows + 2 * OCTET];
        let start = values.as_ptr().align_offset(align_of::<Octet<f64>>()).min(OCTET);
        Self { depth, rows, start, values }
    }

    /// The rows of the patch with so many `nodes` from `first_node`, from a `lag` on. A vector may
    /// be read past the last.
    #[inline(always)]
    pub(super) fn rows_from(&self, first_node: usize, nodes: usize, lag: isize) -> &[f64] {
        &self.values[self.index_of(first_node, nodes, lag)..]
    }

    /// Copies the density on `patches` at the steps that lie `offsets` from `step`.
    pub fn copy_steps(
        &mut self,
        patches: &[SourcePatch],
        history: &History,
        step: usize,
        offsets: Range<isize>,
    ) {
        let oldest_lag = -offsets.start;
        let states: Vec<_> = offsets.map(|offset| history.get(step as isize + offset)).collect();

        for SourcePatch { nodes, columns } in patches {
            let first = self.index_of(nodes.start, nodes.len(), oldest_lag);
            let rows = self.values[first..].chunks_exact_mut(nodes.len());
            for (state, row) in states.iter().zip(rows) {
                match state {
                    Some(state) => row.copy_from_slice(&state[columns.clone()]),
                    None => row.fill(0.0),
                }
            }
        }
    }

    /// Where the row at `lag` starts, of the patch with so many `nodes` from `first_node`.
    #[inline(always)]
    fn index_of(&self, first_node: usize, nodes: usize, lag: isize) -> usize {
        let row = (self.depth as isize - lag) as usize;
        self.start + first_node * self.rows + row * nodes
    }
}
