//! The weights of one patch at one target.

use std::ops::Range;

use super::runs::RunWeights;

/// Weights on a patch's nodes over a run of lags.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub nodes: Range<usize>,
    pub lags: Range<usize>,
    /// If not, it holds lag 0 alone, and the far sum takes the rest.
    pub holds_past: bool,
    /// One row of nodes for each lag.
    weights: Vec<f64>,
    /// The static double layer of a unit density.
    pub solid_angle: f64,
    /// Where its further weights are, if it shares them with congruent blocks.
    pub shared: Option<SharedPlace>,
}

/// A row of the [shared runs](super::SharedRuns).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SharedPlace {
    pub part: u32,
    pub row: u32,
}

impl Block {
    pub fn new(nodes: Range<usize>) -> Self {
        Self {
            nodes,
            lags: 0..0,
            holds_past: true,
            weights: Vec::new(),
            solid_angle: 0.0,
            shared: None,
        }
    }

    pub fn row(&self, lag: usize) -> &[f64] {
        &self.weights[(lag - self.lags.start) * self.nodes.len()..][..self.nodes.len()]
    }

    /// Its own weights within `lags`, if it has any.
    pub fn run(&self, lags: &Range<usize>) -> Option<RunWeights<'_>> {
        let (own, width) =
            (self.lags.start.max(lags.start)..self.lags.end.min(lags.end), self.nodes.len());
        (!own.is_empty()).then(|| RunWeights {
            nodes: self.nodes.clone(),
            first_lag: own.start,
            rows: &self.weights[(own.start - self.lags.start) * width..][..own.len() * width],
        })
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
