//! The weights of one patch at one target.

use std::ops::Range;

/// Weights on a patch's nodes over a run of lags.
#[derive(Debug)]
pub(crate) struct Block {
    pub nodes: Range<usize>,
    pub lags: Range<usize>,
    /// If not, it holds lag 0 alone, and the far sum takes the rest.
    pub holds_past: bool,
    /// One row of nodes for each lag.
    weights: Vec<f64>,
    /// The static double layer of a unit density.
    pub solid_angle: f64,
}

impl Block {
    pub fn new(nodes: Range<usize>) -> Self {
        Self { nodes, lags: 0..0, holds_past: true, weights: Vec::new(), solid_angle: 0.0 }
    }

    pub fn row(&self, lag: usize) -> &[f64] {
        &self.weights[(lag - self.lags.start) * self.nodes.len()..][..self.nodes.len()]
    }

    /// The rows of `lags`, after widening the block to hold them.
    pub fn rows_mut(&mut self, lags: Range<usize>) -> &mut [f64] {
        let width = self.nodes.len();
        if self.lags.is_empty() {
            self.lags = lags.start..lags.start;
        }
        let earlier = self.lags.start.saturating_sub(lags.start);
        if earlier > 0 {
            self.weights.splice(0..0, std::iter::repeat_n(0.0, earlier * width));
        }
        self.lags = self.lags.start - earlier..self.lags.end.max(lags.end);
        self.weights.resize(self.lags.len() * width, 0.0);
        &mut self.weights[(lags.start - self.lags.start) * width..][..lags.len() * width]
    }
}
