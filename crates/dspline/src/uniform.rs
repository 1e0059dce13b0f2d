//! The D-spline on the nodes 0, 1, 2, …, from tabulated polynomials.

use crate::extrapolation::fitted_weights;
use crate::limits::MAX_TAPS;
use crate::stencil::Stencil;
use crate::{Degree, Error, Piece, Tuning, Weights};

/// Beyond 2⁵³, consecutive integers are not distinct floating-point numbers.
const LAST_NODE: f64 = (1_u64 << 53) as f64;

/// The D-spline on the nodes 0, 1, 2, … without end.
///
/// For a step Δt, evaluate at τ/Δt and divide the slopes by Δt.
///
/// ```
/// let spline = dspline::UniformSpline::new(dspline::Degree::new(2)?);
/// let weights = spline.weights(1.5)?;
/// assert_eq!(weights.nodes(), 0..4);
/// assert!((weights.values()[1] - 9.0 / 16.0).abs() < 1e-15);
/// # Ok::<(), dspline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct UniformSpline {
    degree: Degree,
    /// The q boundary pieces, and then the interior one.
    pieces: Vec<Piece>,
}

impl UniformSpline {
    /// Tabulates the polynomials of the given degree.
    pub fn new(degree: Degree) -> Self {
        let piece = |interval: usize| {
            let stencil = Stencil::new(degree, interval, usize::MAX, |node| node as f64);
            Piece::new(&stencil, degree, interval as f64..interval as f64 + 1.0)
        };
        Self { degree, pieces: (0..=degree.half_width()).map(piece).collect() }
    }

    /// A spline whose first q intervals read `extra` more samples, and amplify oscillations less.
    ///
    /// Those intervals are interior ones, over samples continued past node 0 by the least-squares
    /// polynomial of the first 2q + 1 + `extra`. The spline keeps its degree, its smoothness and
    /// its samples, at the price of a larger error near 0. With no extra samples it is the usual
    /// one.
    pub fn with_wide_start(degree: Degree, extra: usize) -> Result<Self, Error> {
        Self::continued(degree, extra, None)
    }

    /// The spline whose samples are continued past node 0 by a fit to 2q + 1 + `extra` of them.
    pub(crate) fn continued(
        degree: Degree,
        extra: usize,
        tuning: Option<Tuning>,
    ) -> Result<Self, Error> {
        let count = extra.saturating_add(degree.get() + 1);
        if count > MAX_TAPS {
            return Err(Error::Width(count));
        }

        let mut spline = Self::new(degree);
        for interval in 0..degree.half_width() {
            let first_node = interval as isize - degree.half_width() as isize;
            let samples: Vec<Vec<f64>> = (0..degree.taps())
                .map(|tap| continued_sample(degree, count, first_node + tap as isize, tuning))
                .collect();
            let centre = interval as f64 + 0.5;
            spline.pieces[interval] = spline.interior_piece().recombined(centre, &samples);
        }
        Ok(spline)
    }

    /// The degree, 2q.
    pub fn degree(&self) -> Degree {
        self.degree
    }

    /// The pieces on [0, 1], …, [q − 1, q], which share a one-sided stencil from node 0.
    pub fn boundary_pieces(&self) -> &[Piece] {
        &self.pieces[..self.degree.half_width()]
    }

    /// The piece on [q, q + 1]. Every later piece is a translate of it.
    pub fn interior_piece(&self) -> &Piece {
        &self.pieces[self.degree.half_width()]
    }

    /// The weights at `tau` ≥ 0. Does not allocate.
    pub fn weights(&self, tau: f64) -> Result<Weights, Error> {
        if !(0.0..LAST_NODE).contains(&tau) {
            return Err(Error::OutOfRange(tau));
        }

        let interval = tau as usize;
        let piece = interval.min(self.degree.half_width());
        Ok(self.pieces[piece].weights(tau - interval as f64 - 0.5, interval - piece))
    }
}

/// The weights on the first `count` samples that give the one at `node`. Before node 0 it comes
/// from their least-squares fit.
fn continued_sample(degree: Degree, count: usize, node: isize, tuning: Option<Tuning>) -> Vec<f64> {
    if node < 0 {
        return fitted_weights(degree.get(), count, node as f64, tuning);
    }

    let mut weights = vec![0.0; count];
    weights[node as usize] = 1.0;
    weights
}
