//! Difference splines (D-splines): local, smooth, high-order interpolation of samples.
//!
#![doc = include_str!("../README.md")]
//!
//! | to | use |
//! |---|---|
//! | interpolate some samples | [`interpolate`] |
//! | get values, derivatives or weights on any increasing nodes | [`Spline`] |
//! | get weights on the nodes 0, 1, 2, … | [`UniformSpline`] |
//! | get polynomial coefficients | [`Piece`] |
//! | delay a signal whose future is unknown | [`DelayLine`] |
//! | make that delay more accurate over a band | [`Tuning`] |
//! | remove high frequencies without a phase error | [`LowPass`] |
//! | predict the next sample | [`extrapolation_weights`] |
//!
//! In the comments, "the paper" is the one named above, and the symbols are its own.

mod algebra;
mod degree;
mod delay;
mod error;
mod extrapolation;
mod limits;
mod low_pass;
mod piece;
mod spline;
mod stencil;
mod tuning;
mod uniform;
mod weights;

pub use degree::Degree;
pub use delay::{DelayLine, Tap};
pub use error::Error;
pub use extrapolation::extrapolation_weights;
pub use low_pass::LowPass;
pub use piece::Piece;
pub use spline::{Spline, interpolate};
pub use tuning::Tuning;
pub use uniform::UniformSpline;
pub use weights::Weights;
