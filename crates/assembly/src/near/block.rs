//! The weights of one patch at one target.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use quadrature::Sample;

use super::spline::{SplineTable, WIDTH};
use crate::Layers;
use crate::potential::{Arrival, Receiver, SourcePoint};
use crate::simd::vectorized;

/// Weights on a patch's nodes over a run of lags.
#[derive(Debug)]
pub(crate) struct Block {
    pub nodes: Range<usize>,
    pub lags: Range<usize>,
    /// If not, it holds lag 0 alone, and the far sum takes the rest.
    pub holds_past: bool,
    /// One row of nodes for each lag.
    weights: Vec<f64>,
    /// The static double layer of a unit density, if it was asked for.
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
        self.weights.splice(0..0, std::iter::repeat_n(0.0, earlier * width));
        self.lags = self.lags.start - earlier..self.lags.end.max(lags.end);
        self.weights.resize(self.lags.len() * width, 0.0);
        &mut self.weights[(lags.start - self.lags.start) * width..][..lags.len() * width]
    }
}

/// A quadrature rule on a patch, with the patch's basis at each of its points.
#[derive(Debug, Default)]
pub(crate) struct PatchQuadrature {
    sources: Vec<SourcePoint>,
    /// One row of nodes for each point.
    basis: Vec<f64>,
}

impl PatchQuadrature {
    pub fn refill(&mut self, layers: &Layers, patch: usize, samples: &[Sample]) {
        let (shape, element) = (&layers.grid.patches()[patch], layers.grid.element(patch));
        self.sources.clear();
        self.sources.extend(samples.iter().map(|&at| layers.source_point(patch, &shape.node(at))));
        self.basis.resize(samples.len() * element.nodes().len(), 0.0);
        vectorized!(layers.instructions(), _simd => {
            for (row, sample) in self.basis.chunks_exact_mut(element.nodes().len()).zip(samples) {
                element.modes(sample.at, row);
            }
        });
        if let Some(transform) = element.modes_to_nodes() {
            let (modes, nodes) = (self.basis.clone(), element.nodes().len());
            matmul(
                MatMut::from_column_major_slice_mut(&mut self.basis, nodes, samples.len()),
                Accum::Replace,
                MatRef::from_column_major_slice(transform, nodes, nodes),
                MatRef::from_column_major_slice(&modes, nodes, samples.len()),
                1.0,
                Par::Seq,
            );
        }
    }
}

/// Adds quadrature rules to blocks.
pub(crate) struct Integrator<'a> {
    layers: &'a Layers<'a>,
    pub spline: &'a SplineTable,
    /// Whether the solid angle of each block is accumulated too.
    pub measures_angles: bool,
    arrivals: Vec<Arrival>,
    /// One row of lags for each point.
    taps: Vec<f64>,
}

impl<'a> Integrator<'a> {
    pub fn new(layers: &'a Layers, spline: &'a SplineTable) -> Self {
        Self { layers, spline, measures_angles: false, arrivals: Vec::new(), taps: Vec::new() }
    }

    /// Adds to `block` the contribution of `points` at `receivers`.
    pub fn add(&mut self, points: &PatchQuadrature, receivers: &[Receiver], block: &mut Block) {
        let Some(lags) = self.fill_taps(&points.sources, receivers, block) else { return };
        let (count, nodes) = (points.sources.len(), block.nodes.len());
        let taps = MatRef::from_column_major_slice(&self.taps, self.taps.len() / count, count);
        matmul(
            MatMut::from_column_major_slice_mut(block.rows_mut(lags.clone()), nodes, lags.len()),
            Accum::Add,
            MatRef::from_column_major_slice(&points.basis, nodes, count),
            taps.subrows(0, lags.len()).transpose(),
            1.0,
            Par::Seq,
        );
    }

    /// Adds to `block` the contribution of the patch's own nodes at `receivers`.
    pub fn add_plain(
        &mut self,
        sources: &[SourcePoint],
        receivers: &[Receiver],
        block: &mut Block,
    ) {
        let Some(mut lags) = self.fill_taps(sources, receivers, block) else { return };
        if !block.holds_past {
            lags.end = lags.start.max(1);
        }
        let stride = self.taps.len() / sources.len();
        for (lag, row) in block.rows_mut(lags).chunks_exact_mut(sources.len()).enumerate() {
            row.iter_mut().zip(self.taps[lag..].iter().step_by(stride)).for_each(|(w, t)| *w += t);
        }
    }

    /// Returns the lags that the rows of taps start with, unless there are no sources.
    fn fill_taps(
        &mut self,
        sources: &[SourcePoint],
        receivers: &[Receiver],
        block: &mut Block,
    ) -> Option<Range<usize>> {
        if self.measures_angles {
            block.solid_angle +=
                receivers.iter().map(|receiver| receiver.solid_angle(sources)).sum::<f64>();
        }
        vectorized!(self.layers.instructions(), simd => {
            if sources.is_empty() {
                return None;
            }
            self.arrivals.resize(receivers.len() * sources.len(), Arrival::default());
            for (arrivals, receiver) in self.arrivals.chunks_exact_mut(sources.len()).zip(receivers) {
                for (arrival, source) in arrivals.iter_mut().zip(sources) {
                    *arrival = receiver.arrival(source);
                }
            }
            let touched = self.arrivals.iter().map(|arrival| self.spline.lags(arrival.delay as usize));
            let lags = touched.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
            let stride = lags.len() + WIDTH;
            self.taps.clear();
            self.taps.resize(stride * sources.len(), 0.0);
            for arrivals in self.arrivals.chunks_exact(sources.len()) {
                for (arrival, row) in arrivals.iter().zip(self.taps.chunks_exact_mut(stride)) {
                    self.spline.add(simd, arrival, lags.start, row);
                }
            }
            Some(lags)
        })
    }
}
