//! The errors of this crate.

use crate::limits::{MAX_DEGREE, MAX_TAPS};

/// Why a spline cannot be built or evaluated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degree is odd, zero or too large.
    #[error("spline degree {0} is not available: use an even degree from 2 to {MAX_DEGREE}")]
    Degree(usize),
    /// A one-sided stencil would read this many samples, which is too many.
    #[error("a stencil of {0} samples is not available: use at most {MAX_TAPS}")]
    Width(usize),
    /// The nodes do not fill one stencil.
    #[error("{found} nodes are too few for this degree: give {needed}, or lower the degree")]
    TooFewNodes {
        /// Nodes given.
        found: usize,
        /// Nodes in one stencil.
        needed: usize,
    },
    /// The node with this index is not finite, or not larger than the one before it.
    #[error("node {0} is out of order: nodes must be finite and strictly increasing")]
    NodeOrder(usize),
    /// Samples and nodes differ in number.
    #[error("there are {samples} samples for {nodes} nodes: give one sample for each node")]
    SampleCount {
        /// Samples given.
        samples: usize,
        /// Nodes given.
        nodes: usize,
    },
    /// The spline is not defined at this point.
    #[error("{0} lies outside the nodes: a spline interpolates between its first and last node")]
    OutOfRange(f64),
    /// The frequency of a tuning is negative, too high or not a number.
    #[error("a line cannot be tuned to {0} radians a step: use a frequency from 0 to 1")]
    Tuning(f64),
}
