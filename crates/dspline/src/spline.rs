//! The D-spline on finitely many nodes at any spacing.

use crate::algebra::DualNumber;
use crate::limits::MAX_TAPS;
use crate::stencil::Stencil;
use crate::{Degree, Error, Piece, Weights};

/// The D-spline on any increasing nodes, with one-sided stencils at both ends.
///
/// ```
/// let nodes = [0.0, 0.3, 1.0, 1.2, 2.0];
/// let spline = dspline::Spline::new(&nodes, dspline::Degree::new(2)?)?;
/// let slope = spline.weights(0.7)?.slope(|k| nodes[k] * nodes[k]);
/// assert!((slope - 1.4).abs() < 1e-14);
/// # Ok::<(), dspline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Spline {
    degree: Degree,
    nodes: Vec<f64>,
}

impl Spline {
    /// Needs at least 2q + 1 finite, strictly increasing nodes.
    pub fn new(nodes: &[f64], degree: Degree) -> Result<Self, Error> {
        if nodes.len() <= degree.get() {
            return Err(Error::TooFewNodes { found: nodes.len(), needed: degree.get() + 1 });
        }
        let misplaced = |&k: &usize| !nodes[k].is_finite() || (k > 0 && nodes[k] <= nodes[k - 1]);
        match (0..nodes.len()).find(misplaced) {
            Some(index) => Err(Error::NodeOrder(index)),
            None => Ok(Self { degree, nodes: nodes.to_vec() }),
        }
    }

    /// The degree, 2q.
    pub fn degree(&self) -> Degree {
        self.degree
    }

    /// The nodes.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weights at `tau`, from the first node to the last. Does not allocate.
    pub fn weights(&self, tau: f64) -> Result<Weights, Error> {
        let last = self.nodes.len() - 1;
        if !(self.nodes[0]..=self.nodes[last]).contains(&tau) {
            return Err(Error::OutOfRange(tau));
        }
        let interval = self.nodes[..last].partition_point(|&node| node <= tau) - 1;
        let width = self.nodes[interval + 1] - self.nodes[interval];
        let stencil = self.stencil(interval);
        let basis: [DualNumber; MAX_TAPS] = stencil.basis((tau - self.nodes[interval]) / width);
        Ok(Weights::new(stencil.first..stencil.first + stencil.len, width, |k| basis[k]))
    }

    /// The polynomials between the nodes `interval` and `interval + 1`, if both exist.
    pub fn piece(&self, interval: usize) -> Option<Piece> {
        let ends = *self.nodes.get(interval)?..*self.nodes.get(interval + 1)?;
        Some(Piece::new(&self.stencil(interval), self.degree.get(), ends))
    }

    fn stencil(&self, interval: usize) -> Stencil {
        Stencil::new(self.degree, interval, self.nodes.len(), |k| self.nodes[k])
    }
}

/// The values at `points` of the D-spline through `samples` at `nodes`.
pub fn interpolate(
    nodes: &[f64],
    samples: &[f64],
    degree: Degree,
    points: &[f64],
) -> Result<Vec<f64>, Error> {
    if samples.len() != nodes.len() {
        return Err(Error::SampleCount { samples: samples.len(), nodes: nodes.len() });
    }
    let spline = Spline::new(nodes, degree)?;
    points.iter().map(|&point| Ok(spline.weights(point)?.value(|k| samples[k]))).collect()
}
