//! What has been summed so far for the coming steps of a chunk.

use std::ops::Range;

use crate::limits::LONGEST_BLOCK;

/// A ring with a row of targets for each step.
#[derive(Debug)]
pub(super) struct ComingSums {
    pub targets: usize,
    values: Vec<f64>,
}

impl ComingSums {
    pub fn new(targets: usize) -> Self {
        Self { targets, values: Vec::new() }
    }

    pub fn at(&self, step: usize) -> &[f64] {
        &self.values[step % LONGEST_BLOCK * self.targets..][..self.targets]
    }

    fn at_mut(&mut self, step: usize) -> &mut [f64] {
        &mut self.values[step % LONGEST_BLOCK * self.targets..][..self.targets]
    }

    /// Frees the rows of some `steps` for later ones.
    pub fn clear(&mut self, steps: Range<usize>) {
        self.values.resize(LONGEST_BLOCK * self.targets, 0.0);
        steps.take(LONGEST_BLOCK).for_each(|step| self.at_mut(step).fill(0.0));
    }

    /// Adds the `steps` that the block of each target in `sums` starts with.
    pub fn add(&mut self, steps: Range<usize>, sums: &[f64]) {
        let block = sums.len() / self.targets;
        for (ahead, step) in steps.enumerate() {
            let totals = self.at_mut(step).iter_mut();
            totals.zip(sums.chunks_exact(block)).for_each(|(total, sums)| *total += sums[ahead]);
        }
    }
}
