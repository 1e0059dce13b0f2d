use crate::stencil::Stencil;
use crate::{Degree, Error, Piece, Weights};

/// From here on, neighbouring nodes are the same floating-point number.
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
    pieces: Vec<Piece>,
}

impl UniformSpline {
    /// Tabulates the polynomials of the given degree.
    pub fn new(degree: Degree) -> Self {
        let piece = |interval: usize| {
            let stencil = Stencil::new(degree, interval, usize::MAX, |node| node as f64);
            Piece::new(&stencil, degree.get(), interval as f64..interval as f64 + 1.0)
        };
        Self { degree, pieces: (0..=degree.half_width()).map(piece).collect() }
    }

    /// The degree, 2q.
    pub fn degree(&self) -> Degree {
        self.degree
    }

    /// The pieces on [0, 1], …, [q − 1, q], which share the one-sided stencil 0, …, 2q.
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

/// Weights c₁, …, cₙ that predict the next of evenly spaced samples from the last `count`.
///
/// The prediction Σ cᵣ y(t − rΔt) is exact for polynomials of degree below `count`.
///
/// ```
/// assert_eq!(dspline::extrapolation_weights(3), [3.0, -3.0, 1.0]);
/// ```
pub fn extrapolation_weights(count: usize) -> Vec<f64> {
    let mut weight = -1.0;
    (1..=count)
        .map(|back| {
            weight = -weight * (count + 1 - back) as f64 / back as f64;
            weight
        })
        .collect()
}
