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
    /// Facets were cut where corners of their neighbours lay on their sides.
    MendedJunctions(usize),
    /// Shells that lay wholly inside another, such as the walls of cavities, were dropped.
    DroppedInnerShells(usize),
    /// The file has no closing line or no count, so this many facets were taken to be all.
    AssumedComplete(usize),
}

impl fmt::Display for Repair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Welded(count) => write!(formatter, "repeated vertices welded: {count}"),
            Self::DroppedEmpty(count) => write!(formatter, "facets of zero area dropped: {count}"),
            Self::DroppedRepeated(count) => write!(formatter, "repeated facets dropped: {count}"),
            Self::Flipped(count) => write!(formatter, "facets turned to face outward: {count}"),
            Self::MendedJunctions(count) => write!(formatter, "T-junctions mended: {count}"),
            Self::DroppedInnerShells(count) => {
                write!(formatter, "inner shells of a hollow body dropped: {count}")
            }
            Self::AssumedComplete(count) => {
                write!(formatter, "facets taken to be all, with no `endsolid` or count: {count}")
            }
        }
    }
}
