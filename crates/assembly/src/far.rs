//! The sum over pairs that need no special quadrature and do not touch the current step.
//!
//! Such a pair is a filter of 2q + 2 taps on the source's history. The taps are computed for a
//! cluster of sources at a time, applied to a whole block of steps, and forgotten.

mod cluster;
mod filter;
mod schedule;
mod sum;
mod taps;
mod window;

pub(crate) use cluster::Clusters;
pub(crate) use schedule::{FarLevel, Jobs, schedule};
pub(crate) use sum::FarSum;
pub(crate) use taps::TapPolynomials;
pub(crate) use window::{Demand, Phased, Reach};
