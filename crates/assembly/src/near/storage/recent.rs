//! The history as near weights read it.

use std::ops::Range;

use marching::History;

use super::band::MAX_BLOCK;
use crate::far::{MAX_GROUP, Octet, scaled};
use crate::potential::SourcePatch;
use crate::simd::Real;

/// The latest steps of the density, patch by patch, so that a run reads one stretch of memory.
///
/// Each patch has a row of its nodes for each step, from the oldest.
#[derive(Debug)]
pub(crate) struct RecentHistory<T> {
    /// The steps that are held before the one being summed.
    depth: usize,
    /// The rows of each patch: the depth, and a block from the one being summed.
    rows: usize,
    /// Where the first patch starts, which is aligned for vectors.
    start: usize,
    values: Vec<T>,
    /// The factor on the values that were copied last.
    pub scale: f64,
}

impl<T: Real> RecentHistory<T> {
    pub fn new(nodes: usize, depth: usize) -> Self {
        let rows = depth + MAX_BLOCK;
        // One spare vector allows for the alignment, and one for reading past the last patch.
        let values = vec![T::new(0.0); nodes * rows + 2 * MAX_GROUP];
        let start = values.as_ptr().align_offset(align_of::<Octet<f64>>()).min(MAX_GROUP);
        Self { depth, rows, start, values, scale: 1.0 }
    }

    /// The rows of the patch with so many `nodes` from `first_node`, from a `lag` on. A vector may
    /// be read past the last.
    #[inline(always)]
    pub(super) fn rows_from(&self, first_node: usize, nodes: usize, lag: isize) -> &[T] {
        &self.values[self.index_of(first_node, nodes, lag)..]
    }

    /// Copies the density on `patches` at the steps that lie `offsets` from `step`, times `scale`.
    pub fn copy_steps(
        &mut self,
        patches: &[SourcePatch],
        history: &History,
        step: usize,
        offsets: Range<isize>,
        scale: f64,
    ) {
        self.scale = scale;
        let oldest_lag = -offsets.start;
        let states: Vec<_> = offsets.map(|offset| history.get(step as isize + offset)).collect();

        for SourcePatch { nodes, columns } in patches {
            let first = self.index_of(nodes.start, nodes.len(), oldest_lag);
            let rows = self.values[first..].chunks_exact_mut(nodes.len());
            for (state, row) in states.iter().zip(rows) {
                match state {
                    Some(state) => {
                        for (copy, &value) in row.iter_mut().zip(&state[columns.clone()]) {
                            *copy = scaled(value, scale);
                        }
                    }
                    None => row.fill(T::new(0.0)),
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
