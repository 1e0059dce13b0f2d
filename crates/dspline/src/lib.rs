//! Difference splines (D-splines): local, smooth, high-order interpolation of samples.
//!
//! A D-spline of even degree 2q passes through its samples, reproduces polynomials of degree 2q
//! and has 2q continuous derivatives. Each value depends on at most 2q + 2 samples, so no linear
//! system is solved. The construction is that of Barnett, Greengard and Hagstrom
//! (arXiv:1904.00076, section 2).
//!
//! ```
//! let times: Vec<f64> = (0..40).map(|k| 0.1 * f64::from(k)).collect();
//! let samples: Vec<f64> = times.iter().map(|t| t.sin()).collect();
//!
//! let values = dspline::interpolate(&times, &samples, dspline::Degree::new(6)?, &[1.234])?;
//! assert!((values[0] - 1.234_f64.sin()).abs() < 1e-9);
//! # Ok::<(), dspline::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | interpolate some samples | [`interpolate`] |
//! | get values, derivatives or weights on any increasing nodes | [`Spline`] |
//! | get weights on the nodes 0, 1, 2, … | [`UniformSpline`] |
//! | get polynomial coefficients | [`Piece`] |
//! | predict the next sample | [`extrapolation_weights`] |
//!
//! The crate does not smooth noisy data, and does not preserve monotonicity.

mod algebra;
mod degree;
mod error;
mod extrapolation;
mod piece;
mod spline;
mod stencil;
mod uniform;
mod weights;

pub use degree::Degree;
pub use error::Error;
pub use extrapolation::extrapolation_weights;
pub use piece::Piece;
pub use spline::{Spline, interpolate};
pub use uniform::UniformSpline;
pub use weights::Weights;
