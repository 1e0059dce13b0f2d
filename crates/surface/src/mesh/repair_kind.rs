//! The kinds of repair that a mesh may have undergone.

use std::fmt;

/// A fault of a mesh that was mended, with how often it occurred.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Vertices that repeated another were welded to it.
    Welded(usize),
    /// Facets of no area were dropped.
    DroppedEmpty(usize),
    /// Facets that repeated another were dropped.
    DroppedRepeated(usize),
    /// Facets that faced inward were turned.
    Flipped(usize),
}

impl fmt::Display for Repair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Welded(count) => write!(formatter, "repeated vertices welded: {count}"),
            Self::DroppedEmpty(count) => write!(formatter, "facets of zero area dropped: {count}"),
            Self::DroppedRepeated(count) => write!(formatter, "repeated facets dropped: {count}"),
            Self::Flipped(count) => write!(formatter, "facets turned to face outward: {count}"),
        }
    }
}
